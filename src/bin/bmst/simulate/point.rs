//! Measures one point. Frames count in their own order, so threads and ranks change nothing.

use super::batch::{Batch, interrupted};
use super::cluster::Cluster;
use super::saturation;
use crate::any_decoder::AnyDecoder;
use crate::failure::Outcome;
use crate::options::link::Link;
use crate::options::receiver::Receiver;
use crate::results::record::Record;
use crate::results::store::Store;
use crate::results::tally::Tally;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::{Duration, Instant};

/// Batches grow until they take this long, which is also how much `kill -9` can lose.
const BATCH_SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Limits {
    pub errors: u64,
    pub bits: u64,
    pub seconds: Option<f64>,
}

impl Limits {
    fn reached(&self, counts: &Tally) -> bool {
        counts.bit_errors >= self.errors || counts.bits >= self.bits
    }
}

pub struct Simulator<'a> {
    pub link: &'a Link,
    pub cluster: &'a Cluster,
    pub store: &'a Store,
    pub seed: u64,
}

impl Simulator<'_> {
    /// Adds frames to whatever the store holds for this point, until a limit is reached.
    pub fn measure(&self, receiver: &Receiver, ebn0_db: f64, limits: Limits) -> Outcome<Record> {
        let mut record = self.blank(receiver, ebn0_db)?;
        if let Some(stored) = self.store.find(&record)? {
            record = stored;
        }
        self.extend(&mut record, receiver, limits, u64::MAX, |record| self.store.save(record))?;
        Ok(record)
    }

    /// Like `measure`, but it stores nothing, and gives up inside a frame that passes the errors.
    pub fn probe(&self, receiver: &Receiver, ebn0_db: f64, limits: Limits) -> Outcome<Record> {
        let mut record = self.blank(receiver, ebn0_db)?;
        self.extend(&mut record, receiver, limits, limits.errors, |_| Ok(()))?;
        Ok(record)
    }

    /// Adds what is measured once for a finished point, and stores it.
    pub fn complete(&self, record: &mut Record, receiver: &Receiver) -> Outcome {
        if record.saturation.is_none() && !interrupted() {
            record.saturation = saturation::sample(self.link, receiver, record.ebn0_db, self.seed)?;
        }
        self.store.save(record)
    }

    fn blank(&self, receiver: &Receiver, ebn0_db: f64) -> Outcome<Record> {
        let backend = AnyDecoder::new(self.link, receiver)?.backend();
        Ok(Record::new(self.link, receiver, backend, ebn0_db, self.seed))
    }

    fn extend(
        &self,
        record: &mut Record,
        receiver: &Receiver,
        limits: Limits,
        hopeless: u64,
        save: impl Fn(&Record) -> Outcome,
    ) -> Outcome {
        let start = Instant::now();
        let bar = progress_bar(record.ebn0_db, limits.bits);
        let mut frame_count = self.cluster.width;
        while !limits.reached(&record.counts) && !interrupted() {
            let began = start.elapsed().as_secs_f64();
            let batch = Batch {
                receiver: receiver.clone(),
                backend: receiver.backend,
                ebn0_db: record.ebn0_db,
                seed: self.seed,
                frames: self.next_frames(&record.counts, limits).take(frame_count).collect(),
                seconds: limits.seconds.map(|limit| limit - began),
                hopeless,
            };
            for counts in
                self.cluster.run(self.link, &batch)?.into_iter().map_while(|counts| counts)
            {
                if !limits.reached(&record.counts) {
                    record.counts.merge(&counts);
                }
            }
            if record.counts.bits > 0 {
                save(record)?;
            }
            bar.set_position(record.counts.bits);
            bar.set_message(format!("{} errors", record.counts.bit_errors));
            let now = start.elapsed().as_secs_f64();
            if limits.seconds.is_some_and(|limit| now >= limit) {
                break;
            }
            if now - began < BATCH_SECONDS / 2.0 {
                frame_count *= 2;
            }
        }
        Ok(())
    }

    /// The number and length of each frame to come. The last is short if the bits allow no more.
    fn next_frames(&self, counts: &Tally, limits: Limits) -> impl Iterator<Item = (u64, u64)> {
        let wanted = (limits.bits - counts.bits).div_ceil(self.link.info_bits() as u64);
        let length = self.link.length;
        (counts.frames..)
            .zip((0..wanted.div_ceil(length)).map(move |frame| length.min(wanted - frame * length)))
    }
}

/// Draws only on a terminal.
fn progress_bar(ebn0_db: f64, bits: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent}% {msg}, {elapsed}");
    let bar = ProgressBar::new(bits)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_prefix(format!("{ebn0_db} dB"))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}
