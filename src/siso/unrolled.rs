//! Each code's trellis as straight-line code, written by the build script.

use super::trellis::Weights;

/// The `[N, K]` code, as a type.
pub(crate) struct Fixed<const N: usize, const K: usize>;

pub(crate) trait StraightLine {
    const LENGTH: usize;
    /// Does exactly what `Trellis::decode` does.
    fn decode<A: Weights>(block: &A);
}

include!(concat!(env!("OUT_DIR"), "/unrolled.rs"));
