//! The choices that only the receiver makes.

use super::program::{Ladder, Program, searched::Table};
use super::schedule::Schedule;
use super::tuning::{PackedTuning, Tuning};
use crate::codec::code::Code;
use crate::codec::error::{Error, Result, ensure, in_range};
use crate::codec::llr::{Format, Precision};
use crate::codec::params::{Params, least, or};
use crate::codec::simd::Backend;
use crate::codec::siso::Siso;

/// How to decode. The defaults suit every code.
///
/// ```
/// use bmst::Settings;
/// use bmst::options::Siso;
/// const REAL_TIME: Settings = Settings::new().with_siso(Siso::Map).with_max_updates(60);
/// assert_eq!(REAL_TIME.delay(5), 10);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub(crate) siso: Siso,
    pub(crate) sweeps: usize,
    pub(crate) schedule: Schedule,
    pub(crate) backend: Backend,
    pub(crate) max_updates: usize,
    pub(crate) soft_output: bool,
    pub(crate) full_trace: bool,
    pub(crate) outer_after: bool,
    /// Empty unless one was given or has been resolved.
    pub(crate) program: Program,
    /// Whether `program` holds the steps of a [`Ladder`].
    has_ladder: bool,
    /// The scale of the default format in i8, or 0 for that of [`Format::new`].
    scale_in_i8: u8,
    iterations: Option<usize>,
    delay: Option<usize>,
    format: Option<Format>,
    tuning: Option<PackedTuning>,
    /// Where `program` came from, if that was a preset. It then gives way to a cap or a delay.
    searched: Option<&'static Table>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

pub(crate) const MAX_DELAY: usize = 255;

/// The refusal of a cap on a preset's updates together with two-way decoding.
#[cfg(feature = "stream")]
pub(crate) const UNBOUNDED_MENDING: Error = Error::Needs {
    name: "max-updates",
    need: "one-way decoding under a preset, since no cap bounds the work of mending",
};

impl Settings {
    /// The largest decoding delay.
    pub const MAX_DELAY: usize = MAX_DELAY;

    /// The defaults.
    pub const fn new() -> Self {
        Self {
            siso: Siso::Auto,
            sweeps: 3,
            schedule: Schedule::Wave,
            backend: Backend::Auto,
            max_updates: u32::MAX as usize,
            soft_output: false,
            full_trace: false,
            outer_after: false,
            program: Program::EMPTY,
            has_ladder: false,
            scale_in_i8: 0,
            iterations: None,
            delay: None,
            format: None,
            tuning: None,
            searched: None,
        }
    }

    /// Sets the decoder of the basic code.
    pub const fn with_siso(self, siso: Siso) -> Self {
        Self { siso, ..self }
    }

    /// Sets `J`, the sweeps of [`Siso::Butterfly`]: from 1 to 64, by default 3.
    pub const fn with_sweeps(self, sweeps: usize) -> Self {
        Self { sweeps, ..self }
    }

    /// Sets the schedule.
    pub const fn with_schedule(self, schedule: Schedule) -> Self {
        let has_ladder = self.has_ladder && schedule.climbs_ladder();
        let program = if has_ladder == self.has_ladder { self.program } else { Program::EMPTY };
        Self { schedule, program, has_ladder, ..self }
    }

    /// Runs this program. That selects [`Schedule::Fixed`], but under [`Schedule::Swift`] the program
    /// takes the ladder's place. The window is then as deep as it needs.
    pub const fn with_program(self, program: Program) -> Self {
        let schedule = if self.schedule.runs_programs() { self.schedule } else { Schedule::Fixed };
        Self { program, has_ladder: false, searched: None, schedule, ..self }
    }

    /// Selects [`Schedule::Swift`], with this ladder in place of the built-in one. It ends before the
    /// first rung that is deeper than the delay.
    pub const fn with_ladder(self, ladder: Ladder) -> Self {
        Self {
            program: ladder.0,
            has_ladder: true,
            searched: None,
            schedule: Schedule::Swift,
            ..self
        }
    }

    /// Takes the programs of `fixed` from a preset's table, and counts any ladder as that table's.
    pub(crate) const fn with_searched(self, table: &'static Table, params: &Params) -> Self {
        let searched = Some(table);
        Self { searched, ..Self { searched, ..self }.fitted(params) }
    }

