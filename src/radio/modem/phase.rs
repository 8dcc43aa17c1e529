//! The phase between two runs of known symbols, from those and from the data between them.
//!
//! Each block of symbols measures the data's [tone](super::tone), and a smoother weighs those
//! measures against how fast the phase wanders.

use super::carrier::Measurement;
use super::complex::{Complex, Sample};
use super::excursion::{MOST_STAGES, Stage, likeliest};
use super::oscillator::phasor;
use super::tone::{LANES, Tone};
use core::f32::consts::TAU;

const MOST_BLOCKS: usize = 62;
const LEAST_BLOCK: usize = 64;
const NODES: usize = MOST_BLOCKS + 2;
const ROUNDS: usize = 3;
/// The blocks in a stage of the coarse search.
const STAGE: usize = MOST_BLOCKS.div_ceil(MOST_STAGES);

/// A phase as straight lines between nodes: the two ends, and the middle of each block.
pub(crate) struct Path {
    start: f64,
    count: usize,
    /// Symbols from the data's start, and turns from `start`.
    times: [f32; NODES],
    phases: [f32; NODES],
}

impl Path {
    /// Refines `guess`, which gives the turns since the first end at each time in `data`. The ends
    /// come with their times, and the phase gains the variance `wander` with each symbol.
    pub fn new(
        data: &[Sample],
        tone: &Tone,
        (ends, [before, after]): ([Measurement; 2], [f32; 2]),
        wander: f32,
        guess: impl Fn(f32) -> f32,
    ) -> Self {
        let length = data.len().div_ceil(MOST_BLOCKS).max(LEAST_BLOCK).next_multiple_of(LANES);
        let blocks = data.len().div_ceil(length);
        let mut path = Self {
            start: ends[0].value,
            count: blocks + 2,
            times: [after; NODES],
            phases: [0.0; NODES],
        };
        path.times[0] = before;
        let mut tones = [Complex::default(); NODES];
        let mut energy = 0.0;
        let order = tone.order;
        for (number, block) in data.chunks(length).enumerate() {
            let own;
            (tones[number + 1], own) = tone.of(block);
            path.times[number + 1] = (number * length + block.len() / 2) as f32;
            energy += own / blocks as f32;
        }
        path.phases = path.times.map(guess);
        let left_by = |shifts: &[f32; NODES]| -> [Complex; NODES] {
            let phase = |node: usize| path.start + f64::from(path.phases[node] + shifts[node]);
            core::array::from_fn(|node| tones[node] * phasor(-f64::from(order) * phase(node)))
        };
        let left = &left_by(&[0.0; NODES])[1..=blocks];
        let mut shifts = path.first_guess(left, energy, order, wander);
        for _ in 0..ROUNDS {
            let left = left_by(&shifts);
            // A block's tone, less what noise could make of it.
            let size = (left.iter().map(|tone| tone.re).sum::<f32>()
                - libm::sqrtf(0.5 * energy * blocks as f32))
                / blocks as f32;
            let slope = TAU * order * size.max(0.0);
            let noise = (0.5 * energy).max(f32::MIN_POSITIVE);
            let mut weights = [slope * slope / noise; NODES];
            let mut pulls: [f32; NODES] = core::array::from_fn(|node| {
                weights[node] * shifts[node] + slope * left[node].im / noise
            });
            for (node, end) in [0, blocks + 1].into_iter().zip(ends) {
                (weights[node], pulls[node]) = (end.variance.recip() as f32, 0.0);
            }
            shifts = path.smooth(weights, pulls, wander);
        }
        path.phases.iter_mut().zip(shifts).for_each(|(phase, shift)| *phase += shift);
        path
    }

