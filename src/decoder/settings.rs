//! The choices that only the receiver makes.

use super::tuning::Tuning;
use crate::code::Code;
use crate::error::{Result, ensure, in_range};
use crate::llr::{Format, Precision};
use crate::simd::Backend;
use crate::siso::Siso;

/// The order of node updates in the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// Follows the decoding wave, and works only where it is.
    #[default]
    Wave,
    /// The paper's: the whole window forward and then backward, until the oldest layer settles.
    Sweep,
    /// `Sweep` with no early stop: the same work for every sub-block.
    FixedSweep,
    /// The least work that will do: iterates only as deep as the link needs. With an outer code it
    /// gives each sub-block as soon as that is verified, so call `poll` after each push.
    Lean,
}

/// How to decode. The defaults suit every code.
///
/// ```
/// use bmst::{Settings, Siso};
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
    iterations: Option<usize>,
    delay: Option<usize>,
    format: Option<Format>,
    tuning: Option<Tuning>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

pub(crate) const MAX_DELAY: usize = 255;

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
            iterations: None,
            delay: None,
            format: None,
            tuning: None,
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
        Self { schedule, ..self }
    }

    /// Sets the most iterations per sub-block, from 1 to 1000.
    pub const fn with_iterations(self, iterations: usize) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Caps the node updates per sub-block, for real time. At least 2; by default no cap.
    pub const fn with_max_updates(self, max_updates: usize) -> Self {
        Self { max_updates, ..self }
    }

    /// Sets the decoding delay `d`, in sub-blocks. The default is `2m`.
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

    /// Sets the algorithm's thresholds. The default is [`Tuning::new`].
    pub const fn with_tuning(self, tuning: Tuning) -> Self {
        Self { tuning: Some(tuning), ..self }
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
        match self.delay {
            Some(delay) => delay,
            None => memory.saturating_mul(2),
        }
    }

    /// The most iterations per sub-block in use.
    pub const fn iterations(&self) -> usize {
        match (self.iterations, self.schedule) {
            (Some(iterations), _) => iterations,
            (None, Schedule::Wave | Schedule::Lean) => 100,
            (None, Schedule::Sweep | Schedule::FixedSweep) => 18,
        }
    }

    /// The number format in use for `code` at `precision`.
    pub const fn format(&self, precision: Precision, code: Code) -> Format {
        match self.format {
            Some(format) => format,
            None => Format::new(precision, code),
        }
    }

    /// The thresholds in use for `code` with memory `memory`.
    pub fn tuning(&self, code: Code, memory: usize) -> Tuning {
        self.tuning.unwrap_or_else(|| match self.schedule {
            Schedule::Lean => Tuning::for_lean(code, memory),
            _ => Tuning::new(code, memory),
        })
    }

    /// Sub-blocks from pushing one to getting its bits, at the most. A decision is cancelled from the `m`
    /// sub-blocks after it, so it waits for them even when `d` is less.
    pub const fn latency(&self, memory: usize) -> usize {
        if self.delay(memory) > memory { self.delay(memory) } else { memory }
    }

    /// The settings of a pass of two-way decoding. It puts each sub-block to the outer code once,
    /// which bounds its wrong passes.
    #[cfg(feature = "stream")]
    pub(crate) const fn for_passes(self) -> Self {
        if matches!(self.schedule, Schedule::Lean) {
            self.with_schedule(Schedule::Wave)
        } else {
            self
        }
    }

    /// Checks every range but the format's, for memory `memory`. Constructors call this.
    pub const fn validate(&self, memory: usize) -> Result<()> {
        ensure!(in_range("delay", self.delay(memory), 0, MAX_DELAY));
        ensure!(in_range("sweeps", self.sweeps, 1, 64));
        ensure!(in_range("iterations", self.iterations(), 1, 1000));
        in_range("max-updates", self.max_updates, 2, u32::MAX as usize)
    }
}
