//! The work on one row or one layer, written once for all lanes.

mod arithmetic;
pub(super) mod cancel;
pub(super) mod check;
pub(super) mod copies;
pub(super) mod decide;
pub(super) mod estimate;
pub(super) mod fold;
mod hadamard;
pub(super) mod joint;
mod lane_by_lane;
pub(super) mod plane;
pub(super) mod rows;
pub(super) mod siso;
pub(super) mod wires;
