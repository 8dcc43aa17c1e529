//! The form of a preset's table: as text in the source, and packed in the binary.

use crate::codec::decoder::program::{Ladder, Program};
use crate::codec::params::Params;

/// What the search found for one code.
pub(super) struct Row {
    /// `N`, `K` and `m`.
    pub code: [u8; 3],
    /// `short_box_plus`, `max_log_offset`, `map_after` and `min_sum_rungs`. The SISO is max-log, or
    /// MAP where `map_after` is 0.
    pub tuning: [u8; 4],
    /// Empty where none was searched for.
    pub fixed: &'static str,
    pub ladder: &'static str,
}

/// A packed row starts with its code, its tuning and the lengths of its two lists. Each step then
/// takes one byte, which halves the flash that the text would take.
const HEAD: usize = 9;

impl Row {
    /// It runs only at compile time, where a bad row stops the build.
    const fn lists(&self) -> [Program; 2] {
        match (Program::new(self.fixed), Ladder::new(self.ladder)) {
            (Ok(fixed), Ok(Ladder(ladder))) => [fixed, ladder],
            (_, Ok(Ladder(ladder))) if self.fixed.is_empty() => [Program::EMPTY, ladder],
            _ => panic!("a preset's table has a bad program"),
        }
    }
}

pub(super) const fn packed_length(mut rows: &[Row]) -> usize {
    let mut length = 0;
    while let [row, rest @ ..] = rows {
        let [fixed, ladder] = row.lists();
        (length, rows) = (length + HEAD + fixed.steps() + ladder.steps(), rest);
    }
    length
}

pub(super) const fn pack<const LENGTH: usize>(mut rows: &[Row]) -> [u8; LENGTH] {
    let mut table = [0; LENGTH];
    let mut free = table.as_mut_slice();
    while let [row, rest @ ..] = rows {
        let ([n, k, m], [a, b, c, d], [fixed, ladder]) = (row.code, row.tuning, row.lists());
        let (head, after) = free.split_at_mut(HEAD);
        head.copy_from_slice(&[n, k, m, a, b, c, d, fixed.steps() as u8, ladder.steps() as u8]);
        (free, rows) = (ladder.write_bytes(fixed.write_bytes(after)), rest);
    }
    table
}

/// One row of a packed table.
#[derive(Clone, Copy)]
pub(super) struct PackedRow {
    pub tuning: [u8; 4],
    fixed: &'static [u8],
    ladder: &'static [u8],
}

impl PackedRow {
    /// The row for these parameters, if they were searched for.
    pub fn find(mut table: &'static [u8], params: &Params) -> Option<Self> {
        let code = params.code();
        let own = [code.rows(), code.info_rows(), params.memory()];
        loop {
            let (&[n, k, m, tuning @ .., fixed, ladder], rest) =
                table.split_first_chunk::<HEAD>()?;
            let (fixed, rest) = rest.split_at_checked(fixed.into())?;
            let (ladder, rest) = rest.split_at_checked(ladder.into())?;
            if code.component_count() == 1 && [n, k, m].map(usize::from) == own {
                return Some(Self { tuning, fixed, ladder });
            }
            table = rest;
        }
    }

    pub fn fixed(self) -> Option<Program> {
        Program::from_bytes(self.fixed)
    }

    pub fn ladder(self) -> Option<Ladder> {
        Program::from_bytes(self.ladder).map(Ladder)
    }
}
