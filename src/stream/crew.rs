//! Threads that take a stream's frames in turn, sub-block by sub-block as they come. What they
//! find is told in the order of one thread, with the caller's own notes in their places.

use super::config::StreamConfig;
use super::decoder::Order;
use super::detached::Detached;
use super::event::{End, Event, Summary};
use super::frames::Frames;
use super::unpack::Unpacker;
use crate::any_decoder::Llrs;
use crate::error::{Error, Result};
use crate::workspace::allocate_lazily;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::Scope;

const GONE: Error = Error::Invalid { name: "a decoding thread", rule: "running" };
/// Sub-blocks are handed over, and answered, so many at a time, so that threads seldom wake each other.
const BATCH: usize = 32;

enum Task<'a> {
    Start(Box<StreamConfig<'a>>),
    Push(Vec<i8>),
    EndFrame,
    Finish,
}

/// The events of a task, and how the stream ends if it was the last.
type Reply = Result<(Detached, Option<End>)>;

fn work(tasks: Receiver<Vec<Task>>, replies: Sender<Vec<Reply>>) {
    let mut state: Option<(Frames, Vec<u8>)> = None;
    let mut perform = |task: Task| -> Reply {
        let mut events = Detached::default();
        let keep = &mut |event: Event| events.keep(event);
        let mut end = None;
        match (task, &mut state) {
            (Task::Start(config), state) => {
                *state = None;
                let mut bytes = allocate_lazily(Frames::workspace_bytes(&config))?;
                *state = Some((Frames::new(&config, &mut bytes)?, bytes));
            }
            (Task::Push(llrs), Some((frames, bytes))) => {
                _ = frames.push(bytes, Llrs::I8(&llrs), keep)?
            }
            (Task::EndFrame, Some((frames, bytes))) => frames.end_frame(bytes, keep)?,
            (Task::Finish, Some((frames, bytes))) => end = Some(frames.finish(bytes, keep)?),
            (_, None) => return Err(GONE),
        }
        Ok((events, end))
    };
    let answer = |batch: Vec<Task>| batch.into_iter().map(&mut perform).collect();
    let _ = tasks.into_iter().map(answer).try_for_each(|batch| replies.send(batch).ok());
}

struct Worker<'a> {
    tasks: Sender<Vec<Task<'a>>>,
    batch: Vec<Task<'a>>,
    replies: Receiver<Vec<Reply>>,
    answered: VecDeque<Reply>,
}

impl Worker<'_> {
    fn ready(&mut self) -> Option<Reply> {
        if self.answered.is_empty() {
            self.answered = self.replies.try_recv().ok()?.into();
        }
        self.answered.pop_front()
    }

    fn awaited(&mut self) -> Reply {
        self.answered = self.replies.recv().or(Err(GONE))?.into();
        self.answered.pop_front().ok_or(GONE)?
    }

    fn hand_over(&mut self) -> Result<()> {
        if self.batch.is_empty() {
            Ok(())
        } else {
            self.tasks.send(std::mem::take(&mut self.batch)).or(Err(GONE))
        }
    }
}

enum Pending<N> {
    Note(N),
    Start(Box<(Unpacker, Vec<u8>)>),
    Doubt,
    /// From this worker, about so many LLRs.
    Reply(usize, u64),
}

/// What a crew tells.
pub(crate) enum Told<'a, N> {
    Note(N),
    Stream(Event<'a>),
    Finished(Summary),
}

pub(crate) struct Crew<'a, N> {
    workers: Vec<Worker<'a>>,
    pending: VecDeque<Pending<N>>,
    /// The stream that is being given out, and its sub-blocks so far.
    config: Option<StreamConfig<'a>>,
    pushed: u64,
    /// The stream that is being told of, and its LLRs so far.
    unpacker: Option<Box<(Unpacker, Vec<u8>)>>,
    llrs: u64,
}

