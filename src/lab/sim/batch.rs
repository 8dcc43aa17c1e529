//! Runs some frames on this process's threads.

use super::counts::{Counts, FrameCounts};
use super::traffic::Traffic;
use crate::any_decoder::{LlrBuffer, Llrs};
use crate::codec::error::Result;
use crate::codec::workspace::allocate_lazily;
use crate::radio::modem::Modulation;
use crate::stream::frames::Frames;
use crate::stream::{Event, StreamConfig};
#[cfg(feature = "threads")]
use rayon::prelude::*;
use std::time::Instant;

/// Frames of one point that may run side by side, here or on other machines.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "formats", derive(serde::Serialize, serde::Deserialize))]
pub struct Batch {
    pub(super) ebn0_db: f64,
    pub(super) seed: u64,
    pub(super) modulation: Modulation,
    /// Each frame's number and length.
    pub(super) frames: Vec<(u64, u64)>,
    /// After this long, frames in flight end early and no others start.
    pub(super) seconds: Option<f64>,
    /// A frame with more errors than this ends early.
    pub(super) hopeless: u64,
}

impl Batch {
    /// Deals the frames out in turn to `count` workers, and gives the share of number `worker`.
    pub fn share(&self, worker: usize, count: usize) -> Self {
        let frames = self.frames.iter().copied().skip(worker).step_by(count.max(1)).collect();
        Self { frames, ..self.clone() }
    }

    /// The counts of each frame, or `None` where it did not run to its end.
    ///
    /// # Errors
    /// If the stream or the Eb/N0 is refused, or the allocator has no room.
    pub fn run(
        &self,
        config: &StreamConfig,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Option<Counts>>> {
        let start = Instant::now();
        let is_late = || self.seconds.is_some_and(|limit| start.elapsed().as_secs_f64() > limit);
        #[cfg(feature = "threads")]
        let frames = self.frames.par_iter().with_max_len(1);
        #[cfg(not(feature = "threads"))]
        let frames = self.frames.iter();
        let run = |(place, &(frame, length)): (usize, &(u64, u64))| {
            if is_cancelled() || place > 0 && is_late() {
                return Ok(None);
            }
            let traffic = Traffic::new(&config.params, self.ebn0_db, (self.seed, frame), length)?;
            self.run_frame(config, traffic.with_modulation(self.modulation), &is_late, is_cancelled)
        };
        frames.enumerate().map(run).collect()
    }

    fn run_frame(
        &self,
        config: &StreamConfig,
        mut traffic: Traffic,
        is_late: &dyn Fn() -> bool,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Option<Counts>> {
        let start = Instant::now();
        let mut bytes = allocate_lazily(Frames::workspace_bytes(config))?;
        let mut frames = Frames::new(config, &mut bytes)?;
        let mut input = LlrBuffer::new(frames.storage(), config.params.code_bits());
        let mut frame = FrameCounts::new(&config.params);
        while !is_cancelled() {
            let sent = traffic.send()?.map(|llrs| input.store(0, Llrs::F32(llrs))).transpose()?;
            let mut count = |event: Event| match event {
                Event::SubBlock(decision) => {
                    frame.add(traffic.errors_in(decision.bits), decision.status)
                }
                Event::Mended { .. } => frame.counts.mendings += 1,
                _ => {}
            };
            let clock = Instant::now();
            match sent {
                Some(_) => _ = frames.push(&mut bytes, input.llrs(), &mut count)?,
                None => frames.end_frame(&mut bytes, &mut count)?,
            }
            frame.counts.decode_seconds += clock.elapsed().as_secs_f64();
            if sent.is_none() {
                return Ok(Some(frame.close(start.elapsed().as_secs_f64())));
            }
            if is_late() || frame.counts.bit_errors > self.hopeless {
                traffic.left = 0;
            }
        }
        Ok(None)
    }
}
