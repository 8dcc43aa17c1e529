//! Which node to update next, and when to stop. `docs/arithmetic.md` states these rules.

mod lean;
mod programs;
mod run;
mod sweep;
mod wave;

pub(crate) use run::{Effort, Layers, Pace, Plan, Run, Span};

use super::program::built_in::Ladder;
use super::settings::Schedule;
use super::status::Verdict;

/// A decided layer has converged if at most this share of its totals is below this LLR.
const CONVERGED_LEVEL: usize = 4;
const CONVERGED_SHARE: usize = 100;
/// A layer decided while the wave is stuck is in doubt if any total is below this LLR.
const DOUBT_LEVEL: usize = 6;

/// How layer 0 came out.
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub converged: bool,
    /// Whether it lacked checks, and that left a weak bit.
    pub is_in_doubt: bool,
}

impl<L: Layers> Run<'_, '_, '_, L> {
    /// Decides layer 0 as sub-block `index`, and leaves it ready to retire. Gives `None` if the
    /// decision is not due, and cannot be made yet.
    pub fn decide(&mut self, ladder: Ladder, index: u64, is_due: bool) -> Option<Finding> {
        let fell_short = match self.settings.schedule {
            Schedule::Lean if self.shape.strength > 0 => {
                return self.lean(index, is_due).map(|verdict| self.after(verdict));
            }
            Schedule::Swift => {
                return self.swift(ladder, index, is_due).map(|verdict| self.after(verdict));
            }
            Schedule::Fixed => self.fixed(is_due).then_some(false)?,
            _ if !is_due => return None,
            Schedule::Wave | Schedule::Lean => self.wave(),
            sweeping => {
                self.sweep(sweeping == Schedule::Sweep);
                false
            }
        };
        let converged = self.has_converged();
        let is_in_doubt = fell_short && !self.is_weak_at_most(0, DOUBT_LEVEL, 0);
        Some(Finding { verdict: self.read_off(index), converged, is_in_doubt })
    }

    /// What follows from a verdict that a schedule has fetched by itself.
    fn after(&mut self, verdict: Verdict) -> Finding {
        let converged = verdict != Verdict::Failed || self.has_converged();
        Finding { verdict, converged, is_in_doubt: false }
    }

    fn has_converged(&mut self) -> bool {
        self.is_weak_at_most(0, CONVERGED_LEVEL, CONVERGED_SHARE)
    }
}