    /// These settings with those of a preset's programs that fit the cap and the delay. Where none
    /// does, the built-in ones take over.
    const fn fitted(mut self, params: &Params) -> Self {
        let Some(table) = self.searched.take() else { return self };
        let (cap, delay) = (self.max_updates, self.chosen_delay(params.memory()));
        if self.schedule.runs_one_pass() {
            // A memory of 2 needs one layer more for a low floor. But static buffers are sized by
            // the memory, so it gets that only along with a cap or a delay.
            let is_deeper = params.memory() == 2 && (self.has_cap() || self.delay.is_some());
            let depth = least(delay, params.memory() + is_deeper as usize);
            // A row also suits a memory that is one more or less than its own.
            self.program = match table.find(params.code(), params.memory(), 1) {
                Some(row) => or(row.longest_within(cap, depth), Program::EMPTY),
                None => Program::EMPTY,
            };
        } else if self.has_ladder && !Ladder(self.program).first_rung().fits(cap, delay) {
            let tuning = self.tuning(params.code(), params.memory());
            self = self.with_tuning(Tuning { min_sum_rungs: 0, ..tuning });
            (self.program, self.has_ladder) = (Program::EMPTY, false);
        }
        self
    }

    const fn has_cap(&self) -> bool {
        self.max_updates < u32::MAX as usize
    }

    /// Has the outer code correct the output only, and feed nothing back, as a stage behind a
    /// hardware decoder does. `Lean` and `Swift` cannot do without its answer.
    pub const fn with_outer_after(self, outer_after: bool) -> Self {
        Self { outer_after, ..self }
    }

    /// Sets the most iterations per sub-block, from 1 to 1000.
    pub const fn with_iterations(self, iterations: usize) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Caps the node updates per sub-block, for real time. At least 2; by default no cap.
    ///
    /// Under [`Schedule::Fixed`] it chooses the best program, built in or a preset's, of at most so many steps.
    pub const fn with_max_updates(self, max_updates: usize) -> Self {
        Self { max_updates, ..self }
    }

    /// Sets the decoding delay `d`, in sub-blocks. The default is `2m`, but under `Fixed` and `Swift`
    /// at most `max(m, 5)`. Under `Fixed` it only bounds the choice of a built-in program.
    pub const fn with_delay(self, delay: usize) -> Self {
        Self { delay: Some(delay), ..self }
    }

    /// Forces a back end.
    pub const fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Sets word lengths and scale. The default is [`Format::new`].
    pub const fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Unlike a whole format, this leaves the choice of precision open.
    pub(crate) const fn with_scale_in_i8(self, scale_in_i8: u8) -> Self {
        Self { scale_in_i8, ..self }
    }

    /// Sets the algorithm's thresholds. The default is [`Tuning::new`].
    pub const fn with_tuning(self, tuning: Tuning) -> Self {
        Self { tuning: Some(tuning.packed()), ..self }
    }

    /// Asks for an LLR with each decided bit.
    pub const fn with_soft_output(self, soft_output: bool) -> Self {
        Self { soft_output, ..self }
    }

    /// Has a trace show each freeze, polish and decision too, besides the node updates.
    pub const fn with_full_trace(self, full_trace: bool) -> Self {
        Self { full_trace, ..self }
    }

    /// The decoding delay in use with memory `memory`.
    pub const fn delay(&self, memory: usize) -> usize {
        let delay = self.chosen_delay(memory);
        match self.program() {
            Some(program) if self.schedule.runs_one_pass() || program.depth() > delay => {
                program.depth()
            }
            _ => delay,
        }
    }

    /// The delay that was asked for, or the default, whatever any program needs.
    pub(crate) const fn chosen_delay(&self, memory: usize) -> usize {
        /// Deeper than this, programs gain nothing where the memory is smaller.
        const ENOUGH: usize = 5;
        match self.delay {
            Some(delay) => delay,
            None if !self.schedule.runs_programs() || memory <= ENOUGH / 2 => {
                memory.saturating_mul(2)
            }
            None if memory < ENOUGH => ENOUGH,
            None => memory,
        }
    }

    /// The program that was given or, after [`Self::resolved`], that `Fixed` runs.
    pub const fn program(&self) -> Option<&Program> {
        if self.schedule.runs_programs() && self.program.steps() > 0 && !self.has_ladder {
            Some(&self.program)
        } else {
            None
        }
    }

    /// The ladder that was given.
    pub const fn ladder(&self) -> Option<Ladder> {
        if self.has_ladder { Some(Ladder(self.program)) } else { None }
    }

