//! The library's errors as Python's exceptions.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Every refusal of the library is a `ValueError`.
pub fn refused(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
