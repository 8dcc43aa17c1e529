//! A decoder's settings as results and manifests store them.

use super::code::CodeSpec;
use super::names::{BackendName, PrecisionName, ScheduleName, SisoName};
use crate::any_decoder::Arithmetic;
use crate::codec::decoder::UNBOUNDED_MENDING;
use crate::files::io::fault::Outcome;
use crate::options::{Defaults, Format, Ladder, Precision, Preset, Program, Schedule, Tuning};
use crate::stream::StreamConfig;
use crate::{Code, Settings};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// The most memory for one decoder. A stream has two.
const MAX_WORKSPACE: usize = 512 << 20;
/// The memory for the LLRs that two-way decoding keeps.
const DEFAULT_REACH_BYTES: u64 = 256 << 20;
const MAX_REACH_BYTES: u64 = 4 << 30;

/// A fixed-point format, as it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Words {
    /// Bits of a channel LLR.
    pub channel_bits: usize,
    /// Bits of a message.
    pub message_bits: usize,
    /// Bits of a total.
    pub total_bits: usize,
    /// Counts per unit of LLR: a multiple of 0.25.
    pub scale: f64,
}

/// Every decoder setting that affects a bit, with the defaults filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DecoderSpec {
    /// The number type.
    pub precision: PrecisionName,
    /// Whether this is the paper's own decoder, which is in float.
    pub paper: bool,
    /// The decoder of the basic code.
    pub siso: SisoName,
    /// Sweeps of the butterflies.
    pub sweeps: usize,
    /// The order of updates.
    pub schedule: ScheduleName,
    /// The most iterations per sub-block.
    pub iterations: usize,
    /// The cap on updates per sub-block.
    pub max_updates: Option<usize>,
    /// `d`.
    pub delay: usize,
    /// `None` in float.
    pub words: Option<Words>,
    /// The thresholds of [`Tuning`], by name.
    pub tuning: BTreeMap<String, usize>,
    /// The reach of two-way decoding in sub-blocks, or `None` for one way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach: Option<u64>,
    /// The program of `fixed`, or one in the place of the ladder of `swift`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<Program>,
    /// The ladder of `swift`, unless it is the built-in one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ladder: Option<Ladder>,
    /// Whether the outer code corrects the output only.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub outer_after: bool,
    /// What computes it.
    #[serde(skip)]
    pub backend: BackendName,
}

impl Words {
    /// Words of these lengths, where the totals default to `precision` and the others to the
    /// totals. The scale is the default, lowered until the words hold the LLRs that matter.
    pub fn new(
        precision: Precision,
        code: Code,
        channel_bits: Option<usize>,
        message_bits: Option<usize>,
        total_bits: Option<usize>,
    ) -> Self {
        let total_bits = total_bits.unwrap_or(precision.bits());
        let channel_bits = channel_bits.unwrap_or(total_bits);
        let message_bits = message_bits.unwrap_or(total_bits);
        let format = Format::new(precision, code);
        let format = format.with_word_lengths(channel_bits, message_bits, total_bits);
        Self::of(format.with_fitted_scale(code))
    }

    fn of(format: Format) -> Self {
        Self {
            channel_bits: format.channel_bits(),
            message_bits: format.message_bits(),
            total_bits: format.total_bits(),
            scale: format.scale().into(),
        }
    }
}

/// A scale in the quarters that the core counts in.
pub(super) fn quarters(scale: f64) -> Outcome<usize> {
    if (4.0 * scale).fract() != 0.0 {
        return Err(crate::Error::Invalid { name: "scale", rule: "a multiple of 0.25" }.into());
    }
    Ok((4.0 * scale) as usize)
}

impl DecoderSpec {
    /// The decoder of [`Defaults::STUDY`] for `link`.
    pub fn new(link: &CodeSpec) -> Self {
        let defaults = if link.outer.is_some() { Defaults::STUDY } else { Defaults::PLAIN };
        Self::of_settings(link, &Settings::new().with_schedule(defaults.schedule), Precision::I8)
    }

    /// The decoder with these settings, but for their cap and their back end.
    pub(super) fn of_settings(link: &CodeSpec, settings: &Settings, precision: Precision) -> Self {
        let siso = SisoName::from_name(settings.siso.for_code(link.code).name());
        let schedule = ScheduleName::from_name(settings.schedule.name());
        let tuning = settings.tuning(link.code, link.memory);
        let format = settings.format(precision, link.code);
        Self {
            precision: match precision {
                Precision::I8 => PrecisionName::I8,
                Precision::I16 => PrecisionName::I16,
            },
            paper: false,
            siso: siso.unwrap_or(SisoName::Map),
            sweeps: settings.sweeps,
            schedule: schedule.unwrap_or(ScheduleName::Wave),
            iterations: settings.iterations(),
            max_updates: None,
            delay: settings.delay(link.memory),
            words: Some(Words::of(format)),
            tuning: tuning.entries().map(|(name, value)| (name.into(), value)).collect(),
            reach: None,
            program: settings.program().copied(),
            ladder: settings.ladder(),
            outer_after: settings.outer_after,
            backend: BackendName::Auto,
        }
    }

