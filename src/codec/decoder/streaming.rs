//! The streaming fixed-point decoder.

use super::blocks::BlockSiso;
#[cfg(feature = "stream")]
use super::frame::Pass;
use super::frame::{Frame, Traversal};
use super::layout::{Layout, Ring};
use super::program::built_in::BuiltIn;
use super::schedule::Plan;
use super::settings::Settings;
use super::status::{ChannelErrors, Decided};
use super::trace::{Listener, Trace};
use super::window::{self, Setup, Window};
use crate::codec::code::Code;
use crate::codec::error::{Error, Result, has_length};
use crate::codec::llr::{Format, Precision};
use crate::codec::params::{Params, Shape};
use crate::codec::simd::{Backend, Dispatch, Engine};
use crate::codec::workspace::{self, Workspace};
use core::marker::PhantomData;

/// A type that holds quantised LLRs: `i8` or `i16`.
pub trait Llr: sealed::Entry {
    /// The precision of a decoder for this type.
    const PRECISION: Precision;
}

pub(crate) mod sealed {
    use super::{BlockSiso, Decided, Dispatch, Listener, Result};

    #[derive(Debug)]
    pub enum Input<'a, T> {
        Llrs(&'a [T]),
        Erasure,
        Poll,
        End,
    }

    /// All that a decoder holds outside its workspace.
    #[derive(Clone, Copy, Debug)]
    pub struct State {
        pub(super) setup: super::Setup,
        pub(super) ring: super::Ring,
        pub(super) frame: super::Frame,
        pub(super) code: super::Code,
    }

    /// A non-generic way into the kernels, so that they are compiled once, in this crate.
    pub trait Entry: Dispatch {
        fn step<'a>(
            state: &'a mut State,
            bytes: &'a mut [u8],
            input: Input<Self>,
            listener: Listener,
        ) -> Result<Option<Decided<'a, Self>>>;
        fn decode_blocks(siso: &BlockSiso, inputs: [&[Self]; 2], outputs: [&mut [Self]; 2]);
    }
}
pub(crate) use sealed::{Input, State};

macro_rules! llr_type {
    ($count:ty, $precision:ident) => {
        impl Llr for $count {
            const PRECISION: Precision = Precision::$precision;
        }
        impl sealed::Entry for $count {
            #[inline(never)]
            fn step<'a>(
                state: &'a mut State,
                bytes: &'a mut [u8],
                input: Input<Self>,
                listener: Listener,
            ) -> Result<Option<Decided<'a, Self>>> {
                state.step(bytes, input, listener)
            }

            #[inline(never)]
            fn decode_blocks(siso: &BlockSiso, inputs: [&[Self]; 2], outputs: [&mut [Self]; 2]) {
                siso.run(inputs, outputs)
            }
        }
    };
}
llr_type!(i8, I8);
llr_type!(i16, I16);

impl State {
    /// Checks everything, and only then puts the interleavers in `bytes`.
    pub(crate) fn prepare(
        params: &Params,
        settings: &Settings,
        precision: Precision,
        bytes: &mut [u8],
    ) -> Result<Self> {
        params.validate()?;
        let settings = &settings.resolved(params)?;
        let shape = params.shape()?;
        let format = settings.format(precision, params.code());
        format.is_for(precision.bits())?;
        let engine = Engine::new(settings.backend, format.scale_quarters())?;
        let tuning = settings.tuning(params.code(), params.memory());
        let setup = Setup {
            layout: Layout::new(shape, settings),
            settings: *settings,
            tuning,
            format,
            engine,
            ladder: BuiltIn::new(params.code(), params.memory()),
            outer: shape.outer(params.code()),
        };
        workspace::require(bytes, params.decoder_bytes(precision, settings))?;
        window::store_wiring(&setup.layout, precision.bits() / 8, bytes, |words| {
            params.interleaver().store(shape.rows, shape.blocks, words)
        });
        let frame = Frame::new(settings.schedule, Traversal::default());
        Ok(Self { setup, ring: Ring::default(), frame, code: params.code() })
    }

