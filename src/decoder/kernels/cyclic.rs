//! A row of totals seen through a cyclic shift, as runs of whole vectors.
//!
//! The row's first vector is repeated after its end, so a vector that crosses the end wraps.
//! Shifted rows are only ever read: a misaligned store costs several times a misaligned load.

use crate::llr::Count;
use crate::params::MAX_MEMORY;
use crate::simd::{Lanes, Row, Slot};

/// Place `b` is `row[(b + shift) % blocks]`.
#[derive(Clone, Copy)]
pub(crate) struct Shifted<'a, T> {
    /// Has at least one vector of slack after its last block.
    pub row: Row<'a, T>,
    pub shift: usize,
}

impl<'a, T: Count> Shifted<'a, T> {
    /// Prepares for a pass over the row.
    #[inline(always)]
    pub fn mirror<L: Lanes<T>>(self, lanes: L, blocks: usize) {
        if self.shift > 0 {
            lanes.vectors(self.row, blocks, 1)[0].set(lanes.vectors(self.row, 0, 1)[0].get());
        }
    }

    /// The view of `row` that undoes this one's shift.
    #[inline(always)]
    pub fn undone<'b>(self, row: Row<'b, T>, blocks: usize) -> Shifted<'b, T> {
        Shifted { row, shift: if self.shift == 0 { 0 } else { blocks - self.shift } }
    }

    #[inline(always)]
    fn place(self, at: usize, blocks: usize) -> usize {
        (at + self.shift).min((at + self.shift).wrapping_sub(blocks))
    }

    /// The vectors from place `at` up to the one that reaches the row's end.
    #[inline(always)]
    pub fn run_length<L: Lanes<T>>(self, at: usize, blocks: usize) -> usize {
        (blocks - self.place(at, blocks)).div_ceil(L::WIDTH)
    }

    #[inline(always)]
    pub fn vectors<L: Lanes<T>>(
        self,
        lanes: L,
        at: usize,
        count: usize,
        blocks: usize,
    ) -> &'a [Slot<L::Vector>] {
        lanes.vectors(self.row, self.place(at, blocks), count)
    }

    /// The two runs of a whole pass, each with its first place.
    #[inline(always)]
    pub fn runs<L: Lanes<T>>(self, lanes: L, blocks: usize) -> [(usize, &'a [Slot<L::Vector>]); 2] {
        let first = self.run_length::<L>(0, blocks);
        let at = first * L::WIDTH;
        let second = blocks.div_ceil(L::WIDTH) - first;
        [(0, self.vectors(lanes, 0, first, blocks)), (at, self.vectors(lanes, at, second, blocks))]
    }
}

pub(crate) const MAX_DEGREE: usize = MAX_MEMORY + 1;

/// What a row of checks sees over one edge.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'a, T> {
    pub totals: Shifted<'a, T>,
    /// What each check last added to its total.
    pub messages: Row<'a, T>,
    /// Takes the new totals, in the checks' order. Without a shift, it is the row of totals.
    pub updated: Row<'a, T>,
}

impl<'a, T> Edge<'a, T> {
    /// An edge whose rows are all `row`, to fill an array with.
    pub fn over(row: Row<'a, T>) -> Self {
        Self { totals: Shifted { row, shift: 0 }, messages: row, updated: row }
    }
}

impl<T: Count> Edge<'_, T> {
    /// Puts the updated totals back in their own order.
    #[inline(always)]
    pub fn copy_back<L: Lanes<T>>(&self, lanes: L, blocks: usize) {
        if self.totals.shift > 0 {
            let updated = self.totals.undone(self.updated, blocks);
            updated.mirror(lanes, blocks);
            for (at, from) in updated.runs(lanes, blocks) {
                for (to, from) in lanes.vectors(self.totals.row, at, from.len()).iter().zip(from) {
                    to.set(from.get());
                }
            }
        }
    }
}

/// Points `slots` at each edge's three rows from place `at`, for as long as no row
/// wraps around. Returns how many vectors that is.
#[inline(always)]
pub(crate) fn next_run<'a, T: Count, L: Lanes<T>>(
    lanes: L,
    edges: &[Edge<'a, T>],
    (at, blocks): (usize, usize),
    slots: &mut [[&'a [Slot<L::Vector>]; 3]],
) -> usize {
    let mut count = (blocks - at).div_ceil(L::WIDTH);
    for edge in edges {
        count = count.min(edge.totals.run_length::<L>(at, blocks));
    }
    for (slots, edge) in slots.iter_mut().zip(edges) {
        *slots = [
            edge.totals.vectors(lanes, at, count, blocks),
            lanes.vectors(edge.messages, at, count),
            lanes.vectors(edge.updated, at, count),
        ];
    }
    count
}
