//! A local search for good programs.

use super::mutation::Bounds;
use super::prices::Prices;
use super::trial::Trial;
use crate::codec::decoder::program::{Action, Program};
use crate::codec::error::{Error, Result, in_range};
use crate::stream::StreamConfig;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::time::Instant;

/// A step to a worse program is taken if it is within up to this share.
const TOLERANCE: f64 = 0.01;

/// A program of `rounds` checks, each with the code of its layer: out toward `deepest`, and back to 0.
fn in_pairs(rounds: usize, deepest: usize) -> Program {
    let mut program = Program::EMPTY;
    for round in 0..rounds {
        let layer = (round + 1).min(rounds - 1 - round);
        // Rounds to spare go back and forth at the front.
        let layer =
            if layer > deepest { deepest.saturating_sub((layer - deepest) % 2) } else { layer };
        program.push(Action::Check, layer);
        program.push(Action::Code, layer);
    }
    program
}

/// Searches by small changes to the best program so far, each tried on the same frames.
///
/// Under `fixed` it seeks the fewest errors within the cap on updates, and lowers the
/// Eb/N0 whenever none are left. Under `swift` it seeks the first pass of the least
/// work, retries included.
pub struct ProgramSearch<'a> {
    config: StreamConfig<'a>,
    ebn0_db: f64,
    seed: u64,
    sub_blocks: u64,
    pub(super) trial: Trial<'a>,
    prices: Prices,
    /// A cap on a program's [rounds](Program::rounds).
    most_rounds: Option<usize>,
    generator: Xoshiro256PlusPlus,
    /// Each with its cost.
    current: (Program, f64),
    best: (Program, f64),
}
brief_debug!(ProgramSearch<'a>: ebn0_db, best);

impl<'a> ProgramSearch<'a> {
    /// Starts from the settings' own or built-in program, or else from the best round trip, on about `sub_blocks` in frames of the
    /// stream's length. It needs the outer code.
    ///
    /// # Errors
    /// If the stream is not valid, lacks the outer code or runs no programs, or its frames would take
    /// more than 2^29 LLRs.
    pub fn new(
        config: &StreamConfig<'a>,
        ebn0_db: f64,
        sub_blocks: u64,
        seed: u64,
    ) -> Result<Self> {
        Self::until(None, config, ebn0_db, sub_blocks, seed)
    }

    /// Like [`Self::new`], but a trial that `deadline` cuts short has an infinite cost.
    ///
    /// # Errors
    /// Those of [`Self::new`].
    pub fn until(
        deadline: Option<Instant>,
        config: &StreamConfig<'a>,
        ebn0_db: f64,
        sub_blocks: u64,
        seed: u64,
    ) -> Result<Self> {
        let StreamConfig { params, settings, .. } = config;
        config.validate()?;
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
        let mut search = Self {
            config: *config,
            ebn0_db,
            seed,
            sub_blocks,
            trial: Trial::new(config)?,
            prices: Prices::rough(settings, params),
            most_rounds: None,
            generator: Xoshiro256PlusPlus::seed_from_u64(seed),
            current: (start, 0.0),
            best: (start, 0.0),
        };
        search.trial.deadline = deadline;
        search.start_over()?;
        // Small changes seldom find another depth.
        let trips = (1..=delay).rev().filter(|_| resolved.program().is_none());
        search.consider(trips.map(Program::light_round_trip))?;
        Ok(search)
    }

    /// Keeps to programs of at most so many [rounds](Program::rounds) of the RTL core. Call it
    /// before any [`Self::step`].
    ///
    /// # Errors
    /// If `most` is not from 1 to 127.
    pub fn limit_rounds(&mut self, most: usize) -> Result<()> {
        in_range("rounds", most, 1, Program::MAX_STEPS / 2)?;
        self.most_rounds = Some(most);
        if self.best.0.rounds() > most {
            self.best.0 = in_pairs(most, self.bounds().depth);
            self.start_over()?;
        }
        Ok(())
    }

    /// Goes on from the best of its own program and `others`.
    pub(super) fn consider(&mut self, others: impl Iterator<Item = Program>) -> Result<()> {
        for other in others {
            let cost = self.cost_of(other, self.best.1)?;
            if cost < self.best.1 {
                self.best = (other, cost);
                self.current = self.best;
            }
        }
        Ok(())
    }

    /// Goes by other prices from now on.
    pub(super) fn set_prices(&mut self, prices: Prices) -> Result<()> {
        self.prices = prices;
        self.best.1 = self.cost_of(self.best.0, f64::INFINITY)?;
        self.current = self.best;
        Ok(())
    }

    /// Drops each step that the best program does as well without, so that none is dead.
    pub(super) fn prune(&mut self) -> Result<()> {
        let mut at = 0;
        while at < self.best.0.steps() && self.best.0.steps() > 1 {
            let (steps, mut shorter) = (self.best.0.as_slice(), Program::EMPTY);
            shorter.extend(&[&steps[..at], &steps[at + 1..]].concat());
            let cost = self.cost_of(shorter, self.best.1)?;
            // With a step gone, an earlier one may have lost its use.
            (self.best, at) =
                if cost <= self.best.1 { ((shorter, cost), 0) } else { (self.best, at + 1) };
        }
        self.current = self.best;
        Ok(())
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

    /// Makes the frames, and tries the best program on them.
    fn start_over(&mut self) -> Result<()> {
        self.trial.make(self.ebn0_db, self.sub_blocks, self.seed)?;
        self.set_prices(self.prices)
    }

    /// Tries one more program, and says whether it is the best so far.
    ///
    /// # Errors
    /// If a lower Eb/N0 is out of range.
    pub fn step(&mut self) -> Result<bool> {
        /// Under `fixed`, a cost that leaves too little to learn from, and the step down that follows.
        const SOLVED: f64 = 0.2;
        const STEP_DB: f64 = 0.05;
        let candidate = self.bounds().changed(&self.current.0, &mut self.generator);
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

    fn bounds(&self) -> Bounds {
        let StreamConfig { params, settings, .. } = &self.config;
        Bounds {
            steps: if settings.schedule.runs_one_pass() {
                settings.max_updates
            } else {
                usize::MAX
            },
            depth: settings.chosen_delay(params.memory()).min(Program::MAX_LAYER),
            rounds: self.most_rounds,
        }
    }

    fn cost_of(&mut self, program: Program, bound: f64) -> Result<f64> {
        self.trial.cost(&self.config.settings.with_program(program), self.prices, bound)
    }
}
