//! Which node to update next, and when to stop. `docs/arithmetic.md` states these rules.

use super::settings::{Schedule, Settings};
use super::status::Verdict;
use super::trace::{Inspect, Listener, Node, Update};
use super::tuning::{Tuning, WHOLE};
use crate::params::Shape;
use core::ops::Range;

/// A window of layers in some arithmetic. Layer 0 is the oldest, and is the one being decided.
pub(crate) trait Layers: Inspect {
    /// Updates a `+` node over `edges`. Edge `i` leads to layer `layer - i`.
    fn update_check(&mut self, layer: usize, edges: Range<usize>);
    fn update_code(&mut self, layer: usize);
    /// Takes a layer out of the iterations: folds its totals into the next `m` working channels.
    fn freeze(&mut self, layer: usize);
    /// Rebuilds the totals of frozen layer 0 from its first `checks` checks, as the layers after
    /// it now stand. Those before `live` are frozen, and those after it are known zeros.
    fn polish(&mut self, live: Range<usize>, checks: usize);
    /// Counts the totals in a layer's first `rows` rows whose LLR is below `level` in size.
    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize;
    /// Reads layer 0's bits off its totals, and puts them to any outer code as sub-block `index`.
    /// Once verified, the totals have the signs of the corrected word.
    fn decide(&mut self, index: u64) -> Verdict;
    /// Cancels decided layer 0 and drops it. Returns its expected errors per 10^9 code bits.
    fn retire(&mut self) -> u32;
    /// Whether a layer's channel LLRs, all data cancelled, point to the zero word.
    fn looks_zero(&mut self, layer: usize) -> bool;
    /// Empties the window.
    fn clear(&mut self);
    /// A stop rule that replaces the sweep's own. Called once an iteration.
    fn own_stop_rule(&mut self) -> Option<bool> {
        None
    }
}

/// Totals below this LLR count as unknown when the wave's front is sought.
const UNKNOWN_LEVEL: usize = 2;
/// The front is sought in the first rows that hold this many bits.
const SAMPLE_BITS: usize = 1024;
/// An iteration that makes no more than this share of one layer known is fruitless.
const PROGRESS_SHARE: usize = 50;
/// The iterations spent on each sub-block once the wave is lost.
const LOST_ITERATIONS: usize = 2;
/// A sweep stops once no total is below this LLR.
const SWEEP_LEVEL: usize = 10;
/// A decided layer has converged if at most this share of its totals is below this LLR.
const CONVERGED_LEVEL: usize = 4;
const CONVERGED_SHARE: usize = 100;
/// A layer decided while the wave is stuck is in doubt if any total is below this LLR.
const DOUBT_LEVEL: usize = 6;

/// What holds for a whole frame.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub shape: &'a Shape,
    pub settings: &'a Settings,
    pub tuning: &'a Tuning,
}

/// The part of a frame that one decision can see, in layers from the oldest.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The oldest layer's place in the frame.
    pub target: u64,
    pub frozen: usize,
    /// The layers whose `m` successors have all arrived.
    pub complete: usize,
    /// The layers whose checks may be used.
    pub checks: usize,
    /// The layers not known to be tail.
    pub data: usize,
    /// Whether so many layers have failed that more work is futile.
    pub lost: bool,
}

/// The work of deciding one sub-block.
pub(super) struct Run<'a, 'b, 'c, L> {
    pub layers: &'a mut L,
    pub shape: &'a Shape,
    pub settings: &'a Settings,
    pub tuning: &'a Tuning,
    pub span: Span,
    pub listener: Listener<'b, 'c>,
    pub iterations: usize,
    pub updates: usize,
}

impl<L: Layers> Run<'_, '_, '_, L> {
    /// Leaves layer 0 frozen and ready to retire, and says whether it converged.
    pub fn converge(&mut self) -> bool {
        match self.settings.schedule {
            Schedule::Wave => self.wave(),
            Schedule::Sweep => self.sweep(true),
            Schedule::FixedSweep => self.sweep(false),
        }
        self.is_weak_at_most(0, CONVERGED_LEVEL, CONVERGED_SHARE)
    }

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
    fn wave(&mut self) {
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

    fn sweep(&mut self, may_stop: bool) {
        let mut previous = None;
        while self.iterations < self.settings.iterations() && self.has_budget() {
            self.iterations += 1;
            for layer in (0..self.span.checks).chain((0..self.span.checks).rev()) {
                for node in [Node::Check, Node::Code, Node::Check] {
                    self.update(node, layer);
                }
            }
            let mut settled = || {
                self.layers.own_stop_rule().unwrap_or_else(|| {
                    let weak = self.layers.count_weak(0, self.shape.rows, SWEEP_LEVEL);
                    weak == 0 || previous.replace(weak) == Some(weak)
                })
            };
            if may_stop && settled() {
                break;
            }
        }
        self.freeze();
    }

    fn freeze(&mut self) {
        self.layers.freeze(self.span.frozen);
        self.span.frozen += 1;
    }

    fn may_iterate(&self) -> bool {
        let futile = self.span.lost && self.iterations >= LOST_ITERATIONS;
        self.iterations < self.settings.iterations() && !futile && self.has_budget()
    }

    /// The wave keeps one update back for its polished layer.
    fn has_budget(&self) -> bool {
        self.updates + usize::from(self.settings.schedule == Schedule::Wave)
            < self.settings.max_updates
    }

    fn is_weak_at_most(&mut self, layer: usize, level: usize, share: usize) -> bool {
        let weak = self.layers.count_weak(layer, self.shape.rows, level);
        weak as u64 * WHOLE as u64 <= self.shape.code_bits() as u64 * share as u64
    }

    fn unknown_share(&mut self, layer: usize) -> usize {
        if layer >= self.span.data {
            return 0;
        }
        let rows = SAMPLE_BITS.div_ceil(self.shape.blocks).min(self.shape.rows);
        let unknown = self.layers.count_weak(layer, rows, UNKNOWN_LEVEL);
        (unknown as u64 * WHOLE as u64 / (rows * self.shape.blocks) as u64) as usize
    }

    /// Updates a node over its live edges, if it has any and the budget allows.
    fn update(&mut self, node: Node, layer: usize) {
        let Span { frozen, data, .. } = self.span;
        let edges = match node {
            Node::Check => {
                (layer + 1).saturating_sub(data)..(layer - frozen).min(self.shape.memory) + 1
            }
            Node::Code => 0..usize::from(layer < data),
        };
        if !edges.is_empty() && self.has_budget() {
            self.perform(node, layer, edges);
        }
    }

    fn perform(&mut self, node: Node, layer: usize, edges: Range<usize>) {
        match node {
            Node::Check => self.layers.update_check(layer, edges.clone()),
            Node::Code => self.layers.update_code(layer),
        }
        if let Some(listener) = &mut self.listener {
            let code_bits = self.shape.code_bits();
            let target = self.span.target;
            let number = self.updates as u32;
            listener(&Update {
                layers: self.layers,
                code_bits,
                target,
                offset: layer,
                number,
                node,
                edges,
            });
        }
        self.updates += 1;
    }
}
