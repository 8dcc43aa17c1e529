//! A SIMD fixed-point codec for BMST-HT codes: short Hadamard-transform coset codes, sent by
//! block Markov superposition. One encoder and one decoder serve every rate K/8 and K/16.
//!
//! # One call each way
//!
//! A [preset](options::Preset) holds the sizes and the decoder for one purpose, so only the rate is
//! left to choose. An *LLR* is what a demodulator knows of one sent bit, `ln P(0)/P(1)`: positive means 0.
//!
//! ```
//! use bmst::options::Preset;
//! use bmst::{Channel, Code, decode_frame, encode_frame};
//!
//! let params = Preset::Fast.params(Code::new(8, 4)?); // rate 4/8
//! let data = vec![0xA7; 10_000];
//! let sent = encode_frame(&params, &data)?;
//!
//! let mut llrs = vec![0.0; 8 * sent.len()];
//! Channel::new(1.5, params.rate(), 1)?.transmit(&sent, &mut llrs)?; // Eb/N0 = 1.5 dB
//!
//! let frame = decode_frame::<i8>(&params, &Preset::Fast.settings(&params), &llrs)?;
//! assert!(frame.clean && frame.data.starts_with(&data)); // zeros fill the last sub-block
//! # Ok::<(), bmst::Error>(())
//! ```
//!
//! # Streaming, without a heap
//!
//! [`Params`] describe the signal, and [`Settings`] the receiver. [`Encoder`] and [`Decoder`] take a
//! *sub-block* of some thousand bits at a time, in memory that the caller owns. Its size is known
//! at compile time. A *frame* is a run of sub-blocks, and ends with a short *tail*.
//!
//! ```
//! use bmst::options::{Precision, Preset};
//! use bmst::{Code, Decoder, Encoder, Params, Settings};
//!
//! const CODE: Code = if let Ok(code) = Code::new(8, 4) { code } else { panic!() };
//! const PARAMS: Params = Preset::Fast.params(CODE);
//! const SETTINGS: Settings = Preset::Fast.settings(&PARAMS);
//! const DECODER_BYTES: usize = PARAMS.decoder_bytes(Precision::I8, &SETTINGS);
//!
//! // Firmware keeps these in statics.
//! let (mut sending, mut receiving) = ([0; PARAMS.encoder_bytes()], vec![0; DECODER_BYTES]);
//! let mut encoder = Encoder::new(&PARAMS, &mut sending[..])?;
//! let mut decoder = Decoder::<i8, _>::new(&PARAMS, &SETTINGS, &mut receiving[..])?;
//!
//! let payload = [0x5A; PARAMS.payload_bits().div_ceil(8)];
//! let sent = encoder.push(&payload)?;
//! let llrs: [i8; PARAMS.code_bits()] =
//!     core::array::from_fn(|bit| if sent[bit / 8] << (bit % 8) < 128 { 40 } else { -40 });
//! // A sub-block comes out once it is verified. In noise that takes a few more pushes.
//! if let Some(decided) = decoder.push(&llrs)? {
//!     assert_eq!(decided.bits(), payload);
//! }
//! # Ok::<(), bmst::Error>(())
//! ```
//!
//! # The layers around it, and the expert's parts
//!
//! | For | See |
//! |---|---|
//! | Packets over a modem | [`stream::packets`] |
//! | Files and endless streams, with CRCs and mending | [`stream`] |
//! | The short code alone, soft in and soft out | [`basic`] |
//! | A radio | [`link`], [`modem`] |
//! | Changing part of a preset, as the program's options do | [`options::Choices`] |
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
//! | `std` | `stream`, owning constructors, whole frames, the references in [`inspect`], [`Channel`], [`analysis`], [`sim`] |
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

// The layers, from the bottom up. Each imports only from those before it.
mod codec;

#[cfg(feature = "std")]
mod reference;

pub mod any_decoder;

#[cfg(feature = "stream")]
pub mod stream;

#[cfg(feature = "stream")]
mod radio;

#[cfg(feature = "std")]
mod lab;

#[cfg(feature = "formats")]
mod files;

mod compat;

pub use codec::basic;
pub use codec::code::Code;
pub use codec::decoder::{ChannelErrors, Decided, Decoder, Settings, Status, Verdict};
pub use codec::encoder::Encoder;
pub use codec::error::{Error, Result};
pub use codec::params::Params;
#[doc(hidden)]
pub use compat::*;
#[cfg(feature = "formats")]
pub use files::{config, io, report, vectors};
#[cfg(feature = "std")]
pub use lab::{
    analysis, sim,
    sim::Channel,
    whole_frame::{DecodedFrame, decode_frame, encode_frame},
};
#[cfg(feature = "stream")]
pub use radio::{link, modem};

/// The values that [`Params`] and [`Settings`] take, and the types that a decoder is built on.
pub mod options {
    pub use crate::codec::decoder::{Ladder, Llr, Preset, Program, Schedule, Siso, Tuning};
    pub use crate::codec::llr::{Format, Precision};
    pub use crate::codec::resolver::{Choices, Defaults};
    pub use crate::codec::{code::Interleaver, simd::Backend, workspace::Workspace};
}

/// Traces, single nodes and reference decoders, to compare another implementation with.
pub mod inspect {
    pub use crate::codec::decoder::{Node, Quantity, Update};
    #[cfg(feature = "std")]
    pub use crate::reference::{ReferenceDecoder, probe::Probe};
}

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
struct ReadmeExample;

#[cfg(all(doctest, feature = "stream"))]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingExample;

#[cfg(doctest)]
#[doc = include_str!("../docs/sub-blocks.md")]
struct SubBlocksExample;