    /// These settings checked against `params`, and under `Fixed` with their program.
    ///
    /// # Errors
    /// Those of [`Self::validate`], or if a setting needs the outer code and `params` have none.
    pub const fn resolved(mut self, params: &Params) -> Result<Self> {
        self = self.fitted(params);
        let memory = params.memory();
        ensure!(self.validate(memory));
        if params.outer_strength() == 0 && self.schedule.rules().needs_outer_code {
            return Err(Error::Invalid {
                name: "schedule",
                rule: "another than swift without the outer code",
            });
        } else if params.outer_strength() == 0 && self.outer_after {
            return Err(Error::Invalid { name: "outer-after", rule: "off without the outer code" });
        } else if self.schedule.runs_one_pass() && self.program().is_none() {
            return Ok(self.with_program(Program::fixed(
                params.code(),
                memory,
                self.max_updates,
                self.delay(memory),
            )));
        }
        Ok(self)
    }

    /// The decoder of the basic code.
    pub const fn siso(&self) -> Siso {
        self.siso
    }

    /// The most iterations per sub-block in use.
    pub const fn iterations(&self) -> usize {
        match self.iterations {
            Some(iterations) => iterations,
            None => self.schedule.rules().iterations,
        }
    }

    /// The number format in use for `code` at `precision`.
    pub const fn format(&self, precision: Precision, code: Code) -> Format {
        match self.format {
            Some(format) => format,
            None if self.scale_in_i8 > 0 && matches!(precision, Precision::I8) => {
                Format::new(precision, code).with_scale_quarters(4 * self.scale_in_i8 as usize)
            }
            None => Format::new(precision, code),
        }
    }

    /// The thresholds in use for `code` with memory `memory`.
    pub const fn tuning(&self, code: Code, memory: usize) -> Tuning {
        match self.tuning {
            Some(tuning) => Tuning::unpacked(tuning),
            None if self.schedule.rules().has_lean_tuning => Tuning::for_lean(code, memory),
            None => Tuning::new(code, memory),
        }
    }

    /// Sub-blocks from pushing one to getting its bits, at the most. A decision is cancelled from the `m`
    /// sub-blocks after it, so it waits for them even when `d` is less.
    pub const fn latency(&self, memory: usize) -> usize {
        if self.delay(memory) > memory { self.delay(memory) } else { memory }
    }

    /// These settings with the SISO and the ladder of `other`. The window keeps its size.
    #[cfg(feature = "stream")]
    pub(crate) const fn with_steps_of(self, other: &Self) -> Self {
        let Self { siso, program, has_ladder, .. } = *other;
        Self { siso, program, has_ladder, searched: None, ..self }
    }

    /// Refuses a preset's decoder that has a cap on updates, which mending would break.
    #[cfg(feature = "stream")]
    pub(crate) const fn check_mending(&self) -> Result<()> {
        if self.has_cap() && self.searched.is_some() { Err(UNBOUNDED_MENDING) } else { Ok(()) }
    }

    /// The settings of a pass of two-way decoding. It puts each sub-block to the outer code once,
    /// which bounds its wrong passes.
    #[cfg(feature = "stream")]
    pub(crate) const fn for_passes(self, memory: usize) -> Self {
        let wave = self.with_schedule(Schedule::Wave);
        if !self.schedule.runs_programs() {
            return if self.schedule.verifies_early() { wave } else { self };
        }
        // The limits that suit a program would starve `wave`. But a ladder with more iterations than
        // `wave` has is meant for a link near its limit, whose stalls need them too.
        let delay = self.delay(memory);
        let is_patient = self.has_ladder && self.iterations() > Self::new().iterations();
        Self {
            delay: Some(if delay / 2 >= memory { delay } else { memory.saturating_mul(2) }),
            iterations: if is_patient { self.iterations } else { None },
            max_updates: u32::MAX as usize,
            outer_after: false,
            ..wave
        }
    }

    pub(crate) const fn check_sweeps(&self) -> Result<()> {
        in_range("sweeps", self.sweeps, 1, 64)
    }

    /// Checks every range but the format's, for memory `memory`. Constructors call this.
    ///
    /// # Errors
    /// If a value is out of range, or `outer_after` is on under a schedule that needs the outer code's answer.
    pub const fn validate(&self, memory: usize) -> Result<()> {
        let least = if self.has_ladder { Ladder(self.program).first_rung().depth() } else { 0 };
        ensure!(in_range("delay", self.delay(memory), least, MAX_DELAY));
        ensure!(self.check_sweeps());
        ensure!(in_range("iterations", self.iterations(), 1, 1000));
        if self.outer_after && self.schedule.verifies_early() {
            return Err(Error::Invalid {
                name: "outer-after",
                rule: "off under lean and swift, which need its answer",
            });
        }
        let least = match self.program() {
            Some(program) if program.steps() > 2 => program.steps(),
            _ => 2,
        };
        in_range("max-updates", self.max_updates, least, u32::MAX as usize)
    }
}
