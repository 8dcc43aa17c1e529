//! A decoder of any type apart from its workspace, so that a stream can keep several in one.

use super::values::{AnyDecided, Arithmetic, Llrs, Soft, Storage, WRONG_TYPE};
use crate::codec::code::Code;
use crate::codec::decoder::Settings;
use crate::codec::decoder::streaming::sealed::Entry as _;
use crate::codec::decoder::streaming::{Input, State};
use crate::codec::decoder::trace::Listener;
use crate::codec::error::Result;
use crate::codec::llr::Precision;
use crate::codec::params::Params;
#[cfg(feature = "std")]
use crate::reference::ReferenceDecoder;
#[cfg(feature = "stream")]
use crate::{codec::code::Wiring, codec::decoder::frame::Pass};

#[derive(Clone, Copy)]
pub(crate) enum Call<'a> {
    Push(Llrs<'a>),
    Erasure,
    Poll,
    Finish,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "the core has no heap to box the state in")]
pub(crate) enum Core {
    Fixed(State),
    #[cfg(feature = "std")]
    Reference(Box<ReferenceDecoder>, Arithmetic),
}

macro_rules! either {
    ($core:expr, $decoder:ident => $body:expr) => {
        match $core {
            Core::Fixed($decoder) => $body,
            #[cfg(feature = "std")]
            Core::Reference($decoder, _) => $body,
        }
    };
}

impl Core {
    pub fn new(
        params: &Params,
        settings: &Settings,
        arithmetic: Arithmetic,
        bytes: &mut [u8],
    ) -> Result<Self> {
        #[cfg(feature = "std")]
        let reference = |decoder| Self::Reference(Box::new(decoder), arithmetic);
        match arithmetic {
            Arithmetic::Fixed(precision) => {
                State::prepare(params, settings, precision, bytes).map(Self::Fixed)
            }
            #[cfg(feature = "std")]
            Arithmetic::Model(precision) => {
                ReferenceDecoder::model(params, settings, precision).map(reference)
            }
            #[cfg(feature = "std")]
            Arithmetic::Float => ReferenceDecoder::float(params, settings).map(reference),
            #[cfg(feature = "std")]
            Arithmetic::Paper => ReferenceDecoder::paper(params, settings).map(reference),
        }
    }

    pub fn reconfigure(
        &mut self,
        params: &Params,
        settings: &Settings,
        bytes: &mut [u8],
    ) -> Result<()> {
        match self {
            Self::Fixed(state) => state.reconfigure(params, settings, bytes),
            #[cfg(feature = "std")]
            Self::Reference(decoder, _) if !decoder.is_idle() => Err(crate::Error::InsideFrame),
            #[cfg(feature = "std")]
            Self::Reference(_, arithmetic) => {
                Self::new(params, settings, *arithmetic, bytes).map(|core| *self = core)
            }
        }
    }

    pub fn set_code(&mut self, code: Code) -> Result<()> {
        either!(self, decoder => decoder.set_code(code))
    }

    #[cfg(feature = "stream")]
    pub fn accepts(&self, code: Code) -> Result<()> {
        either!(self, decoder => decoder.shape().accepts(code))
    }

    /// Only links adapt, and they never decode with a reference.
    #[cfg(feature = "stream")]
    pub fn follow_rate(&mut self, code: Code) {
        match self {
            Self::Fixed(state) => state.follow_rate(code),
            #[cfg(feature = "std")]
            Self::Reference(..) => {}
        }
    }

    /// An idle decoder like this one in `bytes`, for a pass of two-way decoding.
    #[cfg(feature = "stream")]
    pub fn for_pass(&self, pass: Pass, wiring: Wiring, bytes: &mut [u8]) -> Self {
        match self {
            Self::Fixed(state) => Self::Fixed(state.for_pass(pass, wiring, bytes)),
            #[cfg(feature = "std")]
            Self::Reference(decoder, arithmetic) => {
                Self::Reference(Box::new(decoder.for_pass(pass)), *arithmetic)
            }
        }
    }

    pub fn tail_matches(&self) -> bool {
        either!(self, decoder => decoder.tail_matches())
    }

    pub fn reset(&mut self) {
        either!(self, decoder => decoder.reset());
    }

    pub fn storage(&self) -> Storage {
        match self {
            Self::Fixed(state) => Storage::Counts(state.format()),
            #[cfg(feature = "std")]
            Self::Reference(..) => Storage::Floats,
        }
    }

    pub fn backend_name(&self) -> &'static str {
        match self {
            Self::Fixed(state) => state.backend().name(),
            #[cfg(feature = "std")]
            Self::Reference(_, Arithmetic::Paper) => "paper",
            #[cfg(feature = "std")]
            Self::Reference(_, Arithmetic::Float) => "float",
            #[cfg(feature = "std")]
            Self::Reference(..) => "model",
        }
    }

    pub fn step<'a>(
        &'a mut self,
        bytes: &'a mut [u8],
        step: Call,
        listener: Listener,
    ) -> Result<Option<AnyDecided<'a>>> {
        macro_rules! input {
            ($kind:ident) => {
                match step {
                    Call::Push(Llrs::$kind(llrs)) => Input::Llrs(llrs),
                    Call::Push(_) => return Err(WRONG_TYPE),
                    Call::Erasure => Input::Erasure,
                    Call::Poll => Input::Poll,
                    Call::Finish => Input::End,
                }
            };
        }
        Ok(match self {
            Self::Fixed(state) => match state.format().precision() {
                Precision::I8 => i8::step(state, bytes, input!(I8), listener)?
                    .map(|decided| AnyDecided::new(decided, Soft::I8)),
                Precision::I16 => i16::step(state, bytes, input!(I16), listener)?
                    .map(|decided| AnyDecided::new(decided, Soft::I16)),
            },
            #[cfg(feature = "std")]
            Self::Reference(decoder, _) => decoder
                .step(input!(F32), listener)?
                .map(|decided| AnyDecided::new(decided, Soft::F64)),
        })
    }
}
