//! Bounds and limits, for choosing a code. Unless said otherwise, all are for BPSK on the AWGN channel, with Eb/N0 in
//! dB at the nominal rate.
//!
//! ```
//! use bmst::analysis::{Spectrum, code_for_rate, shannon_limit_db};
//! let code = code_for_rate(1, 3)?;
//! assert_eq!(code.to_string(), "4,1+4,1+4,2");
//! assert!((shannon_limit_db(code.rate())? + 0.495).abs() < 0.001);
//! assert_eq!(Spectrum::new(code).memory_for(1e-5)?, 14);
//! # Ok::<(), bmst::Error>(())
//! ```

mod capacity;
mod offset;
mod outer;
mod product;
mod signal;
mod spectrum;
#[cfg(feature = "formats")]
pub(crate) mod threshold;

pub use capacity::{modulated_limit_db, shannon_limit_db};
pub use offset::find_offset;
pub use outer::OuterPrediction;
pub use product::code_for_rate;
pub use signal::Signal;
pub use spectrum::{Spectrum, Term, default_memory};
