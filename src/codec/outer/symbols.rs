//! From rows of bits to symbols of whole blocks, 64 at a time.

use super::field::{LANES, Lanes};
use crate::codec::bits::each_word;

pub(super) const SYMBOL_BITS: usize = 16;
/// A group has this many symbols, one for each bit of a machine word.
pub(super) const GROUP: usize = 64;
/// The steps of a word that one group fills.
pub(super) const STEPS: usize = GROUP / LANES;

/// The blocks of a component with `k` information bits that a symbol holds: `16 / k`, without a division.
#[inline(always)]
pub(super) const fn blocks_in_symbol(k: usize) -> usize {
    [1, 16, 8, 5, 4, 3, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1][k % SYMBOL_BITS]
}

/// 64 symbols of one component. Each holds as many of its blocks as fit, 64 apart.
pub(super) struct Group {
    /// The component's information rows.
    pub first_row: usize,
    pub rows: usize,
    pub first_block: usize,
    pub blocks: usize,
    pub data_blocks: usize,
}

/// Exchanges bit `word_bit` of each bit's word number with bit `place_bit` of its place.
#[cfg_attr(has_avx, inline(always))]
fn exchange<const WORD_BIT: usize, const PLACE_BIT: usize>(words: &mut [u64; SYMBOL_BITS]) {
    let distance = 1 << PLACE_BIT;
    let low_places = u64::MAX / ((1 << distance) + 1);
    // Seen as one long chain, the exchanges would be split into single words.
    for pair in core::hint::black_box(words).chunks_exact_mut(2 << WORD_BIT) {
        let (low, high) = pair.split_at_mut(1 << WORD_BIT);
        for (low, high) in low.iter_mut().zip(high) {
            let difference = (*low >> distance ^ *high) & low_places;
            *high ^= difference;
            *low ^= difference << distance;
        }
    }
}

impl Group {
    /// The information bit that holds bit `bit` of symbol `symbol`, if there is one.
    pub fn bit(&self, symbol: usize, bit: usize) -> Option<usize> {
        let block = self.first_block + GROUP * (bit / self.rows) + symbol;
        (bit < SYMBOL_BITS / self.rows * self.rows && block < self.data_blocks)
            .then(|| (self.first_row + bit % self.rows) * self.blocks + block)
    }

    /// A word for each bit of its symbols, with the last symbol lowest. That of bit `i` is at `places[i]`.
    #[cfg_attr(has_avx, inline(always))]
    pub fn words(&self, info: &[u8], places: &[u8; SYMBOL_BITS]) -> [u64; SYMBOL_BITS] {
        let mut words = [0; SYMBOL_BITS];
        let most = GROUP * blocks_in_symbol(self.rows);
        let count = self.data_blocks.saturating_sub(self.first_block).min(most);
        let first = self.first_row * self.blocks + self.first_block;
        if count == most && self.blocks.is_multiple_of(GROUP) {
            // The usual case, in which every word lies whole in its own eight bytes.
            let (stored, mut places) = (info[first / 8..].as_chunks().0, places.iter());
            for start in 0..most / GROUP {
                for (row, &place) in (0..self.rows).zip(&mut places) {
                    let word = stored[start + row * (self.blocks / GROUP)];
                    words[place as usize % SYMBOL_BITS] = u64::from_be_bytes(word);
                }
            }
            return words;
        }
        for row in 0..self.rows {
            let mut bit = row;
            each_word(info, first + row * self.blocks, count, |word| {
                words[places[bit % SYMBOL_BITS] as usize % SYMBOL_BITS] = word;
                bit += self.rows;
            });
        }
        words
    }

    /// Its symbols, the last first.
    #[cfg_attr(has_avx, inline(always))]
    pub fn symbols(&self, info: &[u8]) -> [Lanes; STEPS] {
        transposed(self.words(info, &PLACES))
    }
}

/// Where [`transposed`] wants the word of each bit: its exchanges swap the halves of a bit's number.
pub(super) const PLACES: [u8; SYMBOL_BITS] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// The symbols that take one bit from each word. The first has the lowest bits.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn transposed(mut words: [u64; SYMBOL_BITS]) -> [Lanes; STEPS] {
    exchange::<3, 1>(&mut words);
    exchange::<3, 5>(&mut words);
    exchange::<2, 0>(&mut words);
    exchange::<2, 4>(&mut words);
    exchange::<1, 3>(&mut words);
    exchange::<0, 2>(&mut words);
    let mut symbols: [Lanes; STEPS] = bytemuck::cast(words.map(u64::to_le));
    symbols.as_flattened_mut().iter_mut().for_each(|symbol| *symbol = u16::from_le(*symbol));
    symbols
}
