//! The C interface. `include/bmst.h` is generated from these files.
//!
//! # Safety
//!
//! All functions share one contract. A pointer is null, or valid for the length passed with it.
//! A handle comes from an `init` function, and its memory has not been moved or written since.
//! No other argument points into that memory, and one thread at a time uses it.

#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

mod basic;
mod config;
mod decoder;
mod encoder;
mod error;
mod link;
mod packets;
mod pointers;
mod sizes;
mod stream;
mod stream_events;
#[cfg(test)]
mod tests;

pub use {
    basic::*, config::*, decoder::*, encoder::*, error::*, link::*, packets::*, sizes::*,
    stream::*, stream_events::*,
};

/// The core returns errors, so only a bug leads here. A watchdog is the way out.
#[cfg(not(any(feature = "std", test)))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
