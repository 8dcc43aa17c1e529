//! What a user has chosen, in the terms of stored files. The core's [`Choices`] fills in the rest.

use super::code::{CodeSpec, InterleaverKind};
use super::decoder::{DecoderSpec, quarters};
use super::names::{BackendName, PrecisionName, ScheduleName, SisoName};
use crate::files::io::fault::Outcome;
use crate::lab::analysis::default_memory;
use crate::options::{Choices, Defaults, Ladder, Preset, Program, Schedule, Siso};
use crate::stream::adaptive::Load;
use crate::{Code, Error};

/// Choices for a [`CodeSpec`]. `None` is the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CodeChoices {
    /// What the other defaults come from. It implies the outer code.
    pub preset: Option<Preset>,
    /// Whether the defaults are those of an adaptive link, which then has no use for the code.
    pub adaptive: bool,
    /// Whether to add the outer code.
    pub outer: bool,
    /// Its strength, which implies it.
    pub outer_strength: Option<usize>,
    /// `B`.
    pub blocks: Option<usize>,
    /// `m`.
    pub memory: Option<usize>,
    /// `L`.
    pub length: Option<u64>,
    /// Whether generated interleavers are uniform, and not row shifts.
    pub random_interleavers: bool,
    /// Their seed.
    pub interleaver_seed: u64,
}

impl CodeChoices {
    /// The link for `code`, checked against every limit.
    ///
    /// # Errors
    /// Those of [`Choices::params`] and [`CodeSpec::validate`].
    pub fn resolve(&self, code: Code) -> Outcome<CodeSpec> {
        let mut choices = Choices::new();
        (choices.preset, choices.adaptive) = (self.preset, self.adaptive);
        (choices.outer, choices.outer_strength) = (self.outer, self.outer_strength);
        (choices.blocks, choices.memory) = (self.blocks, self.memory);
        if !(self.adaptive || self.outer || self.preset.is_some() || self.outer_strength.is_some())
        {
            // The core cannot work out the memory of a product code, which takes its spectrum.
            choices.memory.get_or_insert_with(|| default_memory(code));
        }
        if let Some(blocks) = self.blocks.filter(|_| self.adaptive) {
            // The core's own limit is that of the lowest rate alone.
            choices.blocks = None;
            Load::check(&choices.params(code)?.with_blocks(blocks))?;
            choices.blocks = self.blocks;
        }
        let params = choices.params(code)?;
        let mut link = match params.outer_strength() {
            0 => CodeSpec::new(code),
            strength => CodeSpec::with_outer(params.code(), strength),
        };
        (link.blocks, link.memory) = (params.blocks(), params.memory());
        link.length = self.length.or(self.preset.map(Preset::length)).unwrap_or(link.length);
        link.interleaver_seed = self.interleaver_seed;
        if self.random_interleavers {
            link.interleaver = InterleaverKind::Random;
        }
        link.validate().map(|()| link)
    }
}

/// Choices for a [`DecoderSpec`], whose fields these are. `None` is the default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`DecoderSpec` and `Words` describe each")]
pub struct DecoderChoices {
    pub paper: bool,
    pub precision: Option<PrecisionName>,
    pub backend: BackendName,
    pub siso: Option<SisoName>,
    pub sweeps: Option<usize>,
    pub schedule: Option<ScheduleName>,
    pub iterations: Option<usize>,
    pub max_updates: Option<usize>,
    pub delay: Option<usize>,
    pub total_bits: Option<usize>,
    pub message_bits: Option<usize>,
    pub channel_bits: Option<usize>,
    pub scale: Option<f64>,
    pub tuning: Vec<(String, usize)>,
    pub program: Option<Program>,
    pub ladder: Option<Ladder>,
    pub outer_after: bool,
    /// What the other defaults come from.
    pub preset: Option<Preset>,
    /// What decodes if no preset or schedule is chosen. `None` is [`Defaults::STUDY`].
    pub defaults: Option<Defaults>,
    #[doc(hidden)]
    #[deprecated = "use `defaults`"]
    pub prefers_swift: bool,
    #[doc(hidden)]
    #[deprecated = "use `defaults`"]
    pub outer_schedule: Option<ScheduleName>,
    #[doc(hidden)]
    #[deprecated = "use `defaults`"]
    pub outer_preset: Option<Preset>,
}

