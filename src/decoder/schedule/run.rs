//! The steps that every schedule is made of.

use crate::decoder::program::{Action, Program, built_in::Ladder};
use crate::decoder::settings::{Schedule, Settings};
use crate::decoder::status::Verdict;
use crate::decoder::trace::{Inspect, Listener, Node, Update};
use crate::decoder::tuning::{Tuning, WHOLE};
use crate::params::Shape;
use core::ops::Range;

/// A window of layers in some arithmetic. Layer 0 is the oldest, and is the one being decided.
pub(crate) trait Layers: Inspect {
    /// Updates a `+` node over `edges`. Edge `i` leads to layer `layer - i`.
    fn update_check(&mut self, action: Action, layer: usize, edges: Range<usize>);
    fn update_code(&mut self, layer: usize);
    /// Takes a layer out of the iterations: folds its totals into the next `m` working channels.
    fn freeze(&mut self, layer: usize);
    /// Rebuilds the totals of frozen layer 0 from its first `checks` checks, as the layers after
    /// it now stand. Those before `live` are frozen, and those after it are known zeros.
    fn polish(&mut self, live: Range<usize>, checks: usize);
    /// Counts the totals in a layer's first `rows` rows whose LLR is below `level` in size.
    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize;
    /// The minimum distance of layer 0's basic code.
    fn distance(&self) -> usize;
    /// Reads layer 0's bits off its totals, and puts them to any outer code as sub-block `index`.
    /// Once verified, the totals have the signs of the corrected word.
    fn decide(&mut self, index: u64) -> Verdict;
    /// The symbols that the last decision corrected.
    fn corrections(&self) -> u32;
    /// Cancels decided layer 0 and drops it. Layers that arrive later are cancelled as they do.
    fn retire(&mut self);
    /// Layer 0's expected errors per 10^9 code bits.
    fn errors_per_billion(&mut self) -> u32;
    /// Whether a layer's channel LLRs, all data cancelled, point to the zero word.
    fn looks_zero(&mut self, layer: usize) -> bool;
    /// Empties the window.
    fn clear(&mut self);
}

/// Totals below this LLR count as unknown when the wave's front is sought.
const UNKNOWN_LEVEL: usize = 2;
/// The front is sought in the first rows that hold this many bits.
const SAMPLE_BITS: usize = 1024;
/// The iterations spent on each sub-block once the wave is lost.
const LOST_ITERATIONS: usize = 2;

/// What one call of a decoder goes by.
pub(crate) struct Plan<'a, 'b, 'c> {
    pub listener: Listener<'b, 'c>,
    pub shape: &'a Shape,
    pub settings: &'a Settings,
    pub tuning: &'a Tuning,
    pub ladder: Ladder,
}

/// The part of a frame that one decision can see, in layers from the oldest.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    /// The oldest layer's place in the frame.
    pub target: u64,
    pub frozen: usize,
    /// The layers whose `m` successors have all arrived.
    pub complete: usize,
    /// The layers whose checks may be used.
    pub checks: usize,
    /// The layers not known to be tail.
    pub data: usize,
    /// Past `m`, so many layers have failed that more work is futile.
    pub distrust: usize,
}

/// The work of deciding one sub-block.
pub(crate) struct Run<'a, 'b, 'c, L> {
    pub layers: &'a mut L,
    pub shape: &'a Shape,
    pub settings: &'a Settings,
    pub tuning: &'a Tuning,
    pub span: Span,
    pub listener: Listener<'b, 'c>,
    pub effort: &'a mut Effort,
    pub pace: &'a mut Pace,
}

/// What has been spent on one sub-block. Under `lean` that can span several calls.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub iterations: usize,
    pub updates: usize,
    /// The most of the window that was known, and the iterations since that grew.
    pub(super) most_known: usize,
    pub(super) fruitless: usize,
    /// How often the outer code has seen it, and the work that was done by the last time.
    pub(super) attempts: usize,
    pub(super) attempted_at: Option<usize>,
    /// The layers that must be there before more work can help.
    pub(super) awaited: usize,
}

