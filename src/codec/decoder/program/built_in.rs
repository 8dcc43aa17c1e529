//! The programs that a code has unless it is given one: those that a search found, or else a rule's.

use super::ladder::Ladder;
use super::packing::unpack;
use super::searched::{Table, packed};
use super::steps::{Action, Program};
use super::tables;
use crate::codec::code::Code;
use crate::codec::params::least;

static FIXED: Table = packed!(tables::FIXED);
static LADDERS: Table = packed!(tables::LADDERS);

impl Program {
    /// The general rule: checks and codes out to `depth`, and back. On the way it turns round again
    /// at half the depth, as often as `most_steps` allows. It has at least `4·depth + 1` steps, or 2.
    pub(crate) const fn round_trip(depth: usize, most_steps: usize) -> Self {
        let depth = least(depth, Self::MAX_LAYER);
        let middle = depth / 2;
        let spare = least(most_steps, Self::MAX_STEPS).saturating_sub(4 * depth + 1);
        let mut turns = if depth == 0 { 0 } else { spare / (4 * (depth - middle)) };
        let mut program = Self::EMPTY;
        program.push(Action::Check, 0);
        let mut layer = 0;
        loop {
            while layer < depth {
                layer += 1;
                program.push(Action::Check, layer);
                program.push(Action::Code, layer);
            }
            while layer > if turns > 0 { middle } else { 0 } {
                program.push(Action::Check, layer);
                layer -= 1;
                program.push(Action::Code, layer);
            }
            if depth == 0 {
                program.push(Action::Code, 0);
            }
            if turns == 0 {
                return program;
            }
            turns -= 1;
        }
    }

    /// A round trip at two thirds of the work: on the way out only the newest edge hears, and in the
    /// last check only the oldest.
    pub(crate) fn light_round_trip(depth: usize) -> Self {
        let depth = depth.min(Self::MAX_LAYER);
        let mut program = Self::EMPTY;
        for layer in usize::from(depth > 0)..=depth {
            program.push(Action::Newest, layer);
            program.push(Action::Code, layer);
        }
        for layer in (1..=depth).rev() {
            program.push(if layer > 1 { Action::Check } else { Action::Oldest }, layer);
            program.push(Action::Code, layer - 1);
        }
        program
    }

    /// The best program for `fixed` with at most `most_steps`, from 2 up, that fits `delay`.
    pub(crate) const fn fixed(code: Code, memory: usize, most_steps: usize, delay: usize) -> Self {
        if let Some(row) = FIXED.find(code, memory, 0)
            && let Some(program) = row.longest_within(most_steps, delay)
        {
            return program;
        }
        let depth = least(least(memory, delay), (least(most_steps, Self::MAX_STEPS) - 1) / 4);
        Self::round_trip(depth, least(most_steps, 8 * depth + 5))
    }
}

/// The released ladder of a code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BuiltIn(&'static [u8]);

impl BuiltIn {
    pub const fn new(code: Code, memory: usize) -> Self {
        Self(if let Some(row) = LADDERS.find(code, memory, 0) { row.steps } else { &[] })
    }

    /// The rung of this number, if there is one and it fits `delay`. The steps of a ladder that was
    /// `given` take this one's place, unless they are empty. Without either, rung `r` is a round trip of depth `r`.
    pub fn rung(self, given: &Program, number: usize, delay: usize) -> Option<Program> {
        let program = match self.0 {
            _ if given.steps() > 0 => Ladder(*given).rung(number),
            [] => (number <= Program::MAX_LAYER).then(|| Program::round_trip(number, 0)),
            steps => Ladder(unpack(steps)).rung(number),
        };
        program.filter(|program| program.depth() <= delay)
    }
}
