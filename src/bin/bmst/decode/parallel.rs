//! Frames in parallel. Each thread reads a frame, decodes it, and writes it when its turn comes.

use super::frame::{Ending, Frame, SubBlocks};
use super::sink::Sink;
use super::source::Source;
use crate::any_decoder::{AnyDecoder, Input};
use crate::failure::{Failure, Outcome};
use crate::options::link::Link;
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

struct Reading<'a> {
    source: &'a mut Source,
    /// The number of the next frame, or `None` once the stream has ended.
    next: Option<u64>,
}

type Decoded = (SubBlocks, Ending);

struct Writing<'a> {
    sink: &'a mut Sink,
    next: u64,
    /// Frames that were ready before their turn.
    waiting: BTreeMap<u64, Decoded>,
    failure: Option<Failure>,
}

struct Shared<'a> {
    link: &'a Link,
    threads: usize,
    reading: Mutex<Reading<'a>>,
    writing: Mutex<Writing<'a>>,
    written: Condvar,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn decode(
    decoder: &AnyDecoder,
    link: &Link,
    threads: usize,
    source: &mut Source,
    sink: &mut Sink,
) -> Outcome {
    let shared = Shared {
        link,
        threads,
        reading: Mutex::new(Reading { source, next: Some(0) }),
        writing: Mutex::new(Writing { sink, next: 0, waiting: BTreeMap::new(), failure: None }),
        written: Condvar::new(),
    };
    let work = || {
        if let Err(failure) = shared.work(decoder.clone()) {
            lock(&shared.writing).failure.get_or_insert(failure);
            shared.written.notify_all();
        }
    };
    std::thread::scope(|scope| {
        let started = (1..threads)
            .take_while(|_| std::thread::Builder::new().spawn_scoped(scope, work).is_ok())
            .count();
        if started + 1 < threads {
            warning!("only {} of {threads} threads could start", started + 1);
        }
        work();
    });
    lock(&shared.writing).failure.take().map_or(Ok(()), Err)
}

impl Shared<'_> {
    fn work(&self, mut decoder: AnyDecoder) -> Outcome {
        let mut inputs = Vec::new();
        while let Some(number) = self.read(&decoder, &mut inputs)? {
            let mut decided = Vec::new();
            let mut frame = Frame::new(&mut decoder, self.link, |bits: &[u8], settled| {
                decided.push((bits.to_vec(), settled));
                Ok(())
            });
            inputs.iter().try_for_each(|(input, count)| frame.push(input, *count))?;
            let ending = frame.finish()?;
            self.write(number, (decided, ending))?;
        }
        Ok(())
    }

    /// Fills `inputs` with the next frame, reusing their memory, and returns its number.
    fn read(&self, decoder: &AnyDecoder, inputs: &mut Vec<(Input, usize)>) -> Outcome<Option<u64>> {
        let mut reading = lock(&self.reading);
        let Some(number) = reading.next.take() else { return Ok(None) };
        for index in 0..self.link.frame_sub_blocks() as usize {
            if index == inputs.len() {
                inputs.push((decoder.input(), 0));
            }
            let (input, count) = &mut inputs[index];
            *count = reading.source.next(input)?;
            if *count < self.link.code_bits() {
                inputs.truncate(index + 1);
                return Ok(Some(number));
            }
        }
        reading.next = Some(number + 1);
        Ok(Some(number))
    }

    /// Writes every frame whose turn has come. Waits only while too many are ahead of theirs.
    fn write(&self, number: u64, decoded: Decoded) -> Outcome {
        let mut writing = lock(&self.writing);
        writing.waiting.insert(number, decoded);
        let Writing { sink, next, waiting, .. } = &mut *writing;
        while let Some((decided, ending)) = waiting.remove(next) {
            decided.iter().try_for_each(|(bits, settled)| sink.push(bits, *settled))?;
            sink.end_frame(ending);
            *next += 1;
        }
        self.written.notify_all();
        let is_crowded = |writing: &mut Writing| {
            writing.waiting.len() >= self.threads && writing.failure.is_none()
        };
        let writing =
            self.written.wait_while(writing, is_crowded).unwrap_or_else(PoisonError::into_inner);
        writing.failure.clone().map_or(Ok(()), Err)
    }
}
