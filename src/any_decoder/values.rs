//! What goes into a decoder of run-time type, and what comes out.

use crate::codec::code::Code;
use crate::codec::decoder::{Decided, Status};
use crate::codec::error::Error;
use crate::codec::llr::{Format, Precision};
#[cfg(feature = "stream")]
use crate::{codec::decoder::Settings, codec::params::Params, codec::simd::widest};

/// The numbers that a decoder computes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// The SIMD kernels.
    Fixed(Precision),
    /// [`ReferenceDecoder::model`](crate::inspect::ReferenceDecoder::model).
    #[cfg(feature = "std")]
    Model(Precision),
    /// [`ReferenceDecoder::float`](crate::inspect::ReferenceDecoder::float).
    #[cfg(feature = "std")]
    Float,
    /// [`ReferenceDecoder::paper`](crate::inspect::ReferenceDecoder::paper).
    #[cfg(feature = "std")]
    Paper,
}

impl Arithmetic {
    /// A reference decoder needs no workspace, as it allocates.
    #[cfg(feature = "stream")]
    pub(crate) const fn workspace_bytes(self, params: &Params, settings: &Settings) -> usize {
        match self {
            Self::Fixed(precision) => params.decoder_bytes(precision, settings),
            #[cfg(feature = "std")]
            _ => 0,
        }
    }

    #[cfg(feature = "stream")]
    pub(crate) const fn storage(self, params: &Params, settings: &Settings) -> Storage {
        match self {
            Self::Fixed(precision) => Storage::Counts(settings.format(precision, params.code())),
            #[cfg(feature = "std")]
            _ => Storage::Floats,
        }
    }
}

/// LLRs of any type. An LLR is `ln P(0)/P(1)`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Llrs<'a> {
    /// Counts, at the scale of an i8 decoder's [`Format`].
    I8(&'a [i8]),
    /// Counts, at the scale of an i16 decoder's [`Format`].
    I16(&'a [i16]),
    /// Plain LLRs. NaN is an erasure.
    F32(&'a [f32]),
}

impl Llrs<'_> {
    /// How many there are.
    pub const fn len(&self) -> usize {
        match self {
            Self::I8(counts) => counts.len(),
            Self::I16(counts) => counts.len(),
            Self::F32(llrs) => llrs.len(),
        }
    }

    /// Whether there are none.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[cfg(feature = "stream")]
    pub(crate) fn part(self, range: core::ops::Range<usize>) -> Self {
        match self {
            Self::I8(counts) => Self::I8(&counts[range]),
            Self::I16(counts) => Self::I16(&counts[range]),
            Self::F32(llrs) => Self::F32(&llrs[range]),
        }
    }
}

pub(super) const WRONG_TYPE: Error =
    Error::Invalid { name: "precision", rule: "that of the LLR type" };

/// How a decoder wants its LLRs held. Zero bytes are an erasure in each.
#[derive(Clone, Copy)]
pub(crate) enum Storage {
    Counts(Format),
    #[cfg(feature = "std")]
    Floats,
}

impl Storage {
    pub const fn format(self) -> Option<Format> {
        match self {
            Self::Counts(format) => Some(format),
            #[cfg(feature = "std")]
            Self::Floats => None,
        }
    }
}

#[cfg(feature = "stream")]
impl Storage {
    pub const fn bytes_each(self) -> usize {
        match self {
            Self::Counts(format) => format.precision().bits() / 8,
            #[cfg(feature = "std")]
            Self::Floats => size_of::<f32>(),
        }
    }

    /// Writes `llrs` at the start of `bytes`, quantising floats. Returns how many were NaN.
    pub fn store(self, llrs: Llrs, bytes: &mut [u8]) -> crate::Result<usize> {
        use bytemuck::{cast_slice, cast_slice_mut};
        let bytes = &mut bytes[..llrs.len() * self.bytes_each()];
        match (self, self.bytes_each(), llrs) {
            (_, 1, Llrs::I8(counts)) => bytes.copy_from_slice(cast_slice(counts)),
            (_, 2, Llrs::I16(counts)) => bytes.copy_from_slice(cast_slice(counts)),
            (Self::Counts(format), 1, Llrs::F32(llrs)) => {
                return widest(
                    #[inline(always)]
                    |_| format.quantise::<i8>(llrs, cast_slice_mut(bytes)),
                );
            }
            (Self::Counts(format), _, Llrs::F32(llrs)) => {
                return widest(
                    #[inline(always)]
                    |_| format.quantise::<i16>(llrs, cast_slice_mut(bytes)),
                );
            }
            #[cfg(feature = "std")]
            (Self::Floats, _, Llrs::F32(llrs)) => {
                bytes.copy_from_slice(cast_slice(llrs));
                return Ok(llrs.iter().filter(|llr| llr.is_nan()).count());
            }
            _ => return Err(WRONG_TYPE),
        }
        Ok(0)
    }

    /// Negates each LLR whose bit in the packed `mask` is set.
    pub fn negate(self, bytes: &mut [u8], mask: &[u8]) {
        fn each<T: bytemuck::Pod>(bytes: &mut [u8], mask: &[u8], negated: impl Fn(T) -> T) {
            for (llrs, byte) in bytemuck::cast_slice_mut::<u8, T>(bytes).chunks_mut(8).zip(mask) {
                for (llr, bit) in llrs.iter_mut().zip(0..8) {
                    *llr = if byte << bit >= 0x80 { negated(*llr) } else { *llr };
                }
            }
        }
        match self.bytes_each() {
            1 => each(bytes, mask, i8::saturating_neg),
            2 => each(bytes, mask, i16::saturating_neg),
            _ => each(bytes, mask, |float: u32| float ^ 1 << 31),
        }
    }

    /// [`Wiring::scatter`](crate::code::Wiring::scatter) on LLRs.
    pub fn scatter(
        self,
        wiring: crate::codec::code::Wiring,
        edge: usize,
        from: &[u8],
        to: &mut [u8],
    ) {
        use bytemuck::{cast_slice, cast_slice_mut};
        match self.bytes_each() {
            1 => wiring.scatter(edge, from, to),
            2 => wiring.scatter::<u16>(edge, cast_slice(from), cast_slice_mut(to)),
            _ => wiring.scatter::<u32>(edge, cast_slice(from), cast_slice_mut(to)),
        }
    }

    pub fn view(self, bytes: &[u8]) -> Llrs<'_> {
        match self.bytes_each() {
            1 => Llrs::I8(bytemuck::cast_slice(bytes)),
            2 => Llrs::I16(bytemuck::cast_slice(bytes)),
            _ => Llrs::F32(bytemuck::cast_slice(bytes)),
        }
    }
}

