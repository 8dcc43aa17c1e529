//! The basic code on its own. Blocks lie side by side: bit `i` of block `b` is at `i * blocks + b`.

use crate::config::{Resolved, bmst_config};
use crate::error::{BMST_ERROR_LENGTH, BMST_ERROR_PRECISION, Fault, Outcome, guarded};
use crate::pointers::{disjoint, output, slice, span, text};
use bmst::Code;
use bmst::basic::{SoftDecoder, encode};
use bmst::options::Llr;
use core::ffi::c_char;

/// Encodes blocks of a basic code such as "16,11", from K rows of `data` into N rows of
/// `code_bits`. A byte is one bit, and bit `i` of block `b`, of B blocks, is at `i * B + b`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_basic_encode(
    code: *const c_char,
    data: *const u8,
    data_count: usize,
    code_bits: *mut u8,
    code_count: usize,
) -> i32 {
    guarded(|| {
        // SAFETY: the crate's contract.
        let code: Code = unsafe { text(code) }?.parse()?;
        same_blocks(code, code_count, data_count)?;
        disjoint(&[span(data, data_count)?], &[span(code_bits, code_count)?])?;
        // SAFETY: the crate's contract, and the two share no byte.
        let (data, code_bits) =
            unsafe { (slice(data, data_count)?, output(code_bits, code_count, 0)?) };
        Ok(encode(code, data, code_bits)?)
    })
}

/// Refuses lengths that are not N and K times one count of blocks. An output is cleared when it
/// is opened, so this comes first.
fn same_blocks(code: Code, code_count: usize, data_count: usize) -> Outcome {
    let blocks = code_count / code.rows();
    if (blocks * code.rows(), blocks * code.info_rows()) == (code_count, data_count) {
        return Ok(());
    }
    Err(Fault::Own(BMST_ERROR_LENGTH, "the lengths must be N and K times the count of blocks"))
}

/// # Safety
/// All pointers keep the crate's contract. Each pair is for the code bits and then the data bits.
unsafe fn decode<T: Llr>(
    config: *const bmst_config,
    [llrs, prior]: [*const T; 2],
    [code_out, data_out]: [*mut T; 2],
    [code_count, data_count]: [usize; 2],
) -> Outcome {
    // SAFETY: passed on from the caller.
    let Resolved { params, settings, format, .. } = unsafe { Resolved::new(config) }?;
    if format.precision() != T::PRECISION {
        return Err(Fault::Own(BMST_ERROR_PRECISION, "the LLR type is not that of the precision"));
    }
    let decoder = SoftDecoder::<T>::new(params.code(), &settings)?;
    same_blocks(params.code(), code_count, data_count)?;
    let unless_null = |pointer: *const T, count| if pointer.is_null() { 0 } else { count };
    let counts = [
        unless_null(prior, data_count),
        unless_null(code_out, code_count),
        unless_null(data_out, data_count),
    ];
    disjoint(
        &[span(llrs, code_count)?, span(prior, counts[0])?],
        &[span(code_out, counts[1])?, span(data_out, counts[2])?],
    )?;
    // SAFETY: the caller's contract, and no output shares a byte with another buffer.
    let (llrs, prior, outputs) = unsafe {
        let outputs =
            [output(code_out, counts[1], T::zeroed())?, output(data_out, counts[2], T::zeroed())?];
        (slice(llrs, code_count)?, slice(prior, counts[0])?, outputs)
    };
    let [code, data] = outputs.map(|rows| Some(rows).filter(|rows| !rows.is_empty()));
    Ok(decoder.decode(llrs, Some(prior).filter(|rows| !rows.is_empty()), code, data)?)
}

/// The soft-in soft-out decoder of the basic code, on many blocks at once. It needs no handle.
///
/// `llrs` and `code_out` have `code_count` values, N rows of one for each block. `prior` and `data_out`
/// have `data_count`, in K rows. The outputs are extrinsic LLRs. All but `llrs` may be null.
/// Of `config` it takes the code, the back end, the SISO, its sweeps, the words and `max_log_offset`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_basic_decode_i8(
    config: *const bmst_config,
    llrs: *const i8,
    code_out: *mut i8,
    code_count: usize,
    prior: *const i8,
    data_out: *mut i8,
    data_count: usize,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        decode(config, [llrs, prior], [code_out, data_out], [code_count, data_count])
    })
}

/// The same, for a `precision` of 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_basic_decode_i16(
    config: *const bmst_config,
    llrs: *const i16,
    code_out: *mut i16,
    code_count: usize,
    prior: *const i16,
    data_out: *mut i16,
    data_count: usize,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        decode(config, [llrs, prior], [code_out, data_out], [code_count, data_count])
    })
}
