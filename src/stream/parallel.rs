//! A whole stream from a source of LLRs, with frames in parallel. Each thread reads a frame,
//! decodes it, and hands it on when its turn comes.

use super::config::StreamConfig;
use super::decoder::StreamDecoder;
use super::detached::Detached;
use super::event::{End, Event, Summary};
use super::frames::Frames;
use super::unpack::Unpacker;
use crate::any_decoder::{LlrBuffer, Llrs};
use crate::error::{Error, Result};
use crate::workspace::allocate_lazily;
use core::ops::ControlFlow;
use std::any::Any;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Where [`decode_stream`] gets its LLRs.
pub trait LlrSource: Send {
    /// The next LLRs: at most `most`, and none only at the end.
    fn next(&mut self, most: usize) -> Llrs<'_>;
}

impl LlrSource for Llrs<'_> {
    fn next(&mut self, most: usize) -> Llrs<'_> {
        let count = most.min(self.len());
        let next = self.part(0..count);
        *self = self.part(count..self.len());
        next
    }
}

type Consumer<'a> = dyn FnMut(Event) -> ControlFlow<()> + Send + 'a;

/// Decodes all of `source` on up to `threads` threads. Gives `None` if `events` asked to stop.
///
/// Events are the same, in the same order, for any number of threads. With more than one, each
/// holds a whole frame of LLRs.
pub fn decode_stream(
    config: &StreamConfig,
    threads: usize,
    source: &mut dyn LlrSource,
    events: &mut (dyn FnMut(Event) -> ControlFlow<()> + Send),
) -> Result<Option<Summary>> {
    // This also checks the configuration before any thread starts.
    let mut decoder = StreamDecoder::owned(config)?;
    let mut output = Output { events, stopped: false };
    if threads > 1 {
        drop(decoder);
        return in_parallel(config, threads, source, output);
    }
    while !output.stopped {
        let llrs = source.next(config.params.code_bits());
        if llrs.is_empty() {
            let summary = decoder.finish(&mut |event| output.give(event))?;
            return Ok((!output.stopped).then_some(summary));
        }
        decoder.push(llrs, &mut |event| output.give(event))?;
    }
    Ok(None)
}

struct Output<'a> {
    events: &'a mut Consumer<'a>,
    stopped: bool,
}

impl Output<'_> {
    fn give(&mut self, event: Event) {
        // A callback that panics leaves this set, and so is never called again.
        self.stopped =
            core::mem::replace(&mut self.stopped, true) || (self.events)(event).is_break();
    }
}

struct Reading<'a> {
    source: &'a mut dyn LlrSource,
    /// The number of the next frame, or `None` once the stream has ended.
    next: Option<u64>,
    llrs: u64,
    nans: u64,
}

struct Writing<'a> {
    output: Output<'a>,
    unpacker: Unpacker,
    bytes: Vec<u8>,
    next: u64,
    /// Frames that were ready before their turn.
    waiting: BTreeMap<u64, Detached>,
    end: End,
    error: Option<Error>,
    /// That of the source or of the callback, to pass on once all threads have stopped.
    panic: Option<Box<dyn Any + Send>>,
}

