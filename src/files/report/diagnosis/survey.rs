//! Why a capture has no transmission in it.

use super::spectrum::Spectrum;
use super::symbol_rate::SymbolRate;
use crate::radio::modem::Waveform;
use serde_json::{Value, json};

/// A cause's key, the cause in words, and any figures.
pub(super) type Finding = (&'static str, String, Value);

/// How far off a receiver still finds a carrier by itself.
pub(super) const CARRIER_RANGE: f64 = 0.05;
/// More samples than this add nothing to the verdict.
const ENOUGH: u64 = 1 << 22;
/// Symbols are independent. Filters leave less likeness between neighbours than this.
const LIKENESS: f64 = 0.04;

/// Sums over a capture's first samples.
#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    count: u64,
    surveyed: f64,
    /// Those whose size no radio gives.
    absurd: f64,
    sum: [f64; 2],
    energy: f64,
    /// Of each sample times the conjugate of the one before.
    product: [f64; 2],
    previous: [f64; 2],
    rate: SymbolRate,
}

impl Survey {
    pub fn add(&mut self, samples: &[[f32; 2]]) {
        // A long capture is sampled, so that a signal late in it still counts.
        let is_surveyed =
            self.count < ENOUGH || (self.count / ENOUGH * ENOUGH + ENOUGH / 64) > self.count;
        self.count += samples.len() as u64;
        for sample in samples.iter().filter(|_| is_surveyed) {
            let [re, im] = sample.map(f64::from);
            let energy = re * re + im * im;
            self.surveyed += 1.0;
            if energy != 0.0 && !(1e-30..1e30).contains(&energy) {
                self.absurd += 1.0;
                continue;
            }
            let [old_re, old_im] = std::mem::replace(&mut self.previous, [re, im]);
            self.sum = [self.sum[0] + re, self.sum[1] + im];
            self.energy += energy;
            self.rate.add(energy as f32);
            self.product = [
                self.product[0] + re * old_re + im * old_im,
                self.product[1] + im * old_re - re * old_im,
            ];
        }
    }

    /// For a receiver that was given this waveform, and looked for the carrier at `tuned`.
    pub fn finding(
        &self,
        waveform: Option<Waveform>,
        tuned: f64,
        spectrum: Option<Spectrum>,
    ) -> Finding {
        let given = waveform.map(|waveform| waveform.samples());
        let guess = self.rate.guess().filter(|guess| given != Some(*guess));
        let band =
            guess.or(given).and_then(|samples| Some(spectrum?.band(samples.recip())? * samples));
        let carrier = band
            .filter(|band| (band - tuned).abs() > CARRIER_RANGE)
            .map(|band| (100.0 * band).round() / 100.0 + 0.0);
        let offset = (self.sum[0].powi(2) + self.sum[1].powi(2)) / self.surveyed;
        let likeness = (self.product[0] - offset).hypot(self.product[1]) / (self.energy - offset);
        let (cause, text) = match (guess, carrier) {
            _ if self.count == 0 => ("empty", "the capture is empty".into()),
            _ if self.absurd > 0.05 * self.surveyed => (
                "format",
                "its values are of absurd sizes, so it is in another format: give --format. \
                 Packed labels must start with the transmission"
                    .into(),
            ),
            _ if self.energy - offset <= 1e-9 * self.energy => {
                ("silence", "all samples are the same, so there is no signal".into())
            }
            (Some(samples), _) => {
                let also = carrier.map_or(String::new(), |carrier| format!(" --offset {carrier}"));
                ("sps", format!("there seem to be several samples a symbol: try --sps {samples}{also}"))
            }
            (None, Some(carrier)) => ("offset", off_the_middle(carrier)),
            _ if offset > 0.2 * self.energy => {
                ("format", "the samples are offset from zero: try --format cu8 or u8".into())
            }
            _ if band.is_some() => (
                "no-beacon",
                "a signal is in its place, but no beacon was heard in it. It is too weak, too short, or not made by `bmst send`".into(),
            ),
            _ if given.is_none() && likeness > LIKENESS.max(5.0 / self.surveyed.sqrt()) => (
                "sps",
                format!(
                    "neighbouring samples are {:.0}% alike, so there are several samples a symbol. Give --sps: the sample rate over the symbol rate",
                    100.0 * likeness
                ),
            ),
            _ => (
                "noise",
                "there is no signal, only noise. Else the signal is too weak, needs another --sps or --offset, is in another --format, \
                 or was made by `bmst encode` and not `bmst send`"
                    .into(),
            ),
        };
        (cause, text, json!({ "samples": self.count, "sps": guess, "offset": carrier }))
    }
}

pub(super) fn off_the_middle(carrier: f64) -> String {
    format!("the signal lies off the middle of the band: try --offset {carrier}")
}
