//! Carries a frozen layer's knowledge into the checks after it.

use super::plane::Plane;
use super::wires::{Port, Wires};
use crate::codec::llr::Count;
use crate::codec::simd::{Kernel, Lanes, Walk};

/// Folds a frozen layer's totals, weak ones too, into the working channels that they meet over a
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
        let mut walk = Walk::<T, L::Vector, 1, 3>::new(wires.rows.row(0), 1, blocks);
        for row in 0..wires.wiring.rows {
            let totals = wires.source(port.totals, port.edge, row);
            walk.set_wrapping(0, totals.row, totals.start);
            for (number, plane) in [from, port.old, port.new].into_iter().enumerate() {
                walk.set_plain(0, number, plane.onward(row));
            }
            while let Some(mut run) = walk.run() {
                while let Some(step) = run.step() {
                    let [llr, message] = [step.plain(0, 0).get(), step.plain(0, 1).get()];
                    let input = lanes.sub(step.wrapping(0), message);
                    let size = lanes.min_unsigned(lanes.magnitude(llr), lanes.magnitude(input));
                    let size = lanes.min_unsigned(size, limit);
                    step.plain(0, 2).set(lanes.negate_where(size, lanes.xor(llr, input)));
                }
            }
        }
    }
}
