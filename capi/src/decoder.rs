//! The streaming decoder.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, available, bmst_config};
use crate::error::{BMST_ERROR_ORDER, BMST_ERROR_PRECISION, Fault, Outcome, guarded};
use crate::pointers::{Handle, Placed, Tag, apart, output, slice, text};
use bmst::any_decoder::{AnyDecided, Soft};
use bmst::options::{Format, Llr, Precision};
use bmst::{Decided, Verdict};
use core::ffi::{c_char, c_void};
use core::ptr::null;

type Typed<T> = bmst::Decoder<T, &'static mut [u8]>;

enum Codec {
    I8(Typed<i8>),
    I16(Typed<i16>),
}

macro_rules! either {
    ($codec:expr, $typed:ident => $body:expr) => {
        match $codec {
            Codec::I8($typed) => $body,
            Codec::I16($typed) => $body,
        }
    };
}

/// A precision, and its part of a [`Codec`].
trait Count: Llr {
    fn typed(codec: &mut Codec) -> Outcome<&mut Typed<Self>>;
    fn describe(decided: Decided<Self>) -> (bmst_decided, Verdict);
}

macro_rules! count {
    ($count:ty, $variant:ident) => {
        impl Count for $count {
            fn typed(codec: &mut Codec) -> Outcome<&mut Typed<Self>> {
                if let Codec::$variant(typed) = codec { Ok(typed) } else { Err(WRONG_PRECISION) }
            }

            fn describe(decided: Decided<Self>) -> (bmst_decided, Verdict) {
                let soft =
                    if decided.soft().is_empty() { null() } else { decided.soft().as_ptr().cast() };
                (
                    filled(decided.bits(), soft, decided.bit_count(), decided.status()),
                    decided.status().verdict(),
                )
            }
        }
    };
}
count!(i8, I8);
count!(i16, I16);

type Found = Outcome<Option<(bmst_decided, Verdict)>>;

struct Decoder {
    codec: Codec,
    /// Polls or, with `true`, finishes. A push sets it, so that a program links the kernels of no
    /// precision but the one that it pushes.
    resume: fn(&mut Codec, bool) -> Found,
    /// That of the last decided sub-block, which `bmst_decided` has no room for.
    verdict: i32,
}

impl Handle for Decoder {
    const TAG: Tag = Tag::Decoder;
}

impl Decoder {
    /// `None` is an erasure.
    fn push<T: Count>(&mut self, llrs: Option<&[T]>) -> Found {
        let typed = T::typed(&mut self.codec)?;
        self.resume = |codec, is_end| {
            let typed = T::typed(codec)?;
            Ok(if is_end { typed.finish()? } else { typed.poll()? }.map(T::describe))
        };
        let decided = if let Some(llrs) = llrs { typed.push(llrs) } else { typed.push_erasure() };
        Ok(decided?.map(T::describe))
    }

    fn format(&self) -> Option<Format> {
        Some(either!(&self.codec, typed => typed.format()))
    }
}

pub(crate) const OVERHEAD: usize = Placed::<Decoder>::OVERHEAD;
const WRONG_PRECISION: Fault = Fault::Own(BMST_ERROR_PRECISION, "the precision differs");

/// The format of a decoder that must have this precision.
pub(crate) fn format_in(format: Option<Format>, precision: Precision) -> Outcome<Format> {
    format.filter(|format| format.precision() == precision).ok_or(WRONG_PRECISION)
}

/// There is no outer code.
pub const BMST_VERDICT_UNCHECKED: i32 = -1;
/// The sub-block failed the outer code. Verdicts from 0 up count the symbols that it corrected.
pub const BMST_VERDICT_FAILED: i32 = -2;

pub(crate) fn verdict_number(verdict: Verdict) -> i32 {
    match verdict {
        Verdict::Verified(corrections) => corrections as i32,
        Verdict::Failed => BMST_VERDICT_FAILED,
        _ => BMST_VERDICT_UNCHECKED,
    }
}

/// A decoder, which lives in the memory given to `bmst_decoder_init`.
#[derive(Debug)]
pub struct bmst_decoder;

