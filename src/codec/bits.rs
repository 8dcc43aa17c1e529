//! Bits packed into bytes, most significant first.

/// The 64 bits from bit `start`, the first on top. Bits past the end read as zero.
#[inline]
pub(crate) fn read_word(bytes: &[u8], start: usize) -> u64 {
    let [word @ .., next] = match bytes.get(start / 8..start / 8 + 9).map(<[u8; 9]>::try_from) {
        Some(Ok(window)) => window,
        _ => padded(bytes.get(start / 8..).unwrap_or_default()),
    };
    u64::from_be_bytes(word) << (start % 8) | u64::from(next) >> (8 - start % 8)
}

#[cold]
fn padded(bytes: &[u8]) -> [u8; 9] {
    core::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))
}

/// Gives `take` the `count` bits from bit `start` on, 64 at a time, with zeros after the last.
#[inline(always)]
pub(crate) fn each_word(bytes: &[u8], start: usize, count: usize, mut take: impl FnMut(u64)) {
    let whole = if start.is_multiple_of(8) { count / 64 } else { 0 };
    let aligned = bytes.get(start / 8..start / 8 + 8 * whole).unwrap_or_default().as_chunks().0;
    aligned.iter().for_each(|&word| take(u64::from_be_bytes(word)));
    let mut at = 64 * aligned.len();
    while at < count {
        take(read_word(bytes, start + at) & u64::MAX << (at + 64).saturating_sub(count));
        at += 64;
    }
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
    let mut done = aligned.len();
    if cfg!(has_wide) && done == 0 {
        // A loop that the compiler can widen, as far as both words of each pair are there.
        let from =
            |skipped: usize| bytes.get(start / 8 + skipped..).unwrap_or_default().as_chunks().0;
        for ((word, &own), &next) in words.iter_mut().zip(from(0)).zip(from(1)) {
            *word ^= u64::from_be_bytes(own) << (start % 8)
                | u64::from_be_bytes(next) >> (8 - start % 8);
        }
        done = from(1).len();
    }
    for (at, word) in words.iter_mut().enumerate().skip(done) {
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
    #[cfg_attr(has_wide, inline)]
    #[cfg_attr(not(has_wide), inline(never))]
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

    #[inline]
    pub fn push_zeros(&mut self, count: usize) {
        (0..count).step_by(64).for_each(|start| self.push(0, (count - start).min(64)));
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
        if bits.len() >= 256 && bits.end / 8 < bytes.len() {
            // Once nothing is pending, whole words are moved in a loop that the compiler can widen.
            let head = 64 - self.pending_bits;
            self.push(read_word(bytes, bits.start), head);
            bits.start += head;
            let (full, rest) = core::mem::take(&mut self.rest).split_at_mut(bits.len() / 64 * 8);
            let (from, shift) = (&bytes[bits.start / 8..], bits.start % 8);
            let pairs = from.as_chunks().0.iter().zip(from[1..].as_chunks().0);
            for (to, (&own, &next)) in full.as_chunks_mut().0.iter_mut().zip(pairs) {
                let word =
                    u64::from_be_bytes(own) << shift | u64::from_be_bytes(next) >> (8 - shift);
                *to = word.to_be_bytes();
            }
            bits.start += 8 * full.len();
            self.rest = rest;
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
