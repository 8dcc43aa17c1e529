//! Looks for a Golay sequence at every place of a run of samples.

use super::chips::{Golay, PREAMBLE};
use super::config::MAX_SYNC;
use crate::modem::complex::{Sample, as_floats};

/// The places that one search covers at the most.
pub(super) const PLACES: usize = 4096;
/// The floats in each of the filter's three rows.
const ROW: usize = 2 * (PLACES + MAX_SYNC);
pub(super) const SCRATCH_BYTES: usize = 3 * ROW * size_of::<f32>();
const _: () = assert!(2 * PREAMBLE.length() <= MAX_SYNC);

pub(super) fn energy([re, im]: Sample) -> u64 {
    u64::from((i32::from(re) * i32::from(re)) as u32 + (i32::from(im) * i32::from(im)) as u32)
}

/// Runs the first `stages` of the filter on the `count` samples that `scratch` starts with. Gives the
/// correlations with both sequences of that length, as I and Q, and a row that is free.
///
/// ```text
/// for each stage:  sum[n], difference[n] = sum[n] ± difference[n + delay]
/// ```
pub(super) fn filter(
    golay: Golay,
    stages: u32,
    count: usize,
    scratch: &mut [f32],
) -> (&[[f32; 2]], &[[f32; 2]], &mut [f32]) {
    let (sum, rest) = scratch.split_at_mut(ROW);
    let (mut difference, mut next) = rest.split_at_mut(ROW);
    let mut length = 2 * count;
    difference[..length].copy_from_slice(&sum[..length]);
    for stage in 0..stages {
        let delay = 2 * golay.delay(stage);
        length -= delay;
        for ((sum, next), later) in
            sum[..length].iter_mut().zip(&mut *next).zip(&difference[delay..])
        {
            *next = *sum - later;
            *sum += later;
        }
        core::mem::swap(&mut difference, &mut next);
    }
    (sum[..length].as_chunks().0, difference[..length].as_chunks().0, next)
}

/// The first of `places` places where the correlation's energy is over `significance` times what
/// noise would give it. If `reach` is not 0, the best within that many from there instead, since a
/// strong signal's side lobes pass too.
pub(super) fn find(
    golay: Golay,
    samples: &[Sample],
    places: usize,
    reach: usize,
    significance: f32,
    scratch: &mut [f32],
) -> Option<usize> {
    let samples = &samples[..places + reach + golay.length() - 1];
    as_floats(samples, scratch);
    let (correlations, ..) = filter(golay, golay.stages, samples.len(), scratch);
    let strength = |[re, im]: [f32; 2]| re * re + im * im;
    let (before, entering) = samples.split_at(golay.length() - 1);
    let mut window: u64 = before.iter().copied().map(energy).sum();
    let passes = |((&correlation, &entering), &leaving): ((&[f32; 2], &Sample), &Sample)| {
        let expected = window + energy(entering);
        window = expected - energy(leaving);
        strength(correlation) > significance * expected as i64 as f32
    };
    let first = correlations[..places].iter().zip(entering).zip(samples).position(passes)?;
    (first..=first + reach)
        .max_by(|&a, &b| strength(correlations[a]).total_cmp(&strength(correlations[b])))
}
