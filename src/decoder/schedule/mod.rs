//! Which node to update next, and when to stop. `docs/arithmetic.md` states these rules.

mod run;
mod sweep;
mod wave;

pub(crate) use run::{Layers, Plan, Run, Span};

use super::settings::Schedule;

/// A decided layer has converged if at most this share of its totals is below this LLR.
const CONVERGED_LEVEL: usize = 4;
const CONVERGED_SHARE: usize = 100;

impl<L: Layers> Run<'_, '_, '_, L> {
    /// Leaves layer 0 frozen and ready to retire, and says whether it converged.
    pub fn converge(&mut self) -> bool {
        match self.settings.schedule {
            Schedule::Wave => self.wave(),
            Schedule::Sweep => self.sweep(true),
            Schedule::FixedSweep => self.sweep(false),
        }
        self.is_weak_at_most(0, CONVERGED_LEVEL, CONVERGED_SHARE)
    }
}
