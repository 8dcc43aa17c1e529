//! The decoder's options, and their defaults.

use super::link::Link;
use super::receiver::{BackendName, PrecisionName, Receiver, ScheduleName, SisoName, Words, tuned};
use super::values;
use crate::failure::Outcome;
use bmst::{Code, Format, Precision, Settings, Siso};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Decoder")]
pub struct DecoderOptions {
    /// The number type [default: i8, or i16 for words of more than 8 bits]
    #[arg(long)]
    precision: Option<PrecisionName>,
    /// The instruction set, or the bit-true model
    #[arg(long, default_value = "auto")]
    backend: BackendName,
    /// The decoder of the basic code [default: max-log for 8,4, else map]
    #[arg(long)]
    siso: Option<SisoName>,
    /// Sweeps of the butterfly decoder, 1 to 64
    #[arg(long, value_name = "J", default_value_t = 3)]
    sweeps: usize,
    /// The order of updates; fixed-sweep never stops early [default: wave]
    #[arg(long)]
    schedule: Option<ScheduleName>,
    /// Most iterations per sub-block, 1 to 1000 [default: 100 for wave, else 18]
    #[arg(long, value_name = "I")]
    iterations: Option<usize>,
    /// A hard cap on node updates per sub-block, for real time
    #[arg(long, value_name = "U")]
    max_updates: Option<usize>,
    /// Decoding delay in sub-blocks, 0 to 255 [default: 2m]
    #[arg(long, value_name = "D")]
    delay: Option<usize>,
    /// Bits of a running total, 4 to 16 [default: the precision's]
    #[arg(long, value_name = "BITS")]
    total_bits: Option<usize>,
    /// Bits of a message, from 4 [default: those of a total]
    #[arg(long, value_name = "BITS")]
    message_bits: Option<usize>,
    /// Bits of a channel LLR, from 4 [default: those of a total]
    #[arg(long, value_name = "BITS")]
    channel_bits: Option<usize>,
    /// Counts per unit of LLR inside the decoder, in quarters [default: to suit code and words]
    #[arg(long, value_name = "S", value_parser = values::positive)]
    scale: Option<f64>,
    /// Change a threshold of the algorithm, such as patience=4
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::assignment)]
    tune: Vec<(String, usize)>,
    /// Threads, 1 to 1024 [default: all cores for simulate, else 1]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The paper's decoder: float, butterflies, sweeps with an entropy stop, random interleavers
    #[arg(long, conflicts_with = "precision")]
    pub paper: bool,
}

/// The default scale, lowered until the words hold the LLRs that matter.
fn fitted_scale(default: f64, [channel, message, total]: [usize; 3]) -> f64 {
    let range = |bits: usize| f64::from(1 << (bits.clamp(4, 16) - 1));
    let headroom = if total < 8 { 32.0 } else { 16.0 };
    let fitted = (range(channel) / 8.0).min(range(message) / 16.0).min(range(total) / headroom);
    // Below 2, rounded corrections fit so badly that the wider range of 0.75 wins.
    if fitted < 2.0 { 0.75 } else { fitted.min(default) }
}

impl DecoderOptions {
    pub fn resolve(&self, link: &Link) -> Outcome<Receiver> {
        let lengths = [self.channel_bits, self.message_bits, self.total_bits];
        let precision = match self.precision {
            _ if self.paper => PrecisionName::Float,
            Some(chosen) => chosen,
            None if lengths.iter().flatten().any(|&bits| bits > 8) => PrecisionName::I16,
            None => PrecisionName::I8,
        };
        let siso = match Siso::Auto.for_code(link.code) {
            _ if self.paper => SisoName::Butterfly,
            Siso::MaxLog => SisoName::MaxLog,
            _ => SisoName::Map,
        };
        let schedule = self.schedule.unwrap_or(if self.paper {
            ScheduleName::Sweep
        } else {
            ScheduleName::Wave
        });
        let defaults = Settings::new().with_schedule(schedule.into());
        let tuning =
            tuned(link.code, link.memory, self.tune.iter().map(|(name, value)| (name, value)))?;
        let mut receiver = Receiver {
            precision,
            paper: self.paper,
            siso: self.siso.unwrap_or(siso),
            sweeps: self.sweeps,
            schedule,
            iterations: self.iterations.unwrap_or(defaults.iterations()),
            max_updates: self.max_updates,
            delay: self.delay.unwrap_or(defaults.delay(link.memory)),
            words: None,
            tuning: tuning.entries().map(|(name, value)| (name.into(), value)).collect(),
            backend: self.backend,
        };
        if let Some(precision) = receiver.fixed_point() {
            receiver.words = Some(self.words(precision, link.code));
        } else if lengths.iter().any(Option::is_some) || self.scale.is_some() {
            refuse!("a float decoder has no word lengths and no --scale");
        } else if self.backend != BackendName::Auto {
            refuse!("a float decoder has no --backend: choose --precision i8 or i16");
        }
        receiver.settings(link)?;
        if receiver.delay < link.memory {
            warning!(
                "--delay {} is below the memory {}: the decoder will miss checks and lose several dB",
                receiver.delay,
                link.memory
            );
        }
        Ok(receiver)
    }

    fn words(&self, precision: Precision, code: Code) -> Words {
        let total_bits = self.total_bits.unwrap_or(precision.bits());
        let [channel_bits, message_bits] =
            [self.channel_bits, self.message_bits].map(|bits| bits.unwrap_or(total_bits));
        // Words that fit 8 bits get the same step in either register.
        let like = if total_bits <= 8 { Precision::I8 } else { precision };
        let default = Format::new(like, code).scale().into();
        let scale =
            self.scale.unwrap_or(fitted_scale(default, [channel_bits, message_bits, total_bits]));
        Words { channel_bits, message_bits, total_bits, scale }
    }
}
