//! Reads the values of an LLR file in any format, a run at a time.

use super::binary::BinaryReader;
use super::llr_format::{Appearance, LlrFormat, appearance};
use super::numbers::Element;
use super::reading::{Reader, invalid, peek};
use super::sample_type::SampleType;
use super::table::Table;
use super::wav::is_wav;
use super::{foreign, npy};
use std::collections::VecDeque;
use std::io;

/// Reads an LLR file.
pub struct LlrReader {
    body: Body,
    /// The format that it is read in.
    pub format: LlrFormat,
    /// What the first bytes look like, whatever format was asked for.
    pub appearance: Option<Appearance>,
    /// Why the input ended early, other than by an error.
    pub cut: Option<String>,
    /// What to mention if nothing decodes.
    pub suspicion: Option<String>,
}
brief_debug!(LlrReader: format);

enum Body {
    Binary(RawLlrs),
    Text(Text),
}

struct RawLlrs {
    data: BinaryReader,
    /// The values that a header still promises.
    left: Option<u64>,
    bytes: Vec<u8>,
}

struct Text {
    table: Table,
    code_bits: usize,
    row: VecDeque<f32>,
    /// The width of the first row.
    width: Option<usize>,
    /// The line of a row that was shorter, and so must be the last.
    short_row: Option<(usize, usize)>,
}

impl LlrReader {
    /// `code_bits` is the length of a sub-block, which a row of text may have.
    /// With `may_differ`, a file that starts as a NumPy array is read as one.
    ///
    /// # Errors
    /// If reading fails, or the content is plainly not LLRs of that format.
    pub fn new(
        reader: Reader,
        format: LlrFormat,
        may_differ: bool,
        code_bits: usize,
    ) -> io::Result<Self> {
        let (head, data) = peek(reader, 4096)?;
        let appearance = appearance(&head);
        let is_array = appearance == Some(Appearance::Llrs(LlrFormat::Npy));
        if is_array && format != LlrFormat::Npy && !may_differ {
            return Err(invalid("it is a NumPy array: give --format npy"));
        }
        foreign::refuse(&head)?;
        if is_wav(&head) {
            return Err(invalid(
                "it is a WAV file. `bmst receive` reads those, if `bmst send` made the signal. Else export its samples as raw i16, and pass --samples",
            ));
        }
        let format = if is_array { LlrFormat::Npy } else { format };
        let mut suspicion = None;
        let binary = |data, element, big_endian, left| {
            let is_offset = format == LlrFormat::U8;
            let sample = SampleType { element, is_complex: false, is_offset, big_endian };
            Body::Binary(RawLlrs { data: BinaryReader::new(data, sample), left, bytes: Vec::new() })
        };
        let body = if let Some(element) = format.element() {
            binary(data, element, false, None)
        } else if format == LlrFormat::Npy {
            let npy::Array { data, element, big_endian, kind, shape, count } = npy::open(data)?;
            match kind {
                npy::Kind::Signed => {}
                npy::Kind::Unsigned => {
                    return Err(invalid(
                        "its type has no sign, so it holds hard bits or offset values. LLRs are \
                     signed, and positive for 0: map a bit b to 4·(1 - 2b), or take the offset away",
                    ));
                }
                npy::Kind::Complex => {
                    return Err(invalid(
                        "it is complex: for BPSK save the real part, and pass --samples",
                    ));
                }
            }
            if shape.iter().filter(|&&size| size > 1).count() > 1 {
                suspicion = Some(format!(
                    "the array of shape {shape:?} is read row by row: transpose it if its LLRs run down the columns"
                ));
            }
            binary(data, element, big_endian, Some(count))
        } else {
            if head.starts_with(b"0\n") || head.starts_with(b"0\r") {
                suspicion =
                    Some("the first line is 0: remove it if it is the name of the column".into());
            }
            let table = Table::new(data, true)?;
            Body::Text(Text {
                table,
                code_bits,
                row: VecDeque::new(),
                width: None,
                short_row: None,
            })
        };
        Ok(Self { body, format, appearance, cut: None, suspicion })
    }

