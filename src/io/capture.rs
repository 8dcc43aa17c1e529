//! Captures of samples, as radios and their tools save them.

use super::npy;
use super::numbers::Element;
use super::reading::{Items, Reader, invalid, peek};
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;

/// How samples lie in a run of bytes. It parses from the names of SigMF, such as `cf32`, `ci16_be`,
/// `cu8` or `rf32`, where `r` and `_le` may be left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleType {
    element: Element,
    is_complex: bool,
    /// Whether zero lies in the middle of an unsigned range.
    is_offset: bool,
    big_endian: bool,
}

impl FromStr for SampleType {
    type Err = io::Error;

    fn from_str(name: &str) -> io::Result<Self> {
        let plain = name.strip_suffix("_le").or(name.strip_suffix("_be")).unwrap_or(name);
        let number = plain.strip_prefix(['c', 'r']).unwrap_or(plain);
        let element = match number {
            "i8" | "u8" => Element::I8,
            "i16" | "u16" => Element::I16,
            "i32" | "u32" => Element::I32,
            "f32" => Element::F32,
            "f64" => Element::F64,
            _ => {
                return Err(invalid(format!(
                    "{name:?} is no sample type, such as cf32, ci16, ci8, cu8, f32, i8 or u8"
                )));
            }
        };
        Ok(Self {
            element,
            is_complex: plain.starts_with('c'),
            is_offset: number.starts_with('u'),
            big_endian: name.ends_with("_be"),
        })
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
    /// A file of samples beside one of [metadata](super::Sigmf).
    Sigmf,
}

impl FromStr for CaptureFormat {
    type Err = io::Error;

    fn from_str(name: &str) -> io::Result<Self> {
        Ok(match name {
            "wav" => Self::Wav,
            "npy" => Self::Npy,
            "sigmf" => Self::Sigmf,
            _ => Self::Raw(name.parse()?),
        })
    }
}

impl CaptureFormat {
    /// The format that a file's extension names, if it names one.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        let name = match extension.as_str() {
            "fc32" | "cfile" | "c64" | "complex" => "cf32",
            "fc64" => "cf64",
            "cs16" | "sc16" => "ci16",
            "cs8" | "sc8" => "ci8",
            "s16" => "i16",
            "s8" => "i8",
            "npz" => "npy",
            "sigmf-meta" | "sigmf-data" => "sigmf",
            other => other,
        };
        name.parse().ok()
    }
}

/// Reads the samples of a capture as they arrive.
pub struct CaptureReader {
    data: Items,
    sample: SampleType,
    /// WAV's packed 24-bit numbers, which are widened as they are read.
    is_packed: bool,
    bytes: Vec<u8>,
    values: Vec<f32>,
    run: Vec<[f32; 2]>,
}
brief_debug!(CaptureReader: sample);

fn open_wav(reader: Reader) -> io::Result<CaptureReader> {
    let wav = hound::WavReader::new(reader)
        .map_err(|error| invalid(format!("it is no usable WAV file: {error}")));
    let wav = wav?;
    let spec = wav.spec();
    let element = match (spec.sample_format, spec.bits_per_sample) {
        (hound::SampleFormat::Int, 8) => Element::I8,
        (hound::SampleFormat::Int, 16) => Element::I16,
        (hound::SampleFormat::Int, 24 | 32) => Element::I32,
        (hound::SampleFormat::Float, 32) => Element::F32,
        (_, bits) => {
            return Err(invalid(format!("its samples have {bits} bits, and not 8, 16, 24 or 32")));
        }
    };
    if spec.channels > 2 {
        return Err(invalid(format!(
            "it has {} channels: give one, or two for I and Q",
            spec.channels
        )));
    }
    // A recorder that was cut off, or that writes to a pipe, leaves the length at 0.
    let length = u64::from(wav.len()) * u64::from(spec.bits_per_sample / 8);
    let data = Box::new(wav.into_inner().take(if length == 0 { u64::MAX } else { length }));
    let sample = SampleType {
        element,
        is_complex: spec.channels == 2,
        is_offset: element == Element::I8,
        big_endian: false,
    };
    Ok(CaptureReader { is_packed: spec.bits_per_sample == 24, ..CaptureReader::raw(data, sample) })
}

