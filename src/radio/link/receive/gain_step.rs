//! Finds where a radio's gain control has stepped between two markers.

use super::search::energy;
use crate::radio::link::signal::marker::Marker;
use crate::radio::modem::complex::Sample;

const BLOCK: usize = 32;
/// Markers whose amplitudes differ by less than this factor are served well by a straight line.
const LEAST_STEP: f32 = 1.2;
/// The difference must also have this many times the energy that noise would give it.
const SIGNIFICANCE: f32 = 16.0;

/// The first symbol of `data` that has the second marker's gain, if a step explains the data's power
/// better than a steady change does. Each marker has `marker_symbols`.
pub(super) fn find(data: &[Sample], markers: [&Marker; 2], marker_symbols: usize) -> Option<usize> {
    let [first, last] = markers.map(Marker::amplitude);
    let noise = (markers[0].noise + markers[1].noise) / (2 * marker_symbols) as f32;
    if first.max(last) < LEAST_STEP * first.min(last)
        || (first - last) * (first - last) < SIGNIFICANCE * noise
    {
        return None;
    }
    let [first, last] = markers.map(|marker| libm::sqrtf(marker.gain.norm_sqr() + marker.noise));
    let blocks = data.len() / BLOCK;
    // Each squared error is counted against that of a step at the very start.
    let (mut line, mut step, mut best) = (0.0, 0.0, (0.0, 0));
    for (number, block) in data.as_chunks::<BLOCK>().0.iter().enumerate() {
        let level =
            libm::sqrtf(block.iter().copied().map(energy).sum::<u64>() as f32 / BLOCK as f32);
        let error = |expected: f32| {
            (level - expected) * (level - expected) - (level - last) * (level - last)
        };
        line += error(first + (last - first) * (number as f32 + 0.5) / blocks as f32);
        step += error(first);
        if step < best.0 {
            best = (step, (number + 1) * BLOCK);
        }
    }
    (best.0 < line).then_some(best.1)
}
