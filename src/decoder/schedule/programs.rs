//! The interpreter of programs, and the two schedules that are made of them.

use super::run::{Layers, Run};
use crate::decoder::program::Program;
use crate::decoder::program::built_in::Ladder;
use crate::decoder::status::Verdict;

/// So many retries are light ripples, and the rest are full ones.
const LIGHT_RETRIES: usize = 2;
/// The strain that each retry adds. A sub-block that needs none takes 1 away.
const RETRY_STRAIN: isize = 3;
/// At this strain `swift` climbs a rung.
const MOST_STRAIN: isize = 12;
/// It steps down at minus this, which doubles up to so many times when that proves wrong.
const CALM: isize = 8;
const MOST_CAUTION: u8 = 6;

impl<L: Layers> Run<'_, '_, '_, L> {
    /// One pass, as it would be with `lead` more layers before the oldest.
    fn pass(&mut self, program: &Program, lead: usize) {
        self.effort.iterations += 1;
        for step in program.as_slice() {
            let layer = step.layer().checked_sub(lead).filter(|&layer| layer < self.span.checks);
            layer.into_iter().for_each(|layer| self.update(step.action(), layer));
        }
    }

    /// Runs the passes that lead into a frame as their layers come. Gives whether the oldest
    /// layer's own has been run.
    pub(super) fn fixed(&mut self, is_due: bool) -> bool {
        let program = &self.settings.program;
        let depth = program.depth();
        let lacking =
            if is_due { 0 } else { self.settings.latency(self.shape.memory) + 1 - self.span.data };
        while self.pace.depth + lacking.max(1) <= depth {
            self.pass(program, depth - self.pace.depth);
            self.pace.depth += 1;
            *self.effort = Default::default();
        }
        if is_due {
            self.pass(program, 0);
        }
        is_due
    }

    fn rung(&self, ladder: Ladder, number: usize) -> Option<Program> {
        match self.settings.program() {
            Some(own) => (number == 0).then_some(*own),
            None => ladder.rung(number, self.settings.delay(self.shape.memory)),
        }
    }

    /// Runs passes until layer 0 is verified. Unless `is_due`, it gives `None` where it must wait
    /// for more layers.
    pub(super) fn swift(&mut self, ladder: Ladder, index: u64, is_due: bool) -> Option<Verdict> {
        if !is_due && self.span.checks < self.effort.awaited {
            return None;
        }
        if self.pace.rung.is_none() {
            self.pace.rung = self.rung(ladder, self.pace.depth);
        }
        let first = self.pace.rung?;
        let verdict = loop {
            if !self.may_iterate() {
                break is_due.then(|| self.read_off(index))?;
            }
            let retry = self.effort.iterations.checked_sub(1).map(|earlier| {
                let depth = first.depth().max(1) + earlier;
                let depth = depth.min(self.settings.delay(self.shape.memory));
                if earlier < LIGHT_RETRIES {
                    Program::light_ripple(depth)
                } else {
                    Program::ripple(depth, 0)
                }
            });
            let program = retry.as_ref().unwrap_or(&first);
            self.effort.awaited = program.depth() + 1;
            if !is_due && self.span.checks < self.effort.awaited {
                return None;
            }
            self.pass(program, 0);
            if let Some(verified @ Verdict::Verified(_)) = self.attempt(index) {
                break verified;
            }
        };
        self.climb(ladder);
        Some(verdict)
    }

    /// Moves on the ladder, by how many retries the sub-block took.
    fn climb(&mut self, ladder: Ladder) {
        let retries = self.effort.iterations as isize - 1;
        self.pace.strain += if retries == 0 { -1 } else { RETRY_STRAIN * retries };
        if self.pace.strain >= MOST_STRAIN {
            let has_next = self.rung(ladder, self.pace.depth + 1).is_some();
            let pace = &mut *self.pace;
            pace.caution = MOST_CAUTION.min(pace.caution + 2 * u8::from(pace.came_down));
            pace.depth += usize::from(has_next);
            (pace.strain, pace.came_down, pace.rung) = (0, false, None);
        } else if self.pace.strain <= -(CALM << self.pace.caution) {
            let pace = &mut *self.pace;
            pace.caution = pace.caution.saturating_sub(pace.came_down.into());
            (pace.strain, pace.came_down, pace.rung) = (0, pace.depth > 0, None);
            pace.depth = pace.depth.saturating_sub(1);
        }
    }
}
