//! The encoder of single sub-blocks, on packed bits.

use crate::config::Config;
use crate::errors::{Growing, refused};
use bmst::config::CodeSpec;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

#[pyclass(module = "bmst._native")]
pub struct Encoder {
    codec: bmst::Encoder<Vec<u8>>,
    link: CodeSpec,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(config: &Config) -> PyResult<Self> {
        let codec = bmst::Encoder::owned(&config.link.params()).map_err(refused)?;
        Ok(Self { codec, link: config.link.clone() })
    }

    #[getter]
    fn payload_bits(&self) -> usize {
        self.link.payload_bits()
    }

    fn set_code(&mut self, code: &str) -> PyResult<()> {
        let code = code.parse().map_err(refused)?;
        self.codec.set_code(code).map_err(refused)?;
        self.link.code = code;
        Ok(())
    }

    /// Each sub-block starts a byte, coming in and going out.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        packed: PyReadonlyArray1<u8>,
    ) -> PyResult<Bound<'py, PyArray1<u8>>> {
        let sub_blocks = packed.as_slice()?.chunks(self.link.payload_bits().div_ceil(8));
        let mut sent = Growing::default();
        py.detach(|| {
            for payload in sub_blocks {
                sent.extend(self.codec.push(payload).map_err(refused)?.iter().copied());
            }
            PyResult::Ok(())
        })?;
        Ok(PyArray1::from_vec(py, sent.finish()?))
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> Bound<'py, PyArray1<u8>> {
        let mut sent = Vec::new();
        while let Some(tail) = self.codec.finish() {
            sent.extend_from_slice(tail);
        }
        PyArray1::from_vec(py, sent)
    }
}