/// LLRs on the heap, in the type that a decoder takes.
#[cfg(feature = "std")]
pub(crate) struct LlrBuffer {
    storage: Storage,
    /// Words, so that every type is aligned.
    words: Vec<u32>,
    length: usize,
}

#[cfg(feature = "std")]
impl LlrBuffer {
    pub fn new(storage: Storage, length: usize) -> Self {
        Self { storage, words: vec![0; (length * storage.bytes_each()).div_ceil(4)], length }
    }

    /// Writes `llrs` from place `at` on. Returns how many were NaN.
    pub fn store(&mut self, at: usize, llrs: Llrs) -> crate::Result<usize> {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.words);
        self.storage.store(llrs, &mut bytes[at * self.storage.bytes_each()..])
    }

    /// Keeps only the first `length` LLRs.
    pub fn truncated(self, length: usize) -> Self {
        Self { length: length.min(self.length), ..self }
    }

    pub fn llrs(&self) -> Llrs<'_> {
        self.storage.view(bytemuck::cast_slice(&self.words)).part(0..self.length)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }
}

/// An LLR for each decided bit, in the decoder's own type. See [`Decided::soft`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Soft<'a> {
    /// From an i8 decoder.
    I8(&'a [i8]),
    /// From an i16 decoder.
    I16(&'a [i16]),
    /// From a reference decoder.
    F64(&'a [f64]),
}

/// One decoded sub-block, like [`Decided`], from a decoder of any type.
#[derive(Clone, Copy, Debug)]
pub struct AnyDecided<'a> {
    pub(crate) bits: &'a [u8],
    pub(crate) bit_count: usize,
    pub(crate) soft: Option<Soft<'a>>,
    pub(crate) code: Code,
    pub(crate) status: Status,
}

impl<'a> AnyDecided<'a> {
    pub(super) fn new<T>(decided: Decided<'a, T>, soft: fn(&'a [T]) -> Soft<'a>) -> Self {
        let Decided { bits, bit_count, code, status, .. } = decided;
        let soft = (!decided.soft.is_empty()).then(|| soft(decided.soft));
        Self { bits, bit_count, soft, code, status }
    }

    /// The data bits, most significant first, with zeros to the end of the last byte.
    pub const fn bits(&self) -> &'a [u8] {
        self.bits
    }

    /// How many bits [`Self::bits`] holds.
    pub const fn bit_count(&self) -> usize {
        self.bit_count
    }

    /// The soft output, if it was asked for. Trust it only if the sub-block has [settled](Status::settled).
    pub const fn soft(&self) -> Option<Soft<'a>> {
        self.soft
    }

    /// The basic code that the sub-block was pushed with.
    pub const fn code(&self) -> Code {
        self.code
    }

    /// How its decoding went.
    pub const fn status(&self) -> Status {
        self.status
    }
}
