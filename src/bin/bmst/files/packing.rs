//! Sub-blocks need not fill whole bytes, and files have no padding between them.

use super::streams::fill;
use std::io::{self, Read};

/// Joins runs of bits into whole bytes.
#[derive(Default)]
pub struct Joiner {
    bytes: Vec<u8>,
    /// The top `spare_bits` bits wait for their byte to fill.
    spare: u8,
    spare_bits: usize,
}

impl Joiner {
    /// Appends the first `count` bits of `run`, which ends in zeros. Gives the bytes now whole.
    pub fn push(&mut self, run: &[u8], count: usize) -> &[u8] {
        self.bytes.clear();
        self.bytes.extend_from_slice(run);
        self.bytes.push(0);
        if self.spare_bits > 0 {
            let mut carry = self.spare;
            for byte in &mut self.bytes {
                (*byte, carry) = (carry | *byte >> self.spare_bits, *byte << (8 - self.spare_bits));
            }
        }
        let total = self.spare_bits + count;
        (self.spare, self.spare_bits) = (self.bytes[total / 8], total % 8);
        &self.bytes[..total / 8]
    }

    /// The last byte, filled with zeros, if bits are waiting.
    pub fn finish(self) -> Option<u8> {
        (self.spare_bits > 0).then_some(self.spare)
    }
}

/// Cuts a stream of bytes into runs of bits.
pub struct Splitter<R> {
    reader: R,
    bytes: Vec<u8>,
    /// The last byte read. Its low `spare_bits` bits are still to be given out.
    spare: u8,
    spare_bits: usize,
}

impl<R: Read> Splitter<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, bytes: Vec::new(), spare: 0, spare_bits: 0 }
    }

    /// The next `count` bits, with zeros where the input has ended, or `None` if it has none.
    pub fn next(&mut self, count: usize) -> io::Result<Option<&[u8]>> {
        let had = self.spare_bits;
        let needed = count.saturating_sub(self.spare_bits).div_ceil(8);
        self.bytes.clear();
        self.bytes.resize(count.div_ceil(8), 0);
        let read = fill(&mut self.reader, &mut self.bytes[..needed])?;
        if had == 0 && read == 0 {
            return Ok(None);
        }
        let mut before = self.spare;
        self.spare = self.bytes[..read].last().copied().unwrap_or(before);
        self.spare_bits = (had + 8 * read).saturating_sub(count);
        if had > 0 {
            for byte in &mut self.bytes {
                (*byte, before) = (before << (8 - had) | *byte >> had, *byte);
            }
        }
        if let Some(last) = self.bytes.last_mut() {
            *last &= 0xFF << (count.wrapping_neg() % 8);
        }
        Ok(Some(&self.bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splitting_and_joining_again_changes_nothing_but_the_padding() {
        let data: Vec<u8> = (0..41u8).map(|index| index.wrapping_mul(167) | 1).collect();
        for count in 1..70 {
            let mut splitter = Splitter::new(&data[..]);
            let mut joiner = Joiner::default();
            let mut joined = Vec::new();
            while let Some(run) = splitter.next(count).unwrap() {
                joined.extend_from_slice(joiner.push(run, count));
            }
            joined.extend(joiner.finish());
            let mut padded = data.clone();
            padded.resize((8 * data.len()).next_multiple_of(count).div_ceil(8), 0);
            assert_eq!(joined, padded, "{count}");
        }
    }
}
