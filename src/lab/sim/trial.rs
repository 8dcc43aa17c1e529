//! Frames of noisy data, and what it costs a decoder to get through them. Cost is counted work, never time.

use super::traffic::Traffic;
use crate::Params;
use crate::any_decoder::{AnyDecoder, Call, LlrBuffer, Llrs};
use crate::codec::decoder::program::Program;
use crate::codec::decoder::{Node, Settings, Update};
use crate::codec::error::{Error, Result};
use crate::options::Siso;
use crate::stream::StreamConfig;
use std::cell::Cell;
use std::time::Instant;

/// Under `swift`, a frame's first sub-blocks are not typical of the rest, and do not count.
const WARM_UP: u64 = 8;
/// What an attempt of the outer code costs, and a corrected symbol, in vector operations for each
/// vector of code bits of a sub-block of this many.
const ATTEMPT_COST: f64 = 30.0;
const SYMBOL_COST: f64 = 4.0;
const USUAL_BITS: f64 = 20_480.0;
/// What it costs to take a decided layer out of each that is held.
const LAYER_COST: f64 = 6.0;
/// A lone program's retries count this many times, or it would leave much to them, and a ladder would climb past it.
const RETRY_WEIGHT: f64 = 1.25;
/// All frames are kept, to try each decoder on the same noise.
const MOST_LLRS: u64 = 1 << 29;

/// About the vector operations of each kind of update, for each vector of code bits.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    code: f64,
    /// For each edge: of a check by ⊞ and by min-sum, and of the same when only one edge is updated.
    all_edges: [f64; 2],
    one_edge: [f64; 2],
    /// For a sub-block that is not verified.
    failure: f64,
}

impl Prices {
    /// The prices that a search for one program goes by.
    pub fn rough(settings: &Settings, params: &Params) -> Self {
        let (rows, info_rows) = (params.code().rows() as f64, params.code().info_rows() as f64);
        // The trellis is largest at middle rates.
        let size = 20.0 + 14.0 * rows * (info_rows / rows) * (1.0 - info_rows / rows);
        let is_max_log = settings.siso.for_code(params.code()) == Siso::MaxLog;
        let code = if is_max_log { 0.55 * size } else { size };
        Self { code, all_edges: [23.0, 16.0], one_edge: [9.0, 9.0], failure: 100.0 }
    }

    /// Prices that also tell the ways of chaining apart, in the proportions of a profile with AVX2.
    pub fn fine(settings: &Settings, params: &Params) -> Self {
        let is_short = settings.tuning(params.code(), params.memory()).short_box_plus == 1;
        let whole = if is_short { 0.0 } else { 4.0 };
        // Codes of one or two bits are mere sums, whatever the SISO.
        let code =
            if params.code().info_rows() <= 2 { 21.0 } else { Self::rough(settings, params).code };
        // A lost frame takes little work, and must not look cheap.
        let failure = 1e5;
        Self {
            code: code.max(21.0),
            all_edges: [21.0 + whole, 13.0],
            one_edge: [9.0 + whole, 5.5],
            failure,
        }
    }

    fn of(&self, update: &Update, by_min_sum: bool) -> f64 {
        let edges = update.edges().len() as f64;
        match update.letter() {
            _ if update.node() == Node::Decision => ATTEMPT_COST,
            Some('K') => self.code,
            _ if edges == 1.0 => 13.0,
            Some('C') => self.all_edges[usize::from(by_min_sum)] * edges,
            Some('M') => self.all_edges[1] * edges,
            _ => 7.0 + self.one_edge[usize::from(by_min_sum)] * edges,
        }
    }
}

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

    /// The mean cost of a sub-block, or infinity as soon as it is plain that it will pass `bound`.
    ///
    /// Under `fixed` that is the corrected symbols, with 100 for a failure. Under `swift` it is the work.
    pub fn cost(&mut self, settings: &Settings, prices: Prices, bound: f64) -> Result<f64> {
        let StreamConfig { params, length, .. } = self.config;
        let counts_work = !settings.schedule.runs_one_pass();
        self.decoder.reset();
        self.decoder.reconfigure(&params, &settings.with_full_trace(true))?;
        let symbol_cost =
            if counts_work { SYMBOL_COST * USUAL_BITS / params.code_bits() as f64 } else { 1.0 };
        // A ladder takes longer to find its rung.
        let warm_up = if settings.program().is_some() { WARM_UP } else { length / 4 };
        let first = if counts_work { warm_up.min(length - 1) } else { 0 };
        let total = (self.frames.len() as u64 * (length - first)) as f64;
        let first_steps = settings.program().map_or(usize::MAX, Program::steps);
        let min_sum_rungs = settings.tuning(params.code(), params.memory()).min_sum_rungs;
        let (sum, updates) = (Cell::new(0.0), Cell::new(0));
        let mut listen = |update: &Update| {
            updates.set(updates.get() + 1);
            if counts_work && (first..length).contains(&update.sub_block()) {
                let [_, _, _, passes, .., rung] = update.state.0;
                let is_retry = update.number() as usize >= first_steps && update.letter().is_some();
                let price = prices.of(update, passes == 1 && rung < min_sum_rungs);
                sum.set(sum.get() + price * if is_retry { RETRY_WEIGHT } else { 1.0 });
            }
        };
        let layers = settings.program().map_or(0, Program::depth);
        let each = if counts_work { LAYER_COST * layers as f64 } else { 0.0 };
        let (mut count, mut is_hopeless) = (0.0, false);
        for frame in &self.frames {
            let mut inputs = frame.iter().map(|input| Call::Push(input.llrs()));
            let mut call = inputs.next().unwrap_or(Call::Finish);
            while !is_hopeless && !self.is_late() {
                let Some(decided) = self.decoder.step(call, Some(&mut listen))? else {
                    if matches!(call, Call::Finish) {
                        break;
                    }
                    call = inputs.next().unwrap_or(Call::Finish);
                    continue;
                };
                call = if matches!(call, Call::Finish) { call } else { Call::Poll };
                let status = decided.status;
                count += f64::from(status.index >= first);
                let corrections = symbol_cost * f64::from(status.corrections);
                sum.set(
                    sum.get() + each + if status.settled { corrections } else { prices.failure },
                );
                // Work is steady enough to judge early, but errors come in bursts.
                let allowed = if counts_work { total.min(1.02 * count + 4.0) } else { total };
                is_hopeless = sum.get() > bound * allowed;
            }
        }
        self.spent += updates.get() * params.code_bits() as u64;
        Ok(if is_hopeless || self.is_late() { f64::INFINITY } else { sum.get() / total })
    }
}
