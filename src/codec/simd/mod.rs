//! The lane trait, its back ends and the choice between them. The core's only `unsafe` is here.
#![allow(unsafe_code)]

#[cfg(has_arrays)]
mod arrays;
mod backend;
#[cfg(has_avx)]
pub(crate) mod clmul;
mod conformance;
mod correction;
#[cfg(has_dsp)]
mod dsp;
#[cfg(has_avx)]
pub(crate) mod gfni;
mod lanes;
#[cfg(has_wide)]
mod portable;
mod scalar;
mod tracks;
mod unaligned;
pub(crate) mod unrolling;
mod walk;
mod widest;
#[cfg(has_avx)]
mod x86;

pub use backend::Backend;
#[cfg(feature = "formats")]
pub use backend::BackendName;
pub(crate) use backend::{Dispatch, Engine};
pub(crate) use correction::Correction;
pub(crate) use lanes::{Kernel, Lanes, MAX_LANES, Row};
pub(crate) use tracks::{Room, Tracks};
pub(crate) use unaligned::Slot;
pub(crate) use walk::{FEW_GROUPS, Position, Walk};
pub(crate) use widest::widest;
