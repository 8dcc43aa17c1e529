//! Golden sets: a frame's inputs and every output, for checking another implementation.
//! `docs/vectors.md` describes the files.

mod contents;
mod export;
mod folder;
mod manifest;
mod replay;
mod stimulus;
mod verify;

pub use export::{Recipe, Source};
pub use verify::GoldenSet;
