//! The likeliest walk of the phase on a coarse grid, by Viterbi's search. A smoother finds only the
//! nearest solution, which is the wrong one once the phase strays by half the tone's period.

use super::complex::Complex;
use super::oscillator::phasor;

pub(super) const MOST_STAGES: usize = 16;
/// The grid's step in turns, and its points on each side of 0.
const STEP: f32 = 5.0 / 360.0;
const SIDE: usize = 22;
const POINTS: usize = 2 * SIDE + 1;

/// One stretch of data.
#[derive(Clone, Copy, Default)]
pub(super) struct Stage {
    /// The log-likelihood of a phase is the real part of this, turned back by `order` times that phase.
    pub evidence: Complex,
    /// The variance that the phase has gained since the stage before.
    pub variance: f32,
}

/// The phase at each stage, of a walk that starts at 0 and is there again after `last_variance` more.
pub(super) fn likeliest(stages: &[Stage], order: f32, last_variance: f32) -> [f32; MOST_STAGES] {
    let phases: [f32; POINTS] = core::array::from_fn(|point| (point as f32 - SIDE as f32) * STEP);
    let turns = phases.map(|phase| phasor(-f64::from(order * phase)));
    let best_source = |scores: &[f32; POINTS], to: f32, variance: f32| {
        let weight = 0.5 / variance;
        let mut best = (f32::MIN, SIDE);
        for (point, (score, from)) in scores.iter().zip(phases).enumerate() {
            let score = score - weight * (to - from) * (to - from);
            if score > best.0 {
                best = (score, point);
            }
        }
        best
    };
    let mut scores = [f32::MIN; POINTS];
    scores[SIDE] = 0.0;
    let mut sources = [[0u8; POINTS]; MOST_STAGES];
    for (stage, sources) in stages.iter().zip(&mut sources) {
        scores = core::array::from_fn(|point| {
            let (score, source) = best_source(&scores, phases[point], stage.variance);
            sources[point] = source as u8;
            score + (stage.evidence * turns[point]).re
        });
    }
    let mut point = best_source(&scores, 0.0, last_variance).1;
    let mut walk = [0.0; MOST_STAGES];
    for (phase, sources) in walk.iter_mut().zip(&sources).take(stages.len()).rev() {
        *phase = phases[point];
        point = sources[point].into();
    }
    walk
}
