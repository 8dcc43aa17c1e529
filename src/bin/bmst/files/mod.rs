//! Everything that is read from or written to a file. `docs/formats.md` describes each format.

pub mod container;
pub mod hex;
pub mod interleavers;
pub mod llr_format;
pub mod llr_reader;
pub mod npy;
pub mod numbers;
pub mod packing;
pub mod streams;
pub mod table;
