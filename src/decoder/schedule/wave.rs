//! The schedule that follows the decoding wave. Without an outer code, `lean` is this with a limit
//! on its depth.

use super::run::{Layers, Run};
use crate::decoder::program::Action;
use crate::decoder::settings::Schedule;
use crate::decoder::trace::Node;
use crate::decoder::tuning::{Tuning, WHOLE};

/// An iteration that makes no more than this share of one layer known is fruitless.
const PROGRESS_SHARE: usize = 50;
/// The strain that an iteration adds if it was not enough. One that was takes 1 away.
const SHORTFALL: isize = 4;
/// At these strains the depth grows, and shrinks.
const MOST_STRAIN: isize = 12;
const LEAST_STRAIN: isize = -48;

/// How far an iteration went.
pub(super) struct Ripple {
    pub last: usize,
    /// Whether it would have gone further, had there been more layers.
    pub is_clipped: bool,
}

impl<L: Layers> Run<'_, '_, '_, L> {
    /// Iterates at the wave's front until `m` layers are frozen, then polishes the oldest. Returns
    /// whether the wave fell short, so that the oldest lacked checks.
    pub(super) fn wave(&mut self) -> bool {
        let most = self.span.complete.min(self.span.checks);
        let goal = self.shape.memory.clamp(1, most);
        let mut tries = 0;
        while self.span.frozen < goal && self.may_iterate() {
            let first = self.span.frozen;
            let Ripple { last, .. } = self.ripple(tries);
            let Tuning { freeze_level, freeze_share, patience, .. } = *self.tuning;
            while self.span.frozen < most.min(last + 1)
                && self.is_weak_at_most(self.span.frozen, freeze_level, freeze_share)
            {
                self.freeze();
            }
            if self.settings.schedule == Schedule::Lean {
                self.learn(tries, last - first, self.span.frozen > first);
            }
            tries = if self.span.frozen > first { 0 } else { tries + 1 };
            // Only the oldest layer must freeze now. The others can wait for the next sub-block.
            let can_wait = self.span.frozen > 0 && last + 1 == self.span.checks;
            if self.effort.fruitless >= if can_wait { 1 } else { patience } {
                break;
            }
        }
        let fell_short = self.span.frozen < goal;
        if self.span.frozen == 0 {
            self.freeze();
        }
        self.layers
            .polish(self.span.frozen..self.span.data, self.span.checks.min(self.shape.memory + 1));
        self.trace_step(Node::Polish, 0, 0..1);
        self.perform(Action::Code, 0, 0..1);
        // `wave` counts a layer that it had to freeze, and must keep its released bits.
        if self.settings.schedule == Schedule::Wave { self.span.frozen < goal } else { fell_short }
    }

    /// One iteration: checks forward to the front, then codes and checks back. Every second try
    /// goes one layer further. `lean` stops at its depth, which each try raises by one.
    pub(super) fn ripple(&mut self, tries: usize) -> Ripple {
        self.effort.iterations += 1;
        let first = self.span.frozen;
        let is_lean = self.settings.schedule == Schedule::Lean;
        let mut end = if is_lean { first + self.pace.depth + tries } else { usize::MAX };
        let mut last = first;
        let mut known = WHOLE * first;
        while last < self.span.checks {
            // With one live edge, a check's message changes only when a layer freezes.
            if last > first || tries == 0 {
                self.update(Action::Check, last);
            }
            let unknown = self.unknown_share(last);
            known += WHOLE - unknown;
            if unknown > self.tuning.front_share {
                end = end.min(last + tries / 2);
            }
            if last == end || last + 1 == self.span.checks {
                break;
            }
            // With no polish to come, it pays to carry each code's gain forward at once.
            if is_lean && self.shape.strength > 0 && last > first && end > first + 2 {
                self.update(Action::Code, last);
            }
            last += 1;
        }
        for layer in (first..=last).rev() {
            self.update(Action::Code, layer);
            if layer > first {
                self.update(Action::Check, layer);
            }
        }
        if known > self.effort.most_known + PROGRESS_SHARE {
            self.effort.most_known = known;
            self.effort.fruitless = 0;
        } else {
            self.effort.fruitless += 1;
        }
        Ripple { last, is_clipped: last < end }
    }

    /// Adapts the depth after an iteration that went `reached` layers deep.
    pub(super) fn learn(&mut self, tries: usize, reached: usize, was_enough: bool) {
        let pace = &mut *self.pace;
        // Only a first iteration is held to the depth, and one that met the front was deep enough.
        if tries > 0 || reached < pace.depth && !was_enough {
            return;
        }
        pace.strain += if was_enough { -1 } else { SHORTFALL };
        if pace.strain >= MOST_STRAIN {
            pace.depth += 1;
            pace.strain = 0;
        } else if pace.strain <= LEAST_STRAIN {
            pace.depth = pace.depth.saturating_sub(1);
            pace.strain = 0;
        }
    }
}