    /// The stream of `link` with this decoder, checked against every limit.
    ///
    /// # Errors
    /// Those of [`Self::settings`], or if the reach would keep more than 4 GiB.
    pub fn config<'a>(&self, link: &'a CodeSpec) -> Outcome<StreamConfig<'a>> {
        let config =
            link.config().with_settings(self.settings(link)?).with_arithmetic(self.arithmetic());
        if self
            .reach
            .is_some_and(|reach| reach.min(link.length) > self.reach_within(link, MAX_REACH_BYTES))
        {
            refuse!(
                "two-way decoding would keep more than {} MiB of LLRs: use a shorter reach",
                MAX_REACH_BYTES >> 20
            );
        }
        Ok(config.with_reach(self.reach.unwrap_or(0)))
    }

    /// The default reach of two-way decoding: a whole frame, or what fits in 256 MiB.
    pub fn default_reach(&self, link: &CodeSpec) -> u64 {
        self.reach_within(link, DEFAULT_REACH_BYTES).clamp(1, link.length.max(1))
    }

    /// Decodes two ways if that is `wanted`. Where nothing was chosen, it does so `by_default`, unless
    /// `preset` has a bound on its work to keep: its own, or a cap.
    ///
    /// # Errors
    /// If two ways are wanted together with a cap on a preset's updates.
    pub fn choose_ways(
        &mut self,
        link: &CodeSpec,
        preset: Option<Preset>,
        wanted: Option<bool>,
        by_default: bool,
    ) -> Outcome {
        let is_capped = preset.is_some() && self.max_updates.is_some();
        if is_capped && wanted == Some(true) {
            return Err(UNBOUNDED_MENDING.into());
        }
        let is_bounded = is_capped || preset == Some(Preset::Small);
        self.reach = wanted.unwrap_or(by_default && !is_bounded).then(|| self.default_reach(link));
        Ok(())
    }

    fn reach_within(&self, link: &CodeSpec, bytes: u64) -> u64 {
        bytes / self.sub_block_bytes(link) as u64
    }

    /// About what it takes to keep one sub-block of LLRs, with its decision.
    pub fn sub_block_bytes(&self, link: &CodeSpec) -> usize {
        let bytes_each = self.arithmetic().storage(&link.params(), &Settings::new()).bytes_each();
        link.code_bits() * bytes_each + link.code_bits() / 8 + 64
    }

    /// About what one thread takes to decode frames, at the most.
    pub fn stream_bytes(&self, link: &CodeSpec) -> usize {
        let kept = self.reach.map_or(0, |reach| reach.min(link.length)) as usize;
        // A pass of two-way decoding can take twice the window of a program.
        let decoders = self.workspace_bytes(link).saturating_mul(if kept > 0 { 3 } else { 1 });
        decoders.saturating_add(kept.saturating_mul(self.sub_block_bytes(link)))
    }

    /// The version of a stored format that can hold `link` and this. An older version is kept for
    /// all that its release would read rightly.
    pub(crate) fn format_version(&self, link: &CodeSpec) -> u64 {
        let needs = [
            (link.outer.is_some() || link.modulation.bits() > 1 || self.reach.is_some(), 2),
            (self.outer_after, 3),
            (self.siso == SisoName::Hadamard, 5),
            (
                self.ladder.is_some()
                    || self
                        .tuning
                        .iter()
                        .any(|(name, &value)| value > 0 && !Tuning::is_released(name)),
                4,
            ),
        ];
        let versions = needs.into_iter().filter_map(|(holds, version)| holds.then_some(version));
        versions.fold(Schedule::from(self.schedule).rules().format_version, u64::max)
    }

    /// A decoder of single sub-blocks.
    ///
    /// # Errors
    /// Those of [`Self::settings`], or if the CPU lacks the back end.
    pub fn decoder(&self, link: &CodeSpec) -> Outcome<crate::any_decoder::AnyDecoder<Vec<u8>>> {
        Ok(crate::any_decoder::AnyDecoder::owned(
            &link.params(),
            &self.settings(link)?,
            self.arithmetic(),
        )?)
    }

    /// The numbers that it computes in.
    pub fn arithmetic(&self) -> Arithmetic {
        match self.fixed_point() {
            None if self.paper => Arithmetic::Paper,
            None => Arithmetic::Float,
            Some(precision) if self.backend == BackendName::Model => Arithmetic::Model(precision),
            Some(precision) => Arithmetic::Fixed(precision),
        }
    }

    /// The precision, or `None` for float.
    pub fn fixed_point(&self) -> Option<Precision> {
        self.precision.fixed_point()
    }

    /// The same on another back end.
    pub fn on(&self, backend: BackendName) -> Self {
        Self { backend, ..self.clone() }
    }

    /// The same algorithm with no quantisation.
    pub fn in_float(&self) -> Self {
        Self { precision: PrecisionName::Float, words: None, ..self.on(BackendName::Auto) }
    }

    pub(crate) fn format(&self, code: Code) -> Outcome<Option<Format>> {
        let Some(precision) = self.fixed_point() else { return Ok(None) };
        let Some(words) = self.words else {
            refuse!("a fixed-point decoder needs its word lengths")
        };
        let format = Format::new(precision, code)
            .with_word_lengths(words.channel_bits, words.message_bits, words.total_bits)
            .with_scale_quarters(quarters(words.scale)?);
        format.validate()?;
        Ok(Some(format))
    }

    /// The library's settings, checked against every limit.
    ///
    /// # Errors
    /// If a value is out of range, or the decoder would need more than 512 MiB.
    pub fn settings(&self, link: &CodeSpec) -> Outcome<Settings> {
        let tune = |tuning: Tuning, (name, &value): (&String, &usize)| tuning.with(name, value);
        let settings = self
            .window()
            .with_siso(self.siso.into())
            .with_sweeps(self.sweeps)
            .with_iterations(self.iterations)
            .with_outer_after(self.outer_after)
            .with_backend(self.backend.backend())
            .with_tuning(
                self.tuning.iter().try_fold(Tuning::released(link.code, link.memory), tune)?,
            );
        settings.resolved(&link.params())?;
        let bytes = self.workspace_bytes(link);
        if bytes > MAX_WORKSPACE {
            refuse!(
                "the decoder would need {} MiB, and the limit is {} MiB: use fewer blocks, less memory or less delay",
                bytes >> 20,
                MAX_WORKSPACE >> 20
            );
        }
        Ok(self.format(link.code)?.map_or(settings, |format| settings.with_format(format)))
    }

    /// The settings that size the window.
    fn window(&self) -> Settings {
        let settings = Settings::new().with_schedule(self.schedule.into()).with_delay(self.delay);
        let settings = self.program.map_or(settings, |program| settings.with_program(program));
        let settings = self.ladder.map_or(settings, |ladder| settings.with_ladder(ladder));
        self.max_updates.map_or(settings, |cap| settings.with_max_updates(cap))
    }

    /// Sub-blocks from pushing one to getting its bits.
    pub fn latency(&self, link: &CodeSpec) -> usize {
        self.window().latency(link.memory)
    }

    /// Exact for the kernels, and an estimate for the decoders in f64.
    pub fn workspace_bytes(&self, link: &CodeSpec) -> usize {
        match self.fixed_point().filter(|_| self.backend != BackendName::Model) {
            Some(precision) => link.params().decoder_bytes(precision, &self.window()),
            None => {
                (8 * (self.latency(link) + 2) * (link.memory + 5)).saturating_mul(link.code_bits())
            }
        }
    }
}

impl fmt::Display for DecoderSpec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&if self.paper {
            "the paper's decoder".into()
        } else {
            self.precision.to_string()
        })?;
        if let Some(Words { channel_bits, message_bits, total_bits, scale }) = self.words {
            write!(f, " ({channel_bits}/{message_bits}/{total_bits} bits, scale {scale})")?;
        }
        write!(f, ", {}", self.siso)?;
        if self.siso == SisoName::Butterfly {
            write!(f, " J={}", self.sweeps)?;
        }
        write!(f, ", {}, d={}", self.schedule, self.delay)?;
        if !Schedule::from(self.schedule).runs_one_pass() {
            write!(f, ", at most {} iterations", self.iterations)?;
            self.max_updates.map_or(Ok(()), |cap| write!(f, " and {cap} updates"))?;
        }
        self.program
            .map_or(Ok(()), |program| write!(f, ", {} steps: {program}", program.steps()))?;
        self.ladder
            .map_or(Ok(()), |ladder| write!(f, ", a ladder of {} rungs", ladder.rungs().count()))?;
        f.write_str(if self.outer_after { ", outer code after" } else { "" })?;
        self.reach.map_or(Ok(()), |reach| write!(f, ", two-way over {reach} sub-blocks"))
    }
}
