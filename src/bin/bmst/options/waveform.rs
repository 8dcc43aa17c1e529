//! The options that turn symbols into a radio's samples.

use crate::failure::Outcome;
use bmst::config::RadioChoices;
use bmst::modem::Waveform;

#[derive(clap::Args)]
pub struct WaveformOptions {
    /// Samples a symbol, from 2 to 64 and whole or not, for root-raised-cosine pulses. 1 is bare symbols
    #[arg(long, value_name = "S", default_value_t = 1.0)]
    sps: f64,
    /// The pulses' roll-off, from 0.1 to 1: the band is 1 + R times the symbol rate [default: 0.35]
    #[arg(long, value_name = "R")]
    rolloff: Option<f64>,
}

impl WaveformOptions {
    pub fn choices(&self) -> Outcome<RadioChoices> {
        if self.rolloff.is_some() && self.sps == 1.0 {
            refuse!("--rolloff needs --sps of 2 or more");
        }
        let mut choices = RadioChoices::default();
        (choices.sps, choices.rolloff) = (Some(self.sps), self.rolloff);
        Ok(choices)
    }

    pub fn resolve(&self) -> Outcome<Option<Waveform>> {
        Ok(self.choices()?.waveform()?)
    }
}
