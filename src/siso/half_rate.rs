//! A shorter way through the trellis of [8,4].
//!
//! It takes `both` before `either` on the way down, so that a branch serves both of its parts. That
//! gives the bits of `Trellis::decode` only where the one distributes over the other, as in max-log.

use super::trellis::Weights;
use super::unrolled::StraightLine;

/// By whether the bits of each pair differ, and then by the first bits of the two pairs.
type Branches<W> = [[[W; 2]; 2]; 2];

/// The branches of the half that has positions `first`, `first + 2` and their partners 4 further on.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "a side also names its positions")]
fn branches<A: Weights>(block: &A, first: usize) -> Branches<A::Weight> {
    let mut pairs = [[[block.neutral(); 2]; 2]; 2];
    for side in 0..2 {
        let (own, partner) =
            (block.evidence(first + 2 * side), block.evidence(first + 2 * side + 4));
        for index in 0..4 {
            let (differ, bit) = (index / 2, index % 2);
            pairs[side][differ][bit] = block.both(own[bit], partner[bit ^ differ]);
        }
    }
    let mut branches = [[[block.neutral(); 2]; 2]; 2];
    for index in 0..8 {
        let (differ, left, right) = (index / 4, index / 2 % 2, index % 2);
        branches[differ][left][right] = block.both(pairs[0][differ][left], pairs[1][differ][right]);
    }
    branches
}

/// A half's weight by whether its pairs differ, and by its parity.
#[inline(always)]
fn states<A: Weights>(block: &A, branches: &Branches<A::Weight>) -> [[A::Weight; 2]; 2] {
    let mut states = [[block.neutral(); 2]; 2];
    for index in 0..4 {
        let (of, parity) = (&branches[index / 2], index % 2);
        states[index / 2][parity] = block.either(of[0][parity], of[1][1 - parity]);
    }
    states
}

#[inline(always)]
fn conclude<A: Weights>(
    block: &A,
    first: usize,
    mut words: Branches<A::Weight>,
    outside: [[A::Weight; 2]; 2],
) {
    for index in 0..8 {
        let (differ, left, right) = (index / 4, index / 2 % 2, index % 2);
        words[differ][left][right] =
            block.both(words[differ][left][right], outside[differ][left ^ right]);
    }
    for side in 0..2 {
        let mut pair = [[block.neutral(); 2]; 2];
        for index in 0..4 {
            let (of, bit) = (&words[index / 2], index % 2);
            let (a, b) =
                if side == 0 { (of[bit][0], of[bit][1]) } else { (of[0][bit], of[1][bit]) };
            pair[index / 2][bit] = block.either(a, b);
        }
        let [[zero_zero, one_one], [zero_one, one_zero]] = pair;
        let own = [block.either(zero_zero, zero_one), block.either(one_one, one_zero)];
        let partner = [block.either(zero_zero, one_zero), block.either(one_one, zero_one)];
        block.conclude(first + 2 * side, own);
        block.conclude(first + 2 * side + 4, partner);
    }
}

pub(crate) struct HalfRate;

impl StraightLine for HalfRate {
    const LENGTH: usize = 8;

    #[inline(always)]
    fn decode<A: Weights>(block: &A) {
        let even = branches(block, 0);
        let odd = branches(block, 1);
        let of_odd = states(block, &odd);
        conclude(block, 1, odd, states(block, &even));
        conclude(block, 0, even, of_odd);
    }
}
