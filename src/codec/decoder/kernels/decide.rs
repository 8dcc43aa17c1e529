//! Kernels that read a layer's totals: how many are weak, and the bits that they stand for.

use super::rows::{Rows, Totals, UNWRITTEN};
use crate::codec::bits::{BitWriter, add_words};
use crate::codec::code::{Code, transform};
use crate::codec::llr::Count;
use crate::codec::outer::{Corrected, Outer};
use crate::codec::simd::unrolling::Family;
use crate::codec::simd::{Kernel, Lanes, Row};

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

/// Fills `words`, which are just enough, with the signs of a row in its stored rotation.
#[inline(always)]
fn signs_of<T: Count, L: Lanes<T>>(lanes: L, row: Row<T>, blocks: usize, words: &mut [u64]) {
    let each = 64 / L::WIDTH;
    let slots = lanes.vectors(row, 0, each * words.len());
    for (word, slots) in words.iter_mut().zip(slots.chunks_exact(each)) {
        let mut signs = 0;
        for (vector, slot) in slots.iter().enumerate() {
            signs |= lanes.negative_lanes(slot.get()) << (vector * L::WIDTH);
        }
        *word = signs;
    }
    words[words.len() - 1] &= u64::MAX >> (64 * words.len() - blocks);
}

/// Counts the totals whose magnitude is below `bound`, which is at least 1.
pub(crate) struct CountWeak<'a, T> {
    pub rows: Rows<'a, T>,
    pub totals: Totals<'a>,
    pub bound: i32,
}

impl<T: Count> Kernel<T> for CountWeak<'_, T> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) -> usize {
        let Self { rows, totals, bound } = self;
        let bound = Some(lanes.splat(T::wrap(bound)));
        let mut count = 0;
        for location in totals {
            for at in (0..rows.blocks).step_by(64) {
                count += lanes_below(lanes, rows.stored(location), (at, rows.blocks), bound)
                    .count_ones() as usize;
            }
        }
        count
    }
}

/// Room for a row of signs twice over, so that it can be read round its end.
pub(crate) const fn signs_pitch(words: usize) -> usize {
    2 * words + 1
}

/// Writes a layer's information bits: the transform of its totals' signs.
pub(crate) struct Decide<'a, T> {
    pub rows: Rows<'a, T>,
    pub totals: Totals<'a>,
    pub code: Code,
    /// Takes all rows of the transform. A word holds 64 blocks with the first lowest, but rows that
    /// carry information are left reversed, with the first highest.
    pub words: &'a mut [u64],
    /// Empty, or takes each row's signs, [`signs_pitch`] apart.
    pub signs: &'a mut [u64],
    pub bits: &'a mut [u8],
}

impl<T: Count> Kernel<T> for Decide<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let blocks = self.rows.blocks;
        let count = blocks.div_ceil(64);
        let mut kept = self.signs.chunks_exact_mut(signs_pitch(count));
        for (words, location) in self.words.chunks_exact_mut(count).zip(self.totals) {
            if location.get()[1] > 0 {
                self.rows.straighten(location);
            }
            signs_of(lanes, self.rows.stored(location), blocks, words);
            kept.next().into_iter().for_each(|kept| kept[..count].copy_from_slice(words));
        }
        let mut writer = BitWriter::new(self.bits);
        for (first, part) in self.code.parts() {
            let rows = &mut self.words[count * first..][..count * part.n];
            transform(rows, count);
            for bit in 0..part.k {
                let row = &mut rows[count * part.active_row(bit)..][..count];
                row.iter_mut().for_each(|word| *word = word.reverse_bits());
                writer.push_row(row, blocks);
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
        let corrections = match const { matches!(L::FAMILY, Family::Avx2 | Family::Avx512) } {
            true => self.outer.correct_inline(self.info, self.index),
            false => self.outer.correct(self.info, self.index),
        };
        self.outer.extract(self.info, self.payload);
        corrections
    }
}

/// After `bits` have been corrected, gives the totals the signs of their code word.
///
/// ```text
/// total = -1 - total, wherever its sign is wrong
/// ```
pub(crate) struct Align<'a, T> {
    pub decided: Decide<'a, T>,
    pub has_changed: bool,
}

impl<T: Count> Kernel<T> for Align<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, _: L) {
        let Decide { rows: pool, totals, code, words, signs, bits } = self.decided;
        let blocks = pool.blocks;
        let count = blocks.div_ceil(64);
        let mut first_bit = 0;
        for (first, part) in code.parts() {
            let rows = &mut words[count * first..][..count * part.n];
            for bit in 0..part.k {
                let row = &mut rows[count * part.active_row(bit)..][..count];
                if self.has_changed {
                    add_words(row, bits, first_bit);
                    row[count - 1] &= u64::MAX << (64 * count - blocks);
                    row.iter_mut().for_each(|word| *word = word.reverse_bits());
                } else {
                    row.fill(0);
                }
                first_bit += blocks;
            }
            // What is left is the transform of the wrong signs.
            if rows.iter().fold(0, |any, wrong| any | wrong) == 0 {
                continue;
            }
            transform(rows, count);
            for (row, number) in rows.chunks_exact(count).zip(first..) {
                let location = &totals[number];
                for (word, mut wrong) in row.iter().copied().enumerate().filter(|word| word.1 != 0)
                {
                    if let Some(kept) = signs.get_mut(number * signs_pitch(count) + word) {
                        *kept ^= wrong;
                    }
                    // A row that was never written is all positive, and is shared.
                    if location.get() == UNWRITTEN {
                        pool.straighten(location);
                    }
                    while wrong != 0 {
                        let place =
                            pool.place(location, 64 * word + wrong.trailing_zeros() as usize);
                        let total = &pool.stored(location)[place];
                        total.set(T::wrap(-1 - Into::<i32>::into(total.get())));
                        wrong &= wrong - 1;
                    }
                }
            }
        }
    }
}
