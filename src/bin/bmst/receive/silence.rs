//! Why a capture has no transmission in it.

use super::symbol_rate::SymbolRate;

/// More samples than this add nothing to the verdict.
const ENOUGH: u64 = 1 << 22;
/// Symbols are independent. Filters leave less likeness between neighbours than this.
const LIKENESS: f64 = 0.04;

/// Sums over a capture's first samples.
#[derive(Default)]
pub struct Survey {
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

    /// `given` is the samples a symbol that were tried, if more than one.
    pub fn verdict(&self, given: Option<f64>) -> String {
        let guess = self.rate.guess().filter(|guess| given != Some(*guess));
        let offset = (self.sum[0].powi(2) + self.sum[1].powi(2)) / self.surveyed;
        let likeness = (self.product[0] - offset).hypot(self.product[1]) / (self.energy - offset);
        let cause = match () {
            () if self.count == 0 => "the capture is empty".into(),
            () if self.absurd > 0.05 * self.surveyed => {
                "its values are of absurd sizes, so it is in another format: give --format. \
                 Packed labels must start with the transmission"
                    .into()
            }
            () if self.energy - offset <= 1e-9 * self.energy => {
                "all samples are the same, so there is no signal".into()
            }
            () if guess.is_some() => format!(
                "there seem to be several samples a symbol: try --sps {}",
                guess.unwrap_or_default()
            ),
            () if offset > 0.2 * self.energy => {
                "the samples are offset from zero: try --format cu8 or u8".into()
            }
            () if given.is_none() && likeness > LIKENESS.max(5.0 / self.surveyed.sqrt()) => {
                format!(
                    "neighbouring samples are {:.0}% alike, so there are several samples a symbol. Give --sps: the sample rate over the symbol rate",
                    100.0 * likeness
                )
            }
            () => String::from(
                "there is no signal, only noise. Else the signal is too weak, is off by over 5% of the symbol rate, needs another --sps, is in another --format, \
                 or was made by `bmst encode` and not `bmst send`",
            ),
        };
        format!("no transmission was found in {} samples\nlikely cause: {cause}", self.count)
    }
}
