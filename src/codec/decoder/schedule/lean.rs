//! `lean`: the round trips of `wave`, but only as deep as the link has been seen to need.
//!
//! With an outer code no layer freezes, and the oldest is given as soon as it is verified.

use super::attempts::Attempts;
use super::run::{Layers, Run, Traced};
use super::strategy::{Finding, Rules, Strategy};
use super::wave::{self, Reach, round_trip};
use crate::codec::decoder::status::Verdict;

/// A layer with no total below this LLR that fails the outer code is most likely tail.
const SURE_LEVEL: usize = 6;
/// The strain that a first iteration adds if it was not enough. One that was takes 1 away.
const SHORTFALL: isize = 4;
/// At these strains the depth grows, and shrinks.
const MOST_STRAIN: isize = 12;
const LEAST_STRAIN: isize = -48;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lean {
    attempts: Attempts,
    /// The layers after the oldest live one that a first iteration visits.
    depth: usize,
    /// A running score of first iterations that were not enough, which moves the depth.
    strain: isize,
}

impl Strategy for Lean {
    const RULES: Rules =
        Rules { has_lean_tuning: true, verifies_early: true, format_version: 2, ..Rules::PLAIN };

    fn decide<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Finding> {
        run.traced = Traced { depth: self.depth, strain: self.strain };
        if run.plan.shape.strength == 0 {
            let lacks_checks = run.span.is_due.then(|| wave::freeze_and_polish(run, self))?;
            return Some(Finding::of(run, lacks_checks));
        }
        let verdict = self.iterate_until_verified(run)?;
        self.attempts = Attempts::default();
        Some(Finding::after(run, verdict))
    }
}

impl Lean {
    /// Gives `None` where it had better wait for more layers.
    fn iterate_until_verified<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Verdict> {
        if self.attempts.must_wait(run) {
            return None;
        }
        let is_due = run.span.is_due;
        // The last sub-block's iterations may have done this one's work too.
        let mut verdict = if self.depth > 0 { self.attempts.attempt(run) } else { None };
        while !matches!(verdict, Some(Verdict::Verified(_))) {
            let is_spent = !run.may_iterate() || run.effort.fruitless >= run.plan.tuning.patience;
            if is_spent && is_due {
                return Some(run.decide());
            }
            let is_hopeless =
                is_spent || verdict.is_some() && run.is_weak_at_most(0, SURE_LEVEL, 0);
            if !is_due && (is_hopeless || run.span.checks <= self.depth) {
                self.attempts.awaited = if is_hopeless { usize::MAX } else { self.depth + 1 };
                return None;
            }
            let tries = run.effort.iterations;
            // With no polish to come, it pays to carry each code's gain forward at once.
            let trip = round_trip(run, tries, self.depth(tries), true);
            verdict = self.attempts.attempt(run);
            let is_verified = matches!(verdict, Some(Verdict::Verified(_)));
            self.learn(&mut run.traced, tries, trip.last, is_verified);
            if trip.is_clipped && !is_verified && !is_due {
                self.attempts.awaited = run.span.checks + 1;
                return None;
            }
        }
        verdict
    }
}

impl Reach for Lean {
    fn depth(&self, tries: usize) -> usize {
        self.depth + tries
    }

    fn learn(&mut self, traced: &mut Traced, tries: usize, reached: usize, was_enough: bool) {
        // Only a first iteration is held to the depth, and one that met the front was deep enough.
        if tries > 0 || reached < self.depth && !was_enough {
            return;
        }
        self.strain += if was_enough { -1 } else { SHORTFALL };
        if self.strain >= MOST_STRAIN {
            (self.depth, self.strain) = (self.depth + 1, 0);
        } else if self.strain <= LEAST_STRAIN {
            (self.depth, self.strain) = (self.depth.saturating_sub(1), 0);
        }
        *traced = Traced { depth: self.depth, strain: self.strain };
    }
}
