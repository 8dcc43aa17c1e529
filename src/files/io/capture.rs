//! Reads captures of samples, as radios and their tools save them.

use super::binary::BinaryReader;
use super::numbers::Element;
use super::reading::{Reader, invalid, peek};
use super::realign::Realigned;
use super::sample_text::{SampleText, is_text};
use super::sample_type::{CaptureFormat, SampleType};
use super::wav::{Layout, Wav, is_wav};
use super::{foreign, npy};
use std::io;

/// Reads the samples of a capture as they arrive.
pub struct CaptureReader {
    body: Body,
    run: Vec<[f32; 2]>,
}
brief_debug!(CaptureReader);

enum Body {
    Binary(RawSamples),
    /// With any error that the samples before it must not be lost to.
    Text(SampleText, Option<io::Error>),
}

struct RawSamples {
    data: BinaryReader,
    /// See [`Layout`].
    spare_bits: u32,
    bytes: Vec<u8>,
    values: Vec<f32>,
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
    let is_offset = kind == npy::Kind::Unsigned;
    Ok(CaptureReader::raw(data, SampleType { element, is_complex, is_offset, big_endian }))
}

impl CaptureReader {
    /// A good size for the room that [`Self::read_into`] is given.
    pub const RUN: usize = 1 << 15;

    /// Reads `format` or, without one, whatever the first bytes show, and else `cf32`.
    ///
    /// # Errors
    /// If reading fails, or the content is not a capture that it can read.
    pub fn new(reader: Reader, format: Option<CaptureFormat>) -> io::Result<Self> {
        let (head, reader) = peek(reader, foreign::HEAD)?;
        foreign::refuse(&head)?;
        let format = match format {
            _ if is_wav(&head) => CaptureFormat::Wav,
            _ if head.starts_with(npy::MAGIC) => CaptureFormat::Npy,
            None | Some(CaptureFormat::CF32) if is_text(&head) => CaptureFormat::Text,
            given => given.unwrap_or(CaptureFormat::CF32),
        };
        match format {
            CaptureFormat::Raw(sample) => Ok(Self::raw(reader, sample)),
            CaptureFormat::Wav => {
                Wav::open(reader).map(|(wav, layout)| Self::binary(Box::new(wav), layout))
            }
            CaptureFormat::Npy => open_npy(reader),
            CaptureFormat::Text => {
                let body = Body::Text(SampleText::open(reader, &head)?, None);
                Ok(Self { body, run: Vec::new() })
            }
            CaptureFormat::Sigmf => Err(invalid(
                "SigMF is a pair of files: unpack any archive, and give the .sigmf-meta file",
            )),
        }
    }

    /// Reads nothing but samples.
    pub fn raw(data: Reader, sample: SampleType) -> Self {
        Self::binary(data, Layout { sample, spare_bits: 0 })
    }

    /// Puts the numbers of a binary capture back in step wherever part of one has been lost, as on a
    /// pipe that dropped a byte. That goes by their statistics, so it suits only a radio's samples.
    pub fn with_realignment(mut self) -> Self {
        if let Body::Binary(RawSamples { data, .. }) = &mut self.body {
            let sample = data.sample();
            data.through(|bytes| Box::new(Realigned::new(bytes, sample)));
        }
        self
    }

    fn binary(data: Reader, Layout { sample, spare_bits }: Layout) -> Self {
        let data = BinaryReader::new(data, sample);
        let (bytes, values, run) = Default::default();
        Self { body: Body::Binary(RawSamples { data, spare_bits, bytes, values }), run }
    }

    /// The next samples as I and Q, at no particular scale: at least one, or none at the end. A
    /// last sample that is cut is dropped.
    ///
    /// # Errors
    /// If reading fails, or a line of text is no sample.
    pub fn read(&mut self) -> io::Result<&[[f32; 2]]> {
        self.run.resize(Self::RUN, [0.0; 2]);
        let count = self.body.read(&mut self.run)?;
        Ok(&self.run[..count])
    }

    /// The same into the start of `room`, and returns how many. Complex floats are not copied.
    ///
    /// # Errors
    /// Those of [`Self::read`].
    pub fn read_into(&mut self, room: &mut [[f32; 2]]) -> io::Result<usize> {
        if room.is_empty() { Ok(0) } else { self.body.read(room) }
    }
}

impl Body {
    fn read(&mut self, room: &mut [[f32; 2]]) -> io::Result<usize> {
        /// A pipe of text must not wait for a whole run.
        const MOST_LINES: usize = 256;
        let (text, failure) = match self {
            Self::Binary(binary) => return binary.read(room),
            Self::Text(text, failure) => (text, failure),
        };
        let mut count = 0;
        while count < room.len().min(MOST_LINES) && failure.is_none() {
            match text.sample() {
                Ok(Some(sample)) => (room[count], count) = (sample, count + 1),
                Ok(None) => break,
                Err(error) => *failure = Some(error),
            }
        }
        failure.take_if(|_| count == 0).map_or(Ok(count), Err)
    }
}

impl RawSamples {
    fn read(&mut self, room: &mut [[f32; 2]]) -> io::Result<usize> {
        let sample = self.data.sample();
        if CaptureFormat::Raw(sample) == CaptureFormat::CF32 && cfg!(target_endian = "little") {
            return self.data.read(bytemuck::cast_slice_mut(room), 1);
        }
        self.bytes.resize(room.len() * sample.size(), 0);
        let count = self.data.read(&mut self.bytes, 1)?;
        self.values.clear();
        sample.element.convert(&self.bytes[..count * sample.size()], &mut self.values);
        if self.spare_bits > 0 {
            restore_signs(&mut self.values, sample.element, self.spare_bits);
        }
        // The middle of an even number of steps lies between two of them.
        let middle = if sample.is_offset { 0.5 } else { 0.0 };
        for (sample, values) in room.iter_mut().zip(self.values.chunks_exact(sample.parts())) {
            *sample = [values[0] + middle, values.get(1).map_or(0.0, |value| value + middle)];
        }
        Ok(count)
    }
}

/// WAV wants the spare bits at the bottom, as zeros. ALSA has them on top, and often as zeros too.
fn restore_signs(values: &mut [f32], element: Element, spare_bits: u32) {
    let range = 2f32.powi((8 * element.size() as u32 - spare_bits) as i32);
    let step = 2f32.powi(spare_bits as i32);
    let has_zeros_on_top = values.iter().all(|value| (0.0..range).contains(value));
    if has_zeros_on_top && values.iter().any(|value| value % step != 0.0) {
        values.iter_mut().filter(|value| **value >= range / 2.0).for_each(|value| *value -= range);
    }
}
