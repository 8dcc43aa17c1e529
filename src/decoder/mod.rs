//! The fixed-point decoder: node kernels, the window they work on, and the schedule.

mod arithmetic;
pub(crate) mod butterfly;
mod check;
mod cyclic;
mod decide;
pub(crate) mod estimate;
mod fold;
pub(crate) mod frame;
mod layout;
mod plane;
#[cfg(feature = "std")]
pub(crate) mod probe;
pub(crate) mod schedule;
mod settings;
mod siso;
mod status;
mod stream;
pub(crate) mod trace;
pub(crate) mod trellis;
pub(crate) mod tuning;
pub(crate) mod unrolled;
mod window;

pub use settings::{Schedule, Settings, Siso};
pub use status::{Decided, Status};
pub use stream::{Decoder, Llr};
pub use trace::{Node, Quantity, Update};
pub use tuning::Tuning;
