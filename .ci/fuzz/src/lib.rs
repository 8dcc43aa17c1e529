//! The program's file readers, as a library for the fuzz targets.
// The readers are written for a program, and these lints are for libraries.
#![allow(unused_macros, clippy::should_implement_trait)]

#[macro_use]
#[path = "../../../src/bin/bmst/failure.rs"]
pub mod failure;
#[path = "../../../src/bin/bmst/files/mod.rs"]
pub mod files;

pub fn reader(bytes: &[u8]) -> files::streams::Reader {
    Box::new(std::io::Cursor::new(bytes.to_vec()))
}
