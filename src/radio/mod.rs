//! A stream over a real radio: `modem` turns bits into samples and back, and `link` adds what a
//! receiver needs to find and follow the signal.

pub mod link;
pub mod modem;
