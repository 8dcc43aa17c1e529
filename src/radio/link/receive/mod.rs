//! From samples to bytes: finding a transmission, following its markers and its carrier, and decoding it.

mod acquisition;
mod ending;
mod event;
mod found;
mod gain_step;
mod intake;
mod ledger;
mod listener;
mod lock;
mod lookout;
mod opening;
mod reading;
mod receiver;
mod samples;
mod search;
mod session;
mod steering;
mod strays;
#[cfg(feature = "std")]
mod threaded;
mod tracker;

pub use event::{EndHeard, LinkEvent};
pub use receiver::Receiver;
#[cfg(feature = "std")]
pub use threaded::ThreadedReceiver;
