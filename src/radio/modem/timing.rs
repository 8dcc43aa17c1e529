//! Finds the symbols' instants in a matched filter's output, by Oerder and Meyr's method.
//!
//! The power has a tone at the symbol rate, whose phase is the timing. Each block measures it, and
//! the shortest window of blocks in which it stands clear of the noise gives that block's timing.
//! No loop feeds back, so there is none to lose its lock.

use super::complex::{Complex, complex};
use super::oscillator::{angle, phasor, wrapped};
use crate::codec::simd::widest;
use std::collections::VecDeque;
use wide::f32x4;

/// Samples a symbol: the fewest whole ones at which the tone is not its own alias.
pub(super) const RATE: usize = 3;
/// Symbols in a block.
const BLOCK: usize = 256;
/// The blocks that each window has on either side.
const WINDOWS: [usize; 4] = [8, 32, 128, 256];
const LONGEST: usize = WINDOWS[WINDOWS.len() - 1];
/// The tone's energy over the noise's that is clear: the timing is then good to 1.6% of a symbol.
const CLEAR: f32 = 50.0;
/// The clock errors that are tried, so many steps to either side.
const CLOCK_STEP: f64 = 2.5e-6;
const CLOCK_STEPS: usize = 440;
/// The share that each trial forgets with each block.
const FORGETTING: f32 = 1.0 / 128.0;

const TRIALS: usize = 2 * CLOCK_STEPS;

/// The tone as it adds up under each clock error. Parts lie in rows, so that they fill vectors.
struct Trials {
    /// What turns a sum on by one block: its real parts, and its imaginary ones.
    steps: [[f32; TRIALS]; 2],
    sums: [[f32; TRIALS]; 2],
    powers: [f32; TRIALS],
}

impl Trials {
    fn error(trial: usize) -> f64 {
        CLOCK_STEP * (trial as f64 - CLOCK_STEPS as f64)
    }

    fn new() -> Self {
        let step = |trial| phasor(Self::error(trial) * BLOCK as f64) * (1.0 - FORGETTING);
        let steps: [Complex; TRIALS] = core::array::from_fn(step);
        let steps = [steps.map(|step| step.re), steps.map(|step| step.im)];
        Self { steps, sums: [[0.0; TRIALS]; 2], powers: [0.0; TRIALS] }
    }

    #[inline(always)]
    fn add(&mut self, tone: Complex) {
        let Self { steps: [cosines, sines], sums: [real, imaginary], powers } = self;
        for trial in 0..TRIALS {
            let step = Complex::new(cosines[trial], sines[trial]);
            // Silence must not leave numbers so small that they slow the CPU down.
            let sum = Complex::new(real[trial], imaginary[trial]) * step + tone + 1e-12;
            [real[trial], imaginary[trial]] = [sum.re, sum.im];
            powers[trial] += FORGETTING * (sum.norm_sqr() - powers[trial]);
        }
    }

    /// The clock error under which the tone has added up best.
    fn best(&self) -> f64 {
        // Positive floats order as their bits do, and a search of integers fills vectors.
        let most = self.powers.iter().fold(0, |most, power| most.max(power.to_bits() as i32));
        let best = self.powers.iter().position(|power| power.to_bits() as i32 == most);
        best.filter(|_| most > 0).map_or(0.0, Self::error)
    }
}

pub(super) struct Timing {
    /// Input, and where in it the middle of the last timed block is, and where the first block that is not measured starts.
    pub samples: Vec<[f32; 2]>,
    middle: usize,
    measured: usize,
    /// Each block's tone. The next to be timed has `LONGEST` before it.
    tones: VecDeque<Complex>,
    /// The variance that noise gives one.
    noise: f32,
    trials: Box<Trials>,
    /// How much faster the symbols are than they should be.
    pub clock_error: f64,
    /// The share of a symbol that had passed at `middle`.
    phase: f64,
}

fn tone(block: &[[f32; 2]]) -> Complex {
    let mut powers = [0.0; RATE];
    for symbol in block.as_chunks::<RATE>().0 {
        powers
            .iter_mut()
            .zip(symbol)
            .for_each(|(power, &sample)| *power += complex(sample).norm_sqr());
    }
    let [a, b, c] = powers;
    let tone = Complex::new(a - 0.5 * (b + c), 0.75f32.sqrt() * (c - b)) / (a + b + c);
    if tone.re.is_finite() && tone.im.is_finite() { tone } else { Complex::default() }
}

