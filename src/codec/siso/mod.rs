//! Soft decoders of the basic code, in any arithmetic.

pub(crate) mod butterfly;
pub(crate) mod choice;
pub(crate) mod joint;
pub(crate) mod trellis;
pub(crate) mod unrolled;

pub use choice::Siso;
