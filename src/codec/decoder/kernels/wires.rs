//! Finds the rows that a layer's checks meet over each edge.

use super::plane::Plane;
use super::rows::{Rows, Source, Totals};
use crate::codec::code::Wiring;
use crate::codec::llr::Count;
use crate::codec::simd::Row;

/// The interleavers, and the rows that they index. Where the interleavers are tables, a layer's rows
/// lie together and never move, and row `i` of the pool is a buffer for the totals of edge `i`.
#[derive(Clone, Copy)]
pub(crate) struct Wires<'a, T> {
    pub wiring: Wiring<'a>,
    pub rows: Rows<'a, T>,
}

/// One edge of a layer's checks: the totals at its far end, and the checks' messages on it.
#[derive(Clone, Copy)]
pub(crate) struct Port<'a, T> {
    pub edge: usize,
    pub totals: Totals<'a>,
    /// What each check last added to its total, and where its new message goes.
    pub old: Plane<'a, T>,
    pub new: Plane<'a, T>,
}

impl<'a, T: Count> Wires<'a, T> {
    /// The totals that `row` meets over `edge`.
    #[inline(always)]
    pub fn source(&self, totals: Totals, edge: usize, row: usize) -> Source<'a, T> {
        if let Some(table) = self.wiring.table(edge, row) {
            gather(self.rows.row(edge), self.whole(totals), table);
            return Source { row: self.rows.row(edge), start: 0 };
        }
        let (far_row, shift) = self.wiring.link(edge, row);
        self.rows.source(&totals[far_row], shift)
    }

    /// After `source`: where the new totals go, and what to give `commit` once they are there.
    #[inline(always)]
    pub fn target(&self, totals: Totals, edge: usize, row: usize) -> (Row<'a, T>, usize) {
        if self.wiring.table(edge, row).is_some() {
            return (self.rows.row(edge), 0);
        }
        let (far_row, shift) = self.wiring.link(edge, row);
        let left = self.rows.relocate(&totals[far_row], shift);
        (self.rows.stored(&totals[far_row]), left)
    }

    #[inline(always)]
    pub fn commit(&self, totals: Totals, edge: usize, row: usize, left: usize) {
        match self.wiring.table(edge, row) {
            Some(table) => scatter(self.rows.row(edge), self.whole(totals), table),
            None => self.rows.free.give(left),
        }
    }

    /// All of a layer's totals, as tables index them.
    #[inline(always)]
    pub fn whole(&self, totals: Totals) -> Row<'a, T> {
        &self.rows.cells[totals[0].get()[0] as usize * self.rows.pitch..]
    }
}

#[inline(never)]
fn gather<T: Copy>(row: Row<T>, totals: Row<T>, table: &[u32]) {
    row.iter().zip(table).for_each(|(cell, &index)| cell.set(totals[index as usize].get()));
}

#[inline(never)]
fn scatter<T: Copy>(row: Row<T>, totals: Row<T>, table: &[u32]) {
    row.iter().zip(table).for_each(|(cell, &index)| totals[index as usize].set(cell.get()));
}
