//! Numbers in text, as MATLAB, NumPy and spreadsheets write them.

use super::reading::{Reader, invalid, utf8};
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader};

pub const MAX_LINE_BYTES: usize = 128 << 20;
const TYPESET_MINUS: &str = "\u{2212}";
const MAX_HEADER_LINES: usize = 100;

/// A line that may name the columns.
pub struct Header {
    pub names: Vec<String>,
    /// Whether it surely does, since it is no comment and has separators. Else it may be prose.
    pub is_sure: bool,
}

pub struct Table {
    reader: BufReader<Reader>,
    bytes: Vec<u8>,
    after_return: bool,
    /// Whether a comma between digits may be a decimal point.
    decimal_commas: bool,
    /// Whether a line such as `0,5` is two numbers, though other lines may have decimal commas.
    pairs: bool,
    /// Whether a field may be a complex number, which counts as two.
    complex_numbers: bool,
    has_data: bool,
    /// The number of the line last read, from 1.
    pub line: usize,
    /// The lines before the data that were skipped as a header.
    pub header_lines: usize,
    /// In a table of pairs: each of those, and each comment before the data.
    pub headers: Vec<Header>,
}

/// The first bytes of a file, with each typeset minus of UTF-8 or UTF-16 made plain, to judge whether it is text.
pub fn with_plain_minuses(mut head: &[u8]) -> Vec<u8> {
    let forms = [TYPESET_MINUS.as_bytes(), b"\x12\x22", b"\x22\x12"];
    let mut plain = Vec::new();
    while let [first, rest @ ..] = head {
        let after = forms.iter().find_map(|form| head.strip_prefix(*form));
        plain.push(if after.is_some() { b'-' } else { *first });
        head = after.unwrap_or(rest);
    }
    plain
}

pub fn number(field: &str) -> Option<f64> {
    let plain = field.parse().ok();
    // A second chance for a decimal comma or Fortran's exponent.
    plain.or_else(|| field.replacen(',', ".", 1).replace('D', "e").parse().ok())
}

/// Such as NumPy's `(1-2j)` or MATLAB's `1-2i`.
fn complex_number(field: &str) -> Option<[f64; 2]> {
    let field = field.trim_matches(['(', ')']).strip_suffix(['i', 'j'])?.replace(' ', "");
    let is_sign = |&(at, _): &(usize, &str)| !field[..at].ends_with(['e', 'E', '+']);
    let (at, _) = field.rmatch_indices(['+', '-']).find(is_sign).unwrap_or_default();
    let real = if at == 0 { 0.0 } else { number(&field[..at])? };
    Some([real, number(field[at..].trim_start_matches('+'))?])
}

fn shortened(field: &str) -> String {
    format!("{:?}", field.chars().take(24).collect::<String>())
}

impl Table {
    pub fn new(reader: Reader, decimal_commas: bool) -> io::Result<Self> {
        Ok(Self {
            reader: BufReader::new(utf8(reader)?),
            bytes: Vec::new(),
            after_return: false,
            decimal_commas,
            pairs: false,
            complex_numbers: false,
            has_data: false,
            line: 0,
            header_lines: 0,
            headers: Vec::new(),
        })
    }

    pub fn with_complex_numbers(self) -> Self {
        Self { complex_numbers: true, ..self }
    }

    pub fn with_pairs(self) -> Self {
        Self { pairs: true, ..self }
    }

