//! The streaming decoder.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, available, bmst_config};
use crate::error::{BMST_ERROR_PRECISION, Fault, Outcome, guarded};
use crate::pointers::{Placed, apart, output, slice, text};
use bmst::{AnyDecided, AnyDecoder, Arithmetic, Format, Llr, Llrs, Precision, Soft, Verdict};
use core::ffi::{c_char, c_void};
use core::ptr::null;

struct Decoder {
    codec: AnyDecoder<&'static mut [u8]>,
    /// That of the last decided sub-block, which `bmst_decided` has no room for.
    verdict: i32,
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
    /// An `int8_t` or `int16_t` LLR for each bit. Null unless `soft_output` is set.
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
    let status = decided.status();
    bmst_decided {
        bits: decided.bits().as_ptr(),
        soft: match decided.soft() {
            Some(Soft::I8(soft)) => soft.as_ptr().cast(),
            Some(Soft::I16(soft)) => soft.as_ptr().cast(),
            _ => null(),
        },
        bit_count: decided.bit_count(),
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
    call: impl for<'a> FnOnce(&'a mut AnyDecoder<&'static mut [u8]>) -> Outcome<Option<AnyDecided<'a>>>,
) -> i32 {
    // SAFETY: passed on from the caller.
    unsafe {
        with(decoder, |state| {
            let out = output(out, 1, NOTHING)?;
            let decided = call(&mut state.codec)?;
            out[0] = describe(decided);
            state.verdict =
                decided.map_or(state.verdict, |decided| verdict_number(decided.status().verdict()));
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
        let Resolved { params, settings, format } = &resolved;
        let arithmetic = Arithmetic::Fixed(format.precision());
        let build = |workspace| {
            Ok(Decoder {
                codec: AnyDecoder::new(params, settings, arithmetic, workspace)?,
                verdict: BMST_VERDICT_UNCHECKED,
            })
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
            let Resolved { params, settings, format } = Resolved::new(config)?;
            format_in(state.codec.format(), format.precision())?;
            Ok(state.codec.reconfigure(&params, &settings)?)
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
    unsafe { with(decoder, |state| Ok(state.codec.set_code(text(code)?.parse()?)?)) }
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
            Ok(state.push(Llrs::I8(slice(llrs, count)?))?)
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
            Ok(state.push(Llrs::I16(slice(llrs, count)?))?)
        })
    }
}

/// A push for a sub-block that never arrived.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_push_erasure(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { step(decoder, out, |state| Ok(state.push_erasure()?)) }
}

/// Gives the next sub-block if it can be decided with no more input. Under the lean schedule with
/// an outer code, call it after each push until `out->bits` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_poll(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { step(decoder, out, |state| Ok(state.poll()?)) }
}

/// After the tail is pushed, gives the next sub-block still held. Call it until `out->bits` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_finish(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { step(decoder, out, |state| Ok(state.finish()?)) }
}

/// Sets whether the tail of the frame just finished agrees with the decided bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_tail_matches(
    decoder: *mut bmst_decoder,
    matches: *mut bool,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { with(decoder, |state| output(matches, 1, state.codec.tail_matches()).map(drop)) }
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

/// Drops the frame in progress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_reset(decoder: *mut bmst_decoder) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            state.codec.reset();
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
            let format = format_in(state.codec.format(), T::PRECISION)?;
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
