//! A filter that is evaluated at evenly spaced places between the samples of its input.

use super::oscillator::turn;
use wide::{f32x4, f32x8};

/// The samples in a vector.
const WIDTH: usize = 4;
/// One sample, as places are counted.
const ONE: u64 = 1 << 32;

#[derive(Clone, Debug)]
pub(crate) struct Resampler {
    /// For each fraction of a sample, from 0 to 1, the taps: each twice, for I and for Q.
    table: Vec<f32x8>,
    /// The taps on each side.
    half: usize,
    /// In units of `ONE`: from one output to the next, and where its first tap is among `held`.
    step: u64,
    next: u64,
    held: Vec<[f32; 2]>,
    mixed: Vec<[f32; 2]>,
}

impl Resampler {
    /// Output `n` lies at input `n·step`, to the nearest of `phases` fractions. The response is 0
    /// from `reach` samples on.
    pub fn new(step: f64, reach: f64, phases: usize, response: impl Fn(f64) -> f64) -> Self {
        let half = (reach.ceil() as usize).next_multiple_of(WIDTH / 2);
        let row = |phase: usize| {
            let tap = |number: usize| {
                let time = number as f64 - (half - 1) as f64 - phase as f64 / phases as f64;
                if time.abs() < reach { response(time) as f32 } else { 0.0 }
            };
            (0..2 * half)
                .step_by(WIDTH)
                .map(|first| f32x8::from_array(core::array::from_fn(|lane| tap(first + lane / 2))))
                .collect::<Vec<_>>()
        };
        let table = (0..=phases).flat_map(row).collect();
        Self {
            table,
            half,
            step: (step * ONE as f64).round() as u64,
            next: 0,
            held: vec![[0.0; 2]; half - 1],
            mixed: Vec::new(),
        }
    }

    /// The most that an output can be, for inputs up to 1.
    pub fn greatest_gain(&self) -> f32 {
        let gain =
            |row: &[f32x8]| row.iter().map(|taps| taps.abs().reduce_add()).sum::<f32>() / 2.0;
        self.table.chunks(2 * self.half / WIDTH).map(gain).fold(0.0, f32::max)
    }

    /// Appends all outputs that `input` completes. The pass band is moved to `centre`, in turns a
    /// sample. That may change from call to call, as it leaves the signal's own phase alone.
    pub fn push(&mut self, input: &[[f32; 2]], centre: f64, output: &mut Vec<[f32; 2]>) {
        self.held.extend_from_slice(input);
        if centre != 0.0 {
            self.mixed.clone_from(&self.held);
            turn(&mut self.mixed, 0.0, -centre);
        }
        let samples = if centre != 0.0 { &self.mixed } else { &self.held };
        let places = (samples.len() + 1).saturating_sub(2 * self.half) as u64;
        let count = (places * ONE).saturating_sub(self.next).div_ceil(self.step);
        let start = output.len();
        output.resize(start + count as usize, [0.0; 2]);
        let output = &mut output[start..];
        // The usual length is worth a loop without its own bounds.
        match 2 * self.half / WIDTH {
            6 => self.filter(samples, 6, output),
            vectors => self.filter(samples, vectors, output),
        }
        if centre != 0.0 {
            let [first, step] = [self.next, self.step].map(|place| place as f64 / ONE as f64);
            turn(output, centre * (first + (self.half - 1) as f64), centre * step);
        }
        self.next += self.step * count;
        let spent = ((self.next / ONE) as usize).min(self.held.len());
        self.held.drain(..spent);
        self.next -= spent as u64 * ONE;
    }

    #[inline(always)]
    fn filter(&self, samples: &[[f32; 2]], vectors: usize, output: &mut [[f32; 2]]) {
        let phases = (self.table.len() / vectors - 1) as u64;
        let mut place = self.next;
        for output in output {
            let phase = ((place % ONE * phases + ONE / 2) / ONE) as usize;
            let taps = &self.table[phase * vectors..][..vectors];
            let parts =
                samples[(place / ONE) as usize..][..vectors * WIDTH].as_flattened().as_chunks().0;
            let term = |number: usize| taps[number] * f32x8::from_array(parts[number]);
            let [low, high]: [f32x4; 2] =
                bytemuck::cast((1..vectors).fold(term(0), |sum, number| sum + term(number)));
            let sum = (low + high).to_array();
            *output = [sum[0] + sum[2], sum[1] + sum[3]];
            place += self.step;
        }
    }
}

#[test]
fn moving_the_pass_band_leaves_a_tones_phase_alone() {
    use super::{complex::complex, oscillator::phasor};
    let tone = |time: f64| phasor(0.02 * time);
    let mut resampler = Resampler::new(0.7, 8.0, 256, |time| {
        (-time * time / 4.0).exp() / (4.0 * std::f64::consts::PI).sqrt()
    });
    let input: Vec<_> =
        (0..900).map(|time| tone(time.into())).map(|value| [value.re, value.im]).collect();
    let mut output = Vec::new();
    input
        .chunks(100)
        .zip([0.0, 0.03, 0.02].into_iter().cycle())
        .for_each(|(piece, centre)| resampler.push(piece, centre, &mut output));
    assert!(output.len() > 1200);
    assert!(
        (20..output.len())
            .all(|at| (complex(output[at]) - tone(0.7 * at as f64)).norm_sqr() < 4e-4)
    );
}
