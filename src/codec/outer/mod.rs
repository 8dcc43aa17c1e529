//! The outer code: a coset of a shortened Reed-Solomon code for each sub-block, whose symbols
//! are made of whole blocks. This is wire format: `docs/formats.md` specifies every bit.
//!
//! On x86 the checks are inlined into the back ends with wider registers. Elsewhere one copy keeps
//! the code small.

mod field;
mod layout;
mod reed_solomon;
mod symbols;

pub(crate) use layout::{MAX_BLOCKS, MAX_STRENGTH, Outer};

use crate::codec::bits::{BitWriter, flip_bit, read_word};
use crate::codec::code::SplitMix;
use field::LANES;
use layout::FIRST_DATA_STEP;
use reed_solomon::{ParitySteps, Syndromes};
use symbols::{GROUP, PLACES, SYMBOL_BITS, transposed};

/// What the outer code made of a sub-block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corrected {
    pub symbols: u32,
    /// Whether every word passed.
    pub is_whole: bool,
}

impl Outer {
    /// Fills `info` with the payload of sub-block `index` and its parity.
    #[cfg_attr(has_avx, inline(always))]
    pub fn encode(&self, payload: &[u8], index: u64, info: &mut [u8]) {
        let mut writer = BitWriter::new(info);
        for row in 0..self.info_rows {
            writer.push_bits(payload, row * self.data_blocks..(row + 1) * self.data_blocks);
            writer.push_zeros(self.blocks - self.data_blocks);
        }
        writer.flush();
        let mut coset = SplitMix::starting_at(index);
        for word in 0..self.words {
            // The parity is still zero, so what it lacks is an error in known places.
            let syndromes = self.syndromes(info, word, &self.next_coset(&mut coset));
            let values = reed_solomon::parity_values(&syndromes);
            self.add_to_parity(info, word, &values[..self.parity]);
        }
    }

    /// Corrects each word of sub-block `index` that has no more wrong symbols than the strength.
    /// This is the one copy for all callers that have no wider registers to offer.
    #[inline(never)]
    pub fn correct(&self, info: &mut [u8], index: u64) -> Corrected {
        self.correct_inline(info, index)
    }

    /// The same, as a copy with the caller's CPU features.
    #[inline(always)]
    pub fn correct_inline(&self, info: &mut [u8], index: u64) -> Corrected {
        let mut coset = SplitMix::starting_at(index);
        let mut corrected = Corrected { symbols: 0, is_whole: true };
        for word in 0..self.words {
            let mut parity = self.next_coset(&mut coset);
            self.add_parity(info, word, self.symbols_of(&mut parity));
            let syndromes = self.syndromes(info, word, &parity);
            let count = self.correct_word(info, word, &syndromes);
            corrected.symbols += count.unwrap_or(0);
            corrected.is_whole &= count.is_some();
        }
        if corrected.is_whole {
            self.clear_spare_bits(info);
        }
        corrected
    }

    /// Writes the payload that `info` holds.
    #[cfg_attr(has_avx, inline(always))]
    pub fn extract(&self, info: &[u8], payload: &mut [u8]) {
        let mut writer = BitWriter::new(payload);
        for row in 0..self.info_rows {
            writer.push_bits(info, row * self.blocks..row * self.blocks + self.data_blocks);
        }
        writer.flush();
    }

