//! Carries a frozen layer's knowledge into the checks after it.

use super::plane::Plane;
use crate::codec::llr::Count;
use crate::codec::simd::{Kernel, Lanes, Tracks, Walk};

/// Folds a frozen layer's totals, weak ones too, into the working channels that they meet over one
/// edge.
///
/// ```text
/// input = total - message;  new = ±min(|from|, |input|, limit), negative if exactly one is
/// ```
pub(crate) struct Fold<'a, T> {
    pub totals: &'a Tracks<'a, T>,
    /// `from`, `message` and `new`, each from the row of the first track on.
    pub planes: [Plane<'a, T>; 3],
    pub limit: i32,
}

impl<T: Count> Kernel<T> for Fold<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let limit = lanes.splat(T::wrap(self.limit));
        let mut walk = Walk::<T, L::Vector, 1, 3>::new(self.totals, 1);
        for (number, plane) in self.planes.into_iter().enumerate() {
            walk.set_plain(0, number, plane.cells, plane.pitch);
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
