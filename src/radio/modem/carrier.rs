//! Follows a carrier from one run of known symbols to the next, with a Kalman filter of its phase,
//! frequency and drift. It learns how fast the phase wanders. Angles are in turns, and times in symbols.

use super::complex::{Complex, Sample, complex, without_chip};
use super::oscillator::{Oscillator, angle, phasor, wrapped};
use super::tone::strongest_line;
use core::f64::consts::TAU;

const fn variance_of_degrees(degrees: f64) -> f64 {
    degrees * degrees / (360.0 * 360.0)
}

/// The variance that the phase gains with each symbol: at first, at least and at most.
const FIRST_WANDER: f64 = variance_of_degrees(0.15);
const LEAST_WANDER: f64 = variance_of_degrees(0.01);
const MOST_WANDER: f64 = variance_of_degrees(0.5);
/// The share of the wander that each measurement renews.
const LEARNING: f64 = 0.05;
/// The variance of the drift at first, and after a surprise.
const FIRST_DRIFT: f64 = 5e-8 * 5e-8;
const DOUBTED_DRIFT: f64 = 4e-9 * 4e-9;
/// The variance that the drift and the frequency gain with each symbol.
const DRIFT_WANDER: f64 = 1e-27;
const FREQUENCY_WANDER: f64 = 1e-17;
/// A measurement is a surprise beyond this many times its expected variance.
const SURPRISE: f64 = 20.0;
/// A predicted phase with more than this variance may be off by a whole turn.
const AMBIGUOUS: f64 = 0.2 * 0.2;
/// The first so many phases may be ambiguous. They then settle the frequency and the drift.
const FIRST_PHASES: u32 = 2;

/// A phase, as measured around one sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    pub at: u64,
    pub value: f64,
    pub variance: f64,
}

impl Measurement {
    /// The variance of a phase that is measured on this much energy over N0.
    pub fn variance_of_phase(energy: f32) -> f64 {
        (2.0 * TAU * TAU * f64::from(energy)).recip()
    }
}

/// A frequency, as measured on known symbols around sample `at`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frequency {
    pub at: u64,
    pub value: f64,
    /// The variance that noise gives it, and the symbols in each half of what it was measured on.
    pub noise: f64,
    pub span: f64,
}

impl Frequency {
    /// That of `samples`, from sample `first` on, which are these chips. It can be up to 16 turns
    /// over all of them. `None` if they do not look like the chips.
    pub fn of(
        samples: &[Sample],
        first: u64,
        mut chips: impl Iterator<Item = bool>,
    ) -> Option<Self> {
        const PARTS: usize = 32;
        const LEAST_ENERGY: f32 = 8.0;
        /// A quarter's phase may stray by this much from the line, and by four deviations more.
        const STRAY: f64 = 10.0 / 360.0;
        let part = samples.len() / PARTS;
        let (mut parts, mut power) = ([Complex::default(); PARTS], 0.0);
        for (sum, samples) in parts.iter_mut().zip(samples.chunks_exact(part)) {
            for (&sample, is_negative) in samples.iter().zip(&mut chips) {
                *sum += without_chip(sample, is_negative);
                power += complex(sample).norm_sqr() / (PARTS * part) as f32;
            }
        }
        let (rough, _) = strongest_line(&parts);
        let mut quarters = [Complex::default(); 4];
        for (number, part) in parts.iter().enumerate() {
            quarters[4 * number / PARTS] += part * phasor(-rough * number as f64);
        }
        let halves = [quarters[0] + quarters[1], quarters[2] + quarters[3]];
        let half = (PARTS / 2 * part) as f32;
        let signal = halves[0].norm_sqr().min(halves[1].norm_sqr()) / (half * half);
        let energy = half * signal / (power - signal).max(1e-4 * power);
        let (span, noise) = (f64::from(half), Measurement::variance_of_phase(energy));
        let turns = angle(halves[1] * halves[0].conj());
        // A step of the phase is no frequency.
        let strays = |pair: &[Complex]| {
            wrapped(angle(pair[1] * pair[0].conj()) - turns / 2.0).abs()
                > STRAY + 8.0 * libm::sqrt(noise)
        };
        (energy > LEAST_ENERGY && !quarters.windows(2).any(strays)).then(|| Self {
            at: first + half as u64,
            value: rough / part as f64 + turns / span,
            noise: 2.0 * noise / (span * span),
            span,
        })
    }

    /// Its variance on a carrier whose phase wanders as a receiver first assumes.
    pub fn variance(&self) -> f64 {
        self.variance_under(FIRST_WANDER)
    }

    fn variance_under(&self, wander: f64) -> f64 {
        self.noise + wander * 2.0 / (3.0 * self.span)
    }

    /// Whether noise alone explains that it is not 0, with `base` added.
    pub fn is_zero(&self, base: f64) -> bool {
        (base + self.value) * (base + self.value) < 16.0 * self.noise
    }
}

