//! How LLRs are held in a file.

use super::values;
use crate::files::llr_format::LlrFormat;
use crate::files::numbers::Element;
use bmst::{Code, Format, Precision};
use std::path::Path;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "LLRs")]
pub struct LlrOptions {
    /// The file's format; raw numbers are little-endian [default: by extension, else f32]
    #[arg(long)]
    pub format: Option<LlrFormat>,
    /// Counts per unit of LLR [default: the decoder's own for i8 and i16, else 1]
    #[arg(long, value_name = "S", value_parser = values::positive)]
    llr_scale: Option<f64>,
    /// Positive values mean 1
    #[arg(long)]
    pub invert: bool,
}

impl LlrOptions {
    pub fn format(&self, path: &Path) -> LlrFormat {
        self.format.unwrap_or_else(|| LlrFormat::of(path))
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
