//! A SIMD fixed-point codec for BMST-HT codes: short Hadamard-transform coset codes, sent by
//! block Markov superposition. One encoder and one decoder serve every rate K/8 and K/16.
//!
//! # A whole frame
//!
//! ```
//! use bmst::{Channel, Code, Params, Settings, decode_frame, encode_frame};
//!
//! let params = Params::new(Code::new(8, 4)?, 5); // rate 1/2, memory 5
//! let data = vec![0xA7; 10_000];
//! let sent = encode_frame(&params, &data)?;
//!
//! let mut llrs = vec![0.0; 8 * sent.len()];
//! Channel::new(1.5, params.code().rate(), 1)?.transmit(&sent, &mut llrs)?; // Eb/N0 = 1.5 dB
//!
//! let frame = decode_frame::<i8>(&params, &Settings::new(), &llrs)?;
//! assert!(frame.clean && frame.data == data);
//! # Ok::<(), bmst::Error>(())
//! ```
//!
//! # Streaming, without a heap
//!
//! [`Params`] describe the signal, and [`Settings`] the receiver. [`Encoder`] and [`Decoder`] take
//! one sub-block at a time, in memory that the caller owns and whose size a `const fn` gives.
//! [`Format`] quantises LLRs, which are `ln P(0)/P(1)`: positive means 0.
//!
//! # What else there is
//!
//! | For | See |
//! |---|---|
//! | Files and endless streams, with CRCs and mending | [`stream`] |
//! | A radio | [`link`], [`modem`] |
//! | Schedules, number formats, back ends and interleavers | [`options`] |
//! | A precision that is chosen at run time | [`any_decoder`] |
//! | Checking another implementation | [`inspect`], [`vectors`] |
//! | Bounds, error rates and speed | [`analysis`], [`sim`] |
//! | The program's files | [`io`], [`config`], [`report`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | The core. It needs no `std`, no allocator and, on integer LLRs, no floating point |
//! | `stream` | [`stream`]: whole streams in pieces of any size. [`link`]: the same over a radio. Still no `std` and no allocator |
//! | `std` | `stream`, owning constructors, whole frames, [`ReferenceDecoder`], [`Probe`], [`Channel`], [`analysis`], [`sim`] |
//! | `threads` | `std`, and simulations on all cores |
//! | `formats` | `std`, readers of LLR and interleaver files, stored results and golden sets |
//! | `cli` (default) | All of those, and the `bmst` program |
//! | `mpi` | `bmst simulate` across machines |

#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(not(any(feature = "std", test)), no_std)]

/// `Debug` for types that hold a workspace or a reader. It shows the name and the listed fields.
macro_rules! brief_debug {
    ($name:ident $(<$($generic:tt),*>)? $(: $($field:ident),*)?) => {
        impl$(<$($generic),*>)? ::core::fmt::Debug for $name$(<$($generic),*>)? {
            fn fmt(&self, f: &mut ::core::fmt::Formatter) -> ::core::fmt::Result {
                let mut shown = f.debug_struct(stringify!($name));
                shown$($(.field(stringify!($field), &self.$field))*)?.finish_non_exhaustive()
            }
        }
    };
}

pub mod any_decoder;
mod bits;
mod choice;
mod code;
mod decoder;
mod encoder;
mod error;
#[cfg(feature = "stream")]
pub mod link;
mod llr;
#[cfg(feature = "stream")]
pub mod modem;
mod outer;
mod params;
mod simd;
mod siso;
#[cfg(feature = "stream")]
pub mod stream;
mod workspace;

#[cfg(feature = "std")]
pub mod analysis;
#[cfg(feature = "std")]
mod reference;
#[cfg(feature = "std")]
pub mod sim;
#[cfg(feature = "formats")]
#[macro_use]
pub mod io;
#[cfg(feature = "formats")]
pub mod config;
#[cfg(feature = "formats")]
#[doc(hidden)]
pub mod formats;
#[cfg(feature = "formats")]
pub mod report;
#[cfg(feature = "formats")]
pub mod vectors;
#[cfg(feature = "std")]
mod whole_frame;

pub use code::Code;
pub use decoder::{Decided, Decoder, Settings, Status, Verdict};
pub use encoder::Encoder;
pub use error::{Error, Result};
pub use params::Params;
#[cfg(feature = "std")]
pub use {
    sim::Channel,
    whole_frame::{DecodedFrame, decode_frame, encode_frame},
};

/// The values that [`Params`] and [`Settings`] take, and the types that a decoder is built on.
pub mod options {
    pub use crate::decoder::{Ladder, Llr, Preset, Program, Schedule, Siso, Tuning};
    pub use crate::llr::{Format, Precision};
    pub use crate::{code::Interleaver, simd::Backend, workspace::Workspace};
}

/// Traces, single nodes and reference decoders, to compare another implementation with.
pub mod inspect {
    pub use crate::decoder::{Node, Quantity, Update};
    #[cfg(feature = "std")]
    pub use crate::reference::{ReferenceDecoder, probe::Probe};
}

// Every grouped name has a short path too.
#[cfg(feature = "std")]
#[doc(hidden)]
pub use reference::{ReferenceDecoder, probe::Probe};
#[doc(hidden)]
pub use {
    any_decoder::{AnyDecided, AnyDecoder, Arithmetic, Llrs, Soft},
    inspect::{Node, Quantity, Update},
    options::{
        Backend, Format, Interleaver, Llr, Precision, Program, Schedule, Siso, Tuning, Workspace,
    },
};

#[doc(hidden)]
#[deprecated = "use `AnyDecided`"]
pub type Decision<'a> = AnyDecided<'a>;

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
struct ReadmeExample;

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingExample;
