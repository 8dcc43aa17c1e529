//! The formats of an LLR file, and a guess at which one some bytes are in.

use super::npy;
use super::numbers::Element;
use std::path::Path;

/// How a file holds LLRs. Raw numbers are little-endian.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LlrFormat {
    /// Raw floats.
    F32,
    /// Raw doubles.
    F64,
    /// Raw 8-bit counts.
    I8,
    /// Raw 8-bit counts plus 128.
    U8,
    /// Raw 16-bit counts.
    I16,
    /// Numbers as text.
    Text,
    /// A NumPy array.
    Npy,
}

/// What a file's first bytes look like.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Appearance {
    /// LLRs in this format.
    Llrs(LlrFormat),
    /// Floats with their bytes in the other order.
    BigEndianFloats,
    /// Bytes of 0 and 1.
    HardBits,
    /// Every byte value is about as common as any other.
    PackedBits,
}

impl LlrFormat {
    /// The format that a file's extension names, or else f32.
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

    /// Appends `values`, rounded and clamped where the format has integers.
    pub fn write(self, values: impl Iterator<Item = f32>, bytes: &mut Vec<u8>) {
        let count = |value: f32, limit: f32| value.round_ties_even().clamp(-limit, limit);
        match self {
            Self::F32 | Self::Npy => bytes.extend(values.flat_map(f32::to_le_bytes)),
            Self::F64 => bytes.extend(values.flat_map(|value| f64::from(value).to_le_bytes())),
            Self::I8 => bytes.extend(values.map(|value| count(value, 127.0) as i8 as u8)),
            Self::U8 => bytes.extend(values.map(|value| (count(value, 127.0) + 128.0) as u8)),
            Self::I16 => {
                bytes.extend(values.flat_map(|value| (count(value, 32767.0) as i16).to_le_bytes()));
            }
            Self::Text => bytes.extend(values.flat_map(|value| format!("{value}\n").into_bytes())),
        }
    }

    /// What comes before `count` values.
    ///
    /// # Errors
    /// If the header cannot be made.
    pub fn header(self, count: u64) -> std::io::Result<Vec<u8>> {
        if self == Self::Npy { npy::f32_header(count) } else { Ok(Vec::new()) }
    }

    /// The type of a format that is nothing but numbers.
    pub fn element(self) -> Option<Element> {
        match self {
            Self::F32 => Some(Element::F32),
            Self::F64 => Some(Element::F64),
            Self::I8 | Self::U8 => Some(Element::I8),
            Self::I16 => Some(Element::I16),
            Self::Text | Self::Npy => None,
        }
    }
}

/// Real LLRs span a few powers of ten. Other bytes, read as floats, span dozens.
fn are_floats(bytes: &[u8], element: Element) -> bool {
    let values: Vec<f64> = match element {
        Element::F64 => {
            bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect()
        }
        _ => bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).into()).collect(),
    };
    // One size, however large, stands for certainty.
    let largest = values.iter().fold(1.0, |largest: f64, value| largest.max(value.abs()));
    let is_usual = |value: &&f64| (1e-9..1e9).contains(&value.abs()) || value.abs() == largest;
    let usual = values.iter().filter(is_usual).count();
    let odd = values.iter().filter(|value| !value.is_nan() && **value != 0.0).count() - usual;
    usual > 20 * odd
}

/// `None` where there is too little to go by.
pub(super) fn appearance(head: &[u8]) -> Option<Appearance> {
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
    let plain = super::table::with_plain_minuses(head);
    let share_of_text = |test: fn(&u8) -> bool| {
        plain.iter().filter(|byte| test(byte)).count() as f64 / plain.len() as f64
    };
    let is_text =
        share_of_text(|byte| *byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace())
            > 0.99
            && share_of_text(u8::is_ascii_digit) > 0.1;
    Some(match () {
        () if head.starts_with(npy::MAGIC) => Appearance::Llrs(LlrFormat::Npy),
        () if head.len() < 256 || head.iter().all(|&byte| byte == 0) => return None,
        () if head.as_chunks().0.iter().all(|&bytes| f32::from_le_bytes(bytes).is_nan()) => {
            return None;
        }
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
        // Signed counts gather there too, but only where they are clipped.
        () if share(&|byte| (64..192).contains(&byte) && !(127..=129).contains(&byte)) > 0.7 => {
            Appearance::Llrs(LlrFormat::U8)
        }
        () => Appearance::Llrs(LlrFormat::I8),
    })
}
