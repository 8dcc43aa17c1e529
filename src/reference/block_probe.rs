//! Stimulus and response for whole blocks of the basic code, as `SoftDecoder` takes them.

use super::model::Model;
use super::model_joint::ModelJoint;
use crate::codec::basic::SoftDecoder;
use crate::codec::code::Code;
use crate::codec::decoder::{Llr, Settings};
use crate::codec::error::Result;

/// The model's responses. A vector has the `N` values of a block's code bits, and then the `K` of its data bits.
pub(super) fn model(mut model: Model, code: Code, stimulus: &[i16]) -> Vec<i16> {
    let mut responses = stimulus.to_vec();
    let mut first_data = code.rows();
    for (first, part) in code.parts() {
        let joint = ModelJoint::new(part);
        let places = (first..first + part.n).chain(first_data..first_data + part.k);
        for vector in responses.chunks_mut(code.rows() + code.info_rows()) {
            let mut values: Vec<f64> = places.clone().map(|place| vector[place].into()).collect();
            model.block(code, part, &joint, &mut values);
            places.clone().zip(values).for_each(|(place, value)| vector[place] = value as i16);
        }
        first_data += part.k;
    }
    responses
}

/// The same from the kernels, with all vectors side by side.
pub(super) fn run<T: Llr>(code: Code, settings: &Settings, stimulus: &[i16]) -> Result<Vec<i16>> {
    let width = code.rows() + code.info_rows();
    let blocks = stimulus.len() / width;
    let word = |at: usize| T::wrap(stimulus[at % blocks * width + at / blocks].into());
    let inputs: Vec<T> = (0..stimulus.len()).map(word).collect();
    let mut outputs = inputs.clone();
    let (llrs, prior) = inputs.split_at(code.rows() * blocks);
    let (of_code, of_data) = outputs.split_at_mut(llrs.len());
    SoftDecoder::new(code, settings)?.decode(llrs, Some(prior), Some(of_code), Some(of_data))?;
    Ok((0..stimulus.len()).map(|at| outputs[at % width * blocks + at / width].into()).collect())
}