impl DecoderChoices {
    /// What released programs mean by the flags that `defaults` has replaced.
    #[allow(deprecated, reason = "those programs still set them")]
    fn flagged_defaults(&self) -> Defaults {
        let names_lean = self.iterations.or(self.max_updates).or(self.delay).is_some()
            || !self.tuning.is_empty();
        if self.prefers_swift && !names_lean {
            return Defaults { preset: None, schedule: Schedule::Swift };
        }
        let schedule = self.outer_schedule.map_or(Defaults::STUDY.schedule, Schedule::from);
        Defaults { preset: self.outer_preset, schedule }
    }

    /// The precision that is chosen or implied by `paper`, unless the other choices rule it out.
    fn checked_precision(&self) -> Outcome<Option<PrecisionName>> {
        let float = Some(PrecisionName::Float);
        let words = self.channel_bits.or(self.message_bits).or(self.total_bits);
        if self.paper && self.precision.or(float) != float {
            refuse!("the paper's decoder is in float, and has no other precision");
        } else if !self.paper && self.precision != float {
            return Ok(self.precision);
        } else if words.is_some() || self.scale.is_some() {
            refuse!("a float decoder has no word lengths and no scale");
        } else if self.backend != BackendName::Auto {
            refuse!("a float decoder has no backend: choose precision i8 or i16");
        }
        Ok(float)
    }

    /// The same choices as the core takes them. It knows nothing of float.
    pub(crate) fn for_core(&self) -> Outcome<Choices> {
        let mut choices = Choices::new();
        macro_rules! pass_on {
            ($($choice:ident)*) => { $(choices.$choice = self.$choice;)* };
        }
        pass_on!(preset sweeps iterations max_updates delay program ladder outer_after);
        pass_on!(total_bits message_bits channel_bits);
        choices.defaults = self.defaults.unwrap_or_else(|| self.flagged_defaults());
        choices.schedule = self.schedule.map(Schedule::from);
        choices.siso = self.siso.map(Siso::from);
        choices.precision = self.precision.and_then(PrecisionName::fixed_point);
        choices.scale_quarters = self.scale.map(quarters).transpose()?;
        if self.paper {
            let steps = self.program.map(|_| "program").or(self.ladder.map(|_| "ladder"));
            if let Some(name) = steps {
                return Err(Error::Needs { name, need: "another decoder than the paper's" }.into());
            }
            choices.schedule.get_or_insert(Schedule::Sweep);
            choices.siso.get_or_insert(Siso::Butterfly);
            choices.preset = None;
        }
        Ok(choices)
    }

    /// The one-way decoder for `link`, checked against every limit.
    ///
    /// # Errors
    /// Those of [`Choices::settings`] and [`DecoderSpec::decoder`], or if float is given words or a back end.
    pub fn resolve(&self, link: &CodeSpec) -> Outcome<DecoderSpec> {
        let precision = self.checked_precision()?;
        let choices = self.for_core()?;
        let settings = choices.settings(&link.params())?;
        let mut receiver = DecoderSpec::of_settings(link, &settings, choices.precision());
        if precision == Some(PrecisionName::Float) {
            receiver = receiver.in_float();
        }
        (receiver.paper, receiver.backend) = (self.paper, self.backend);
        receiver.max_updates = self.max_updates;
        receiver.tuning.extend(self.tuning.iter().cloned());
        if let Some(delay) = self.delay.filter(|&delay| delay < receiver.delay) {
            refuse!(
                "the program goes down to layer {}, which a delay of {delay} does not hold",
                receiver.delay
            );
        }
        receiver.decoder(link).map(|_| receiver)
    }
}