    pub(crate) fn reconfigure(
        &mut self,
        params: &Params,
        settings: &Settings,
        bytes: &mut [u8],
    ) -> Result<()> {
        if !self.frame.is_idle() {
            return Err(Error::InsideFrame);
        }
        Self::prepare(params, settings, self.format().precision(), bytes).map(|state| *self = state)
    }

    /// An idle decoder like this one in `bytes`, for a pass of two-way decoding.
    #[cfg(feature = "stream")]
    pub(crate) fn for_pass(
        &self,
        pass: Pass,
        wiring: crate::codec::code::Wiring,
        bytes: &mut [u8],
    ) -> Self {
        let mut setup = self.setup;
        setup.settings = setup.settings.for_passes(self.shape().memory);
        setup.layout = Layout::new(*self.shape(), &setup.settings);
        if pass.is_wide {
            setup.tuning.front_share = super::tuning::WHOLE;
        }
        window::store_wiring(&setup.layout, setup.format.precision().bits() / 8, bytes, |words| {
            if pass.traversal.backward {
                wiring.reverse_into(self.shape().memory, words);
            } else {
                words.copy_from_slice(wiring.words);
            }
        });
        let frame = Frame::new(setup.settings.schedule, pass.traversal);
        Self { setup, ring: Ring::default(), frame, code: self.code }
    }

    /// Takes the ladder and the thresholds that suit `code`, inside a frame whose rate changes.
    #[cfg(feature = "stream")]
    pub(crate) fn follow_rate(&mut self, code: Code) {
        use super::tuning::WHOLE;
        let (shape, setup) = (*self.shape(), &mut self.setup);
        let own = super::preset::adaptive(setup.settings.schedule, code, shape.memory);
        let is_wide_pass = setup.tuning.front_share == WHOLE;
        if !setup.settings.schedule.runs_one_pass() {
            setup.settings = setup.settings.with_steps_of(&own);
        }
        setup.tuning = own.tuning(code, shape.memory);
        if is_wide_pass {
            setup.tuning.front_share = WHOLE;
        }
        (setup.ladder, setup.outer) = (BuiltIn::new(code, shape.memory), shape.outer(code));
        self.frame.forget_plan();
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.setup.layout.shape
    }

    pub(crate) fn set_code(&mut self, code: Code) -> Result<()> {
        self.shape().accepts(code).map(|()| self.code = code)
    }

    pub(crate) fn format(&self) -> Format {
        self.setup.format
    }

    pub(crate) fn backend(&self) -> Backend {
        self.setup.engine.backend()
    }

    pub(crate) fn tail_matches(&self) -> bool {
        self.frame.tail_matches()
    }

    pub(crate) fn reset(&mut self) {
        self.frame.reset();
        self.ring = Ring::default();
    }

    fn step<'a, T: Dispatch>(
        &'a mut self,
        bytes: &'a mut [u8],
        input: Input<T>,
        listener: Listener,
    ) -> Result<Option<Decided<'a, T>>> {
        let shape = self.setup.layout.shape;
        self.ring.verified_plane = 0;
        let mut window = Window::open(&self.setup, &mut self.ring, bytes);
        match input {
            Input::Llrs(llrs) => {
                has_length("LLRs", llrs.len(), shape.code_bits())?;
                window.load(self.frame.next_layer()?, self.code, Some(llrs));
            }
            Input::Erasure => window.load(self.frame.next_layer()?, self.code, None),
            Input::Poll | Input::End => {}
        }
        let code = window.code(0);
        let Setup { settings, tuning, ladder, .. } = &self.setup;
        let plan = Plan {
            listener,
            full_trace: settings.full_trace,
            shape: &shape,
            tuning,
            program: &settings.program,
            ladder: *ladder,
            iterations: settings.iterations(),
            max_updates: settings.max_updates,
            delay: self.setup.layout.delay,
            latency: self.setup.layout.layers - 1,
        };
        let status = match input {
            Input::End => self.frame.finish(plan, &mut window)?,
            Input::Poll => self.frame.poll(plan, &mut window),
            _ => self.frame.pushed(plan, &mut window),
        };
        let (bits, soft): (&[u8], &[T]) = (window.bits, window.soft);
        Ok(status.map(|status| {
            let bit_count = shape.payload_bits_under(code, self.setup.outer(code));
            let soft = &soft[..bit_count.min(soft.len())];
            Decided { bits: &bits[..bit_count.div_ceil(8)], soft, bit_count, code, status }
        }))
    }
}