impl<'a, N> Crew<'a, N> {
    /// With as many of `threads` as will start.
    pub fn hire<'scope>(scope: &'scope Scope<'scope, 'a>, threads: usize) -> Self {
        let start = |_| {
            let ((tasks, given), (answers, replies)) = (channel(), channel());
            std::thread::Builder::new().spawn_scoped(scope, || work(given, answers)).ok()?;
            Some(Worker { tasks, batch: Vec::new(), replies, answered: VecDeque::new() })
        };
        let workers = (0..threads).map_while(start).collect();
        Self { workers, pending: VecDeque::new(), config: None, pushed: 0, unpacker: None, llrs: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.workers.is_empty()
    }

    pub fn note(&mut self, note: N) {
        self.pending.push_back(Pending::Note(note));
    }

    /// Starts a stream at a frame that has `skipped` payload bits before it.
    pub fn start(&mut self, config: &StreamConfig<'a>, skipped: u64) -> Result<()> {
        let mut bytes = allocate_lazily(Unpacker::workspace_bytes(config))?;
        let mut unpacker = Unpacker::new(config);
        unpacker.skip(&mut bytes, skipped);
        self.pending.push_back(Pending::Start(Box::new((unpacker, bytes))));
        (self.config, self.pushed) = (Some(*config), 0);
        self.assign(0, Task::Start(Box::new(*config)))
    }

    pub fn order(&mut self, order: Order) -> Result<()> {
        let config = self.config.ok_or(GONE)?;
        let (frame, place) =
            (self.pushed / config.frame_sub_blocks(), self.pushed % config.frame_sub_blocks());
        let count = self.workers.len() as u64;
        // At a frame's end, the worker that has just had it stands where the next one would.
        let last = (self.pushed.saturating_sub(1) / config.frame_sub_blocks() % count) as usize;
        match order {
            Order::Push(llrs) => {
                let worker = (frame % count) as usize;
                if place == 0 && frame > 0 {
                    self.workers[last].hand_over()?;
                    if frame < count {
                        self.assign(worker, Task::Start(Box::new(config)))?;
                    }
                }
                self.pushed += 1;
                self.assign(worker, Task::Push(llrs.to_vec()))
            }
            Order::EndFrame => self.assign(last, Task::EndFrame),
            Order::Finish => {
                self.assign(last, Task::Finish).and_then(|()| self.workers[last].hand_over())
            }
            Order::Doubt => {
                self.pending.push_back(Pending::Doubt);
                Ok(())
            }
        }
    }

    fn assign(&mut self, number: usize, task: Task<'a>) -> Result<()> {
        let llrs = if let Task::Push(llrs) = &task { llrs.len() as u64 } else { 0 };
        self.pending.push_back(Pending::Reply(number, llrs));
        let worker = &mut self.workers[number];
        worker.batch.push(task);
        if worker.batch.len() < BATCH { Ok(()) } else { worker.hand_over() }
    }

    /// Tells what is ready or, with `is_thorough`, everything. It waits while more than a frame for
    /// each thread is pending, which bounds the memory.
    pub fn tell(&mut self, is_thorough: bool, tell: &mut dyn FnMut(Told<N>)) -> Result<()> {
        let frame = self.config.map_or(0, |config| config.frame_sub_blocks() as usize);
        let most = if is_thorough { 0 } else { (frame + BATCH) * self.workers.len() };
        while let Some(pending) = self.pending.pop_front() {
            match pending {
                Pending::Note(note) => tell(Told::Note(note)),
                Pending::Start(unpacker) => (self.unpacker, self.llrs) = (Some(unpacker), 0),
                Pending::Doubt => {
                    self.unpacker.iter_mut().for_each(|stream| stream.0.is_in_doubt = true)
                }
                Pending::Reply(number, llrs) => {
                    let reply = match self.workers[number].ready() {
                        Some(reply) => reply,
                        None if self.pending.len() < most => {
                            self.pending.push_front(pending);
                            return Ok(());
                        }
                        None => {
                            self.workers.iter_mut().try_for_each(Worker::hand_over)?;
                            self.workers[number].awaited()
                        }
                    };
                    self.llrs += llrs;
                    self.unpack(reply?, tell)?;
                }
            }
        }
        Ok(())
    }

    fn unpack(
        &mut self,
        (events, end): (Detached, Option<End>),
        tell: &mut dyn FnMut(Told<N>),
    ) -> Result<()> {
        let (unpacker, bytes) = self.unpacker.as_deref_mut().ok_or(GONE)?;
        let mut pass_on = |event: Event| tell(Told::Stream(event));
        events.replay(|event| unpacker.take(bytes, event, &mut pass_on));
        if let Some(end) = end {
            let summary = unpacker.finish(bytes, end, self.llrs, &mut pass_on);
            tell(Told::Finished(summary));
        }
        Ok(())
    }
}
