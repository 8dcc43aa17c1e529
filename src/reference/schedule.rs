//! The schedules and a frame's state, as `docs/arithmetic.md` words them, with its names and numbers.
//!
//! This shares nothing with the decoder's own, so that a fault in either shows as a difference.

use super::graph::Graph;
use crate::codec::decoder::program::Action;
use crate::codec::decoder::program::built_in::BuiltIn;
use crate::codec::decoder::trace::{Listener, Node, Update};
use crate::codec::decoder::{Schedule, Settings, Status, Tuning, Verdict};
use crate::codec::error::{Error, Result};
use crate::codec::params::Shape;
use core::ops::Range;

/// What lasts for a frame.
#[derive(Clone, Default)]
pub(super) struct FrameState {
    /// The index of the first sub-block, and whether the next ones count down.
    pub first_index: u64,
    pub is_backward: bool,
    pub held: usize,
    pub decided: u64,
    pub is_ending: bool,
    pub tail_differs: bool,
    frozen: usize,
    distrust: usize,
    pub depth: usize,
    pub strain: i32,
    pub backoff: u32,
    pub came_down: bool,
    pub work: Work,
}

/// What lasts for a sub-block.
#[derive(Clone, Default)]
pub(super) struct Work {
    pub iterations: usize,
    pub by_min_sum: bool,
    updates: usize,
    best: usize,
    fruitless: usize,
    awaited: usize,
    attempts: usize,
    /// The updates done at the last call for an attempt.
    called_at: Option<usize>,
}

/// One call of a decoder.
pub(super) struct Call<'a, 'b, 'c> {
    pub graph: &'a mut dyn Graph,
    pub frame: &'a mut FrameState,
    pub shape: Shape,
    pub settings: Settings,
    pub tuning: Tuning,
    pub ladder: BuiltIn,
    pub listener: Listener<'b, 'c>,
}

