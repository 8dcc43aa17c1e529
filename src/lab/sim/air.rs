//! What a radio and the air do to samples, besides noise.

use super::channel::Channel;
use crate::codec::error::{Error, Result};
use crate::radio::modem::complex::complex;
use crate::radio::modem::oscillator::phasor;
use crate::radio::modem::resampler::Resampler;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::f64::consts::PI;
use std::ops::Range;

/// The samples on each side that a slipping clock interpolates from.
const REACH: usize = 12;

/// Faults of a radio, of which the default has none. Times are in samples, angles in turns, and
/// levels against a signal of power 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Impairments {
    /// The carrier's frequency at first.
    pub offset: f64,
    /// What that gains with each sample.
    pub drift: f64,
    /// The deviation of a random step of the phase with each sample.
    pub phase_noise: f64,
    /// The share by which the sender's clock is fast, up to 1%. The signal must be oversampled.
    pub clock: f64,
    /// What is added to each I.
    pub dc: f32,
    /// The share of samples that an impulse hits, 30 dB above the signal.
    pub impulses: f64,
    /// The size at which I and Q are clipped.
    pub clip: Option<f32>,
    /// For each, as many zeros are inserted before its first sample.
    pub underruns: Vec<Range<u64>>,
    /// Samples that are 60 dB down.
    pub dropouts: Vec<Range<u64>>,
}

/// A [`Channel`] with [`Impairments`].
#[derive(Clone, Debug)]
pub struct Air {
    channel: Channel,
    faults: Impairments,
    random: Xoshiro256PlusPlus,
    clock: Option<Resampler>,
    phase: f64,
    count: u64,
}

impl Air {
    /// `seed` is that of the phase noise and the impulses.
    ///
    /// # Errors
    /// If an impairment is out of range.
    pub fn new(channel: Channel, faults: Impairments, seed: u64) -> Result<Self> {
        if !(-0.01..=0.01).contains(&faults.clock) {
            return Err(Error::Invalid { name: "clock", rule: "within 10,000 ppm" });
        } else if !(0.0..=1.0).contains(&faults.impulses) {
            return Err(Error::Invalid { name: "impulses", rule: "a share of at most 1" });
        }
        let sinc = |time: f64| if time == 0.0 { 1.0 } else { (PI * time).sin() / (PI * time) };
        let response = |time: f64| sinc(time) * (0.5 * PI * time / REACH as f64).cos().powi(2);
        let clock = (faults.clock != 0.0)
            .then(|| Resampler::new(1.0 + faults.clock, REACH as f64, 512, response));
        Ok(Self {
            channel,
            faults,
            random: Xoshiro256PlusPlus::seed_from_u64(!seed),
            clock,
            phase: 0.0,
            count: 0,
        })
    }

    /// The samples that a fast or slow clock holds back.
    pub fn delay(&self) -> usize {
        self.clock.as_ref().map_or(0, |_| REACH)
    }

    /// Changes the noise's standard deviation on one axis, from the next sample on.
    pub fn set_sigma(&mut self, sigma: f64) {
        self.channel.set_sigma(sigma);
    }

    /// Gives `heard` what these samples become, in pieces.
    pub fn pass(&mut self, sent: &[[f32; 2]], heard: &mut dyn FnMut(&mut [[f32; 2]])) {
        let mut samples = Vec::new();
        match &mut self.clock {
            Some(clock) => clock.push(sent, 0.0, &mut samples),
            None => samples.extend_from_slice(sent),
        }
        self.turn(&mut samples);
        self.channel.add_noise(&mut samples);
        self.distort(&mut samples);
        let span = self.count..self.count + samples.len() as u64;
        let mut underruns: Vec<_> =
            self.faults.underruns.iter().filter(|gap| span.contains(&gap.start)).collect();
        underruns.sort_by_key(|gap| gap.start);
        let mut done = 0;
        for gap in underruns {
            let end = (gap.start - span.start) as usize;
            heard(&mut samples[std::mem::replace(&mut done, end)..end]);
            gap.clone()
                .step_by(1024)
                .for_each(|at| heard(&mut [[0.0; 2]; 1024][..(gap.end - at).min(1024) as usize]));
        }
        heard(&mut samples[done..]);
        self.count = span.end;
    }

    fn turn(&mut self, samples: &mut [[f32; 2]]) {
        let Impairments { offset, drift, phase_noise, .. } = self.faults;
        for (sample, time) in samples
            .iter_mut()
            .zip(self.count..)
            .take_while(|_| [offset, drift, phase_noise] != [0.0; 3])
        {
            // Steps of any shape add up to a Gaussian walk.
            let step = phase_noise * 12f64.sqrt() * (self.random.random::<f64>() - 0.5);
            self.phase += offset + drift * time as f64 + step;
            let turned = complex(*sample) * phasor(self.phase);
            *sample = [turned.re, turned.im];
        }
    }

    fn distort(&mut self, samples: &mut [[f32; 2]]) {
        let Impairments { dc, impulses, clip, ref dropouts, .. } = self.faults;
        for (sample, time) in samples.iter_mut().zip(self.count..) {
            let mut value = complex(*sample);
            if impulses > 0.0 && self.random.random_bool(impulses) {
                value += phasor(self.random.random()) * 1000f32.sqrt();
            }
            if dropouts.iter().any(|span| span.contains(&time)) {
                value *= 1e-3;
            }
            *sample = [value.re + dc, value.im]
                .map(|part| clip.map_or(part, |level| part.min(level).max(-level)));
        }
    }
}
