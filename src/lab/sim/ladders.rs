//! The search that makes a preset's decoders. It counts work and not seconds, so it ends alike on any machine.

use super::prices::Prices;
use super::programs::ProgramSearch;
use super::trial::Trial;
use crate::codec::decoder::program::built_in::BuiltIn;
use crate::codec::decoder::{Ladder, Program, Schedule, Settings, Siso};
use crate::codec::error::Result;
use crate::codec::params::Params;
use crate::stream::StreamConfig;

/// Passes on a sub-block after which MAP takes over. So the threshold is MAP's, and the speed max-log's.
const MAP_AFTER: usize = 4;
/// The frames that choose among programs have other noise than those that found them.
const SEEDS: [u64; 2] = [1001, 2002];

/// Seeks the decoders of the least work for one code.
#[derive(Clone, Debug)]
pub struct DecoderSearch<'a> {
    config: StreamConfig<'a>,
    ebn0s_db: Vec<f64>,
    effort: u64,
}

/// A first pass, and whether all its checks use min-sum.
#[derive(Clone, Copy, PartialEq)]
struct Rung {
    by_min_sum: bool,
    program: Program,
}

impl<'a> DecoderSearch<'a> {
    /// For links at these Eb/N0, the lowest first. Each program is sought on one frame of `length`
    /// sub-blocks, for about `effort` node updates times code bits.
    pub fn new(
        params: Params<'a>,
        settings: Settings,
        ebn0s_db: &[f64],
        length: u64,
        effort: u64,
    ) -> Self {
        let settings = settings.with_schedule(Schedule::Swift);
        let config = StreamConfig::new(params).with_settings(settings).with_length(length);
        Self { config, ebn0s_db: ebn0s_db.into(), effort }
    }

    /// The settings of `swift`: its SISO, tuning and ladder.
    ///
    /// # Errors
    /// If the parameters lack the outer code, or the frames would take more than 2^29 LLRs.
    pub fn swift(&self) -> Result<Settings> {
        let mut trials = self.trials()?;
        let settings = self.arithmetic(&mut trials)?;
        self.ladder_for(&settings, &mut trials)
    }

    /// The given settings with a ladder, and with their own SISO and tuning.
    ///
    /// # Errors
    /// Those of [`Self::swift`].
    pub fn ladder(&self) -> Result<Settings> {
        self.ladder_for(&self.config.settings, &mut self.trials()?)
    }

