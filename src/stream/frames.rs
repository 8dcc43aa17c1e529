//! LLRs in pieces of any size to decided sub-blocks, frame after frame.

use super::adaptive::Follower;
use super::config::StreamConfig;
use super::event::{End, Event, Events};
use super::fresh_start::is_fresh_start;
use super::hold::Hold;
use super::mend::{Mender, Parts};
use super::slots::Slots;
use crate::any_decoder::{AnyDecided, Call, Core, Llrs, Storage};
use crate::codec::code::Code;
use crate::codec::decoder::frame::{Pass, Traversal};
use crate::codec::encoder::EncoderState;
use crate::codec::error::{Result, has_length};
use crate::codec::workspace;

/// The zeros that fill a stream's last byte.
const PADDING: u64 = 7;

pub(crate) struct Frames {
    regions: Regions,
    pub(super) decoder: Core,
    /// Set for two-way decoding, which cancels known layers with it.
    encoder: Option<EncoderState>,
    storage: Storage,
    code_bits: usize,
    memory: u64,
    window: u64,
    has_outer: bool,
    has_records: bool,
    is_adaptive: bool,
    /// The sub-blocks whose LLRs can be kept.
    capacity: usize,
    /// Sub-blocks in a full frame, tail included.
    full: u64,
    /// The code of the next sub-block that starts.
    next_code: Code,
    at: Progress,
}

/// Where a frame stands, in sub-blocks.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The LLRs that the next sub-block has so far.
    filled: usize,
    pushed: u64,
    /// Those that the forward decoder has decided, and those handed out. The two differ only while
    /// a failed one, and all after it, wait to be mended.
    decided: u64,
    given: u64,
    last_settled: Option<bool>,
    /// How many of the last decided ones have settled in a row.
    run: u64,
    wave: Wave,
    follower: Follower,
}

/// How the forward decoder is doing. It has recovered once `m` sub-blocks in a row have settled.
#[derive(Clone, Copy, Default, PartialEq)]
enum Wave {
    #[default]
    Running,
    /// A sub-block has failed, and output is held for mending.
    Stalled,
    /// The stall has outlasted the reach, so output flows unmended.
    PastReach,
}

/// What a frame is that stops between two sub-blocks.
enum Ending {
    /// Whole, with its tail.
    Short,
    /// Decoding failed before its end, so there is no evidence of a cut.
    Lost,
    /// Cut: there is data where its tail would be.
    DataInTail,
    /// Most likely cut, though mending from its end may yet show a tail.
    Unclear,
}

workspace::regions!(Regions { decoder, spare, encoder, stage, slots, hold });

const fn regions(config: &StreamConfig) -> Regions {
    let StreamConfig { params, settings, arithmetic, .. } = config;
    let decoder = arithmetic.workspace_bytes(params, settings);
    let for_pass = arithmetic.workspace_bytes(params, &settings.for_passes(params.memory()));
    let llrs = params.code_bits() * config.storage().bytes_each();
    let capacity = config.kept_sub_blocks();
    let decisions = capacity.saturating_add(config.window() + params.memory());
    Regions {
        decoder,
        spare: if capacity > 1 && for_pass > decoder { for_pass } else { decoder },
        encoder: if capacity > 1 { params.encoder_bytes() } else { 0 },
        stage: if capacity > 1 { 2 * llrs } else { 0 },
        slots: Slots::bytes(capacity, llrs),
        hold: Hold::bytes(decisions, params.code_bits()),
    }
}

/// Pushes `inputs`, finishes the frame, and gives each decision to `take`.
fn drain<'a>(
    decoder: &mut Core,
    bytes: &mut [u8],
    inputs: impl IntoIterator<Item = Call<'a>>,
    mut take: impl FnMut(AnyDecided),
) -> Result<()> {
    for input in inputs {
        decoder.step(bytes, input, None)?.map(&mut take);
    }
    while decoder.step(bytes, Call::Finish, None)?.map(&mut take).is_some() {}
    Ok(())
}

impl Frames {
    /// The bytes that `new` needs, or 0 where it would refuse a size.
    pub const fn workspace_bytes(config: &StreamConfig) -> usize {
        match (config.params.shape(), config.settings.resolved(&config.params)) {
            (Ok(_), Ok(_)) => regions(config).bytes(),
            _ => 0,
        }
    }

