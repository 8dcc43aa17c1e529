//! The schedules `fixed` and `swift`, as `docs/arithmetic.md` words them. Only the programs
//! themselves are shared with the decoder's own.

use super::schedule::Call;
use crate::codec::decoder::Verdict;
use crate::codec::decoder::program::built_in::BuiltIn;
use crate::codec::decoder::program::{Action, Program};

impl Call<'_, '_, '_> {
    fn pass(&mut self, program: &Program, lead: usize) {
        self.frame.work.iterations += 1;
        for step in program.as_slice().iter().filter(|step| step.layer() >= lead) {
            match (step.action(), step.layer() - lead) {
                (_, layer) if layer >= self.checks() => {}
                (Action::Code, layer) => self.update_code(layer),
                (action, layer) => self.update_check_by(action, layer),
            }
        }
    }

    /// Returns whether layer 0 is to be decided.
    pub(super) fn fixed(&mut self, is_due: bool) -> bool {
        let program = self.settings.program;
        let window = program.depth().max(self.shape.memory) + 1;
        for lead in (1..=program.depth() - self.frame.depth).rev() {
            if is_due || self.frame.held + lead >= window {
                self.pass(&program, lead);
                self.frame.depth += 1;
                self.frame.work = Default::default();
            }
        }
        if is_due {
            self.pass(&program, 0);
        }
        is_due
    }

    fn ladder(&self, built_in: BuiltIn) -> Vec<Program> {
        (0..)
            .map_while(|number| built_in.rung(&self.settings.program, number, self.delay()))
            .collect()
    }

    pub(super) fn swift(&mut self, built_in: BuiltIn, is_due: bool) -> Option<Verdict> {
        let ladder = self.ladder(built_in);
        let first = ladder[self.frame.depth];
        let mut verdict = None;
        while !matches!(verdict, Some(Verdict::Verified(_))) {
            let done = self.frame.work.iterations;
            let depth = (first.depth().max(1) + done - 1).min(self.delay());
            let program = match done {
                0 => first,
                1 | 2 => Program::light_round_trip(depth),
                _ => Program::round_trip(depth, 0),
            };
            if !is_due && (!self.may_iterate() || self.checks() <= program.depth()) {
                return None;
            } else if !self.may_iterate() {
                verdict = Some(self.decide());
                break;
            }
            self.frame.work.by_min_sum = done == 0 && self.frame.depth < self.tuning.min_sum_rungs;
            self.pass(&program, 0);
            verdict = self.attempt();
        }
        let frame = &mut *self.frame;
        frame.strain += match frame.work.iterations {
            1 => -1,
            passes => 3 * (passes as i32 - 1),
        };
        if frame.strain >= 12 {
            if frame.came_down {
                frame.backoff = (frame.backoff + 2).min(6);
            }
            frame.came_down = false;
            frame.depth = (frame.depth + 1).min(ladder.len() - 1);
            frame.strain = 0;
        } else if frame.strain <= -8 * 2i32.pow(frame.backoff) {
            if frame.came_down {
                frame.backoff = frame.backoff.max(1) - 1;
            }
            frame.came_down = frame.depth > 0;
            frame.depth = frame.depth.max(1) - 1;
            frame.strain = 0;
        }
        verdict
    }
}
