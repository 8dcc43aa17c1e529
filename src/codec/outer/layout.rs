//! Which information bits of a sub-block make up which symbol of which word.

use super::field::LANES;
use super::symbols::{GROUP, Group, SYMBOL_BITS, blocks_in_symbol};
use crate::codec::code::Code;
use crate::codec::error::{Result, ensure, in_range};

/// The most blocks in a sub-block.
pub(crate) const MAX_BLOCKS: usize = 1 << 20;
/// The most symbols that a word can be asked to correct.
pub(crate) const MAX_STRENGTH: usize = 8;
/// The parity that the greatest strength needs on the longest words.
pub(super) const MAX_PARITY: usize = 20;
const _: () = assert!(MAX_PARITY <= 20, "`shift_and_add` has no more powers");
/// Parity has the first symbols of a word, and data starts after this many steps of them.
pub(super) const FIRST_DATA_STEP: usize = 2;
const FIRST_DATA_SYMBOL: usize = FIRST_DATA_STEP * LANES;
/// Keeps a word within the field's 65,535 places.
const MAX_GROUPS: usize = 1000;
/// One try passes a wrong sub-block with a probability of at most 2 to minus this.
const DETECTION_BITS: usize = 47;

/// The outer code of one sub-block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outer {
    pub code: Code,
    pub(super) strength: usize,
    pub(super) info_rows: usize,
    pub(super) blocks: usize,
    /// The first blocks, which hold the payload.
    pub data_blocks: usize,
    /// The groups of all components. Word `w` has groups `w`, `w + words` and so on.
    pub(super) groups: usize,
    pub words: usize,
    /// Parity symbols in each word, and the blocks that each takes.
    pub parity: usize,
    pub(super) parity_blocks: usize,
}

/// The groups that hold `blocks` blocks of a component with `k` information bits.
const fn groups_of(k: usize, blocks: usize) -> usize {
    blocks.div_ceil(GROUP * blocks_in_symbol(k))
}

const fn ceil_log2(value: u128) -> usize {
    (u128::BITS - (value - 1).leading_zeros()) as usize
}

/// The bits that count the ways to choose the places of `errors` among `symbols`, rounded up.
const fn log2_choices(symbols: usize, mut errors: usize) -> usize {
    let (mut ordered, mut orders) = (1u128, 1u128);
    while errors > 0 {
        ordered *= (symbols + 1 - errors) as u128;
        orders *= errors as u128;
        errors -= 1;
    }
    // A division of this width would take longer than all the rest.
    let most = ceil_log2(ordered) - orders.ilog2() as usize;
    most - (orders << (most - 1) >= ordered) as usize
}

impl Outer {
    /// For a valid `blocks`, and a `strength` from 1 to [`MAX_STRENGTH`].
    pub const fn new(code: Code, blocks: usize, strength: usize) -> Result<Self> {
        let mut groups = 0;
        let mut index = 0;
        while index < code.component_count() {
            groups += groups_of(code.component(index).k, blocks);
            index += 1;
        }
        let words = groups.div_ceil(MAX_GROUPS);
        let symbols = FIRST_DATA_SYMBOL + GROUP * groups.div_ceil(words);
        let doubt = log2_choices(symbols, strength) + ceil_log2(words as u128) + DETECTION_BITS;
        let parity = strength + doubt.div_ceil(SYMBOL_BITS);
        let parity = if parity > 2 * strength { parity } else { 2 * strength + 1 };
        let info_rows = code.info_rows();
        let parity_blocks = SYMBOL_BITS.div_ceil(info_rows);
        let taken = words * parity * parity_blocks;
        ensure!(in_range("blocks", blocks, taken + 1, MAX_BLOCKS));
        let data_blocks = blocks - taken;
        Ok(Self {
            code,
            strength,
            blocks,
            data_blocks,
            groups,
            words,
            parity,
            parity_blocks,
            info_rows,
        })
    }

    pub const fn payload_bits(&self) -> usize {
        self.info_rows * self.data_blocks
    }

    /// Whether a parity symbol's blocks hold more than its 16 bits.
    pub const fn has_spare_bits(&self) -> bool {
        self.parity_blocks * self.info_rows > SYMBOL_BITS
    }

    /// Group `number`, counted through the components in their order.
    #[cfg_attr(has_avx, inline(always))]
    pub(super) fn group(&self, mut number: usize) -> Group {
        let mut first_row = 0;
        let mut rows = 1;
        for (_, k) in self.code.components() {
            rows = k;
            if number * GROUP * blocks_in_symbol(k) < self.blocks {
                break;
            }
            number -= groups_of(k, self.blocks);
            first_row += k;
        }
        let first_block = number * GROUP * blocks_in_symbol(rows);
        Group { first_row, rows, first_block, blocks: self.blocks, data_blocks: self.data_blocks }
    }

    /// The information bit that holds bit `bit` of a parity symbol.
    #[cfg_attr(has_avx, inline(always))]
    pub(super) fn parity_bit(&self, word: usize, symbol: usize, bit: usize) -> usize {
        let block = self.data_blocks + (word * self.parity + symbol) * self.parity_blocks;
        let offset = bit / self.info_rows;
        (bit - offset * self.info_rows) * self.blocks + block + offset
    }

    /// The information bit that holds bit `bit` of any symbol, if the word has that bit.
    pub(super) fn symbol_bit(&self, word: usize, symbol: usize, bit: usize) -> Option<usize> {
        let Some(data) = symbol.checked_sub(FIRST_DATA_SYMBOL) else {
            return (symbol < self.parity).then(|| self.parity_bit(word, symbol, bit));
        };
        self.group(word + data / GROUP * self.words).bit(data % GROUP, bit)
    }
}
