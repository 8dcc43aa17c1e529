//! Where a frame stands. Every decoder keeps its books here, whatever its arithmetic.

use super::schedule::{Layers, Plan, Run, Span};
use super::status::Status;
use super::trace::Listener;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Books {
    /// Sub-blocks pushed and not yet decided.
    held: usize,
    /// How many of them, from the oldest, are frozen.
    frozen: usize,
    decided: u64,
    finishing: bool,
    /// Rises with each sub-block that fails to converge, and falls with each that does.
    distrust: usize,
    tail_matches: bool,
}

impl Books {
    pub fn new() -> Self {
        Self { held: 0, frozen: 0, decided: 0, finishing: false, distrust: 0, tail_matches: true }
    }

    pub fn is_idle(&self) -> bool {
        self.held == 0 && self.decided == 0
    }

    pub fn tail_matches(&self) -> bool {
        self.tail_matches
    }

    /// The layer that the next pushed sub-block fills.
    pub fn next_layer(&self) -> Result<usize> {
        if self.finishing { Err(Error::Finishing) } else { Ok(self.held) }
    }

    /// Counts a loaded layer, and decides the oldest one if the window is full.
    pub fn pushed(
        &mut self,
        plan: Plan,
        layers: &mut impl Layers,
        listener: Listener,
    ) -> Option<Status> {
        self.held += 1;
        (self.held > plan.settings.latency(plan.shape.memory))
            .then(|| self.decide(plan, layers, listener))
    }

    /// Takes the last `m` layers for the tail, and decides the oldest of the others.
    pub fn finish(
        &mut self,
        plan: Plan,
        layers: &mut impl Layers,
        listener: Listener,
    ) -> Result<Option<Status>> {
        let memory = plan.shape.memory;
        if self.is_idle() {
            return Ok(None);
        }
        if self.held > memory {
            self.finishing = true;
            return Ok(Some(self.decide(plan, layers, listener)));
        }
        if self.decided == 0 {
            return Err(Error::FrameTooShort { pushed: self.held, needed: memory + 1 });
        }
        let tail_matches = (0..memory).all(|layer| layers.looks_zero(layer));
        *self = Self { tail_matches, ..Self::new() };
        layers.clear();
        Ok(None)
    }

    fn decide(&mut self, plan: Plan, layers: &mut impl Layers, listener: Listener) -> Status {
        let memory = plan.shape.memory;
        let span = Span {
            target: self.decided,
            frozen: self.frozen,
            complete: self.held - memory,
            checks: self.held.min(plan.settings.delay(memory) + 1),
            data: self.held - if self.finishing { memory } else { 0 },
            lost: self.distrust > memory.max(2),
        };
        let Plan { shape, settings, tuning } = plan;
        let mut run =
            Run { layers, shape, settings, tuning, span, listener, iterations: 0, updates: 0 };
        let converged = run.converge();
        let iterations = run.iterations as u32;
        let updates = run.updates as u32;
        // A bad layer is cancelled from those after it, which may then converge on wrong bits.
        let settled = converged && self.distrust == 0 && !run.is_in_doubt();
        self.frozen = run.span.frozen - 1;
        self.distrust = match converged {
            true => self.distrust.min(memory).saturating_sub(1),
            false => (self.distrust + 1).clamp(memory.div_ceil(2), memory + 3),
        };
        let errors_per_billion = layers.retire();
        self.held -= 1;
        self.decided += 1;
        Status { index: span.target, settled, iterations, updates, errors_per_billion }
    }
}
