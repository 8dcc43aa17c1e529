//! How LLRs are held in a file.

use super::values;
use crate::failure::{Outcome, cannot};
use crate::files::{input_name, open};
use bmst::Code;
use bmst::io::{CaptureFormat, Element, LlrFormat, LlrReader};
use bmst::options::{Format, Precision};
use clap::builder::TypedValueParser;
use std::path::Path;

const FORMATS: &[(&str, LlrFormat)] = &[
    ("f32", LlrFormat::F32),
    ("f64", LlrFormat::F64),
    ("i8", LlrFormat::I8),
    ("u8", LlrFormat::U8),
    ("i16", LlrFormat::I16),
    ("text", LlrFormat::Text),
    ("npy", LlrFormat::Npy),
];

/// What `--format` names.
#[derive(Clone, Copy)]
pub enum Named {
    Llrs(LlrFormat),
    Capture(CaptureFormat),
}

/// For a command that writes both. A name that suits both means LLRs.
pub fn llrs_or_capture(name: &str) -> std::io::Result<Named> {
    match FORMATS.iter().find(|(own, _)| *own == name) {
        Some(&(_, format)) => Ok(Named::Llrs(format)),
        None => name.parse().map(Named::Capture),
    }
}

/// A format as `--format` spells it.
pub fn spelling(format: LlrFormat) -> &'static str {
    FORMATS.iter().find(|(_, other)| *other == format).map_or("another format", |(name, _)| name)
}

/// Warns if a header was skipped in the file called `name`, and says whether one was.
pub fn warn_of_header(reader: &LlrReader, name: &str) -> bool {
    if reader.header_lines() > 0 {
        warning!("skipped {} line(s) at the start of {name} as a header", reader.header_lines());
    }
    reader.header_lines() > 0
}

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "LLRs")]
pub struct LlrOptions {
    /// The file's format; raw numbers are little-endian, and u8 is i8 plus 128 [default: by extension, else f32]
    #[arg(long, value_parser = values::choice(FORMATS.to_vec()).map(Named::Llrs))]
    format: Option<Named>,
    /// Counts per unit of LLR [default: the decoder's own for i8 and i16, else 1]
    #[arg(long, value_name = "S", value_parser = values::positive)]
    pub llr_scale: Option<f64>,
    /// Positive values mean 1
    #[arg(long)]
    pub invert: bool,
}

impl LlrOptions {
    pub fn format(&self, path: &Path) -> LlrFormat {
        if let Some(Named::Llrs(format)) = self.format { format } else { LlrFormat::of(path) }
    }

    pub fn capture_format(&self) -> Option<CaptureFormat> {
        if let Some(Named::Capture(format)) = self.format { Some(format) } else { None }
    }

    /// The format that was named, where the output is a capture whatever the name.
    pub fn as_capture_format(&self) -> Option<CaptureFormat> {
        match self.format? {
            Named::Llrs(format) => spelling(format).parse().ok(),
            Named::Capture(format) => Some(format),
        }
    }

    pub fn open(&self, path: &Path, code_bits: usize) -> Outcome<LlrReader> {
        LlrReader::new(open(path)?, self.format(path), self.format.is_none(), code_bits)
            .map_err(cannot("read", input_name(path)))
    }

    /// Counts per unit of LLR, for a file of `element`s or of text.
    pub fn scale(&self, element: Option<Element>, code: Code) -> f64 {
        self.llr_scale.unwrap_or(match element {
            Some(Element::I8) => Format::new(Precision::I8, code).scale().into(),
            Some(Element::I16) => Format::new(Precision::I16, code).scale().into(),
            _ => 1.0,
        })
    }

    /// -1 for the opposite convention.
    pub fn sign(&self) -> f64 {
        if self.invert { -1.0 } else { 1.0 }
    }
}
