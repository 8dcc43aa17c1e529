//! The decoder of single sub-blocks, and of whole frames both ways.

use crate::config::Config;
use crate::errors::refused;
use crate::harvest::{Harvest, Trace};
use bmst::any_decoder::{AnyDecoder, Llrs};
use bmst::inspect::Update;
use bmst::options::Precision;
use bmst::stream::{End, Event, LlrSource, StreamDecoder};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The caller's own memory: counts of the decoder's type, or plain LLRs.
#[derive(FromPyObject)]
pub enum LlrArray<'py> {
    F32(PyReadonlyArray1<'py, f32>),
    I8(PyReadonlyArray1<'py, i8>),
    I16(PyReadonlyArray1<'py, i16>),
}

impl LlrArray<'_> {
    pub fn llrs(&self) -> PyResult<Llrs<'_>> {
        Ok(match self {
            Self::F32(array) => Llrs::F32(array.as_slice()?),
            Self::I8(array) => Llrs::I8(array.as_slice()?),
            Self::I16(array) => Llrs::I16(array.as_slice()?),
        })
    }
}

/// Decodes whole sub-blocks that end in a tail.
#[pyfunction]
pub fn decode_frame<'py>(
    py: Python<'py>,
    config: &Config,
    llrs: LlrArray,
) -> PyResult<Bound<'py, PyDict>> {
    let llrs = llrs.llrs()?;
    let stream = config.receiver.config(&config.link).map_err(refused)?.with_records(false);
    let mut harvest = Harvest::default();
    let mut keep = |event: Event| match event {
        Event::SubBlock(decision) => harvest.add(&decision),
        Event::FrameEnd(end) => harvest.tail_matches = Some(end == End::Terminated),
        _ => {}
    };
    let decoded = py.detach(|| {
        let mut decoder = StreamDecoder::owned(&stream)?;
        decoder.push(llrs, &mut keep)?;
        decoder.end_frame(&mut keep)
    });
    decoded.map_err(refused)?;
    harvest.into_dict(py, Trace::default())
}

#[pyclass(module = "bmst._native")]
pub struct Decoder {
    codec: AnyDecoder<Vec<u8>>,
    code_bits: usize,
    is_traced: bool,
}

impl Decoder {
    /// Pushes one sub-block or, without one, finishes the frame.
    fn step(
        &mut self,
        llrs: Option<Llrs>,
        harvest: &mut Harvest,
        trace: &mut Trace,
    ) -> bmst::Result<()> {
        let mut listen = |update: &Update| {
            if self.is_traced {
                trace.add(update, self.code_bits);
            }
        };
        let mut decision = self.codec.step_traced(llrs, &mut listen)?;
        while let Some(decided) = decision {
            harvest.add(&decided);
            decision = match llrs {
                Some(_) => self.codec.poll_traced(&mut listen)?,
                None => self.codec.step_traced(None, &mut listen)?,
            };
        }
        Ok(())
    }

    fn push_all(
        &mut self,
        mut llrs: Llrs,
        harvest: &mut Harvest,
        trace: &mut Trace,
    ) -> bmst::Result<()> {
        let mut narrow = vec![0; self.code_bits];
        let mut wide = vec![0; self.code_bits];
        while !llrs.is_empty() {
            let sub_block = match (llrs.next(self.code_bits), self.codec.format()) {
                (Llrs::F32(floats), Some(format)) if format.precision() == Precision::I8 => {
                    format.quantise(floats, &mut narrow)?;
                    Llrs::I8(&narrow)
                }
                (Llrs::F32(floats), Some(format)) => {
                    format.quantise(floats, &mut wide)?;
                    Llrs::I16(&wide)
                }
                (as_they_are, _) => as_they_are,
            };
            self.step(Some(sub_block), harvest, trace)?;
        }
        Ok(())
    }
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(config: &Config, soft: bool, is_traced: bool, is_full: bool) -> PyResult<Self> {
        let Config { link, receiver, .. } = config;
        let settings = receiver
            .settings(link)
            .map_err(refused)?
            .with_soft_output(soft)
            .with_full_trace(is_full);
        let codec =
            AnyDecoder::owned(&link.params(), &settings, receiver.arithmetic()).map_err(refused)?;
        Ok(Self { codec, code_bits: link.code_bits(), is_traced })
    }

    fn set_code(&mut self, code: &str) -> PyResult<()> {
        self.codec.set_code(code.parse().map_err(refused)?).map_err(refused)
    }

    /// Takes whole sub-blocks and then, with `is_last`, finishes the frame.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        llrs: LlrArray,
        is_last: bool,
    ) -> PyResult<Bound<'py, PyDict>> {
        let llrs = llrs.llrs()?;
        let mut harvest = Harvest::default();
        let mut trace = Trace::default();
        let decoded = py.detach(|| {
            self.push_all(llrs, &mut harvest, &mut trace)?;
            if is_last {
                self.step(None, &mut harvest, &mut trace)?;
                harvest.tail_matches = Some(self.codec.tail_matches());
            }
            bmst::Result::Ok(())
        });
        decoded.map_err(refused)?;
        harvest.into_dict(py, trace)
    }

    fn reset(&mut self) {
        self.codec.reset();
    }
}
