//! The `+` node: one row of parity checks, updated on the running totals.

use super::arithmetic::{Limits, box_plus, short_box_plus};
use super::cyclic::{Edge, MAX_DEGREE, next_run};
use crate::decoder::tuning::Tuning;
use crate::llr::{Count, Format};
use crate::simd::{Dispatch, Engine, Kernel, Lanes, Row, Slot};

/// Updates one row of `blocks` checks.
#[inline(always)]
pub(crate) fn update<T: Dispatch>(
    engine: &Engine,
    tuning: &Tuning,
    channel: Row<T>,
    edges: &[Edge<T>],
    blocks: usize,
    format: &Format,
) {
    match tuning.short_box_plus {
        0 => engine.run(CheckRow::<T, false> { channel, edges, blocks, format }),
        _ => engine.run(CheckRow::<T, true> { channel, edges, blocks, format }),
    }
}

/// A-min*. With `SHORT`, checks of three or more edges chain their stronger inputs by the short ⊞.
///
/// ```text
/// input = total - message;  others = |channel| ⊞ every |input| but the weakest
/// size  = others for the weakest input, and others ⊞ weakest for the rest
/// total = input ± size, minus if an odd number of the channel and the other inputs are negative
/// ```
struct CheckRow<'a, T, const SHORT: bool> {
    channel: Row<'a, T>,
    edges: &'a [Edge<'a, T>],
    blocks: usize,
    format: &'a Format,
}

impl<T: Count, const SHORT: bool> Kernel<T> for CheckRow<'_, T, SHORT> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        for edge in self.edges {
            edge.totals.mirror(lanes, self.blocks);
        }
        if !L::SPECIALISE || self.format.is_narrow() {
            self.pass::<L, MAX_DEGREE, true>(lanes);
        } else {
            match self.edges.len() {
                1 => self.pass::<L, 1, false>(lanes),
                2 => self.pass::<L, 2, false>(lanes),
                3 => self.pass::<L, 3, false>(lanes),
                4 => self.pass::<L, 4, false>(lanes),
                5 => self.pass::<L, 5, false>(lanes),
                6 => self.pass::<L, 6, false>(lanes),
                7 => self.pass::<L, 7, false>(lanes),
                _ => self.pass::<L, MAX_DEGREE, false>(lanes),
            }
        }
        for edge in self.edges {
            if edge.totals.shift > 0 {
                let updated = edge.totals.undone(edge.updated, self.blocks);
                updated.mirror(lanes, self.blocks);
                for (at, from) in updated.runs(lanes, self.blocks) {
                    for (to, from) in
                        lanes.vectors(edge.totals.row, at, from.len()).iter().zip(from)
                    {
                        to.set(from.get());
                    }
                }
            }
        }
    }
}

impl<T: Count, const SHORT: bool> CheckRow<'_, T, SHORT> {
    /// `ROOM` is the degree, or `MAX_DEGREE` for any degree.
    #[inline(always)]
    fn pass<L: Lanes<T>, const ROOM: usize, const NARROW: bool>(&self, lanes: L) {
        let degree = if ROOM == MAX_DEGREE { self.edges.len().clamp(1, ROOM) } else { ROOM };
        let edges = &self.edges[..degree];
        let limits = Limits::new(lanes, self.format);
        let mut slots: [[&[Slot<L::Vector>]; 3]; ROOM] = [[&[]; 3]; ROOM];
        let mut inputs = [lanes.splat(T::zeroed()); ROOM];

        let mut at = 0;
        while at < self.blocks {
            let count = next_run(lanes, edges, (at, self.blocks), &mut slots);
            let channel = lanes.vectors(self.channel, at, count);
            for vector in 0..count {
                let mut parity = channel[vector].get();
                let channel_magnitude = lanes.magnitude(parity);
                let mut weakest = channel_magnitude;
                let mut others = channel_magnitude;
                for i in 0..degree {
                    let [totals, messages, _] = slots[i];
                    let input = lanes.sub(totals[vector].get(), messages[vector].get());
                    inputs[i] = if NARROW { limits.total(input) } else { input };
                    parity = lanes.xor(parity, inputs[i]);
                    let magnitude = lanes.magnitude(inputs[i]);
                    if i == 0 {
                        weakest = magnitude;
                    } else {
                        let stronger = lanes.max_unsigned(weakest, magnitude);
                        others = if SHORT && degree > 2 {
                            short_box_plus(lanes, others, stronger)
                        } else {
                            box_plus(lanes, others, stronger)
                        };
                        weakest = lanes.min_unsigned(weakest, magnitude);
                    }
                }
                // With two inputs, the exact value for the stronger one costs no more.
                let mut shared =
                    box_plus(lanes, if degree == 2 { channel_magnitude } else { others }, weakest);
                if NARROW {
                    (others, shared) = (limits.magnitude(others), limits.magnitude(shared));
                }
                for i in 0..degree {
                    let input = inputs[i];
                    let [_, messages, updated] = slots[i];
                    let magnitude =
                        lanes.select_equal(lanes.magnitude(input), weakest, others, shared);
                    let total =
                        lanes.add(input, lanes.negate_where(magnitude, lanes.xor(parity, input)));
                    let total = if NARROW { limits.total(total) } else { total };
                    updated[vector].set(total);
                    // Keeping what was really added lets the next update take exactly that away.
                    messages[vector].set(lanes.sub_wrapping(total, input));
                }
            }
            at += count * L::WIDTH;
        }
    }
}
