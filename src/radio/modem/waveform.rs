//! Root-raised-cosine pulses, and symbols shaped by them.

use super::modulation::Modulation;
use super::resampler::Resampler;
use crate::codec::error::{Error, Result};
use std::f64::consts::PI;

/// Places are rounded to this part of a symbol.
const PHASES: f64 = 512.0;

/// How symbols become samples: the samples a symbol, and the roll-off of a root-raised-cosine pulse.
///
/// The signal is `1 + rolloff` times as wide as its symbol rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waveform {
    samples: f64,
    rolloff: f64,
}

impl Waveform {
    /// The usual roll-off.
    pub const DEFAULT_ROLLOFF: f64 = 0.35;
    /// The usual [spread](crate::link::LinkConfig::with_spread) of a waveform, against a radio's dropped samples.
    pub const DEFAULT_SPREAD: usize = 16;

    /// For 2 to 64 samples a symbol, whole or not, and a roll-off from 0.1 to 1.
    ///
    /// # Errors
    /// If either is out of range.
    pub fn new(samples: f64, rolloff: f64) -> Result<Self> {
        if !(2.0..=64.0).contains(&samples) {
            return Err(Error::Invalid { name: "sps", rule: "1, or from 2 to 64" });
        } else if !(0.1..=1.0).contains(&rolloff) {
            return Err(Error::Invalid { name: "rolloff", rule: "from 0.1 to 1" });
        }
        Ok(Self { samples, rolloff })
    }

    /// The samples a symbol.
    pub fn samples(&self) -> f64 {
        self.samples
    }

    /// The roll-off.
    pub fn rolloff(&self) -> f64 {
        self.rolloff
    }

    /// The symbols that a pulse lasts on each side of its middle.
    pub fn reach(&self) -> usize {
        (2.0 / self.rolloff).ceil().max(4.0) as usize
    }

    /// What no I or Q of a shaped signal passes.
    pub fn peak(&self, modulation: Modulation) -> f32 {
        let parts = (0..=u8::MAX).flat_map(|label| modulation.point(label));
        1.01 * parts.fold(0.0, f32::max) * Shaper::new(*self).resampler.greatest_gain()
    }

    /// The symbols of a signal just as a [`Shaper`] gave it, whose timing is therefore known.
    pub fn symbols_of(&self, samples: &[[f32; 2]]) -> Vec<[f32; 2]> {
        let mut symbols = Vec::new();
        self.matched_filter(1.0).push(samples, 0.0, &mut symbols);
        symbols.split_off(self.reach().min(symbols.len()))
    }

    /// The filter that gives so many outputs a symbol.
    pub(super) fn matched_filter(&self, outputs: f64) -> Resampler {
        let phases = (PHASES / self.samples).ceil() as usize;
        let response = |time: f64| self.pulse(time / self.samples) / self.samples;
        Resampler::new(self.samples / outputs, self.reach() as f64 * self.samples, phases, response)
    }

    /// The pulse of energy 1, so many symbols from its middle.
    fn pulse(&self, time: f64) -> f64 {
        // The formula is 0/0 at three places.
        let (time, rolloff) = (time.abs() + 1e-7, self.rolloff);
        let edge = 4.0 * rolloff * time;
        ((PI * time * (1.0 - rolloff)).sin() + edge * (PI * time * (1.0 + rolloff)).cos())
            / (PI * time * (1.0 - edge * edge))
    }
}

/// Turns symbols into samples of the same mean power.
#[derive(Clone, Debug)]
pub struct Shaper {
    resampler: Resampler,
    reach: usize,
    has_started: bool,
    samples: Vec<[f32; 2]>,
}

impl Shaper {
    /// A shaper that has been given nothing yet.
    pub fn new(waveform: Waveform) -> Self {
        let reach = waveform.reach();
        let resampler =
            Resampler::new(waveform.samples.recip(), reach as f64, PHASES as usize, |time| {
                waveform.pulse(time)
            });
        Self { resampler, reach, has_started: false, samples: Vec::new() }
    }

    /// Gives the samples that these symbols complete.
    pub fn push(&mut self, symbols: &[[f32; 2]]) -> &[[f32; 2]] {
        self.samples.clear();
        if !std::mem::replace(&mut self.has_started, true) {
            self.resampler.push(&vec![[0.0; 2]; self.reach], 0.0, &mut self.samples);
        }
        self.resampler.push(symbols, 0.0, &mut self.samples);
        &self.samples
    }

    /// Gives the rest of the last pulses. More symbols may follow.
    pub fn finish(&mut self) -> &[[f32; 2]] {
        self.push(&vec![[0.0; 2]; 2 * self.reach + 2])
    }
}

#[test]
fn shaping_keeps_the_power_the_peak_and_the_symbols() {
    let symbols: Vec<_> = super::test_noise::noise(3000, 5)
        .iter()
        .map(|noise| Modulation::Qam64.point((noise[0] * 1e4) as i32 as u8))
        .collect();
    let power =
        |samples: &[[f32; 2]]| samples.as_flattened().iter().map(|part| part * part).sum::<f32>();
    for (samples, rolloff) in [(2.0, 0.35), (2.7, 0.25), (64.0, 1.0), (4.0, 0.1)] {
        let waveform = Waveform::new(samples, rolloff).unwrap();
        let mut shaper = Shaper::new(waveform);
        let shaped = [shaper.push(&symbols).to_vec(), shaper.finish().to_vec()].concat();
        assert!((power(&shaped) / power(&symbols) / samples as f32 - 1.0).abs() < 0.01);
        let peak = waveform.peak(Modulation::Qam64);
        assert!(shaped.as_flattened().iter().all(|part| part.abs() < peak));
        let heard = waveform.symbols_of(&shaped);
        assert!(heard.len() >= symbols.len());
        assert!(
            heard
                .as_flattened()
                .iter()
                .zip(symbols.as_flattened())
                .all(|(heard, sent)| (heard - sent).abs() < 0.04)
        );
    }
}
