//! Puts the numbers of a capture back in step after a pipe has dropped part of one.
//!
//! The top byte of a sample's number keeps near one value, and the other bytes are all over their
//! range. When that pattern moves to another byte, bytes have been lost.

use super::numbers::Element;
use super::reading::Reader;
use super::sample_type::SampleType;
use std::io::{self, Read};

/// The numbers that a pattern is measured on.
const WINDOW: usize = 256;
/// A moved pattern must fit this many times better than the unmoved one, which must be off by this much.
const BETTER: f32 = 3.0;
const LEAST_CHANGE: f32 = 20.0;

/// How far each byte of a number strays from the top byte's usual value, on average.
type Pattern = [f32; 8];

pub(super) struct Realigned {
    data: Reader,
    sample: SampleType,
    /// The bytes that have been checked, and those of them that wait to be given.
    count: u64,
    waiting: io::Cursor<Vec<u8>>,
    usual: Option<Pattern>,
}

impl Realigned {
    pub fn new(data: Reader, sample: SampleType) -> Self {
        Self { data, sample, count: 0, waiting: Default::default(), usual: None }
    }

    fn straying(&self, byte: u8) -> f32 {
        f32::from(match self.sample.element {
            Element::F32 | Element::F64 => (byte & 0x7F).abs_diff(0x3F),
            _ if self.sample.is_offset => byte.abs_diff(0x80),
            _ => (byte as i8).unsigned_abs(),
        })
    }

    /// Which byte of its number the byte `at` of the latest read is.
    fn lane(&self, at: usize) -> usize {
        ((self.count + at as u64) % self.sample.element.size() as u64) as usize
    }

    /// Learns from the end of `bytes`. If they are out of step there, gives the place where that
    /// starts, and the bytes that are missing.
    fn check(&mut self, bytes: &[u8]) -> Option<(usize, usize)> {
        let size = self.sample.element.size();
        let mut now = Pattern::default();
        for (at, &byte) in bytes.iter().enumerate().skip(bytes.len().checked_sub(WINDOW * size)?) {
            now[self.lane(at)] += self.straying(byte) / WINDOW as f32;
        }
        let usual = self.usual.replace(now)?;
        let change = |missing: usize| {
            (0..size).map(|lane| (now[lane] - usual[(lane + missing) % size]).abs()).sum::<f32>()
        };
        let missing =
            (1..size).find(|&missing| change(0) > LEAST_CHANGE.max(BETTER * change(missing)))?;
        self.usual = Some(usual);
        // Up to the loss, bytes fit the usual pattern better than the moved one.
        let (mut lead, mut best) = (0.0, (0.0, 0));
        for (at, &byte) in bytes.iter().enumerate() {
            let [kept, moved] = [0, missing].map(|shift| usual[(self.lane(at) + shift) % size]);
            lead += (kept - moved) * (self.straying(byte) - 0.5 * (kept + moved));
            if lead > best.0 {
                best = (lead, at + 1);
            }
        }
        Some((best.1, missing))
    }
}

impl Read for Realigned {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.waiting.read(buffer)? {
            return Ok(count);
        }
        let count = self.data.read(buffer)?;
        let Some((place, missing)) = self.check(&buffer[..count]) else {
            self.count += count as u64;
            return Ok(count);
        };
        // Filling the gap keeps every later sample in its place. The few around it are blanked.
        let size = self.sample.element.size();
        let mut mended = [&buffer[..place], &vec![0; missing], &buffer[place..count]].concat();
        let start = (place + size - self.lane(place)).saturating_sub(4 * size);
        mended
            .iter_mut()
            .skip(start)
            .take(7 * size)
            .for_each(|byte| *byte = if self.sample.is_offset { 0x80 } else { 0 });
        self.count += mended.len() as u64;
        self.waiting = io::Cursor::new(mended);
        self.waiting.read(buffer)
    }
}
