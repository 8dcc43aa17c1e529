//! A code and a decoder as files store them, and the defaults that fill in a user's choices.

mod choices;
mod code;
mod decoder;
mod names;
mod radio;
pub(crate) mod released;

pub use choices::{CodeChoices, DecoderChoices};
pub use code::{CodeSpec, InterleaverKind, OuterCode};
pub use decoder::{DecoderSpec, Words};
#[doc(hidden)]
pub use names::{BackendName, PrecisionName, ScheduleName, SisoName};
pub use radio::RadioChoices;
