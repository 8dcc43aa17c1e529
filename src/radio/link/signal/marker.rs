//! A unit's marker: a sync, and words that number it. It also measures the channel.

use super::chips::{WORD, Word, read_words};
use super::config::LinkConfig;
use super::stamp::Stamp;
use crate::radio::modem::Modulation;
use crate::radio::modem::carrier::Measurement;
use crate::radio::modem::complex::{Complex, Sample, complex, inverse, without_chip};
use crate::radio::modem::oscillator::angle;

/// The least share of its expected size that each word must have.
const WORD_SHARE: f32 = 0.4;
/// Es/N0 is never taken to be higher.
const CLEANEST: f32 = 1e4;

/// Two markers' gains differ by a jump if the difference has this share of their energy.
const JUMP: f32 = 0.16;
/// Near the threshold of BPSK and QPSK, a carrier loop's jitter alone can come to that. So there a
/// turn must have this share, about 40°, unless the weaker marker has less than this of the energy.
const JITTERY_JUMP: f32 = 0.45;
const GAIN_STEP: f32 = 0.36;
/// It must also have this many times the energy that their noise would give it.
const JUMP_SIGNIFICANCE: f32 = 16.0;

/// No phase is taken to be known better than this energy shows it, since BPSK hears no noise across its axis.
const SUREST_PHASE: f32 = 5e3;

/// The mean of samples that are these chips.
pub(crate) fn correlate(samples: &[Sample], chips: impl Iterator<Item = bool>) -> Complex {
    let signed = |(&sample, negative): (&Sample, bool)| without_chip(sample, negative);
    let sum =
        samples.iter().zip(chips).map(signed).fold(Complex::default(), |sum, term| sum + term);
    sum * (samples.len() as f32).recip()
}

/// What `samples` say, and whether they are conjugated, if they are a marker's words.
fn read_stamp(link: &LinkConfig, samples: &[Sample], undo: Complex) -> Option<(Stamp, bool)> {
    let is_weak = |word: &&Word| word.sum < WORD_SHARE * (WORD * link.marker_repeats()) as f32;
    match link.name {
        None => {
            let words = read_words(samples, undo);
            Stamp::read_plain(words).filter(|_| !words.iter().any(|word| is_weak(&word)))
        }
        // These words have less energy, and a check to make up for it.
        Some(name) => {
            let words = read_words(samples, undo);
            Stamp::read_adaptive(name, words).filter(|_| words.iter().filter(is_weak).count() < 2)
        }
    }
}

/// A marker as it was received.
#[derive(Clone, Copy)]
pub(crate) struct Marker {
    pub stamp: Stamp,
    /// A sample is this times the symbol or, with `conjugate`, times its conjugate.
    pub gain: Complex,
    pub conjugate: bool,
    /// N0, in the samples' units.
    pub noise: f32,
}

impl Marker {
    pub fn amplitude(&self) -> f32 {
        libm::sqrtf(self.gain.norm_sqr())
    }

    /// Whether the two are about as strong.
    pub fn is_level_with(&self, other: &Self) -> bool {
        let energies = [self, other].map(|marker| marker.gain.norm_sqr());
        energies[0].min(energies[1]) > GAIN_STEP * energies[0].max(energies[1])
    }

    /// Whether the channel changed too much for the data between the two to be of use.
    pub fn jumps_from(&self, before: &Self, link: &LinkConfig) -> bool {
        let energy = before.gain.norm_sqr().max(self.gain.norm_sqr());
        let doubt = (before.noise + self.noise) / link.marker_symbols() as f32;
        let jump = if self.is_level_with(before) && link.modulation.bits() <= 2 {
            JITTERY_JUMP
        } else {
            JUMP
        };
        (self.gain - before.gain).norm_sqr() > (jump * energy).max(JUMP_SIGNIFICANCE * doubt)
            || before.conjugate != self.conjugate
    }

    /// The carrier's phase in the middle of this marker, which starts at sample `at`.
    pub fn phase(&self, link: &LinkConfig, at: u64) -> Measurement {
        let energy = link.marker_symbols() as f32 * self.gain.norm_sqr() / self.noise;
        Measurement {
            at: at + link.marker_symbols() as u64 / 2,
            value: angle(self.gain),
            variance: Measurement::variance_of_phase(energy.min(SUREST_PHASE)),
        }
    }

    /// Reads the marker that `samples` are, if they are one. `sync` has its chips, one to a byte.
    /// Noise has a `significance` of about 1.
    pub fn read(
        link: &LinkConfig,
        sync: &[u8],
        samples: &[Sample],
        significance: f32,
    ) -> Option<Self> {
        let (start, words) = samples.split_at(sync.len());
        let first = correlate(start, sync.iter().map(|&chip| chip == 1));
        let energy: f32 = start.iter().map(|&sample| complex(sample).norm_sqr()).sum();
        if first.norm_sqr() * (sync.len() * sync.len()) as f32 <= significance * energy {
            return None;
        }
        // The words lie a quarter turn on, so their sign shows a conjugated signal.
        let is_real = link.modulation == Modulation::Bpsk;
        let turn = complex(if is_real { [1f32, 0.0] } else { [0.0, -1.0] });
        let undo = inverse(first) * turn;
        let (stamp, conjugate) = read_stamp(link, words, undo)?;
        if conjugate && is_real {
            return None;
        }

        // Now that they are known, the words measure the channel too.
        let second = correlate(words, stamp.chips(link.marker_repeats()))
            * if conjugate { turn.conj() } else { turn };
        let count = samples.len() as f32;
        let mean = (first * sync.len() as f32 + second * words.len() as f32) * count.recip();
        let pilot = complex(link.modulation.pilot());
        let gain = mean * inverse(if conjugate { pilot.conj() } else { pilot });
        // BPSK hears only the noise along its own axis, and a real capture has no other.
        let undo = inverse(mean);
        let size = |&sample: &Sample| {
            let relative = complex(sample) * undo;
            if is_real { relative.re * relative.re } else { relative.norm_sqr() }
        };
        let excess = samples.iter().map(size).sum::<f32>() / count - 1.0;
        let noise = excess * mean.norm_sqr() * if is_real { 2.0 } else { 1.0 };
        Some(Self { stamp, gain, conjugate, noise: noise.max(gain.norm_sqr() / CLEANEST) })
    }
}
