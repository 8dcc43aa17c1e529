//! Schedules as data: short lists of steps.

pub(crate) mod built_in;
mod steps;
mod tables;

pub(crate) use steps::Action;
pub use steps::Program;
#[cfg(feature = "std")]
pub(crate) use steps::Step;
