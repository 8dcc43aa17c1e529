//! The records that give a payload its length and CRCs.
//!
//! Every record but the last is full, so damage to one never hides the place of the next.

use super::event::{Cause, Event, Events, Records};
use core::ops::Range;

const HEADER: usize = 8;
const PAYLOAD: usize = 4096;
const CRC: usize = 4;
pub(super) const RECORD: usize = HEADER + PAYLOAD + CRC;

/// The record's number counts too, so that a lost or repeated frame shows.
fn checksum(number: u64, record: &[u8]) -> [u8; CRC] {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&number.to_be_bytes());
    crc.update(record);
    crc.finalize().to_be_bytes()
}

/// The length of payload that a header gives, if `bytes` start with something like one.
fn stated_length(bytes: &[u8]) -> Option<usize> {
    let header = bytes.get(..HEADER).filter(|header| header.starts_with(&Records::MAGIC))?;
    Some(u16::from_be_bytes([header[6], header[7]]).into()).filter(|&length| length <= PAYLOAD)
}

/// The bytes of the records that hold `payload` bytes.
pub(crate) const fn with_records(payload: u64) -> u64 {
    payload.saturating_add((payload / PAYLOAD as u64 + 1) * (HEADER + CRC) as u64)
}

/// Makes records, in a buffer of [`RECORD`] bytes that each call is given.
#[derive(Clone, Copy, Default)]
pub(super) struct RecordWriter {
    number: u64,
    length: usize,
}

impl RecordWriter {
    /// Takes from `payload` what fits in the current record, and gives that record if it is full.
    pub fn fill<'a>(&mut self, buffer: &'a mut [u8], payload: &mut &[u8]) -> Option<&'a [u8]> {
        let (now, later) = payload.split_at(payload.len().min(PAYLOAD - self.length));
        buffer[HEADER + self.length..][..now.len()].copy_from_slice(now);
        self.length += now.len();
        *payload = later;
        (self.length == PAYLOAD).then(|| self.seal(buffer))
    }

    /// Gives the current record as it stands. One that is not full ends the payload.
    pub fn seal<'a>(&mut self, buffer: &'a mut [u8]) -> &'a [u8] {
        let length = core::mem::take(&mut self.length);
        let [high, low] = (length as u16).to_be_bytes();
        buffer[..4].copy_from_slice(&Records::MAGIC);
        buffer[4..HEADER].copy_from_slice(&[Records::VERSION, 0, high, low]);
        let crc = checksum(self.number, &buffer[..HEADER + length]);
        buffer[HEADER + length..][..CRC].copy_from_slice(&crc);
        self.number += 1;
        &buffer[..HEADER + length + CRC]
    }
}

/// Takes decoded bytes, and gives back the payload. Each call is given its buffer.
#[derive(Clone, Default)]
pub(super) struct RecordReader {
    /// The bytes that wait in the buffer.
    held: usize,
    number: u64,
    written: u64,
    /// The most padding that can follow the last record.
    padding: usize,
    /// With the outer code: the span of the bytes from this record's start that it has not verified.
    suspect: Option<Range<usize>>,
    /// The bytes of this record's payload that were given as soon as they were verified.
    early: usize,
    pub findings: Records,
}

impl RecordReader {
    /// One byte past a record and its padding shows that a damaged record is not the last.
    pub const fn buffer_bytes(padding: usize) -> usize {
        RECORD + padding + 1
    }

    pub fn new(padding: usize, has_outer: bool) -> Self {
        Self { padding, suspect: has_outer.then_some(0..0), ..Self::default() }
    }

    /// Starts after `bits` bits of records, with zeros for the start of the one that they end in.
    /// Returns the payload of those before it.
    pub fn skip(&mut self, buffer: &mut [u8], bits: u64) -> u64 {
        self.number = bits / 8 / RECORD as u64;
        let lacking = (bits - 8 * RECORD as u64 * self.number) as usize;
        self.mark_unverified(lacking.div_ceil(8));
        self.held = lacking / 8;
        buffer[..self.held].fill(0);
        self.number * PAYLOAD as u64
    }

    /// Says that the outer code has not verified the next `count` bytes.
    pub fn mark_unverified(&mut self, count: usize) {
        if let Some(suspect) = &mut self.suspect {
            *suspect = (if Range::is_empty(suspect) { self.held } else { suspect.start })
                ..self.held + count;
        }
    }

    /// From here on, only a record's CRC vouches for its bytes.
    pub fn trust_only_crcs(&mut self) {
        self.suspect = None;
    }

