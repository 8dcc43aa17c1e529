//! Whole streams, as the `bmst` program writes and reads them.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, all_zero, available, bmst_config};
use crate::decoder::format_in;
use crate::error::{BMST_ERROR_PARAMETER, Fault, Outcome, guarded};
use crate::pointers::{Handle, NULL, Placed, Tag, output, slice, text};
use crate::stream_events::{bmst_event_callback, bmst_summary, translate};
use bmst::any_decoder::{Arithmetic, Llrs};
use bmst::options::Precision;
use bmst::stream::{Event, StreamConfig};
use core::ffi::{c_char, c_void};

type Encoder = bmst::stream::StreamEncoder<&'static mut [u8]>;
type Decoder = bmst::stream::StreamDecoder<&'static mut [u8]>;

impl Handle for Encoder {
    const TAG: Tag = Tag::StreamEncoder;
}

impl Handle for Decoder {
    const TAG: Tag = Tag::StreamDecoder;
}

/// A stream's encoder, which lives in the memory given to `bmst_stream_encoder_init`.
#[derive(Debug)]
pub struct bmst_stream_encoder;
/// A stream's decoder, which lives in the memory given to `bmst_stream_decoder_init`.
#[derive(Debug)]
pub struct bmst_stream_decoder;

/// A stream's code and framing. In any field but `codec`, zero means the default.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_stream_config {
    /// The code and the decoder.
    pub codec: bmst_config,
    /// Sub-blocks of data per frame, L. The default is 1000, or 125 under `BMST_PRESET_SMALL`.
    pub length: u64,
    /// Non-zero for a stream without records, and so without a length and CRCs.
    pub raw: u32,
    /// Sub-blocks that two-way decoding may keep after a stall: `length` covers any. With 0,
    /// decoding goes one way. A preset with `max_updates` needs 0, since no cap bounds mending.
    pub reach: u32,
    /// Must be zero.
    pub reserved: [u32; 8],
}

/// Takes `count` bytes. It must not use the handle that calls it.
pub type bmst_bytes_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, count: usize)>;

/// # Safety
/// `config` and the pointers in it keep the crate's contract while the result lives.
unsafe fn resolve<'a>(config: *const bmst_stream_config) -> Outcome<StreamConfig<'a>> {
    // SAFETY: passed on from the caller.
    let config = unsafe { &slice(config, 1)?[0] };
    // SAFETY: as above.
    let Resolved { params, settings, format, .. } = unsafe { Resolved::new(&config.codec)? };
    all_zero(&config.reserved)?;
    if config.reach > 0 && config.codec.preset > 0 && config.codec.max_updates > 0 {
        let cause = "max_updates needs a reach of 0 under a preset, since no cap bounds mending";
        return Err(Fault::Own(BMST_ERROR_PARAMETER, cause));
    }
    let stream = StreamConfig::new(params)
        .with_length(config.codec.length(config.length)?)
        .with_records(config.raw == 0)
        .with_reach(config.reach.into())
        .with_settings(settings)
        .with_arithmetic(Arithmetic::Fixed(format.precision()));
    stream.validate()?;
    Ok(stream)
}

/// Sets the memory that `bmst_stream_encoder_init` and `bmst_stream_decoder_init` need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_get_sizes(
    config: *const bmst_stream_config,
    encoder_bytes: *mut usize,
    decoder_bytes: *mut usize,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let config = resolve(config)?;
        output(
            encoder_bytes,
            1,
            config.encoder_bytes().saturating_add(Placed::<Encoder>::OVERHEAD),
        )?;
        output(
            decoder_bytes,
            1,
            config.decoder_bytes().saturating_add(Placed::<Decoder>::OVERHEAD),
        )?;
        Ok(())
    })
}

/// Builds a stream's encoder in `bytes` bytes of `memory`, and sets `*encoder`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_encoder_init(
    config: *const bmst_stream_config,
    memory: *mut c_void,
    bytes: usize,
    encoder: *mut *mut bmst_stream_encoder,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let config = resolve(config)?;
        let build = |workspace| Ok(Encoder::new(&config, workspace)?);
        Placed::create(encoder, memory, bytes, config.encoder_bytes(), build)
    })
}

/// # Safety
/// All arguments keep the crate's contract.
pub(crate) unsafe fn with_output<T: Handle>(
    handle: *mut Placed<T>,
    callback: bmst_bytes_callback,
    context: *mut c_void,
    call: impl FnOnce(&mut T, &mut dyn FnMut(&[u8])) -> Outcome,
) -> i32 {
    // SAFETY: passed on from the caller. The bytes outlive each call of the callback.
    guarded(|| unsafe {
        let callback = callback.ok_or(NULL)?;
        call(Placed::open(handle)?, &mut |bits| callback(context, bits.as_ptr(), bits.len()))
    })
}

