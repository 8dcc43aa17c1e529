//! From what a user has chosen to [`Params`] and [`Settings`]. The program, C and Python all come
//! through here, so the same choices give the same codec by any way in.

use super::code::Code;
use super::decoder::{Ladder, Preset, Program, Schedule, Settings, Siso, Tuning};
use super::error::{Error, Result, ensure, in_range};
use super::llr::{Format, Precision};
use super::params::{Params, or};

/// The few defaults that differ on purpose between the ways in. They matter where neither a preset
/// nor a schedule is chosen. Without the outer code, all run [`Schedule::Wave`].
///
/// | Defaults | With the outer code | Taken by |
/// |---|---|---|
/// | [`Self::DELIVERY`] | [`Preset::Fast`] | [`Choices::new`], `decode`, `receive` and `bench` |
/// | [`Self::STUDY`] | [`Schedule::Lean`] | `simulate`, `vectors`, Python, and a library's link receiver |
/// | [`Self::PLAIN`] | [`Schedule::Wave`] | [`Settings::new`], and `bmst_config` in C |
///
/// Under any of them, a link's receiver takes the decoder that a signal [needs](Preset::for_signal).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Defaults {
    pub(crate) preset: Option<Preset>,
    pub(crate) schedule: Schedule,
}

impl Defaults {
    /// For whoever wants the data and not the counts. This decoder may improve in any release.
    pub const DELIVERY: Self = Self { preset: Some(Preset::Fast), schedule: Schedule::Swift };
    /// For results that are stored and compared. Its bits and counts never change.
    pub const STUDY: Self = Self { preset: None, schedule: Schedule::Lean };
    /// The same decoder with the outer code as without. Its bits and counts never change.
    pub const PLAIN: Self = Self { preset: None, schedule: Schedule::Wave };
}

/// What a user has chosen. `None` leaves a value to the preset, or else to its default.
///
/// All of it is `const`, so firmware can size a static buffer from its choices:
///
/// ```
/// use bmst::options::{Choices, Precision, Preset, Schedule};
/// use bmst::{Code, Params, Settings};
///
/// const CODEC: (Params, Settings) = {
///     let mut choices = Choices::new();
///     choices.preset = Some(Preset::Fast);
///     choices.schedule = Some(Schedule::Fixed);
///     choices.max_updates = Some(27);
///     let Ok(code) = Code::new(8, 4) else { panic!() };
///     let Ok(codec) = choices.resolve(code) else { panic!() };
///     codec
/// };
/// static SPACE: [u8; CODEC.0.decoder_bytes(Precision::I8, &CODEC.1)] = [0; _];
/// assert!(CODEC.1.program().unwrap().steps() <= 27 && SPACE.len() < 900_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choices {
    /// Where the other values come from. It implies the outer code.
    pub preset: Option<Preset>,
    /// What decodes if no preset or schedule is chosen.
    pub defaults: Defaults,
    /// Whether the sizes are those of an adaptive link, which has no use for the code.
    pub adaptive: bool,
    /// Whether to add the outer code, with the sizes of [`Params::outer`].
    pub outer: bool,
    /// Its strength, which implies it.
    pub outer_strength: Option<usize>,
    /// `B`.
    pub blocks: Option<usize>,
    /// `m`. Without the outer code the default is the paper's, and a product code has none.
    pub memory: Option<usize>,
    /// The order of updates. A program or `outer_after` implies `Fixed`, and a ladder `Swift`.
    pub schedule: Option<Schedule>,
    /// The decoder of the basic code. One that is chosen runs throughout, even under a preset.
    pub siso: Option<Siso>,
    /// See [`Settings::with_sweeps`].
    pub sweeps: Option<usize>,
    /// See [`Settings::with_iterations`].
    pub iterations: Option<usize>,
    /// See [`Settings::with_max_updates`].
    pub max_updates: Option<usize>,
    /// See [`Settings::with_delay`].
    pub delay: Option<usize>,
    /// See [`Settings::with_program`].
    pub program: Option<Program>,
    /// See [`Settings::with_ladder`].
    pub ladder: Option<Ladder>,
    /// See [`Settings::with_outer_after`].
    pub outer_after: bool,
    /// The register width. The default is i8, or i16 for words of more than 8 bits.
    pub precision: Option<Precision>,
    /// The bits of a running total. The default is the precision's.
    pub total_bits: Option<usize>,
    /// The bits of a message. The default is that of a total.
    pub message_bits: Option<usize>,
    /// The bits of a channel LLR. The default is that of a total.
    pub channel_bits: Option<usize>,
    /// Four times the counts per unit of LLR. The default suits the code and the words.
    pub scale_quarters: Option<usize>,
}

impl Default for Choices {
    fn default() -> Self {
        Self::new()
    }
}

impl Choices {
    /// Nothing chosen.
    pub const fn new() -> Self {
        Self {
            preset: None,
            defaults: Defaults::DELIVERY,
            adaptive: false,
            outer: false,
            outer_strength: None,
            blocks: None,
            memory: None,
            schedule: None,
            siso: None,
            sweeps: None,
            iterations: None,
            max_updates: None,
            delay: None,
            program: None,
            ladder: None,
            outer_after: false,
            precision: None,
            total_bits: None,
            message_bits: None,
            channel_bits: None,
            scale_quarters: None,
        }
    }

    /// Both [`Self::params`] and [`Self::settings`].
    ///
    /// # Errors
    /// Those of either.
    pub const fn resolve(&self, code: Code) -> Result<(Params<'static>, Settings)> {
        match self.params(code) {
            Ok(params) => match self.settings(&params) {
                Ok(settings) => Ok((params, settings)),
                Err(error) => Err(error),
            },
            Err(error) => Err(error),
        }
    }