/// One decoded sub-block. Its pointers are valid until the decoder's next call.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_decided {
    /// Information bits, packed most significant first. Null if no sub-block was decided.
    pub bits: *const u8,
    /// An `int8_t` or `int16_t` LLR for each bit. Null unless `soft_output` is set. Read `settled`
    /// first: where that is false, wrong bits can have large LLRs, so take them all as erased.
    pub soft: *const c_void,
    /// How many bits.
    pub bit_count: usize,
    /// The sub-block's place in its frame, from 0.
    pub index: u64,
    /// Passes over the window.
    pub iterations: u32,
    /// Node updates: the work done.
    pub updates: u32,
    /// The error rate that the decoder's own LLRs predict, times 10^9.
    pub errors_per_billion: u32,
    /// Whether the outer code verified it or, without one, the decoder converged. If not, expect errors.
    pub settled: bool,
}

const NOTHING: bmst_decided = bmst_decided {
    bits: null(),
    soft: null(),
    bit_count: 0,
    index: 0,
    iterations: 0,
    updates: 0,
    errors_per_billion: 0,
    settled: false,
};

pub(crate) fn describe(decided: Option<AnyDecided>) -> bmst_decided {
    let Some(decided) = decided else { return NOTHING };
    let soft = match decided.soft() {
        Some(Soft::I8(soft)) => soft.as_ptr().cast(),
        Some(Soft::I16(soft)) => soft.as_ptr().cast(),
        _ => null(),
    };
    filled(decided.bits(), soft, decided.bit_count(), decided.status())
}

fn filled(
    bits: &[u8],
    soft: *const c_void,
    bit_count: usize,
    status: bmst::Status,
) -> bmst_decided {
    bmst_decided {
        bits: bits.as_ptr(),
        soft,
        bit_count,
        index: status.index(),
        iterations: status.iterations(),
        updates: status.updates(),
        errors_per_billion: status.errors_per_billion(),
        settled: status.settled(),
    }
}

/// # Safety
/// `decoder` keeps the crate's contract.
unsafe fn with(decoder: *mut bmst_decoder, call: impl FnOnce(&mut Decoder) -> Outcome) -> i32 {
    // SAFETY: passed on from the caller.
    guarded(|| call(unsafe { Placed::open(decoder.cast())? }))
}

/// # Safety
/// `decoder` and `out` keep the crate's contract.
unsafe fn step(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
    call: impl FnOnce(&mut Decoder) -> Found,
) -> i32 {
    // SAFETY: passed on from the caller.
    unsafe {
        with(decoder, |state| {
            let out = output(out, 1, NOTHING)?;
            if let Some((decided, verdict)) = call(state)? {
                (out[0], state.verdict) = (decided, verdict_number(verdict));
            }
            Ok(())
        })
    }
}

/// Builds a decoder in `bytes` bytes of `memory`, and sets `*decoder`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_init(
    config: *const bmst_config,
    memory: *mut c_void,
    bytes: usize,
    decoder: *mut *mut bmst_decoder,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let resolved = Resolved::new(config)?;
        available((*config).backend)?;
        let Resolved { params, settings, format, .. } = &resolved;
        let build = |workspace| {
            let codec = match format.precision() {
                Precision::I8 => Codec::I8(Typed::new(params, settings, workspace)?),
                _ => Codec::I16(Typed::new(params, settings, workspace)?),
            };
            // Before any push, there is nothing to give.
            Ok(Decoder { codec, resume: |_, _| Ok(None), verdict: BMST_VERDICT_UNCHECKED })
        };
        Placed::create(decoder, memory, bytes, resolved.decoder_workspace(), build)
    })
}

/// Changes any parameter but the precision between frames, if the memory is large enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_reconfigure(
    decoder: *mut bmst_decoder,
    config: *const bmst_config,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            let Resolved { params, settings, format, .. } = Resolved::new(config)?;
            format_in(state.format(), format.precision())?;
            Ok(either!(&mut state.codec, typed => typed.reconfigure(&params, &settings))?)
        })
    }
}

/// Uses `code`, which has as many rows, from the next pushed sub-block on. The scale stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_set_code(
    decoder: *mut bmst_decoder,
    code: *const c_char,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            Ok(either!(&mut state.codec, typed => typed.set_code(text(code)?.parse()?))?)
        })
    }
}

