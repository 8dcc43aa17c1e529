//! From rows of bits to symbols of whole blocks, 64 at a time.

use super::field::{LANES, Lanes};
use crate::bits::read_word;

pub(super) const SYMBOL_BITS: usize = 16;
/// A group has this many symbols, one for each bit of a machine word.
pub(super) const GROUP: usize = 64;
/// The steps of a word that one group fills.
pub(super) const STEPS: usize = GROUP / LANES;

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
    for pair in words.chunks_exact_mut(2 << WORD_BIT) {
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

    /// Its symbols, the last first.
    #[cfg_attr(has_avx, inline(always))]
    pub fn symbols(&self, info: &[u8]) -> [Lanes; STEPS] {
        let mut words = [0; SYMBOL_BITS];
        let mut bit = 0;
        let mut block = self.first_block;
        while bit + self.rows <= SYMBOL_BITS && block < self.data_blocks {
            let mask = u64::MAX << (block + GROUP).saturating_sub(self.data_blocks);
            for row in self.first_row..self.first_row + self.rows {
                // The exchanges below swap the halves of a bit's number.
                words[(bit << 2 | bit >> 2) % SYMBOL_BITS] =
                    read_word(info, row * self.blocks + block) & mask;
                bit += 1;
            }
            block += GROUP;
        }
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
}
