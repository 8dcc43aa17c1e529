//! The steps that every schedule is made of.

use crate::codec::decoder::program::built_in::BuiltIn;
use crate::codec::decoder::program::{Action, Program};
use crate::codec::decoder::status::Verdict;
use crate::codec::decoder::trace::{Inspect, Listener, Node, Update};
use crate::codec::decoder::tuning::{Tuning, WHOLE};
use crate::codec::params::Shape;
use crate::codec::quotient::quotient;
use core::ops::Range;

/// A window of layers in some arithmetic. Layer 0 is the oldest, and is the one being decided.
pub(crate) trait Layers: Inspect {
    /// Updates a `+` node over `edges`. Edge `i` leads to layer `layer - i`.
    fn update_check(&mut self, action: Action, layer: usize, edges: Range<usize>, by_min_sum: bool);
    /// With `is_exact`, MAP takes the place of max-log.
    fn update_code(&mut self, layer: usize, is_exact: bool);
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

/// The code and the settings, as one call of a decoder goes by them.
pub(crate) struct Plan<'a, 'b, 'c> {
    pub listener: Listener<'b, 'c>,
    pub full_trace: bool,
    pub shape: &'a Shape,
    pub tuning: &'a Tuning,
    /// The steps of the settings' own program or ladder, or none.
    pub program: &'a Program,
    pub ladder: BuiltIn,
    /// The most work for one sub-block.
    pub iterations: usize,
    pub max_updates: usize,
    pub delay: usize,
    pub latency: usize,
}

/// The part of a frame that one decision can see, in layers from the oldest.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    /// The sub-blocks that have been decided, and the oldest layer's index in its frame. The two
    /// differ in a pass of two-way decoding.
    pub decided: u64,
    pub index: u64,
    /// Whether the oldest layer must be decided now, because the window is full or the frame ends.
    pub is_due: bool,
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
    pub plan: Plan<'a, 'b, 'c>,
    pub span: Span,
    pub effort: &'a mut Effort,
    pub traced: Traced,
    /// Whether the pass in hand has offset min-sum in every check step.
    pub by_min_sum: bool,
}

/// What has been spent on one sub-block, which can take several calls.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub iterations: usize,
    pub updates: usize,
    /// The most of the window that was known, and the iterations since that grew.
    pub(super) most_known: usize,
    pub(super) fruitless: usize,
}

/// The two numbers that a trace shows of a schedule's own state. The schedule keeps them current.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traced {
    pub(super) depth: usize,
    pub(super) strain: isize,
}

impl<L: Layers> Run<'_, '_, '_, L> {
    pub(super) fn freeze(&mut self) {
        self.layers.freeze(self.span.frozen);
        self.span.frozen += 1;
        self.trace_step(Node::Freeze, self.span.frozen - 1, 1..self.plan.shape.memory + 1);
    }

    pub(super) fn decide(&mut self) -> Verdict {
        self.trace_step(Node::Decision, 0, 0..1);
        self.layers.decide(self.span.index)
    }

    pub(super) fn may_iterate(&self) -> bool {
        let futile = self.span.distrust > self.plan.shape.memory.max(2)
            && self.effort.iterations >= LOST_ITERATIONS;
        self.effort.iterations < self.plan.iterations && !futile && self.has_budget()
    }

    pub(super) fn has_budget(&self) -> bool {
        self.effort.updates < self.plan.max_updates
    }

    /// One pass of a program, as it would be with `lead` more layers before the oldest.
    pub(super) fn pass(&mut self, program: &Program, lead: usize) {
        self.effort.iterations += 1;
        for step in program.as_slice() {
            let layer = step.layer().checked_sub(lead).filter(|&layer| layer < self.span.checks);
            layer.into_iter().for_each(|layer| self.update(step.action(), layer));
        }
    }

    pub(super) fn is_weak_at_most(&mut self, layer: usize, level: usize, share: usize) -> bool {
        let weak = self.layers.count_weak(layer, self.plan.shape.rows, level);
        weak as u64 * WHOLE as u64 <= self.plan.shape.code_bits() as u64 * share as u64
    }

    pub(super) fn unknown_share(&mut self, layer: usize) -> usize {
        if layer >= self.span.data {
            return 0;
        }
        let rows = SAMPLE_BITS.div_ceil(self.plan.shape.blocks).min(self.plan.shape.rows);
        let unknown = self.layers.count_weak(layer, rows, UNKNOWN_LEVEL);
        quotient(unknown as u64 * WHOLE as u64, (rows * self.plan.shape.blocks) as u64) as usize
    }

    /// Updates a node over its live edges, if it has any and the budget allows.
    pub(super) fn update(&mut self, action: Action, layer: usize) {
        let Span { frozen, data, .. } = self.span;
        let edges = match action {
            Action::Code => 0..usize::from(layer < data),
            _ => (layer + 1).saturating_sub(data)..(layer - frozen).min(self.plan.shape.memory) + 1,
        };
        if !edges.is_empty() && self.has_budget() {
            self.perform(action, layer, edges);
        }
    }

    pub(super) fn perform(&mut self, action: Action, layer: usize, edges: Range<usize>) {
        let node = if action == Action::Code {
            self.layers.update_code(layer, self.plan.tuning.is_exact_in(self.effort.iterations));
            Node::Code
        } else {
            self.layers.update_check(action, layer, edges.clone(), self.by_min_sum);
            Node::Check
        };
        self.trace(node, Some(action), layer, edges);
        self.effort.updates += 1;
    }

    pub(super) fn trace_step(&mut self, node: Node, layer: usize, edges: Range<usize>) {
        if self.plan.full_trace {
            self.trace(node, None, layer, edges);
        }
    }

    fn trace(&mut self, node: Node, action: Option<Action>, layer: usize, edges: Range<usize>) {
        let Some(listener) = &mut self.plan.listener else { return };
        let Span { decided, frozen, checks, data, distrust, .. } = self.span;
        let Effort { iterations, updates, most_known, fruitless, .. } = *self.effort;
        let counts =
            [frozen, checks, data, iterations, most_known, fruitless, distrust, self.traced.depth];
        listener(&Update {
            layers: self.layers,
            code_bits: self.plan.shape.code_bits(),
            target: decided,
            offset: layer,
            number: updates as u32,
            node,
            action,
            edges,
            state: (counts, self.traced.strain as i32),
        });
    }
}