/// What a schedule learns as a frame goes on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    /// The layers after the first live one that a first iteration of `lean` visits. Under `swift`
    /// it is the rung, and under `fixed` the passes that have led into the frame.
    pub(super) depth: usize,
    /// Rises when one iteration was not enough, and falls when it was.
    pub(super) strain: isize,
    /// How long `swift` waits to step down, and whether that was its last move.
    pub(super) caution: u8,
    pub(super) came_down: bool,
    /// The rung's program, once it has been looked up.
    pub(super) rung: Option<Program>,
}

impl<L: Layers> Run<'_, '_, '_, L> {
    pub(super) fn freeze(&mut self) {
        self.layers.freeze(self.span.frozen);
        self.span.frozen += 1;
        self.trace_step(Node::Freeze, self.span.frozen - 1, 1..self.shape.memory + 1);
    }

    pub(super) fn read_off(&mut self, index: u64) -> Verdict {
        self.trace_step(Node::Decision, 0, 0..1);
        self.layers.decide(index)
    }

    pub(super) fn may_iterate(&self) -> bool {
        let futile = self.span.distrust > self.shape.memory.max(2)
            && self.effort.iterations >= LOST_ITERATIONS;
        self.effort.iterations < self.settings.iterations() && !futile && self.has_budget()
    }

    /// A schedule that polishes keeps one update back for that.
    pub(super) fn has_budget(&self) -> bool {
        let polishes = match self.settings.schedule {
            Schedule::Lean => self.shape.strength == 0,
            other => other == Schedule::Wave,
        };
        self.effort.updates + usize::from(polishes) < self.settings.max_updates
    }

    pub(super) fn is_weak_at_most(&mut self, layer: usize, level: usize, share: usize) -> bool {
        let weak = self.layers.count_weak(layer, self.shape.rows, level);
        weak as u64 * WHOLE as u64 <= self.shape.code_bits() as u64 * share as u64
    }

    pub(super) fn unknown_share(&mut self, layer: usize) -> usize {
        if layer >= self.span.data {
            return 0;
        }
        let rows = SAMPLE_BITS.div_ceil(self.shape.blocks).min(self.shape.rows);
        let unknown = self.layers.count_weak(layer, rows, UNKNOWN_LEVEL);
        (unknown as u64 * WHOLE as u64 / (rows * self.shape.blocks) as u64) as usize
    }

    /// Updates a node over its live edges, if it has any and the budget allows.
    pub(super) fn update(&mut self, action: Action, layer: usize) {
        let Span { frozen, data, .. } = self.span;
        let edges = match action {
            Action::Code => 0..usize::from(layer < data),
            _ => (layer + 1).saturating_sub(data)..(layer - frozen).min(self.shape.memory) + 1,
        };
        if !edges.is_empty() && self.has_budget() {
            self.perform(action, layer, edges);
        }
    }

    pub(super) fn perform(&mut self, action: Action, layer: usize, edges: Range<usize>) {
        let node = if action == Action::Code {
            self.layers.update_code(layer);
            Node::Code
        } else {
            self.layers.update_check(action, layer, edges.clone());
            Node::Check
        };
        self.trace(node, Some(action), layer, edges);
        self.effort.updates += 1;
    }

    pub(super) fn trace_step(&mut self, node: Node, layer: usize, edges: Range<usize>) {
        if self.settings.full_trace {
            self.trace(node, None, layer, edges);
        }
    }

    fn trace(&mut self, node: Node, action: Option<Action>, layer: usize, edges: Range<usize>) {
        let Some(listener) = &mut self.listener else { return };
        let Span { target, frozen, checks, data, distrust, .. } = self.span;
        let Effort { iterations, updates, most_known, fruitless, .. } = *self.effort;
        let counts =
            [frozen, checks, data, iterations, most_known, fruitless, distrust, self.pace.depth];
        listener(&Update {
            layers: self.layers,
            code_bits: self.shape.code_bits(),
            target,
            offset: layer,
            number: updates as u32,
            node,
            action,
            edges,
            state: (counts, self.pace.strain as i32),
        });
    }
}
