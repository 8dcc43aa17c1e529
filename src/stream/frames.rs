//! LLRs in pieces of any size to decided sub-blocks, frame after frame.

use super::config::StreamConfig;
use super::event::{End, Event, Events};
use super::hold::Hold;
use crate::any_decoder::{Core, Decision, Llrs, Step, Storage};
use crate::code::Code;
use crate::error::{Error, Result};
use crate::workspace;

/// The zeros that fill a stream's last byte.
const PADDING: u64 = 7;

pub(crate) struct Frames {
    regions: [usize; 4],
    pub(super) decoder: Core,
    storage: Storage,
    code_bits: usize,
    memory: u64,
    /// Sub-blocks in a full frame, tail included.
    full: u64,
    /// The code of the next sub-block that starts.
    next_code: Code,
    /// The LLRs that the next sub-block has so far.
    filled: usize,
    /// Whole sub-blocks of this frame.
    pushed: u64,
    /// Its sub-blocks that have been handed out, and whether the last of them settled.
    given: u64,
    last_settled: Option<bool>,
}

/// The parts of the workspace.
struct Parts<'a> {
    decoder: &'a mut [u8],
    /// For a second decoder, which tries what the first must not be spoilt by.
    spare: &'a mut [u8],
    llrs: &'a mut [u8],
    hold: Hold<'a>,
}

const fn regions(config: &StreamConfig) -> [usize; 4] {
    let StreamConfig { params, settings, arithmetic, .. } = config;
    let decoder = arithmetic.workspace_bytes(params, settings);
    let llrs = params.code_bits() * config.storage().bytes_each();
    [decoder, decoder, llrs, Hold::bytes(settings.latency(params.memory()) + 1, params.code_bits())]
}

/// Pushes `inputs`, finishes the frame, and gives each decision to `take`.
fn drain<'a>(
    decoder: &mut Core,
    bytes: &mut [u8],
    inputs: impl IntoIterator<Item = Step<'a>>,
    mut take: impl FnMut(Decision),
) -> Result<()> {
    for input in inputs {
        decoder.step(bytes, input, None)?.map(&mut take);
    }
    while decoder.step(bytes, Step::Finish, None)?.map(&mut take).is_some() {}
    Ok(())
}

fn sub_block(decision: Decision) -> Event {
    Event::SubBlock(Decision { soft: None, ..decision })
}

impl Frames {
    /// The bytes that `new` needs, or 0 where it would refuse a size.
    pub const fn workspace_bytes(config: &StreamConfig) -> usize {
        match (config.params.shape(), config.settings.validate(config.params.memory())) {
            (Ok(_), Ok(())) => workspace::total_bytes(&regions(config)),
            _ => 0,
        }
    }

    pub fn new(config: &StreamConfig, bytes: &mut [u8]) -> Result<Self> {
        let StreamConfig { params, settings, arithmetic, .. } = config;
        config.validate()?;
        settings.validate(params.memory())?;
        let regions = regions(config);
        let [bytes, ..] = workspace::split(bytes, regions);
        Ok(Self {
            regions,
            decoder: Core::new(params, settings, *arithmetic, bytes)?,
            storage: config.storage(),
            code_bits: params.code_bits(),
            memory: params.memory() as u64,
            full: config.frame_sub_blocks(),
            next_code: params.code(),
            filled: 0,
            pushed: 0,
            given: 0,
            last_settled: None,
        })
    }

