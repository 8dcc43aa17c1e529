//! Small random changes to a program, which a search then tries.

use crate::codec::decoder::program::{Action, Program, Step, rounds_of};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Generator;

/// What a changed program must keep to.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub steps: usize,
    pub depth: usize,
    /// The [rounds](Program::rounds) of the RTL core.
    pub rounds: Option<usize>,
}

impl Bounds {
    fn has_too_many_rounds(&self, steps: &[Step]) -> bool {
        self.rounds.is_some_and(|most| rounds_of(steps) > most)
    }

    /// `program` with one change or a few. It is `program` itself if they could not be kept in bounds.
    pub fn changed(&self, program: &Program, random: &mut Generator) -> Program {
        let mut steps = program.as_slice().to_vec();
        while steps == program.as_slice() || random.random_ratio(1, 3) {
            self.change_once(&mut steps, random);
            while steps.len() > self.steps.min(Program::MAX_STEPS)
                || steps.len() > 1 && self.has_too_many_rounds(&steps)
            {
                steps.remove(random.random_range(0..steps.len()));
            }
        }
        let mut changed = Program::EMPTY;
        changed.extend(&steps);
        if self.has_too_many_rounds(&steps) { *program } else { changed }
    }

    /// Drops, alters, moves or adds one step.
    fn change_once(&self, steps: &mut Vec<Step>, random: &mut Generator) {
        let at = random.random_range(0..steps.len());
        let (action, layer) = (steps[at].action(), steps[at].layer());
        let other = Action::ALL[[0, 0, 1, 1, 2, 3, 4][random.random_range(0..7)]];
        let near = (layer + random.random_range(0..3)).saturating_sub(1).min(self.depth);
        match random.random_range(0..if self.rounds.is_some() { 12 } else { 7 }) {
            7.. => move_round(steps, at, near, random),
            0 | 1 if steps.len() > 1 => _ = steps.remove(at),
            2 => steps[at] = Step::new(other, layer),
            3 => steps[at] = Step::new(action, near),
            4 => {
                let moved = steps.remove(at);
                steps.insert(random.random_range(0..=steps.len()), moved);
            }
            5 if action != Action::Code => {
                steps[at] = Step::new(Action::ALL[random.random_range(1..5)], layer)
            }
            _ => steps.insert(at + random.random_range(0..2), Step::new(other, near)),
        }
    }
}

/// Under a cap on rounds, a check and the code after it come and go as one. This drops any such pair
/// at `at`, and adds one for `layer`.
fn move_round(steps: &mut Vec<Step>, at: usize, layer: usize, random: &mut Generator) {
    let is_code = |step: &Step| step.action() == Action::Code;
    if at + 2 < steps.len() && is_code(&steps[at + 1]) {
        steps.drain(at..at + 2);
    }
    let place = if random.random() { at } else { random.random_range(0..steps.len()) };
    let place = place + usize::from(is_code(&steps[place]));
    steps.splice(place..place, [Action::Check, Action::Code].map(|own| Step::new(own, layer)));
}
