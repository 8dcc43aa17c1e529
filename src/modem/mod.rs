//! From bits to symbols, and from samples to LLRs.

pub(crate) mod complex;
pub(crate) mod demapper;
#[cfg(all(test, feature = "std"))]
mod demapper_model;
mod modulation;

pub use modulation::Modulation;
