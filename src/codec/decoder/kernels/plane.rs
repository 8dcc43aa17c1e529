//! One value per code bit of a sub-block, as padded rows.

use crate::codec::llr::Count;
use crate::codec::simd::Row;

#[derive(Clone, Copy)]
pub(crate) struct Plane<'a, T> {
    pub cells: Row<'a, T>,
    /// From the start of one row to the start of the next.
    pub pitch: usize,
}

impl<'a, T: Count> Plane<'a, T> {
    /// The cells from a row's start on, for a kernel that knows how many it needs.
    #[inline(always)]
    pub fn onward(self, row: usize) -> Row<'a, T> {
        &self.cells[row * self.pitch..]
    }

    /// The same as a plane.
    #[inline(always)]
    pub fn after(self, rows: usize) -> Self {
        Self { cells: self.onward(rows), pitch: self.pitch }
    }

    #[inline(always)]
    pub fn rows(self, first: usize, count: usize) -> Self {
        Self { cells: &self.cells[first * self.pitch..][..count * self.pitch], pitch: self.pitch }
    }

    pub fn clear(self) {
        self.cells.iter().for_each(|cell| cell.set(T::zeroed()));
    }
}