/// Takes `count` more bytes of data, and gives `callback` the packed code bits that they complete.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_encoder_push(
    encoder: *mut bmst_stream_encoder,
    data: *const u8,
    count: usize,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(encoder.cast(), callback, context, |encoder: &mut Encoder, out| {
            Ok(encoder.push(slice(data, count)?, out)?)
        })
    }
}

/// Ends the stream, and gives `callback` all that is left of it. Then another can start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_encoder_finish(
    encoder: *mut bmst_stream_encoder,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(encoder.cast(), callback, context, |encoder: &mut Encoder, out| {
            Ok(encoder.finish(out)?)
        })
    }
}

/// Uses `code`, which has as many rows, from the next sub-block that has no bits yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_encoder_set_code(
    encoder: *mut bmst_stream_encoder,
    code: *const c_char,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        Ok(Placed::<Encoder>::open(encoder.cast())?.set_code(text(code)?.parse()?)?)
    })
}

/// Builds a stream's decoder in `bytes` bytes of `memory`, and sets `*decoder`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_decoder_init(
    config: *const bmst_stream_config,
    memory: *mut c_void,
    bytes: usize,
    decoder: *mut *mut bmst_stream_decoder,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        available(slice(config, 1)?[0].codec.backend)?;
        let config = resolve(config)?;
        let build = |workspace| Ok(Decoder::new(&config, workspace)?);
        Placed::create(decoder, memory, bytes, config.decoder_bytes(), build)
    })
}

/// # Safety
/// All arguments keep the crate's contract.
unsafe fn decode(
    decoder: *mut bmst_stream_decoder,
    callback: bmst_event_callback,
    context: *mut c_void,
    call: impl FnOnce(&mut Decoder, &mut dyn FnMut(Event)) -> Outcome,
) -> i32 {
    // SAFETY: passed on from the caller. Each event outlives its call of the callback.
    guarded(|| unsafe {
        let callback = callback.ok_or(NULL)?;
        let mut events = |event: Event| translate(event, |event| callback(context, event));
        call(Placed::open(decoder.cast())?, &mut events)
    })
}

/// Takes any number of LLRs, ln P(0)/P(1), and gives `callback` what follows from them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_decoder_push_f32(
    decoder: *mut bmst_stream_decoder,
    llrs: *const f32,
    count: usize,
    callback: bmst_event_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        decode(decoder, callback, context, |decoder, events| {
            Ok(decoder.push(Llrs::F32(slice(llrs, count)?), events)?)
        })
    }
}

/// The same for counts, at precision 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_decoder_push_i8(
    decoder: *mut bmst_stream_decoder,
    llrs: *const i8,
    count: usize,
    callback: bmst_event_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        decode(decoder, callback, context, |decoder, events| {
            format_in(decoder.format(), Precision::I8)?;
            Ok(decoder.push(Llrs::I8(slice(llrs, count)?), events)?)
        })
    }
}

/// The same for counts, at precision 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_decoder_push_i16(
    decoder: *mut bmst_stream_decoder,
    llrs: *const i16,
    count: usize,
    callback: bmst_event_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        decode(decoder, callback, context, |decoder, events| {
            format_in(decoder.format(), Precision::I16)?;
            Ok(decoder.push(Llrs::I16(slice(llrs, count)?), events)?)
        })
    }
}

/// Says that a short frame has just ended, tail included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_decoder_end_frame(
    decoder: *mut bmst_stream_decoder,
    callback: bmst_event_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { decode(decoder, callback, context, |decoder, events| Ok(decoder.end_frame(events)?)) }
}

/// Ends the stream wherever it stands, gives `callback` all that is left, and fills `summary`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_decoder_finish(
    decoder: *mut bmst_stream_decoder,
    callback: bmst_event_callback,
    context: *mut c_void,
    summary: *mut bmst_summary,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        decode(decoder, callback, context, |decoder, events| {
            output(summary, 1, bmst_summary::default())?;
            output(summary, 1, decoder.finish(events)?.into()).map(drop)
        })
    }
}

/// Uses `code`, which has as many rows, from the next sub-block that has no LLRs yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_stream_decoder_set_code(
    decoder: *mut bmst_stream_decoder,
    code: *const c_char,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        Ok(Placed::<Decoder>::open(decoder.cast())?.set_code(text(code)?.parse()?)?)
    })
}
