//! Words as Verilog's `$readmemh` and `$writememh` have them.

use super::reading::{Reader, invalid};
use std::io::{self, BufRead, BufReader, Read};
use std::prelude::rust_2024::*;

const MAX_LINE_BYTES: u64 = 1 << 20;

/// The width of a file's words, and whether they are two's complement.
#[derive(Clone, Copy)]
pub struct Word {
    pub(crate) bits: usize,
    pub(crate) signed: bool,
}

impl Word {
    /// Unsigned words of 32 bits, which can stand for any others.
    pub const WIDEST: Self = Self { bits: 32, signed: false };

    pub(crate) fn encode(self, value: i32) -> u32 {
        value as u32 & u32::MAX >> (32 - self.bits)
    }

    pub(crate) fn decode(self, word: u32) -> i32 {
        if self.signed {
            (word as i32) << (32 - self.bits) >> (32 - self.bits)
        } else {
            word as i32
        }
    }

    /// Appends `word` as a line.
    pub fn write(self, word: u32, text: &mut Vec<u8>) {
        let digits = (0..self.bits.div_ceil(4))
            .rev()
            .map(|digit| b"0123456789abcdef"[(word >> (4 * digit) & 15) as usize]);
        text.extend(digits.chain([b'\n']));
    }

    /// In hex, and in decimal if the word is in range.
    pub(crate) fn show(self, word: u32) -> String {
        let value = self.decode(word);
        let digits = self.bits.div_ceil(4);
        if self.encode(value) == word {
            format!("{word:0digits$x} ({value})")
        } else {
            format!("{word:x} (wider than {} bits)", self.bits)
        }
    }
}

/// Reads one word after another.
pub struct HexReader {
    reader: BufReader<Reader>,
    text: Vec<u8>,
    at: usize,
    /// The line of the last word, from 1.
    pub(crate) line: u64,
    /// The words read so far.
    pub(crate) count: u64,
}

impl HexReader {
    /// A reader at the first word.
    pub fn new(reader: Reader) -> Self {
        Self { reader: BufReader::new(reader), text: Vec::new(), at: 0, line: 0, count: 0 }
    }

    /// The next word, or `None` at the end.
    pub fn word(&mut self) -> io::Result<Option<u32>> {
        loop {
            let rest = self.text[self.at..].trim_ascii_start();
            if rest.is_empty() || rest.starts_with(b"//") {
                if !self.read_line()? {
                    return Ok(None);
                }
                continue;
            }
            let token = rest.split(|byte| byte.is_ascii_whitespace()).next().unwrap_or_default();
            self.at = self.text.len() - rest.len() + token.len();
            let digits = token.strip_prefix(b"@").unwrap_or(token);
            let word = digits.iter().filter(|&&digit| digit != b'_').try_fold(
                None,
                |word: Option<u32>, &digit| {
                    Some(Some(word.unwrap_or(0).checked_mul(16)? + char::from(digit).to_digit(16)?))
                },
            );
            let line = self.line;
            let shown = || String::from_utf8_lossy(&token[..token.len().min(24)]);
            let word = word.flatten().ok_or_else(|| {
                invalid(format!("line {line} has {:?}, which is no hex word", shown()))
            })?;
            if digits.len() == token.len() {
                self.count += 1;
                return Ok(Some(word));
            }
            if u64::from(word) != self.count {
                return Err(invalid(format!(
                    "line {line} jumps to {}, but the words must be in order",
                    shown()
                )));
            }
        }
    }

    fn read_line(&mut self) -> io::Result<bool> {
        self.text.clear();
        let length = (&mut self.reader).take(MAX_LINE_BYTES).read_until(b'\n', &mut self.text)?;
        self.line += u64::from(length > 0);
        if length as u64 == MAX_LINE_BYTES {
            return Err(invalid(format!("line {} is longer than 1 MiB", self.line)));
        }
        self.at = if self.text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        Ok(length > 0)
    }
}
