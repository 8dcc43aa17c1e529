//! Frames of noisy data, and what it costs a decoder to get through them.

use super::prices::{Bill, Prices};
use super::traffic::Traffic;
use crate::any_decoder::{AnyDecoder, Call, LlrBuffer, Llrs};
use crate::codec::decoder::{Program, Settings, Update};
use crate::codec::error::{Error, Result};
use crate::stream::StreamConfig;
use std::time::Instant;

/// All frames are kept, to try each decoder on the same noise.
const MOST_LLRS: u64 = 1 << 29;

pub(super) struct Trial<'a> {
    config: StreamConfig<'a>,
    /// Each frame's sub-blocks, tail included.
    frames: Vec<Vec<LlrBuffer>>,
    decoder: AnyDecoder<Vec<u8>>,
    /// After this, every cost is infinite.
    pub deadline: Option<Instant>,
    /// The node updates that have been run, times their code bits.
    pub spent: u64,
}

impl<'a> Trial<'a> {
    /// It has no frames yet, and room for any program that fits the delay.
    pub fn new(config: &StreamConfig<'a>) -> Result<Self> {
        let StreamConfig { params, settings, arithmetic, .. } = config;
        let deepest = Program::round_trip(settings.chosen_delay(params.memory()), 0);
        let room = settings.with_program(deepest).with_max_updates(u32::MAX as usize);
        let decoder = AnyDecoder::owned(params, &room, *arithmetic)?;
        Ok(Self { config: *config, frames: Vec::new(), decoder, deadline: None, spent: 0 })
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Makes about `sub_blocks` anew, in frames of the stream's length.
    pub fn make(&mut self, ebn0_db: f64, sub_blocks: u64, seed: u64) -> Result<()> {
        let StreamConfig { params, length, .. } = self.config;
        let count = sub_blocks.div_ceil(length).max(1);
        let kept = count.saturating_mul(self.config.frame_sub_blocks());
        if kept.saturating_mul(params.code_bits() as u64) > MOST_LLRS {
            return Err(Error::Invalid {
                name: "length",
                rule: "smaller, or the sub-blocks fewer: a search keeps all its frames, of at most 2^29 LLRs together",
            });
        }
        self.frames.clear();
        for frame in 0..count {
            let mut traffic = Traffic::new(&params, ebn0_db, (seed, frame), length)?;
            let mut inputs = Vec::new();
            while let Some(llrs) = traffic.send()?.filter(|_| !self.is_late()) {
                inputs.push(self.decoder.buffer(llrs.len()));
                inputs.last_mut().map(|input| input.store(0, Llrs::F32(llrs))).transpose()?;
            }
            self.frames.push(inputs);
        }
        Ok(())
    }

    /// The mean cost of a sub-block on a [`Bill`], or infinity as soon as it is plain that it will pass `bound`.
    pub fn cost(&mut self, settings: &Settings, prices: Prices, bound: f64) -> Result<f64> {
        let StreamConfig { params, length, .. } = self.config;
        self.decoder.reset();
        self.decoder.reconfigure(&params, &settings.with_full_trace(true))?;
        let mut bill = Bill::new(prices, settings, &params, length);
        for frame in 0..self.frames.len() {
            if !self.decode(frame, &mut bill, bound)? {
                return Ok(f64::INFINITY);
            }
        }
        Ok(bill.mean(self.frames.len()))
    }

    /// Puts one frame on the bill, and says whether it got to its end within `bound` and the deadline.
    fn decode(&mut self, frame: usize, bill: &mut Bill, bound: f64) -> Result<bool> {
        let code_bits = self.config.params.code_bits() as u64;
        let mut inputs = self.frames[frame].iter().map(|input| Call::Push(input.llrs()));
        let mut call = inputs.next().unwrap_or(Call::Finish);
        while !self.is_late() {
            let mut listen = |update: &Update| {
                self.spent += code_bits;
                bill.add_update(update);
            };
            let decided = self.decoder.step(call, Some(&mut listen))?;
            decided.iter().for_each(|decided| bill.add_decision(decided.status));
            call = match (call, decided) {
                (_, Some(_)) if bill.will_pass(bound, self.frames.len()) => break,
                (Call::Finish, None) => return Ok(true),
                (Call::Finish, Some(_)) => Call::Finish,
                (_, Some(_)) => Call::Poll,
                (_, None) => inputs.next().unwrap_or(Call::Finish),
            };
        }
        Ok(false)
    }
}
