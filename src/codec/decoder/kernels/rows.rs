//! The rows of totals, which stay in the rotation of their last writer.
//!
//! A check reads a row through its shift, and writes the result to a free row in its own order. So
//! nothing is copied back, and no store is misaligned, which costs several times a misaligned load.

use crate::codec::llr::Count;
use crate::codec::simd::{Row, Tracks};
use core::cell::Cell;
use core::ops::Range;

/// Where a row of totals is: its number in the pool, and the block in its first place.
pub(crate) type Location = Cell<[u32; 2]>;
/// A layer's totals, as the location of each of its rows.
pub(crate) type Totals<'a> = &'a [Location];
/// Row 0 is all zeros, and stands for totals and messages that were never written.
pub(crate) const UNWRITTEN: [u32; 2] = [0, 0];

/// A stack of the rows or planes that are not in use. Cell 0 holds their count. The last one given
/// back is the next one taken, while it is still in cache.
#[derive(Clone, Copy)]
pub(crate) struct FreeList<'a>(pub &'a [Cell<u16>]);

impl FreeList<'_> {
    pub fn fill(self, numbers: Range<usize>) {
        self.0[0].set(0);
        numbers.rev().for_each(|number| self.give(number));
    }

    #[inline(always)]
    pub fn take(self) -> usize {
        let count = self.0[0].get();
        self.0[0].set(count - 1);
        self.0[usize::from(count)].get().into()
    }

    /// Ignores 0, which is never taken.
    #[inline(always)]
    pub fn give(self, number: usize) {
        if number > 0 {
            let count = self.0[0].get() + 1;
            self.0[0].set(count);
            self.0[usize::from(count)].set(number as u16);
        }
    }
}

/// The pool. Each row has a vector of slack after its last block, for reads that wrap around.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, T> {
    pub cells: Row<'a, T>,
    pub pitch: usize,
    pub blocks: usize,
    pub free: FreeList<'a>,
}

/// A row that is read from place `start` on, and round its end.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a, T> {
    pub row: Row<'a, T>,
    pub start: usize,
}

impl<'a, T: Count> Source<'a, T> {
    /// Its values in order, one at a time.
    pub fn values(self, blocks: usize) -> impl Iterator<Item = &'a Cell<T>> {
        self.row[self.start..blocks].iter().chain(&self.row[..self.start])
    }
}

impl<'a, T: Count> Rows<'a, T> {
    #[inline(always)]
    pub fn row(self, number: usize) -> Row<'a, T> {
        &self.cells[number * self.pitch..][..self.pitch]
    }

    /// A row in its stored rotation, for work in which the order does not matter.
    #[inline(always)]
    pub fn stored(self, location: &Location) -> Row<'a, T> {
        self.row(location.get()[0] as usize)
    }

    /// The place that holds `block`.
    #[inline(always)]
    pub fn place(self, location: &Location, block: usize) -> usize {
        let place = block.wrapping_sub(location.get()[1] as usize);
        place.min(place.wrapping_add(self.blocks))
    }

    /// A row from block `first` on.
    #[inline(always)]
    pub fn source(self, location: &Location, first: usize) -> Source<'a, T> {
        Source { row: self.stored(location), start: self.place(location, first) }
    }

    /// Adds a track that reads a row from block `first` on, and gives the row the location that it is
    /// about to be written to, in that order. That is `spare`, unless it is 0.
    ///
    /// Returns the row that is spare once this track has been walked, or 0 for none.
    #[inline(always)]
    pub fn relocate(
        self,
        tracks: &mut Tracks<'a, T>,
        location: &Location,
        first: usize,
        spare: usize,
    ) -> usize {
        let [number, rotation] = location.get().map(|value| value as usize);
        let Source { row, start } = self.source(location, first);
        if number > 0 && rotation == first {
            tracks.push(row, 0, row);
            return spare;
        }
        let target = if spare > 0 { spare } else { self.free.take() };
        location.set([target as u32, first as u32]);
        tracks.push(row, start, self.row(target));
        number
    }

    /// Rotates a row so that it starts with block 0. One that was never written gets storage of its own.
    pub fn straighten(self, location: &Location) {
        let (source, [number, rotation]) = (self.source(location, 0), location.get());
        if number > 0 && rotation == 0 {
            return;
        }
        location.set([self.free.take() as u32, 0]);
        let (first, second) = self.stored(location).split_at(self.blocks - source.start);
        first.iter().zip(&source.row[source.start..]).for_each(|(to, from)| to.set(from.get()));
        second.iter().zip(&source.row[..source.start]).for_each(|(to, from)| to.set(from.get()));
        self.free.give(number as usize);
    }
}
