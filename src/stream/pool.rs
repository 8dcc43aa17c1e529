//! Threads that take a stream's frames in turn, sub-block by sub-block as they come.
//!
//! A [`Pool`] hands work out in batches, and gives a [`Ticket`] for each. A [`Collector`] redeems
//! the tickets in order, and so tells of everything just as one thread would.

use super::config::StreamConfig;
use super::decoder::Order;
use super::detached::Detached;
use super::event::{End, Event, Summary};
use super::frames::Frames;
use super::unpack::{Doubt, Unpacker};
use crate::any_decoder::{LlrBuffer, Llrs};
use crate::codec::code::Code;
use crate::codec::error::{Error, Result};
use crate::codec::workspace::allocate_lazily;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::Scope;

const GONE: Error = Error::Invalid { name: "a decoding thread", rule: "running" };
/// Sub-blocks are handed over, and answered, so many at a time, so that threads seldom wake each other.
const BATCH: usize = 32;

enum Task<'a, N> {
    /// Comes back as it is, which keeps it in its place among the results.
    Echo(Reply<N>),
    Open(Box<StreamConfig<'a>>),
    Push(LlrBuffer, Option<Code>),
    EndFrame,
    Finish,
}

pub(crate) enum Reply<N> {
    Note(N),
    Start(Box<Stream>),
    Doubt(Doubt),
    /// The events that so many LLRs gave, and how the stream ends if it does.
    Decoded(Detached, usize, Option<End>),
}

/// Brings the replies to one batch.
pub(crate) type Ticket<N> = Receiver<Vec<Result<Reply<N>>>>;
type Job<'a, N> = (Vec<Task<'a, N>>, Sender<Vec<Result<Reply<N>>>>);

fn perform<N>(task: Task<N>, state: &mut Option<(Frames, Vec<u8>)>) -> Result<Reply<N>> {
    let mut events = Detached::default();
    let keep = &mut |event: Event| events.keep(event);
    let (mut count, mut end) = (0, None);
    match (task, state) {
        (Task::Echo(reply), _) => return Ok(reply),
        (Task::Open(config), state) => {
            // The old workspace goes first, so that there are never two.
            *state = None;
            let mut bytes = allocate_lazily(Frames::workspace_bytes(&config))?;
            *state = Some((Frames::new(&config, &mut bytes)?, bytes));
        }
        (Task::Push(llrs, code), Some((frames, bytes))) => {
            code.map_or(Ok(()), |code| frames.set_code(code))?;
            count = llrs.llrs().len();
            frames.push(bytes, llrs.llrs(), keep)?;
        }
        (Task::EndFrame, Some((frames, bytes))) => frames.end_frame(bytes, keep)?,
        (Task::Finish, Some((frames, bytes))) => end = Some(frames.finish(bytes, keep)?),
        (_, None) => return Err(GONE),
    }
    Ok(Reply::Decoded(events, count, end))
}

/// `N` is the type of the caller's own notes.
pub(crate) struct Pool<'a, N> {
    workers: Vec<Sender<Job<'a, N>>>,
    /// The worker that has the latest frame, and the tasks that wait to be handed to it.
    current: usize,
    batch: Vec<Task<'a, N>>,
    /// The stream at hand, and its sub-blocks so far.
    config: Option<StreamConfig<'a>>,
    pushed: u64,
    pub tickets: VecDeque<Ticket<N>>,
}

