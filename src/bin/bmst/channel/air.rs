//! The options for what a radio and the air do to a signal, besides noise.

use crate::failure::Outcome;
use crate::options::values;
use bmst::sim::Impairments;
use std::ops::Range;

#[derive(clap::Args)]
#[command(next_help_heading = "Faults of a radio")]
pub struct AirOptions {
    /// The carrier's offset, as a share of the symbol rate: 0.01 is 10 kHz at 1 Mbaud
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, value_parser = values::number)]
    offset: Option<f64>,
    /// What the offset gains with each symbol
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, value_parser = values::number)]
    drift: Option<f64>,
    /// The deviation of a random step of the phase with each symbol
    #[arg(long, value_name = "DEGREES", value_parser = values::positive)]
    phase_noise: Option<f64>,
    /// How much faster the sender's clock runs. Needs --sps
    #[arg(long, value_name = "PPM", allow_hyphen_values = true, value_parser = values::number)]
    clock: Option<f64>,
    /// Add this to each I. The signal's mean power is 1
    #[arg(long, value_name = "LEVEL", allow_hyphen_values = true, value_parser = values::number)]
    dc: Option<f64>,
    /// Hit this share of the samples with an impulse, 30 dB above the signal
    #[arg(long, value_name = "SHARE", value_parser = values::positive)]
    impulses: Option<f64>,
    /// Clip I and Q at this size. A small one leaves only their signs
    #[arg(long, value_name = "LEVEL", value_parser = values::positive)]
    clip: Option<f64>,
    /// Insert COUNT zeros before sample AT of the capture
    #[arg(long, value_name = "AT:COUNT", value_parser = span)]
    underrun: Vec<Range<u64>>,
    /// Lower COUNT samples by 60 dB, from sample AT of the capture on
    #[arg(long, value_name = "AT:COUNT", value_parser = span)]
    dropout: Vec<Range<u64>>,
}

fn span(text: &str) -> Result<Range<u64>, String> {
    let (at, count) = text.split_once(':').ok_or("must be AT:COUNT, such as 300000:1000")?;
    Ok(values::count(at)?..values::count(at)?.saturating_add(values::count(count)?))
}

impl AirOptions {
    pub fn is_used(&self) -> bool {
        let numbers = [
            self.offset,
            self.drift,
            self.phase_noise,
            self.clock,
            self.dc,
            self.impulses,
            self.clip,
        ];
        numbers.iter().any(Option::is_some) || self.underrun.len() + self.dropout.len() > 0
    }

    /// For so many samples a symbol.
    pub fn resolve(&self, samples: f64) -> Outcome<Impairments> {
        if self.clock.is_some() && samples == 1.0 {
            refuse!("--clock needs a waveform: give --sps to `send`, and here");
        }
        let mut all = Impairments::default();
        all.offset = self.offset.unwrap_or(0.0) / samples;
        all.drift = self.drift.unwrap_or(0.0) / (samples * samples);
        all.phase_noise = self.phase_noise.unwrap_or(0.0) / 360.0 / samples.sqrt();
        all.clock = 1e-6 * self.clock.unwrap_or(0.0);
        all.dc = self.dc.unwrap_or(0.0) as f32;
        all.impulses = self.impulses.unwrap_or(0.0);
        all.clip = self.clip.map(|level| level as f32);
        all.underruns.clone_from(&self.underrun);
        all.dropouts.clone_from(&self.dropout);
        Ok(all)
    }
}
