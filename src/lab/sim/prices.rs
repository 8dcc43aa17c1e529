//! What a decoder's work is reckoned to cost. Cost is counted work, never time.

use crate::codec::decoder::{Node, Program, Settings, Siso, Status, Tuning, Update};
use crate::codec::params::Params;
use core::ops::Range;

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
        let is_max_log =
            matches!(settings.siso.for_code(params.code()), Siso::MaxLog | Siso::Hadamard);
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
        let (mut code, all_edges) = (code.max(21.0), [21.0 + whole, 13.0]);
        let mut one_edge = [9.0 + whole, 5.5];
        if settings.siso.for_code(params.code()) != Siso::Map {
            // Without MAP's look-ups, a step's time goes to the rows that it reads and writes.
            (code, one_edge) = (0.7 * code, [10.5 + whole, 7.5]);
        }
        Self { code, all_edges, one_edge, failure }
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

/// The running cost of one decoder on frames of one length.
///
/// Under `fixed` that is the corrected symbols, with a price for each failure. Under `swift` it is the work.
pub(super) struct Bill {
    prices: Prices,
    tuning: Tuning,
    counts_work: bool,
    /// The sub-blocks of each frame that count, and how many of those have been decided.
    counted: Range<u64>,
    decided: f64,
    /// The steps of a lone program. Any update after them is a retry.
    first_steps: usize,
    for_each_symbol: f64,
    for_each_sub_block: f64,
    sum: f64,
}

impl Bill {
    pub fn new(prices: Prices, settings: &Settings, params: &Params, length: u64) -> Self {
        let counts_work = !settings.schedule.runs_one_pass();
        // A ladder takes longer to find its rung.
        let warm_up = if settings.program().is_some() { WARM_UP } else { length / 4 };
        let layers = settings.program().map_or(0, Program::depth);
        let (first, for_each_symbol, for_each_sub_block) = if counts_work {
            let symbol = SYMBOL_COST * USUAL_BITS / params.code_bits() as f64;
            (warm_up.min(length - 1), symbol, LAYER_COST * layers as f64)
        } else {
            (0, 1.0, 0.0)
        };
        Self {
            prices,
            tuning: settings.tuning(params.code(), params.memory()),
            counts_work,
            counted: first..length,
            decided: 0.0,
            first_steps: settings.program().map_or(usize::MAX, Program::steps),
            for_each_symbol,
            for_each_sub_block,
            sum: 0.0,
        }
    }

    pub fn add_update(&mut self, update: &Update) {
        if self.counts_work && self.counted.contains(&update.sub_block()) {
            let [_, _, _, passes, .., rung] = update.state.0;
            let price = self.prices.of(update, self.tuning.is_min_sum_in(passes, rung));
            let is_retry =
                update.number() as usize >= self.first_steps && update.letter().is_some();
            self.sum += price * if is_retry { RETRY_WEIGHT } else { 1.0 };
        }
    }

    pub fn add_decision(&mut self, status: Status) {
        self.decided += f64::from(status.index >= self.counted.start);
        let corrections = self.for_each_symbol * f64::from(status.corrections);
        let outcome = if status.settled { corrections } else { self.prices.failure };
        self.sum = self.sum + self.for_each_sub_block + outcome;
    }

    fn sub_blocks(&self, frames: usize) -> f64 {
        (frames as u64 * (self.counted.end - self.counted.start)) as f64
    }

    /// The mean cost of a sub-block, once so many frames have been decoded.
    pub fn mean(&self, frames: usize) -> f64 {
        self.sum / self.sub_blocks(frames)
    }

    /// Whether it is already plain that [`Self::mean`] will be above `bound`.
    pub fn will_pass(&self, bound: f64, frames: usize) -> bool {
        // Work is steady enough to judge early, but errors come in bursts.
        let all = self.sub_blocks(frames);
        self.sum > bound * if self.counts_work { all.min(1.02 * self.decided + 4.0) } else { all }
    }
}
