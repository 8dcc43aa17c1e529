//! The streaming decoder.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, bmst_config};
use crate::error::{BMST_ERROR_PRECISION, Fault, Outcome, guarded};
use crate::pointers::{Placed, output, slice, text};
use bmst::{Decided, Decoder, Llr, Precision};
use core::ffi::{c_char, c_void};
use core::ptr::{null, null_mut};

enum Kind {
    I8(Decoder<i8, &'static mut [u8]>),
    I16(Decoder<i16, &'static mut [u8]>),
}

macro_rules! each_kind {
    ($state:expr, $decoder:ident => $body:expr) => {
        match &mut $state.kind {
            Kind::I8($decoder) => $body,
            Kind::I16($decoder) => $body,
        }
    };
}

struct State {
    kind: Kind,
    blocks: usize,
}

pub(crate) const OVERHEAD: usize = Placed::<State>::OVERHEAD;
const WRONG_PRECISION: Fault = Fault::Own(BMST_ERROR_PRECISION, "the precision differs");

/// A decoder, which lives in the memory given to `bmst_decoder_init`.
pub struct bmst_decoder;

/// One decoded sub-block. Its pointers are valid until the decoder's next call.
#[repr(C)]
#[derive(Clone, Copy)]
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
    /// Whether the decoder converged. If not, expect errors.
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

fn describe<T>(decided: Option<Decided<T>>, blocks: usize) -> bmst_decided {
    let Some(decided) = decided else { return NOTHING };
    let status = decided.status();
    bmst_decided {
        bits: decided.bits().as_ptr(),
        soft: if decided.soft().is_empty() { null() } else { decided.soft().as_ptr().cast() },
        bit_count: decided.code().info_rows() * blocks,
        index: status.index(),
        iterations: status.iterations(),
        updates: status.updates(),
        errors_per_billion: status.errors_per_billion(),
        settled: status.settled(),
    }
}

/// # Safety
/// `decoder` keeps the crate's contract.
unsafe fn with(decoder: *mut bmst_decoder, call: impl FnOnce(&mut State) -> Outcome) -> i32 {
    // SAFETY: passed on from the caller.
    guarded(|| call(unsafe { Placed::open(decoder.cast())? }))
}

/// # Safety
/// `decoder` and `out` keep the crate's contract.
unsafe fn step(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
    call: impl FnOnce(&mut State) -> Outcome<bmst_decided>,
) -> i32 {
    // SAFETY: passed on from the caller.
    unsafe {
        with(decoder, |state| {
            let out = output(out, 1, NOTHING)?;
            call(state).map(|decided| out[0] = decided)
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
        let handle = output(decoder, 1, null_mut())?;
        let resolved = Resolved::new(config)?;
        let Resolved { params, settings, format } = &resolved;
        let build = |workspace| {
            let kind = match format.precision() {
                Precision::I8 => Kind::I8(Decoder::new(params, settings, workspace)?),
                _ => Kind::I16(Decoder::new(params, settings, workspace)?),
            };
            Ok(State { kind, blocks: params.blocks() })
        };
        handle[0] = Placed::create(memory, bytes, resolved.decoder_workspace(), build)?.cast();
        Ok(())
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
            if format.precision() != each_kind!(state, decoder => decoder.format().precision()) {
                return Err(WRONG_PRECISION);
            }
            each_kind!(state, decoder => decoder.reconfigure(&params, &settings))?;
            state.blocks = params.blocks();
            Ok(())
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
            Ok(each_kind!(state, decoder => decoder.set_code(text(code)?.parse()?))?)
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
        step(decoder, out, |state| match &mut state.kind {
            Kind::I8(decoder) => Ok(describe(decoder.push(slice(llrs, count)?)?, state.blocks)),
            Kind::I16(_) => Err(WRONG_PRECISION),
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
        step(decoder, out, |state| match &mut state.kind {
            Kind::I16(decoder) => Ok(describe(decoder.push(slice(llrs, count)?)?, state.blocks)),
            Kind::I8(_) => Err(WRONG_PRECISION),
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
    unsafe {
        step(decoder, out, |state| {
            Ok(each_kind!(state, decoder => describe(decoder.push_erasure()?, state.blocks)))
        })
    }
}

/// After the tail is pushed, gives the next sub-block still held. Call it until `out->bits` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_finish(
    decoder: *mut bmst_decoder,
    out: *mut bmst_decided,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        step(decoder, out, |state| {
            Ok(each_kind!(state, decoder => describe(decoder.finish()?, state.blocks)))
        })
    }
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
            output(matches, 1, each_kind!(state, decoder => decoder.tail_matches())).map(drop)
        })
    }
}

/// Drops the frame in progress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_decoder_reset(decoder: *mut bmst_decoder) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(decoder, |state| {
            each_kind!(state, decoder => decoder.reset());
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
            let format = each_kind!(state, decoder => decoder.format());
            if format.precision() != T::PRECISION {
                return Err(WRONG_PRECISION);
            }
            Ok(format
                .quantise(slice(llrs, count)?, output(counts, count, T::zeroed())?)
                .map(drop)?)
        })
    }
}

/// Quantises `count` LLRs, ln P(0)/P(1), for this decoder. NaN becomes an erasure.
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
