//! `bmst vectors` and `bmst verify`. `docs/vectors.md` describes the files of a set.

mod contents;
pub mod export;
mod folder;
mod manifest;
mod stimulus;
pub mod verify;
