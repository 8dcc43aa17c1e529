//! What a user has chosen, and the defaults that fill in the rest.

use super::code::{CodeSpec, InterleaverKind};
use super::decoder::{DecoderSpec, Words};
use super::names::{BackendName, PrecisionName, ScheduleName, SisoName};
use crate::files::io::fault::Outcome;
use crate::options::{Ladder, Precision, Preset, Program, Schedule};
use crate::radio::link::LinkConfig;
use crate::{Code, Params};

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
    pub fn resolve(&self, code: Code) -> Outcome<CodeSpec> {
        if self.adaptive && self.preset == Some(Preset::Limit) {
            refuse!("the preset limit is for one rate, and an adaptive link has sizes of its own");
        }
        let adaptive = self.adaptive.then_some(LinkConfig::ADAPTIVE_PARAMS);
        let code = adaptive.map_or(code, |params| params.code());
        let usual = adaptive
            .or(self.preset.map(|preset| preset.params(code)))
            .or(self.outer.then(|| Params::outer(code)));
        let strength = self.outer_strength.or(usual.map(|params| params.outer_strength()));
        let mut link = strength
            .map_or_else(|| CodeSpec::new(code), |strength| CodeSpec::with_outer(code, strength));
        link.blocks = self.blocks.or(usual.map(|params| params.blocks())).unwrap_or(link.blocks);
        link.memory = self.memory.or(usual.map(|params| params.memory())).unwrap_or(link.memory);
        link.length = self.length.unwrap_or(link.length);
        link.interleaver_seed = self.interleaver_seed;
        if self.random_interleavers {
            link.interleaver = InterleaverKind::Random;
        }
        link.validate().map(|()| link)
    }
}

/// Choices for a [`DecoderSpec`], whose fields these are. `None` is the default.
#[derive(Clone, Debug, Default)]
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
    /// Whether the default with the outer code is `swift`, unless a setting of `lean` is chosen.
    pub prefers_swift: bool,
    /// The default schedule with the outer code, whatever other settings are chosen.
    pub outer_schedule: Option<ScheduleName>,
    /// What the other defaults come from.
    pub preset: Option<Preset>,
    /// The preset with the outer code, unless a schedule is chosen or implied.
    pub outer_preset: Option<Preset>,
}

impl DecoderChoices {
    /// The schedule that is chosen or implied, if it is not the usual one.
    fn schedule(&self, link: &CodeSpec) -> Outcome<Option<ScheduleName>> {
        let runs_programs = self.schedule.is_none_or(|name| Schedule::from(name).runs_programs());
        if self.program.is_some() && !runs_programs {
            refuse!("a program needs the schedule fixed or swift");
        }
        let climbs_ladder = self.schedule.is_none_or(|name| Schedule::from(name).climbs_ladder());
        if self.ladder.is_some() && (self.program.is_some() || !climbs_ladder) {
            refuse!("a ladder needs the schedule swift, and no program");
        }
        let names_lean = self.iterations.or(self.max_updates).or(self.delay).is_some()
            || !self.tuning.is_empty();
        let implied = [
            (self.paper, ScheduleName::Sweep),
            (self.ladder.is_some(), ScheduleName::Swift),
            (self.program.is_some() || self.outer_after, ScheduleName::Fixed),
            (self.prefers_swift && link.outer.is_some() && !names_lean, ScheduleName::Swift),
        ];
        let implied = implied.into_iter().find_map(|(holds, schedule)| holds.then_some(schedule));
        Ok(self.schedule.or(implied))
    }

    /// The decoder that the single choices then change.
    fn start(&self, link: &CodeSpec) -> Outcome<DecoderSpec> {
        let chosen = self.schedule(link)?;
        let preset = self.preset.or(link.outer.and(self.outer_preset).filter(|_| chosen.is_none()));
        let Some(preset) = preset.filter(|_| !self.paper) else {
            let schedule = chosen.or(link.outer.and(self.outer_schedule));
            return Ok(schedule.map_or_else(
                || DecoderSpec::new(link),
                |name| DecoderSpec::with_schedule(link, name),
            ));
        };
        let schedule = chosen.unwrap_or(ScheduleName::Swift);
        let settings = preset.under(schedule.into(), &link.params());
        let mut start = DecoderSpec::of_settings(link, schedule, &settings);
        let fits = |program: &Program| {
            self.max_updates.is_none_or(|most| program.steps() <= most)
                && self.delay.is_none_or(|delay| program.depth() <= delay)
        };
        start.program = settings.program().copied().filter(fits);
        let is_free = self.program.is_none() && self.ladder.is_none();
        start.ladder = settings
            .ladder()
            .filter(|ladder| is_free && ladder.rungs().take(1).all(|rung| fits(&rung)));
        if start.ladder.is_none() {
            start.tuning.remove("min_sum_rungs");
        }
        // Whoever names a SISO wants it throughout.
        if self.siso.is_some() {
            start.tuning.remove("map_after");
        }
        Ok(start)
    }

    /// The one-way decoder for `link`, checked against every limit.
    pub fn resolve(&self, link: &CodeSpec) -> Outcome<DecoderSpec> {
        let mut receiver = self.start(link)?;
        let lengths = [self.channel_bits, self.message_bits, self.total_bits];
        if self.paper {
            if self.precision.is_some_and(|name| name != PrecisionName::Float) {
                refuse!("the paper's decoder is in float, and has no other precision");
            }
            receiver.paper = true;
            receiver.precision = PrecisionName::Float;
            receiver.siso = SisoName::Butterfly;
        } else if lengths.iter().flatten().any(|&bits| bits > 8) {
            receiver.precision = PrecisionName::I16;
        }
        receiver.precision = self.precision.unwrap_or(receiver.precision);
        receiver.backend = self.backend;
        receiver.siso = self.siso.unwrap_or(receiver.siso);
        receiver.sweeps = self.sweeps.unwrap_or(receiver.sweeps);
        receiver.iterations = self.iterations.unwrap_or(receiver.iterations);
        receiver.max_updates = self.max_updates;
        receiver.delay = self.delay.unwrap_or(receiver.delay);
        receiver.outer_after = self.outer_after;
        receiver.program = self.program.or(receiver.program);
        receiver.ladder = self.ladder.or(receiver.ladder);
        receiver.tuning.extend(self.tuning.iter().cloned());
        let in_i8 = receiver.words.filter(|_| lengths.iter().flatten().all(|&bits| bits == 8));
        receiver.words = receiver.fixed_point().map(|precision| {
            let [channel, message, total] = lengths;
            let words = in_i8
                .filter(|_| precision == Precision::I8)
                .unwrap_or_else(|| Words::new(precision, link.code, channel, message, total));
            Words { scale: self.scale.unwrap_or(words.scale), ..words }
        });
        if receiver.words.is_none() {
            if lengths.iter().any(Option::is_some) || self.scale.is_some() {
                refuse!("a float decoder has no word lengths and no scale");
            } else if self.backend != BackendName::Auto {
                refuse!("a float decoder has no backend: choose precision i8 or i16");
            }
        }
        let settings = receiver.settings(link)?.resolved(&link.params())?;
        receiver.program = settings.program().copied();
        receiver.delay = settings.delay(link.memory);
        if let Some(delay) = self.delay.filter(|&delay| delay < receiver.delay) {
            refuse!(
                "the program goes down to layer {}, which a delay of {delay} does not hold",
                receiver.delay
            );
        }
        receiver.decoder(link).map(|_| receiver)
    }
}