/// How the phase went from one measurement to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    /// The change, whole turns included.
    pub turns: f64,
    pub drift: f64,
    pub wander: f64,
    /// How far it was from what was expected, if that was a surprise, and else 0.
    pub step: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Carrier {
    at: u64,
    state: [f64; 3],
    covariance: [[f64; 3]; 3],
    wander: f64,
    /// How readily the wander rises. It starts high, since the first wander is a guess.
    readiness: f64,
    /// The last phase that was measured, on the state's count of whole turns, and its variance.
    last: (f64, f64),
    /// The mean square of the changes in phase, over what noise would give.
    unrest: f64,
    was_surprised: bool,
    phases: u32,
    /// The frequency that oscillators have taken off the samples.
    removed: f64,
    /// Whether every beacon so far allows for a carrier with no offset at all.
    may_be_still: bool,
}

impl Motion {
    /// The turns since the first measurement, and the frequency, at a time between the two `ends`.
    pub fn at(&self, time: f32, [before, after]: [f32; 2]) -> (f32, f32) {
        let (mean, drift) = (self.turns as f32 / (after - before), self.drift as f32);
        let turns = (mean + 0.5 * drift * (time - after)) * (time - before);
        (turns, mean + drift * (time - 0.5 * (before + after)))
    }
}

impl Carrier {
    /// Starts from a beacon, in samples from which the frequency `removed` has been taken already.
    pub fn new(frequency: Frequency, removed: f64) -> Self {
        Self {
            at: frequency.at,
            state: [0.0, frequency.value, 0.0],
            covariance: [
                [1.0, 0.0, 0.0],
                [0.0, frequency.variance(), 0.0],
                [0.0, 0.0, FIRST_DRIFT],
            ],
            wander: FIRST_WANDER,
            readiness: 0.5,
            last: (0.0, 1.0),
            unrest: 0.0,
            was_surprised: false,
            phases: 0,
            removed,
            may_be_still: frequency.is_zero(removed),
        }
    }

    /// The frequency, if it is surely not 0.
    pub fn offset(&self) -> Option<f64> {
        Some(self.state[1]).filter(|frequency| frequency * frequency > 25.0 * self.covariance[1][1])
    }

    /// Whether the phase moves by more than noise explains.
    pub fn is_restless(&self) -> bool {
        self.unrest > 4.0
    }

    /// Hands its frequency and drift over to an oscillator, and from then on follows what that leaves.
    pub fn hand_over(&mut self) -> Oscillator {
        let [phase, frequency, drift] = self.state;
        self.state = [phase, 0.0, 0.0];
        self.removed += frequency;
        Oscillator { at: self.at, phase: 0.0, frequency, drift }
    }

    fn advance(&mut self, at: u64) {
        let time = at.wrapping_sub(self.at) as i64 as f64;
        let moved = |[a, b, c]: [f64; 3]| [a + time * (b + 0.5 * time * c), b + time * c, c];
        let half = self.covariance.map(moved);
        self.covariance = [0, 1, 2].map(|column| moved(half.map(|row| row[column])));
        for (part, wander) in [self.wander, FREQUENCY_WANDER, DRIFT_WANDER].into_iter().enumerate()
        {
            self.covariance[part][part] += wander * time.abs();
        }
        (self.state, self.at) = (moved(self.state), at);
    }

    fn correct(&mut self, part: usize, error: f64, variance: f64) {
        let own = self.covariance[part];
        for (row, (state, covariances)) in
            self.state.iter_mut().zip(&mut self.covariance).enumerate()
        {
            let gain = own[row] / (own[part] + variance);
            *state += gain * error;
            covariances.iter_mut().zip(own).for_each(|(covariance, own)| *covariance -= gain * own);
        }
    }

    /// Takes the frequency to have moved by about this much.
    fn doubt_frequency(&mut self, error: f64) {
        self.covariance[1][1] += error * error;
        self.covariance[2][2] = self.covariance[2][2].max(DOUBTED_DRIFT);
    }

    pub fn observe_frequency(&mut self, frequency: Frequency) {
        self.advance(frequency.at);
        self.may_be_still &= frequency.is_zero(self.removed);
        let variance = frequency.variance_under(self.wander.max(FIRST_WANDER));
        let error = frequency.value - self.state[1];
        if error * error > SURPRISE * (self.covariance[1][1] + variance) {
            self.doubt_frequency(10.0 * error);
        }
        self.correct(1, error, variance);
    }

    /// Starts from a phase that has nothing to do with those before.
    pub fn restart_phase(&mut self, Measurement { at, value, variance }: Measurement) {
        self.advance(at);
        self.covariance.iter_mut().for_each(|row| row[0] = 0.0);
        self.covariance[0] = [variance, 0.0, 0.0];
        (self.state[0], self.last) = (value, (value, variance));
    }

