//! The basic code on its own, on rows of blocks.

use crate::config::Config;
use crate::errors::refused;
use bmst::basic::{SoftDecoder, encode};
use bmst::config::BackendName;
use bmst::options::{Llr, Precision};
use bmst::{Code, Settings};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

#[pyfunction]
pub fn encode_blocks(
    config: &Config,
    data: PyReadonlyArray1<u8>,
    mut code_bits: PyReadwriteArray1<u8>,
) -> PyResult<()> {
    encode(config.link.code, data.as_slice()?, code_bits.as_slice_mut()?).map_err(refused)
}

/// Replaces the rows of the code bits, and then of the data bits, by their extrinsic LLRs.
#[pyfunction]
pub fn decode_blocks(
    py: Python,
    config: &Config,
    mut rows: PyReadwriteArray1<f32>,
) -> PyResult<()> {
    let precision =
        config.receiver.fixed_point().filter(|_| config.receiver.backend != BackendName::Model);
    let run = match precision {
        Some(Precision::I8) => in_counts::<i8>,
        Some(_) => in_counts::<i16>,
        None => {
            return Err(refused(
                "siso runs the fixed-point kernels: choose the precision i8 or i16, and no model",
            ));
        }
    };
    let (settings, rows) =
        (config.receiver.settings(&config.link).map_err(refused)?, rows.as_slice_mut()?);
    py.detach(|| run(config.link.code, &settings, rows)).map_err(refused)
}

/// A batch at a time, so that it stays in the cache and needs no more memory for more blocks.
fn in_counts<T: Llr>(code: Code, settings: &Settings, rows: &mut [f32]) -> bmst::Result<()> {
    const BATCH: usize = 1024;
    let decoder = SoftDecoder::<T>::new(code, settings)?;
    let (format, width) = (decoder.format(), code.rows() + code.info_rows());
    let blocks = rows.len() / width;
    for first in (0..blocks).step_by(BATCH) {
        let count = BATCH.min(blocks - first);
        let mut inputs = vec![T::zeroed(); width * count];
        for (row, counts) in rows.chunks(blocks).zip(inputs.chunks_mut(count)) {
            format.quantise(&row[first..][..count], counts)?;
        }
        let mut outputs = inputs.clone();
        let (llrs, prior) = inputs.split_at(code.rows() * count);
        let (of_code, of_data) = outputs.split_at_mut(llrs.len());
        decoder.decode(llrs, Some(prior), Some(of_code), Some(of_data))?;
        for (row, counts) in rows.chunks_mut(blocks).zip(outputs.chunks(count)) {
            for (llr, &counts) in row[first..].iter_mut().zip(counts) {
                *llr = f32::from(Into::<i16>::into(counts)) / format.scale();
            }
        }
    }
    Ok(())
}
