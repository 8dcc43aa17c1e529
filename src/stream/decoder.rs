//! LLRs in pieces of any size to data.

use super::config::StreamConfig;
use super::event::{Event, Events, Summary};
use super::frames::Frames;
use super::unpack::{Doubt, Unpacker};
use crate::any_decoder::Llrs;
use crate::codec::code::Code;
use crate::codec::error::Result;
use crate::codec::llr::Format;
use crate::codec::workspace::{self, Workspace};

/// Decodes a stream. See the [module's example](super).
pub struct StreamDecoder<W> {
    workspace: W,
    state: DecoderState,
}
brief_debug!(StreamDecoder<W>);

/// All that a stream's decoder holds outside its workspace.
pub(crate) struct DecoderState {
    regions: [usize; 2],
    frames: Frames,
    unpacker: Unpacker,
    /// What each stream starts with.
    fresh: Unpacker,
    llrs: u64,
    nans: u64,
}

/// What a link has its stream's decoder do.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    /// One whole sub-block, and its code if that can change.
    Push(&'a [i8], Option<Code>),
    EndFrame,
    Doubt(Doubt),
    Finish,
}

impl StreamConfig<'_> {
    const fn decoder_regions(&self) -> [usize; 2] {
        [Frames::workspace_bytes(self), Unpacker::workspace_bytes(self)]
    }

    /// The bytes that [`StreamDecoder::new`] needs, or 0 where it would refuse a size.
    ///
    /// That is about twice [`Params::decoder_bytes`](crate::Params::decoder_bytes): only a second
    /// decoder can tell a short last frame from a cut one. Any [reach](Self::with_reach) adds to it.
    pub const fn decoder_bytes(&self) -> usize {
        if Frames::workspace_bytes(self) == 0 {
            return 0;
        }
        workspace::total_bytes(&self.decoder_regions())
    }
}

#[cfg(feature = "std")]
impl StreamDecoder<Vec<u8>> {
    /// A decoder that owns its workspace.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(config: &StreamConfig) -> Result<Self> {
        Self::new(config, workspace::allocate_lazily(config.decoder_bytes())?)
    }
}

impl<W: Workspace> StreamDecoder<W> {
    /// A decoder in `workspace`, which needs [`StreamConfig::decoder_bytes`].
    ///
    /// # Errors
    /// If a parameter or setting is out of range, the CPU lacks the back end, the workspace is too
    /// small, or a preset's decoder has both a cap on updates and a reach.
    pub fn new(config: &StreamConfig, mut workspace: W) -> Result<Self> {
        Ok(Self { state: DecoderState::new(config, workspace.as_mut())?, workspace })
    }

    /// The format of the counts that `push` takes besides floats. `None` for a reference decoder.
    pub fn format(&self) -> Option<Format> {
        self.state.frames.storage().format()
    }

    /// The back end's name, or `model`, `float` or `paper`.
    pub fn backend_name(&self) -> &'static str {
        self.state.frames.decoder.backend_name()
    }

    /// Uses `code`, which has as many rows, from the next sub-block that has no LLRs yet.
    ///
    /// # Errors
    /// If `code` has another length, or leaves the outer code no payload.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        self.state.frames.set_code(code)
    }

    /// Takes more LLRs, as floats or as counts of the decoder's precision.
    ///
    /// # Errors
    /// If the LLRs are of a type that this decoder does not take.
    pub fn push(&mut self, llrs: Llrs, events: Events) -> Result<()> {
        self.state.push(self.workspace.as_mut(), llrs, events)
    }

    /// Says that a short frame has just ended, tail included. Otherwise [`Self::finish`] has to
    /// find that out.
    ///
    /// # Errors
    /// None that the input can cause: an event tells how the frame ended.
    pub fn end_frame(&mut self, events: Events) -> Result<()> {
        self.state.end_frame(self.workspace.as_mut(), events)
    }

    /// Ends the stream, wherever it stands, and gives all that is left. Then another can start.
    ///
    /// # Errors
    /// None that the input can cause: the summary tells of any damage.
    pub fn finish(&mut self, events: Events) -> Result<Summary> {
        self.state.finish(self.workspace.as_mut(), events)
    }
}

impl DecoderState {
    pub fn new(config: &StreamConfig, bytes: &mut [u8]) -> Result<Self> {
        config.validate()?;
        config.settings.resolved(&config.params)?;
        if config.reach > 0 {
            config.settings.check_mending()?;
        }
        workspace::require(bytes, config.decoder_bytes())?;
        let regions = config.decoder_regions();
        let [bytes, _] = workspace::split(bytes, regions);
        let frames = Frames::new(config, bytes)?;
        let fresh = Unpacker::new(config);
        Ok(Self { regions, frames, unpacker: fresh.clone(), fresh, llrs: 0, nans: 0 })
    }

    /// Starts a stream with records at a frame that has `bits` payload bits before it. Returns
    /// the bytes of data before the first that will be given.
    pub fn skip(&mut self, bytes: &mut [u8], bits: u64) -> u64 {
        let [_, rest] = workspace::split(bytes, self.regions);
        self.unpacker.skip(rest, bits)
    }

    /// See [`Frames::ends_with`].
    pub fn ends_with(
        &self,
        bytes: &mut [u8],
        index: u64,
        from_the_end: &mut dyn FnMut(u64, &mut [u8]),
    ) -> Result<bool> {
        let [bytes, _] = workspace::split(bytes, self.regions);
        self.frames.ends_with(bytes, index, from_the_end)
    }

    /// Gives a summary when the stream has finished.
    pub fn obey(
        &mut self,
        bytes: &mut [u8],
        order: Order,
        events: Events,
    ) -> Result<Option<Summary>> {
        match order {
            Order::Push(llrs, code) => {
                code.map_or(Ok(()), |code| self.frames.set_code(code))?;
                self.push(bytes, Llrs::I8(llrs), events)?
            }
            Order::EndFrame => self.end_frame(bytes, events)?,
            Order::Doubt(doubt) => self.unpacker.doubt(doubt),
            Order::Finish => return self.finish(bytes, events).map(Some),
        }
        Ok(None)
    }

    pub fn push(&mut self, bytes: &mut [u8], llrs: Llrs, events: Events) -> Result<()> {
        let [bytes, rest] = workspace::split(bytes, self.regions);
        let mut unpack = |event: Event| self.unpacker.take(rest, event, events);
        self.nans += self.frames.push(bytes, llrs, &mut unpack)? as u64;
        self.llrs += llrs.len() as u64;
        Ok(())
    }

    pub fn end_frame(&mut self, bytes: &mut [u8], events: Events) -> Result<()> {
        let [bytes, rest] = workspace::split(bytes, self.regions);
        self.frames.end_frame(bytes, &mut |event| self.unpacker.take(rest, event, events))
    }

    pub fn finish(&mut self, bytes: &mut [u8], events: Events) -> Result<Summary> {
        let [bytes, rest] = workspace::split(bytes, self.regions);
        let end =
            self.frames.finish(bytes, &mut |event| self.unpacker.take(rest, event, events))?;
        let llrs = core::mem::take(&mut self.llrs);
        let summary = core::mem::replace(&mut self.unpacker, self.fresh.clone())
            .finish(rest, end, llrs, events);
        Ok(Summary { nans: core::mem::take(&mut self.nans), ..summary })
    }
}
