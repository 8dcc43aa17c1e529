//! The decoder's options, and the settings that they resolve to.

use super::link::Link;
use super::{spelling, values};
use crate::failure::Outcome;
use bmst::{Backend, Code, Format, Precision, Schedule, Settings, Siso, Tuning};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// The most memory that the decoders of all threads may take.
const MAX_MEMORY: usize = 1 << 30;
/// The most for one decoder, which `decode` copies at the end of a stream.
const MAX_WORKSPACE: usize = MAX_MEMORY / 2;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PrecisionName {
    I8,
    I16,
    Float,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BackendName {
    #[default]
    Auto,
    Model,
    Scalar,
    Wide,
    Avx2,
    Avx512,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SisoName {
    Map,
    MaxLog,
    Butterfly,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ScheduleName {
    Wave,
    Sweep,
    FixedSweep,
}

impl BackendName {
    pub fn backend(self) -> Backend {
        match self {
            Self::Auto | Self::Model => Backend::Auto,
            Self::Scalar => Backend::Scalar,
            Self::Wide => Backend::Wide,
            Self::Avx2 => Backend::Avx2,
            Self::Avx512 => Backend::Avx512,
        }
    }

    /// The kernels that run on this CPU, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Backend::available().filter_map(|backend| Self::from_str(backend.name(), false).ok())
    }
}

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

/// A fixed-point format, as it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Words {
    pub channel_bits: usize,
    pub message_bits: usize,
    pub total_bits: usize,
    pub scale: f64,
}

/// Every decoder setting that affects a bit, with the defaults filled in.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Receiver {
    pub precision: PrecisionName,
    pub paper: bool,
    pub siso: SisoName,
    pub sweeps: usize,
    pub schedule: ScheduleName,
    pub iterations: usize,
    pub max_updates: Option<usize>,
    pub delay: usize,
    pub words: Option<Words>,
    pub tuning: BTreeMap<String, usize>,
    #[serde(skip)]
    pub backend: BackendName,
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

fn tuned<'a>(
    code: Code,
    memory: usize,
    mut changes: impl Iterator<Item = (&'a String, &'a usize)>,
) -> bmst::Result<Tuning> {
    changes.try_fold(Tuning::new(code, memory), |tuning, (name, &value)| tuning.with(name, value))
}

impl From<ScheduleName> for Schedule {
    fn from(name: ScheduleName) -> Self {
        match name {
            ScheduleName::Wave => Self::Wave,
            ScheduleName::Sweep => Self::Sweep,
            ScheduleName::FixedSweep => Self::FixedSweep,
        }
    }
}

impl Receiver {
    pub fn fixed_point(&self) -> Option<Precision> {
        match self.precision {
            PrecisionName::I8 => Some(Precision::I8),
            PrecisionName::I16 => Some(Precision::I16),
            PrecisionName::Float => None,
        }
    }

    pub fn on(&self, backend: BackendName) -> Self {
        Self { backend, ..self.clone() }
    }

    /// The same algorithm with no quantisation.
    pub fn in_float(&self) -> Self {
        Self { precision: PrecisionName::Float, words: None, ..self.on(BackendName::Auto) }
    }

    pub fn format(&self, code: Code) -> Outcome<Option<Format>> {
        let Some(precision) = self.fixed_point() else { return Ok(None) };
        let Some(words) = self.words else {
            refuse!("a fixed-point decoder needs its word lengths")
        };
        if (4.0 * words.scale).fract() != 0.0 {
            refuse!("--scale is {}, but must be a multiple of 0.25", words.scale);
        }
        let format = Format::new(precision, code)
            .with_word_lengths(words.channel_bits, words.message_bits, words.total_bits)
            .with_scale_quarters((4.0 * words.scale) as usize);
        format.validate()?;
        Ok(Some(format))
    }

    /// The library's settings, checked against every limit.
    pub fn settings(&self, link: &Link) -> Outcome<Settings> {
        let siso = match self.siso {
            SisoName::Map => Siso::Map,
            SisoName::MaxLog => Siso::MaxLog,
            SisoName::Butterfly => Siso::Butterfly,
        };
        let settings = Settings::new()
            .with_siso(siso)
            .with_sweeps(self.sweeps)
            .with_schedule(self.schedule.into())
            .with_iterations(self.iterations)
            .with_delay(self.delay)
            .with_backend(self.backend.backend())
            .with_tuning(tuned(link.code, link.memory, self.tuning.iter())?);
        let settings = self.max_updates.map_or(settings, |cap| settings.with_max_updates(cap));
        settings.validate(link.memory)?;
        let bytes = self.workspace_bytes(link);
        if bytes > MAX_WORKSPACE {
            refuse!(
                "the decoder would need {} MiB, and the limit is {} MiB: lower --blocks, --memory or --delay",
                bytes >> 20,
                MAX_WORKSPACE >> 20
            );
        }
        Ok(self.format(link.code)?.map_or(settings, |format| settings.with_format(format)))
    }

    /// Sub-blocks from pushing one to getting its bits.
    pub fn latency(&self, link: &Link) -> usize {
        Settings::new().with_delay(self.delay).latency(link.memory)
    }

    /// Exact for the kernels, and an estimate for the decoders in f64.
    pub fn workspace_bytes(&self, link: &Link) -> usize {
        match self.fixed_point().filter(|_| self.backend != BackendName::Model) {
            Some(precision) => {
                link.params().decoder_bytes(precision, &Settings::new().with_delay(self.delay))
            }
            None => {
                (8 * (self.latency(link) + 2) * (link.memory + 5)).saturating_mul(link.code_bits())
            }
        }
    }

    /// `wanted` threads, or fewer where each one's decoder and `buffer` bytes would not fit.
    pub fn threads_that_fit(&self, link: &Link, wanted: usize, buffer: usize) -> usize {
        let fit = (MAX_MEMORY / self.workspace_bytes(link).saturating_add(buffer)).max(1);
        if fit < wanted {
            warning!("using {fit} of {wanted} threads, to stay within {} MiB", MAX_MEMORY >> 20);
        }
        fit.min(wanted)
    }
}

impl fmt::Display for Receiver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&if self.paper {
            "the paper's decoder".into()
        } else {
            spelling(&self.precision)
        })?;
        if let Some(Words { channel_bits, message_bits, total_bits, scale }) = self.words {
            write!(f, " ({channel_bits}/{message_bits}/{total_bits} bits, scale {scale})")?;
        }
        write!(f, ", {}", spelling(&self.siso))?;
        if self.siso == SisoName::Butterfly {
            write!(f, " J={}", self.sweeps)?;
        }
        write!(
            f,
            ", {}, d={}, at most {} iterations",
            spelling(&self.schedule),
            self.delay,
            self.iterations
        )?;
        self.max_updates.map_or(Ok(()), |cap| write!(f, " and {cap} updates"))
    }
}
