//! Finds the rows that a layer's checks meet over each edge.

use super::cyclic::Shifted;
use super::plane::Plane;
use crate::code::Wiring;
use crate::llr::Count;
use crate::simd::Row;

#[derive(Clone, Copy)]
pub(crate) struct Wires<'a, T> {
    pub wiring: Wiring<'a>,
    /// Row `i` holds totals on their way over edge `i`. Polishing uses row 0, and a last of zeros.
    pub scratch: Plane<'a, T>,
}

/// One edge of a layer's checks: the totals at its far end, and the checks' messages on it.
#[derive(Clone, Copy)]
pub(crate) struct Port<'a, T> {
    pub edge: usize,
    pub totals: Plane<'a, T>,
    pub messages: Plane<'a, T>,
}

impl<'a, T: Count> Wires<'a, T> {
    /// The totals that `row` meets over `edge`. A table's are gathered into a scratch row.
    #[inline(always)]
    pub fn far_row(&self, totals: Plane<'a, T>, edge: usize, row: usize) -> Shifted<'a, T> {
        if let Some(table) = self.wiring.table(edge, row) {
            let gathered = self.scratch.row(edge);
            gather(gathered, totals.cells, table);
            return Shifted { row: gathered, shift: 0 };
        }
        let (source, shift) = self.wiring.link(edge, row);
        Shifted { row: totals.row(source), shift }
    }

    /// Puts back what `far_row` gathered.
    #[inline]
    pub fn return_row(&self, totals: Plane<'a, T>, edge: usize, row: usize) {
        if let Some(table) = self.wiring.table(edge, row) {
            scatter(self.scratch.row(edge), totals.cells, table);
        }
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
