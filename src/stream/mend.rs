//! Two-way decoding: wins back a stretch of sub-blocks that the forward wave failed on.
//!
//! With the good layers on both sides cancelled, the stretch is a short frame of its own, and so is
//! the same read from its end. Each *pass* decodes it in one direction up to the first failure.

use super::adaptive::Follower;
use super::hold::Hold;
use super::slots::Slots;
use crate::any_decoder::{AnyDecided, Call, Core};
use crate::codec::decoder::frame::{Pass, Traversal};
use crate::codec::decoder::{Status, Verdict};
use crate::codec::encoder::EncoderState;
use crate::codec::error::Result;
use core::ops::Range;

/// Bounds the work on a stretch, and with it how often the outer code sees any sub-block.
const MAX_PASSES: usize = 96;
/// A burst as long as one sub-block touches this many.
const BURST: u64 = 2;

/// A pass to try.
#[derive(Clone)]
struct Attempt {
    backward: bool,
    /// Received sub-blocks to erase, in case they are confidently wrong.
    suspects: Range<u64>,
}

/// The parts of the frames' workspace.
pub(super) struct Parts<'a> {
    pub decoder: &'a mut [u8],
    /// For a second decoder, whose trials leave the forward decoder's state alone.
    pub spare: &'a mut [u8],
    pub encoder: &'a mut [u8],
    /// Room for two sub-blocks of LLRs.
    pub stage: &'a mut [u8],
    pub slots: Slots<'a>,
    pub hold: Hold<'a>,
}

pub(super) struct Mender<'a, 'b> {
    /// The forward decoder, which the passes' own is made like.
    pub model: &'a Core,
    pub parts: &'a mut Parts<'b>,
    /// Encodes the known layers, to cancel them.
    pub encoder: EncoderState,
    pub memory: u64,
    /// The layers that the decoder's window holds.
    pub window: u64,
    /// The first layer of the tail, if that is known.
    pub tail: u64,
    /// The layers to win back. The `m` on each side are good, or outside the frame.
    pub gap: Range<u64>,
    /// Whether a pass's thresholds follow the rate.
    pub is_adaptive: bool,
}

impl Mender<'_, '_> {
    /// Returns how many sub-blocks were won back.
    pub fn mend(mut self) -> Result<u64> {
        let mut won = 0;
        let mut attempts = self.attempts(0..0);
        for _ in 0..MAX_PASSES {
            let Some(attempt) = attempts.next().filter(|_| !self.gap.is_empty()) else { break };
            let count = self.pass(&attempt)?;
            if count > 0 {
                won += count;
                self.narrow();
                attempts = self.attempts(attempt.suspects);
            }
        }
        Ok(won)
    }

    fn narrow(&mut self) {
        while !self.gap.is_empty() && self.parts.hold.is_good(self.gap.start) {
            self.gap.start += 1;
        }
        while !self.gap.is_empty() && self.parts.hold.is_good(self.gap.end - 1) {
            self.gap.end -= 1;
        }
    }

    /// The received sub-blocks that the gap's layers are in.
    fn received(&self) -> Range<u64> {
        self.gap.start..self.gap.end + self.memory
    }

    /// The passes to try, the likeliest first. `proven` is a range whose erasure has helped before.
    fn attempts(&self, proven: Range<u64>) -> impl Iterator<Item = Attempt> + use<> {
        let Range { start, end } = self.received();
        let both_ways = |suspects: Range<u64>| {
            [true, false].map(|backward| Attempt { backward, suspects: suspects.clone() })
        };
        let known = [proven].into_iter().filter(|proven| !proven.is_empty()).chain(Some(0..0));
        // A short burst may lie anywhere in a short stretch, but most likely in its middle.
        let places = if self.gap.end - start <= self.window { end - start + 1 - BURST } else { 0 };
        let bursts = (0..places).map(move |turn| {
            let offset =
                if turn % 2 == 0 { places / 2 + turn / 2 } else { places / 2 - 1 - turn / 2 };
            let suspects = start + offset..start + offset + BURST;
            Attempt { backward: 2 * offset < places, suspects }
        });
        // A wave fails up to `m + 1` sub-blocks before a long one.
        let margins = (1..=self.memory + 1).rev().filter(move |margin| 2 * margin < end - start);
        let long_bursts = margins.map(move |margin| start + margin..end - margin);
        known.flat_map(both_ways).chain(bursts).chain(long_bursts.flat_map(both_ways))
    }

    /// Decodes up to the first failure. Returns how many sub-blocks that won.
    fn pass(&mut self, attempt: &Attempt) -> Result<u64> {
        let backward = attempt.backward;
        let traversal = |range: Range<u64>| Traversal {
            first: if backward { range.end - 1 } else { range.start },
            backward,
        };
        let layers = traversal(self.gap.clone());
        let received = traversal(self.received());
        let length = self.gap.end - self.gap.start;
        let pass = Pass { traversal: layers, is_wide: length <= self.window };
        let mut decoder =
            self.model.for_pass(pass, self.encoder.wiring(self.parts.encoder), self.parts.spare);
        let (mut won, mut follower) = (0, Follower::default());
        for count in 0.. {
            if count < length {
                let code = self.parts.hold.get(layers.index(count)).code;
                decoder.set_code(code)?;
                if self.is_adaptive {
                    follower.follow(&mut decoder, code);
                }
            }
            let step = if count >= length + self.memory {
                Call::Finish
            } else if attempt.suspects.contains(&received.index(count)) {
                Call::Erasure
            } else {
                self.prepare(received.index(count), backward)?;
                Call::Push(
                    self.model.storage().view(&self.parts.stage[..self.parts.stage.len() / 2]),
                )
            };
            match decoder.step(self.parts.spare, step, None)? {
                Some(decision) if !decision.status.settled => break,
                Some(decision) if !self.parts.hold.is_good(decision.status.index) => {
                    // Only the outer code can vouch for what the forward decoder has flagged.
                    let settled = decision.status.verdict != Verdict::Unchecked;
                    let status = Status { settled, mended: true, ..decision.status };
                    self.parts.hold.put(&AnyDecided { status, ..decision });
                    won += 1;
                }
                None if matches!(step, Call::Finish) => break,
                _ => {}
            }
        }
        Ok(won)
    }

    /// Puts a received sub-block, less the known layers, in the first half of the stage.
    fn prepare(&mut self, index: u64, backward: bool) -> Result<()> {
        let (first, second) = self.parts.stage.split_at_mut(self.parts.stage.len() / 2);
        let llrs = if backward { &mut *second } else { &mut *first };
        llrs.copy_from_slice(self.parts.slots.get(index));
        if index < self.gap.start + self.memory || index >= self.gap.end {
            for age in (0..=self.memory).rev() {
                let layer = index.checked_sub(age);
                let known = layer.filter(|layer| !self.gap.contains(layer) && *layer < self.tail);
                let known = known.map(|layer| self.parts.hold.get(layer));
                known.map_or(Ok(()), |known| self.encoder.set_code(known.code))?;
                let payload = known.map(|known| (known.status.index, known.bits));
                let sum = self.encoder.encode(self.parts.encoder, payload);
                if age == 0 {
                    self.model.storage().negate(llrs, sum);
                }
            }
        }
        if backward {
            let wiring = self.encoder.wiring(self.parts.encoder);
            self.model.storage().scatter(wiring, self.memory as usize, second, first);
        }
        Ok(())
    }
}
