//! `fixed`: one pass of one program for each sub-block.

use super::run::{Effort, Layers, Run};
use super::strategy::{Finding, Rules, Strategy};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fixed {
    /// A frame starts with extra passes, as if it had layers before its first, so that the first
    /// layers get as much work as any other. This many of them have run.
    opening_passes: usize,
}

impl Strategy for Fixed {
    const RULES: Rules = Rules {
        iterations: 1,
        runs_programs: true,
        runs_one_pass: true,
        format_version: 3,
        ..Rules::PLAIN
    };

    fn decide<L: Layers>(&mut self, run: &mut Run<L>) -> Option<Finding> {
        let (program, depth) = (run.plan.program, run.plan.delay);
        let layers_to_come = if run.span.is_due { 0 } else { run.plan.latency + 1 - run.span.data };
        run.traced.depth = self.opening_passes;
        while self.opening_passes + layers_to_come.max(1) <= depth {
            run.pass(program, depth - self.opening_passes);
            self.opening_passes += 1;
            run.traced.depth = self.opening_passes;
            *run.effort = Effort::default();
        }
        run.span.is_due.then(|| {
            run.pass(program, 0);
            Finding::of(run, false)
        })
    }
}
