//! Stored results: simulated points, speeds, designs and a receiver's events.

mod design;
mod diagnosis;
mod fit;
mod interval;
mod journal;
pub(crate) mod json;
mod record;
mod speed;
mod store;
mod suite;

pub use design::{AdaptiveNeed, DecoderCost, Design, OuterDesign, Prediction};
pub use diagnosis::Evidence;
pub use fit::{Budget, Fit};
pub use journal::{Entry, Journal};
pub use record::{Confirmation, Record, Search};
pub use speed::Speed;
pub use store::ResultsFile;
pub use suite::{Suite, SuiteRow};
