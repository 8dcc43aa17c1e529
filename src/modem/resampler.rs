//! A filter that is evaluated at evenly spaced places between the samples of its input.

use super::oscillator::turn;
use wide::f32x8;

/// The samples in a vector.
const WIDTH: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Resampler {
    /// For each fraction of a sample, from 0 to 1, the taps: each twice, for I and for Q.
    table: Vec<Vec<f32x8>>,
    /// The taps on each side.
    half: usize,
    step: f64,
    /// Where the next output's first tap is, among `held`.
    next: f64,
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
                .map(|first| f32x8::new(core::array::from_fn(|lane| tap(first + lane / 2))))
                .collect()
        };
        let table = (0..=phases).map(row).collect();
        Self { table, half, step, next: 0.0, held: vec![[0.0; 2]; half - 1], mixed: Vec::new() }
    }

    /// The most that an output can be, for inputs up to 1.
    pub fn greatest_gain(&self) -> f32 {
        let gain =
            |row: &Vec<f32x8>| row.iter().map(|taps| taps.abs().reduce_add()).sum::<f32>() / 2.0;
        self.table.iter().map(gain).fold(0.0, f32::max)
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
        let room = (samples.len() + 1) as f64 - (2 * self.half) as f64 - self.next;
        // The margin keeps a rounded place from passing the last sample.
        let count = ((room - 1e-6) / self.step).ceil().max(0.0) as usize;
        let phases = (self.table.len() - 1) as f64;
        let start = output.len();
        output.extend((0..count as i32).map(|number| {
            let place = self.next + self.step * f64::from(number);
            let first = place as i32;
            let row = &self.table[((place - f64::from(first)) * phases + 0.5) as i32 as usize];
            let parts = samples[first as usize..].as_flattened().as_chunks().0;
            let sum = row
                .iter()
                .zip(parts)
                .fold(f32x8::ZERO, |sum, (taps, &parts)| sum + *taps * f32x8::new(parts))
                .to_array();
            [(sum[0] + sum[4]) + (sum[2] + sum[6]), (sum[1] + sum[5]) + (sum[3] + sum[7])]
        }));
        if centre != 0.0 {
            turn(
                &mut output[start..],
                centre * (self.next + (self.half - 1) as f64),
                centre * self.step,
            );
        }
        self.next += self.step * count as f64;
        let spent = (self.next as usize).min(self.held.len());
        self.held.drain(..spent);
        self.next -= spent as f64;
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
