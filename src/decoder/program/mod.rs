//! Schedules as data: short lists of steps.

pub(crate) mod built_in;
mod steps;
mod tables;

pub use steps::Program;
pub(crate) use steps::{Action, Step};
