//! The files that the program reads and stores. `docs/formats.md` describes each format.

#[macro_use]
pub(crate) mod fault;

mod capture;
mod choices;
mod design;
mod hex;
mod interleavers;
mod interval;
mod journal;
pub(crate) mod json;
mod link;
mod llr_format;
mod llr_reader;
mod names;
mod npy;
mod numbers;
pub(crate) mod reading;
mod receiver;
mod record;
pub(crate) mod released;
mod sigmf;
mod speed;
mod store;
mod table;

pub use capture::{CaptureFormat, CaptureReader, SampleType};
pub use choices::{DecoderChoices, LinkChoices};
pub use design::Design;
pub use fault::Fault;
pub use hex::{HexReader, Word};
pub use interleavers::read_interleavers;
pub use journal::{Entry, Journal};
pub use link::{InterleaverKind, Link, OuterCode};
pub use llr_format::{Appearance, LlrFormat};
pub use llr_reader::LlrReader;
pub use numbers::Element;
pub use reading::Reader;
pub use receiver::{BackendName, PrecisionName, Receiver, ScheduleName, SisoName, Words};
pub use record::{Confirmation, Record, Search};
pub use sigmf::Sigmf;
pub use speed::Speed;
pub use store::ResultsFile;