    #[inline(always)]
    fn symbols_of<'a>(&self, parity: &'a mut ParitySteps) -> &'a mut [u16] {
        &mut parity.as_flattened_mut()[FIRST_DATA_STEP * LANES - self.parity..]
    }

    /// What the next word's parity symbols are stored XORed with.
    #[cfg_attr(has_avx, inline(always))]
    fn next_coset(&self, coset: &mut SplitMix) -> ParitySteps {
        let mut parity = ParitySteps::default();
        let symbols = self.symbols_of(&mut parity).iter_mut().rev();
        symbols.for_each(|symbol| *symbol = (coset.next() >> 48) as u16);
        parity
    }

    /// Those of a word with the data in `info`, and with this parity.
    #[cfg_attr(has_avx, inline(always))]
    fn syndromes(&self, info: &[u8], word: usize, parity: &ParitySteps) -> Syndromes {
        let groups = (word..self.groups).step_by(self.words).rev().map(|group| self.group(group));
        Syndromes::new(self.parity, groups, info, parity)
    }

    /// Adds a word's parity symbols to `symbols`, which has the last first.
    #[cfg_attr(has_avx, inline(always))]
    fn add_parity(&self, info: &[u8], word: usize, symbols: &mut [u16]) {
        let (rows, each) = (self.info_rows.min(SYMBOL_BITS), self.parity_blocks);
        let mut first = self.parity_bit(word, 0, 0);
        // Every block is read as if a symbol started at it, and those that do start one are kept.
        for symbols in symbols.rchunks_mut(GROUP / each) {
            let (mut words, mut row, mut offset) = ([0; SYMBOL_BITS], 0, 0);
            for place in PLACES {
                words[usize::from(place)] = read_word(info, first + row * self.blocks + offset);
                (row, offset) = if row + 1 == rows { (0, offset + 1) } else { (row + 1, offset) };
            }
            let found = transposed(words);
            for (number, symbol) in symbols.iter_mut().rev().enumerate() {
                *symbol ^= found.as_flattened()[GROUP - 1 - number * each];
            }
            first += symbols.len() * each;
        }
    }

    #[cfg_attr(has_avx, inline(always))]
    fn correct_word(&self, info: &mut [u8], word: usize, syndromes: &Syndromes) -> Option<u32> {
        let steps = FIRST_DATA_STEP + symbols::STEPS * (self.groups - word).div_ceil(self.words);
        let (places, count) = reed_solomon::locate(syndromes, self.strength, steps)?;
        if count == 0 {
            return Some(0);
        }
        let values = reed_solomon::error_values(syndromes, &places[..count]);
        let mut wrong = [0; MAX_STRENGTH * SYMBOL_BITS];
        let mut found = 0;
        for (place, mut value) in places[..count].iter().zip(values) {
            while value != 0 {
                // An error where the word has no bit shows that there are really many more.
                let bit = self.symbol_bit(word, place.symbol(), value.trailing_zeros() as usize)?;
                (wrong[found], found, value) = (bit as u32, found + 1, value & (value - 1));
            }
        }
        wrong[..found].iter().for_each(|&bit| flip_bit(info, bit as usize));
        Some(count as u32)
    }

    #[cfg_attr(has_avx, inline(always))]
    fn add_to_parity(&self, info: &mut [u8], word: usize, values: &[u16]) {
        for row in 0..self.info_rows.min(SYMBOL_BITS) {
            // Bits gather here, and go to `info` a byte at a time.
            let (mut place, mut byte) = (self.parity_bit(word, 0, row), 0u8);
            for &value in values {
                let mut bits = u64::from(value >> row);
                for _ in 0..self.parity_blocks {
                    (byte, place) = (byte << 1 | bits as u8 & 1, place + 1);
                    bits >>= self.info_rows.min(SYMBOL_BITS);
                    if place % 8 == 0 {
                        info[place / 8 - 1] ^= core::mem::take(&mut byte);
                    }
                }
            }
            if place % 8 != 0 {
                info[place / 8] ^= byte << (8 - place % 8);
            }
        }
    }

    /// A parity symbol's blocks may hold more than its 16 bits. The others are zero.
    fn clear_spare_bits(&self, info: &mut [u8]) {
        let (each, symbols) = (self.parity_blocks, self.words * self.parity);
        let first_row = SYMBOL_BITS - (each - 1) * self.info_rows;
        for row in first_row..self.info_rows {
            let mut place = row * self.blocks + self.data_blocks + each - 1;
            for _ in 0..symbols {
                info[place / 8] &= !(0x80 >> (place % 8));
                place += each;
            }
        }
    }
}