impl Params<'_> {
    /// The bytes that [`Decoder::new`] needs, or 0 where it would refuse a size.
    ///
    /// Needs grow with `B`, `m`, `d` and the row count, and do not depend on `K` but through the
    /// built-in program of [`Schedule::Fixed`](crate::options::Schedule::Fixed).
    pub const fn decoder_bytes(&self, precision: Precision, settings: &Settings) -> usize {
        match (self.shape(), settings.resolved(self)) {
            (Ok(shape), Ok(settings)) => {
                Layout::new(shape, &settings).regions(precision.bits() / 8).bytes()
            }
            _ => 0,
        }
    }
}

/// Decodes a frame one sub-block at a time, from LLRs of type `T` in workspace `W`.
///
/// [`push`](Self::push) every sub-block, tail included. Then call [`finish`](Self::finish) until
/// it gives `None`. Each call decides at most one sub-block, and they come out in order.
///
/// ```
/// use bmst::{Code, Decoder, Params, Settings};
/// use bmst::options::Precision;
/// const CODE: Code = match Code::new(8, 4) { Ok(code) => code, Err(_) => panic!() };
/// const PARAMS: Params = Params::new(CODE, 2).with_blocks(64);
/// let mut workspace = [0; PARAMS.decoder_bytes(Precision::I8, &Settings::new())];
/// let mut decoder = Decoder::<i8, _>::new(&PARAMS, &Settings::new(), &mut workspace[..])?;
///
/// for _ in 0..3 {
///     assert!(decoder.push(&[20; 512])?.is_none()); // one sub-block of zeros, and its tail
/// }
/// let decided = decoder.finish()?.unwrap();
/// assert!(decided.status().settled() && decided.bits() == [0; 32]);
/// assert!(decoder.finish()?.is_none() && decoder.tail_matches());
/// # Ok::<(), bmst::Error>(())
/// ```
pub struct Decoder<T, W> {
    state: State,
    workspace: W,
    llr: PhantomData<T>,
}
brief_debug!(Decoder<T, W>: state);

#[cfg(feature = "std")]
impl<T: Llr> Decoder<T, Vec<u8>> {
    /// A decoder that owns its workspace.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(params: &Params, settings: &Settings) -> Result<Self> {
        Self::new(
            params,
            settings,
            workspace::allocate(params.decoder_bytes(T::PRECISION, settings))?,
        )
    }
}

#[cfg(feature = "std")]
impl<T: Llr> Clone for Decoder<T, Vec<u8>> {
    /// A copy that carries on from the same place in the frame.
    fn clone(&self) -> Self {
        Self {
            state: self.state,
            workspace: workspace::duplicate(&self.workspace),
            llr: PhantomData,
        }
    }
}

impl<T: Llr, W: Workspace> Decoder<T, W> {
    /// A decoder in `workspace`, which needs [`Params::decoder_bytes`].
    ///
    /// # Errors
    /// If a parameter or setting is out of range, the format is not for `T`, the CPU lacks the back end,
    /// or the workspace is too small.
    pub fn new(params: &Params, settings: &Settings, mut workspace: W) -> Result<Self> {
        let state = State::prepare(params, settings, T::PRECISION, workspace.as_mut())?;
        Ok(Self { state, workspace, llr: PhantomData })
    }

    /// Changes any parameter between frames, if the workspace is large enough.
    ///
    /// The default scale follows the code, so read [`Self::format`] again.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if a frame is in progress.
    pub fn reconfigure(&mut self, params: &Params, settings: &Settings) -> Result<()> {
        self.state.reconfigure(params, settings, self.workspace.as_mut())
    }

