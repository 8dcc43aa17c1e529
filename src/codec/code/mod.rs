//! What defines the signal: the basic code and the interleavers.

mod basic;
mod component;
mod generator;
mod interleaver;

pub use basic::Code;
#[cfg(feature = "std")]
pub(crate) use basic::MAX_ROWS;
pub(crate) use basic::{basic_encode, transform};
pub(crate) use component::Component;
pub(crate) use generator::SplitMix;
pub use interleaver::Interleaver;
pub(crate) use interleaver::{Wiring, check_permutations};
