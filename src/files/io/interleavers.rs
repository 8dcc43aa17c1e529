//! Interleaver files: one permutation a line.

use super::reading::{Reader, invalid};
use super::table::Table;
use std::io;

/// Reads the first `memory` permutations of `length` indices, back to back, and tells whether
/// further rows follow.
///
/// # Errors
/// If reading fails, or the file does not start with `memory` permutations of `length` indices.
pub fn read_interleavers(
    reader: Reader,
    memory: usize,
    length: usize,
) -> io::Result<(Vec<u32>, bool)> {
    let mut table = Table::new(reader, false)?;
    let mut tables = Vec::new();
    for found in 0..memory {
        let mut row = Vec::new();
        let count = table.row(|index| {
            if row.len() < length {
                row.push(index);
            }
        })?;
        let line = table.line;
        if count == 0 {
            return Err(invalid(format!(
                "it holds {found} interleavers, but memory {memory} needs {memory}, one a line"
            )));
        }
        if count != length {
            let hint = match count {
                _ if count == length + 1 => "is the first column a row number?",
                _ if count == memory || count == 1 => {
                    "each interleaver must be a row, not a column"
                }
                _ => "is the file cut, or do --code and --blocks differ from its own?",
            };
            return Err(invalid(format!(
                "line {line} has the wrong length: {count} indices for sub-blocks of {length} bits; {hint}"
            )));
        }
        check_row(&row).map_err(|fault| invalid(format!("line {line} {fault}")))?;
        tables.extend(row.iter().map(|&index| index as u32));
    }
    let has_more = table.row(drop)? > 0;
    if has_more && memory > 0 && length > 3 && tables[..length].iter().copied().eq(0..length as u32)
    {
        return Err(invalid(
            "its first row counts 0, 1, 2 and so on, like a header of column numbers: remove it",
        ));
    }
    Ok((tables, has_more))
}

fn check_row(row: &[f64]) -> Result<(), String> {
    let length = row.len() as f64;
    if row.contains(&length) && row.iter().all(|index| (1.0..=length).contains(index)) {
        return Err(format!("is one-based, from 1 to {length}: subtract 1 from each index"));
    }
    let mut seen = vec![false; row.len()];
    for (&index, place) in row.iter().zip(1..) {
        if index.fract() != 0.0 || !(0.0..length).contains(&index) {
            return Err(format!(
                "has {index} as value {place}, but indices are whole numbers from 0 to {}",
                length - 1.0
            ));
        }
        if std::mem::replace(&mut seen[index as usize], true) {
            return Err(format!("has the repeated index {index}, again as value {place}"));
        }
    }
    Ok(())
}
