//! Samples as text: on each line a real number, I and Q, or a complex number, after any index or time.

use super::reading::{Reader, invalid};
use super::table::{Table, with_plain_minuses};
use std::collections::VecDeque;
use std::io;

/// The rows that show whether the first column counts up.
const FIRST_ROWS: usize = 32;

/// Whether `head` is numbers as text, in UTF-8 or UTF-16.
pub fn is_text(head: &[u8]) -> bool {
    let head = &with_plain_minuses(head);
    let count = |test: fn(&u8) -> bool| head.iter().filter(|byte| test(byte)).count();
    let plain = count(|byte| *byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    // Small integers have most of that too, but also the control characters between.
    let has_controls = count(|byte| matches!(byte, 1..=8 | 14..=25)) > 0;
    100 * plain > 97 * head.len()
        && !has_controls
        && count(u8::is_ascii_digit) > head.len() / 10
        && count(|byte| b"\r\n".contains(byte)) > 0
}

pub struct SampleText {
    table: Table,
    first_rows: VecDeque<Vec<f64>>,
    width: usize,
    has_index: bool,
}

impl SampleText {
    pub fn open(reader: Reader, head: &[u8]) -> io::Result<Self> {
        // Where a comma cannot be the separator, it is a decimal point.
        let decimal_commas = head.iter().rev().take(100).any(|byte| b";\t".contains(byte));
        let table = Table::new(reader, decimal_commas)?.with_complex_numbers();
        let mut text = Self { table, first_rows: VecDeque::new(), width: 0, has_index: false };
        let rows = std::iter::from_fn(|| text.next_row().transpose()).take(FIRST_ROWS);
        let rows: Vec<Vec<f64>> = rows.collect::<io::Result<_>>()?;
        text.has_index =
            text.width > 1 && rows.len() == FIRST_ROWS && rows.is_sorted_by(|a, b| a[0] < b[0]);
        if text.width > 2 + usize::from(text.has_index) {
            return Err(invalid(format!(
                "it has rows of {} numbers: give one sample on each line, as I and Q or as one number",
                text.width
            )));
        }
        Ok(Self { first_rows: rows.into(), ..text })
    }

    fn next_row(&mut self) -> io::Result<Option<Vec<f64>>> {
        let mut row = Vec::new();
        let count = self.table.row(|value| row.push(value))?;
        if self.width == 0 {
            self.width = count;
        } else if count != 0 && count != self.width {
            let (line, width) = (self.table.line, self.width);
            return Err(invalid(format!(
                "line {line} has {count} numbers, but the first row has {width}"
            )));
        }
        Ok((count > 0).then_some(row))
    }

    /// The next sample, or `None` at the end.
    pub fn sample(&mut self) -> io::Result<Option<[f32; 2]>> {
        let row =
            self.first_rows.pop_front().map_or_else(|| self.next_row(), |row| Ok(Some(row)))?;
        let first = usize::from(self.has_index);
        Ok(row.map(|row| [first, first + 1].map(|at| row.get(at).map_or(0.0, |&part| part as f32))))
    }
}
