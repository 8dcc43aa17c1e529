//! A shorter way down a trellis, for arithmetic in which `both` distributes over `either`.
//!
//! The first stages of most codes hide nothing: each of their states is one way to fill the part. So
//! from the lowest stage that hides something, it can hand down the weights of whole words, in place
//! of weights from outside. Below it, nothing is left but to take `either` of them.

use crate::component::Component;
use crate::trellis::{MAX_STATES, Trellis, Weights, spread};

type States<A> = [<A as Weights>::Weight; MAX_STATES];

struct Tree<'a, A> {
    block: &'a A,
    trellis: Trellis,
    length: usize,
    /// The level of the lowest parts that hide something. Single bits are level 0.
    turn: usize,
}

/// Decodes one block. It weighs parts over and over, so `block` should remember what it has worked out.
pub fn decode<A: Weights>(code: Component, block: &A) {
    let trellis = Trellis::new(code);
    let turn = 1 + trellis.stages.iter().take_while(|stage| stage.hidden == 0).count();
    let tree = Tree { block, trellis, length: code.n, turn };
    for root in 0..code.n >> trellis.depth {
        tree.down(trellis.depth, root, [block.neutral(); MAX_STATES]);
    }
}

impl<A: Weights> Tree<'_, A> {
    fn halves(&self, level: usize, part: usize) -> [usize; 2] {
        [part, part + (self.length >> level)]
    }

    fn inside(&self, level: usize, part: usize) -> States<A> {
        let mut weights = [self.block.neutral(); MAX_STATES];
        if level == 0 {
            weights[..2].copy_from_slice(&self.block.evidence(part));
        } else {
            let [left, right] = self.halves(level, part).map(|half| self.inside(level - 1, half));
            self.trellis.stages[level - 1].join(self.block, &left, &right, &mut weights);
        }
        weights
    }

    /// `weights` are from outside the part down to the turn, and those of whole words below it.
    fn down(&self, level: usize, part: usize, weights: States<A>) {
        let block = self.block;
        if level == 0 {
            return block.conclude(part, [weights[0], weights[1]]);
        }
        let (stage, halves) = (self.trellis.stages[level - 1], self.halves(level, part));
        let [left, right] = halves.map(|half| self.inside(level - 1, half));
        if level > self.turn {
            let outside = stage.split(block, &weights, [&left, &right]);
            // The second half was weighed last, so its weights are still in registers.
            return (0..2).rev().for_each(|side| self.down(level - 1, halves[side], outside[side]));
        }
        for (side, half) in halves.into_iter().enumerate() {
            let word = |state: usize, number: usize| {
                let difference = spread(stage.differ, number);
                let from = if side == 0 { state } else { state ^ difference };
                let given = weights[stage.joined_state(from, number)];
                match level == self.turn {
                    true => block.both(block.both(left[from], right[from ^ difference]), given),
                    false => given,
                }
            };
            let mut words = [block.neutral(); MAX_STATES];
            for (state, weight) in words[..1 << stage.state_bits].iter_mut().enumerate() {
                let others = (1..1 << stage.differ.count_ones()).map(|number| word(state, number));
                *weight = others.fold(word(state, 0), |a, b| block.either(a, b));
            }
            self.down(level - 1, half, words);
        }
    }
}
