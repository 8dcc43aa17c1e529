//! Reads raw numbers, for captures and for LLRs alike.

use super::reading::{Reader, fill_at_least};
use super::sample_type::SampleType;
use std::io::{self, Read};

/// Reads whole samples as they arrive, and keeps the start of the next.
pub struct BinaryReader {
    data: Reader,
    sample: SampleType,
    started: Vec<u8>,
}

impl BinaryReader {
    pub fn new(data: Reader, sample: SampleType) -> Self {
        Self { data, sample, started: Vec::new() }
    }

    pub fn sample(&self) -> SampleType {
        self.sample
    }

    /// The bytes that have arrived of a sample that is not whole yet.
    pub fn started_bytes(&self) -> usize {
        self.started.len()
    }

    /// Whether any byte follows. It is for a reader that expects none, since that byte is lost.
    pub fn has_more(&mut self) -> io::Result<bool> {
        Ok(fill_at_least(&mut self.started.chain(&mut self.data), &mut [0], 1)? > 0)
    }

    /// Reads through `wrap` from here on.
    pub fn through(&mut self, wrap: impl FnOnce(Reader) -> Reader) {
        self.data = wrap(std::mem::replace(&mut self.data, Box::new(io::empty())));
    }

    /// Puts samples in `room` as signed little-endian numbers, and returns how many. It waits for
    /// `least` of them, and gives fewer only at the end.
    pub fn read(&mut self, room: &mut [u8], least: usize) -> io::Result<usize> {
        let size = self.sample.size();
        let filled = fill_at_least(&mut self.started.chain(&mut self.data), room, least * size)?;
        let (whole, started) = room[..filled].split_at_mut(filled - filled % size);
        self.started = started.to_vec();
        self.sample.exchange(whole, self.sample.element.size() - 1);
        Ok(filled / size)
    }
}
