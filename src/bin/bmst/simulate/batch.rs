//! Runs some frames on this process's threads.

use crate::any_decoder::AnyDecoder;
use crate::failure::Outcome;
use crate::options::link::Link;
use crate::options::receiver::{BackendName, Receiver};
use crate::results::tally::{FrameTally, Tally};
use crate::traffic::Traffic;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C drop the frames in flight and keep the rest.
pub fn catch_interrupts() {
    if let Err(error) = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed)) {
        warning!("Ctrl-C will end the run at once: {error}");
    }
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Batch {
    pub receiver: Receiver,
    pub backend: BackendName,
    pub ebn0_db: f64,
    pub seed: u64,
    /// Each frame's number and length.
    pub frames: Vec<(u64, u64)>,
    /// After this long, frames in flight end early and no others start.
    pub seconds: Option<f64>,
    /// A frame with more errors than this ends early.
    pub hopeless: u64,
}

impl Batch {
    /// The counts of each frame, or `None` where it did not run.
    pub fn run(&self, link: &Link) -> Outcome<Vec<Option<Tally>>> {
        let start = Instant::now();
        let receiver = self.receiver.on(self.backend);
        let late = || self.seconds.is_some_and(|limit| start.elapsed().as_secs_f64() > limit);
        let frames = self.frames.par_iter().with_max_len(1).enumerate();
        frames
            .map(|(place, &(frame, length))| {
                if interrupted() || place > 0 && late() {
                    return Ok(None);
                }
                let traffic = Traffic::new(link, self.ebn0_db, (self.seed, frame), length)?;
                self.run_frame(link, AnyDecoder::new(link, &receiver)?, traffic, &late)
            })
            .collect()
    }

    fn run_frame(
        &self,
        link: &Link,
        mut decoder: AnyDecoder,
        mut traffic: Traffic,
        late: &impl Fn() -> bool,
    ) -> Outcome<Option<Tally>> {
        let start = Instant::now();
        let mut tally = FrameTally::new(link);
        let mut input = decoder.input();
        let mut sending = true;
        while !interrupted() {
            if sending {
                match traffic.send()? {
                    Some(received) => _ = input.set(received)?,
                    None => sending = false,
                }
            }
            let clock = Instant::now();
            let decision = if sending { decoder.push(&input)? } else { decoder.finish()? };
            tally.counts.decode_seconds += clock.elapsed().as_secs_f64();
            match decision {
                Some((bits, status)) => tally.add(traffic.errors_in(bits), status),
                None if sending => {}
                None => return Ok(Some(tally.close(start.elapsed().as_secs_f64()))),
            }
            if late() || tally.counts.bit_errors > self.hopeless {
                traffic.left = 0;
            }
        }
        Ok(None)
    }
}