    pub fn new(config: &StreamConfig, bytes: &mut [u8]) -> Result<Self> {
        let StreamConfig { params, settings, arithmetic, .. } = config;
        config.validate()?;
        settings.resolved(params)?;
        let regions = regions(config);
        let Regions { decoder, encoder, .. } = regions.split(bytes);
        let decoder = Core::new(params, settings, *arithmetic, decoder)?;
        let capacity = config.kept_sub_blocks();
        let frames = Self {
            regions,
            decoder,
            encoder: (capacity > 1).then(|| EncoderState::prepare(params, encoder)).transpose()?,
            storage: config.storage(),
            code_bits: params.code_bits(),
            memory: params.memory() as u64,
            window: config.window() as u64 + 1,
            has_outer: params.outer_strength() > 0,
            has_records: config.records,
            is_adaptive: config.load.is_some(),
            capacity,
            full: config.frame_sub_blocks(),
            next_code: params.code(),
            at: Progress::default(),
        };
        frames.parts(bytes).slots.reset();
        Ok(frames)
    }

    fn parts<'a>(&self, bytes: &'a mut [u8]) -> Parts<'a> {
        let Regions { decoder, spare, encoder, stage, slots, hold } = self.regions.split(bytes);
        let slots = Slots::open(slots, self.capacity, self.code_bits * self.storage.bytes_each());
        Parts { decoder, spare, encoder, stage, slots, hold: Hold::open(hold, self.code_bits) }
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
            let end = llrs.len().min(at + self.code_bits - self.at.filled);
            let free =
                &mut parts.slots.get(self.at.pushed)[self.at.filled * self.storage.bytes_each()..];
            nans += self.storage.store(llrs.part(at..end), free)?;
            if self.at.filled == 0 {
                self.decoder.set_code(self.next_code)?;
                if self.is_adaptive {
                    self.at.follower.follow(&mut self.decoder, self.next_code);
                }
            }
            self.at.filled = (self.at.filled + end - at) % self.code_bits;
            at = end;
            if self.at.filled == 0 {
                self.push_sub_block(&mut parts, events)?;
            }
        }
        Ok(nans)
    }

    fn push_sub_block(&mut self, parts: &mut Parts, events: Events) -> Result<()> {
        let index = self.at.pushed;
        let llrs = self.storage.view(parts.slots.get(index));
        // A stream that starts anywhere else is decoded, and shows by its first record or by its signal.
        let is_near_an_end = index + 3 * self.memory >= self.full || index <= 3 * self.memory;
        if self.has_records
            && is_near_an_end
            && index > self.memory
            && is_fresh_start(llrs, self.next_code)
        {
            events(Event::FreshStart { index });
        }
        let mut decision = self.decoder.step(parts.decoder, Call::Push(llrs), None)?;
        self.at.pushed += 1;
        while let Some(decided) = decision {
            parts.hold.put(&decided);
            self.note_decision(parts, events)?;
            decision = self.decoder.step(parts.decoder, Call::Poll, None)?;
        }
        if self.at.pushed == self.full {
            return self.terminate(parts, events);
        }
        if self.encoder.is_some() && self.at.pushed - self.at.given == self.capacity as u64 {
            self.at.wave = Wave::PastReach;
            events(Event::OneWay);
            self.give(self.at.decided, parts, events);
        }
        Ok(())
    }

    /// Acts on the forward decoder's next decision, which has just been put in the hold.
    fn note_decision(&mut self, parts: &mut Parts, events: Events) -> Result<()> {
        let settled = parts.hold.is_good(self.at.decided);
        self.at.decided += 1;
        self.at.last_settled = Some(settled);
        self.at.run = if settled { self.at.run + 1 } else { 0 };
        let has_recovered = self.at.run >= self.memory;
        if has_recovered && self.at.wave == Wave::Stalled {
            self.mend(self.at.decided, u64::MAX, parts, events)?;
        }
        self.at.wave = match self.at.wave {
            _ if has_recovered => Wave::Running,
            Wave::Running if !settled && self.encoder.is_some() => Wave::Stalled,
            unchanged => unchanged,
        };
        if self.at.wave != Wave::Stalled {
            self.give(self.at.decided, parts, events);
        }
        Ok(())
    }

    /// Hands out the held sub-blocks before `end`.
    fn give(&mut self, end: u64, parts: &mut Parts, events: Events) {
        for index in self.at.given..end {
            events(Event::SubBlock(parts.hold.get(index)));
            parts.slots.recycle(index, self.at.pushed);
        }
        self.at.given = end;
    }

    /// Tries to win back what has failed among the held sub-blocks before `end`. The tail starts
    /// at `tail`.
    fn mend(&self, end: u64, tail: u64, parts: &mut Parts, events: Events) -> Result<()> {
        let Some(encoder) = self.encoder.filter(|_| self.at.wave != Wave::PastReach) else {
            return Ok(());
        };
        let mut failed = (self.at.given..end).filter(|&index| !parts.hold.is_good(index));
        let Some(first) = failed.next() else { return Ok(()) };
        let gap = first..failed.next_back().unwrap_or(first) + 1;
        let Self { decoder: ref model, memory, window, .. } = *self;
        let is_adaptive = self.is_adaptive;
        let count =
            Mender { model, parts, encoder, memory, window, tail, gap, is_adaptive }.mend()?;
        if count > 0 {
            events(Event::Mended { first, count });
        }
        Ok(())
    }

    /// Whether the last data of some frame verifies as sub-block `index`, decoded from its tail.
    /// `from_the_end` gives its LLRs: for 0 those of the last sub-block. One-way decoding says no.
    pub fn ends_with(
        &self,
        bytes: &mut [u8],
        index: u64,
        from_the_end: &mut dyn FnMut(u64, &mut [u8]),
    ) -> Result<bool> {
        let Some(encoder) = self.encoder else { return Ok(false) };
        let Parts { spare, encoder: encoder_bytes, stage, .. } = self.parts(bytes);
        let wiring = encoder.wiring(encoder_bytes);
        let pass = Pass { traversal: Traversal { first: index, backward: true }, is_wide: false };
        let mut decoder = self.decoder.for_pass(pass, wiring, spare);
        let (turned, heard) = stage.split_at_mut(stage.len() / 2);
        for back in 0..self.window {
            from_the_end(back, heard);
            self.storage.scatter(wiring, self.memory as usize, heard, turned);
            if let Some(decided) =
                decoder.step(spare, Call::Push(self.storage.view(turned)), None)?
            {
                return Ok(decided.status.settled);
            }
        }
        Ok(false)
    }

    /// Takes the last `m` sub-blocks for the tail, however short the frame.
    pub fn end_frame(&mut self, bytes: &mut [u8], events: Events) -> Result<()> {
        if self.at.filled > 0 {
            has_length("LLRs", self.at.filled, self.code_bits)?;
        }
        if self.at.pushed == 0 { Ok(()) } else { self.terminate(&mut self.parts(bytes), events) }
    }

    fn terminate(&mut self, parts: &mut Parts, events: Events) -> Result<()> {
        drain(&mut self.decoder, parts.decoder, [], |decision| parts.hold.put(&decision))?;
        let end = if self.decoder.tail_matches() { End::Terminated } else { End::WrongTail };
        let length = self.at.pushed.saturating_sub(self.memory);
        // What has been verified as data is no tail.
        let end = if self.at.decided > length {
            End::WrongTail
        } else {
            self.mend_from_tail(end, parts, events)?
        };
        self.close(length.max(self.at.decided), end, parts, events);
        Ok(())
    }

    /// Mends a frame whose decisions are all held or given. Returns how it ends after that.
    fn mend_from_tail(&self, end: End, parts: &mut Parts, events: Events) -> Result<End> {
        let length = self.at.pushed - self.memory;
        self.mend(length, length, parts, events)?;
        let last = parts.hold.get(length - 1).status;
        Ok(if last.mended || self.has_outer && last.settled { End::Terminated } else { end })
    }

    fn close(&mut self, length: u64, end: End, parts: &mut Parts, events: Events) {
        self.give(length, parts, events);
        events(Event::FrameEnd(end));
        self.start_frame(parts);
    }

    fn start_frame(&mut self, parts: &mut Parts) {
        self.decoder.reset();
        parts.slots.reset();
        self.at = Progress::default();
    }

    /// Ends the stream, and says how its last frame ends. That frame may be short or cut, and only
    /// decoding it as each can tell which.
    pub fn finish(&mut self, bytes: &mut [u8], events: Events) -> Result<End> {
        let parts = &mut self.parts(bytes);
        let Progress { filled, pushed, .. } = self.at;
        if pushed * self.code_bits as u64 + filled as u64 <= PADDING {
            self.start_frame(parts);
            return Ok(End::Terminated);
        }
        parts.slots.get(pushed)[filled * self.storage.bytes_each()..].fill(0);
        let may_be_short = filled as u64 <= PADDING && pushed > self.memory;
        let end = match may_be_short.then(|| self.ending(parts)).transpose()? {
            None => End::Cut,
            Some(Ending::DataInTail) => End::NoTail,
            Some(Ending::Short) => self.mend_from_tail(End::Terminated, parts, events)?,
            Some(Ending::Lost) => self.mend_from_tail(End::WrongTail, parts, events)?,
            Some(Ending::Unclear) => self.mend_from_tail(End::NoTail, parts, events)?,
        };
        let mut length = pushed.saturating_sub(self.memory);
        if matches!(end, End::Cut | End::NoTail) {
            let mut decoder = self.decoder.clone();
            length = self.at.decided;
            self.as_cut(&mut decoder, parts.decoder, parts.slots.get(pushed), |decision| {
                parts.hold.put(&decision);
                length += 1;
            })?;
        }
        self.close(length, end, parts, events);
        Ok(end)
    }

    /// Decodes the frame as a short one and as a cut one. Holds the first trial's decisions.
    fn ending(&self, parts: &mut Parts) -> Result<Ending> {
        let length = self.at.pushed - self.memory;
        if self.at.decided > length {
            return Ok(Ending::DataInTail);
        }
        let mut trial = self.decoder.clone();
        let mut short_settled = 0;
        parts.spare[..parts.decoder.len()].copy_from_slice(parts.decoder);
        drain(&mut trial, parts.spare, [], |decision| {
            short_settled += u64::from(decision.status.settled);
            parts.hold.put(&decision);
        })?;
        let tail_matches = trial.tail_matches();
        if tail_matches && short_settled == length - self.at.decided {
            return Ok(Ending::Short);
        }
        let mut cut_settled = 0;
        let mut tail_is_data = false;
        let mut was_settled = self.at.last_settled;
        trial = self.decoder.clone();
        parts.spare[..parts.decoder.len()].copy_from_slice(parts.decoder);
        let rest = parts.slots.get(self.at.pushed);
        self.as_cut(&mut trial, parts.spare, rest, |AnyDecided { status, .. }| {
            cut_settled += u64::from(status.settled && status.index < length);
            tail_is_data |= status.settled && status.index >= length;
            was_settled.get_or_insert(status.settled);
        })?;
        Ok(match tail_matches {
            _ if tail_is_data && self.has_outer => Ending::DataInTail,
            // A decoder bends its last decisions to fit a false tail, but they do not settle.
            true if short_settled >= cut_settled => Ending::Short,
            false if was_settled == Some(false) => Ending::Lost,
            _ if tail_is_data => Ending::DataInTail,
            _ => Ending::Unclear,
        })
    }

    /// Erasures stand in for what is missing, up to where the frame must have ended. At most
    /// `2m + 1` are pushed: that puts the false tail too far away to change any decision that is kept.
    fn as_cut(
        &self,
        decoder: &mut Core,
        bytes: &mut [u8],
        rest: &[u8],
        mut take: impl FnMut(AnyDecided),
    ) -> Result<()> {
        let arrived = self.at.pushed + u64::from(self.at.filled > 0);
        let missing = (self.full - arrived).min(2 * self.memory + 1);
        let rest = (self.at.filled > 0).then(|| Call::Push(self.storage.view(rest)));
        let inputs = rest.into_iter().chain((0..missing).map(|_| Call::Erasure));
        drain(decoder, bytes, inputs, |decision| {
            if decision.status.index < arrived {
                take(decision);
            }
        })
    }
}
