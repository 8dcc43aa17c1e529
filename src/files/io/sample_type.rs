//! The one table of sample formats: their names, their extensions, and how their numbers lie.

use super::numbers::Element;
use super::reading::invalid;
use std::io;
use std::path::Path;
use std::str::FromStr;

/// Each kind of number by its name in SigMF, and whether zero lies in the middle of an unsigned range.
const NUMBERS: [(&str, Element, bool); 9] = [
    ("f32", Element::F32, false),
    ("f64", Element::F64, false),
    ("i8", Element::I8, false),
    ("i16", Element::I16, false),
    ("i24", Element::I24, false),
    ("i32", Element::I32, false),
    ("u8", Element::I8, true),
    ("u16", Element::I16, true),
    ("u32", Element::I32, true),
];

/// What GNU Radio, UHD, SoapySDR, sox and others call the same things.
const ALIASES: [(&str, &[&str]); 13] = [
    ("cf32", &["fc32", "cfile", "c64", "complex", "complex64"]),
    ("cf64", &["fc64", "complex128"]),
    ("ci8", &["cs8", "sc8"]),
    ("ci16", &["cs16", "sc16"]),
    ("ci32", &["cs32", "sc32"]),
    ("i8", &["s8"]),
    ("i16", &["s16"]),
    ("i24", &["s24"]),
    ("i32", &["s32"]),
    ("wav", &["wave"]),
    ("npy", &["npz"]),
    ("sigmf", &["sigmf-meta", "sigmf-data"]),
    ("text", &["txt", "csv", "tsv"]),
];

fn usual_name(name: &str) -> &str {
    ALIASES.iter().find(|(_, aliases)| aliases.contains(&name)).map_or(name, |(usual, _)| usual)
}

/// How samples lie in a run of bytes. It parses from the names of SigMF, such as `cf32`, `ci16_be`,
/// `cu8` or `rf32`, where `r` and `_le` may be left out, and from others' such as `cs16` or `fc32`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleType {
    pub(super) element: Element,
    pub(super) is_complex: bool,
    /// Whether zero lies in the middle of an unsigned range.
    pub(super) is_offset: bool,
    pub(super) big_endian: bool,
}

impl SampleType {
    pub(super) const fn little_endian(element: Element, is_complex: bool) -> Self {
        Self { element, is_complex, is_offset: false, big_endian: false }
    }

    pub(super) fn parts(self) -> usize {
        1 + usize::from(self.is_complex)
    }

    pub(super) fn size(self) -> usize {
        self.parts() * self.element.size()
    }

    /// Turns its numbers into signed little-endian ones, or back.
    pub(super) fn exchange(self, bytes: &mut [u8], top_byte: usize) {
        for number in bytes.chunks_exact_mut(self.element.size()).filter(|_| self.big_endian) {
            number.reverse();
        }
        for number in bytes.chunks_exact_mut(self.element.size()).filter(|_| self.is_offset) {
            number[top_byte] ^= 0x80;
        }
    }
}

impl FromStr for SampleType {
    type Err = io::Error;

    fn from_str(name: &str) -> io::Result<Self> {
        let lower = name.to_lowercase();
        let lower = usual_name(&lower);
        let ordered = |order| lower.strip_suffix(order).map(|plain| plain.trim_end_matches('_'));
        let plain = usual_name(ordered("le").or(ordered("be")).unwrap_or(lower));
        let number = plain.strip_prefix(['c', 'r']).unwrap_or(plain);
        let Some(&(_, element, is_offset)) = NUMBERS.iter().find(|known| known.0 == number) else {
            return Err(invalid(format!(
                "{name:?} is no sample type, such as cf32, ci16, ci8, cu8, f32, i8 or u8"
            )));
        };
        let big_endian = lower.ends_with("be");
        Ok(Self { element, is_complex: plain.starts_with('c'), is_offset, big_endian })
    }
}

/// The format of a capture's file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CaptureFormat {
    /// Nothing but samples.
    Raw(SampleType),
    /// One channel for real samples, or two for I and Q.
    Wav,
    /// A NumPy array: complex, real, or with a last axis of I and Q.
    Npy,
    /// A file of samples beside one of metadata.
    Sigmf,
    /// A sample on each line.
    Text,
}

impl FromStr for CaptureFormat {
    type Err = io::Error;

    fn from_str(name: &str) -> io::Result<Self> {
        name.parse().map(Self::Raw).or_else(|error| Self::container(name).ok_or(error))
    }
}

impl CaptureFormat {
    /// Complex floats, which a capture is unless something says otherwise.
    pub const CF32: Self = Self::Raw(SampleType::little_endian(Element::F32, true));

    fn container(name: &str) -> Option<Self> {
        match usual_name(&name.to_lowercase()) {
            "wav" => Some(Self::Wav),
            "npy" => Some(Self::Npy),
            "sigmf" => Some(Self::Sigmf),
            "text" => Some(Self::Text),
            _ => None,
        }
    }

    /// The format that a file's extension names, if it names one.
    pub fn of(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }

    /// Whether it has no room for Q.
    pub const fn is_real(self) -> bool {
        matches!(self, Self::Raw(SampleType { is_complex: false, .. }))
    }
}