fn open_npy(reader: Reader) -> io::Result<CaptureReader> {
    let npy::Array { data, element, big_endian, kind, shape, .. } = npy::open(reader)?;
    let has_pairs = kind != npy::Kind::Complex && shape.len() > 1 && shape.last() == Some(&2);
    if shape[..shape.len() - usize::from(has_pairs)].iter().filter(|&&size| size > 1).count() > 1 {
        return Err(invalid(format!(
            "it has the shape {shape:?}: give one run of samples, complex or as rows of I and Q"
        )));
    }
    let is_complex = has_pairs || kind == npy::Kind::Complex;
    Ok(CaptureReader::raw(
        data,
        SampleType { element, is_complex, is_offset: kind == npy::Kind::Unsigned, big_endian },
    ))
}

impl CaptureReader {
    /// A good size for the room that [`Self::read_into`] is given.
    pub const RUN: usize = 1 << 15;

    /// Reads `format` or, without one, whatever the first bytes show, and else `cf32`.
    pub fn new(reader: Reader, format: Option<CaptureFormat>) -> io::Result<Self> {
        let (head, reader) = peek(reader, 12)?;
        let is_wav = head.starts_with(b"RIFF") && head.ends_with(b"WAVE");
        match format {
            Some(CaptureFormat::Sigmf) => Err(invalid(
                "SigMF is a pair of files: unpack any archive, and give the .sigmf-meta file",
            )),
            _ if is_wav => open_wav(reader),
            _ if head.starts_with(npy::MAGIC) => open_npy(reader),
            Some(CaptureFormat::Wav) => open_wav(reader),
            Some(CaptureFormat::Npy) => open_npy(reader),
            Some(CaptureFormat::Raw(sample)) => Ok(Self::raw(reader, sample)),
            None => Ok(Self::raw(reader, "cf32".parse()?)),
        }
    }

    /// Reads nothing but samples.
    pub fn raw(data: Reader, sample: SampleType) -> Self {
        let (bytes, values, run) = Default::default();
        Self { data: Items::new(data), sample, is_packed: false, bytes, values, run }
    }

    /// The next samples as I and Q, at no particular scale: at least one, or none at the end. A
    /// last sample that is cut is dropped.
    pub fn read(&mut self) -> io::Result<&[[f32; 2]]> {
        let mut run = std::mem::take(&mut self.run);
        run.resize(Self::RUN, [0.0; 2]);
        let count = self.read_into(&mut run);
        self.run = run;
        Ok(&self.run[..count?])
    }

    /// The same into the start of `room`, and returns how many. Complex floats are not copied.
    pub fn read_into(&mut self, room: &mut [[f32; 2]]) -> io::Result<usize> {
        let SampleType { element, is_complex, is_offset, big_endian } = self.sample;
        let size = if self.is_packed { 3 } else { element.size() };
        let parts = if is_complex { 2 } else { 1 };
        if element == Element::F32 && is_complex && big_endian == cfg!(target_endian = "big") {
            return self.data.read_whole(bytemuck::cast_slice_mut(room), 8);
        }
        self.bytes.resize(room.len() * parts * size, 0);
        let count = self.data.read_whole(&mut self.bytes, parts * size)?;
        let whole = &mut self.bytes[..count * parts * size];
        if big_endian {
            whole.chunks_exact_mut(size).for_each(<[u8]>::reverse);
        }
        if is_offset {
            whole.chunks_exact_mut(size).for_each(|number| number[size - 1] ^= 0x80);
        }
        self.values.clear();
        if self.is_packed {
            let widen =
                |&[low, middle, high]: &[u8; 3]| i32::from_le_bytes([0, low, middle, high]) as f32;
            self.values.extend(whole.as_chunks().0.iter().map(widen));
        } else {
            element.convert(whole, &mut self.values);
        }
        // The middle of an even number of steps lies between two of them.
        let middle = if is_offset { 0.5 } else { 0.0 };
        for (sample, values) in room.iter_mut().zip(self.values.chunks_exact(parts)) {
            *sample = [values[0] + middle, values.get(1).map_or(0.0, |value| value + middle)];
        }
        Ok(count)
    }
}
