//! `sweep`, which is the paper's schedule, and `fixed-sweep`, which never stops early.

use super::run::{Layers, Run};
use super::strategy::{Finding, Rules, Strategy};
use crate::codec::decoder::program::Action;

/// A sweep stops once no total is below this LLR.
const SWEEP_LEVEL: usize = 10;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sweep<const MAY_STOP: bool>;

impl<const MAY_STOP: bool> Strategy for Sweep<MAY_STOP> {
    const RULES: Rules = Rules { iterations: 18, ..Rules::PLAIN };

    fn decide<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Finding> {
        run.span.is_due.then(|| sweep(run, MAY_STOP))
    }
}

fn sweep<L: Layers>(run: &mut Run<L>, may_stop: bool) -> Finding {
    let mut previous = None;
    while run.effort.iterations < run.plan.iterations && run.has_budget() {
        run.effort.iterations += 1;
        for layer in (0..run.span.checks).chain((0..run.span.checks).rev()) {
            for node in [Action::Check, Action::Code, Action::Check] {
                run.update(node, layer);
            }
        }
        if may_stop {
            let weak = run.layers.count_weak(0, run.plan.shape.rows, SWEEP_LEVEL);
            if weak == 0 || previous.replace(weak) == Some(weak) {
                break;
            }
        }
    }
    run.freeze();
    Finding::of(run, false)
}
