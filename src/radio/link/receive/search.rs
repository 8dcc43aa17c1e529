//! Looks for a Golay sequence at every place of a run of samples.

use crate::radio::link::signal::chips::{Golay, PREAMBLE};
use crate::radio::link::signal::config::MAX_SYNC;
use crate::radio::modem::complex::{Sample, as_floats};
use crate::radio::modem::oscillator::turn;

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

fn strength([re, im]: [f32; 2]) -> f32 {
    re * re + im * im
}

/// The places where a correlation's energy is over `significance` times what noise would give it.
fn passing<'a>(
    correlations: &'a [[f32; 2]],
    samples: &'a [Sample],
    length: usize,
    significance: f32,
) -> impl Iterator<Item = usize> + 'a {
    let (before, entering) = samples.split_at(length - 1);
    let mut window: u64 = before.iter().copied().map(energy).sum();
    let all = correlations.iter().zip(entering).zip(samples).enumerate();
    all.filter_map(move |(place, ((&correlation, &entering), &leaving))| {
        let expected = window + energy(entering);
        window = expected - energy(leaving);
        (strength(correlation) > significance * expected as i64 as f32).then_some(place)
    })
}

/// Each of `places` places where the sequence stands out, on a carrier of this frequency.
pub(super) fn all<'a>(
    golay: Golay,
    samples: &'a [Sample],
    places: usize,
    frequency: f64,
    significance: f32,
    scratch: &'a mut [f32],
) -> impl Iterator<Item = usize> + 'a {
    let samples = &samples[..places + golay.length() - 1];
    let floats = as_floats(samples, scratch);
    if frequency != 0.0 {
        turn(floats, 0.0, -frequency);
    }
    passing(
        filter(golay, golay.stages, samples.len(), scratch).0,
        samples,
        golay.length(),
        significance,
    )
}

/// The first such place with no carrier, or rather the best within the sequence's length from
/// there, since a strong signal's side lobes pass too.
pub(super) fn best(
    golay: Golay,
    samples: &[Sample],
    places: usize,
    significance: f32,
    scratch: &mut [f32],
) -> Option<usize> {
    let samples = &samples[..places + 2 * golay.length() - 1];
    as_floats(samples, scratch);
    let (correlations, ..) = filter(golay, golay.stages, samples.len(), scratch);
    let first = passing(&correlations[..places], samples, golay.length(), significance).next()?;
    (first..=first + golay.length())
        .max_by(|&a, &b| strength(correlations[a]).total_cmp(&strength(correlations[b])))
}
