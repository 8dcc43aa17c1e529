//! Soft decoders of the basic code, in any arithmetic.

pub(crate) mod butterfly;
pub(crate) mod choice;
#[cfg(not(all(has_arrays, target_arch = "arm")))]
pub(crate) mod half_rate;
pub(crate) mod trellis;
pub(crate) mod unrolled;

pub use choice::Siso;
