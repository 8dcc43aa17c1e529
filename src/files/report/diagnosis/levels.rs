//! Follows a capture's power, which shows a hole that no marker lay in.

use std::collections::VecDeque;
use std::ops::Range;

const BLOCK: usize = 2048;
/// The power has stepped if it moves by this factor, and is back once it is within the second.
const STEP: f32 = 1.5;
const BACK: f32 = 1.25;
const KEPT_STEPS: usize = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    samples: u64,
    /// The energy of the block at hand, and the power of those before it.
    energy: f32,
    level: f32,
    /// The latest steps: the first sample after each, and the power before it.
    steps: VecDeque<(u64, f32)>,
}

fn is_near(a: f32, b: f32, factor: f32) -> bool {
    a <= factor * b && b <= factor * a
}

impl Levels {
    pub fn add(&mut self, mut samples: &[[f32; 2]]) {
        /// Every so many samples tell the power well enough.
        const STRIDE: usize = 4;
        while !samples.is_empty() {
            let filled = self.samples as usize % BLOCK;
            let run = samples.split_off(..samples.len().min(BLOCK - filled)).unwrap_or_default();
            let taken = run.iter().skip(filled.wrapping_neg() % STRIDE).step_by(STRIDE);
            self.energy = taken.fold(self.energy, |sum, [i, q]| sum + i * i + q * q);
            self.samples += run.len() as u64;
            if filled + run.len() == BLOCK {
                let power = std::mem::take(&mut self.energy);
                self.end_block(power);
            }
        }
    }

    fn end_block(&mut self, power: f32) {
        if is_near(power, self.level, STEP) {
            self.level += (power - self.level) / 4.0;
        } else if power.is_finite() {
            self.steps.drain(..self.steps.len().saturating_sub(KEPT_STEPS));
            self.steps.push_back((self.samples - BLOCK as u64, self.level));
            self.level = power;
        }
    }

    /// The first run of samples, well after `start`, whose power differs from that on both sides of it.
    pub fn hole_after(&self, start: u64) -> Option<Range<u64>> {
        let first = self.steps.iter().position(|&(at, _)| at > start + 2 * BLOCK as u64)?;
        let (from, before) = self.steps[first];
        let after = |step: usize| self.steps.get(step + 1).map_or(self.level, |next| next.1);
        let last =
            (first + 1..self.steps.len()).find(|&step| is_near(after(step), before, BACK))?;
        Some(from..self.steps[last].0)
    }
}
