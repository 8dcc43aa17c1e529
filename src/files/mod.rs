//! What is read from files and written to them: captures, LLRs, settings, results and golden sets.

#[macro_use]
pub mod io;
pub mod config;
pub mod report;
pub mod vectors;
