//! WAV in RIFF, RIFX and RF64, from a file or a pipe.
//!
//! The stated length of the samples is only a hint. Writers to a pipe make one up, and it wraps at
//! 4 GiB. So where it runs out, any real chunks are skipped, and all else is more samples.

use super::numbers::Element;
use super::reading::{Reader, fill, invalid};
use super::sample_type::SampleType;
use std::collections::VecDeque;
use std::io::{self, Read};

const PCM: u64 = 1;
const FLOAT: u64 = 3;
const EXTENSIBLE: u64 = 0xFFFE;
const WRAP: u64 = 1 << 32;
/// A header cannot go without one, and nothing reads it back.
const SAMPLE_RATE: u32 = 48_000;
/// Chunks that writers put after the samples.
const KNOWN_CHUNKS: [&[u8]; 18] = [
    b"LIST", b"id3 ", b"ID3 ", b"cue ", b"smpl", b"inst", b"bext", b"iXML", b"axml", b"_PMX",
    b"JUNK", b"junk", b"PAD ", b"PEAK", b"levl", b"fact", b"auxi", b"MD5 ",
];
/// Any other must lead to the file's end, or to a known one, within this many bytes.
const LOOK_AHEAD: usize = 1 << 20;

pub fn is_wav(head: &[u8]) -> bool {
    matches!(head.get(..4), Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64"))
        && head.get(8..12) == Some(b"WAVE")
}

fn unusable(cause: impl std::fmt::Display) -> io::Error {
    invalid(format!("it is no usable WAV file: {cause}"))
}

/// What the `fmt ` chunk says.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub sample: SampleType,
    /// The bits of each number that hold nothing.
    pub spare_bits: u32,
}

/// The bytes of the samples alone.
pub struct Wav {
    data: Reader,
    /// What has been looked at, and not yet taken.
    ahead: VecDeque<u8>,
    big_endian: bool,
    /// The bytes up to where the stated length next runs out, and whether that length is odd.
    left: u64,
    is_padded: bool,
    layout: Option<Layout>,
}

impl Wav {
    pub fn open(data: Reader) -> io::Result<(Self, Layout)> {
        let ahead = VecDeque::new();
        let mut wav =
            Self { data, ahead, big_endian: false, left: 0, is_padded: false, layout: None };
        wav.read_header().map(|layout| (wav, layout))
    }

    /// Up to `count` bytes from `at` bytes ahead.
    fn peek(&mut self, at: usize, count: usize) -> io::Result<Vec<u8>> {
        let mut more = vec![0; (at + count).saturating_sub(self.ahead.len())];
        let filled = fill(&mut self.data, &mut more)?;
        self.ahead.extend(&more[..filled]);
        Ok(self.ahead.iter().skip(at).take(count).copied().collect())
    }