    /// What is sent with the basic code `code`.
    ///
    /// # Errors
    /// If a size is out of range, a product code without the outer code lacks its memory, or an
    /// adaptive link is given a preset for one rate.
    pub const fn params(&self, code: Code) -> Result<Params<'static>> {
        let usual = match (self.preset, self.memory, code.paper_memory()) {
            (None | Some(Preset::Fast), ..) if self.adaptive => Params::ADAPTIVE,
            _ if self.adaptive => {
                let need = "to be fast on an adaptive link: the others are for one rate";
                return Err(Error::Needs { name: "preset", need });
            }
            (Some(preset), ..) => preset.params(code),
            _ if self.outer || self.outer_strength.is_some() => Params::outer(code),
            (_, Some(memory), _) | (_, _, Some(memory)) => Params::new(code, memory),
            _ => return Err(Error::Invalid { name: "memory", rule: "chosen for a product code" }),
        };
        if let Some(strength) = self.outer_strength {
            ensure!(in_range("outer-strength", strength, 1, Params::MAX_OUTER_STRENGTH));
        }
        let params = usual
            .with_outer_strength(or(self.outer_strength, usual.outer_strength()))
            .with_blocks(or(self.blocks, usual.blocks()))
            .with_memory(or(self.memory, usual.memory()));
        ensure!(params.shape());
        Ok(params)
    }

    /// The decoder for `params`, with its program.
    ///
    /// # Errors
    /// If a value is out of range, or if the schedule does not go with a program, a ladder or the
    /// outer code.
    pub const fn settings(&self, params: &Params) -> Result<Settings> {
        ensure!(self.check_schedule(params));
        let mut settings = self.start(params).with_outer_after(self.outer_after);
        if let Some(siso) = self.siso {
            let tuning = settings.tuning(params.code(), params.memory());
            settings = settings.with_siso(siso).with_tuning(Tuning { map_after: 0, ..tuning });
        }
        macro_rules! pass_on {
            ($($choice:ident => $setter:ident),*) => {$(
                if let Some(value) = self.$choice {
                    settings = settings.$setter(value);
                }
            )*};
        }
        pass_on!(sweeps => with_sweeps, iterations => with_iterations, delay => with_delay);
        pass_on!(max_updates => with_max_updates, program => with_program, ladder => with_ladder);
        if self.program.is_some() || self.ladder.is_some() {
            // A preset's count of rungs is that of its own ladder.
            let tuning = settings.tuning(params.code(), params.memory());
            settings = settings.with_tuning(Tuning { min_sum_rungs: 0, ..tuning });
        }
        if let (Some(ladder), None) = (self.ladder, self.delay)
            && ladder.first_rung().depth() > settings.delay(params.memory())
        {
            let need = "a first rung within the window: start with a shallower one, or choose a larger delay";
            return Err(Error::Needs { name: "ladder", need });
        }
        if let Some(format) = self.format(&settings, params.code()) {
            ensure!(format.validate());
            settings = settings.with_format(format);
        }
        settings.resolved(params)
    }

    /// The register width that is chosen or implied.
    pub const fn precision(&self) -> Precision {
        let is_long = or(self.total_bits, 0) > 8
            || or(self.message_bits, 0) > 8
            || or(self.channel_bits, 0) > 8;
        or(self.precision, if is_long { Precision::I16 } else { Precision::I8 })
    }

    const fn check_schedule(&self, params: &Params) -> Result<()> {
        let schedule = or(self.schedule, Schedule::Swift);
        let (name, need) = match (self.program, self.ladder) {
            (Some(_), _) if !schedule.runs_programs() => ("program", "the schedule fixed or swift"),
            (program, Some(_)) if program.is_some() || !schedule.climbs_ladder() => {
                ("ladder", "the schedule swift, and no program")
            }
            (_, Some(_)) if params.outer_strength() == 0 => ("ladder", "the outer code"),
            _ => return Ok(()),
        };
        Err(Error::Needs { name, need })
    }

    /// The decoder that the single choices then change.
    const fn start(&self, params: &Params) -> Settings {
        let schedule = match self.schedule {
            None if self.ladder.is_some() => Some(Schedule::Swift),
            None if self.program.is_some() || self.outer_after => Some(Schedule::Fixed),
            chosen => chosen,
        };
        let defaults = if params.outer_strength() > 0 { self.defaults } else { Defaults::PLAIN };
        match (self.preset, schedule, defaults.preset) {
            (Some(preset), Some(schedule), _) => preset.under(schedule, params),
            (Some(preset), None, _) | (None, None, Some(preset)) => preset.settings(params),
            (None, ..) => Settings::new().with_schedule(or(schedule, defaults.schedule)),
        }
    }

    /// `None` if nothing about the numbers is chosen, so that the settings serve either precision.
    const fn format(&self, settings: &Settings, code: Code) -> Option<Format> {
        let Self { precision, total_bits, message_bits, channel_bits, scale_quarters, .. } = *self;
        if let (None, None, None, None, None) =
            (precision, total_bits, message_bits, channel_bits, scale_quarters)
        {
            return None;
        }
        let (full, usual) = (self.precision().bits(), settings.format(self.precision(), code));
        let total = or(total_bits, full);
        let (channel, message) = (or(channel_bits, total), or(message_bits, total));
        let format = usual.with_word_lengths(channel, message, total);
        Some(match scale_quarters {
            Some(quarters) => format.with_scale_quarters(quarters),
            None if total == full && channel == full && message == full => format,
            None => format.with_fitted_scale(code),
        })
    }
}
