//! A decoder's settings as results and manifests store them.

use super::link::Link;
use super::spelling;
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

/// The default thresholds, with `changes`.
pub(super) fn tuned<'a>(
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
