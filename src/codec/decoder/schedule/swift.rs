//! `swift`: the cheapest first pass that the link allows, and retries until the layer is verified.
//!
//! First passes come from a *ladder*: programs from the cheapest up, each of which is a *rung*.

use super::attempts::Attempts;
use super::run::{Layers, Plan, Run, Traced};
use super::strategy::{Finding, Rules, Strategy};
use crate::codec::decoder::program::Program;
use crate::codec::decoder::status::Verdict;

/// So many retries are light round trips, and the rest are full ones.
const LIGHT_RETRIES: usize = 2;
/// The strain that each retry adds. A sub-block that needs none takes 1 away.
const RETRY_STRAIN: isize = 3;
/// The strain at which it goes a rung up, and that at which it first goes a rung down.
const MOST_STRAIN: isize = 12;
const LEAST_STRAIN: isize = -8;
const MOST_BACKOFF: u8 = 6;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Swift {
    attempts: Attempts,
    rung: usize,
    /// The rung's program, once it has been looked up.
    first_pass: Option<Program>,
    /// A running score of retries, which moves it on the ladder.
    strain: isize,
    /// How often the wait for a step down has doubled, because such steps had to be taken back.
    backoff: u8,
    /// Whether its last move was a step down.
    came_down: bool,
}

impl Strategy for Swift {
    const RULES: Rules = Rules {
        runs_programs: true,
        verifies_early: true,
        needs_outer_code: true,
        format_version: 3,
        ..Rules::PLAIN
    };

    fn decide<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Finding> {
        if self.attempts.must_wait(run) {
            return None;
        }
        run.traced = Traced { depth: self.rung, strain: self.strain };
        let verdict = self.pass_until_verified(run)?;
        self.attempts = Attempts::default();
        self.climb(&run.plan, run.effort.iterations as isize - 1);
        Some(Finding::after(run, verdict))
    }

    #[cfg(feature = "stream")]
    fn forget_plan(&mut self) {
        self.first_pass = None;
    }
}

fn program_on(rung: usize, plan: &Plan) -> Option<Program> {
    plan.ladder.rung(plan.program, rung, plan.delay)
}

impl Swift {
    /// Gives `None` where it must wait for more layers.
    fn pass_until_verified<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Verdict> {
        if self.first_pass.is_none() {
            // A new ladder may be shorter than the one that was climbed.
            let mut rungs = (0..=self.rung).rev();
            let (rung, program) =
                rungs.find_map(|rung| Some((rung, program_on(rung, &run.plan)?)))?;
            (self.rung, self.first_pass) = (rung, Some(program));
        }
        let first = self.first_pass.as_ref()?;
        while run.may_iterate() {
            // Each retry goes a layer deeper than the one before.
            let retry = run.effort.iterations.checked_sub(1).map(|earlier| {
                let depth = (first.depth().max(1) + earlier).min(run.plan.delay);
                if earlier < LIGHT_RETRIES {
                    Program::light_round_trip(depth)
                } else {
                    Program::round_trip(depth, 0)
                }
            });
            let program = retry.as_ref().unwrap_or(first);
            self.attempts.awaited = program.depth() + 1;
            if self.attempts.must_wait(run) {
                return None;
            }
            run.by_min_sum = run.plan.tuning.is_min_sum_in(run.effort.iterations + 1, self.rung);
            run.pass(program, 0);
            if let verified @ Some(Verdict::Verified(_)) = self.attempts.attempt(run) {
                return verified;
            }
        }
        run.span.is_due.then(|| run.decide())
    }

    /// Moves on the ladder, by how many retries the sub-block took.
    fn climb(&mut self, plan: &Plan, retries: isize) {
        self.strain += if retries == 0 { -1 } else { RETRY_STRAIN * retries };
        if self.strain >= MOST_STRAIN {
            self.backoff = MOST_BACKOFF.min(self.backoff + 2 * u8::from(self.came_down));
            self.rung += usize::from(program_on(self.rung + 1, plan).is_some());
            (self.strain, self.came_down, self.first_pass) = (0, false, None);
        } else if self.strain <= LEAST_STRAIN << self.backoff {
            self.backoff = self.backoff.saturating_sub(self.came_down.into());
            (self.strain, self.came_down, self.first_pass) = (0, self.rung > 0, None);
            self.rung = self.rung.saturating_sub(1);
        }
    }
}
