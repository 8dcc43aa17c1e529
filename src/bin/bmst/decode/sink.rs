//! Writes decided sub-blocks, and keeps track of what went wrong where.

use super::frame::{End, Ending};
use crate::failure::Outcome;
use crate::files::container::{Damage, Findings, MAGIC, Unpacker};
use crate::files::packing::Joiner;
use crate::files::streams::Output;
use crate::options::link::Link;

pub struct Sink {
    output: Output,
    joiner: Joiner,
    unpacker: Option<Unpacker>,
    payload: Vec<u8>,
    info_bits: u64,
    /// The sub-blocks before this frame, and how many of them were unsettled.
    frame_start: (u64, u64),
    tally: Tally,
}

/// What is known of the output once it has been written.
#[derive(Default)]
pub struct Tally {
    pub sub_blocks: u64,
    pub unsettled: u64,
    pub last_settled: bool,
    /// Decoded bytes from sub-blocks that did not settle.
    pub flagged: Damage,
    /// Decoded bytes of frames that settled throughout, on bits that their tail contradicts.
    pub contradicted: Damage,
    /// Frames whose tail disagrees.
    pub wrong_tails: u64,
    /// How the last frame ends.
    pub end: Option<End>,
    /// The first decoded bytes.
    pub start: Vec<u8>,
    /// `None` for a raw stream.
    pub records: Option<Findings>,
}

impl Sink {
    pub fn new(output: Output, link: &Link, raw: bool) -> Self {
        // Tiny sub-blocks also fit in the zeros that fill the last byte of code bits.
        let padding = link.info_bits().div_ceil(8) + 1;
        Self {
            output,
            joiner: Joiner::default(),
            unpacker: (!raw).then(|| Unpacker::new(padding)),
            payload: Vec::new(),
            info_bits: link.info_bits() as u64,
            frame_start: (0, 0),
            tally: Tally { last_settled: true, ..Tally::default() },
        }
    }

    /// The decoded bytes from sub-block `first` to the latest.
    fn bytes_since(&self, first: u64) -> std::ops::Range<u64> {
        first * self.info_bits / 8..(self.tally.sub_blocks * self.info_bits).div_ceil(8)
    }

    pub fn push(&mut self, bits: &[u8], settled: bool) -> Outcome {
        self.tally.sub_blocks += 1;
        self.tally.last_settled = settled;
        if !settled {
            self.tally.unsettled += 1;
            self.tally.flagged.add(self.bytes_since(self.tally.sub_blocks - 1));
        }
        let bytes = self.joiner.push(bits, self.info_bits as usize);
        self.tally.start.extend(bytes.iter().take(MAGIC.len() - self.tally.start.len()));
        let Some(unpacker) = &mut self.unpacker else { return self.output.write(bytes) };
        self.payload.clear();
        unpacker.push(bytes, false, &mut self.payload);
        self.output.write(&self.payload)
    }

    pub fn end_frame(&mut self, ending: Ending) {
        let (first, unsettled_before) = self.frame_start;
        if ending.end == End::WrongTail {
            self.tally.wrong_tails += 1;
            if self.tally.unsettled == unsettled_before {
                self.tally.contradicted.add(self.bytes_since(first));
            }
        }
        self.tally.end = Some(ending.end);
        self.frame_start = (self.tally.sub_blocks, self.tally.unsettled);
    }

    pub fn close(mut self) -> Outcome<Tally> {
        let last = self.joiner.finish();
        self.payload.clear();
        match &mut self.unpacker {
            Some(unpacker) => unpacker.push(last.as_slice(), true, &mut self.payload),
            None => self.payload.extend(last),
        }
        self.output.write(&self.payload)?;
        self.output.close()?;
        Ok(Tally { records: self.unpacker.map(|unpacker| unpacker.findings), ..self.tally })
    }
}
