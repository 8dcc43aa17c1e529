//! `bmst._native`: the library's calls on arrays that the Python layer has already made plain.

mod config;
mod decoder;
mod encoder;
mod harvest;
mod radio;
mod simulate;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Every refusal of the library is a `ValueError`.
fn refused(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<config::Config>()?;
    module.add_class::<decoder::Decoder>()?;
    module.add_class::<encoder::Encoder>()?;
    module.add_class::<radio::Receiver>()?;
    module.add_class::<radio::Sender>()?;
    module.add_function(wrap_pyfunction!(decoder::decode_frame, module)?)?;
    module.add_function(wrap_pyfunction!(harvest::unpack, module)?)?;
    module.add_function(wrap_pyfunction!(simulate::measure, module)?)
}
