//! The library, through its public API.

mod adaptive;
mod analysis;
mod basic;
mod bit_exact;
mod captures;
mod channel;
mod frames_in_noise;
mod interleavers;
mod intervals;
mod outer;
mod packets;
mod presets;
mod programs;
mod radio;
mod signal_format;
mod siso;
mod splices;
mod sub_block_calls;
mod support;
mod transmissions;
mod two_way;
mod whole_streams;
mod wire_format;
