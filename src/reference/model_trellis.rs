//! The model's own trellis: lists of branches, made straight from the definition of a state.
//!
//! With positions and rows numbered in bit-reversed order, a part is a run of neighbours, and its
//! word is a set of rows. Its state is the rows in that set whose product with all the index bits
//! outside the part is frozen.

use crate::codec::code::Component;

#[derive(Clone, Copy)]
struct Branch {
    /// The states of the left and the right part.
    parts: [usize; 2],
    joined: usize,
}

/// The branches of one level, grouped for each sum, in the order that they are summed.
#[derive(Clone)]
struct Level {
    by_joined: Vec<Vec<Branch>>,
    by_part: [Vec<Vec<Branch>>; 2],
}

#[derive(Clone)]
pub(super) struct ModelTrellis {
    pub code: Component,
    levels: Vec<Level>,
}

fn reversed(index: usize, length: usize) -> usize {
    index.reverse_bits() >> (usize::BITS - length.ilog2())
}

/// Sums 1, 2 or 4 terms, neighbours first.
fn tree_sum(
    terms: &[Branch],
    weigh: &impl Fn(&Branch) -> f64,
    either: &impl Fn(f64, f64) -> f64,
) -> f64 {
    match terms.split_at(terms.len() / 2) {
        ([], only) => weigh(&only[0]),
        (first, second) => either(tree_sum(first, weigh, either), tree_sum(second, weigh, either)),
    }
}

impl ModelTrellis {
    pub fn new(code: Component) -> Self {
        let active: usize =
            (0..code.k).map(|bit| 1 << reversed(code.active_row(bit), code.n)).sum();
        let visible = |size: usize| active & !(active >> (code.n - size)) & ((1 << size) - 1);
        let subsets = |mask: usize| (0..=mask).filter(|set| set & mask == *set).collect::<Vec<_>>();
        let sizes = [1, 2, 4, 8].into_iter().take_while(|&size| visible(size) != 0);
        let level = |size: usize| {
            let states = subsets(visible(size));
            let joined_states = subsets(visible(2 * size));
            let number =
                |states: &[usize], state: usize| states.partition_point(|&other| other < state);
            let mut branches = Vec::new();
            for difference in subsets(visible(size) & active >> size) {
                for &left in &states {
                    let joined =
                        number(&joined_states, (left | difference << size) & visible(2 * size));
                    branches.push(Branch {
                        parts: [left, left ^ difference].map(|state| number(&states, state)),
                        joined,
                    });
                }
            }
            let group = |count: usize, key: &dyn Fn(&Branch) -> usize| -> Vec<Vec<Branch>> {
                (0..count)
                    .map(|state| {
                        branches.iter().copied().filter(|branch| key(branch) == state).collect()
                    })
                    .collect()
            };
            Level {
                by_joined: group(joined_states.len(), &|branch| branch.joined),
                by_part: [0, 1].map(|side| group(states.len(), &|branch| branch.parts[side])),
            }
        };
        Self { code, levels: sizes.map(level).collect() }
    }

    /// Replaces each bit's costs of 0 and 1 by its posterior costs.
    pub fn posteriors(
        &self,
        costs: &mut [[f64; 2]],
        both: impl Fn(f64, f64) -> f64,
        either: impl Fn(f64, f64) -> f64,
    ) {
        let n = self.code.n;
        // A heap: node 1 is the block, node `i` has parts `2i` and `2i + 1`, and bits start at `n`.
        let mut inside = [[0.0; 8]; 32];
        let mut outside = [[0.0; 8]; 32];
        (0..n).for_each(|bit| inside[n + reversed(bit, n)][..2].copy_from_slice(&costs[bit]));
        for (height, level) in self.levels.iter().enumerate() {
            for node in n >> (height + 1)..n >> height {
                let [left, right] = [inside[2 * node], inside[2 * node + 1]];
                let weigh = |branch: &Branch| both(left[branch.parts[0]], right[branch.parts[1]]);
                for (state, terms) in level.by_joined.iter().enumerate() {
                    inside[node][state] = tree_sum(terms, &weigh, &either);
                }
            }
        }
        for (height, level) in self.levels.iter().enumerate().rev() {
            for part in n >> height..2 * (n >> height) {
                let side = part % 2;
                let above = outside[part / 2];
                let weigh = |branch: &Branch| {
                    let rest = both(above[branch.joined], inside[part ^ 1][branch.parts[1 - side]]);
                    if height == 0 { both(rest, inside[part][branch.parts[side]]) } else { rest }
                };
                for (state, terms) in level.by_part[side].iter().enumerate() {
                    outside[part][state] = tree_sum(terms, &weigh, &either);
                }
            }
        }
        (0..n).for_each(|bit| costs[bit].copy_from_slice(&outside[n + reversed(bit, n)][..2]));
    }
}
