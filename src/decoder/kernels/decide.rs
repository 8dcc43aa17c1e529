//! Kernels that read a layer's totals: its doubt, its bits, and their cancellation.

use super::plane::Plane;
use crate::bits::BitWriter;
use crate::code::{Code, transform};
use crate::llr::Count;
use crate::simd::{Kernel, Lanes, Row};

/// Which of 64 totals from `at` are smaller in size than `magnitude` or, without one, negative.
/// The first is bit 0, and blocks past the last give 0.
#[inline(always)]
pub(crate) fn lanes_below<T: Count, L: Lanes<T>>(
    lanes: L,
    row: Row<T>,
    (at, blocks): (usize, usize),
    magnitude: Option<L::Vector>,
) -> u64 {
    let mut word = 0;
    for (vector, slot) in lanes.vectors(row, at, 64 / L::WIDTH).iter().enumerate() {
        let mut value = slot.get();
        if let Some(bound) = magnitude {
            value = lanes.sub_wrapping(lanes.magnitude(value), bound);
        }
        word |= lanes.negative_lanes(value) << (vector * L::WIDTH);
    }
    word & u64::MAX >> (at + 64).saturating_sub(blocks)
}

/// Counts the totals whose magnitude is below `bound`, which is at least 1.
pub(crate) struct CountWeak<'a, T> {
    pub totals: Plane<'a, T>,
    pub rows: usize,
    pub blocks: usize,
    pub bound: i32,
}

impl<T: Count> Kernel<T> for CountWeak<'_, T> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) -> usize {
        let bound = lanes.splat(T::wrap(self.bound));
        let mut count = 0;
        for row in 0..self.rows {
            for at in (0..self.blocks).step_by(64) {
                count += lanes_below(lanes, self.totals.row(row), (at, self.blocks), Some(bound))
                    .count_ones() as usize;
            }
        }
        count
    }
}

/// Writes a layer's information bits: the transform of its totals' signs.
pub(crate) struct Decide<'a, T> {
    pub totals: Plane<'a, T>,
    pub code: Code,
    pub blocks: usize,
    /// Room for one bit per code bit, in rows of whole words.
    pub words: &'a mut [u64],
    pub bits: &'a mut [u8],
}

impl<T: Count> Kernel<T> for Decide<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let mut writer = BitWriter::new(self.bits);
        for (first, part) in self.code.parts() {
            let columns = &mut self.words[..self.blocks.div_ceil(64) * part.n];
            for (word, column) in columns.chunks_exact_mut(part.n).enumerate() {
                for (row, signs) in column.iter_mut().enumerate() {
                    *signs = lanes_below(
                        lanes,
                        self.totals.row(first + row),
                        (64 * word, self.blocks),
                        None,
                    );
                }
                transform(column);
            }
            for bit in 0..part.k {
                let row = part.active_row(bit);
                for (word, column) in columns.chunks_exact(part.n).enumerate() {
                    writer.push(column[row].reverse_bits(), (self.blocks - 64 * word).min(64));
                }
            }
        }
        writer.flush();
    }
}

/// Copies the caller's LLRs into a row, clamped to `±limit`, with zeros in the padding.
pub(crate) struct Admit<'a, T> {
    pub llrs: &'a [T],
    pub channel: Row<'a, T>,
    pub limit: i32,
}

impl<T: Count> Kernel<T> for Admit<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, _: L) {
        let low = T::wrap(-self.limit);
        let high = T::wrap(self.limit);
        let (real, padding) = self.channel.split_at(self.llrs.len());
        for (cell, &llr) in real.iter().zip(self.llrs) {
            cell.set(llr.max(low).min(high));
        }
        for cell in padding {
            cell.set(T::zeroed());
        }
    }
}
