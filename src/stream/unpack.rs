//! Decided sub-blocks to bytes, and the account of what went wrong where.

use super::adaptive::{Load, code_of};
use super::config::StreamConfig;
use super::event::{Cause, End, Event, Events, Records, Summary};
use super::packing::BitQueue;
use super::records::RecordReader;
use crate::any_decoder::AnyDecided;
use crate::codec::decoder::{Status, Verdict};
use crate::codec::workspace;

#[derive(Clone)]
pub(super) struct Unpacker {
    /// Sizes of the queue of bits, and of the records' buffer.
    regions: [usize; 2],
    queue: BitQueue,
    records: Option<RecordReader>,
    /// The bits decided so far.
    bits: u64,
    /// The bits before this frame.
    frame_start: u64,
    /// Whether the last sub-block was mended with nothing to confirm it.
    ends_unconfirmed: bool,
    has_outer: bool,
    /// Whether all bytes from here on may be those of another stream.
    is_in_doubt: bool,
    load: Option<Load>,
    length: u64,
    memory: u64,
    code_bits: u64,
    /// The LLRs up to the end of the last record's tail, once that record is found.
    needed: Option<u64>,
    frames: u64,
    /// The LLRs before the latest sub-block that looked like the start of a stream.
    fresh_start: Option<u64>,
    summary: Summary,
}

/// What a link can no longer be sure of, from here on.
#[derive(Clone, Copy)]
pub(crate) enum Doubt {
    /// That this is still the same stream. All later bytes are reported as unconfirmed.
    Stream,
    /// That each verified sub-block is in its place, since some rates had to be guessed.
    Places,
}

/// The most bytes after the last record: the rest of its sub-block, and one more, because whole tiny
/// sub-blocks can fit in the zeros that fill the last byte of code bits.
const fn padding(config: &StreamConfig) -> usize {
    let most = match config.load {
        Some(load) => load.of(code_of(u8::MAX)),
        None => config.params.payload_bits(),
    };
    most.div_ceil(8) + 1
}

const fn regions(config: &StreamConfig) -> [usize; 2] {
    let records = if config.records { RecordReader::buffer_bytes(padding(config)) } else { 0 };
    [config.packed_bytes(), records]
}

/// Passes events on, and counts those that the summary tells of.
fn counting<'a>(
    summary: &'a mut Summary,
    is_in_doubt: bool,
    events: Events<'a>,
) -> impl FnMut(Event) + 'a {
    move |event| {
        match event {
            Event::Bytes([]) => return,
            Event::Bytes(given) => {
                let bytes = summary.bytes..summary.bytes + given.len() as u64;
                summary.bytes = bytes.end;
                if is_in_doubt {
                    summary.damaged = true;
                    events(Event::Damaged { bytes, cause: Cause::Unconfirmed });
                }
            }
            Event::Damaged { .. } => summary.damaged = true,
            _ => {}
        }
        events(event);
    }
}

/// Whether a sub-block after the last record holds a message, and not a tail or noise.
fn is_data(decision: &AnyDecided) -> bool {
    let ones: usize = decision.bits.iter().map(|byte| byte.count_ones() as usize).sum();
    decision.bits.starts_with(&Records::MAGIC)
        || decision.status.settled && 8 * ones > decision.bit_count
}

impl Unpacker {
    pub const fn workspace_bytes(config: &StreamConfig) -> usize {
        workspace::total_bytes(&regions(config))
    }

    pub fn new(config: &StreamConfig) -> Self {
        Self {
            regions: regions(config),
            queue: BitQueue::default(),
            records: config
                .records
                .then(|| RecordReader::new(padding(config), config.params.outer_strength() > 0)),
            bits: 0,
            frame_start: 0,
            ends_unconfirmed: false,
            is_in_doubt: false,
            load: config.load,
            has_outer: config.params.outer_strength() > 0,
            length: config.length,
            memory: config.params.memory() as u64,
            code_bits: config.params.code_bits() as u64,
            needed: None,
            frames: 0,
            fresh_start: None,
            summary: Summary::default(),
        }
    }

    /// Starts after `bits` bits. Returns the bytes of data before the first that will be given.
    pub fn skip(&mut self, bytes: &mut [u8], bits: u64) -> u64 {
        let [queued, held] = workspace::split(bytes, self.regions);
        self.bits = bits;
        self.queue.append(queued, &[], 0..(bits % 8) as usize);
        self.records.as_mut().map_or(0, |records| records.skip(held, bits))
    }

    pub fn doubt(&mut self, doubt: Doubt) {
        match doubt {
            Doubt::Stream => self.is_in_doubt = true,
            Doubt::Places => self.records.iter_mut().for_each(RecordReader::trust_only_crcs),
        }
    }

