//! Studying a code on a desk: bounds, simulations, searches and one-call helpers.

pub mod analysis;
pub mod sim;
pub(crate) mod whole_frame;
