//! Whole streams: data in pieces of any size to code bits, and LLRs in pieces back to data.
//!
//! A stream is frames of `L` sub-blocks back to back, as `bmst encode` writes them. Unless it is
//! raw, its data lies in records that carry lengths and CRCs. Nothing here does I/O or needs a heap.
//! A modem that carries packets takes [`packets`] in place of a stream.
//!
//! ```
//! use bmst::stream::{Event, StreamConfig, StreamDecoder, StreamEncoder};
//! use bmst::{Channel, Code, Params};
//! use bmst::any_decoder::Llrs;
//!
//! let config = StreamConfig::new(Params::new(Code::new(8, 4)?, 5));
//! let mut sent = Vec::new();
//! let mut encoder = StreamEncoder::owned(&config)?;
//! encoder.push(b"hello", &mut |bits| sent.extend_from_slice(bits))?;
//! encoder.finish(&mut |bits| sent.extend_from_slice(bits))?;
//!
//! let mut llrs = vec![0.0; 8 * sent.len()];
//! Channel::new(2.0, 0.5, 1)?.transmit(&sent, &mut llrs)?;
//!
//! let mut data = Vec::new();
//! let mut keep = |event: Event| {
//!     if let Event::Bytes(bytes) = event {
//!         data.extend_from_slice(bytes);
//!     }
//! };
//! let mut decoder = StreamDecoder::owned(&config)?;
//! decoder.push(Llrs::F32(&llrs), &mut keep)?;
//! assert!(decoder.finish(&mut keep)?.is_intact());
//! assert_eq!(data, b"hello");
//! # Ok::<(), bmst::Error>(())
//! ```

pub(crate) mod adaptive;
mod config;
mod decoder;
#[cfg(feature = "std")]
mod detached;
mod encoder;
mod event;
pub(crate) mod frames;
mod fresh_start;
mod hold;
mod mend;
pub mod packets;
mod packing;
#[cfg(feature = "std")]
mod parallel;
#[cfg(feature = "std")]
pub(crate) mod pool;
mod records;
mod slots;
pub(crate) mod spreading;
mod unpack;

pub use config::StreamConfig;
pub use decoder::StreamDecoder;
pub use encoder::StreamEncoder;
pub use event::{Cause, End, Event, Records, Summary};
#[cfg(feature = "std")]
pub use parallel::{LlrSource, decode_stream};
pub(crate) use {
    decoder::DecoderState, decoder::Order, encoder::Sink, encoder::WriterState,
    records::with_records, unpack::Doubt,
};
