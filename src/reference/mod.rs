//! Three plain f64 decoders: the bit-true model, sum-product, and the paper's own.

mod block_probe;
mod float;
mod graph;
pub(crate) mod model;
mod model_joint;
mod model_trellis;
mod paper;
pub(crate) mod probe;
mod programs;
mod schedule;
mod window;

use crate::codec::code::Code;
use crate::codec::decoder::frame::Pass;
use crate::codec::decoder::program::built_in::BuiltIn;
use crate::codec::decoder::streaming::Input;
use crate::codec::decoder::trace::{Listener, Trace};
use crate::codec::decoder::{Decided, Schedule, Settings, Siso, Status, Tuning};
use crate::codec::error::{Error, Result, has_length};
use crate::codec::llr::Precision;
use crate::codec::params::{Params, Shape};
use float::Float;
use graph::Graph;
use model::Model;
use paper::Paper;
use schedule::{Call, FrameState};
use window::{Outcome, Plain};

#[derive(Clone)]
enum Kind {
    Model(Plain<Model>),
    Float(Plain<Float>),
    Paper(Paper),
}

impl Kind {
    fn graph(&mut self) -> &mut dyn Graph {
        match self {
            Self::Model(window) => window,
            Self::Float(window) => window,
            Self::Paper(paper) => paper,
        }
    }

    fn decided(&self) -> &Outcome {
        match self {
            Self::Model(window) => &window.decided,
            Self::Float(window) => &window.decided,
            Self::Paper(paper) => &paper.window.decided,
        }
    }
}

/// A slow, plain decoder to compare against. It is used like [`Decoder`](crate::Decoder), but
/// takes LLRs unquantised, and allocates as it goes.
///
/// ```
/// use bmst::{Code, Params, Settings};
/// use bmst::inspect::ReferenceDecoder;
/// let params = Params::new(Code::new(8, 4)?, 1).with_blocks(2);
/// let mut decoder = ReferenceDecoder::float(&params, &Settings::new())?;
/// decoder.push(&[4.0; 16])?;
/// decoder.push(&[4.0; 16])?;
/// assert_eq!(decoder.finish()?.unwrap().bits(), [0]);
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone)]
pub struct ReferenceDecoder {
    window: Kind,
    frame: FrameState,
    shape: Shape,
    settings: Settings,
    tuning: Tuning,
    ladder: BuiltIn,
    code: Code,
}
brief_debug!(ReferenceDecoder: code, settings);

impl Settings {
    /// The paper's choices: butterflies with `J = 3`, and up to 18 sweeps of the window.
    pub const fn paper() -> Self {
        Self::new().with_siso(Siso::Butterfly).with_schedule(Schedule::Sweep)
    }
}

impl ReferenceDecoder {
    /// The bit-true model: every message and decision equals the fixed-point decoder's.
    ///
    /// # Errors
    /// If a parameter or setting is out of range, or the format is not for `precision`.
    pub fn model(params: &Params, settings: &Settings, precision: Precision) -> Result<Self> {
        let format = settings.format(precision, params.code());
        format.is_for(precision.bits())?;
        let rules = Model::new(format, *settings, settings.tuning(params.code(), params.memory()));
        Self::new(params, settings, || {
            Plain::new(rules, params, settings.soft_output).map(Kind::Model)
        })
    }

    /// Sum-product with no quantisation, on the fixed-point decoder's schedule.
    ///
    /// # Errors
    /// If a parameter or setting is out of range.
    pub fn float(params: &Params, settings: &Settings) -> Result<Self> {
        Self::new(params, settings, || Self::float_window(params, settings).map(Kind::Float))
    }

    /// The paper's sliding-window decoder with its entropy stop. Use [`Settings::paper`], or a
    /// variation of it that still sweeps.
    ///
    /// # Errors
    /// Those of [`Self::float`].
    pub fn paper(params: &Params, settings: &Settings) -> Result<Self> {
        if !matches!(settings.schedule, Schedule::Sweep | Schedule::FixedSweep) {
            return Err(Error::Invalid {
                name: "schedule",
                rule: "a sweep, for the paper's decoder",
            });
        }
        Self::new(params, settings, || {
            Self::float_window(params, settings).map(Paper::new).map(Kind::Paper)
        })
    }

    fn float_window(params: &Params, settings: &Settings) -> Result<Plain<Float>> {
        let rules = Float::new(*settings, settings.tuning(params.code(), params.memory()));
        Plain::new(rules, params, settings.soft_output)
    }

