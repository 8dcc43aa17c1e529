//! The schedule that follows the decoding wave.

use super::run::{Layers, Run};
use crate::decoder::settings::Schedule;
use crate::decoder::trace::Node;
use crate::decoder::tuning::{Tuning, WHOLE};

/// An iteration that makes no more than this share of one layer known is fruitless.
const PROGRESS_SHARE: usize = 50;
/// A layer decided while the wave is stuck is in doubt if any total is below this LLR.
const DOUBT_LEVEL: usize = 6;

impl<L: Layers> Run<'_, '_, '_, L> {
    /// Whether the wave fell short, so that layer 0 lacked checks, and that left a weak bit.
    pub fn is_in_doubt(&mut self) -> bool {
        self.settings.schedule == Schedule::Wave
            && self.span.frozen < self.goal()
            && !self.is_weak_at_most(0, DOUBT_LEVEL, 0)
    }

    /// How many layers the wave tries to have frozen.
    fn goal(&self) -> usize {
        self.shape.memory.clamp(1, self.span.complete.min(self.span.checks))
    }

    /// Iterates at the wave's front until `m` layers are frozen, then polishes the oldest.
    pub(super) fn wave(&mut self) {
        let most = self.span.complete.min(self.span.checks);
        let mut tries = 0;
        let mut most_known = 0;
        let mut fruitless = 0;
        while self.span.frozen < self.goal() && self.may_iterate() {
            self.iterations += 1;
            let (last, known) = self.ripple(tries);
            tries += 1;
            let Tuning { freeze_level, freeze_share, patience, .. } = *self.tuning;
            while self.span.frozen < most.min(last + 1)
                && self.is_weak_at_most(self.span.frozen, freeze_level, freeze_share)
            {
                self.freeze();
                tries = 0;
            }
            if known > most_known + PROGRESS_SHARE {
                (most_known, fruitless) = (known, 0);
            } else {
                fruitless += 1;
            }
            // Only the oldest layer must freeze now. The others can wait for the next sub-block.
            let can_wait = self.span.frozen > 0 && last + 1 == self.span.checks;
            if fruitless >= if can_wait { 1 } else { patience } {
                break;
            }
        }
        if self.span.frozen == 0 {
            self.freeze();
        }
        self.layers
            .polish(self.span.frozen..self.span.data, self.span.checks.min(self.shape.memory + 1));
        self.perform(Node::Code, 0, 0..1);
    }

    /// One iteration: checks forward to the front, then codes and checks back. Every second try
    /// goes one layer further. Returns the last layer, and how much of the window was known.
    fn ripple(&mut self, tries: usize) -> (usize, usize) {
        let first = self.span.frozen;
        let mut last = first;
        let mut known = WHOLE * first;
        let mut front = None;
        for layer in first..self.span.checks {
            // With one live edge, a check's message changes only when a layer freezes.
            if layer > first || tries == 0 {
                self.update(Node::Check, layer);
            }
            let unknown = self.unknown_share(layer);
            (last, known) = (layer, known + WHOLE - unknown);
            if unknown > self.tuning.front_share {
                front.get_or_insert(layer);
            }
            if front.is_some_and(|front| layer >= front + tries / 2) {
                break;
            }
        }
        for layer in (first..=last).rev() {
            self.update(Node::Code, layer);
            if layer > first {
                self.update(Node::Check, layer);
            }
        }
        (last, known)
    }
}
