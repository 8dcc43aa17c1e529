//! The formats of an LLR file, and a guess at which one some bytes are in.

use super::npy;
use super::numbers::Element;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum LlrFormat {
    F32,
    F64,
    I8,
    I16,
    Text,
    Npy,
}

/// What a file's first bytes look like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Appearance {
    Llrs(LlrFormat),
    BigEndianFloats,
    /// Bytes of 0 and 1.
    HardBits,
    /// Every byte value is about as common as any other.
    PackedBits,
}

impl LlrFormat {
    pub fn of(path: &Path) -> Self {
        match path
            .extension()
            .map(|extension| extension.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("f64") => Self::F64,
            Some("i8" | "s8") => Self::I8,
            Some("i16" | "s16") => Self::I16,
            Some("txt" | "text" | "csv" | "tsv") => Self::Text,
            Some("npy" | "npz") => Self::Npy,
            _ => Self::F32,
        }
    }

    /// The type of a format that is nothing but numbers.
    pub fn element(self) -> Option<Element> {
        match self {
            Self::F32 => Some(Element::F32),
            Self::F64 => Some(Element::F64),
            Self::I8 => Some(Element::I8),
            Self::I16 => Some(Element::I16),
            Self::Text | Self::Npy => None,
        }
    }
}

/// Real LLRs span a few powers of ten. Other bytes, read as floats, span dozens.
fn are_floats(bytes: &[u8], element: Element) -> bool {
    let mut values = Vec::new();
    element.convert(bytes, &mut values);
    let usual = values.iter().filter(|value| (1e-9..1e9).contains(&value.abs())).count();
    let odd = values.iter().filter(|value| value.is_finite() && **value != 0.0).count() - usual;
    usual > 20 * odd
}

/// `None` where there is too little to go by.
pub fn appearance(head: &[u8]) -> Option<Appearance> {
    let share = |test: &dyn Fn(u8) -> bool| {
        head.iter().filter(|&&byte| test(byte)).count() as f64 / head.len() as f64
    };
    let mean_size = |first: usize| {
        head.iter()
            .skip(first)
            .step_by(2)
            .map(|&byte| f64::from((byte as i8).unsigned_abs()))
            .sum::<f64>()
    };
    let swapped: Vec<u8> = head.iter().rev().copied().skip(head.len() % 8).collect();
    let is_text = share(&|byte| byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace())
        > 0.99
        && share(&|byte| byte.is_ascii_digit()) > 0.1;
    Some(match () {
        () if head.starts_with(npy::MAGIC) => Appearance::Llrs(LlrFormat::Npy),
        () if head.len() < 256 || head.iter().all(|&byte| byte == 0) => return None,
        () if is_text => Appearance::Llrs(LlrFormat::Text),
        () if head.iter().all(|&byte| byte <= 1) => Appearance::HardBits,
        () if are_floats(head, Element::F32) => Appearance::Llrs(LlrFormat::F32),
        () if are_floats(head, Element::F64) => Appearance::Llrs(LlrFormat::F64),
        () if are_floats(&swapped, Element::F32) || are_floats(&swapped, Element::F64) => {
            Appearance::BigEndianFloats
        }
        () if mean_size(1) < mean_size(0) / 3.0 => Appearance::Llrs(LlrFormat::I16),
        () if (0..8).all(|octant| share(&|byte| byte >> 5 == octant) > 0.06) => {
            Appearance::PackedBits
        }
        () => Appearance::Llrs(LlrFormat::I8),
    })
}