impl<'a, N: Send + 'a> Pool<'a, N> {
    /// With as many of `threads` as will start, or `None` if that is none.
    pub fn new<'scope>(scope: &'scope Scope<'scope, '_>, threads: usize) -> Option<Self>
    where
        'a: 'scope,
    {
        let start = |_| {
            let (worker, jobs) = channel::<Job<N>>();
            let work = move || {
                let mut state = None;
                jobs.into_iter().try_for_each(|(batch, replies)| {
                    replies
                        .send(batch.into_iter().map(|task| perform(task, &mut state)).collect())
                        .ok()
                })
            };
            std::thread::Builder::new().spawn_scoped(scope, work).ok().map(|_| worker)
        };
        let workers: Vec<_> = (0..threads).map_while(start).collect();
        let (batch, tickets) = Default::default();
        (!workers.is_empty()).then_some(Self {
            workers,
            current: 0,
            batch,
            config: None,
            pushed: 0,
            tickets,
        })
    }

    /// The tickets that keep every worker busy with a frame. To hold no more bounds the memory.
    pub fn most_tickets(&self) -> usize {
        let frame = self.config.map_or(0, |config| config.frame_sub_blocks() as usize);
        (frame / BATCH + 2) * self.workers.len()
    }

    pub fn note(&mut self, note: N) {
        self.add(Task::Echo(Reply::Note(note)));
        self.hand_over();
    }

    /// Starts a stream at a frame that has `skipped` payload bits before it.
    pub fn start(&mut self, config: &StreamConfig<'a>, skipped: u64) -> Result<()> {
        let mut bytes = allocate_lazily(Unpacker::workspace_bytes(config))?;
        let mut unpacker = Unpacker::new(config);
        unpacker.skip(&mut bytes, skipped);
        self.hand_over();
        (self.config, self.pushed, self.current) = (Some(*config), 0, 0);
        self.add(Task::Echo(Reply::Start(Box::new(Stream { unpacker, bytes, llrs: 0 }))));
        self.add(Task::Open(Box::new(*config)));
        Ok(())
    }

    /// Takes one sub-block, or at the stream's end part of one, and its code if that can change.
    pub fn push(&mut self, llrs: LlrBuffer, code: Option<Code>) -> Result<()> {
        let config = self.config.ok_or(GONE)?;
        let frame = self.pushed / config.frame_sub_blocks();
        if frame > 0 && self.pushed.is_multiple_of(config.frame_sub_blocks()) {
            self.hand_over();
            self.current = (frame % self.workers.len() as u64) as usize;
            if frame < self.workers.len() as u64 {
                self.add(Task::Open(Box::new(config)));
            }
        }
        self.pushed += 1;
        self.add(Task::Push(llrs, code));
        if self.pushed.is_multiple_of(config.frame_sub_blocks()) {
            self.hand_over();
        }
        Ok(())
    }

    pub fn order(&mut self, order: Order) -> Result<()> {
        match order {
            Order::Push(counts, code) => {
                let mut llrs = LlrBuffer::new(self.config.ok_or(GONE)?.storage(), counts.len());
                llrs.store(0, Llrs::I8(counts))?;
                return self.push(llrs, code);
            }
            Order::EndFrame => self.add(Task::EndFrame),
            Order::Doubt(doubt) => self.add(Task::Echo(Reply::Doubt(doubt))),
            Order::Finish => {
                self.add(Task::Finish);
                self.hand_over();
            }
        }
        Ok(())
    }

    fn add(&mut self, task: Task<'a, N>) {
        self.batch.push(task);
        if self.batch.len() == BATCH {
            self.hand_over();
        }
    }

    /// Has the tasks that wait for a full batch done now.
    pub fn hand_over(&mut self) {
        if !self.batch.is_empty() {
            let (replies, ticket) = channel();
            // If the worker has gone, the ticket says so.
            let _ = self.workers[self.current].send((std::mem::take(&mut self.batch), replies));
            self.tickets.push_back(ticket);
        }
    }
}

/// The stream that is being told of.
pub(crate) struct Stream {
    unpacker: Unpacker,
    bytes: Vec<u8>,
    llrs: u64,
}

pub(crate) enum Told<'a, N> {
    Note(N),
    Stream(Event<'a>),
    Finished(Summary),
}

#[derive(Default)]
pub(crate) struct Collector(Option<Box<Stream>>);

impl Collector {
    /// Tells what a ticket brings, and says whether that was there. With `waits` it always is.
    pub fn redeem<N>(
        &mut self,
        ticket: &Ticket<N>,
        waits: bool,
        tell: &mut dyn FnMut(Told<N>),
    ) -> Result<bool> {
        let replies =
            if waits { Some(ticket.recv().or(Err(GONE))?) } else { ticket.try_recv().ok() };
        let Some(replies) = replies else { return Ok(false) };
        for reply in replies {
            match reply? {
                Reply::Note(note) => tell(Told::Note(note)),
                Reply::Start(stream) => self.0 = Some(stream),
                Reply::Doubt(doubt) => self.0.as_mut().ok_or(GONE)?.unpacker.doubt(doubt),
                Reply::Decoded(events, count, end) => {
                    let Stream { unpacker, bytes, llrs } = self.0.as_deref_mut().ok_or(GONE)?;
                    *llrs += count as u64;
                    let mut pass_on = |event: Event| tell(Told::Stream(event));
                    events.replay(|event| unpacker.take(bytes, event, &mut pass_on));
                    let summary = end.map(|end| unpacker.finish(bytes, end, *llrs, &mut pass_on));
                    summary.into_iter().for_each(|summary| tell(Told::Finished(summary)));
                }
            }
        }
        Ok(true)
    }
}