    /// Starts again from phases that have been followed through the data, whole turns included.
    /// `frequency` is that at the first of them, and `doubt` is how far off the drift may be.
    pub fn restart_from(
        &mut self,
        mut phases: impl Iterator<Item = Measurement>,
        frequency: Frequency,
        doubt: f64,
    ) {
        let Some(first) = phases.next() else { return };
        let drift = self.covariance[2][2].max(doubt * doubt);
        self.covariance =
            [[0.0; 3], [0.0, frequency.variance_under(self.wander), 0.0], [0.0, 0.0, drift]];
        (self.at, self.state[1], self.may_be_still) = (first.at, frequency.value, false);
        self.restart_phase(first);
        for phase in phases {
            self.advance(phase.at);
            self.correct(0, phase.value - self.state[0], phase.variance);
            self.last = (phase.value, phase.variance);
        }
    }

    /// Over a long unit, beacons cannot tell how many whole turns the phase has made. The simplest
    /// carrier that they allow is then the likeliest: one with no drift, or even with no offset.
    fn prefer_simplest(&mut self, span: f64) {
        // The filter is slow to unlearn a drift, so it must still allow for a gentle one: a fifth of a
        // turn more in each unit.
        let (nearly_none, gentle_drift) = (0.03 / span, 0.2 / (span * span));
        if self.covariance[0][0] > AMBIGUOUS
            && self.state[2] * self.state[2] < 16.0 * self.covariance[2][2]
        {
            self.correct(2, -self.state[2], gentle_drift * gentle_drift);
        }
        if self.covariance[0][0] > AMBIGUOUS && self.may_be_still {
            self.correct(1, -self.removed - self.state[1], nearly_none * nearly_none);
        }
    }

    pub fn observe_phase(&mut self, phase: Measurement, span: u64) -> Motion {
        self.advance(phase.at);
        if self.phases < FIRST_PHASES {
            self.phases += 1;
            self.prefer_simplest(span as f64);
        }
        let error = wrapped(phase.value - self.state[0]);
        let expected = self.covariance[0][0] + phase.variance;
        let turns = self.state[0] + error - self.last.0;
        let ratio = error * error / expected;
        let is_surprise = ratio > SURPRISE;
        let share = self.wander * span as f64 / expected;
        let gain = if ratio > 1.0 { self.readiness } else { LEARNING };
        self.readiness += (LEARNING - self.readiness) / 8.0;
        self.wander *=
            if is_surprise { 4.0 } else { 1.0 + gain * (ratio.min(9.0) - 1.0) * share.min(1.0) };
        self.wander = self.wander.clamp(LEAST_WANDER, MOST_WANDER);
        self.unrest +=
            ((turns * turns / (self.last.1 + phase.variance)).min(10.0) - self.unrest) / 16.0;
        if is_surprise && !self.was_surprised {
            self.restart_phase(phase);
        } else {
            // Two in a row are no step of the phase.
            if is_surprise {
                let change = error / span as f64;
                self.doubt_frequency(change);
                self.covariance[0][0] += error * error;
                self.covariance[0][1] += error * change;
                self.covariance[1][0] += error * change;
            }
            self.last = (self.state[0] + error, phase.variance);
            self.correct(0, error, phase.variance);
        }
        self.was_surprised = is_surprise;
        let step = if is_surprise { error.abs() } else { 0.0 };
        Motion { turns, drift: self.state[2], wander: self.wander, step }
    }
}

#[test]
fn it_counts_whole_turns_through_a_drift_and_tells_a_step() {
    let phase = |at: u64| 3e-4 * at as f64 + 0.5e-9 * (at * at) as f64;
    let heard = |at: u64| Measurement {
        at,
        value: wrapped(phase(at) + if at > 500_000 { 0.25 } else { 0.0 }),
        variance: 1e-5,
    };
    let mut carrier = Carrier::new(Frequency { at: 0, value: 3e-4, noise: 1e-11, span: 1e6 }, 0.0);
    carrier.restart_phase(heard(0));
    for at in (10_000..1_000_000).step_by(10_000) {
        let motion = carrier.observe_phase(heard(at), 10_000);
        assert_eq!(motion.step > 0.2, at == 510_000);
        assert!(at == 510_000 || (motion.turns - (phase(at) - phase(at - 10_000))).abs() < 1e-6);
    }
}

#[test]
fn it_learns_a_drift_too_gentle_for_the_first_beacons_to_show() {
    const SPAN: u64 = 20_000;
    let phase = |at: u64| 0.5e-9 * (at * at) as f64;
    let heard = |at: u64| Measurement { at, value: wrapped(phase(at)), variance: 1e-4 };
    let beacon = |at: u64, value: f64| Frequency { at, value, noise: 5e-12, span: 2600.0 };
    let mut carrier = Carrier::new(beacon(0, 0.0), 0.0);
    carrier.restart_phase(heard(0));
    carrier.observe_frequency(beacon(SPAN, 1.5e-5));
    for at in (1..30).map(|unit| unit * SPAN) {
        let turns = carrier.observe_phase(heard(at), SPAN).turns;
        assert!((turns - (phase(at) - phase(at - SPAN))).abs() < 1e-6, "{at}");
    }
}