    /// The line last read.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes)
    }

    /// Reads up to LF, CR or CRLF. Returns whether there was a line.
    fn read_line(&mut self) -> io::Result<bool> {
        self.bytes.clear();
        self.line += 1;
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && buffer[0] == b'\n');
            let end =
                buffer[start..].iter().position(|byte| b"\r\n".contains(byte)).map(|at| start + at);
            self.bytes.extend_from_slice(&buffer[start..end.unwrap_or(buffer.len())]);
            if self.bytes.len() > MAX_LINE_BYTES {
                let line = self.line;
                let limit = MAX_LINE_BYTES >> 20;
                return Err(invalid(format!(
                    "line {line} is longer than the limit of {limit} MiB"
                )));
            }
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    /// Gives each number of the next row to `take`, and returns how many. The end gives 0.
    pub fn row(&mut self, mut take: impl FnMut(f64)) -> io::Result<usize> {
        let Self { complex_numbers, decimal_commas, .. } = *self;
        let mut count = 0;
        self.cells(|field, line| {
            count += 1;
            if let Some(parts) = complex_number(field).filter(|_| complex_numbers) {
                parts.into_iter().for_each(&mut take);
                count += 1;
            } else {
                let value =
                    (decimal_commas || !field.contains(',')).then(|| number(field)).flatten();
                take(value.ok_or_else(|| not_a_number(field, count, line))?);
            }
            Ok(())
        })?;
        Ok(count)
    }

    /// Gives each field of the next row to `take`, with its line's number. At the end there are none.
    pub fn cells(&mut self, mut take: impl FnMut(&str, usize) -> io::Result<()>) -> io::Result<()> {
        // An empty quoted cell is a spacer below a title or above a header. Between a column's
        // one-word name and its data, it is a missing value.
        let (mut spacer, mut is_below_title) = (None, false);
        while self.read_line()? {
            if self.bytes.contains(&0) {
                return Err(invalid(format!(
                    "line {} holds zero bytes: this is binary data or UTF-32, not text in UTF-8 or UTF-16",
                    self.line
                )));
            }
            let mut text = String::from_utf8_lossy(&self.bytes);
            if !text.is_ascii() {
                text = text.replace(TYPESET_MINUS, "-").into();
            }
            let line = text.trim_matches(|c: char| c == ' ' || "[]\u{feff}\u{1a}".contains(c));
            let is_blank = line.chars().all(|c| c.is_whitespace() || ",;|".contains(c));
            // A spreadsheet's "#N/A" is a missing value, and no comment.
            let is_comment = line.starts_with('%') || line.starts_with('#') && !is_error_cell(line);
            let keeps_header =
                self.pairs && !self.has_data && self.headers.len() < MAX_HEADER_LINES;
            if is_comment && keeps_header {
                let names = line.trim_start_matches(['#', '%']);
                let names = fields(names, separator(names, false)).map(String::from).collect();
                self.headers.push(Header { names, is_sure: false });
            }
            if is_blank || is_comment {
                continue;
            }
            if !self.has_data && line == "\"\"" {
                spacer = spacer.or((!is_below_title).then_some(self.line));
                continue;
            }
            let is_pair = self.pairs && !line.trim().contains(char::is_whitespace);
            let separator = separator(line, self.decimal_commas && !is_pair);
            // Under a header, a pair may stand among any number of words.
            let has_pair = || fields(line, separator).filter_map(number).count() > 1;
            let width = || fields(line, separator).count();
            let fits_header =
                || self.headers.last().is_some_and(|header| header.names.len() == width());
            if !self.has_data
                && self.header_lines < MAX_HEADER_LINES
                && is_header(line, separator)
                && !(fits_header() && has_pair())
            {
                if keeps_header {
                    let names = fields(line, separator).map(String::from).collect();
                    self.headers.push(Header { names, is_sure: separator.is_some() });
                }
                (self.header_lines, spacer) = (self.header_lines + 1, None);
                is_below_title = line.contains(' ');
                continue;
            }
            if let Some(line) = spacer {
                return Err(invalid(format!("value 1 of line {line} is empty")));
            }
            self.has_data = true;
            return fields(line, separator).try_for_each(|field| take(field, self.line));
        }
        Ok(())
    }
}

/// The error for field number `count` of a line.
pub fn not_a_number(field: &str, count: usize, line: usize) -> io::Error {
    let fault = match field {
        "" => "is empty".into(),
        _ => format!("is {}, not a number", shortened(field)),
    };
    invalid(format!("value {count} of line {line} {fault}"))
}

fn is_error_cell(line: &str) -> bool {
    ["#N/A", "#NUM", "#DIV", "#VALUE", "#REF", "#NAME", "#NULL"]
        .iter()
        .any(|name| line.starts_with(name))
}

/// The character between fields, or `None` for white space.
fn separator(line: &str, decimal_commas: bool) -> Option<char> {
    if let Some(found) = [';', '|'].into_iter().find(|&candidate| line.contains(candidate)) {
        return Some(found);
    }
    let is_one_number = |word: &str| {
        !word.ends_with(',') && !word.contains('.') && number(word.trim_matches('"')).is_some()
    };
    let commas_are_decimal = decimal_commas && line.split_whitespace().all(is_one_number);
    if line.contains(',') && !commas_are_decimal {
        return Some(',');
    }
    // Between two tabs lies an empty cell, which must not vanish.
    (line.contains('\t') && !line.contains(' ')).then_some('\t')
}

fn fields(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let is_separator =
        move |c: char| separator.map_or(c.is_whitespace(), |separator| c == separator);
    let mut quoted = false;
    let line = line.trim_matches(char::is_whitespace).trim_end_matches(is_separator);
    let split = line.split(move |c: char| {
        quoted ^= c == '"';
        !quoted && is_separator(c)
    });
    split
        .filter(move |field| separator.is_some() || !field.is_empty())
        .map(|field| field.trim().trim_matches(['"', '\'']).trim())
}

/// Mostly words, and not a number that is merely damaged or missing.
fn is_header(line: &str, separator: Option<char>) -> bool {
    let (words, all) = fields(line, separator).fold((0usize, 0), |(words, all), field| {
        (words + usize::from(number(field).is_none()), all + 1)
    });
    let first = fields(line, separator).next().unwrap_or_default();
    let starts_as_number =
        first.trim_start_matches(['+', '-', '.', '(']).starts_with(char::is_numeric);
    let is_noted_value = all == 2 && line.contains('.') && words == 1;
    let is_missing =
        is_error_cell(first) || ["na", "n/a", "null", "none"].contains(&&*first.to_lowercase());
    3 * words >= all && !starts_as_number && !is_noted_value && !is_missing
}
