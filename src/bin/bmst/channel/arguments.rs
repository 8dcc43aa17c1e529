//! The options of `bmst channel`.

use super::air::AirOptions;
use crate::failure::Outcome;
use crate::options::link::CodeOptions;
use crate::options::llrs::{LlrOptions, llrs_or_capture};
use crate::options::values;
use crate::options::waveform::WaveformOptions;
use bmst::Channel;
use bmst::io::CaptureFormat;
use bmst::modem::Modulation;
use std::path::PathBuf;

const FORMAT_HELP: &str = "Of OUT. For LLRs: f32, f64, i8, u8, i16, text or npy. For a capture, any \
    name that `receive` takes, such as ci16 or wav [default: by extension, else f32 or cf32]";

#[derive(clap::Args)]
#[command(mut_arg("format", |format| format.value_parser(llrs_or_capture).help(FORMAT_HELP)))]
pub struct Arguments {
    /// Code bits from `encode`, or a transmission from `send`
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// One LLR for each code bit. For a transmission, samples
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Eb/N0 at the code's nominal rate or, with --outer, for a payload bit. For a
    /// transmission it counts every symbol, as on a long one
    #[arg(long, value_name = "DB", value_parser = values::decibels, allow_hyphen_values = true, required_unless_present_any = ["esn0", "plan"])]
    pub ebn0: Option<f64>,
    /// Es/N0, in place of Eb/N0
    #[arg(long, value_name = "DB", value_parser = values::decibels, allow_hyphen_values = true, conflicts_with = "ebn0")]
    pub esn0: Option<f64>,
    /// An Es/N0 that changes, from the same file as in `send --plan`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["ebn0", "esn0"])]
    pub plan: Option<PathBuf>,
    /// How bits become symbols [default: a transmission's own, else bpsk]
    #[arg(long, value_parser = values::modulation())]
    pub modulation: Option<Modulation>,
    /// IN is samples in this format, such as ci8 [default: by its extension, or by its first beacon]
    #[arg(long, value_name = "F")]
    pub input_format: Option<CaptureFormat>,
    /// The seed of the noise
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// Write the received samples, ±1 plus noise, in place of LLRs
    #[arg(long)]
    pub samples: bool,
    #[command(flatten)]
    pub waveform: WaveformOptions,
    #[command(flatten)]
    pub faults: Faults,
    #[command(flatten)]
    pub air: AirOptions,
    #[command(flatten)]
    pub code: CodeOptions,
    #[command(flatten)]
    pub llrs: LlrOptions,
}

impl Arguments {
    /// The channel for `modulation`, whose symbols each carry `data_bits` bits of data in so many `samples`.
    pub fn channel(
        &self,
        modulation: Modulation,
        data_bits: f64,
        samples: f64,
    ) -> Outcome<Channel> {
        let bits = modulation.bits() as f64;
        let ebn0_db = self.ebn0.or(self.esn0.map(|esn0| esn0 - 10.0 * data_bits.log10()));
        Ok(Channel::new(ebn0_db.unwrap_or_default(), data_bits / bits / samples, self.seed)?
            .with_modulation(modulation))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Faults of a capture")]
pub struct Faults {
    /// Samples of noise before the signal
    #[arg(long, value_name = "COUNT", value_parser = values::count)]
    pub lead_in: Option<u64>,
    /// Samples of noise after it
    #[arg(long, value_name = "COUNT", value_parser = values::count)]
    pub lead_out: Option<u64>,
    /// Turn every sample by this angle
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = values::number)]
    pub rotation: Option<f64>,
    /// Multiply every sample by this
    #[arg(long, value_name = "FACTOR", value_parser = values::positive)]
    pub gain: Option<f64>,
    /// At sample AT, drop COUNT samples or, with a +, insert noise: 50000:1, 70000:+300
    #[arg(long, value_name = "AT[:COUNT]", value_parser = slip)]
    pub slip: Vec<(u64, i64)>,
}

/// The place, and the samples gained there.
fn slip(text: &str) -> Result<(u64, i64), String> {
    let (at, count) = text.split_once(':').unwrap_or((text, "1"));
    let size = values::count(count.trim_start_matches(['+', '-']))? as i64;
    Ok((values::count(at)?, if count.starts_with('+') { size } else { -size }))
}
