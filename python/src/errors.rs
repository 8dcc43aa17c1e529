//! The library's errors, and a lack of memory, as Python's exceptions.

use bmst::Error::OutOfMemory;
use bmst::io::Fault;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use std::any::Any;

/// Every refusal of the library is a `ValueError`, but for a lack of memory.
pub fn refused(cause: impl ToString + Any) -> PyErr {
    let any: &dyn Any = &cause;
    match (any.downcast_ref(), any.downcast_ref()) {
        (Some(OutOfMemory { .. }), _) | (_, Some(Fault::Codec(OutOfMemory { .. }))) => {
            PyMemoryError::new_err(cause.to_string())
        }
        _ => PyValueError::new_err(cause.to_string()),
    }
}

/// A result that grows with its input. A `Vec` that cannot grow would abort the interpreter.
pub struct Growing<T>(Option<Vec<T>>);

impl<T> Default for Growing<T> {
    fn default() -> Self {
        Self(Some(Vec::new()))
    }
}

impl<T> Growing<T> {
    pub fn extend(&mut self, items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>) {
        let items = items.into_iter();
        self.0.take_if(|all| all.try_reserve(items.len()).is_err());
        if let Some(all) = &mut self.0 {
            all.extend(items);
        }
    }

    pub fn has_given_up(&self) -> bool {
        self.0.is_none()
    }

    pub fn give_up(&mut self) {
        self.0 = None;
    }

    pub fn finish(self) -> PyResult<Vec<T>> {
        self.0.ok_or_else(|| {
            PyMemoryError::new_err("the result does not fit in memory: push smaller pieces")
        })
    }
}
