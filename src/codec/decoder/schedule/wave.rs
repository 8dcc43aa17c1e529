//! `wave`: iterates only on the layers between the oldest live one and the front of the decoding wave.

use super::run::{Layers, Run, Traced};
use super::strategy::{Finding, Rules, Strategy};
use crate::codec::decoder::program::Action;
use crate::codec::decoder::trace::Node;
use crate::codec::decoder::tuning::{Tuning, WHOLE};

/// An iteration that makes no more than this share of one layer known is fruitless.
const PROGRESS_SHARE: usize = 50;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wave;

impl Strategy for Wave {
    const RULES: Rules = Rules::PLAIN;

    fn decide<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Finding> {
        run.span.is_due.then(|| freeze_and_polish(run, self))?;
        // A layer that had to be frozen unconverged counts toward the goal too.
        Some(Finding::of(run, run.span.frozen < frozen_goal(run)))
    }
}

/// How deep round trips may go. By default they go to the front, wherever that is.
pub(super) trait Reach {
    /// In layers after the oldest live one, when `tries` round trips in a row have frozen none.
    fn depth(&self, _tries: usize) -> usize {
        usize::MAX
    }

    /// Hears of a round trip that went `reached` layers deep.
    fn learn(&mut self, _: &mut Traced, _tries: usize, _reached: usize, _was_enough: bool) {}
}

impl Reach for Wave {}

/// The layers that must be frozen for the oldest to have all of its checks.
fn frozen_goal<L>(run: &Run<L>) -> usize {
    run.plan.shape.memory.clamp(1, run.span.complete.min(run.span.checks))
}

/// Iterates at the front until `m` layers are frozen, then polishes the oldest. Returns whether the
/// iterations froze fewer, so that the oldest lacked checks.
pub(super) fn freeze_and_polish<L: Layers>(run: &mut Run<L>, reach: &mut dyn Reach) -> bool {
    let Tuning { freeze_level, freeze_share, patience, .. } = *run.plan.tuning;
    let (goal, most) = (frozen_goal(run), run.span.complete.min(run.span.checks));
    // The code's update after the polish must fit in the cap too.
    run.plan.max_updates -= 1;
    let mut tries = 0;
    while run.span.frozen < goal && run.may_iterate() {
        let first = run.span.frozen;
        let last = round_trip(run, tries, reach.depth(tries), false).last;
        while run.span.frozen < most.min(last + 1)
            && run.is_weak_at_most(run.span.frozen, freeze_level, freeze_share)
        {
            run.freeze();
        }
        reach.learn(&mut run.traced, tries, last - first, run.span.frozen > first);
        tries = if run.span.frozen > first { 0 } else { tries + 1 };
        // Only the oldest layer must freeze now. The others can wait for the next sub-block.
        let can_wait = run.span.frozen > 0 && last + 1 == run.span.checks;
        if run.effort.fruitless >= if can_wait { 1 } else { patience } {
            break;
        }
    }
    let lacks_checks = run.span.frozen < goal;
    if run.span.frozen == 0 {
        run.freeze();
    }
    let checks = run.span.checks.min(run.plan.shape.memory + 1);
    run.layers.polish(run.span.frozen..run.span.data, checks);
    run.trace_step(Node::Polish, 0, 0..1);
    run.perform(Action::Code, 0, 0..1);
    lacks_checks
}

/// How far a round trip went.
pub(super) struct Trip {
    pub last: usize,
    /// Whether it would have gone further, had there been more layers.
    pub is_clipped: bool,
}

/// One iteration: checks out to the front or to `depth`, then codes and checks back. Every second
/// try goes one layer past the front. With `codes_outward`, a deep trip updates codes both ways.
pub(super) fn round_trip<L: Layers>(
    run: &mut Run<L>,
    tries: usize,
    depth: usize,
    codes_outward: bool,
) -> Trip {
    run.effort.iterations += 1;
    let first = run.span.frozen;
    let mut end = first.saturating_add(depth);
    let mut last = first;
    let mut known = WHOLE * first;
    while last < run.span.checks {
        // With one live edge, a check's message changes only when a layer freezes.
        if last > first || tries == 0 {
            run.update(Action::Check, last);
        }
        let unknown = run.unknown_share(last);
        known += WHOLE - unknown;
        if unknown > run.plan.tuning.front_share {
            end = end.min(last + tries / 2);
        }
        if last == end || last + 1 == run.span.checks {
            break;
        }
        if codes_outward && last > first && end > first + 2 {
            run.update(Action::Code, last);
        }
        last += 1;
    }
    for layer in (first..=last).rev() {
        run.update(Action::Code, layer);
        if layer > first {
            run.update(Action::Check, layer);
        }
    }
    if known > run.effort.most_known + PROGRESS_SHARE {
        run.effort.most_known = known;
        run.effort.fruitless = 0;
    } else {
        run.effort.fruitless += 1;
    }
    Trip { last, is_clipped: last < end }
}