/// Sets `*bits` to the bits that the next pushed sub-block will give, under the code in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_payload_bits(
    decoder: *mut bmst_decoder,
    bits: *mut usize,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            output(bits, 1, 0)?[0] = either!(&state.codec, typed => typed.payload_bits());
            Ok(())
        })
    }
}

/// Takes one sub-block of LLRs. Once the window is full, `out` has the oldest one's bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_push_i8(
    decoder: *mut bmst_decoder,
    llrs: *const i8,
    count: usize,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        step(decoder, out, |state| {
            format_in(state.format(), Precision::I8)?;
            state.push(Some(slice(llrs, count)?))
        })
    }
}

/// `bmst_decoder_push_i8` for precision 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_push_i16(
    decoder: *mut bmst_decoder,
    llrs: *const i16,
    count: usize,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        step(decoder, out, |state| {
            format_in(state.format(), Precision::I16)?;
            state.push(Some(slice(llrs, count)?))
        })
    }
}

/// A push for a sub-block that never arrived. It links both precisions, where a push of zeros does not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_push_erasure(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        step(decoder, out, |state| match state.codec {
            Codec::I8(_) => state.push::<i8>(None),
            Codec::I16(_) => state.push::<i16>(None),
        })
    }
}

/// Gives the next sub-block if it can be decided with no more input. Under swift, and lean with
/// an outer code, call it after each push until `out->bits` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_poll(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { step(decoder, out, |state| (state.resume)(&mut state.codec, false)) }
}

/// After the tail is pushed, gives the next sub-block still held. Call it until `out->bits` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_finish(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { step(decoder, out, |state| (state.resume)(&mut state.codec, true)) }
}

/// Sets whether the tail of the frame just finished agrees with the decided bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_tail_matches(
    decoder: *mut bmst_decoder,
    matches: *mut bool,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            output(matches, 1, either!(&state.codec, typed => typed.tail_matches())).map(drop)
        })
    }
}

/// Sets what the outer code says of the last decided sub-block: its corrections, or a `BMST_VERDICT_` value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_verdict(
    decoder: *mut bmst_decoder,
    verdict: *mut i32,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { with(decoder, |state| output(verdict, 1, state.verdict).map(drop)) }
}

/// Sets how many LLRs had the wrong sign, and how many were 0, in the sub-block that the last push,
/// poll or finish gave. It returns `BMST_ERROR_ORDER` unless that sub-block was verified.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_channel_errors(
    decoder: *mut bmst_decoder,
    wrong: *mut u32,
    erased: *mut u32,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            let errors = either!(&mut state.codec, typed => typed.channel_errors())
                .ok_or(Fault::Own(BMST_ERROR_ORDER, "the last call verified no sub-block"))?;
            output(wrong, 1, errors.wrong)?;
            output(erased, 1, errors.erased).map(drop)
        })
    }
}

/// Drops the frame in progress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_reset(decoder: *mut bmst_decoder) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            either!(&mut state.codec, typed => typed.reset());
            Ok(())
        })
    }
}

/// # Safety
/// All pointers keep the crate's contract.
unsafe fn quantise<T: Llr>(
    decoder: *mut bmst_decoder,
    llrs: *const f32,
    counts: *mut T,
    count: usize,
) -> i32 {
    // SAFETY: passed on from the caller.
    unsafe {
        with(decoder, |state| {
            let format = format_in(state.format(), T::PRECISION)?;
            apart(llrs, counts, count)?;
            Ok(format
                .quantise(slice(llrs, count)?, output(counts, count, T::zeroed())?)
                .map(drop)?)
        })
    }
}

/// Quantises `count` LLRs, ln P(0)/P(1), for this decoder. NaN becomes an erasure. The two
/// buffers must not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_quantise_i8(
    decoder: *mut bmst_decoder,
    llrs: *const f32,
    counts: *mut i8,
    count: usize,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { quantise(decoder, llrs, counts, count) }
}

/// `bmst_quantise_i8` for precision 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_quantise_i16(
    decoder: *mut bmst_decoder,
    llrs: *const f32,
    counts: *mut i16,
    count: usize,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { quantise(decoder, llrs, counts, count) }
}
