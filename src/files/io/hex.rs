//! Words as Verilog's `$readmemh` and `$writememh` have them.

use super::reading::{Reader, invalid, utf8};
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

const MAX_LINE_BYTES: u64 = 1 << 20;

/// The width of a file's words, and whether they are two's complement.
#[derive(Clone, Copy, Debug)]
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

    /// A value of so many digits, without any copies of its sign above this word's bits.
    fn narrowed(self, value: u64, digits: usize) -> Option<u32> {
        let width = value.checked_ilog2().map_or(0, |top| top as usize + 1);
        let is_extended = self.signed
            && width > self.bits
            && width.div_ceil(4) == digits
            && (value >> (self.bits - 1)).count_ones() as usize == width - self.bits + 1;
        if is_extended { Some(self.encode(value as i32)) } else { value.try_into().ok() }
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

/// The value of hex digits, and how many there are.
fn number(token: &[u8]) -> Option<(u64, usize)> {
    let add = |(value, digits): (u64, usize), &digit: &u8| {
        Some((value.checked_mul(16)? + u64::from(char::from(digit).to_digit(16)?), digits + 1))
    };
    token
        .iter()
        .filter(|&&digit| digit != b'_')
        .try_fold((0, 0), add)
        .filter(|&(_, digits)| digits > 0)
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
brief_debug!(HexReader: line, count);

impl HexReader {
    /// A reader at the first word.
    ///
    /// # Errors
    /// If reading fails.
    pub fn new(reader: Reader) -> io::Result<Self> {
        Ok(Self {
            reader: BufReader::new(utf8(reader)?),
            text: Vec::new(),
            at: 0,
            line: 0,
            count: 0,
        })
    }

    /// The next word, or `None` at the end. A signed one may be extended to more than its bits.
    ///
    /// # Errors
    /// If reading fails, or the next word is malformed or too wide.
    pub fn word(&mut self, kind: Word) -> io::Result<Option<u32>> {
        while let Some(token) = self.token()? {
            let token = &self.text[token];
            let line = self.line;
            let shown = || String::from_utf8_lossy(&token[..token.len().min(24)]);
            let unreadable =
                || invalid(format!("line {line} has {:?}, which is no hex word", shown()));
            let Some(address) = token.strip_prefix(b"@") else {
                let word = number(token).and_then(|(value, digits)| kind.narrowed(value, digits));
                let word = word.ok_or_else(unreadable)?;
                self.count += 1;
                return Ok(Some(word));
            };
            if number(address).ok_or_else(unreadable)?.0 != self.count {
                return Err(invalid(format!(
                    "line {line} jumps to {}, but the words must be in order",
                    shown()
                )));
            }
        }
        Ok(None)
    }

    /// Whether no word is left but unknown ones, with which `$writememh` fills a larger memory.
    ///
    /// # Errors
    /// If reading fails.
    pub fn is_spent(&mut self) -> io::Result<bool> {
        while let Some(token) = self.token()? {
            let token = &self.text[token];
            if !token.starts_with(b"@") && !token.iter().all(|digit| b"xXzZ_".contains(digit)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The place of the next run of the text that is neither space nor comment.
    fn token(&mut self) -> io::Result<Option<Range<usize>>> {
        let mut is_in_comment = false;
        loop {
            let rest = self.text[self.at..].trim_ascii_start();
            let start = self.text.len() - rest.len();
            let end_of_comment =
                is_in_comment.then(|| rest.windows(2).position(|pair| pair == b"*/"));
            if let Some(Some(place)) = end_of_comment {
                self.at = start + place + 2;
                is_in_comment = false;
            } else if is_in_comment || rest.is_empty() || rest.starts_with(b"//") {
                if !self.read_line()? {
                    return if is_in_comment {
                        Err(invalid("a /* comment never ends"))
                    } else {
                        Ok(None)
                    };
                }
            } else if rest.starts_with(b"/*") {
                self.at = start + 2;
                is_in_comment = true;
            } else {
                let ends = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'/';
                self.at = start + 1 + rest[1..].iter().position(ends).unwrap_or(rest.len() - 1);
                return Ok(Some(start..self.at));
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
        self.at = 0;
        Ok(length > 0)
    }
}
