//! A local search for good programs.

use super::traffic::Traffic;
use crate::any_decoder::{AnyDecoder, LlrBuffer, Llrs, Step as Call};
use crate::decoder::program::{Action, Program, Step};
use crate::decoder::{Node, Settings, Update};
use crate::error::{Error, Result};
use crate::stream::StreamConfig;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::cell::Cell;
use std::time::Instant;

/// Under `swift`, a frame's first sub-blocks are not typical of the rest, and do not count.
const WARM_UP: u64 = 8;
/// A step to a worse program is taken if it is within up to this share.
const TOLERANCE: f64 = 0.01;
/// What an attempt of the outer code costs, and a corrected symbol, in vector operations for each
/// vector of code bits of a sub-block of this many.
const ATTEMPT_COST: f64 = 30.0;
const SYMBOL_COST: f64 = 4.0;
/// What it costs to take a decided layer out of each that is held.
const LAYER_COST: f64 = 6.0;
/// Retries count this many times, or a first pass would leave much to them, and the ladder would climb.
const RETRY_WEIGHT: f64 = 1.25;
const USUAL_BITS: f64 = 20_480.0;
/// All frames are kept, to try each program on the same noise.
const MOST_LLRS: u64 = 1 << 29;

/// Searches by small changes to the best program so far, each tried on the same frames.
///
/// Under `fixed` it seeks the fewest errors within the cap on updates, and lowers the
/// Eb/N0 whenever none are left. Under `swift` it seeks the first pass of the least
/// work, retries included.
pub struct ProgramSearch<'a> {
    config: StreamConfig<'a>,
    ebn0_db: f64,
    seed: u64,
    /// Each frame's sub-blocks, tail included.
    frames: Vec<Vec<LlrBuffer>>,
    sub_blocks: u64,
    decoder: AnyDecoder<Vec<u8>>,
    generator: Xoshiro256PlusPlus,
    /// Each with its cost.
    current: (Program, f64),
    best: (Program, f64),
    deadline: Option<Instant>,
}
brief_debug!(ProgramSearch<'a>: ebn0_db, best);

/// About the vector operations that an update takes for each vector of code bits.
fn operations(update: &Update, code_cost: f64) -> f64 {
    let edges = update.edges().len() as f64;
    match update.letter() {
        _ if update.node() == Node::Decision => ATTEMPT_COST,
        Some('K') => code_cost,
        _ if edges == 1.0 => 13.0,
        Some('C') => 23.0 * edges,
        Some('M') => 16.0 * edges,
        _ => 7.0 + 9.0 * edges,
    }
}

impl<'a> ProgramSearch<'a> {
    /// Starts from the settings' own or built-in program, or else from the best round trip, on about `sub_blocks` in frames of the
    /// stream's length. It needs the outer code.
    pub fn new(
        config: &StreamConfig<'a>,
        ebn0_db: f64,
        sub_blocks: u64,
        seed: u64,
    ) -> Result<Self> {
        Self::until(None, config, ebn0_db, sub_blocks, seed)
    }

    /// Like [`Self::new`], but a trial that `deadline` cuts short has an infinite cost.
    pub fn until(
        deadline: Option<Instant>,
        config: &StreamConfig<'a>,
        ebn0_db: f64,
        sub_blocks: u64,
        seed: u64,
    ) -> Result<Self> {
        let StreamConfig { params, settings, arithmetic, length, .. } = config;
        config.validate()?;
        let kept = sub_blocks.div_ceil(*length).max(1).saturating_mul(config.frame_sub_blocks());
        if kept.saturating_mul(params.code_bits() as u64) > MOST_LLRS {
            return Err(Error::Invalid {
                name: "length",
                rule: "smaller, or the sub-blocks fewer: a search keeps all its frames, of at most 2^29 LLRs together",
            });
        }
        if !settings.schedule.runs_programs() || params.outer_strength() == 0 {
            return Err(Error::Invalid {
                name: "schedule",
                rule: "fixed or swift, with the outer code",
            });
        }
        let delay = settings.chosen_delay(params.memory());
        let resolved = settings.resolved(params)?;
        let start = resolved
            .program()
            .copied()
            .unwrap_or(Program::round_trip(delay.min(params.memory()), 0));
        // The deepest window, which every candidate then fits.
        let room = settings
            .with_program(Program::round_trip(delay, 0))
            .with_max_updates(u32::MAX as usize);
        let mut search = Self {
            config: *config,
            ebn0_db,
            seed,
            frames: Vec::new(),
            sub_blocks,
            decoder: AnyDecoder::owned(params, &room, *arithmetic)?,
            generator: Xoshiro256PlusPlus::seed_from_u64(seed),
            current: (start, 0.0),
            best: (start, 0.0),
            deadline,
        };
        search.start_over()?;
        // Small changes seldom find another depth.
        for depth in (1..=delay).rev().filter(|_| resolved.program().is_none()) {
            let trip = Program::light_round_trip(depth);
            let cost = search.cost_of(trip, search.best.1)?;
            if cost < search.best.1 {
                search.best = (trip, cost);
                search.current = search.best;
            }
        }
        Ok(search)
    }

    /// The best program so far.
    pub fn program(&self) -> Program {
        self.best.0
    }

    /// Its cost for each sub-block. Under `fixed` that is the corrected symbols, with 100 for a
    /// failure. Under `swift` it is about the vector operations for each vector of code bits.
    pub fn cost(&self) -> f64 {
        self.best.1
    }

    /// The Eb/N0 that it was last tried at.
    pub fn ebn0_db(&self) -> f64 {
        self.ebn0_db
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Makes the frames, and tries the best program on them.
    fn start_over(&mut self) -> Result<()> {
        let StreamConfig { params, length, .. } = self.config;
        self.frames.clear();
        for frame in 0..self.sub_blocks.div_ceil(length).max(1) {
            let mut traffic = Traffic::new(&params, self.ebn0_db, (self.seed, frame), length)?;
            let mut inputs = Vec::new();
            while let Some(llrs) = traffic.send()?.filter(|_| !self.is_late()) {
                inputs.push(self.decoder.buffer(llrs.len()));
                inputs.last_mut().map(|input| input.store(0, Llrs::F32(llrs))).transpose()?;
            }
            self.frames.push(inputs);
        }
        self.best.1 = self.cost_of(self.best.0, f64::INFINITY)?;
        self.current = self.best;
        Ok(())
    }

    /// Tries one more program, and says whether it is the best so far.
    pub fn step(&mut self) -> Result<bool> {
        /// Under `fixed`, a cost that leaves too little to learn from, and the step down that follows.
        const SOLVED: f64 = 0.2;
        const STEP_DB: f64 = 0.05;
        let candidate = self.changed();
        let bound = self.current.1 * (1.0 + TOLERANCE * self.generator.random::<f64>());
        let cost = self.cost_of(candidate, bound)?;
        let is_best = cost < self.best.1;
        if cost <= bound {
            self.current = (candidate, cost);
        }
        if is_best {
            self.best = self.current;
        }
        if self.config.settings.schedule.runs_one_pass() && self.best.1 < SOLVED {
            self.ebn0_db -= STEP_DB;
            self.seed = self.seed.wrapping_add(1);
            self.start_over()?;
        }
        Ok(is_best)
    }

    /// The current program with one change or a few, within the limits.
    fn changed(&mut self) -> Program {
        let Settings { max_updates, schedule, .. } = self.config.settings;
        let most = if schedule.runs_one_pass() { max_updates } else { usize::MAX };
        let deepest =
            self.config.settings.chosen_delay(self.config.params.memory()).min(Program::MAX_LAYER);
        let random = &mut self.generator;
        let mut steps = self.current.0.as_slice().to_vec();
        while steps == self.current.0.as_slice() || random.random_ratio(1, 3) {
            let at = random.random_range(0..steps.len());
            let (action, layer) = (steps[at].action(), steps[at].layer());
            let other = Action::ALL[[0, 0, 1, 1, 2, 3, 4][random.random_range(0..7)]];
            let near = (layer + random.random_range(0..3)).saturating_sub(1).min(deepest);
            match random.random_range(0..7) {
                0 | 1 if steps.len() > 1 => _ = steps.remove(at),
                2 => steps[at] = Step::new(other, layer),
                3 => steps[at] = Step::new(action, near),
                4 => {
                    let moved = steps.remove(at);
                    steps.insert(random.random_range(0..=steps.len()), moved);
                }
                5 if action != Action::Code => {
                    steps[at] = Step::new(Action::ALL[random.random_range(1..5)], layer)
                }
                _ => steps.insert(at + random.random_range(0..2), Step::new(other, near)),
            }
            if steps.len() > most.min(Program::MAX_STEPS) {
                steps.remove(random.random_range(0..steps.len()));
            }
        }
        let mut program = Program::EMPTY;
        steps.iter().for_each(|step| program.push(step.action(), step.layer()));
        program
    }

    /// The mean cost, or infinity as soon as it is plain that it will pass `bound`.
    fn cost_of(&mut self, program: Program, bound: f64) -> Result<f64> {
        let StreamConfig { params, settings, length, .. } = self.config;
        if self.is_late() {
            return Ok(f64::INFINITY);
        }
        let counts_work = !settings.schedule.runs_one_pass();
        self.decoder.reset();
        self.decoder.reconfigure(&params, &settings.with_program(program).with_full_trace(true))?;
        let code_cost = code_cost(&settings, &params);
        let symbol_cost =
            if counts_work { SYMBOL_COST * USUAL_BITS / params.code_bits() as f64 } else { 1.0 };
        let first = if counts_work { WARM_UP.min(length - 1) } else { 0 };
        let total = (self.frames.len() as u64 * (length - first)) as f64;
        let sum = Cell::new(0.0);
        let mut listen = |update: &Update| {
            if counts_work && (first..length).contains(&update.sub_block()) {
                let is_retry =
                    update.number() as usize >= program.steps() && update.letter().is_some();
                sum.set(
                    sum.get()
                        + operations(update, code_cost) * if is_retry { RETRY_WEIGHT } else { 1.0 },
                );
            }
        };
        let each = if counts_work { LAYER_COST * program.depth() as f64 } else { 0.0 };
        let mut count = 0.0;
        for frame in &self.frames {
            let mut inputs = frame.iter().map(|input| Call::Push(input.llrs()));
            let mut call = inputs.next().unwrap_or(Call::Finish);
            loop {
                if self.is_late() {
                    return Ok(f64::INFINITY);
                }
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
                sum.set(
                    sum.get()
                        + each
                        + if status.settled {
                            symbol_cost * f64::from(status.corrections)
                        } else {
                            100.0
                        },
                );
                // Work is steady enough to judge early, but errors come in bursts.
                let allowed = if counts_work { total.min(1.02 * count + 4.0) } else { total };
                if sum.get() > bound * allowed {
                    return Ok(f64::INFINITY);
                }
            }
        }
        Ok(sum.get() / total)
    }
}

/// About the vector operations of the code's decoder, for each vector of code bits.
fn code_cost(settings: &Settings, params: &crate::Params) -> f64 {
    let (rows, info_rows) = (params.code().rows() as f64, params.code().info_rows() as f64);
    // The trellis is largest at middle rates.
    let size = 20.0 + 14.0 * rows * (info_rows / rows) * (1.0 - info_rows / rows);
    if settings.siso.for_code(params.code()) == crate::Siso::MaxLog { 0.55 * size } else { size }
}
