//! Sub-blocks need not fill whole bytes, and streams have no padding between them.

use crate::codec::bits::BitWriter;
use core::ops::Range;

/// Bits that wait in a buffer, which each call is given.
#[derive(Clone, Copy, Default)]
pub(super) struct BitQueue {
    pub count: usize,
}

impl BitQueue {
    pub fn append(&mut self, buffer: &mut [u8], bytes: &[u8], bits: Range<usize>) {
        let mut writer = BitWriter::after(buffer, self.count);
        self.count += bits.len();
        writer.push_bits(bytes, bits);
        writer.flush();
    }

    /// Appends the first `count` bits of `run`, and hands on the bytes that are then whole.
    pub fn join(&mut self, buffer: &mut [u8], run: &[u8], count: usize, take: impl FnOnce(&[u8])) {
        if self.count == 0 && count.is_multiple_of(8) {
            return take(&run[..count / 8]);
        }
        self.append(buffer, run, 0..count);
        let whole = self.count / 8;
        take(&buffer[..whole]);
        self.count %= 8;
        if self.count > 0 {
            buffer[0] = buffer[whole];
        }
    }

    /// Empties the queue, and gives its bits with zeros up to `length` bytes.
    pub fn take<'a>(&mut self, buffer: &'a mut [u8], length: usize) -> &'a [u8] {
        buffer[core::mem::take(&mut self.count).div_ceil(8)..length].fill(0);
        &buffer[..length]
    }

    /// Empties the queue, and gives its bits with zeros to the end of their byte.
    pub fn flush<'a>(&mut self, buffer: &'a mut [u8]) -> &'a [u8] {
        self.take(buffer, self.count.div_ceil(8))
    }
}
