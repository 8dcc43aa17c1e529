//! From bits to symbols and samples, and from samples to LLRs. Each stage has one job:
//!
//! | Stage | Job | Needs `std` |
//! |---|---|---|
//! | `conditioner` | Blanks impulses, and removes a constant offset | |
//! | `mixer` | Moves a signal that lies off the middle of the band | yes |
//! | `waveform`, `resampler` | Shapes pulses, and filters them | yes |
//! | `timing`, `front_end` | Finds one sample for each symbol | yes |
//! | `carrier`, `oscillator` | Follows the carrier from marker to marker, and removes it | |
//! | `tone`, `phase`, `excursion` | Follows what is left of it between them | |
//! | `correction` | Finds it in the data where the markers have misled | |
//! | `demapper`, `calibration`, `dip` | Makes LLRs, and keeps them honest | |

pub(crate) mod calibration;
pub(crate) mod carrier;
pub(crate) mod complex;
pub(crate) mod conditioner;
pub(crate) mod correction;
pub(crate) mod demapper;
#[cfg(all(test, feature = "std"))]
mod demapper_model;
pub(crate) mod dip;
mod excursion;
#[cfg(feature = "std")]
pub(crate) mod front_end;
#[cfg(feature = "std")]
pub(crate) mod mixer;
mod modulation;
pub(crate) mod oscillator;
pub(crate) mod phase;
#[cfg(feature = "std")]
pub(crate) mod resampler;
#[cfg(all(test, feature = "std"))]
mod test_noise;
#[cfg(feature = "std")]
mod timing;
pub(crate) mod tone;
#[cfg(feature = "std")]
mod waveform;

pub use modulation::Modulation;
#[cfg(feature = "std")]
pub use waveform::{Shaper, Waveform};
