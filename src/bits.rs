//! Bits packed into bytes, most significant first.

/// The 64 bits from bit `start`, the first on top. Bits past the end read as zero.
#[inline]
pub(crate) fn read_word(bytes: &[u8], start: usize) -> u64 {
    let rest = bytes.get(start / 8..).unwrap_or_default();
    let window = rest.first_chunk::<16>().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    });
    (u128::from_be_bytes(window) << (start % 8) >> 64) as u64
}

/// XORs the bits from bit `start` on into `words`, the first on top.
#[cfg_attr(has_avx, inline(always))]
pub(crate) fn add_words(words: &mut [u64], bytes: &[u8], start: usize) {
    let aligned = bytes
        .get(start / 8..)
        .filter(|_| start.is_multiple_of(8))
        .unwrap_or_default()
        .as_chunks()
        .0;
    words.iter_mut().zip(aligned).for_each(|(word, &bytes)| *word ^= u64::from_be_bytes(bytes));
    for (at, word) in words.iter_mut().enumerate().skip(aligned.len()) {
        *word ^= read_word(bytes, start + 64 * at);
    }
}

#[inline]
pub(crate) fn read_bit(bytes: &[u8], index: usize) -> bool {
    bytes[index / 8] << (index % 8) >= 0x80
}

#[inline]
pub(crate) fn flip_bit(bytes: &mut [u8], index: usize) {
    bytes[index / 8] ^= 0x80 >> (index % 8);
}

/// Appends runs of bits to a slice that is long enough for all of them.
pub(crate) struct BitWriter<'a> {
    rest: &'a mut [u8],
    pending: u64,
    pending_bits: usize,
}

impl<'a> BitWriter<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { rest: bytes, pending: 0, pending_bits: 0 }
    }

    /// A writer that keeps the first `count` bits of `bytes`, which are followed by zeros.
    #[cfg(feature = "stream")]
    pub fn after(bytes: &'a mut [u8], count: usize) -> Self {
        let rest = &mut bytes[count / 8..];
        let pending_bits = count % 8;
        let pending = if pending_bits > 0 { u64::from(rest[0]) << 56 } else { 0 };
        Self { rest, pending, pending_bits }
    }

    /// Appends the top `count` bits of `word`, for a `count` from 1 to 64.
    #[inline]
    pub fn push(&mut self, word: u64, count: usize) {
        let word = word & u64::MAX << (64 - count);
        self.pending |= word >> self.pending_bits;
        let room = 64 - self.pending_bits;
        if count < room {
            self.pending_bits += count;
            return;
        }
        let (full, rest) = core::mem::take(&mut self.rest).split_at_mut(8);
        full.copy_from_slice(&self.pending.to_be_bytes());
        self.rest = rest;
        self.pending = word << (room - 1) << 1;
        self.pending_bits = count - room;
    }

    /// Appends the first `count` bits of `words`.
    #[cfg_attr(has_avx, inline(always))]
    pub fn push_row(&mut self, words: &[u64], count: usize) {
        let whole = if self.pending_bits == 0 { count / 64 } else { 0 };
        let (bytes, rest) = core::mem::take(&mut self.rest).split_at_mut(8 * whole);
        self.rest = rest;
        bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(words)
            .for_each(|(bytes, word)| *bytes = word.to_be_bytes());
        for (&word, start) in words[whole..].iter().zip((64 * whole..count).step_by(64)) {
            self.push(word, (count - start).min(64));
        }
    }

    /// Appends these bits of `bytes`.
    #[cfg_attr(has_avx, inline(always))]
    pub fn push_bits(&mut self, bytes: &[u8], mut bits: core::ops::Range<usize>) {
        // Where both sides stand at a byte's start, whole bytes are copied.
        let whole = bytes.get(bits.start / 8..bits.end / 8).unwrap_or_default();
        if (bits.start | self.pending_bits).is_multiple_of(8) && whole.len() >= 16 {
            let pending = self.pending_bits / 8;
            let (full, rest) = core::mem::take(&mut self.rest).split_at_mut(pending + whole.len());
            full[..8].copy_from_slice(&self.pending.to_be_bytes());
            full[pending..].copy_from_slice(whole);
            *self = Self::new(rest);
            bits.start += 8 * whole.len();
        }
        for start in bits.clone().step_by(64) {
            self.push(read_word(bytes, start), (bits.end - start).min(64));
        }
    }

    /// Writes what is pending, with zeros to the end of its byte.
    pub fn flush(self) {
        let bytes = self.pending_bits.div_ceil(8);
        self.rest[..bytes].copy_from_slice(&self.pending.to_be_bytes()[..bytes]);
    }
}
