//! The streaming encoder.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, bmst_config};
use crate::error::{Outcome, guarded};
use crate::pointers::{Handle, Placed, Tag, output, slice, text};
use core::ffi::{c_char, c_void};
use core::ptr::null;

type Encoder = bmst::Encoder<&'static mut [u8]>;
pub(crate) const OVERHEAD: usize = Placed::<Encoder>::OVERHEAD;

impl Handle for Encoder {
    const TAG: Tag = Tag::Encoder;
}

/// An encoder, which lives in the memory given to `bmst_encoder_init`.
#[derive(Debug)]
pub struct bmst_encoder;

/// One sub-block of code bits, packed most significant first. Valid until the encoder's next call.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_encoded {
    /// Null if there is no sub-block.
    pub bits: *const u8,
    /// The bytes in `bits`. Zeros fill the last.
    pub byte_count: usize,
}

const NOTHING: bmst_encoded = bmst_encoded { bits: null(), byte_count: 0 };

fn encoded(bits: &[u8]) -> bmst_encoded {
    bmst_encoded { bits: bits.as_ptr(), byte_count: bits.len() }
}

/// # Safety
/// `encoder` keeps the crate's contract.
unsafe fn with(encoder: *mut bmst_encoder, call: impl FnOnce(&mut Encoder) -> Outcome) -> i32 {
    // SAFETY: passed on from the caller.
    guarded(|| call(unsafe { Placed::open(encoder.cast())? }))
}

/// Builds an encoder in `bytes` bytes of `memory`, and sets `*encoder`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_encoder_init(
    config: *const bmst_config,
    memory: *mut c_void,
    bytes: usize,
    encoder: *mut *mut bmst_encoder,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let params = Resolved::new(config)?.params;
        let build = |workspace| Ok(Encoder::new(&params, workspace)?);
        Placed::create(encoder, memory, bytes, params.encoder_bytes(), build)
    })
}

/// Changes any parameter between frames, if the encoder's memory is large enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_encoder_reconfigure(
    encoder: *mut bmst_encoder,
    config: *const bmst_config,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { with(encoder, |encoder| Ok(encoder.reconfigure(&Resolved::new(config)?.params)?)) }
}

/// Uses `code`, which has as many rows, from the next sub-block on, even inside a frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_encoder_set_code(
    encoder: *mut bmst_encoder,
    code: *const c_char,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { with(encoder, |encoder| Ok(encoder.set_code(text(code)?.parse()?)?)) }
}

/// Sets `*bits` to the bits that the next push takes, under the code in use. They fill
/// `(*bits + 7) / 8` bytes, most significant bit first, so the last byte may be partial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_encoder_payload_bits(
    encoder: *mut bmst_encoder,
    bits: *mut usize,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(encoder, |encoder| output(bits, 1, 0).map(|bits| bits[0] = encoder.payload_bits()))
    }
}

/// Encodes one sub-block of packed information bits, which fill `byte_count` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_encoder_push(
    encoder: *mut bmst_encoder,
    info: *const u8,
    byte_count: usize,
    out: *mut bmst_encoded,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(encoder, |encoder| {
            let out = output(out, 1, NOTHING)?;
            out[0] = encoded(encoder.push(slice(info, byte_count)?)?);
            Ok(())
        })
    }
}

/// Gives the next sub-block of the tail. Once `out->bits` is null, the next frame can start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_encoder_finish(
    encoder: *mut bmst_encoder,
    out: *mut bmst_encoded,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(encoder, |encoder| {
            let out = output(out, 1, NOTHING)?;
            out[0] = encoder.finish().map_or(NOTHING, encoded);
            Ok(())
        })
    }
}

/// Drops the frame in progress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_encoder_reset(encoder: *mut bmst_encoder) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with(encoder, |encoder| {
            encoder.reset();
            Ok(())
        })
    }
}
