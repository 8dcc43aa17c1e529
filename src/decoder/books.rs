//! Where a frame stands. Every decoder keeps its books here, whatever its arithmetic.

use super::schedule::{Layers, Plan, Run, Span};
use super::status::{Status, Verdict};
use super::trace::Listener;
use crate::error::{Error, Result};

/// Which sub-blocks of a frame a decoder is given, in which order.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Course {
    /// The index of the first one.
    pub first: u64,
    pub backward: bool,
}

impl Course {
    /// The index of the sub-block that comes after `count` others.
    pub fn index(self, count: u64) -> u64 {
        if self.backward { self.first.wrapping_sub(count) } else { self.first + count }
    }
}

/// A run over part of a frame, by which two-way decoding mends it.
#[cfg(feature = "stream")]
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    pub course: Course,
    /// Whether each iteration covers the whole window, so that both ends of a gap help.
    pub is_wide: bool,
}

#[cfg(feature = "stream")]
impl Pass {
    pub fn adapt(self, _settings: &mut super::Settings, tuning: &mut super::Tuning) {
        if self.is_wide {
            tuning.front_share = super::tuning::WHOLE;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Books {
    course: Course,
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
        Self::on(Course::default())
    }

    pub fn on(course: Course) -> Self {
        Self {
            course,
            held: 0,
            frozen: 0,
            decided: 0,
            finishing: false,
            distrust: 0,
            tail_matches: true,
        }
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
        let index = self.course.index(self.decided);
        let verdict = layers.decide(index);
        let is_verified = matches!(verdict, Verdict::Verified(_));
        let settled = if verdict == Verdict::Unchecked { settled } else { is_verified };
        self.distrust = match converged {
            _ if is_verified => 0,
            true => self.distrust.min(memory).saturating_sub(1),
            false => (self.distrust + 1).clamp(memory.div_ceil(2), memory + 3),
        };
        let errors_per_billion = layers.retire();
        self.held -= 1;
        self.decided += 1;
        Status { index, settled, verdict, mended: false, iterations, updates, errors_per_billion }
    }
}
