//! From bits to symbols and samples, and from samples to LLRs. Each stage has one job:
//!
//! | Stage | Job | Needs `std` |
//! |---|---|---|
//! | `conditioner` | Blanks impulses, and removes a constant offset | |
//! | `waveform`, `resampler` | Shapes pulses, and filters them | yes |
//! | `timing`, `front_end` | Finds one sample for each symbol | yes |
//! | `carrier`, `oscillator` | Follows the carrier from marker to marker, and removes it | |
//! | `phase`, `excursion` | Follows what is left of it between them | |
//! | `demapper`, `calibration` | Makes LLRs, and keeps them honest | |

pub(crate) mod calibration;
pub(crate) mod carrier;
pub(crate) mod complex;
pub(crate) mod conditioner;
pub(crate) mod demapper;
#[cfg(all(test, feature = "std"))]
mod demapper_model;
mod excursion;
#[cfg(feature = "std")]
pub(crate) mod front_end;
mod modulation;
pub(crate) mod oscillator;
pub(crate) mod phase;
#[cfg(feature = "std")]
pub(crate) mod resampler;
#[cfg(all(test, feature = "std"))]
mod test_noise;
#[cfg(feature = "std")]
mod timing;
#[cfg(feature = "std")]
mod waveform;

pub use modulation::Modulation;
#[cfg(feature = "std")]
pub use waveform::{Shaper, Waveform};
