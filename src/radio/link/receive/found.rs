//! A marker that has been found.

use crate::radio::link::signal::marker::Marker;

/// A marker, where it starts, and its unit.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub at: u64,
    pub unit: u64,
    pub marker: Marker,
    /// How far it has been moved forward in the buffer, to close the gaps that underruns left in its unit.
    pub moved: u64,
}
