//! The search for programs of `fixed`, one for each budget of steps.
//!
//! A program fails when its decoding wave falls behind the window. Failures are too rare to steer
//! by, so this search goes by the wave's *lag*: the wrong signs in the whole window when a layer is
//! decided. That changes smoothly with the program, and a few dozen sub-blocks measure it well.

use super::channel::Channel;
use super::mutation::Bounds;
use crate::codec::bits::read_bit;
use crate::codec::decoder::program::{Action, Program};
use crate::codec::decoder::{Decoder, Node, Quantity, Settings, Update};
use crate::codec::encoder::Encoder;
use crate::codec::error::Result;
use crate::codec::params::Params;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

/// The lag is measured on sub-blocks of about this many bits, which rank programs as longer ones do.
const PROBE_BITS: usize = 8192;
const PROBE_LENGTH: usize = 40;
/// The first decisions of a frame have known layers behind them, and are not typical.
const WARM_UP: usize = 6;
/// A total of the decided layer counts this many times if it is not right by this LLR. That keeps
/// the few last errors, which the outer code must correct, in sight.
const DOUBT_WEIGHT: u64 = 24;
const DOUBT_LEVEL: f32 = 3.0;
/// The search goes on so far above the Eb/N0 at which its best program starts to fail.
const MARGIN_DB: f64 = 0.08;
/// It measures that anew this often, on other noise, and takes a worse program within this share.
const STAGES: u64 = 4;
const TOLERANCE: f64 = 0.002;
/// A threshold is sought within this span, to a 512th of it.
const SPAN_DB: f64 = 8.0;

/// One frame of random data, and a decoder to try programs on it.
struct Course {
    params: Params<'static>,
    settings: Settings,
    decoder: Decoder<i8, Vec<u8>>,
    seed: u64,
    sent: Vec<Vec<u8>>,
    /// Each layer's code bits, as 1 and -1.
    layers: Vec<Vec<i16>>,
    heard: Vec<Vec<i8>>,
}

impl Course {
    fn new(params: Params<'static>, settings: Settings, length: usize, seed: u64) -> Result<Self> {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Without memory, an encoder sends each layer as it is.
        let (mut encoder, mut plain) =
            (Encoder::owned(&params)?, Encoder::owned(&params.with_memory(0))?);
        let (mut sent, mut layers) = (Vec::new(), Vec::new());
        let mut payload = vec![0; params.payload_bits().div_ceil(8)];
        for _ in 0..length + params.memory() {
            random.fill_bytes(&mut payload);
            sent.push(encoder.push(&payload)?.to_vec());
            let bits = plain.push(&payload)?;
            layers.push(
                (0..params.code_bits()).map(|at| 1 - 2 * i16::from(read_bit(bits, at))).collect(),
            );
        }
        let room = settings.with_program(Program::round_trip(params.memory() + 1, 0));
        let decoder = Decoder::owned(&params, &room)?;
        Ok(Self { params, settings, decoder, seed, sent, layers, heard: Vec::new() })
    }

    /// Passes the frame through the channel. The noise is the same each time, but for its level.
    fn transmit(&mut self, ebn0_db: f64) -> Result<()> {
        let mut channel = Channel::new(ebn0_db, self.params.rate(), self.seed)?;
        let mut llrs = vec![0.0; self.params.code_bits()];
        self.heard.resize(self.sent.len(), vec![0; llrs.len()]);
        for (sent, heard) in self.sent.iter().zip(&mut self.heard) {
            channel.transmit(sent, &mut llrs)?;
            self.decoder.format().quantise(&llrs, heard)?;
        }
        Ok(())
    }

    fn start(&mut self, program: &Program) -> Result<()> {
        self.decoder.reset();
        self.decoder
            .reconfigure(&self.params, &self.settings.with_program(*program).with_full_trace(true))
    }