    /// `None` for text.
    pub fn element(&self) -> Option<Element> {
        match &self.body {
            Body::Binary(binary) => Some(binary.data.sample().element),
            Body::Text(_) => None,
        }
    }

    /// The lines of text that have been skipped as a header.
    pub fn header_lines(&self) -> usize {
        match &self.body {
            Body::Text(text) => text.table.header_lines,
            Body::Binary(_) => 0,
        }
    }

    /// Appends `count` values, or all that are left. Those before an error are kept.
    ///
    /// # Errors
    /// If reading fails, or the content is malformed.
    pub fn read(&mut self, count: usize, values: &mut Vec<f32>) -> io::Result<()> {
        match &mut self.body {
            Body::Text(text) => text.read(count, values),
            Body::Binary(binary) => {
                let size = binary.data.sample().element.size();
                let mut bytes = std::mem::take(&mut binary.bytes);
                bytes.resize(count * size, 0);
                let read = binary.read(&mut bytes, &mut self.cut)?;
                binary.data.sample().element.convert(&bytes[..read * size], values);
                binary.bytes = bytes;
                Ok(())
            }
        }
    }

    /// Fills `bytes` with the little-endian numbers of a binary file, and returns how many.
    ///
    /// # Errors
    /// Those of [`Self::read`], or if the file is text.
    pub fn read_raw(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match &mut self.body {
            Body::Binary(binary) => binary.read(bytes, &mut self.cut),
            Body::Text(_) => Err(io::Error::other("text has no raw numbers")),
        }
    }
}

impl RawLlrs {
    fn read(&mut self, bytes: &mut [u8], cut: &mut Option<String>) -> io::Result<usize> {
        let size = self.data.sample().size();
        if self.left == Some(0) && self.data.has_more()? {
            return Err(invalid("more data follows the array: save all LLRs as one array"));
        }
        let wanted = ((bytes.len() / size) as u64).min(self.left.unwrap_or(u64::MAX)) as usize;
        let read = self.data.read(&mut bytes[..wanted * size], wanted)?;
        let started = self.data.started_bytes();
        self.left = self.left.map(|left| left - read as u64);
        match self.left {
            Some(left) if read < wanted => {
                *cut = Some(format!("the array lacks {left} of its values"))
            }
            _ if started > 0 => {
                *cut = Some(format!("the last value has {started} of its {size} bytes"))
            }
            _ => {}
        }
        Ok(read)
    }
}

impl Text {
    fn read(&mut self, count: usize, values: &mut Vec<f32>) -> io::Result<()> {
        let goal = values.len() + count;
        while values.len() < goal && (!self.row.is_empty() || self.next_row()?) {
            let taken = self.row.len().min(goal - values.len());
            values.extend(self.row.drain(..taken));
        }
        Ok(())
    }

    /// Other shapes could be read in more than one order, so they are refused.
    fn next_row(&mut self) -> io::Result<bool> {
        let mut row = std::mem::take(&mut self.row);
        let mut count = self.table.row(|value| row.push_back(value as f32))?;
        let counts_up =
            count > 3 && row.iter().zip(0..).all(|(&value, index)| value == index as f32);
        if self.width.is_none() && counts_up {
            self.table.header_lines += 1;
            row.clear();
            count = self.table.row(|value| row.push_back(value as f32))?;
        }
        if count == 0 {
            return Ok(false);
        }
        let line = self.table.line;
        let code_bits = self.code_bits;
        match self.width {
            None => self.width = Some(count),
            Some(width) if width != 1 && width % code_bits != 0 => {
                let hint = if width == 2 || width == code_bits + 1 {
                    "is one column an index?"
                } else {
                    "is it transposed, or are --code and --blocks wrong?"
                };
                return Err(invalid(format!(
                    "it has rows of {width} values. Give one column, one row, or a row of {code_bits} for each sub-block; {hint}"
                )));
            }
            Some(width) => {
                if let Some((line, count)) =
                    self.short_row.or((count > width).then_some((line, count)))
                {
                    return Err(invalid(format!(
                        "line {line} has {count} values, but the first row has {width}"
                    )));
                }
                self.short_row = (count < width).then_some((line, count));
            }
        }
        self.row = row;
        Ok(true)
    }
}
