//! The bare code: one encoder and one decoder of sub-blocks, and all that they stand on.
//!
//! Nothing here needs `std` or a heap. Every other folder is a layer around this one.

pub mod basic;
pub(crate) mod bits;
pub(crate) mod choice;
pub(crate) mod code;
pub(crate) mod decoder;
pub(crate) mod encoder;
pub(crate) mod error;
pub(crate) mod llr;
pub(crate) mod outer;
pub(crate) mod params;
mod quotient;
pub(crate) mod resolver;
pub(crate) mod simd;
pub(crate) mod siso;
pub(crate) mod workspace;
