//! The library, through its public API.

mod analysis;
mod bit_exact;
mod channel;
mod links;
mod siso;
mod stream;
mod streaming;
mod support;
mod wire_format;