    /// Coarse shifts from each block's tone, whose noise has this `energy`. They are 0 unless there surely is a tone.
    fn first_guess(&self, tones: &[Complex], energy: f32, order: f32, wander: f32) -> [f32; NODES] {
        let mut stages = [Stage::default(); MOST_STAGES];
        let stages = &mut stages[..tones.len().div_ceil(STAGE)];
        let (mut time, mut power, mut pairs) = (self.times[0], 0.0, 0.0);
        for ((stage, tones), times) in
            stages.iter_mut().zip(tones.chunks(STAGE)).zip(self.times[1..].chunks(STAGE))
        {
            let middle = 0.5 * (times[0] + times[tones.len() - 1]);
            *stage = Stage { evidence: tones.iter().sum(), variance: wander * (middle - time) };
            // Products of two different blocks show the tone's power whatever its phase.
            power += stage.evidence.norm_sqr() - tones.iter().map(Complex::norm_sqr).sum::<f32>();
            pairs += (tones.len() * (tones.len() - 1)) as f32;
            time = middle;
        }
        let sure_power = (power - 2.0 * energy * libm::sqrtf(pairs)) / pairs;
        let mut shifts = [0.0; NODES];
        if sure_power > 0.0 {
            let weight = 2.0 * libm::sqrtf(sure_power) / energy;
            stages.iter_mut().for_each(|stage| stage.evidence *= weight);
            let walk = likeliest(stages, order, wander * (self.times[self.count - 1] - time));
            let own = shifts[1..=tones.len()].chunks_mut(STAGE);
            own.zip(walk).for_each(|(shifts, phase)| shifts.fill(phase));
        }
        shifts
    }

    /// The likeliest random walk, given each node's measure times its weight: a sweep on, and one back.
    fn smooth(
        &self,
        mut weights: [f32; NODES],
        mut pulls: [f32; NODES],
        wander: f32,
    ) -> [f32; NODES] {
        let variance = |node: usize| wander * (self.times[node + 1] - self.times[node]);
        let last = self.count - 1;
        for node in 0..last {
            let kept = (1.0 + weights[node] * variance(node)).recip();
            weights[node + 1] += kept * weights[node];
            pulls[node + 1] += kept * pulls[node];
        }
        let mut shifts = [0.0; NODES];
        shifts[last] = pulls[last] / weights[last];
        for node in (0..last).rev() {
            shifts[node] = (shifts[node + 1] + variance(node) * pulls[node])
                / (1.0 + weights[node] * variance(node));
        }
        shifts
    }

    /// The phase so many symbols into the data.
    pub fn at(&self, time: f32) -> f64 {
        let next =
            self.times[..self.count].partition_point(|&node| node < time).clamp(1, self.count - 1);
        let share = (time - self.times[next - 1]) / (self.times[next] - self.times[next - 1]);
        self.start
            + f64::from(self.phases[next - 1] + share * (self.phases[next] - self.phases[next - 1]))
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::radio::modem::Modulation;
    use crate::radio::modem::complex::complex;
    use crate::radio::modem::test_noise::noise;

    /// How far the path is off at each of `times`, on data whose phase rises by `bulge` between its ends.
    fn errors(
        modulation: Modulation,
        bulge: f64,
        deviation: f32,
        wander: f32,
        times: &[usize],
    ) -> Vec<f64> {
        let truth =
            |time: usize| 0.1 + bulge * (time as f64 * core::f64::consts::PI / 10_000.0).sin();
        let sample = |(time, noise): (usize, [f32; 2])| {
            let point = complex(modulation.point((time * time / 7 + time) as u8));
            let value = (point * phasor(truth(time)) + complex(noise) * deviation) * 2000.0;
            [value.re as i16, value.im as i16]
        };
        let data: Vec<Sample> = noise(10_000, 4).into_iter().enumerate().map(sample).collect();
        let ends = [0, 10_200].map(|at| Measurement { at, value: 0.1, variance: 1e-5 });
        let tone = Tone::new(modulation, 2000.0, 0.1);
        let path = Path::new(&data, &tone, (ends, [-100.0, 10_100.0]), wander, |_| 0.0);
        times.iter().map(|&time| (path.at(time as f32) - truth(time)).abs()).collect()
    }

    #[test]
    fn the_data_shows_a_bulge_that_the_ends_do_not() {
        for &modulation in Modulation::ALL {
            assert!(errors(modulation, 0.03, 0.1, 2e-7, &[5000])[0] < 0.008, "{modulation:?}");
        }
    }

    #[test]
    fn it_follows_a_bulge_of_more_than_half_the_tones_period() {
        let errors = errors(Modulation::Qpsk, 0.17, 0.4, 7e-7, &[1000, 5000, 8000]);
        assert!(errors.iter().all(|&error| error < 0.02), "{errors:?}");
    }
}
