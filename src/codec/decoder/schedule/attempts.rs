//! Puts a layer to the outer code before its decision is due.

use super::run::{Layers, Run};
use crate::codec::decoder::status::Verdict;
use crate::codec::decoder::tuning::WHOLE;

/// The most times that the outer code sees a sub-block, the last decision included.
const MAX_ATTEMPTS: usize = 32;
/// The outer code is worth trying on a layer with this many unknown totals for each bit of the
/// errors that it could correct.
const UNKNOWN_PER_ERROR: usize = 8;

/// The attempts on one sub-block, which can span several calls of the decoder.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Attempts {
    count: usize,
    /// The updates that had been done by the last call for an attempt.
    updates_then: Option<usize>,
    /// The layers that must be in the window before more work can help.
    pub awaited: usize,
}

impl Attempts {
    pub fn must_wait<L>(&self, run: &Run<L>) -> bool {
        !run.span.is_due && run.span.checks < self.awaited
    }

    /// Puts layer 0 to the outer code, if it has changed and looks good enough.
    pub fn attempt<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Verdict> {
        if self.count + 1 == MAX_ATTEMPTS || self.updates_then == Some(run.effort.updates) {
            return None;
        }
        self.updates_then = Some(run.effort.updates);
        let shape = run.plan.shape;
        let allowed = UNKNOWN_PER_ERROR * (usize::from(shape.strength) + 1) * run.layers.distance();
        if run.unknown_share(0) as u64 * shape.code_bits() as u64 > (allowed * WHOLE) as u64 {
            return None;
        }
        self.count += 1;
        Some(run.decide())
    }
}
