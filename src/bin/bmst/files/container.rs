//! The records that give a payload its length and CRCs.
//!
//! Every record but the last is full, so damage to one never hides the place of the next.

use super::streams::fill;
use std::io::{self, Read};
use std::ops::Range;

pub const MAGIC: [u8; 4] = *b"BMST";
pub const VERSION: u8 = 1;
const HEADER: usize = 8;
const PAYLOAD: usize = 4096;
const CRC: usize = 4;
const RECORD: usize = HEADER + PAYLOAD + CRC;

/// The record's number counts too, so that a lost or repeated frame shows.
fn checksum(number: u64, record: &[u8]) -> [u8; CRC] {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&number.to_be_bytes());
    crc.update(record);
    crc.finalize().to_be_bytes()
}

/// Reads a payload as records.
pub struct Packer<R> {
    payload: R,
    record: io::Cursor<Vec<u8>>,
    number: u64,
    ended: bool,
}

impl<R: Read> Packer<R> {
    pub fn new(payload: R) -> Self {
        Self { payload, record: io::Cursor::default(), number: 0, ended: false }
    }
}

impl<R: Read> Read for Packer<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.record.position() == self.record.get_ref().len() as u64 && !self.ended {
            let mut record = vec![0; HEADER + PAYLOAD];
            let length = fill(&mut self.payload, &mut record[HEADER..])?;
            record.truncate(HEADER + length);
            let [high, low] = (length as u16).to_be_bytes();
            record[..4].copy_from_slice(&MAGIC);
            record[4..HEADER].copy_from_slice(&[VERSION, 0, high, low]);
            record.extend(checksum(self.number, &record));
            (self.record, self.number, self.ended) =
                (io::Cursor::new(record), self.number + 1, length < PAYLOAD);
        }
        self.record.read(buffer)
    }
}

/// Ranges of output bytes, joined where they touch. Only the first are kept.
#[derive(Default)]
pub struct Damage {
    pub ranges: Vec<Range<u64>>,
    pub more: u64,
    end: u64,
}

impl Damage {
    const KEPT: usize = 20;

    pub fn add(&mut self, range: Range<u64>) {
        let touches = !self.ranges.is_empty() && range.start <= self.end;
        self.end = range.end;
        let has_room = self.ranges.len() < Self::KEPT;
        match self.ranges.last_mut() {
            Some(last) if touches && self.more == 0 => last.end = range.end,
            _ if has_room => self.ranges.push(range),
            _ => self.more += u64::from(!touches),
        }
    }
}

/// What became of a stream of records.
#[derive(Default)]
pub struct Findings {
    pub damage: Damage,
    pub written: u64,
    pub good_records: u64,
    /// Whether the last record was seen.
    pub ended: bool,
    /// Whether more than padding follows it.
    pub surplus: bool,
    pub newer_version: Option<u8>,
}

/// Takes decoded bytes, and gives back the payload.
pub struct Unpacker {
    held: Vec<u8>,
    number: u64,
    /// The most padding that can follow the last record.
    padding: usize,
    pub findings: Findings,
}

impl Unpacker {
    pub fn new(padding: usize) -> Self {
        Self { held: Vec::new(), number: 0, padding, findings: Findings::default() }
    }

    /// Appends to `payload` all that is now known. `last` says that no more bytes follow.
    pub fn push(&mut self, bytes: &[u8], last: bool, payload: &mut Vec<u8>) {
        let mut held = std::mem::take(&mut self.held);
        held.extend_from_slice(bytes);
        let mut rest = &held[..];
        while !self.findings.ended && !rest.is_empty() {
            let Some(used) = self.take_record(rest, last, payload) else { break };
            rest = &rest[used..];
        }
        if self.findings.ended {
            let intact = self.findings.damage.ranges.is_empty();
            self.findings.surplus |=
                intact && rest.len() > self.padding && rest.iter().any(|&byte| byte != 0);
            rest = &rest[rest.len().saturating_sub(self.padding)..];
        }
        self.held = rest.to_vec();
    }

    /// Returns the bytes used, or `None` to wait for more.
    fn take_record(&mut self, bytes: &[u8], last: bool, payload: &mut Vec<u8>) -> Option<usize> {
        let claimed = bytes.get(..HEADER).filter(|header| header.starts_with(&MAGIC));
        let claimed = claimed.map(|header| usize::from(u16::from_be_bytes([header[6], header[7]])));
        let claimed =
            claimed.filter(|&length| length <= PAYLOAD && HEADER + length + CRC <= bytes.len());
        let intact = claimed.is_some_and(|length| {
            bytes[HEADER + length..][..CRC] == checksum(self.number, &bytes[..HEADER + length])
        });
        // A damaged record is taken for the last only if the stream ends where it says.
        if !intact && !last && bytes.len() <= RECORD + self.padding {
            return None;
        }
        let length = claimed
            .filter(|length| intact || last && bytes.len() <= HEADER + length + CRC + self.padding);
        let content = bytes.get(HEADER..).unwrap_or_default();
        let content = &content[..length.unwrap_or(PAYLOAD).min(content.len())];
        let findings = &mut self.findings;
        if intact && bytes[4] > VERSION {
            (findings.newer_version, findings.ended) = (Some(bytes[4]), true);
            return Some(0);
        }
        findings.ended = length.is_some_and(|length| length < PAYLOAD);
        findings.good_records += u64::from(intact);
        if !intact && (findings.ended || !content.is_empty()) {
            findings.damage.add(findings.written..findings.written + content.len() as u64);
        }
        findings.written += content.len() as u64;
        payload.extend_from_slice(content);
        self.number += 1;
        Some((HEADER + content.len() + CRC).min(bytes.len()))
    }
}
