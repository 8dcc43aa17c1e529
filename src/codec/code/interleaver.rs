//! The three kinds of interleaver, and the form they take in a workspace.

use super::generator;
use crate::codec::error::{Error, Result};

/// The permutations `π_1 … π_m` of a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interleaver<'a> {
    /// Row permutations and cyclic shifts, from this seed. The fast kind.
    QuasiCyclic(u64),
    /// Uniform permutations as in the paper, from this seed.
    Random(u64),
    /// `π_1` to `π_m` back to back, each as `n` zero-based indices. Further ones are ignored.
    Table(&'a [u32]),
}

impl Interleaver<'_> {
    /// Fills `words` with `m` interleavers in the form that [`Wiring`] reads.
    pub(crate) fn store(&self, rows: usize, blocks: usize, words: &mut [u32]) {
        match *self {
            Self::QuasiCyclic(seed) => {
                generator::quasi_cyclic(seed, rows, blocks, bytemuck::cast_slice_mut(words));
            }
            Self::Random(seed) => {
                for (index, table) in words.chunks_exact_mut(rows * blocks).enumerate() {
                    generator::uniform(seed, index + 1, table);
                }
            }
            Self::Table(tables) => words.copy_from_slice(&tables[..words.len()]),
        }
    }
}

/// Checks that each `length` indices of `tables` are a permutation, without a heap.
pub(crate) fn check_permutations(tables: &[u32], length: usize) -> Result<()> {
    const SPAN_WORDS: usize = if cfg!(feature = "std") { 8192 } else { 64 };
    for (table, interleaver) in tables.chunks_exact(length).zip(1..) {
        if let Some(&index) = table.iter().find(|&&index| index as usize >= length) {
            return Err(Error::NotPermutation { interleaver, index, repeated: false });
        }
        for first in (0..length).step_by(64 * SPAN_WORDS) {
            let mut seen = [0u64; SPAN_WORDS];
            for &index in table {
                let offset = (index as usize).wrapping_sub(first);
                let Some(word) = seen.get_mut(offset / 64) else { continue };
                if *word >> (offset % 64) & 1 == 1 {
                    return Err(Error::NotPermutation { interleaver, index, repeated: true });
                }
                *word |= 1 << (offset % 64);
            }
        }
    }
    Ok(())
}

/// Stored interleavers. Edge 0 is the identity, and edge `i` is `π_i`.
#[derive(Clone, Copy)]
pub(crate) struct Wiring<'a> {
    pub words: &'a [u32],
    pub rows: usize,
    pub blocks: usize,
    pub cyclic: bool,
}

impl<'a> Wiring<'a> {
    /// The row that `row` reads over `edge`, and its shift. Only for edge 0 or cyclic wiring.
    #[inline]
    pub fn link(&self, edge: usize, row: usize) -> (usize, usize) {
        if edge == 0 {
            return (row, 0);
        }
        let at = 2 * ((edge - 1) * self.rows + row);
        (self.words[at] as usize, self.words[at + 1] as usize)
    }

    /// Where code bit `bit` reads over `edge`.
    #[cfg(feature = "stream")]
    fn source(&self, edge: usize, bit: usize) -> usize {
        if edge == 0 {
            bit
        } else {
            self.words[(edge - 1) * self.rows * self.blocks + bit] as usize
        }
    }

    /// Fills `words` with the wiring of the same frame read from its tail: `π_(m-j) ∘ π_m⁻¹`.
    #[cfg(feature = "stream")]
    pub fn reverse_into(&self, memory: usize, words: &mut [u32]) {
        if memory == 0 {
            return;
        }
        for (reversed, edge) in words.chunks_exact_mut(words.len() / memory).zip((0..memory).rev())
        {
            if !self.cyclic {
                (0..reversed.len()).for_each(|bit| {
                    reversed[self.source(memory, bit)] = self.source(edge, bit) as u32
                });
                continue;
            }
            for row in 0..self.rows {
                let (new_row, undone) = self.link(memory, row);
                let (source, shift) = self.link(edge, row);
                reversed[2 * new_row] = source as u32;
                reversed[2 * new_row + 1] = ((shift + self.blocks - undone) % self.blocks) as u32;
            }
        }
    }

    /// Moves each of a sub-block's values to where it reads over `edge`.
    #[cfg(feature = "stream")]
    pub fn scatter<T: Copy>(&self, edge: usize, from: &[T], to: &mut [T]) {
        for (row, from) in from.chunks_exact(self.blocks).enumerate() {
            if let Some(table) = self.table(edge, row) {
                table.iter().zip(from).for_each(|(&place, &value)| to[place as usize] = value);
            } else {
                let (source, shift) = self.link(edge, row);
                let (wrapped, first) =
                    to[source * self.blocks..][..self.blocks].split_at_mut(shift);
                first.copy_from_slice(&from[..self.blocks - shift]);
                wrapped.copy_from_slice(&from[self.blocks - shift..]);
            }
        }
    }

    /// What `row` reads over `edge`, where that takes a table.
    #[inline]
    pub fn table(&self, edge: usize, row: usize) -> Option<&'a [u32]> {
        (edge > 0 && !self.cyclic)
            .then(|| &self.words[((edge - 1) * self.rows + row) * self.blocks..][..self.blocks])
    }
}