    fn new(
        params: &Params,
        settings: &Settings,
        window: impl FnOnce() -> Result<Kind>,
    ) -> Result<Self> {
        let shape = params.shape()?;
        let code = params.code();
        let settings = &settings.resolved(params)?;
        let tuning = settings.tuning(code, shape.memory);
        Ok(Self {
            window: window()?,
            frame: FrameState::default(),
            shape,
            settings: *settings,
            tuning,
            ladder: BuiltIn::new(code, shape.memory),
            code,
        })
    }

    /// See [`Decoder::set_code`](crate::Decoder::set_code).
    ///
    /// # Errors
    /// If `code` has another length, or leaves the outer code no payload.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        self.shape.accepts(code).map(|()| self.code = code)
    }

    /// See [`Decoder::push`](crate::Decoder::push). NaN and 0 are erasures.
    ///
    /// # Errors
    /// If `llrs` is not one sub-block long, or the frame is ending.
    pub fn push(&mut self, llrs: &[f32]) -> Result<Option<Decided<'_, f64>>> {
        self.step(Input::Llrs(llrs), None)
    }

    /// See [`Decoder::poll`](crate::Decoder::poll).
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn poll(&mut self) -> Result<Option<Decided<'_, f64>>> {
        self.step(Input::Poll, None)
    }

    /// See [`Decoder::finish`](crate::Decoder::finish).
    ///
    /// # Errors
    /// If the frame is shorter than one sub-block and its tail.
    pub fn finish(&mut self) -> Result<Option<Decided<'_, f64>>> {
        self.step(Input::End, None)
    }

    /// [`Self::push`], calling `trace` after each node update. Float LLRs are rounded for it.
    ///
    /// # Errors
    /// Those of [`Self::push`].
    pub fn push_traced(&mut self, llrs: &[f32], trace: Trace) -> Result<Option<Decided<'_, f64>>> {
        self.step(Input::Llrs(llrs), Some(trace))
    }

    /// [`Self::poll`], calling `trace` after each node update.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn poll_traced(&mut self, trace: Trace) -> Result<Option<Decided<'_, f64>>> {
        self.step(Input::Poll, Some(trace))
    }

    /// [`Self::finish`], calling `trace` after each node update.
    ///
    /// # Errors
    /// Those of [`Self::finish`].
    pub fn finish_traced(&mut self, trace: Trace) -> Result<Option<Decided<'_, f64>>> {
        self.step(Input::End, Some(trace))
    }

    /// See [`Decoder::tail_matches`](crate::Decoder::tail_matches).
    pub fn tail_matches(&self) -> bool {
        !self.frame.tail_differs
    }

    /// An idle decoder like this one, for a pass of two-way decoding.
    pub(crate) fn for_pass(&self, pass: Pass) -> Self {
        let mut decoder = self.clone();
        decoder.reset();
        decoder.frame.first_index = pass.traversal.first;
        decoder.frame.is_backward = pass.traversal.backward;
        decoder.settings = self.settings.for_passes(self.shape.memory);
        if pass.is_wide {
            decoder.tuning.front_share = 10_000;
        }
        match &mut decoder.window {
            _ if !pass.traversal.backward => {}
            Kind::Model(window) => window.reverse(),
            Kind::Float(window) => window.reverse(),
            Kind::Paper(paper) => paper.window.reverse(),
        }
        decoder
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.frame.held == 0 && self.frame.decided == 0
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Drops the frame in progress.
    pub fn reset(&mut self) {
        self.frame = FrameState::default();
        self.window.graph().clear();
    }

    pub(crate) fn step(
        &mut self,
        input: Input<f32>,
        listener: Listener,
    ) -> Result<Option<Decided<'_, f64>>> {
        let erasure;
        let input = match input {
            Input::Erasure => {
                erasure = vec![0.0; self.shape.code_bits()];
                Input::Llrs(&erasure)
            }
            other => other,
        };
        let Self { shape, settings, tuning, ladder, .. } = *self;
        let graph = self.window.graph();
        if let Input::Llrs(llrs) = input {
            has_length("LLRs", llrs.len(), shape.code_bits())?;
            if self.frame.is_ending {
                return Err(Error::Finishing);
            }
            graph.load(self.code, llrs);
            self.frame.held += 1;
        }
        let call =
            Call { graph, frame: &mut self.frame, shape, settings, tuning, ladder, listener };
        let status = if matches!(input, Input::End) { call.finish()? } else { call.poll() };
        let Outcome { code, bits, soft, corrections } = self.window.decided();
        let status = status.map(|status| Status { corrections: *corrections, ..status });
        let soft = soft.as_deref().unwrap_or_default();
        let bit_count = shape.payload_bits(*code);
        Ok(status.map(|status| Decided { bits, bit_count, soft, code: *code, status }))
    }
}
