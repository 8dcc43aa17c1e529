//! Measures one point. Frames count in their own order, so threads and machines change nothing.

use super::batch::Batch;
use super::counts::Counts;
use crate::codec::error::Result;
use crate::radio::modem::Modulation;
use crate::stream::StreamConfig;
use std::time::Instant;

/// Batches grow until they take this long, which is also how often progress is reported.
const BATCH_SECONDS: f64 = 1.0;

/// When a point ends: at the first of its limits.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StopRule {
    /// Data bits.
    pub bits: u64,
    /// Bit errors. The frame that brings them is completed.
    pub errors: u64,
    /// Time. This alone makes counts depend on the machine.
    pub seconds: Option<f64>,
}

impl StopRule {
    /// After `bits` bits, and no sooner.
    pub const fn new(bits: u64) -> Self {
        Self { bits, errors: u64::MAX, seconds: None }
    }

    fn is_met(&self, counts: &Counts) -> bool {
        counts.bit_errors >= self.errors || counts.bits >= self.bits
    }
}

type Runner<'a> = &'a dyn Fn(&Batch) -> Vec<Option<Counts>>;

/// Monte Carlo runs of one link. Data and noise depend on the seed and the frame's number alone.
///
/// With the `threads` feature, frames run on `rayon`'s threads.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    pub(super) config: StreamConfig<'a>,
    pub(super) seed: u64,
    pub(super) modulation: Modulation,
    pub(super) is_cancelled: &'a (dyn Fn() -> bool + Sync),
    progress: &'a dyn Fn(f64, &Counts),
    /// Frames that can run at once.
    width: usize,
    runner: Option<Runner<'a>>,
}
brief_debug!(Simulation<'a>: config, seed, modulation);

impl<'a> Simulation<'a> {
    /// Simulates frames of `config`, without records.
    pub fn new(config: &StreamConfig<'a>, seed: u64) -> Self {
        #[cfg(feature = "threads")]
        let width = rayon::current_num_threads();
        #[cfg(not(feature = "threads"))]
        let width = 1;
        let config = *config;
        Self {
            config,
            seed,
            modulation: Modulation::Bpsk,
            is_cancelled: &|| false,
            progress: &|_, _| (),
            width,
            runner: None,
        }
    }

    /// Sends this modulation in place of BPSK, to a demapper that knows the channel.
    pub fn with_modulation(self, modulation: Modulation) -> Self {
        Self { modulation, ..self }
    }

    /// Calls `progress` about once a second, with the Eb/N0 in hand and its counts so far.
    pub fn with_progress(self, progress: &'a dyn Fn(f64, &Counts)) -> Self {
        Self { progress, ..self }
    }

    /// Once `is_cancelled` says so, frames in flight are dropped, and the others are returned.
    pub fn with_cancel(self, is_cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { is_cancelled, ..self }
    }

    /// Has `runner` do what [`Batch::run`] does, `width` frames at a time. If it fails, it must
    /// cancel the simulation.
    pub fn with_runner(
        self,
        width: usize,
        runner: &'a dyn Fn(&Batch) -> Vec<Option<Counts>>,
    ) -> Self {
        Self { width: width.max(1), runner: Some(runner), ..self }
    }

    /// Adds frames to `counts`, which are those of an earlier run or none, until `stop` is met.
    /// The result is that of one direct run.
    ///
    /// # Errors
    /// If the stream or the Eb/N0 is refused, or the allocator has no room.
    pub fn measure(&self, ebn0_db: f64, counts: Counts, stop: StopRule) -> Result<Counts> {
        self.config.validate()?;
        if stop.is_met(&counts) {
            return Ok(counts);
        }
        let found = self.extend(ebn0_db, self.whole_frames(ebn0_db, counts)?, stop, u64::MAX)?;
        // A run that is cut off before it has caught up loses nothing.
        Ok(if found.bits < counts.bits && !stop.is_met(&found) { counts } else { found })
    }

    /// `counts` less a last frame that was short, which is decoded again for that. Where that
    /// cannot be done, the run starts afresh.
    fn whole_frames(&self, ebn0_db: f64, counts: Counts) -> Result<Counts> {
        let length = self.config.length;
        let lacking = counts.frames.saturating_mul(length).saturating_sub(counts.sub_blocks);
        if lacking == 0 {
            return Ok(counts);
        } else if lacking >= length || counts.frames == 1 {
            return Ok(Counts::default());
        }
        let last = self.batch(ebn0_db, vec![(counts.frames - 1, length - lacking)]);
        let last = last.run(&self.config, self.is_cancelled)?.pop().flatten();
        Ok(last.and_then(|last| counts.without(last)).unwrap_or_default())
    }

    fn batch(&self, ebn0_db: f64, frames: Vec<(u64, u64)>) -> Batch {
        let Self { seed, modulation, .. } = *self;
        Batch { ebn0_db, seed, modulation, frames, seconds: None, hopeless: u64::MAX }
    }

    /// A frame that passes `hopeless` errors ends early.
    pub(super) fn extend(
        &self,
        ebn0_db: f64,
        mut counts: Counts,
        stop: StopRule,
        hopeless: u64,
    ) -> Result<Counts> {
        self.config.validate()?;
        let start = Instant::now();
        let mut frame_count = self.width;
        while !stop.is_met(&counts) && !(self.is_cancelled)() {
            let began = start.elapsed().as_secs_f64();
            let batch = Batch {
                seconds: stop.seconds.map(|limit| limit - began),
                hopeless,
                ..self.batch(ebn0_db, self.next_frames(&counts, stop).take(frame_count).collect())
            };
            let frames = match self.runner {
                Some(runner) => runner(&batch),
                None => batch.run(&self.config, self.is_cancelled)?,
            };
            for frame in frames.into_iter().map_while(|frame| frame) {
                // Only the last frame may be short, or the counts could not be resumed.
                let ends_whole = counts.sub_blocks == counts.frames * self.config.length;
                if !stop.is_met(&counts) && ends_whole {
                    counts.merge(&frame);
                }
            }
            (self.progress)(ebn0_db, &counts);
            let now = start.elapsed().as_secs_f64();
            let ends_short = counts.sub_blocks < counts.frames * self.config.length;
            if ends_short || stop.seconds.is_some_and(|limit| now >= limit) {
                break;
            }
            if now - began < BATCH_SECONDS / 2.0 {
                frame_count = frame_count.saturating_mul(2);
            }
        }
        Ok(counts)
    }

    /// The number and length of each frame to come. The last is short if the bits allow no more.
    fn next_frames(&self, counts: &Counts, stop: StopRule) -> impl Iterator<Item = (u64, u64)> {
        let wanted = (stop.bits - counts.bits).div_ceil(self.config.params.payload_bits() as u64);
        let length = self.config.length;
        (counts.frames..)
            .zip((0..wanted.div_ceil(length)).map(move |frame| length.min(wanted - frame * length)))
    }
}
