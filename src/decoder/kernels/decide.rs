//! Kernels that read a layer's totals: its doubt, its bits, and their cancellation.

use super::plane::Plane;
use crate::bits::{BitWriter, read_word};
use crate::code::{Code, transform};
use crate::llr::Count;
use crate::outer::{Corrected, Outer};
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
    /// Takes all rows of the transform: for each component, its columns of 64 blocks.
    pub words: &'a mut [u64],
    pub bits: &'a mut [u8],
}

impl<T: Count> Kernel<T> for Decide<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let mut writer = BitWriter::new(self.bits);
        for (first, part) in self.code.parts() {
            let count = self.blocks.div_ceil(64);
            let columns = &mut self.words[count * first..][..count * part.n];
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

/// Runs the outer code, on the back end's wider registers. Gives what [`Outer::correct`] does.
pub(crate) struct Correct<'a> {
    pub outer: &'a Outer,
    pub index: u64,
    pub info: &'a mut [u8],
    pub payload: &'a mut [u8],
}

impl Kernel<i8> for Correct<'_> {
    type Output = Corrected;

    #[inline(always)]
    fn run<L: Lanes<i8>>(self, _: L) -> Corrected {
        let corrections = self.outer.correct(self.info, self.index);
        self.outer.extract(self.info, self.payload);
        corrections
    }
}

impl<T: Count> Decide<'_, T> {
    /// After `bits` have been corrected, gives the totals the signs of their code word.
    ///
    /// ```text
    /// total = -1 - total, wherever its sign is wrong
    /// ```
    pub fn align(self, bits_changed: bool) {
        let count = self.blocks.div_ceil(64);
        let mut info_rows = 0;
        for (first, part) in self.code.parts() {
            let columns = &mut self.words[count * first..][..count * part.n];
            for bit in 0..part.k {
                let row = part.active_row(bit);
                for (word, column) in columns.chunks_exact_mut(part.n).enumerate() {
                    if !bits_changed {
                        column[row] = 0;
                        continue;
                    }
                    let right = read_word(self.bits, (info_rows + bit) * self.blocks + 64 * word);
                    let mask = u64::MAX >> (64 * (word + 1)).saturating_sub(self.blocks);
                    column[row] ^= right.reverse_bits() & mask;
                }
            }
            info_rows += part.k;
            // What is left is the transform of the wrong signs.
            for (word, column) in columns.chunks_exact_mut(part.n).enumerate() {
                if column.iter().fold(0, |any, wrong| any | wrong) == 0 {
                    continue;
                }
                transform(column);
                for (row, wrong) in column.iter_mut().enumerate() {
                    while *wrong != 0 {
                        let total = &self.totals.row(first + row)
                            [64 * word + wrong.trailing_zeros() as usize];
                        total.set(T::wrap(-1 - Into::<i32>::into(total.get())));
                        *wrong &= *wrong - 1;
                    }
                }
            }
        }
    }
}

/// Copies the caller's LLRs into a plane, clamped to `±limit`, with zeros in the padding.
pub(crate) struct Admit<'a, T> {
    pub llrs: &'a [T],
    pub channel: Plane<'a, T>,
    pub blocks: usize,
    pub limit: i32,
}

impl<T: Count> Kernel<T> for Admit<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, _: L) {
        let low = T::wrap(-self.limit);
        let high = T::wrap(self.limit);
        // Rows without padding are one long row.
        let is_padded = self.blocks < self.channel.pitch;
        let [length, pitch] =
            if is_padded { [self.blocks, self.channel.pitch] } else { [self.llrs.len(); 2] };
        for (row, llrs) in
            self.channel.cells.chunks_exact(pitch).zip(self.llrs.chunks_exact(length))
        {
            let (real, padding) = row.split_at(length);
            for (cell, &llr) in real.iter().zip(llrs) {
                cell.set(llr.max(low).min(high));
            }
            for cell in padding {
                cell.set(T::zeroed());
            }
        }
    }
}
