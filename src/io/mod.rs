//! Readers and writers of captures, LLRs, interleavers and hex words. `docs/formats.md`,
//! `docs/link.md` and `docs/command-line.md` describe the files.

#[macro_use]
pub(crate) mod fault;

mod capture;
mod hex;
mod interleavers;
mod llr_format;
mod llr_reader;
mod npy;
mod numbers;
mod reading;
mod sigmf;
mod table;

pub use capture::{CaptureFormat, CaptureReader, SampleType};
pub use fault::Fault;
pub use interleavers::read_interleavers;
pub use llr_format::LlrFormat;
pub use llr_reader::LlrReader;
pub use reading::Reader;
pub use sigmf::Sigmf;
#[doc(hidden)]
pub use {hex::HexReader, hex::Word, llr_format::Appearance, numbers::Element};
