//! Each code's trellis as straight-line code, written by the build script.

use super::trellis::Weights;

/// The `[N, K]` code, as a type.
pub(crate) struct Fixed<const N: usize, const K: usize>;
/// The same by a shorter way, which gives the same bits only where `both` distributes over
/// `either`, as in max-log.
pub(crate) struct Shortened<const N: usize, const K: usize>;

pub(crate) trait StraightLine {
    const LENGTH: usize;
    const INFO_BITS: usize;
    /// Gives what `Trellis::decode` gives.
    fn decode<A: Weights>(block: &A);
}

include!(concat!(env!("OUT_DIR"), "/unrolled.rs"));
