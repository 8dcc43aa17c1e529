//! `lean` with an outer code: no layer freezes, and the oldest is given as soon as it is verified.

use super::run::{Layers, Run};
use crate::decoder::status::Verdict;
use crate::decoder::tuning::WHOLE;

/// The most times that the outer code sees a sub-block, the last decision included.
const MAX_ATTEMPTS: usize = 32;
/// The outer code is worth trying on a layer with this many unknown totals for each bit of the
/// errors that it could correct.
const UNKNOWN_PER_ERROR: usize = 8;
/// A layer with no total below this LLR that fails the outer code is most likely tail.
const SURE_LEVEL: usize = 6;

impl<L: Layers> Run<'_, '_, '_, L> {
    /// Iterates until layer 0 is verified. Unless `is_due`, it gives `None` where it had better
    /// wait for more layers.
    pub(super) fn lean(&mut self, index: u64, is_due: bool) -> Option<Verdict> {
        if !is_due && self.span.checks < self.effort.awaited {
            return None;
        }
        // The last sub-block's iterations may have done this one's work too.
        let mut verdict = if self.pace.depth > 0 { self.attempt(index) } else { None };
        while !matches!(verdict, Some(Verdict::Verified(_))) {
            let is_spent = !self.may_iterate() || self.effort.fruitless >= self.tuning.patience;
            if is_spent && is_due {
                return Some(self.read_off(index));
            }
            let is_hopeless =
                is_spent || verdict.is_some() && self.is_weak_at_most(0, SURE_LEVEL, 0);
            if !is_due && (is_hopeless || self.span.checks <= self.pace.depth) {
                self.effort.awaited = if is_hopeless { usize::MAX } else { self.pace.depth + 1 };
                return None;
            }
            let tries = self.effort.iterations;
            let ripple = self.ripple(tries);
            verdict = self.attempt(index);
            let is_verified = matches!(verdict, Some(Verdict::Verified(_)));
            self.learn(tries, ripple.last, is_verified);
            if ripple.is_clipped && !is_verified && !is_due {
                self.effort.awaited = self.span.checks + 1;
                return None;
            }
        }
        verdict
    }

    /// Puts layer 0 to the outer code, if it has changed and looks good enough.
    pub(super) fn attempt(&mut self, index: u64) -> Option<Verdict> {
        if self.effort.attempts + 1 == MAX_ATTEMPTS
            || self.effort.attempted_at == Some(self.effort.updates)
        {
            return None;
        }
        self.effort.attempted_at = Some(self.effort.updates);
        let distance = self.layers.distance();
        let allowed = UNKNOWN_PER_ERROR * (usize::from(self.shape.strength) + 1) * distance;
        if self.unknown_share(0) as u64 * self.shape.code_bits() as u64 > (allowed * WHOLE) as u64 {
            return None;
        }
        self.effort.attempts += 1;
        Some(self.read_off(index))
    }
}
