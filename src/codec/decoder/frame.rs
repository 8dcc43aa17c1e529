//! Where a frame stands.

use super::schedule::{Effort, Finding, Layers, Plan, Run, Schedule, Scheduler, Span, Traced};
use super::status::{Status, Verdict};
use crate::codec::error::{Error, Result};

/// Which sub-blocks of a frame a decoder is given, in which order.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traversal {
    /// The index of the first one.
    pub first: u64,
    pub backward: bool,
}

impl Traversal {
    /// The index of the sub-block that comes after `count` others.
    pub fn index(self, count: u64) -> u64 {
        if self.backward { self.first.wrapping_sub(count) } else { self.first + count }
    }
}

/// A run over part of a frame, by which two-way decoding mends it.
#[cfg(feature = "stream")]
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    pub traversal: Traversal,
    /// Whether each iteration covers the whole window, so that both ends of a gap help.
    pub is_wide: bool,
}

/// Counts the sub-blocks of a frame in and out, and has the schedule decide each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    schedule: Schedule,
    scheduler: Scheduler,
    traversal: Traversal,
    /// Sub-blocks pushed and not yet decided.
    held: usize,
    /// How many of them, from the oldest, are frozen.
    frozen: usize,
    decided: u64,
    finishing: bool,
    /// Rises with each sub-block that fails to converge, and falls with each that does.
    distrust: usize,
    tail_differs: bool,
    effort: Effort,
}

impl Frame {
    pub fn new(schedule: Schedule, traversal: Traversal) -> Self {
        Self {
            schedule,
            scheduler: schedule.start(),
            traversal,
            held: 0,
            frozen: 0,
            decided: 0,
            finishing: false,
            distrust: 0,
            tail_differs: false,
            effort: Effort::default(),
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.schedule, Traversal::default());
    }

    #[cfg(feature = "stream")]
    pub fn forget_plan(&mut self) {
        self.scheduler.forget_plan();
    }

    pub fn is_idle(&self) -> bool {
        self.held == 0 && self.decided == 0
    }

    pub fn tail_matches(&self) -> bool {
        !self.tail_differs
    }

    /// The layer that the next pushed sub-block fills.
    pub fn next_layer(&self) -> Result<usize> {
        if self.finishing { Err(Error::Finishing) } else { Ok(self.held) }
    }

    /// Counts a loaded layer, and decides the oldest one if it can.
    pub fn pushed(&mut self, plan: Plan, layers: &mut impl Layers) -> Option<Status> {
        self.held += 1;
        self.poll(plan, layers)
    }

    /// Decides the oldest layer, if that needs no more input.
    pub fn poll(&mut self, plan: Plan, layers: &mut impl Layers) -> Option<Status> {
        if self.held == 0 || self.finishing { None } else { self.decide(plan, layers) }
    }

    /// Takes the last `m` layers for the tail, and decides the oldest of the others.
    pub fn finish(&mut self, plan: Plan, layers: &mut impl Layers) -> Result<Option<Status>> {
        let memory = plan.shape.memory;
        if self.is_idle() {
            return Ok(None);
        }
        if self.held > memory {
            self.finishing = true;
            return Ok(self.decide(plan, layers));
        }
        if self.decided == 0 {
            return Err(Error::FrameTooShort { pushed: self.held, needed: memory + 1 });
        }
        // Less than a tail is held if some of it has been verified as data.
        let tail_matches = self.held == memory && (0..memory).all(|layer| layers.looks_zero(layer));
        self.reset();
        self.tail_differs = !tail_matches;
        layers.clear();
        Ok(None)
    }

    fn decide(&mut self, plan: Plan, layers: &mut impl Layers) -> Option<Status> {
        let memory = plan.shape.memory;
        let index = self.traversal.index(self.decided);
        let span = Span {
            decided: self.decided,
            index,
            is_due: self.finishing || self.held > plan.latency,
            frozen: self.frozen,
            complete: self.held.saturating_sub(memory),
            checks: self.held.min(plan.delay + 1),
            data: self.held - if self.finishing { memory } else { 0 },
            distrust: self.distrust,
        };
        let mut run = Run {
            layers,
            plan,
            span,
            effort: &mut self.effort,
            traced: Traced::default(),
            by_min_sum: false,
        };
        let Finding { verdict, converged, is_in_doubt } = self.scheduler.decide(&mut run)?;
        self.frozen = run.span.frozen.saturating_sub(1);
        let is_verified = matches!(verdict, Verdict::Verified(_));
        // A bad layer is cancelled from those after it, which may then converge on wrong bits.
        let looks_right = converged && self.distrust == 0 && !is_in_doubt;
        self.distrust = match converged {
            _ if is_verified => 0,
            true => self.distrust.min(memory).saturating_sub(1),
            false => (self.distrust + 1).clamp(memory.div_ceil(2), memory + 3),
        };
        let Effort { iterations, updates, .. } = core::mem::take(&mut self.effort);
        let settled = is_verified || verdict == Verdict::Unchecked && looks_right;
        let errors_per_billion = if is_verified || self.schedule.runs_one_pass() {
            // The estimate takes longer on worse input, which would break a promise of constant work.
            500_000_000 * u32::from(!settled)
        } else {
            layers.errors_per_billion()
        };
        let status = Status {
            index,
            settled,
            verdict,
            corrections: layers.corrections(),
            mended: false,
            iterations: iterations as u32,
            updates: updates as u32,
            errors_per_billion,
        };
        layers.retire();
        self.held -= 1;
        self.decided += 1;
        Some(status)
    }
}