struct Shared<'a, 'b> {
    config: &'a StreamConfig<'a>,
    threads: usize,
    reading: Mutex<Reading<'a>>,
    writing: Mutex<Writing<'b>>,
    written: Condvar,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn in_parallel(
    config: &StreamConfig,
    threads: usize,
    source: &mut dyn LlrSource,
    output: Output,
) -> Result<Option<Summary>> {
    let writing = Writing {
        output,
        unpacker: Unpacker::new(config),
        bytes: allocate_lazily(Unpacker::workspace_bytes(config))?,
        next: 0,
        waiting: BTreeMap::new(),
        end: End::Terminated,
        error: None,
        panic: None,
    };
    let shared = Shared {
        config,
        threads,
        reading: Mutex::new(Reading { source, next: Some(0), llrs: 0, nans: 0 }),
        writing: Mutex::new(writing),
        written: Condvar::new(),
    };
    let work = || {
        match catch_unwind(AssertUnwindSafe(|| shared.work())) {
            Ok(Ok(())) => return,
            Ok(Err(error)) => _ = lock(&shared.writing).error.get_or_insert(error),
            Err(panic) => _ = lock(&shared.writing).panic.get_or_insert(panic),
        }
        shared.written.notify_all();
    };
    std::thread::scope(|scope| {
        // Those that do start share all the work.
        let start = || std::thread::Builder::new().spawn_scoped(scope, work).map(drop);
        let _ = (1..threads).try_for_each(|_| start());
        work();
    });
    let Reading { llrs, nans, .. } = *lock(&shared.reading);
    let Writing { output, unpacker, bytes, end, error, panic, .. } = &mut *lock(&shared.writing);
    if let Some(panic) = panic.take() {
        resume_unwind(panic);
    }
    error.map_or(Ok(()), Err)?;
    let summary = unpacker.finish(bytes, *end, llrs, &mut |event| output.give(event));
    Ok((!output.stopped).then_some(Summary { nans, ..summary }))
}

impl Shared<'_, '_> {
    fn work(&self) -> Result<()> {
        let mut bytes = allocate_lazily(Frames::workspace_bytes(self.config))?;
        let mut frames = Frames::new(self.config, &mut bytes)?;
        let mut inputs = Vec::new();
        while let Some((number, is_last)) = self.read(&mut inputs)? {
            let mut decoded = Detached::default();
            let mut keep = |event: Event| decoded.keep(event);
            for (input, count) in &inputs {
                frames.push(&mut bytes, input.llrs().part(0..*count), &mut keep)?;
            }
            if is_last {
                let end = frames.finish(&mut bytes, &mut keep)?;
                lock(&self.writing).end = end;
            }
            if self.write(number, decoded).is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Fills `inputs` with the next frame, reusing their memory. Returns its number, and whether
    /// the stream ends in it.
    fn read(&self, inputs: &mut Vec<(LlrBuffer, usize)>) -> Result<Option<(u64, bool)>> {
        let Reading { source, next, llrs, nans } = &mut *lock(&self.reading);
        let Some(number) = next.take() else { return Ok(None) };
        let code_bits = self.config.params.code_bits();
        for index in 0..self.config.frame_sub_blocks() as usize {
            if index == inputs.len() {
                inputs.push((LlrBuffer::new(self.config.storage(), code_bits), 0));
            }
            let (input, count) = &mut inputs[index];
            *count = 0;
            while *count < code_bits {
                let piece = source.next(code_bits - *count);
                if piece.is_empty() {
                    inputs.truncate(index + 1);
                    return Ok(Some((number, true)));
                }
                crate::error::in_range("LLRs from the source", piece.len(), 0, code_bits - *count)?;
                *nans += input.store(*count, piece)? as u64;
                *count += piece.len();
                *llrs += piece.len() as u64;
            }
        }
        *next = Some(number + 1);
        Ok(Some((number, false)))
    }

    /// Hands on every frame whose turn has come. Waits only while too many are ahead of theirs.
    fn write(&self, number: u64, decoded: Detached) -> ControlFlow<()> {
        let mut writing = lock(&self.writing);
        writing.waiting.insert(number, decoded);
        let Writing { output, unpacker, bytes, next, waiting, .. } = &mut *writing;
        while let Some(decoded) = waiting.remove(next) {
            decoded.replay(|event| unpacker.take(bytes, event, &mut |event| output.give(event)));
            *next += 1;
        }
        self.written.notify_all();
        let is_over = |writing: &Writing| {
            writing.output.stopped || writing.error.is_some() || writing.panic.is_some()
        };
        let is_crowded =
            |writing: &mut Writing| writing.waiting.len() >= self.threads && !is_over(writing);
        let writing =
            self.written.wait_while(writing, is_crowded).unwrap_or_else(PoisonError::into_inner);
        if is_over(&writing) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
