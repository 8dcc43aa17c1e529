//! What a schedule must provide.

use super::run::{Layers, Run};
use crate::codec::decoder::status::Verdict;

/// A decided layer has converged if at most this share of its totals is below this LLR.
const CONVERGED_LEVEL: usize = 4;
const CONVERGED_SHARE: usize = 100;
/// A layer that was decided without all of its checks is in doubt if any total is below this LLR.
const DOUBT_LEVEL: usize = 6;

/// A schedule's state within a frame, which starts as the default.
pub(super) trait Strategy: Default {
    const RULES: Rules;

    /// Decides layer 0, and leaves it ready to retire. Gives `None` if the decision is not due,
    /// and cannot be made yet.
    fn decide<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Finding>;

    /// Forgets whatever it has looked up in the plan, whose ladder has been replaced.
    #[cfg(feature = "stream")]
    fn forget_plan(&mut self) {}
}

/// What the rest of the library needs to know of a schedule.
pub(crate) struct Rules {
    /// The default for the most iterations.
    pub iterations: usize,
    /// Whether its default thresholds are those of `Tuning::for_lean`.
    pub has_lean_tuning: bool,
    /// These three are described at the methods of `Schedule` that give them.
    pub runs_programs: bool,
    pub runs_one_pass: bool,
    pub verifies_early: bool,
    pub needs_outer_code: bool,
    /// The first version of the stored formats that can name it.
    #[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only files have versions"))]
    pub format_version: u64,
}

impl Rules {
    /// Those of a schedule that iterates, and decides a layer only when that is due.
    pub(super) const PLAIN: Self = Self {
        iterations: 100,
        has_lean_tuning: false,
        runs_programs: false,
        runs_one_pass: false,
        verifies_early: false,
        needs_outer_code: false,
        format_version: 1,
    };
}

/// How layer 0 came out.
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub converged: bool,
    /// Whether it lacked checks, and that left a weak bit.
    pub is_in_doubt: bool,
}

impl Finding {
    /// Decides layer 0 as it stands. With `lacks_checks`, not all of its checks were iterated on.
    pub(super) fn of<L: Layers>(run: &mut Run<L>, lacks_checks: bool) -> Self {
        let converged = has_converged(run);
        let is_in_doubt = lacks_checks && !run.is_weak_at_most(0, DOUBT_LEVEL, 0);
        Self { verdict: run.decide(), converged, is_in_doubt }
    }

    /// For a layer that has been decided already, with this verdict.
    pub(super) fn after<L: Layers>(run: &mut Run<L>, verdict: Verdict) -> Self {
        let converged = verdict != Verdict::Failed || has_converged(run);
        Self { verdict, converged, is_in_doubt: false }
    }
}

fn has_converged<L: Layers>(run: &mut Run<L>) -> bool {
    run.is_weak_at_most(0, CONVERGED_LEVEL, CONVERGED_SHARE)
}
