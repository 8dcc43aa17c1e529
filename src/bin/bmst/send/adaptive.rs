//! The options of an adaptive transmission, and the forecast that they make.

use super::sink::Sink;
use crate::failure::{Failure, Outcome, cannot};
use crate::files::input_name;
use crate::options::values;
use crate::plan::{PATIENCE, open_plan};
use bmst::config::RadioChoices;
use bmst::io::Plan;
use bmst::link::{LinkConfig, Sender};
use std::cell::Cell;
use std::ops::Range;
use std::path::PathBuf;

/// Feedback that stops for this many units is taken to be lost in a fade.
const SILENT_UNITS: usize = 8;

#[derive(clap::Args)]
#[command(next_help_heading = "Adaptive rate")]
#[command(group = clap::ArgGroup::new("adaptive").conflicts_with_all(["code", "rate"]))]
pub struct AdaptiveOptions {
    /// Send at the highest rate that this Es/N0 carries, from 1/8 to 15/16
    #[arg(long, group = "adaptive", value_name = "DB", allow_hyphen_values = true, value_parser = values::decibels)]
    esn0: Option<f64>,
    /// The same for an Es/N0 that changes. Each line is SYMBOL ESN0, or ESN0 alone to hold from now.
    /// FILE may be a named pipe
    #[arg(long, group = "adaptive", value_name = "FILE")]
    pub plan: Option<PathBuf>,
    /// What to keep in hand under either [default: 0.3]
    #[arg(long, requires = "adaptive", value_name = "DB", allow_hyphen_values = true, value_parser = values::decibels)]
    margin: Option<f64>,
    /// The transmission's name, a number of 32 bits that tells it from others [default: a random one]
    #[arg(long, requires = "adaptive", value_name = "N")]
    name: Option<u32>,
}

/// Feeds senders, and gives the adaptive ones their forecast.
pub struct Pilot {
    plan: Option<(Plan, String)>,
    margin_db: f64,
    /// The symbols of `SILENT_UNITS`.
    silence: u64,
    /// The symbols sent so far, and those before this transmission.
    symbols: u64,
    start: u64,
    /// A bad line of a live plan. It is reported once all data has been sent.
    fault: Option<Failure>,
}

impl AdaptiveOptions {
    /// The name of the first transmission, if that is adaptive.
    pub fn name(&self) -> Option<u32> {
        let is_adaptive = self.esn0.is_some() || self.plan.is_some();
        is_adaptive.then(|| self.name.unwrap_or_else(RadioChoices::random_name))
    }

    pub fn pilot(&self, link: &LinkConfig) -> Outcome<Pilot> {
        let plan = match &self.plan {
            Some(path) => Some((open_plan(path)?, input_name(path))),
            None => self.esn0.map(|esn0_db| (Plan::constant(esn0_db), String::new())),
        };
        if let Some((_, name)) = plan.as_ref().filter(|(plan, _)| !plan.has_line()) {
            warning!(
                "no line of {name} came in {PATIENCE:?}, so the rate is the lowest until one does"
            );
        }
        let silence = (SILENT_UNITS * link.params().code_bits() / link.modulation().bits()) as u64;
        let margin_db = self.margin.unwrap_or(RadioChoices::DEFAULT_MARGIN_DB);
        let needed_db = link.needed_esn0_db(LinkConfig::LEAST_RATE);
        // Feedback starts with a line that is too low on purpose.
        let is_whole = self.plan.as_ref().is_none_or(|path| path.is_file());
        let lowest_db = plan.iter().find(|_| is_whole).map(|(plan, _)| plan.lowest_db(0..u64::MAX));
        if let Some(lowest_db) = lowest_db.filter(|&lowest_db| lowest_db < needed_db) {
            warning!(
                "no rate works at {lowest_db} dB: the lowest, 1/8, needs {needed_db:.1} dB in {}, and is sent there",
                link.modulation().name()
            );
        }
        Ok(Pilot { plan, margin_db, silence, symbols: 0, start: 0, fault: None })
    }
}

impl Pilot {
    /// Sends `data` or, with `None`, ends the transmission.
    pub fn send(
        &mut self,
        sender: &mut Sender<Vec<u8>>,
        data: Option<&[u8]>,
        sink: &mut Sink,
    ) -> Outcome {
        let Self { plan: Some((plan, name)), margin_db, silence, start, fault, .. } = self else {
            return sink.write_from(|write| match data {
                Some(data) => sender.push(data, write),
                None => sender.finish(write),
            });
        };
        let now = Cell::from_mut(&mut self.symbols);
        let forecast = &mut |symbols: Range<u64>| {
            if let Err(error) = plan.update(now.get()) {
                fault.get_or_insert_with(|| cannot("use all of the plan", &name)(error));
            }
            if plan.has_fallen_silent(now.get(), *silence) {
                return f64::MIN;
            }
            plan.lowest_db(*start + symbols.start..*start + symbols.end) - *margin_db
        };
        sink.write_from(|write| {
            let write = &mut |labels: &[u8]| {
                now.set(now.get() + labels.len() as u64);
                write(labels);
            };
            match data {
                Some(data) => sender.push_planned(data, forecast, write),
                None => sender.finish_planned(forecast, write),
            }
        })?;
        self.start = if data.is_none() { self.symbols } else { self.start };
        Ok(())
    }

    pub fn conclude(self) -> Outcome {
        self.fault.map_or(Ok(()), Err)
    }
}
