//! What the searches found for a preset: as text in the source, and packed in the binary.

use super::ladder::Ladder;
use super::steps::Program;
use crate::codec::params::Params;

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
    /// The programs of `fixed` between semicolons, from the shortest up. Either list may be empty.
    pub fixed: &'static str,
    pub ladder: &'static str,
}

/// A packed row starts with its numbers and the lengths of its two lists. Each step then
/// takes one byte, which halves the flash that the text would take.
const HEAD: usize = 9;

/// It runs only at compile time, where a bad list stops the build.
const fn steps_of(list: &str) -> Program {
    match Ladder::new(list) {
        Ok(Ladder(steps)) => steps,
        Err(_) if list.is_empty() => Program::EMPTY,
        Err(_) => panic!("a preset's table has a bad program"),
    }
}

pub(crate) const fn packed_length(mut rows: &[Row]) -> usize {
    let mut length = 0;
    while let [row, rest @ ..] = rows {
        length += HEAD + steps_of(row.fixed).steps() + steps_of(row.ladder).steps();
        rows = rest;
    }
    length
}

pub(crate) const fn pack<const LENGTH: usize>(mut rows: &[Row]) -> [u8; LENGTH] {
    let mut table = [0; LENGTH];
    let mut free = table.as_mut_slice();
    while let [row, rest @ ..] = rows {
        let (fixed, ladder) = (steps_of(row.fixed), steps_of(row.ladder));
        let (head, after) = free.split_at_mut(HEAD);
        head.copy_from_slice(&[
            row.n,
            row.k,
            row.memory,
            row.short_box_plus,
            row.max_log_offset,
            row.map_after,
            row.min_sum_rungs,
            fixed.steps() as u8,
            ladder.steps() as u8,
        ]);
        (free, rows) = (ladder.write_bytes(fixed.write_bytes(after)), rest);
    }
    table
}

/// A preset's packed rows.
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
    fixed: &'static [u8],
    ladder: &'static [u8],
}

impl Table {
    /// The row for these parameters, if they were searched for.
    pub const fn find(&self, params: &Params) -> Option<Found> {
        let (code, mut rest) = (params.code(), self.0);
        while let Some((head, lists)) = rest.split_first_chunk::<HEAD>() {
            let [n, k, memory, short_box_plus, max_log_offset, map_after, min_sum_rungs, ..] =
                *head;
            let (fixed, after) = lists.split_at(head[HEAD - 2] as usize);
            let (ladder, after) = after.split_at(head[HEAD - 1] as usize);
            if code.is(n, k) && params.memory() == memory as usize {
                return Some(Found {
                    short_box_plus: short_box_plus as usize,
                    max_log_offset: max_log_offset as usize,
                    map_after: map_after as usize,
                    min_sum_rungs: min_sum_rungs as usize,
                    fixed,
                    ladder,
                });
            }
            rest = after;
        }
        None
    }
}

impl Found {
    /// The longest program of `fixed` that has at most `most_steps` and fits `delay`, or an empty one.
    pub const fn fixed(&self, most_steps: usize, delay: usize) -> Program {
        let (list, mut best, mut number) = (Program::from_bytes(self.fixed), Program::EMPTY, 0);
        while let Some(program) = Ladder(list).rung(number) {
            if program.fits(most_steps, delay) {
                best = program;
            }
            number += 1;
        }
        best
    }

    pub const fn ladder(&self) -> Option<Ladder> {
        if self.ladder.is_empty() { None } else { Some(Ladder(Program::from_bytes(self.ladder))) }
    }
}
