//! Runs the library's simulator with a progress bar, a results file and a cluster.

use super::cluster::{Cluster, interrupted};
use crate::failure::{Failure, Outcome};
use crate::options::command;
use bmst::config::{CodeSpec, DecoderSpec};
use bmst::report::{Record, ResultsFile, Search};
use bmst::sim::{Batch, Counts, Simulation, StopRule};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::sync::OnceLock;
use std::time::Duration;

pub struct Session<'a> {
    pub link: &'a CodeSpec,
    pub cluster: &'a Cluster,
    pub store: Option<ResultsFile>,
    pub seed: u64,
    pub stop: StopRule,
}

impl Session<'_> {
    /// Adds frames to whatever the store holds for this point. `None` if no frame was completed.
    pub fn measure(&self, receiver: &DecoderSpec, ebn0_db: f64) -> Outcome<Option<Record>> {
        let mut record = self.blank(receiver, ebn0_db)?;
        if let Some(stored) =
            self.store.as_ref().map(|store| store.find(&record)).transpose()?.flatten()
        {
            record.counts = stored.counts;
            record.saturation = stored.saturation;
        }
        let save = |counts: &Counts| {
            if counts.bits < record.counts.bits {
                return Ok(());
            }
            let mut so_far = record.clone();
            so_far.counts = *counts;
            self.save(&so_far)
        };
        let measure =
            |simulation: Simulation| simulation.measure(ebn0_db, record.counts, self.stop);
        record.counts = self.run(receiver, &save, measure)?;
        (record.counts.bits > 0).then(|| self.complete(record)).transpose()
    }

    /// The record of the point found and confirmed. With `loss`, that of float's search comes first.
    pub fn required(
        &self,
        receiver: &DecoderSpec,
        target_ber: f64,
        loss: bool,
    ) -> Outcome<Vec<Record>> {
        let mut found = self.search(receiver, target_ber, None)?;
        let mut records = Vec::new();
        if loss {
            let float =
                self.search(&receiver.in_float(), target_ber, Some(found.ebn0_db - 0.04))?;
            let loss_db = ((found.ebn0_db - float.ebn0_db) * 100.0).round() / 100.0;
            found.search.get_or_insert_default().loss_db = Some(loss_db);
            records.push(float);
        }
        let confirm =
            |simulation: Simulation| simulation.confirm(found.ebn0_db, target_ber, self.stop);
        let (ebn0_db, seed, counts) =
            self.run(receiver, &|_| Ok(()), confirm)?.ok_or_else(|| no_crossing(target_ber))?;
        found.confirm(ebn0_db, seed, counts);
        records.into_iter().chain([found]).map(|record| self.complete(record)).collect()
    }

    fn search(
        &self,
        receiver: &DecoderSpec,
        target_ber: f64,
        near_db: Option<f64>,
    ) -> Outcome<Record> {
        let search = |simulation: Simulation| simulation.required(target_ber, self.stop, near_db);
        let (ebn0_db, counts) =
            self.run(receiver, &|_| Ok(()), search)?.ok_or_else(|| no_crossing(target_ber))?;
        let mut record = self.blank(receiver, ebn0_db)?;
        record.counts = counts;
        record.search.insert(Search::default()).target_ber = target_ber;
        Ok(record)
    }

    /// The first failure of a rank or of `save` cancels the simulation.
    fn run<T>(
        &self,
        receiver: &DecoderSpec,
        save: &dyn Fn(&Counts) -> Outcome,
        job: impl FnOnce(Simulation) -> bmst::Result<T>,
    ) -> Outcome<T> {
        let failure: OnceLock<Failure> = OnceLock::new();
        let fail = |cause: Failure| _ = failure.set(cause);
        let bar = progress_bar(self.stop.bits);
        let progress = |ebn0_db: f64, counts: &Counts| {
            bar.set_position(counts.bits);
            bar.set_message(format!("{ebn0_db} dB, {} errors", counts.bit_errors));
            if counts.bits > 0 {
                save(counts).unwrap_or_else(fail);
            }
        };
        let runner = |batch: &Batch| {
            self.cluster.run(self.link, receiver, batch).map_err(fail).unwrap_or_default()
        };
        let is_cancelled = || interrupted() || failure.get().is_some();
        let simulation = Simulation::new(&receiver.config(self.link)?, self.seed)
            .with_modulation(self.link.modulation)
            .with_progress(&progress)
            .with_cancel(&is_cancelled)
            .with_runner(self.cluster.width, &runner);
        let result = job(simulation)?;
        failure.into_inner().map_or(Ok(result), Err)
    }

    fn blank(&self, receiver: &DecoderSpec, ebn0_db: f64) -> Outcome<Record> {
        let mut record = Record::new(self.link, receiver, ebn0_db, self.seed)?;
        record.command = command();
        Ok(record)
    }

    /// Adds what is measured once for a finished point, and stores it.
    fn complete(&self, mut record: Record) -> Outcome<Record> {
        if record.saturation.is_none() && !interrupted() {
            let simulation = Simulation::new(&record.receiver.config(self.link)?, self.seed)
                .with_modulation(self.link.modulation);
            record.saturation = simulation.saturation(record.ebn0_db)?;
        }
        self.save(&record).map(|()| record)
    }

    fn save(&self, record: &Record) -> Outcome {
        Ok(self.store.iter().try_for_each(|store| store.save(record))?)
    }
}

fn no_crossing(target_ber: f64) -> Failure {
    let cause = format!("the BER does not cross {target_ber:e} within 20 dB of the Shannon limit");
    if interrupted() { Failure::Interrupted } else { Failure::Data(cause) }
}

/// Draws only on a terminal.
fn progress_bar(bits: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent}% {msg}, {elapsed}");
    let bar = ProgressBar::new(bits)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}
