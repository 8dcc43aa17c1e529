//! One simulated point, on other threads, so that this one can answer Ctrl-C.

use crate::config::Config;
use crate::errors::refused;
use bmst::report::Record;
use bmst::sim::{Counts, Simulation, StopRule};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// How often signals are looked at.
const TICK: Duration = Duration::from_millis(50);

/// Returns the record as JSON. `progress` gets the bits and the errors so far.
#[pyfunction]
pub fn measure(
    py: Python,
    config: &Config,
    ebn0_db: f64,
    seed: u64,
    limits: (u64, Option<u64>, Option<f64>),
    threads: usize,
    progress: &Bound<PyAny>,
) -> PyResult<String> {
    let Config { link, receiver, .. } = config;
    let (bits, errors, seconds) = limits;
    let mut stop = StopRule::new(bits);
    stop.errors = errors.unwrap_or(stop.errors);
    stop.seconds = seconds;
    let stream = receiver.config(link).map_err(refused)?;
    let mut record = Record::new(link, receiver, ebn0_db, seed).map_err(refused)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(refused)?;
    let is_cancelled = AtomicBool::new(false);
    let so_far = [AtomicU64::new(0), AtomicU64::new(0)];
    let run = || {
        let note = |_: f64, counts: &Counts| {
            so_far[0].store(counts.bits, Relaxed);
            so_far[1].store(counts.bit_errors, Relaxed);
        };
        Simulation::new(&stream, seed)
            .with_modulation(link.modulation)
            .with_progress(&note)
            .with_cancel(&|| is_cancelled.load(Relaxed))
            .measure(ebn0_db, Counts::default(), stop)
    };
    let waiter = std::thread::current();
    record.counts = std::thread::scope(|scope| {
        let worker = scope.spawn(|| {
            let counts = pool.install(run);
            waiter.unpark();
            counts
        });
        while !worker.is_finished() {
            py.detach(|| std::thread::park_timeout(TICK));
            py.check_signals()
                .and_then(|()| progress.call1((so_far[0].load(Relaxed), so_far[1].load(Relaxed))))
                .inspect_err(|_| is_cancelled.store(true, Relaxed))?;
        }
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(refused)
    })?;
    Ok(record.to_json().map_err(refused)?.to_string())
}