    fn skip(&mut self, count: u64) -> io::Result<()> {
        io::copy(&mut (&mut self.ahead).chain(&mut self.data).take(count), &mut io::sink())
            .map(drop)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let add = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, add) } else { bytes.iter().rev().fold(0, add) }
    }

    /// The name and size of the chunk that would start `at` bytes ahead.
    fn chunk_at(&mut self, at: usize) -> io::Result<Option<([u8; 4], u64)>> {
        let head = self.peek(at, 8)?;
        let Some((name, size @ [_, _, _, _])) = head.split_first_chunk() else { return Ok(None) };
        Ok(Some((*name, self.number(size))))
    }

    /// Reads up to the first sample.
    fn read_header(&mut self) -> io::Result<Layout> {
        let head = self.peek(0, 12)?;
        if !is_wav(&head) {
            return Err(unusable("it does not start with RIFF and WAVE"));
        }
        self.big_endian = head.starts_with(b"RIFX");
        self.skip(12)?;
        let mut layout = None;
        let mut long_size = None;
        loop {
            let (name, size) =
                self.chunk_at(0)?.ok_or_else(|| unusable("it ends before its samples"))?;
            self.skip(8)?;
            if &name == b"data" {
                self.left = long_size.filter(|_| size == WRAP - 1).unwrap_or(size);
                self.is_padded = self.left % 2 == 1;
                let layout =
                    layout.ok_or_else(|| unusable("no fmt chunk comes before its samples"))?;
                if *self.layout.get_or_insert(layout) != layout {
                    return Err(invalid(
                        "a second WAV file follows, in another format: give each alone",
                    ));
                }
                return Ok(layout);
            }
            let body = self.peek(0, size.min(40) as usize)?;
            match &name {
                b"fmt " => layout = Some(self.layout_of(&body)?),
                b"ds64" => long_size = body.get(8..16).map(|bytes| self.number(bytes)),
                _ => {}
            }
            self.skip(size.next_multiple_of(2))?;
        }
    }

    fn layout_of(&self, chunk: &[u8]) -> io::Result<Layout> {
        let field = |at: usize| {
            let bytes = chunk.get(at..at + 2).ok_or_else(|| unusable("its fmt chunk is cut"))?;
            io::Result::Ok(self.number(bytes))
        };
        let [mut tag, channels, frame_bytes, mut bits] =
            [field(0)?, field(2)?, field(12)?, field(14)?];
        if tag == EXTENSIBLE {
            bits = field(18)?;
            // The tag is the low half of the GUID's first word, which writers of RIFX order either way.
            tag = field(24)?.max(field(26)?);
        }
        if !matches!(channels, 1 | 2) {
            return Err(invalid(format!(
                "it has {channels} channels: give one, or two for I and Q, as `sox IN OUT remix 1 2` does"
            )));
        }
        let element = match (tag, frame_bytes / channels) {
            (PCM, 1) => Element::I8,
            (PCM, 2) => Element::I16,
            (PCM, 3) => Element::I24,
            (PCM, 4) => Element::I32,
            (PCM, 8) => Element::I64,
            (FLOAT, 4) => Element::F32,
            (FLOAT, 8) => Element::F64,
            (PCM | FLOAT, size) => return Err(unusable(format!("its numbers have {size} bytes"))),
            _ => {
                return Err(invalid(format!(
                    "its samples are compressed (WAV format {tag:#x}), and not PCM or float: convert it, as `sox IN -e float out.wav` does"
                )));
            }
        };
        let sample = SampleType {
            element,
            is_complex: channels == 2,
            is_offset: element == Element::I8,
            big_endian: self.big_endian,
        };
        let width = 8 * element.size() as u64;
        let has_spare = tag == PCM && !sample.is_offset && (1..width).contains(&bits);
        Ok(Layout { sample, spare_bits: if has_spare { (width - bits) as u32 } else { 0 } })
    }

    /// Whether a chunk, or the end, or another file, starts `at` bytes ahead.
    fn is_chunk_at(&mut self, mut at: usize) -> io::Result<bool> {
        while let Some((name, size)) = self.chunk_at(at)? {
            let is_name = name.iter().all(|byte| (b' '..=b'~').contains(byte));
            if !is_name || KNOWN_CHUNKS.contains(&&name[..]) || is_wav(&self.peek(at, 12)?) {
                return Ok(is_name);
            }
            let end = at.saturating_add(8).saturating_add(size as usize);
            if end > LOOK_AHEAD || self.peek(end - 1, 1)?.is_empty() {
                return Ok(false);
            }
            at = end + size as usize % 2;
        }
        Ok(self.peek(at, 1)?.is_empty())
    }

    /// Skips whatever is not samples where the stated length has run out.
    fn cross_boundary(&mut self) -> io::Result<()> {
        self.left = WRAP;
        let mut padding = usize::from(self.is_padded);
        while self.is_chunk_at(padding)? {
            self.skip(padding as u64)?;
            if is_wav(&self.peek(0, 12)?) {
                return self.read_header().map(drop);
            }
            let Some((_, size)) = self.chunk_at(0)? else { break };
            self.skip(8 + size)?;
            padding = size as usize % 2;
        }
        Ok(())
    }
}

impl Read for Wav {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            self.cross_boundary()?;
        }
        let count = (&mut self.ahead).chain(&mut self.data).take(self.left).read(buffer)?;
        self.left -= count as u64;
        Ok(count)
    }
}

/// A header of one size for any length of 16-bit samples, which is RF64 from 4 GiB. Without a
/// length it is that of a pipe.
pub fn header(sample: SampleType, data_bytes: Option<u64>) -> Vec<u8> {
    const AFTER_SIZE: u64 = 72;
    let data = data_bytes.unwrap_or(0);
    let is_long = data + AFTER_SIZE >= WRAP;
    let short = |size: u64| if is_long || data_bytes.is_none() { u32::MAX } else { size as u32 };
    let [channels, frame] = [sample.parts() as u32, sample.size() as u32];
    let bits = 8 * sample.element.size() as u32;
    let format =
        [16, PCM as u32 | channels << 16, SAMPLE_RATE, SAMPLE_RATE * frame, frame | bits << 16];
    [
        if is_long { &b"RF64"[..] } else { b"RIFF" },
        &short(data + AFTER_SIZE).to_le_bytes(),
        if is_long { b"WAVEds64" } else { b"WAVEJUNK" },
        &28u32.to_le_bytes(),
        [data + AFTER_SIZE, data, data / u64::from(frame)].map(u64::to_le_bytes).as_flattened(),
        b"\0\0\0\0fmt ",
        format.map(u32::to_le_bytes).as_flattened(),
        b"data",
        &short(data).to_le_bytes(),
    ]
    .concat()
}