/// The cubic through four samples, at `x` past the second.
#[inline(always)]
fn interpolate(near: &[[f32; 2]; 4], x: f32) -> [f32; 2] {
    /// Each sample's weight as a polynomial in `x`, the highest power first.
    const WEIGHTS: [[f32; 4]; 4] = [
        [-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0],
        [0.5, -1.0, 0.5, 0.0],
        [-1.0 / 3.0, -0.5, 1.0, -1.0 / 6.0],
        [0.0, 1.0, 0.0, 0.0],
    ];
    let [cube, square, linear, constant] = bytemuck::cast::<_, [f32x4; 4]>(WEIGHTS);
    let [a, b, c, d] = (((cube * x + square) * x + linear) * x + constant).to_array();
    let [early, late]: [f32x4; 2] = bytemuck::cast(*near);
    let sum = (early * f32x4::from_array([a, a, b, b]) + late * f32x4::from_array([c, c, d, d]))
        .to_array();
    [sum[0] + sum[2], sum[1] + sum[3]]
}

impl Timing {
    pub fn new(rolloff: f64) -> Self {
        Self {
            // A block of silence stands before the first.
            samples: vec![[0.0; 2]; RATE * BLOCK],
            middle: RATE * BLOCK / 2,
            measured: RATE * BLOCK,
            tones: vec![Complex::default(); LONGEST].into(),
            noise: rolloff as f32 / 8.0 / BLOCK as f32,
            trials: Box::new(Trials::new()),
            clock_error: 0.0,
            phase: 0.0,
        }
    }

    /// Appends the symbols whose timing `samples` now show or, at the end, all that are left.
    pub fn run(&mut self, is_end: bool, symbols: &mut Vec<[f32; 2]>) {
        if is_end {
            self.samples.resize(self.samples.len() + 2 * RATE * BLOCK, [0.0; 2]);
        }
        while let Some(block) = self.samples.get(self.measured..self.measured + RATE * BLOCK) {
            self.measured += block.len();
            self.hear(tone(block));
        }
        self.clock_error = self.trials.best();
        while let Some(tone) = self.smoothed(is_end) {
            let expected = self.clock_error * BLOCK as f64;
            self.give(expected + wrapped(angle(tone) - self.phase - expected), symbols);
            self.tones.pop_front();
        }
        if 2 * self.middle > self.samples.len() {
            let spent = self.middle - RATE;
            self.samples.drain(..spent);
            (self.middle, self.measured) = (self.middle - spent, self.measured - spent);
        }
    }

    fn hear(&mut self, tone: Complex) {
        self.tones.push_back(tone);
        widest(
            #[inline(always)]
            |_| self.trials.add(tone),
        );
    }

    /// The tone at the next block, unless that must wait for more of them.
    fn smoothed(&self, is_end: bool) -> Option<Complex> {
        let ahead = self.tones.len().checked_sub(LONGEST + 1)?;
        let step = phasor(-self.clock_error * BLOCK as f64);
        let mut sum = Complex::default();
        for half in WINDOWS {
            if ahead < half && !is_end {
                return None;
            }
            let mut undo = phasor(self.clock_error * (BLOCK * half) as f64);
            let mut squares = 0.0;
            sum = Complex::default();
            for (tone, offset) in
                self.tones.range(LONGEST - half..).zip(-(half as i32)..=half as i32)
            {
                let weight = 1.0 - (offset as f32 / (half + 1) as f32).powi(2);
                sum += tone * undo * weight;
                squares += weight * weight;
                undo *= step;
            }
            if sum.norm_sqr() > CLEAR * self.noise * squares {
                break;
            }
        }
        Some(sum)
    }

    /// Appends the symbols up to the next block's middle, by when the timing has gained so much.
    fn give(&mut self, gained: f64, symbols: &mut Vec<[f32; 2]>) {
        /// One sample, as places are counted.
        const ONE: u32 = 1 << 22;
        let passed = BLOCK as f64 + gained;
        let spacing = f64::from(ONE) * (RATE * BLOCK) as f64 / passed;
        let (first, step) = (((1.0 - self.phase) * spacing) as u32, spacing as u32);
        let end = self.phase + passed;
        let near = &self.samples[self.middle - 1..];
        symbols.extend((0..end as u32).map(|number| {
            let place = first + number * step;
            let near = near[(place / ONE) as usize..].first_chunk().unwrap_or(&[[0.0; 2]; 4]);
            interpolate(near, (place % ONE) as f32 * (ONE as f32).recip())
        }));
        self.phase = end.fract();
        self.middle += RATE * BLOCK;
    }
}
