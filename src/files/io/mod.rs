//! Readers and writers of captures, LLRs, interleavers, plans, KISS and hex words. `docs/formats.md`,
//! `docs/receiver.md` and `docs/command-line.md` describe the files.

#[macro_use]
pub(crate) mod fault;

mod binary;
mod capture;
mod capture_file;
mod capture_writer;
mod foreign;
mod hex;
mod interleavers;
mod kiss;
mod llr_format;
mod llr_reader;
mod npy;
mod numbers;
mod plan;
mod plan_text;
mod reading;
mod realign;
mod sample_text;
mod sample_type;
mod sigmf;
mod table;
mod wav;

pub use capture::CaptureReader;
pub use capture_file::CaptureFile;
pub use capture_writer::CaptureWriter;
pub use fault::Fault;
pub use interleavers::read_interleavers;
pub use kiss::{KissReader, kiss_frame};
pub use llr_format::LlrFormat;
pub use llr_reader::LlrReader;
pub use plan::Plan;
pub use reading::Reader;
pub(crate) use reading::utf8;
pub use sample_type::{CaptureFormat, SampleType};
pub use sigmf::Sigmf;
#[doc(hidden)]
pub use {hex::HexReader, hex::Word, llr_format::Appearance, numbers::Element};
