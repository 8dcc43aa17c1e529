//! One decoder whose number type is chosen at run time.

mod core;
mod values;

pub(crate) use self::core::{Call, Core};
#[cfg(feature = "std")]
pub(crate) use values::LlrBuffer;
#[cfg(feature = "stream")]
pub(crate) use values::Storage;
pub use values::{AnyDecided, Arithmetic, Llrs, Soft};

use crate::codec::code::Code;
use crate::codec::decoder::Settings;
#[cfg(feature = "std")]
use crate::codec::decoder::trace::Listener;
use crate::codec::decoder::trace::Trace;
use crate::codec::error::Result;
use crate::codec::llr::Format;
use crate::codec::params::Params;
use crate::codec::workspace::Workspace;

/// A [`Decoder`](crate::Decoder) of either precision or, with `std`, a reference decoder.
///
/// ```
/// use bmst::any_decoder::{AnyDecoder, Arithmetic, Llrs};
/// use bmst::{Code, Params, Settings};
/// use bmst::options::Precision;
/// let params = Params::new(Code::new(8, 4)?, 0).with_blocks(2);
/// let arithmetic = Arithmetic::Fixed(Precision::I16);
/// let mut decoder = AnyDecoder::owned(&params, &Settings::new(), arithmetic)?;
/// assert!(decoder.push(Llrs::I8(&[9; 16])).is_err());
/// assert_eq!(decoder.push(Llrs::I16(&[900; 16]))?.unwrap().bits(), [0]);
/// # Ok::<(), bmst::Error>(())
/// ```
pub struct AnyDecoder<W> {
    core: Core,
    workspace: W,
}
brief_debug!(AnyDecoder<W>);

#[cfg(feature = "std")]
impl AnyDecoder<Vec<u8>> {
    /// A decoder that owns its workspace.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(params: &Params, settings: &Settings, arithmetic: Arithmetic) -> Result<Self> {
        let workspace =
            crate::codec::workspace::allocate(arithmetic.workspace_bytes(params, settings))?;
        Self::new(params, settings, arithmetic, workspace)
    }

    pub(crate) fn step(
        &mut self,
        step: Call,
        listener: Listener,
    ) -> Result<Option<AnyDecided<'_>>> {
        self.core.step(&mut self.workspace, step, listener)
    }

    /// A sub-block of erasures in the type that this decoder takes, to be filled.
    pub(crate) fn buffer(&self, length: usize) -> LlrBuffer {
        LlrBuffer::new(self.core.storage(), length)
    }
}

impl<W: Workspace> AnyDecoder<W> {
    /// A decoder in `workspace`, which needs [`Params::decoder_bytes`] for fixed point.
    ///
    /// # Errors
    /// If a parameter or setting is out of range, the CPU lacks the back end, or the workspace is too small.
    pub fn new(
        params: &Params,
        settings: &Settings,
        arithmetic: Arithmetic,
        mut workspace: W,
    ) -> Result<Self> {
        Ok(Self { core: Core::new(params, settings, arithmetic, workspace.as_mut())?, workspace })
    }

    /// Changes any parameter but the arithmetic between frames, if the workspace is large enough.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if a frame is in progress.
    pub fn reconfigure(&mut self, params: &Params, settings: &Settings) -> Result<()> {
        self.core.reconfigure(params, settings, self.workspace.as_mut())
    }

    /// Uses `code`, which has as many rows, from the next pushed sub-block on. The scale stays.
    ///
    /// # Errors
    /// If `code` has another length, or leaves the outer code no payload.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        self.core.set_code(code)
    }

    /// The format to quantise LLRs to, or `None` for a reference decoder, which takes floats.
    pub fn format(&self) -> Option<Format> {
        self.core.storage().format()
    }

    /// The back end's name, or `model`, `float` or `paper`.
    pub fn backend_name(&self) -> &'static str {
        self.core.backend_name()
    }

    /// Takes one sub-block of LLRs, of the decoder's own type. See [`Decoder::push`](crate::Decoder::push).
    ///
    /// # Errors
    /// If `llrs` is not one sub-block of a type that it takes, or the frame is ending.
    pub fn push(&mut self, llrs: Llrs) -> Result<Option<AnyDecided<'_>>> {
        self.core.step(self.workspace.as_mut(), Call::Push(llrs), None)
    }

    /// See [`Decoder::push_erasure`](crate::Decoder::push_erasure).
    ///
    /// # Errors
    /// If the frame is ending.
    pub fn push_erasure(&mut self) -> Result<Option<AnyDecided<'_>>> {
        self.core.step(self.workspace.as_mut(), Call::Erasure, None)
    }

    /// See [`Decoder::poll`](crate::Decoder::poll).
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn poll(&mut self) -> Result<Option<AnyDecided<'_>>> {
        self.core.step(self.workspace.as_mut(), Call::Poll, None)
    }

    /// See [`Decoder::finish`](crate::Decoder::finish).
    ///
    /// # Errors
    /// If the frame is shorter than one sub-block and its tail.
    pub fn finish(&mut self) -> Result<Option<AnyDecided<'_>>> {
        self.core.step(self.workspace.as_mut(), Call::Finish, None)
    }

    /// [`Self::push`] or, without LLRs, [`Self::finish`], calling `trace` after each node update.
    ///
    /// # Errors
    /// Those of [`Self::push`] or [`Self::finish`].
    pub fn step_traced(
        &mut self,
        llrs: Option<Llrs>,
        trace: Trace,
    ) -> Result<Option<AnyDecided<'_>>> {
        self.core.step(self.workspace.as_mut(), llrs.map_or(Call::Finish, Call::Push), Some(trace))
    }

    /// [`Self::poll`], calling `trace` after each node update.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn poll_traced(&mut self, trace: Trace) -> Result<Option<AnyDecided<'_>>> {
        self.core.step(self.workspace.as_mut(), Call::Poll, Some(trace))
    }

    /// See [`Decoder::tail_matches`](crate::Decoder::tail_matches).
    pub fn tail_matches(&self) -> bool {
        self.core.tail_matches()
    }

    /// Drops the frame in progress.
    pub fn reset(&mut self) {
        self.core.reset();
    }
}
