//! The model's own trellis over code bits and data bits, made from a list of all words.

use crate::codec::code::Component;

/// Code bits are `v`, and rows of `H_N` are `u`, as `docs/arithmetic.md` has them.
const ORDER: &str = "v0 u0 v4 u4 v2 u2 u6 v6 v8 u8 u1 u9 v1 u15 v9 v10 \
    u10 u5 v5 v14 v12 u12 u14 u13 v13 u3 v3 u11 v11 u7 v15 v7";

#[derive(Clone, Copy)]
struct Branch {
    /// The states before and after it.
    ends: [usize; 2],
    value: usize,
}

pub(super) struct ModelJoint {
    /// For each section: which of the `N` code bits and `K` data bits it is, and its branches in order.
    sections: Vec<(usize, Vec<Branch>)>,
}

fn tree(terms: &[f64], either: &impl Fn(f64, f64) -> f64) -> f64 {
    match terms.split_at(terms.len() / 2) {
        ([], only) => only[0],
        (first, second) => either(tree(first, either), tree(second, either)),
    }
}

impl ModelJoint {
    pub fn new(code: Component) -> Self {
        let rows: Vec<usize> = (0..code.k).map(|bit| code.active_row(bit)).collect();
        let bit_of = |name: &str| match (name.starts_with('v'), name[1..].parse().ok()?) {
            (true, position) => Some(position).filter(|&position| position < code.n),
            (false, row) => Some(code.n + rows.iter().position(|&active| active == row)?),
        };
        let bits: Vec<usize> = ORDER.split_whitespace().filter_map(bit_of).collect();
        let mut words = vec![0u32];
        for (data, row) in rows.iter().enumerate() {
            let is_set =
                |bit: usize| if bit < code.n { bit & row == *row } else { bit == code.n + data };
            let word: u32 =
                bits.iter().zip(0..).map(|(&bit, at)| u32::from(is_set(bit)) << at).sum();
            words = words.iter().flat_map(|&other| [other, other ^ word]).collect();
        }
        let least_from =
            |at| words.iter().copied().filter(|word| word.trailing_zeros() == at).min();
        let generators: Vec<u32> = (0..32).filter_map(least_from).collect();
        let section = |(&bit, at): (&usize, u32)| {
            let covers = |word: &u32| word.trailing_zeros() <= at && at <= word.ilog2();
            let live: Vec<u32> = generators.iter().copied().filter(covers).collect();
            let branch = |number: usize| {
                let chosen =
                    || live.iter().zip(0..).map(|(&word, place)| (word, number >> place & 1));
                let state = |stays: &dyn Fn(u32) -> bool| {
                    let kept = chosen().filter(|&(word, _)| stays(word));
                    kept.zip(0..).map(|((_, is_in), place)| is_in << place).sum()
                };
                let ones: usize =
                    chosen().map(|(word, is_in)| is_in * (word >> at & 1) as usize).sum();
                let ends =
                    [state(&|word| word.trailing_zeros() < at), state(&|word| word.ilog2() > at)];
                Branch { ends, value: ones % 2 }
            };
            (bit, (0..1 << live.len()).map(branch).collect())
        };
        Self { sections: bits.iter().zip(0..).map(section).collect() }
    }

    /// Replaces each bit's costs of 0 and 1 by those that all the other bits give it.
    pub fn extrinsics(
        &self,
        costs: &mut [[f64; 2]],
        both: impl Fn(f64, f64) -> f64,
        either: impl Fn(f64, f64) -> f64,
    ) {
        // The costs of the states on one side of a section, from those on the side `from`.
        let across = |known: &[f64], (bit, branches): &(usize, Vec<Branch>), from: usize| {
            let mut reached = vec![None; branches.len()];
            for Branch { ends, value } in branches {
                let cost = both(known[ends[from]], costs[*bit][*value]);
                let state = &mut reached[ends[1 - from]];
                *state = Some(state.map_or(cost, |earlier| either(earlier, cost)));
            }
            reached.into_iter().flatten().collect::<Vec<f64>>()
        };
        let (mut forward, mut backward) = (vec![vec![0.0]], vec![vec![0.0]]);
        for (done, section) in self.sections.iter().enumerate() {
            forward.push(across(&forward[done], section, 0));
            backward.push(across(
                &backward[done],
                &self.sections[self.sections.len() - 1 - done],
                1,
            ));
        }
        backward.reverse();
        for (at, (bit, branches)) in self.sections.iter().enumerate() {
            costs[*bit] = [0, 1].map(|value| {
                let own = branches.iter().filter(|branch| branch.value == value);
                let paths = own.map(|Branch { ends, .. }| {
                    both(forward[at][ends[0]], backward[at + 1][ends[1]])
                });
                tree(&paths.collect::<Vec<_>>(), &either)
            });
        }
    }
}