    fn trials(&self) -> Result<Vec<Trial<'a>>> {
        let mut trials = Vec::new();
        for &ebn0_db in &self.ebn0s_db {
            let mut trial = Trial::new(&self.config.with_length(2 * self.config.length))?;
            trial.make(ebn0_db, 1, SEEDS[1])?;
            trials.push(trial);
        }
        Ok(trials)
    }

    fn ladder_for(&self, settings: &Settings, trials: &mut [Trial]) -> Result<Settings> {
        let mut rungs = Vec::new();
        for &ebn0_db in self.ebn0s_db.iter().rev() {
            for by_min_sum in [true, false] {
                let rung = self.best_rung(settings, ebn0_db, by_min_sum, &rungs)?;
                if !rungs.contains(&rung) {
                    rungs.push(rung);
                }
            }
        }
        self.best_ladder(settings, &rungs, trials)
    }

    /// The program for `fixed` under these settings: as long as the built-in one at most, and with
    /// fewer errors where those begin, which it seeks from `ebn0_db` down.
    ///
    /// # Errors
    /// Those of [`Self::swift`].
    pub fn fixed(&self, settings: &Settings, ebn0_db: f64) -> Result<Program> {
        let params = self.config.params;
        let settings = settings.with_schedule(Schedule::Fixed).resolved(&params)?;
        let built_in = settings.program;
        let settings = settings.with_max_updates(built_in.steps()).with_delay(built_in.depth());
        let config = self.config.with_settings(settings).with_length(self.config.length / 3);
        let mut search = ProgramSearch::new(&config, ebn0_db, self.config.length, SEEDS[0])?;
        while search.trial.spent < 2 * self.effort {
            search.step()?;
        }
        let (found, ebn0_db) = (search.program(), search.ebn0_db());
        let mut check = ProgramSearch::new(&config, ebn0_db, 4 * self.config.length, SEEDS[1])?;
        check.consider([found].into_iter())?;
        check.prune()?;
        Ok(check.program())
    }

    fn tuned(&self, settings: &Settings, name: &str, value: usize) -> Result<Settings> {
        let params = &self.config.params;
        Ok(settings.with_tuning(settings.tuning(params.code(), params.memory()).with(name, value)?))
    }

    /// The product of the costs in all trials, so that each Eb/N0 weighs the same.
    fn score(&self, settings: &Settings, trials: &mut [Trial]) -> Result<f64> {
        let prices = Prices::fine(settings, &self.config.params);
        trials.iter_mut().map(|trial| trial.cost(settings, prices, f64::INFINITY)).product()
    }

    /// The SISO, the chain and the offset, each in turn, as they suit the built-in ladder.
    fn arithmetic(&self, trials: &mut [Trial]) -> Result<Settings> {
        let start =
            self.tuned(&self.config.settings.with_siso(Siso::MaxLog), "map_after", MAP_AFTER)?;
        let mut best = (start, self.score(&start, trials)?);
        let is_short = start.tuning(self.config.params.code(), 0).short_box_plus;
        let changes = [
            ("max_log_offset", 2),
            ("max_log_offset", 6),
            ("map_after", 0),
            ("short_box_plus", 1 - is_short),
        ];
        for (name, value) in changes {
            let mut other = self.tuned(&best.0, name, value)?;
            if name == "map_after" {
                other = other.with_siso(Siso::Map);
            }
            let score = self.score(&other, trials)?;
            best = if score < best.1 { (other, score) } else { best };
        }
        Ok(best.0)
    }

    fn best_rung(
        &self,
        settings: &Settings,
        ebn0_db: f64,
        by_min_sum: bool,
        found: &[Rung],
    ) -> Result<Rung> {
        let params = &self.config.params;
        let settings = self.tuned(settings, "min_sum_rungs", by_min_sum.into())?;
        let (built_in, delay) =
            (BuiltIn::new(params.code(), params.memory()), settings.delay(params.memory()));
        let config = self.config.with_settings(settings);
        let mut search = ProgramSearch::new(&config, ebn0_db, 1, SEEDS[0])?;
        search.set_prices(Prices::fine(&settings, params))?;
        let released = (0..).map_while(|number| built_in.rung(&Program::EMPTY, number, delay));
        search.consider(found.iter().rev().map(|rung| rung.program).chain(released))?;
        let end = search.trial.spent + self.effort / 2;
        while search.trial.spent < end {
            search.step()?;
        }
        search.prune()?;
        Ok(Rung { by_min_sum, program: search.program() })
    }

    /// `None` if they are too many, or if those by min-sum do not all come first.
    fn with_rungs(&self, settings: &Settings, rungs: Vec<Rung>) -> Option<Settings> {
        rungs.is_sorted_by_key(|rung| !rung.by_min_sum).then_some(())?;
        let texts: Vec<String> = rungs.iter().map(|rung| rung.program.to_string()).collect();
        let count = rungs.iter().filter(|rung| rung.by_min_sum).count();
        Some(
            self.tuned(settings, "min_sum_rungs", count)
                .ok()?
                .with_ladder(Ladder::new(&texts.join(";")).ok()?),
        )
    }

    /// Starts from the best split between the two kinds of rung, and then adds or drops one at a time.
    fn best_ladder(
        &self,
        settings: &Settings,
        rungs: &[Rung],
        trials: &mut [Trial],
    ) -> Result<Settings> {
        let mut best = (*settings, f64::INFINITY, vec![false; rungs.len()]);
        let mut consider =
            |best: &mut (Settings, f64, Vec<bool>), chosen: Vec<bool>| -> Result<()> {
                let own = rungs
                    .iter()
                    .zip(&chosen)
                    .filter_map(|(rung, &is_chosen)| is_chosen.then_some(*rung));
                if let Some(settings) = self.with_rungs(settings, own.collect()) {
                    let score = self.score(&settings, trials)?;
                    let is_shorter = best.2.iter().zip(&chosen).all(|(was, is)| was >= is);
                    // A rung must earn its place.
                    if score < best.1 * if is_shorter { 1.005 } else { 0.995 } {
                        *best = (settings, score, chosen);
                    }
                }
                Ok(())
            };
        for split in (0..rungs.len()).step_by(2) {
            let is_chosen = |(index, rung): (usize, &Rung)| rung.by_min_sum == (index < split);
            consider(&mut best, rungs.iter().enumerate().map(is_chosen).collect())?;
        }
        for index in (0..rungs.len()).chain(0..rungs.len()) {
            let mut chosen = best.2.clone();
            chosen[index] ^= true;
            consider(&mut best, chosen)?;
        }
        Ok(best.0)
    }
}
