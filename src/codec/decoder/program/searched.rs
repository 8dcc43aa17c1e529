//! What a search found for each code: as text in the source, and packed in the binary.

use super::ladder::Ladder;
use super::packing::{Packed, unpack};
use super::steps::Program;
use crate::codec::code::Code;

/// What the search found for one code.
pub(crate) struct Row {
    pub n: u8,
    pub k: u8,
    pub memory: u8,
    /// These four are the settings of the same names in `Tuning`. The SISO is max-log, or MAP where
    /// `map_after` is 0.
    pub short_box_plus: u8,
    pub max_log_offset: u8,
    pub map_after: u8,
    pub min_sum_rungs: u8,
    /// Between semicolons, from the cheapest up: the rungs of a ladder, or the programs of `fixed`.
    pub programs: &'static str,
}

impl Row {
    /// A row that leaves the settings to others.
    pub const fn new(n: u8, k: u8, memory: u8, programs: &'static str) -> Self {
        let (short_box_plus, max_log_offset, map_after, min_sum_rungs) = (0, 0, 0, 0);
        Self { n, k, memory, short_box_plus, max_log_offset, map_after, min_sum_rungs, programs }
    }

    /// It runs only at compile time, where a bad list stops the build.
    const fn packed(&self) -> Packed {
        match Ladder::new(self.programs) {
            Ok(Ladder(steps)) => Packed::new(steps.as_slice()),
            Err(_) => panic!("a table has a bad program"),
        }
    }
}

/// A packed row starts with its numbers, and the count of the bytes that its steps take.
const HEAD: usize = 8;

pub(crate) const fn packed_length(mut rows: &[Row]) -> usize {
    let mut length = 0;
    while let [row, rest @ ..] = rows {
        (length, rows) = (length + HEAD + row.packed().bytes().len(), rest);
    }
    length
}

pub(crate) const fn pack<const LENGTH: usize>(mut rows: &[Row]) -> [u8; LENGTH] {
    let mut table = [0; LENGTH];
    let mut free = table.as_mut_slice();
    while let [row, rest @ ..] = rows {
        let (head, after) = free.split_at_mut(HEAD);
        let Row { n, k, memory, short_box_plus, max_log_offset, map_after, min_sum_rungs, .. } =
            *row;
        let steps = row.packed();
        let length = steps.bytes().len();
        assert!(length <= u8::MAX as usize, "a table has a row that is too long");
        head.copy_from_slice(&[
            n,
            k,
            memory,
            short_box_plus,
            max_log_offset,
            map_after,
            min_sum_rungs,
            length as u8,
        ]);
        let (place, after) = after.split_at_mut(length);
        place.copy_from_slice(steps.bytes());
        (free, rows) = (after, rest);
    }
    table
}

/// Packs rows into a [`Table`] at compile time.
macro_rules! packed {
    ($rows:expr) => {{
        use $crate::codec::decoder::program::searched::{Table, pack, packed_length};
        Table(&pack::<{ packed_length($rows) }>($rows))
    }};
}
pub(crate) use packed;

/// Packed rows.
#[derive(PartialEq, Eq)]
pub(crate) struct Table(pub &'static [u8]);
brief_debug!(Table);

/// One row of a [`Table`]. The fields are those of a [`Row`].
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub short_box_plus: usize,
    pub max_log_offset: usize,
    pub map_after: usize,
    pub min_sum_rungs: usize,
    pub steps: &'static [u8],
}

impl Table {
    /// The first row for `code` whose memory is within `slack` of `memory`.
    pub const fn find(&self, code: Code, memory: usize, slack: usize) -> Option<Found> {
        let mut rest = self.0;
        while let Some((head, after)) = rest.split_first_chunk::<HEAD>() {
            let [n, k, own, short_box_plus, max_log_offset, map_after, min_sum_rungs, length] =
                *head;
            let (steps, after) = after.split_at(length as usize);
            if code.is(n, k) && memory.abs_diff(own as usize) <= slack {
                return Some(Found {
                    short_box_plus: short_box_plus as usize,
                    max_log_offset: max_log_offset as usize,
                    map_after: map_after as usize,
                    min_sum_rungs: min_sum_rungs as usize,
                    steps,
                });
            }
            rest = after;
        }
        None
    }
}

impl Found {
    pub const fn ladder(&self) -> Ladder {
        Ladder(unpack(self.steps))
    }

    /// The last of its programs that has at most `most_steps` and fits `delay`.
    pub const fn longest_within(&self, most_steps: usize, delay: usize) -> Option<Program> {
        let (list, mut best, mut number) = (self.ladder(), None, 0);
        while let Some(program) = list.rung(number) {
            if program.fits(most_steps, delay) {
                best = Some(program);
            }
            number += 1;
        }
        best
    }
}
