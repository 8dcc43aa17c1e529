//! Carries a frozen layer's knowledge into the checks after it.

use super::plane::Plane;
use super::wires::{Port, Wires};
use crate::llr::Count;
use crate::simd::{Kernel, Lanes};

/// Folds a frozen layer's totals, doubt and all, into the working channels that they meet over a
/// port. The port's `new` plane takes the result.
///
/// ```text
/// input = total - message;  new = ±min(|from|, |input|, limit), negative if exactly one is
/// ```
pub(crate) struct Fold<'a, T> {
    pub wires: Wires<'a, T>,
    pub port: Port<'a, T>,
    pub from: Plane<'a, T>,
    pub limit: i32,
}

impl<T: Count> Kernel<T> for Fold<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { wires, port, from, limit } = self;
        let limit = lanes.splat(T::wrap(limit));
        let blocks = wires.wiring.blocks;
        let count = blocks.div_ceil(L::WIDTH);
        for row in 0..wires.wiring.rows {
            let mut totals = wires.source(port.totals, port.edge, row).cycle(lanes, blocks);
            let from = lanes.vectors(from.onward(row), 0, count);
            let messages = lanes.vectors(port.old.onward(row), 0, count);
            let to = lanes.vectors(port.new.onward(row), 0, count);
            for ((llr, message), to) in from.iter().zip(messages).zip(to) {
                let input = lanes.sub(totals.next(), message.get());
                let size = lanes.min_unsigned(lanes.magnitude(llr.get()), lanes.magnitude(input));
                let size = lanes.min_unsigned(size, limit);
                to.set(lanes.negate_where(size, lanes.xor(llr.get(), input)));
            }
        }
    }
}