    /// Uses `code`, which has as many rows, from the next pushed sub-block on. The scale stays.
    ///
    /// # Errors
    /// If `code` has another length, or leaves the outer code no payload.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        self.state.set_code(code)
    }

    /// The bits that the next pushed sub-block will give, under the code in use.
    pub fn payload_bits(&self) -> usize {
        self.state.shape().payload_bits(self.state.code)
    }

    /// The format that LLRs must be quantised to.
    pub fn format(&self) -> Format {
        self.state.format()
    }

    /// The back end in use: never [`Backend::Auto`].
    pub fn backend(&self) -> Backend {
        self.state.backend()
    }

    /// Takes one sub-block of LLRs. Once the window is full, returns the oldest one's bits.
    ///
    /// Values past the format's range, such as -128, saturate.
    ///
    /// # Errors
    /// If `llrs` is not one sub-block long, or [`Self::finish`] has begun and not yet given `None`.
    pub fn push(&mut self, llrs: &[T]) -> Result<Option<Decided<'_, T>>> {
        self.step(Input::Llrs(llrs), None)
    }

    /// Like [`Self::push`], for a sub-block that never arrived.
    ///
    /// This keeps the frame in step. The decoding wave cannot cross a whole missing sub-block,
    /// so those from there to the frame's end come out flagged. A stream's decoder can mend them.
    ///
    /// # Errors
    /// If [`Self::finish`] has begun and not yet given `None`.
    pub fn push_erasure(&mut self) -> Result<Option<Decided<'_, T>>> {
        self.step(Input::Erasure, None)
    }

    /// Returns the next sub-block if it can be decided with no more input.
    ///
    /// Only [`Schedule::Swift`](crate::options::Schedule::Swift), and `Lean` with an outer code, ever have one. There, call it
    /// after each push until it gives `None`, or the latency never falls back after a hard stretch.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn poll(&mut self) -> Result<Option<Decided<'_, T>>> {
        self.step(Input::Poll, None)
    }

    /// Takes the last `m` pushes for the tail, and returns the next sub-block still held.
    ///
    /// After `None`, the next frame starts clean.
    ///
    /// # Errors
    /// If the frame is shorter than one sub-block and its tail.
    pub fn finish(&mut self) -> Result<Option<Decided<'_, T>>> {
        self.step(Input::End, None)
    }

    /// [`Self::push`], calling `trace` after each node update.
    ///
    /// # Errors
    /// Those of [`Self::push`].
    pub fn push_traced(&mut self, llrs: &[T], trace: Trace) -> Result<Option<Decided<'_, T>>> {
        self.step(Input::Llrs(llrs), Some(trace))
    }

    /// [`Self::poll`], calling `trace` after each node update.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn poll_traced(&mut self, trace: Trace) -> Result<Option<Decided<'_, T>>> {
        self.step(Input::Poll, Some(trace))
    }

    /// [`Self::finish`], calling `trace` after each node update.
    ///
    /// # Errors
    /// Those of [`Self::finish`].
    pub fn finish_traced(&mut self, trace: Trace) -> Result<Option<Decided<'_, T>>> {
        self.step(Input::End, Some(trace))
    }

    /// Whether the tail of the frame just finished agrees with the decided bits.
    ///
    /// If not, the frame was cut or lost, or the LLRs have the opposite sign convention.
    pub fn tail_matches(&self) -> bool {
        self.state.tail_matches()
    }

    /// The channel's errors in the sub-block that the last push, poll or finish gave, if the outer
    /// code verified it. They are counted only when asked for, and tell a control loop its margin.
    ///
    /// The count is exact if the `m` sub-blocks before were verified too, and `outer_after` is off.
    pub fn channel_errors(&mut self) -> Option<ChannelErrors> {
        let State { setup, ring, .. } = &mut self.state;
        Window::<T>::open(setup, ring, self.workspace.as_mut()).channel_errors()
    }

    /// Drops the frame in progress.
    pub fn reset(&mut self) {
        self.state.reset();
    }

    fn step(&mut self, input: Input<T>, listener: Listener) -> Result<Option<Decided<'_, T>>> {
        T::step(&mut self.state, self.workspace.as_mut(), input, listener)
    }
}