impl Call<'_, '_, '_> {
    /// After a push, or for a poll.
    pub fn poll(mut self) -> Option<Status> {
        let is_due = self.frame.held > self.delay().max(self.shape.memory);
        if self.frame.held == 0 || self.frame.is_ending { None } else { self.decision(is_due) }
    }

    pub fn finish(mut self) -> Result<Option<Status>> {
        let FrameState { held, decided, .. } = *self.frame;
        let memory = self.shape.memory;
        if held > memory {
            self.frame.is_ending = true;
            return Ok(self.decision(true));
        }
        if decided > 0 {
            let matches = held == memory && (0..held).all(|layer| self.graph.looks_zero(layer));
            *self.frame = FrameState { tail_differs: !matches, ..FrameState::default() };
            self.graph.clear();
        } else if held > 0 {
            return Err(Error::FrameTooShort { pushed: held, needed: memory + 1 });
        }
        Ok(None)
    }

    pub(super) fn delay(&self) -> usize {
        self.settings.delay(self.shape.memory)
    }

    pub(super) fn checks(&self) -> usize {
        self.frame.held.min(self.delay() + 1)
    }

    fn data(&self) -> usize {
        if self.frame.is_ending { self.frame.held - self.shape.memory } else { self.frame.held }
    }

    fn index(&self) -> u64 {
        let FrameState { first_index, is_backward, decided, .. } = *self.frame;
        if is_backward { first_index.wrapping_sub(decided) } else { first_index + decided }
    }

    fn is_lean(&self) -> bool {
        self.settings.schedule == Schedule::Lean
    }

    fn is_lean_with_outer(&self) -> bool {
        self.is_lean() && self.shape.strength > 0
    }

    fn polishes(&self) -> bool {
        matches!(self.settings.schedule, Schedule::Wave | Schedule::Lean)
            && !self.is_lean_with_outer()
    }

    fn has_budget(&self) -> bool {
        self.frame.work.updates < self.settings.max_updates - usize::from(self.polishes())
    }

    pub(super) fn may_iterate(&self) -> bool {
        let is_lost = self.frame.distrust > self.shape.memory.max(2);
        let allowed = self.settings.iterations().min(if is_lost { 2 } else { usize::MAX });
        self.has_budget() && self.frame.work.iterations < allowed
    }

    fn below(&mut self, layer: usize, level: usize) -> usize {
        self.graph.count_weak(layer, self.shape.rows, level)
    }

    fn has_share_below(&mut self, layer: usize, level: usize, most: usize) -> bool {
        10_000.0 * self.below(layer, level) as f64 <= most as f64 * self.shape.code_bits() as f64
    }

    fn unknown(&mut self, layer: usize) -> usize {
        let rows = 1024usize.div_ceil(self.shape.blocks).min(self.shape.rows);
        let count = if layer < self.data() { self.graph.count_weak(layer, rows, 2) } else { 0 };
        (10_000 * count as u64 / (rows * self.shape.blocks) as u64) as usize
    }

    fn tell(&mut self, (node, action): (Node, Option<Action>), layer: usize, edges: Range<usize>) {
        let FrameState { decided, frozen, distrust, depth, strain, ref work, .. } = *self.frame;
        let counts = [
            frozen,
            self.checks(),
            self.data(),
            work.iterations,
            work.best,
            work.fruitless,
            distrust,
            depth,
        ];
        let update = Update {
            layers: self.graph,
            code_bits: self.shape.code_bits(),
            target: decided,
            offset: layer,
            number: work.updates as u32,
            node,
            action,
            edges,
            state: (counts, strain),
        };
        let is_wanted = self.settings.full_trace || matches!(node, Node::Check | Node::Code);
        self.listener.iter_mut().filter(|_| is_wanted).for_each(|listen| listen(&update));
    }

    fn update_check(&mut self, layer: usize) {
        self.update_check_by(Action::Check, layer);
    }

    pub(super) fn update_check_by(&mut self, action: Action, layer: usize) {
        let live = self.frame.frozen..self.data();
        let mut edges =
            (0..=layer.min(self.shape.memory)).filter(|edge| live.contains(&(layer - edge)));
        if let Some(first) = edges.next().filter(|_| self.has_budget()) {
            let edges = first..edges.next_back().unwrap_or(first) + 1;
            self.graph.update_check(action, layer, edges.clone(), self.frame.work.by_min_sum);
            self.tell((Node::Check, Some(action)), layer, edges);
            self.frame.work.updates += 1;
        }
    }

    pub(super) fn update_code(&mut self, layer: usize) {
        if layer < self.data() && self.has_budget() {
            self.update_code_regardless(layer);
        }
    }

    fn update_code_regardless(&mut self, layer: usize) {
        let map_after = self.tuning.map_after;
        self.graph.update_code(layer, map_after > 0 && self.frame.work.iterations > map_after);
        self.tell((Node::Code, Some(Action::Code)), layer, 0..1);
        self.frame.work.updates += 1;
    }

    fn freeze(&mut self, layer: usize) {
        self.graph.freeze(layer);
        self.frame.frozen += 1;
        self.tell((Node::Freeze, None), layer, 1..self.shape.memory + 1);
    }

    pub(super) fn decide(&mut self) -> Verdict {
        self.tell((Node::Decision, None), 0, 0..1);
        self.graph.decide(self.index(), !self.settings.outer_after)
    }

    /// Returns `last` and `end`.
    fn round_trip(&mut self, tries: usize) -> (usize, usize) {
        self.frame.work.iterations += 1;
        let frozen = self.frame.frozen;
        let mut known = 10_000 * frozen;
        let mut end = if self.is_lean() { frozen + self.frame.depth + tries } else { usize::MAX };
        let mut last = frozen;
        for layer in frozen.. {
            if !(layer == frozen && tries > 0) {
                self.update_check(layer);
            }
            last = layer;
            let unknown = self.unknown(layer);
            known += 10_000 - unknown;
            if unknown > self.tuning.front_share {
                end = end.min(layer + tries / 2);
            }
            if layer == end || layer == self.checks() - 1 {
                break;
            }
            if self.is_lean_with_outer() && layer > frozen && end > frozen + 2 {
                self.update_code(layer);
            }
        }
        for layer in (frozen + 1..=last).rev() {
            self.update_code(layer);
            self.update_check(layer);
        }
        self.update_code(frozen);
        let work = &mut self.frame.work;
        if known > work.best + 50 {
            work.best = known;
            work.fruitless = 0;
        } else {
            work.fruitless += 1;
        }
        (last, end)
    }

    fn learn(&mut self, tries: usize, reached: usize, enough: bool) {
        if !self.is_lean() || tries > 0 || reached < self.frame.depth && !enough {
            return;
        }
        let FrameState { depth, strain, .. } = self.frame;
        (*depth, *strain) = match *strain + if enough { -1 } else { 4 } {
            12.. => (*depth + 1, 0),
            ..=-48 => ((*depth).max(1) - 1, 0),
            between => (*depth, between),
        };
    }

    /// Returns `fell_short`.
    fn wave(&mut self) -> bool {
        let Tuning { freeze_level, freeze_share, patience, .. } = self.tuning;
        let memory = self.shape.memory;
        let most = (self.frame.held - memory).min(self.checks());
        let goal = memory.max(1).min(most);
        let mut tries = 0;
        while self.frame.frozen < goal && self.may_iterate() {
            let first = self.frame.frozen;
            let (last, _) = self.round_trip(tries);
            for layer in first..most.min(last + 1) {
                if !self.has_share_below(layer, freeze_level, freeze_share) {
                    break;
                }
                self.freeze(layer);
            }
            let frozen = self.frame.frozen;
            self.learn(tries, last - first, frozen > first);
            tries = if frozen > first { 0 } else { tries + 1 };
            let limit = if frozen > 0 && last == self.checks() - 1 { 1 } else { patience };
            if self.frame.work.fruitless >= limit {
                break;
            }
        }
        let fell_short = self.frame.frozen.max(usize::from(!self.is_lean())) < goal;
        if self.frame.frozen == 0 {
            self.freeze(0);
        }
        self.graph.polish(self.frame.frozen..self.data(), self.checks().min(memory + 1));
        self.tell((Node::Polish, None), 0, 0..1);
        self.update_code_regardless(0);
        fell_short
    }

    fn sweep(&mut self) {
        let mut before = None;
        while self.has_budget() && self.frame.work.iterations < self.settings.iterations() {
            self.frame.work.iterations += 1;
            let layers = 0..self.checks();
            for layer in layers.clone().chain(layers.rev()) {
                self.update_check(layer);
                self.update_code(layer);
                self.update_check(layer);
            }
            if self.settings.schedule == Schedule::Sweep {
                let count = self.below(0, 10);
                if self.graph.own_stop_rule().unwrap_or(count == 0 || before == Some(count)) {
                    break;
                }
                before = Some(count);
            }
        }
        self.freeze(0);
    }

    /// `None` if it is skipped.
    pub(super) fn attempt(&mut self) -> Option<Verdict> {
        let work = &mut self.frame.work;
        let is_stale = work.called_at.replace(work.updates) == Some(work.updates);
        let most = 80_000 * (u64::from(self.shape.strength) + 1) * self.graph.distance() as u64;
        if work.attempts == 31
            || is_stale
            || self.unknown(0) as u64 * self.shape.code_bits() as u64 > most
        {
            return None;
        }
        self.frame.work.attempts += 1;
        Some(self.decide())
    }

    fn wait(&mut self, awaited: usize) -> Option<Verdict> {
        self.frame.work.awaited = awaited;
        None
    }

    fn lean_with_outer(&mut self, is_due: bool) -> Option<Verdict> {
        if !is_due && self.checks() < self.frame.work.awaited {
            return None;
        }
        let is_verified = |attempt| matches!(attempt, Some(Verdict::Verified(_)));
        let mut latest = if self.frame.depth > 0 { self.attempt() } else { None };
        while !is_verified(latest) {
            let is_spent = !self.may_iterate() || self.frame.work.fruitless >= self.tuning.patience;
            if is_due {
                if is_spent {
                    return Some(self.decide());
                }
            } else if is_spent || latest == Some(Verdict::Failed) && self.below(0, 6) == 0 {
                return self.wait(usize::MAX);
            } else if self.checks() <= self.frame.depth {
                return self.wait(self.frame.depth + 1);
            }
            let tries = self.frame.work.iterations;
            let (last, end) = self.round_trip(tries);
            latest = self.attempt();
            self.learn(tries, last, is_verified(latest));
            if !is_verified(latest) && !is_due && last < end {
                return self.wait(self.checks() + 1);
            }
        }
        latest
    }

    fn decision(&mut self, is_due: bool) -> Option<Status> {
        let mut verdict = None;
        let mut fell_short = false;
        if self.is_lean_with_outer() {
            verdict = Some(self.lean_with_outer(is_due)?);
        } else if self.settings.schedule == Schedule::Swift {
            verdict = Some(self.swift(self.ladder, is_due)?);
        } else if self.settings.schedule == Schedule::Fixed {
            self.fixed(is_due).then_some(())?;
        } else if !is_due {
            return None;
        } else if self.polishes() {
            fell_short = self.wave();
        } else {
            self.sweep();
        }
        let has_converged = self.has_share_below(0, 4, 100);
        let is_in_doubt = fell_short && self.below(0, 6) > 0;
        let verdict = verdict.unwrap_or_else(|| self.decide());
        let is_verified = matches!(verdict, Verdict::Verified(_));
        let settled = match verdict {
            Verdict::Unchecked => has_converged && self.frame.distrust == 0 && !is_in_doubt,
            _ => is_verified,
        };
        let status = Status {
            index: self.index(),
            settled,
            verdict,
            // The window knows them.
            corrections: 0,
            mended: false,
            iterations: self.frame.work.iterations as u32,
            updates: self.frame.work.updates as u32,
            errors_per_billion: match (self.settings.schedule, settled) {
                (Schedule::Fixed, false) => 500_000_000,
                (Schedule::Fixed, true) => 0,
                _ if is_verified => 0,
                _ => self.graph.errors_per_billion(),
            },
        };
        let memory = self.shape.memory;
        let frame = &mut *self.frame;
        frame.distrust = if is_verified {
            0
        } else if has_converged {
            frame.distrust.min(memory).max(1) - 1
        } else {
            (frame.distrust + 1).max(memory.div_ceil(2)).min(memory + 3)
        };
        self.graph.retire(frame.frozen > 0);
        frame.frozen = frame.frozen.max(1) - 1;
        frame.held -= 1;
        frame.decided += 1;
        frame.work = Work::default();
        Some(status)
    }
}
