//! The paper's schedule.

use super::run::{Layers, Run};
use crate::decoder::program::Action;

/// A sweep stops once no total is below this LLR.
const SWEEP_LEVEL: usize = 10;

impl<L: Layers> Run<'_, '_, '_, L> {
    pub(super) fn sweep(&mut self, may_stop: bool) {
        let mut previous = None;
        while self.effort.iterations < self.settings.iterations() && self.has_budget() {
            self.effort.iterations += 1;
            for layer in (0..self.span.checks).chain((0..self.span.checks).rev()) {
                for node in [Action::Check, Action::Code, Action::Check] {
                    self.update(node, layer);
                }
            }
            if may_stop {
                let weak = self.layers.count_weak(0, self.shape.rows, SWEEP_LEVEL);
                if weak == 0 || previous.replace(weak) == Some(weak) {
                    break;
                }
            }
        }
        self.freeze();
    }
}