    /// Whether every sub-block is verified.
    fn delivers(&mut self, program: &Program) -> Result<bool> {
        self.start(program)?;
        for heard in &self.heard {
            if self.decoder.push(heard)?.is_some_and(|decided| !decided.status().settled()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The least Eb/N0 above `least_db` at which `program` delivers the frame.
    fn threshold(&mut self, program: &Program, least_db: f64) -> Result<f64> {
        let (mut low, mut high) = (least_db, least_db + SPAN_DB);
        while high - low > SPAN_DB / 500.0 {
            let middle = 0.5 * (low + high);
            self.transmit(middle)?;
            *(if self.delivers(program)? { &mut high } else { &mut low }) = middle;
        }
        Ok(high)
    }

    /// The lag summed over the frame, or the most there can be once it passes `bound` or a sub-block fails.
    fn lag(&mut self, program: &Program, bound: u64) -> Result<u64> {
        self.start(program)?;
        let sure = (DOUBT_LEVEL * self.decoder.format().scale()) as i16;
        let (mut totals, mut lag) = (vec![0; self.params.code_bits()], 0);
        for heard in &self.heard {
            let mut measure = |update: &Update| {
                let first = update.sub_block() as usize;
                if update.node() != Node::Decision || first < WARM_UP || first % 2 == 1 {
                    return;
                }
                for (layer, signs) in
                    self.layers[first..=first + self.params.memory()].iter().enumerate()
                {
                    update.layers.inspect(Node::Decision, layer, Quantity::Totals(0), &mut totals);
                    let below = |level: i16| {
                        let pairs = totals.iter().zip(signs);
                        u64::from(pairs.fold(0, |count: u32, (total, sign)| {
                            count.wrapping_add(u32::from(total.wrapping_mul(*sign) < level))
                        }))
                    };
                    // A total of 0 is half as bad as a wrong one.
                    lag += below(0)
                        + below(1)
                        + if layer == 0 { DOUBT_WEIGHT * below(sure) } else { 0 };
                }
            };
            let decided = self.decoder.push_traced(heard, &mut measure)?;
            if decided.is_some_and(|decided| !decided.status().settled()) || lag > bound {
                return Ok(u64::MAX);
            }
        }
        Ok(lag)
    }
}

/// Goes out from layer `first` to `depth`, back and forth between there and `turn` as often as
/// `budget` allows, and home to layer 0. It is `None` if even one way out and home is too long.
fn zigzag(first: usize, turn: usize, depth: usize, budget: usize) -> Option<Program> {
    let out = |from: usize| {
        (from..=depth).flat_map(|layer| [(Action::Check, layer), (Action::Code, layer)])
    };
    let back = |to: usize| {
        (to..depth).rev().flat_map(|layer| [(Action::Check, layer + 1), (Action::Code, layer)])
    };
    let spare = budget.checked_sub(out(first).count() + back(0).count())?;
    let turns = (0..spare / (4 * (depth - turn))).flat_map(|_| back(turn).chain(out(turn + 1)));
    let mut program = Program::EMPTY;
    out(first).chain(turns).chain(back(0)).for_each(|(action, layer)| program.push(action, layer));
    Some(program)
}

/// Seeks the programs of `fixed` that need the least signal. It counts work and not seconds, so it
/// ends alike on any machine.
#[derive(Clone, Copy, Debug)]
pub struct BudgetSearch {
    params: Params<'static>,
    settings: Settings,
    least_db: f64,
    tries: u64,
    /// The deepest layer that a program may name.
    depth: usize,
}

impl BudgetSearch {
    /// For `params`, which have the outer code and a memory, in i8 with the SISO and the thresholds
    /// of `settings`. No program is expected to work at `least_db`. Each search has so many `tries`.
    pub fn new(params: Params<'static>, settings: Settings, least_db: f64, tries: u64) -> Self {
        Self { params, settings, least_db, tries, depth: params.memory() }
    }

    /// Lets programs go one layer beyond the memory. That takes more RAM, and lowers the floor of a short memory.
    pub fn deeper(self) -> Self {
        Self { depth: self.params.memory() + 1, ..self }
    }

    /// A course of short sub-blocks.
    fn probe(&self, seed: u64) -> Result<Course> {
        let blocks = (PROBE_BITS / self.params.code().rows()).min(self.params.blocks());
        let params =
            self.params.with_blocks(blocks).with_outer_strength(Params::MAX_OUTER_STRENGTH);
        Course::new(params, self.settings, PROBE_LENGTH, seed)
    }

    /// The best of some plain programs and `others`.
    fn first_guess(&self, budget: usize, others: &[Program]) -> Result<Program> {
        let mut guesses = others.to_vec();
        for depth in 1..=self.depth.min(Program::MAX_LAYER) {
            let ways = (1..=depth).flat_map(|first| (0..depth).map(move |turn| (first, turn)));
            guesses.extend(ways.filter_map(|(first, turn)| zigzag(first, turn, depth, budget)));
        }
        guesses.dedup();
        let mut course = self.probe(0)?;
        let mut best = (Program::round_trip(0, 0), self.least_db + SPAN_DB);
        course.transmit(best.1)?;
        // The deepest come first, since they are most often the best, and the others then fail soon.
        for guess in guesses.iter().rev().filter(|guess| guess.fits(budget, self.depth)) {
            if course.delivers(guess)? {
                best = (*guess, course.threshold(guess, self.least_db)?);
                course.transmit(best.1 - 0.02)?;
            }
        }
        Ok(best.0)
    }

    /// Makes small changes to `start`, and gives the best program after each stage.
    fn improved(&self, start: Program, budget: usize) -> Result<Vec<Program>> {
        // With any cap on rounds, a check and its code can also move as one.
        let bounds = Bounds { steps: budget, depth: self.depth, rounds: Some(usize::MAX) };
        let mut random = Xoshiro256PlusPlus::seed_from_u64(budget as u64);
        let (mut program, mut found) = (start, Vec::new());
        for stage in 1..=STAGES {
            let mut course = self.probe(stage)?;
            let ebn0_db = course.threshold(&program, self.least_db)? + MARGIN_DB;
            course.transmit(ebn0_db)?;
            let mut lag = course.lag(&program, u64::MAX)?;
            let mut best = (program, lag);
            for _ in 0..self.tries / STAGES {
                let changed = bounds.changed(&program, &mut random);
                let bound = (lag as f64 * (1.0 + TOLERANCE * random.random::<f64>())) as u64;
                let own = course.lag(&changed, bound)?;
                if own < bound {
                    (program, lag) = (changed, own);
                }
                best = if own < best.1 { (changed, own) } else { best };
            }
            program = best.0;
            found.push(program);
        }
        Ok(found)
    }

    /// A program of at most `budget` steps that keeps within the depth, and the Eb/N0 from
    /// which it delivered a frame of `length` sub-blocks. It may be one of `known`, or grow from one.
    ///
    /// # Errors
    /// If the parameters or the settings are refused, or the budget is not from 2 to 255.
    pub fn program(
        &self,
        budget: usize,
        known: &[Program],
        length: usize,
    ) -> Result<(Program, f64)> {
        crate::codec::error::in_range("max-updates", budget, 2, Program::MAX_STEPS)?;
        let start = self.first_guess(budget, known)?;
        let found = self.improved(start, budget)?;
        // The lag is only a guide, so the last word is that of a long frame of the real size.
        let mut course = Course::new(self.params, self.settings, length, STAGES + 1)?;
        let mut best = (start, f64::INFINITY);
        let known = known.iter().filter(|program| program.fits(budget, self.depth));
        for program in found.iter().rev().chain([&start]).chain(known) {
            if best.1.is_infinite() || course.delivers(program)? {
                best = (*program, course.threshold(program, self.least_db)?);
                course.transmit(best.1 - 0.02)?;
            }
        }
        Ok(best)
    }
}
