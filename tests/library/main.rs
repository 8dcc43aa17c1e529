//! The library, through its public API.

mod adaptive;
mod analysis;
mod bit_exact;
mod captures;
mod channel;
mod interleavers;
mod intervals;
mod link;
mod links;
mod outer;
mod presets;
mod programs;
mod radio;
mod siso;
mod splices;
mod stream;
mod streaming;
mod support;
mod two_way;
mod wire_format;