    /// Passes on an event of the frames, with those that follow from it.
    pub fn take(&mut self, bytes: &mut [u8], event: Event, events: Events) {
        match event {
            Event::SubBlock(decision) => {
                events(event);
                let bit_count = self.load.map_or(decision.bit_count, |load| load.of(decision.code));
                self.sub_block(bytes, &AnyDecided { bit_count, ..decision }, events);
            }
            Event::FrameEnd(end) => {
                self.frame_end(end, events);
                events(event);
            }
            Event::FreshStart { index } => {
                let before = self.frames * (self.length + self.memory) + index;
                self.fresh_start = Some(before * self.code_bits);
            }
            _ => events(event),
        }
    }

    fn sub_block(&mut self, bytes: &mut [u8], decision: &AnyDecided, events: Events) {
        if let (Some(records), Some(_)) = (&mut self.records, self.needed) {
            records.findings.surplus |= is_data(decision) && !self.summary.damaged;
        }
        self.ends_unconfirmed = decision.status.mended && !decision.status.settled;
        let start = self.bits;
        self.bits += decision.bit_count as u64;
        self.summary.ends_unsettled = !decision.status.settled;
        if !decision.status.settled {
            self.summary.unsettled += 1;
            self.summary.first_unsettled.get_or_insert(self.summary.sub_blocks);
            let cause = match decision.status {
                Status { verdict: Verdict::Failed, .. } => Cause::Unverified,
                Status { mended: true, .. } => Cause::Unconfirmed,
                _ => Cause::Unsettled,
            };
            self.report_if_raw(start, cause, events);
            let count = (self.bits.div_ceil(8) - start / 8) as usize;
            self.records.iter_mut().for_each(|records| records.mark_unverified(count));
        }
        self.summary.mended += u64::from(decision.status.mended);
        self.summary.sub_blocks += 1;
        let [queued, held] = workspace::split(bytes, self.regions);
        self.queue.join(queued, decision.bits, decision.bit_count, |whole| {
            let head = self.summary.head.iter_mut().skip((start / 8).min(4) as usize);
            head.zip(whole).for_each(|(place, &byte)| *place = byte);
            let mut events = counting(&mut self.summary, self.is_in_doubt, events);
            match &mut self.records {
                Some(records) => records.push(held, whole, &mut events),
                None => events(Event::Bytes(whole)),
            }
        });
        if self.records.as_ref().is_some_and(|records| records.findings.ended) {
            let Self { length, memory, code_bits, .. } = *self;
            let data = self.summary.sub_blocks;
            self.needed.get_or_insert((data + data.div_ceil(length) * memory) * code_bits);
        }
    }

    fn frame_end(&mut self, end: End, events: Events) {
        self.summary.wrong_tails += u64::from(end == End::WrongTail);
        // Inverted LLRs settle on wrong bits anywhere in a frame, and only its tail can show that.
        let is_in_doubt = matches!(end, End::WrongTail | End::NoTail) || self.ends_unconfirmed;
        if is_in_doubt && !self.has_outer && self.bits > self.frame_start {
            self.report_if_raw(self.frame_start, Cause::WrongTail, events);
        }
        self.frame_start = self.bits;
        self.frames += 1;
    }

    /// Reports the bytes from bit `start` to the latest, unless records will judge them.
    fn report_if_raw(&mut self, start: u64, cause: Cause, events: Events) {
        if self.records.is_none() {
            let bytes = start / 8..self.bits.div_ceil(8);
            counting(&mut self.summary, self.is_in_doubt, events)(Event::Damaged { bytes, cause });
        }
    }

    /// Gives the last bytes of a stream of `llrs` LLRs, whose last frame has the end `end`.
    pub fn finish(&mut self, bytes: &mut [u8], end: End, llrs: u64, events: Events) -> Summary {
        let [queued, held] = workspace::split(bytes, self.regions);
        let last = self.queue.flush(queued);
        let mut events = counting(&mut self.summary, self.is_in_doubt, events);
        match &mut self.records {
            // Records are whole bytes. So part of a byte is padding, or has lost its other bits to a cut.
            Some(records) => records.drain(held, true, &mut events),
            None => events(Event::Bytes(last)),
        }
        drop(events);
        let excess = self.needed.and_then(|needed| llrs.checked_sub(needed));
        let is_followed = self.needed.is_some_and(|needed| self.fresh_start >= Some(needed));
        let records = self.records.as_ref().map(|RecordReader { findings, .. }| Records {
            excess,
            surplus: findings.surplus || is_followed,
            ..*findings
        });
        Summary { end, llrs, records, ..self.summary }
    }
}
