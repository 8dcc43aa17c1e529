//! A phase that moves along a parabola, and turning samples by it. Angles are in turns.

use super::complex::{Complex, Sample, as_floats, complex, rounded};
use core::f64::consts::TAU;
use wide::f32x4;

/// A phasor is stepped along for this many samples, and then worked out anew.
const RUN: usize = 256;

/// The angle brought to within half a turn of 0.
pub(crate) fn wrapped(angle: f64) -> f64 {
    angle - libm::round(angle)
}

pub(crate) fn phasor(angle: f64) -> Complex {
    let (sine, cosine) = libm::sincosf((TAU * wrapped(angle)) as f32);
    Complex::new(cosine, sine)
}

pub(crate) fn angle(value: Complex) -> f64 {
    f64::from(libm::atan2f(value.im, value.re)) / TAU
}

/// Turns sample `n` by `start + n·step`.
pub(crate) fn turn(samples: &mut [[f32; 2]], start: f64, step: f64) {
    const LANES: usize = 4;
    let (one, stride) = (phasor(step), phasor(LANES as f64 * step));
    for (run, number) in samples.chunks_mut(RUN).zip(0..) {
        let mut next = phasor(start + step * (number * RUN) as f64);
        let lanes = [(); LANES].map(|()| {
            let own = next;
            next *= one;
            own
        });
        let [mut cosine, mut sine] =
            [lanes.map(|lane| lane.re), lanes.map(|lane| lane.im)].map(f32x4::from_array);
        let (groups, rest) = run.as_chunks_mut::<LANES>();
        for group in groups {
            let [[a, b], [c, d], [e, f], [g, h]] = *group;
            let (re, im) = (f32x4::from_array([a, c, e, g]), f32x4::from_array([b, d, f, h]));
            let [a, c, e, g] = (re * cosine - im * sine).to_array();
            let [b, d, f, h] = (re * sine + im * cosine).to_array();
            *group = [[a, b], [c, d], [e, f], [g, h]];
            [cosine, sine] =
                [cosine * stride.re - sine * stride.im, cosine * stride.im + sine * stride.re];
        }
        for (lane, sample) in rest.iter_mut().enumerate() {
            let turned =
                complex(*sample) * Complex::new(cosine.to_array()[lane], sine.to_array()[lane]);
            *sample = [turned.re, turned.im];
        }
    }
}

/// A carrier's phase, frequency and drift at sample `at`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Oscillator {
    pub at: u64,
    pub phase: f64,
    pub frequency: f64,
    pub drift: f64,
}

impl Oscillator {
    /// The same carrier as it is at another sample.
    pub fn moved_to(self, at: u64) -> Self {
        let time = at.wrapping_sub(self.at) as i64 as f64;
        let phase = wrapped(self.phase + time * (self.frequency + 0.5 * self.drift * time));
        Self { at, phase, frequency: self.frequency + self.drift * time, ..self }
    }

    pub fn plus(self, other: Self) -> Self {
        let Self { at, phase, frequency, drift } = self.moved_to(other.at);
        Self {
            at,
            phase: phase + other.phase,
            frequency: frequency + other.frequency,
            drift: drift + other.drift,
        }
    }

    pub fn negated(self) -> Self {
        Self { phase: -self.phase, frequency: -self.frequency, drift: -self.drift, ..self }
    }

    /// Takes this carrier off `samples`, which start with sample `first`.
    pub fn remove(self, samples: &mut [Sample], first: u64) {
        for (run, at) in samples.chunks_mut(RUN).zip((first..).step_by(RUN)) {
            let room = &mut [0.0; 2 * RUN];
            let floats = as_floats(run, room);
            let Self { phase, frequency, .. } = self.moved_to(at);
            turn(floats, -phase, -frequency);
            for (part, float) in run.as_flattened_mut().iter_mut().zip(floats.as_flattened()) {
                *part = rounded(float.clamp(-32767.0, 32767.0));
            }
        }
    }
}

#[test]
fn removing_a_carrier_leaves_a_constant() {
    let carrier = Oscillator { at: 5000, phase: 0.3, frequency: -0.04, drift: 2e-8 };
    let mut samples: [Sample; 3000] = core::array::from_fn(|n| {
        let time = n as f64 + 1e6 - 5000.0;
        let value = phasor(0.3 - 0.04 * time + 1e-8 * time * time) * 10_000.0;
        [value.re as i16, value.im as i16]
    });
    carrier.remove(&mut samples, 1_000_000);
    assert!(samples.iter().all(|&[re, im]| (re - 10_000).abs() < 5 && im.abs() < 50));
}
