//! What defines the signal: the basic code, the interleavers and the BMST parameters.

mod basic;
mod component;
mod generator;
mod interleaver;
mod params;

pub use basic::Code;
pub(crate) use basic::{MAX_ROWS, transform};
pub(crate) use component::Component;
pub use interleaver::Interleaver;
pub(crate) use interleaver::Wiring;
pub use params::Params;
pub(crate) use params::{MAX_MEMORY, Shape};
