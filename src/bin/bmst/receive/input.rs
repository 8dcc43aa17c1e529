//! A capture's samples, read on a thread of their own.

use crate::failure::{Outcome, cannot};
use crate::files::{input_name, open, size_of};
use crate::labels::{CHUNK, beacon_in, unpack};
use bmst::io::{CaptureFile, CaptureReader, Reader};
use bmst::link::ReceiverConfig;
use bmst::modem::Modulation;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Cursor, Read};
use std::sync::mpsc;
use std::time::Duration;

/// A file of this size or more gets a progress bar.
const LONG_FILE: u64 = 32 << 20;

pub enum Input {
    Samples(Box<CaptureReader>),
    /// A modem's hard decisions, packed as `send` packs labels.
    Labels(Reader, Modulation),
}

impl Input {
    /// Opens a capture, with a bar that follows it. If its format is a guess, it may turn out to be labels.
    pub fn open(
        file: &CaptureFile,
        is_guess: bool,
        is_shown: bool,
    ) -> Outcome<(Self, ProgressBar)> {
        let path = file.samples();
        let long = size_of(path).filter(|&size| size >= LONG_FILE && is_shown);
        let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left");
        let bar = long
            .map_or_else(ProgressBar::hidden, ProgressBar::new)
            .with_finish(ProgressFinish::AndClear);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let mut rest = bar.wrap_read(open(path)?);
        let mut head = Vec::new();
        (&mut rest)
            .take(if is_guess { CHUNK } else { 0 })
            .read_to_end(&mut head)
            .map_err(cannot("read", input_name(path)))?;
        let labels = beacon_in(&head, &ReceiverConfig::new());
        let bytes = Box::new(Cursor::new(head).chain(rest));
        let input = match labels {
            Some((modulation, _)) => Self::Labels(bytes, modulation),
            None => Self::Samples(Box::new(
                file.read(bytes).map_err(cannot("read", input_name(path)))?.with_realignment(),
            )),
        };
        Ok((input, bar))
    }

    fn read_into(&mut self, room: &mut Vec<[f32; 2]>) -> io::Result<usize> {
        match self {
            Self::Samples(reader) => reader.read_into(room),
            Self::Labels(reader, modulation) => {
                let mut bytes = Vec::new();
                reader.take(CHUNK / 8).read_to_end(&mut bytes)?;
                *room = unpack(&bytes, *modulation);
                Ok(room.len())
            }
        }
    }
}

/// Reads on another thread, since that costs as much as decoding, and gives `take` each run of
/// samples, or `None` when the input pauses. The last is empty, or an error. A few buffers go round between the two threads.
pub fn read_ahead(
    mut capture: Input,
    mut take: impl FnMut(Option<io::Result<&[[f32; 2]]>>) -> Outcome,
) -> Outcome {
    const RUNS_AHEAD: usize = 4;
    /// Each run costs both threads a wake-up. A pipe still gives what it has at once.
    const RUN: usize = 4 * CaptureReader::RUN;
    const PAUSE: Duration = Duration::from_millis(100);
    let (give_back, spent) = mpsc::channel();
    let (hand_over, filled) = mpsc::channel();
    let fresh = std::iter::repeat_n(vec![[0.0; 2]; RUN], RUNS_AHEAD);
    let read = move || {
        for mut room in fresh.chain(spent) {
            let count = capture.read_into(&mut room);
            let is_last = !matches!(count, Ok(1..));
            if hand_over.send((room, count)).is_err() || is_last {
                break;
            }
        }
    };
    std::thread::Builder::new().spawn(read).map_err(cannot("start", "a thread to read"))?;
    loop {
        let (room, count) = match filled.recv_timeout(PAUSE) {
            Ok(run) => run,
            Err(_) => {
                take(None)?;
                let Ok(run) = filled.recv() else { return Ok(()) };
                run
            }
        };
        take(Some(count.map(|count| &room[..count])))?;
        // After the last run, the reader has gone.
        let _ = give_back.send(room);
    }
}
