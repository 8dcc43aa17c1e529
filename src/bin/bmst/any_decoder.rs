//! One face for the kernels in either precision and the three reference decoders.

use crate::failure::Outcome;
use crate::options::link::Link;
use crate::options::receiver::{BackendName, Receiver};
use bmst::{Decided, Decoder, Format, Precision, ReferenceDecoder, Status, Update};

/// One sub-block of LLRs, in the type that a decoder takes.
#[derive(Clone)]
pub enum Input {
    I8(Vec<i8>, Format),
    I16(Vec<i16>, Format),
    Float(Vec<f32>),
}

impl Input {
    /// Quantises `llrs`, and returns how many were NaN.
    pub fn set(&mut self, llrs: &[f32]) -> Outcome<usize> {
        Ok(match self {
            Self::I8(counts, format) => format.quantise(llrs, counts)?,
            Self::I16(counts, format) => format.quantise(llrs, counts)?,
            Self::Float(values) => {
                values.copy_from_slice(llrs);
                llrs.iter().filter(|llr| llr.is_nan()).count()
            }
        })
    }

    /// Makes the LLRs from `start` on say nothing.
    pub fn erase_from(&mut self, start: usize) {
        match self {
            Self::I8(counts, _) => counts[start..].fill(0),
            Self::I16(counts, _) => counts[start..].fill(0),
            Self::Float(values) => values[start..].fill(0.0),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::I8(counts, _) => size_of_val(&counts[..]),
            Self::I16(counts, _) => size_of_val(&counts[..]),
            Self::Float(values) => size_of_val(&values[..]),
        }
    }
}

#[derive(Clone)]
enum Kind {
    I8(Box<Decoder<i8, Vec<u8>>>),
    I16(Box<Decoder<i16, Vec<u8>>>),
    Reference(Box<ReferenceDecoder>),
}

#[derive(Clone)]
pub struct AnyDecoder {
    kind: Kind,
    backend: &'static str,
    code_bits: usize,
}

/// A decided sub-block: its packed bits, and how it went.
pub type Decision<'a> = (&'a [u8], Status);

pub type Trace<'a> = &'a mut dyn FnMut(&Update);

fn decision<T>(decided: Option<Decided<'_, T>>) -> Option<Decision<'_>> {
    decided.map(|decided| (decided.bits(), decided.status()))
}

macro_rules! each_kind {
    ($kind:expr, $decoder:ident => $body:expr) => {
        match $kind {
            Kind::I8($decoder) => $body,
            Kind::I16($decoder) => $body,
            Kind::Reference($decoder) => $body,
        }
    };
}

impl AnyDecoder {
    pub fn new(link: &Link, receiver: &Receiver) -> Outcome<Self> {
        let params = link.params();
        let settings = receiver.settings(link)?;
        let reference = |decoder| Kind::Reference(Box::new(decoder));
        let (backend, kind) = match receiver.fixed_point() {
            None if receiver.paper => {
                ("paper", reference(ReferenceDecoder::paper(&params, &settings)?))
            }
            None => ("float", reference(ReferenceDecoder::float(&params, &settings)?)),
            Some(precision) if receiver.backend == BackendName::Model => {
                ("model", reference(ReferenceDecoder::model(&params, &settings, precision)?))
            }
            Some(Precision::I8) => {
                let decoder = Box::new(Decoder::owned(&params, &settings)?);
                (decoder.backend().name(), Kind::I8(decoder))
            }
            Some(_) => {
                let decoder = Box::new(Decoder::owned(&params, &settings)?);
                (decoder.backend().name(), Kind::I16(decoder))
            }
        };
        Ok(Self { kind, backend, code_bits: link.code_bits() })
    }

    pub fn backend(&self) -> &'static str {
        self.backend
    }

    /// A sub-block of erasures, to be filled.
    pub fn input(&self) -> Input {
        match &self.kind {
            Kind::I8(decoder) => Input::I8(vec![0; self.code_bits], decoder.format()),
            Kind::I16(decoder) => Input::I16(vec![0; self.code_bits], decoder.format()),
            Kind::Reference(_) => Input::Float(vec![0.0; self.code_bits]),
        }
    }

    pub fn push(&mut self, input: &Input) -> Outcome<Option<Decision<'_>>> {
        self.push_traced(input, &mut |_| ())
    }

    pub fn push_traced(&mut self, input: &Input, trace: Trace) -> Outcome<Option<Decision<'_>>> {
        Ok(match (&mut self.kind, input) {
            (Kind::I8(decoder), Input::I8(counts, _)) => {
                decision(decoder.push_traced(counts, trace)?)
            }
            (Kind::I16(decoder), Input::I16(counts, _)) => {
                decision(decoder.push_traced(counts, trace)?)
            }
            (Kind::Reference(decoder), Input::Float(llrs)) => {
                decision(decoder.push_traced(llrs, trace)?)
            }
            _ => refuse!("the LLRs were prepared for another decoder"),
        })
    }

    pub fn finish(&mut self) -> Outcome<Option<Decision<'_>>> {
        self.finish_traced(&mut |_| ())
    }

    pub fn finish_traced(&mut self, trace: Trace) -> Outcome<Option<Decision<'_>>> {
        Ok(each_kind!(&mut self.kind, decoder => decision(decoder.finish_traced(trace)?)))
    }

    pub fn tail_matches(&self) -> bool {
        each_kind!(&self.kind, decoder => decoder.tail_matches())
    }

    pub fn reset(&mut self) {
        each_kind!(&mut self.kind, decoder => decoder.reset());
    }
}
