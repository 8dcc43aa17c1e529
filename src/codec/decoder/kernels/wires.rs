//! Finds the rows that a layer's checks meet over each edge.

use super::plane::Plane;
use super::rows::{Rows, Source, Totals};
use crate::codec::code::Wiring;
use crate::codec::llr::Count;
use crate::codec::params::MAX_MEMORY;
use crate::codec::simd::{Room, Row, Tracks};

/// The most edges of a check.
pub(crate) const MAX_DEGREE: usize = MAX_MEMORY + 1;
/// The tracks that are laid out at a time. Each takes three words of stack.
const MOST_TRACKS: usize = if cfg!(has_wide) { 128 } else { MAX_DEGREE };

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
    #[cfg_attr(has_wide, inline(always))]
    #[cfg_attr(not(has_wide), inline(never))]
    pub fn source(&self, totals: Totals, edge: usize, row: usize) -> Source<'a, T> {
        if let Some(table) = self.wiring.table(edge, row) {
            gather(self.rows.row(edge), self.whole(totals), table);
            return Source { row: self.rows.row(edge), start: 0 };
        }
        let (far_row, shift) = self.wiring.link(edge, row);
        self.rows.source(&totals[far_row], shift)
    }

    /// Lays out the totals that every row meets over each of `ports`, and calls `walk` on a batch of
    /// rows at a time, with the number of its first. It must write those of the first `written` ports.
    ///
    /// This is the same for all kernels, so they need no copy of it, and no test between two rows.
    #[inline(never)]
    pub fn each_batch(
        &self,
        ports: &[Port<'a, T>],
        written: usize,
        walk: &mut dyn FnMut(&Tracks<T>, usize),
    ) {
        let Self { wiring, rows } = *self;
        // Tables gather into one buffer for each edge, which holds one row.
        let most = if wiring.cyclic { MOST_TRACKS / ports.len() } else { 1 };
        let (mut room, mut spares) = ([Room::EMPTY; MOST_TRACKS], [0u16; MAX_DEGREE]);
        let mut first = 0;
        while first < wiring.rows {
            let batch = first..wiring.rows.min(first + most);
            let mut tracks = Tracks::new(&mut room, rows.blocks);
            for (index, (&Port { edge, totals, .. }, spare)) in
                ports.iter().zip(&mut spares).enumerate()
            {
                if index >= written || wiring.table(edge, first).is_some() {
                    for row in batch.clone() {
                        let Source { row, start } = self.source(totals, edge, row);
                        tracks.push(row, start, row);
                    }
                    continue;
                }
                // Each row is written to the place that the one before it has just left.
                *spare = batch.clone().fold(usize::from(*spare), |spare, row| {
                    let (far_row, shift) = wiring.link(edge, row);
                    rows.relocate(&mut tracks, &totals[far_row], shift, spare)
                }) as u16;
            }
            walk(&tracks, first);
            for &Port { edge, totals, .. } in ports[..written].iter().filter(|_| !wiring.cyclic) {
                if let Some(table) = wiring.table(edge, first) {
                    scatter(rows.row(edge), self.whole(totals), table);
                }
            }
            first = batch.end;
        }
        spares[..written].iter().for_each(|&spare| rows.free.give(spare.into()));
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
