//! The Es/N0 of an adaptive transmission, written as a plan that its sender can follow.

use crate::failure::{Failure, Outcome, cannot};
use crate::files::{Output, is_special, refuse_overwrite};
use bmst::link::LinkEvent;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

/// So low that a sender takes its lowest rate, in any modulation.
const LOWEST: &str = "-9\n";
/// The lines that wait for a slow reader. Older ones are dropped.
const WAITING_LINES: usize = 1024;
/// How long a pipe's reader gets to take the last lines.
const FAREWELL: Duration = Duration::from_millis(300);

#[derive(Clone, Default)]
struct Queue(Arc<Mutex<VecDeque<String>>>);

impl Queue {
    fn lines(&self) -> MutexGuard<'_, VecDeque<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A thread opens the file and writes it, since a pipe can make both wait for ever.
pub struct Feedback {
    queue: Queue,
    /// The most lines in the queue, and the longest wait at the end. A regular file has neither limit.
    limits: (usize, Duration),
    wake: mpsc::SyncSender<()>,
    outcome: mpsc::Receiver<Outcome>,
}

/// Writes lines until no more will come. A pipe's reader may go, and another take its place.
fn write_all(mut output: Output, queue: &Queue, woken: mpsc::Receiver<()>) -> Outcome {
    let next = || queue.lines().pop_front();
    for line in woken.iter().flat_map(|()| std::iter::from_fn(next)) {
        match output.write_through(line.as_bytes()) {
            Ok(()) | Err(Failure::ClosedPipe) => {}
            failure => return failure,
        }
    }
    Ok(())
}

impl Feedback {
    pub fn create(path: &Path, input: &Path) -> Outcome<Self> {
        refuse_overwrite(path, [input])?;
        let may_wait = path == "-" || is_special(path);
        let opened = (!may_wait).then(|| Output::create(path, [])).transpose()?;
        let ((wake, woken), (report, outcome)) = (mpsc::sync_channel(1), mpsc::channel());
        let (queue, path) = (Queue::default(), PathBuf::from(path));
        let limits = if may_wait { (WAITING_LINES, FAREWELL) } else { (usize::MAX, Duration::MAX) };
        let feedback = Self { queue: queue.clone(), limits, wake, outcome };
        let work = move || {
            let output = opened.map_or_else(|| Output::create(&path, []), Ok);
            report.send(output.and_then(|output| write_all(output, &queue, woken)))
        };
        std::thread::Builder::new()
            .spawn(work)
            .map_err(cannot("start", "a thread for feedback"))?;
        // A sender waits for its plan's first line.
        feedback.tell(LOWEST.into());
        Ok(feedback)
    }

    pub fn note(&self, event: &LinkEvent) {
        match event {
            LinkEvent::Rate { esn0_db, .. } => self.tell(format!("{esn0_db:.2}\n")),
            // A fade that hides the markers leaves nothing to measure.
            LinkEvent::Searching { .. } => self.tell(LOWEST.into()),
            _ => {}
        }
    }

    fn tell(&self, line: String) {
        let mut lines = self.queue.lines();
        if lines.len() == self.limits.0 {
            lines.pop_front();
        }
        lines.push_back(line);
        // If that fails, the thread is about to look anyway, or has failed.
        let _ = self.wake.try_send(());
    }

    pub fn conclude(self) -> Outcome {
        drop(self.wake);
        self.outcome.recv_timeout(self.limits.1).unwrap_or(Ok(()))
    }
}
