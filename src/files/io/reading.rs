//! What all readers share.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Read};

/// Any source of bytes.
pub type Reader = Box<dyn Read + Send>;

/// The error for content that a reader cannot take.
pub fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

/// Reads until `buffer` is full or the input ends, and returns how much was read.
pub fn fill(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    fill_at_least(reader, buffer, buffer.len())
}

/// The same, but it stops as soon as it has `least` bytes.
pub fn fill_at_least(reader: &mut impl Read, buffer: &mut [u8], least: usize) -> io::Result<usize> {
    let mut filled = 0;
    while filled < least {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// Up to `count` first bytes, and a reader that still starts with them.
pub fn peek(mut reader: Reader, count: usize) -> io::Result<(Vec<u8>, Reader)> {
    let mut head = vec![0; count];
    let filled = fill(&mut reader, &mut head)?;
    head.truncate(filled);
    Ok((head.clone(), Box::new(io::Cursor::new(head).chain(reader))))
}

/// Text in UTF-8 or UTF-16, as UTF-8 without a byte order mark.
pub fn utf8(reader: Reader) -> io::Result<Reader> {
    // UTF-16 without a byte order mark still shows itself by its zero bytes.
    let (head, reader) = peek(reader, 2)?;
    let mark: &[u8] = match head[..] {
        [1..=127, 0] => b"\xFF\xFE",
        [0, 1..=127] => b"\xFE\xFF",
        _ => b"",
    };
    let decoded = DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(mark.chain(reader));
    Ok(Box::new(decoded))
}