    fn parts<'a>(&self, bytes: &'a mut [u8]) -> Parts<'a> {
        let [decoder, spare, llrs, hold] = workspace::split(bytes, self.regions);
        Parts { decoder, spare, llrs, hold: Hold::open(hold, self.code_bits) }
    }

    pub fn storage(&self) -> Storage {
        self.storage
    }

    pub fn set_code(&mut self, code: Code) -> Result<()> {
        self.decoder.accepts(code).map(|()| self.next_code = code)
    }

    /// Returns how many of `llrs` were NaN.
    pub fn push(&mut self, bytes: &mut [u8], llrs: Llrs, events: Events) -> Result<usize> {
        let mut parts = self.parts(bytes);
        let mut nans = 0;
        let mut at = 0;
        while at < llrs.len() {
            let end = llrs.len().min(at + self.code_bits - self.filled);
            let free = &mut parts.llrs[self.filled * self.storage.bytes_each()..];
            nans += self.storage.store(llrs.part(at..end), free)?;
            if self.filled == 0 {
                self.decoder.set_code(self.next_code)?;
            }
            self.filled = (self.filled + end - at) % self.code_bits;
            at = end;
            if self.filled == 0 {
                self.push_sub_block(&mut parts, events)?;
            }
        }
        Ok(nans)
    }

    fn push_sub_block(&mut self, parts: &mut Parts, events: Events) -> Result<()> {
        let llrs = Step::Push(self.storage.view(parts.llrs));
        if let Some(decision) = self.decoder.step(parts.decoder, llrs, None)? {
            self.given += 1;
            self.last_settled = Some(decision.status.settled);
            events(sub_block(decision));
        }
        self.pushed += 1;
        if self.pushed == self.full { self.terminate(parts, events) } else { Ok(()) }
    }

    /// Takes the last `m` sub-blocks for the tail, however short the frame.
    pub fn end_frame(&mut self, bytes: &mut [u8], events: Events) -> Result<()> {
        if self.filled > 0 {
            return Err(Error::Length {
                name: "LLRs",
                actual: self.filled,
                expected: self.code_bits,
            });
        }
        if self.pushed == 0 { Ok(()) } else { self.terminate(&mut self.parts(bytes), events) }
    }

    fn terminate(&mut self, parts: &mut Parts, events: Events) -> Result<()> {
        drain(&mut self.decoder, parts.decoder, [], |decision| events(sub_block(decision)))?;
        let end = if self.decoder.tail_matches() { End::Terminated } else { End::WrongTail };
        events(Event::FrameEnd(end));
        self.start_frame();
        Ok(())
    }

    fn start_frame(&mut self) {
        self.decoder.reset();
        self.filled = 0;
        self.pushed = 0;
        self.given = 0;
        self.last_settled = None;
    }

    /// Ends the stream, and says how its last frame ends.
    pub fn finish(&mut self, bytes: &mut [u8], events: Events) -> Result<End> {
        let mut end = End::Terminated;
        if self.pushed * self.code_bits as u64 + self.filled as u64 > PADDING {
            end = self.last_frame(&mut self.parts(bytes), events)?;
            events(Event::FrameEnd(end));
        }
        self.start_frame();
        Ok(end)
    }

    /// A last frame may be short or cut, and only decoding it as each can tell which.
    fn last_frame(&mut self, parts: &mut Parts, events: Events) -> Result<End> {
        parts.llrs[self.filled * self.storage.bytes_each()..].fill(0);
        let may_be_short = self.filled as u64 <= PADDING && self.pushed > self.memory;
        let end = if may_be_short { self.judge_short(parts)? } else { End::Cut };
        if matches!(end, End::Terminated | End::WrongTail) {
            (self.given..self.pushed - self.memory)
                .for_each(|index| events(Event::SubBlock(parts.hold.get(index))));
        } else {
            let mut decoder = self.decoder.clone();
            self.as_cut(&mut decoder, parts.decoder, parts.llrs, |decision| {
                events(sub_block(decision));
            })?;
        }
        Ok(end)
    }

    /// How a frame ends that stops between two sub-blocks. Holds its decisions as a short one.
    fn judge_short(&self, parts: &mut Parts) -> Result<End> {
        let length = self.pushed - self.memory;
        let mut trial = self.decoder.clone();
        let mut short_settled = 0;
        parts.spare.copy_from_slice(parts.decoder);
        drain(&mut trial, parts.spare, [], |decision| {
            short_settled += u64::from(decision.status.settled);
            parts.hold.put(&decision);
        })?;
        let tail_matches = trial.tail_matches();
        if tail_matches && short_settled == length - self.given {
            return Ok(End::Terminated);
        }
        let mut cut_settled = 0;
        let mut was_settled = self.last_settled;
        trial = self.decoder.clone();
        parts.spare.copy_from_slice(parts.decoder);
        self.as_cut(&mut trial, parts.spare, parts.llrs, |Decision { status, .. }| {
            cut_settled += u64::from(status.settled && status.index < length);
            was_settled.get_or_insert(status.settled);
        })?;
        Ok(match tail_matches {
            // A decoder bends its last decisions to fit a false tail, but they do not settle.
            true if short_settled >= cut_settled => End::Terminated,
            // Where the frame was lost before its end, nothing speaks for a cut.
            false if was_settled == Some(false) => End::WrongTail,
            _ => End::NoTail,
        })
    }

    /// Erasures stand in for what is missing, up to where the frame must have ended. Beyond the
    /// window's reach, the tail that this assumes misleads no decision that is kept.
    fn as_cut(
        &self,
        decoder: &mut Core,
        bytes: &mut [u8],
        rest: &[u8],
        mut take: impl FnMut(Decision),
    ) -> Result<()> {
        let arrived = self.pushed + u64::from(self.filled > 0);
        let missing = (self.full - arrived).min(2 * self.memory + 1);
        let rest = (self.filled > 0).then(|| Step::Push(self.storage.view(rest)));
        let inputs = rest.into_iter().chain((0..missing).map(|_| Step::Erasure));
        drain(decoder, bytes, inputs, |decision| {
            if decision.status.index < arrived {
                take(decision);
            }
        })
    }
}
