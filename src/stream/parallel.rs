//! A whole stream from a source of LLRs, on one thread or with frames in parallel.

use super::config::StreamConfig;
use super::decoder::{Order, StreamDecoder};
use super::event::{Event, Summary};
use super::pool::{Collector, Pool, Ticket, Told};
use crate::any_decoder::{LlrBuffer, Llrs};
use crate::codec::error::{Result, in_range};
use core::ops::ControlFlow;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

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

/// Decodes all of `source` on up to `threads` threads. Gives `None` if `events` asked to stop.
///
/// Events are the same, in the same order, for any number of threads. With more than one, each
/// holds a whole frame of LLRs.
///
/// # Errors
/// Those of [`StreamDecoder::owned`](super::StreamDecoder::owned), or if the LLRs are of a type that it does not take.
pub fn decode_stream(
    config: &StreamConfig,
    threads: usize,
    source: &mut dyn LlrSource,
    events: &mut (dyn FnMut(Event) -> ControlFlow<()> + Send),
) -> Result<Option<Summary>> {
    let mut output = Output { events, stopped: false };
    let outcome =
        (threads > 1).then(|| in_parallel(config, threads, source, &mut output)).flatten();
    let summary = outcome.unwrap_or_else(|| in_turn(config, source, &mut output))?;
    Ok(summary.filter(|_| !output.stopped))
}

struct Output<'a> {
    events: &'a mut (dyn FnMut(Event) -> ControlFlow<()> + Send),
    stopped: bool,
}

impl Output<'_> {
    fn give(&mut self, event: Event) {
        self.stopped = self.stopped || (self.events)(event).is_break();
    }
}

fn in_turn(
    config: &StreamConfig,
    source: &mut dyn LlrSource,
    output: &mut Output,
) -> Result<Option<Summary>> {
    let mut decoder = StreamDecoder::owned(config)?;
    while !output.stopped {
        let llrs = source.next(config.params.code_bits());
        if llrs.is_empty() {
            return decoder.finish(&mut |event| output.give(event)).map(Some);
        }
        decoder.push(llrs, &mut |event| output.give(event))?;
    }
    Ok(None)
}

/// Gives `None`, with nothing read, if threads cannot be started. Output has a thread of its own,
/// so that a source that pauses holds up no frame that has arrived.
fn in_parallel(
    config: &StreamConfig,
    threads: usize,
    source: &mut dyn LlrSource,
    output: &mut Output,
) -> Option<Result<Option<Summary>>> {
    std::thread::scope(|scope| {
        let mut pool = Pool::new(scope, threads)?;
        pool.start(config, 0).ok()?;
        let (queue, tickets) = sync_channel(pool.most_tickets());
        let collector =
            std::thread::Builder::new().spawn_scoped(scope, || collect(tickets, output)).ok()?;
        let nans = deal(config, source, pool, queue);
        let summary = collector.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Some(nans.and_then(|nans| Ok(summary?.map(|summary| Summary { nans, ..summary }))))
    })
}

/// Reads `source` into the pool until that ends, or nobody takes the tickets. Returns the NaNs in it.
fn deal(
    config: &StreamConfig,
    source: &mut dyn LlrSource,
    mut pool: Pool<()>,
    queue: SyncSender<Ticket<()>>,
) -> Result<u64> {
    let code_bits = config.params.code_bits();
    let mut nans = 0;
    loop {
        let (mut llrs, mut count) = (LlrBuffer::new(config.storage(), code_bits), 0);
        while count < code_bits
            && let piece = source.next(code_bits - count)
            && !piece.is_empty()
        {
            in_range("LLRs from the source", piece.len(), 0, code_bits - count)?;
            nans += llrs.store(count, piece)? as u64;
            count += piece.len();
        }
        pool.push(llrs.truncated(count), None)?;
        if count < code_bits {
            pool.order(Order::Finish)?;
        }
        if pool.tickets.drain(..).any(|ticket| queue.send(ticket).is_err()) || count < code_bits {
            return Ok(nans);
        }
    }
}

fn collect(tickets: Receiver<Ticket<()>>, output: &mut Output) -> Result<Option<Summary>> {
    let (mut collector, mut summary) = (Collector::default(), None);
    while !output.stopped
        && let Ok(ticket) = tickets.recv()
    {
        collector.redeem(&ticket, true, &mut |told| match told {
            Told::Stream(event) => output.give(event),
            Told::Finished(last) => summary = Some(last),
            Told::Note(()) => {}
        })?;
    }
    Ok(summary)
}
