//! Max-log by the transform's own butterflies, for the codes whose words are rows of a Hadamard matrix.
//!
//! Such a code with `K = order + 1` is a first-order Reed-Muller code of `2^order` bits, repeated.
//!
//! ```text
//! sum      = the inputs of all copies of a bit;  held = sum, clamped so that no cost overflows
//! up:        butterflies of sums give each half's cost of each row of the matrix, and of its complement
//! join:      each of those gets the other half's cost of the same row, or of its complement if that is less
//! down:      butterflies of minima give each bit's least cost of being 0, and of being 1
//! message  = sum - input + (cost of 1 - cost of 0 - held), the bracket moved toward zero by the offset
//! ```

// Plain loops over indices are sure to be unrolled, so that the vectors can live in registers.
#![allow(clippy::needless_range_loop)]

use crate::codec::llr::Count;
use crate::codec::simd::Lanes;

/// The most places in half a word.
const HALF: usize = 4;

/// For each place of a half: the cost of a word as it is, and of its complement. Were those two
/// neighbours, the compiler would join lanes that are plain arrays into one long vector.
#[derive(Clone, Copy)]
struct Pairs<V> {
    plain: [V; HALF],
    flipped: [V; HALF],
}

/// The largest sum that the butterflies take. Half a word of them still fits the register.
const fn largest_sum(bits: usize, order: usize) -> i32 {
    ((1 << (bits - 1)) - 1) >> order.saturating_sub(1)
}

/// The butterflies of one half: with sums on the way `UP`, and else with unsigned minima.
#[inline(always)]
fn butterflies<T: Count, L: Lanes<T>, const UP: bool>(
    lanes: L,
    Pairs { plain, flipped }: &mut Pairs<L::Vector>,
    order: usize,
) {
    for stage in 0..order - 1 {
        for low in 0..1 << (order - 1) {
            let high = low | 1 << stage;
            if low != high {
                let (low_plain, low_flipped) = (plain[low], flipped[low]);
                let (high_plain, high_flipped) = (plain[high], flipped[high]);
                plain[low] = meet::<T, L, UP>(lanes, low_plain, high_plain);
                flipped[low] = meet::<T, L, UP>(lanes, low_flipped, high_flipped);
                plain[high] = meet::<T, L, UP>(lanes, low_plain, high_flipped);
                flipped[high] = meet::<T, L, UP>(lanes, low_flipped, high_plain);
            }
        }
    }
}

#[inline(always)]
fn meet<T: Count, L: Lanes<T>, const UP: bool>(lanes: L, a: L::Vector, b: L::Vector) -> L::Vector {
    if UP { lanes.add(a, b) } else { lanes.min_unsigned(a, b) }
}

/// Folds the first `length` of `values` into their first `2^order`, as the sums of each bit's copies.
#[inline(always)]
pub(super) fn add_copies<T: Count, L: Lanes<T>>(
    lanes: L,
    values: &mut [L::Vector; 16],
    length: usize,
    order: usize,
) {
    for level in (order..length.ilog2() as usize).rev() {
        for place in 0..1 << level {
            values[place] = lanes.add(values[place], values[place + (1 << level)]);
        }
    }
}

/// The costs of one half of a code of order 2 or more. Halves go down one at a time, which keeps
/// the fewest vectors alive.
pub(super) struct Half<V> {
    held: [V; HALF],
    pairs: Pairs<V>,
    /// The lesser cost of each pair.
    least: [V; HALF],
}

#[inline(always)]
pub(super) fn up<T: Count, L: Lanes<T>>(
    lanes: L,
    sums: &[L::Vector],
    order: usize,
) -> Half<L::Vector> {
    let (half, zero) = (1 << (order - 1), lanes.splat(T::zeroed()));
    let largest = largest_sum(T::BITS, order);
    let range = [lanes.splat(T::wrap(-largest)), lanes.splat(T::wrap(largest))];
    let (mut held, mut least) = ([zero; HALF], [zero; HALF]);
    for place in 0..half {
        held[place] = lanes.clamp(sums[place], range);
    }
    let mut pairs = Pairs { plain: [zero; HALF], flipped: held };
    butterflies::<T, L, true>(lanes, &mut pairs, order);
    for place in 0..half {
        least[place] = lanes.min(pairs.plain[place], pairs.flipped[place]);
    }
    Half { held, pairs, least }
}

/// What the other bits say of each sum of the half `own`.
#[inline(always)]
pub(super) fn down<T: Count, L: Lanes<T>>(
    lanes: L,
    own: &Half<L::Vector>,
    other: &Half<L::Vector>,
    order: usize,
) -> [L::Vector; HALF] {
    let (half, zero) = (1 << (order - 1), lanes.splat(T::zeroed()));
    // Costs count from that of the best word with constant halves. Each then fits the register,
    // although a step on the way may wrap around.
    let base = lanes.sub_wrapping(own.least[0], lanes.sub_wrapping(zero, other.least[0]));
    // Raised by half the register they are unsigned, whose minimum is one instruction even in SSE2.
    let base = lanes.sub_wrapping(base, lanes.splat(T::wrap(1 << (T::BITS - 1))));
    let (mut pairs, mut extrinsics) = (own.pairs, [zero; HALF]);
    for place in 0..half {
        let saving = lanes.sub_wrapping(base, other.least[place]);
        pairs.plain[place] = lanes.sub_wrapping(pairs.plain[place], saving);
        pairs.flipped[place] = lanes.sub_wrapping(pairs.flipped[place], saving);
    }
    butterflies::<T, L, false>(lanes, &mut pairs, order);
    for place in 0..half {
        let (of_zero, of_one) = (pairs.plain[place], pairs.flipped[place]);
        extrinsics[place] =
            lanes.sub_wrapping(lanes.sub_wrapping(of_one, of_zero), own.held[place]);
    }
    extrinsics
}