    /// How many bytes from the record's start the outer code has verified, if they are there.
    fn verified(&self) -> usize {
        self.suspect
            .as_ref()
            .map_or(0, |span| if span.is_empty() { usize::MAX } else { span.start })
    }

    pub fn push(&mut self, buffer: &mut [u8], mut bytes: &[u8], events: Events) {
        while !bytes.is_empty() && !self.findings.ended {
            let goal = if self.held < RECORD { RECORD } else { Self::buffer_bytes(self.padding) };
            let (now, later) = bytes.split_at(bytes.len().min(goal - self.held));
            buffer[self.held..][..now.len()].copy_from_slice(now);
            self.held += now.len();
            bytes = later;
            self.drain(buffer, false, events);
        }
    }

    /// Gives all that is now known. `last` says that no more bytes follow.
    pub fn drain(&mut self, buffer: &mut [u8], last: bool, events: Events) {
        while !self.findings.ended && self.held > 0 {
            let Some(used) = self.take_record(&buffer[..self.held], last, events) else { return };
            buffer.copy_within(used..self.held, 0);
            self.held -= used;
            self.suspect.iter_mut().for_each(|span| {
                *span = span.start.saturating_sub(used)..span.end.saturating_sub(used)
            });
        }
        self.held = 0;
    }

    /// Takes the record that `bytes` start with. Returns the bytes used, or `None` to wait for more.
    fn take_record(&mut self, bytes: &[u8], last: bool, events: Events) -> Option<usize> {
        let stated_length = stated_length(bytes);
        let arrived_length = stated_length.filter(|length| HEADER + length + CRC <= bytes.len());
        if let Some(length) = arrived_length.filter(|&length| self.passes_crc(bytes, length)) {
            self.findings.newer_version = Some(bytes[4]).filter(|&found| found > Records::VERSION);
            let is_unreadable = self.findings.newer_version.is_some();
            self.findings.ended = is_unreadable || length < PAYLOAD;
            self.findings.good += u64::from(!is_unreadable);
            return Some(if is_unreadable { 0 } else { self.give(bytes, length, events) });
        }
        let verified_length =
            stated_length.filter(|_| self.verified() >= HEADER && bytes[4] <= Records::VERSION);
        if !last && bytes.len() <= RECORD + self.padding {
            let end = (HEADER + verified_length?).min(bytes.len()).min(self.verified());
            events(Event::Bytes(&bytes[HEADER + self.early..end]));
            self.early = end - HEADER;
            return None;
        }
        // A damaged record is taken for the last only if the stream ends where it says.
        let ends_there = |length| last && bytes.len() <= HEADER + length + CRC + self.padding;
        let believed_length =
            arrived_length.filter(|&at| verified_length.is_some() || ends_there(at));
        self.findings.ended = believed_length.is_some_and(|length| length < PAYLOAD);
        let length = believed_length.unwrap_or(PAYLOAD).min(bytes.len().saturating_sub(HEADER));
        if self.findings.ended || length > 0 {
            self.report(length, verified_length.is_some() || !last, events);
        }
        Some(self.give(bytes, length, events))
    }

    fn passes_crc(&self, bytes: &[u8], length: usize) -> bool {
        bytes[HEADER + length..][..CRC] == checksum(self.number, &bytes[..HEADER + length])
    }

    /// Gives what is left of a payload of this length, and returns the bytes of its record.
    fn give(&mut self, bytes: &[u8], length: usize, events: Events) -> usize {
        let payload = bytes.get(HEADER..).unwrap_or_default();
        events(Event::Bytes(&payload[core::mem::take(&mut self.early)..length]));
        self.written += length as u64;
        self.number += 1;
        (HEADER + length + CRC).min(bytes.len())
    }

    /// Names the damage in a record that fails its CRC. If its `length` is beyond doubt, and the
    /// outer code explains the failure, the bytes that it has verified are right.
    fn report(&mut self, length: usize, is_length_sure: bool, events: Events) {
        let explains = |span: &Range<usize>| !span.is_empty() && span.start < HEADER + length + CRC;
        let in_payload = |place: usize| place.saturating_sub(HEADER).min(length);
        let (span, cause) = match self.suspect.clone().filter(explains) {
            Some(span) if is_length_sure => {
                (in_payload(span.start)..in_payload(span.end), Cause::Unverified)
            }
            Some(_) => (0..length, Cause::Unverified),
            None => (0..length, Cause::Checksum),
        };
        if !span.is_empty() || length == 0 {
            let bytes = self.written + span.start as u64..self.written + span.end as u64;
            events(Event::Damaged { bytes, cause });
        }
    }
}
