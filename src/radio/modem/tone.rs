//! The tone that data symbols leave when they are raised to a power.
//!
//! A constellation that repeats `M` times in a turn loses its data in the `M`th power. What is left
//! turns `M` times as fast as the carrier, and so shows the carrier's phase modulo `1/M` of a turn.

use super::complex::{Complex, Sample, complex};
use super::modulation::Modulation;
use super::oscillator::phasor;
use wide::{f32x8, i32x8};

/// A block's length must be a multiple of this.
pub(super) const LANES: usize = 8;

type Sum = fn(&[Sample], f32) -> (Complex, f32);

#[derive(Clone, Copy)]
pub(crate) struct Tone {
    /// `M`.
    pub order: f32,
    /// The tone's power over the noise's in one symbol, as theory has it.
    pub strength: f32,
    sign: f32,
    scale: f32,
    sum: Sum,
}

/// The sum of a block's powers, and the sum of their energies. `SQUARINGS` is `log2 M`.
fn sum<const SQUARINGS: u32>(block: &[Sample], scale: f32) -> (Complex, f32) {
    let mut sums = [f32x8::ZERO; 3];
    for run in block.as_chunks::<LANES>().0 {
        let pairs =
            i32x8::from_array(run.map(|[re, im]| i32::from(re as u16) | i32::from(im) << 16));
        let [mut re, mut im] =
            [pairs << 16_i32, pairs].map(|part| (part >> 16_i32).round_float() * scale);
        // Large samples are mostly noise.
        let damping = f32x8::ONE / (1.0 + re * re + im * im);
        for squaring in 0..SQUARINGS {
            (re, im) = (re * re - im * im, 2.0 * re * im);
            if squaring > 0 {
                (re, im) = (re * damping, im * damping);
            }
        }
        sums = [sums[0] + re, sums[1] + im, sums[2] + (re * re + im * im)];
    }
    let [re, im, energy] = sums.map(|sums| sums.to_array().iter().sum());
    (Complex::new(re, im), energy)
}

/// `|E s^M|² / E|s + n|^2M`, where `E|s + n|^2M` is the sum over `k` of `C(M, k)²·k!·N^k·E|s|^2(M - k)`.
fn strength(modulation: Modulation, order: u32, noise: f32) -> f32 {
    let count = 1u8 << modulation.bits();
    let (mut tone, mut power) = (Complex::default(), 0.0);
    for point in (0..count).map(|label| complex(modulation.point(label))) {
        tone += point.powu(order);
        // Horner's rule in `|s|²`, with each coefficient made from the one before.
        let (mut coefficient, mut moment) = (1.0, 1.0);
        for k in 1..=order {
            coefficient *= noise * (order + 1 - k).pow(2) as f32 / k as f32;
            moment = moment * point.norm_sqr() + coefficient;
        }
        power += moment;
    }
    tone.norm_sqr() / (power * f32::from(count))
}

impl Tone {
    /// For symbols of this amplitude, and `noise` as N0 over Es.
    pub fn new(modulation: Modulation, amplitude: f32, noise: f32) -> Self {
        let (order, sign, sum): (u32, f32, Sum) = match modulation {
            Modulation::Bpsk => (2, 1.0, sum::<1>),
            Modulation::Psk8 => (8, -1.0, sum::<3>),
            _ => (4, -1.0, sum::<2>),
        };
        let strength = strength(modulation, order, noise);
        Self { order: order as f32, strength, sign, scale: amplitude.recip(), sum }
    }

    /// The tone in a block, and the energy that noise would give it.
    pub fn of(&self, block: &[Sample]) -> (Complex, f32) {
        let (tone, energy) = (self.sum)(block, self.scale);
        (tone * self.sign, energy)
    }

    /// The same, turned back by a carrier with this phase.
    pub fn against(&self, block: &[Sample], phase: f64) -> (Complex, f32) {
        let (tone, energy) = self.of(block);
        (tone * phasor(-f64::from(self.order) * phase), energy)
    }

    /// About 1 if the carrier of `data` has this phase at each time, and about 0 if it is far off.
    /// It reads only as much of the data as that takes.
    pub fn agreement(&self, data: &[Sample], phase: impl Fn(f32) -> f64) -> f32 {
        const BLOCK: usize = 64;
        const FEWEST_BLOCKS: usize = 8;
        let wanted = (self.strength.recip() as usize).max(FEWEST_BLOCKS);
        let spacing = (data.len() / BLOCK / wanted).max(1);
        let (mut sum, mut energy, mut count) = (0.0, f32::MIN_POSITIVE, 0.0);
        let mut agreement = 0.0;
        // Each round looks all along the data, and a clear yes needs no more.
        for (round, enough) in [(1, 0.95), (3, 0.8), (0, 0.75), (2, 0.0)] {
            let blocks = data.chunks_exact(BLOCK).enumerate().skip(spacing / 2 + round * spacing);
            for (number, block) in blocks.step_by(4 * spacing) {
                let (tone, own) = self.against(block, phase((number * BLOCK + BLOCK / 2) as f32));
                (sum, energy, count) = (sum + tone.re, energy + own, count + BLOCK as f32);
            }
            agreement = sum / libm::sqrtf(self.strength * energy * count);
            if agreement >= enough && count >= (FEWEST_BLOCKS * BLOCK) as f32 {
                break;
            }
        }
        agreement
    }
}

/// The strongest frequency in `terms`, in turns a term, and their sum in phase with its middle.
pub(super) fn strongest_line(terms: &[Complex]) -> (f64, Complex) {
    let sum_at = |frequency: f64| {
        let undo = phasor(-frequency);
        terms.iter().rev().fold(Complex::default(), |sum, term| sum * undo + term)
    };
    let count = terms.len() as i32;
    let step = 0.5 / f64::from(count);
    let power = |frequency: f64| sum_at(frequency).norm_sqr();
    let tried = (-count..count).map(|steps| step * f64::from(steps)).map(|at| (at, power(at)));
    let (near, _) = tried.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    // The top of a parabola through the sizes around it.
    let [low, middle, high] = [-step, 0.0, step].map(|change| libm::sqrtf(power(near + change)));
    let shift = 0.5 * (high - low) / (2.0 * middle - low - high).max(f32::MIN_POSITIVE);
    let frequency = near + step * f64::from(shift);
    (frequency, sum_at(frequency) * phasor(frequency * 0.5 * f64::from(count - 1)))
}
