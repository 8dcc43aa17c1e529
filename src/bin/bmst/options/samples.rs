//! Input that is received samples, and not yet LLRs.

use super::values;
use bmst::analysis::Signal;

#[derive(clap::Args)]
#[command(next_help_heading = "Samples")]
pub struct SampleOptions {
    /// The input is received BPSK samples, with 0 sent as +1 [noise level: estimated]
    #[arg(long)]
    pub samples: bool,
    /// The noise's standard deviation, for symbols of ±1
    #[arg(long, value_name = "SIGMA", requires = "samples", value_parser = values::positive)]
    noise_sigma: Option<f64>,
    /// The Eb/N0 of the samples, whatever their amplitude
    #[arg(long, value_name = "DB", requires = "samples", conflicts_with = "noise_sigma", value_parser = values::decibels, allow_hyphen_values = true)]
    ebn0: Option<f64>,
}

impl SampleOptions {
    /// What turns samples into LLRs.
    pub fn gain(&self, signal: Option<Signal>) -> f64 {
        match self.noise_sigma {
            Some(sigma) => 2.0 / (sigma * sigma),
            None => signal.map_or(1.0, |signal| signal.gain(self.ebn0)),
        }
    }

    /// How many values to measure before decoding starts.
    pub fn survey_size(&self) -> usize {
        if self.are_measured() { 1 << 18 } else { 1 << 15 }
    }

    /// Whether the LLRs depend on that measurement.
    pub fn are_measured(&self) -> bool {
        self.samples && self.noise_sigma.is_none()
    }
}
