//! The paths that only programs written against an earlier release need. No page shows them, and
//! nothing else in the project may use them.

pub use crate::any_decoder::{AnyDecided, AnyDecoder, Arithmetic, Llrs, Soft};
pub use crate::inspect::{Node, Quantity, Update};
#[cfg(feature = "std")]
pub use crate::inspect::{Probe, ReferenceDecoder};
pub use crate::options::{
    Backend, Format, Interleaver, Llr, Precision, Program, Schedule, Siso, Tuning, Workspace,
};

#[deprecated = "use `bmst::any_decoder::AnyDecided`"]
#[allow(missing_docs, reason = "it is described at its new path")]
pub type Decision<'a> = AnyDecided<'a>;

/// The paths of release 0.1.1, for what is now in `io`, `config` and `report`.
///
/// Structs are aliases, which draw a warning. An alias of an enum would hide its variants from `use`.
#[cfg(feature = "formats")]
#[allow(missing_docs, reason = "each is described at its new path")]
pub mod formats {
    pub use crate::config::{BackendName, InterleaverKind, PrecisionName, ScheduleName, SisoName};
    pub use crate::io::{Appearance, CaptureFormat, Element, Fault, LlrFormat, read_interleavers};

    #[deprecated = "use `bmst::config::CodeSpec`"]
    pub type Link = crate::config::CodeSpec;

    #[deprecated = "use `bmst::config::CodeChoices`"]
    pub type LinkChoices = crate::config::CodeChoices;

    #[deprecated = "use `bmst::config::DecoderSpec`"]
    pub type Receiver = crate::config::DecoderSpec;

    #[deprecated = "use `bmst::config::DecoderChoices`"]
    pub type DecoderChoices = crate::config::DecoderChoices;

    #[deprecated = "use `bmst::config::OuterCode`"]
    pub type OuterCode = crate::config::OuterCode;

    #[deprecated = "use `bmst::config::Words`"]
    pub type Words = crate::config::Words;

    #[deprecated = "use `bmst::io::CaptureReader`"]
    pub type CaptureReader = crate::io::CaptureReader;

    #[deprecated = "use `bmst::io::HexReader`"]
    pub type HexReader = crate::io::HexReader;

    #[deprecated = "use `bmst::io::LlrReader`"]
    pub type LlrReader = crate::io::LlrReader;

    #[deprecated = "use `bmst::io::Reader`"]
    pub type Reader = crate::io::Reader;

    #[deprecated = "use `bmst::io::SampleType`"]
    pub type SampleType = crate::io::SampleType;

    #[deprecated = "use `bmst::io::Sigmf`"]
    pub type Sigmf = crate::io::Sigmf;

    #[deprecated = "use `bmst::io::Word`"]
    pub type Word = crate::io::Word;

    #[deprecated = "use `bmst::report::Confirmation`"]
    pub type Confirmation = crate::report::Confirmation;

    #[deprecated = "use `bmst::report::Design`"]
    pub type Design = crate::report::Design;

    #[deprecated = "use `bmst::report::Entry`"]
    pub type Entry = crate::report::Entry;

    #[deprecated = "use `bmst::report::Journal`"]
    pub type Journal = crate::report::Journal;

    #[deprecated = "use `bmst::report::Record`"]
    pub type Record = crate::report::Record;

    #[deprecated = "use `bmst::report::ResultsFile`"]
    pub type ResultsFile = crate::report::ResultsFile;

    #[deprecated = "use `bmst::report::Search`"]
    pub type Search = crate::report::Search;

    #[deprecated = "use `bmst::report::Speed`"]
    pub type Speed = crate::report::Speed;
}
