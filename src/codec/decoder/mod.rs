//! The fixed-point decoder: node kernels, the window they work on, and the schedule.

pub(crate) mod blocks;
pub(crate) mod frame;
mod kernels;
mod layout;
pub(crate) mod preset;
#[cfg(feature = "std")]
pub(crate) mod probe;
pub(crate) mod program;
pub(crate) mod schedule;
mod settings;
mod status;
mod store;
pub(crate) mod streaming;
pub(crate) mod trace;
pub(crate) mod tuning;
mod window;

pub use crate::codec::siso::Siso;
pub use preset::Preset;
pub use program::{Ladder, Program};
pub use schedule::Schedule;
pub use settings::Settings;
#[cfg(feature = "formats")]
pub(crate) use settings::UNBOUNDED_MENDING;
pub use status::{ChannelErrors, Decided, Status, Verdict};
pub use streaming::{Decoder, Llr};
pub use trace::{Node, Quantity, Update};
pub use tuning::Tuning;
