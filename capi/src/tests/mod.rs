//! The interface as C would call it.
// Every call here passes live buffers with their true lengths, or a null that must be refused.
#![allow(clippy::undocumented_unsafe_blocks)]

mod basic;
mod choices;

use crate::*;
use core::ffi::{CStr, c_void};
use core::mem::zeroed;
use core::ptr::{null, null_mut};
use std::{vec, vec::Vec};

fn config(precision: u32) -> bmst_config {
    bmst_config {
        code: c"8,4".as_ptr(),
        memory: 2,
        blocks: 40,
        precision,
        soft_output: 1,
        ..unsafe { zeroed() }
    }
}

/// The same for LLRs without noise. Under Miri it takes the shortest program, as an update takes seconds.
fn config_for_clean_llrs(precision: u32) -> bmst_config {
    let program = if cfg!(miri) { c"C0".as_ptr() } else { null() };
    bmst_config { program, ..config(precision) }
}

fn sizes(config: &bmst_config) -> bmst_sizes {
    let mut sizes = bmst_sizes::default();
    assert_eq!(unsafe { bmst_get_sizes(config, &mut sizes) }, BMST_OK);
    sizes
}

/// A decoder at an odd address, and its memory.
fn decoder(config: &bmst_config) -> (*mut bmst_decoder, Vec<u8>) {
    let bytes = sizes(config).decoder_bytes;
    let mut decoder = null_mut();
    let mut memory = vec![0xA5; bytes + 1];
    let start = memory[1..].as_mut_ptr().cast();
    assert_eq!(
        unsafe { bmst_decoder_init(config, start, bytes - 1, &mut decoder) },
        BMST_ERROR_MEMORY
    );
    assert_eq!(unsafe { bmst_decoder_init(config, start, bytes, &mut decoder) }, BMST_OK);
    (decoder, memory)
}

/// Each sub-block's LLRs, for data under the code beside it.
fn encode(config: &bmst_config, data: &[(&CStr, Vec<u8>)]) -> Vec<Vec<f32>> {
    let mut memory = vec![0u8; sizes(config).encoder_bytes];
    let mut encoder = null_mut();
    let mut sub_blocks = Vec::new();
    unsafe {
        assert_eq!(
            bmst_encoder_init(config, memory.as_mut_ptr().cast(), memory.len(), &mut encoder),
            BMST_OK
        );
        for index in 0.. {
            let mut out: bmst_encoded = zeroed();
            if let Some((code, info)) = data.get(index) {
                assert_eq!(bmst_encoder_set_code(encoder, code.as_ptr()), BMST_OK);
                assert_eq!(
                    bmst_encoder_push(encoder, info.as_ptr(), info.len(), &mut out),
                    BMST_OK
                );
            } else {
                assert_eq!(bmst_encoder_finish(encoder, &mut out), BMST_OK);
            }
            if out.bits.is_null() {
                break;
            }
            let llr =
                |bit: usize| if *out.bits.add(bit / 8) << (bit % 8) < 0x80 { 5.0 } else { -5.0 };
            sub_blocks.push((0..8 * out.byte_count).map(llr).collect());
        }
    }
    sub_blocks
}

#[test]
fn a_frame_that_changes_rate_survives_in_both_precisions() {
    let data = [(c"8,4", vec![0x5B; 20]), (c"8,7", vec![0xC6; 35]), (c"8,1", vec![0x1D; 5])];
    for precision in [8, 16] {
        let (decoder, _memory) = decoder(&config_for_clean_llrs(precision));
        let mut decoded = Vec::new();
        unsafe {
            let mut out: bmst_decided = zeroed();
            let mut matches = false;
            let mut keep = |out: &bmst_decided| {
                if !out.bits.is_null() {
                    assert!(
                        out.settled && !out.soft.is_null() && out.index == decoded.len() as u64
                    );
                    decoded.push(core::slice::from_raw_parts(out.bits, out.bit_count / 8).to_vec());
                }
                !out.bits.is_null()
            };
            for (index, llrs) in encode(&config(precision), &data).iter().enumerate() {
                assert_eq!(bmst_decoder_set_code(decoder, data[index.min(2)].0.as_ptr()), BMST_OK);
                let mut short = [0; 320];
                let mut long = [0; 320];
                let mut refused: bmst_decided = zeroed();
                let (short_out, long_out) = if precision == 8 {
                    (&mut out, &mut refused)
                } else {
                    (&mut refused, &mut out)
                };
                let short_results = [
                    bmst_quantise_i8(decoder, llrs.as_ptr(), short.as_mut_ptr(), 320),
                    bmst_decoder_push_i8(decoder, short.as_ptr(), 320, short_out),
                ];
                let long_results = [
                    bmst_quantise_i16(decoder, llrs.as_ptr(), long.as_mut_ptr(), 320),
                    bmst_decoder_push_i16(decoder, long.as_ptr(), 320, long_out),
                ];
                let expected =
                    |bits| [if precision == bits { BMST_OK } else { BMST_ERROR_PRECISION }; 2];
                assert_eq!([short_results, long_results], [expected(8), expected(16)]);
                keep(&out);
            }
            while bmst_decoder_finish(decoder, &mut out) == BMST_OK && keep(&out) {}
            assert_eq!(
                (bmst_decoder_tail_matches(decoder, &mut matches), matches),
                (BMST_OK, true)
            );
        }
        assert_eq!(decoded, data.clone().map(|(_, info)| info));
    }
}

#[test]
fn misuse_gets_its_own_error_code() {
    let (decoder, memory) = decoder(&config(8));
    unsafe {
        let mut out: bmst_decided = zeroed();
        let llrs = [1; 320];
        assert_eq!(
            bmst_decoder_push_i8(null_mut(), llrs.as_ptr(), 320, &mut out),
            BMST_ERROR_POINTER
        );
        assert_eq!(bmst_decoder_push_i8(decoder, null(), 320, &mut out), BMST_ERROR_POINTER);
        assert_eq!(
            bmst_decoder_push_i8(decoder, llrs.as_ptr(), 320, null_mut()),
            BMST_ERROR_POINTER
        );
        assert_eq!(bmst_decoder_push_i8(decoder, llrs.as_ptr(), 319, &mut out), BMST_ERROR_LENGTH);
        assert_eq!(
            bmst_decoder_push_i8(decoder, llrs.as_ptr(), usize::MAX, &mut out),
            BMST_ERROR_LENGTH
        );
        assert_eq!(bmst_decoder_set_code(decoder, c"16,4".as_ptr()), BMST_ERROR_PARAMETER);
        assert_eq!(bmst_decoder_reconfigure(decoder, &config(16)), BMST_ERROR_PRECISION);
        assert_eq!(
            bmst_decoder_reconfigure(decoder, &bmst_config { memory: 9, ..config(8) }),
            BMST_ERROR_MEMORY
        );
        assert_eq!(bmst_decoder_push_erasure(decoder, &mut out), BMST_OK);
        assert_eq!(bmst_decoder_reconfigure(decoder, &config(8)), BMST_ERROR_ORDER);
        assert_eq!(bmst_decoder_finish(decoder, &mut out), BMST_ERROR_FRAME_TOO_SHORT);
        assert_eq!(bmst_encoder_reset(decoder.cast()), BMST_ERROR_HANDLE);
        // The copy is aligned, so that its move is all that is wrong with it.
        let handle = &memory[decoder.addr() - memory.as_ptr().addr()..];
        let mut moved = vec![0; handle.len() + 64];
        let offset = moved.as_ptr().addr().wrapping_neg() % 64;
        moved[offset..][..handle.len()].copy_from_slice(handle);
        assert_eq!(bmst_decoder_reset(moved.as_mut_ptr().add(offset).cast()), BMST_ERROR_HANDLE);
        assert_eq!(bmst_decoder_reset(decoder), BMST_OK);
    }
}

#[test]
fn a_bad_configuration_is_described() {
    let cases = [
        (bmst_config { memory: 65, ..config(8) }, "memory is 65, but must be from 0 to 64"),
        (config(12), "precision must be 8 or 16"),
        (bmst_config { siso: 9, ..config(8) }, "siso must be a BMST_SISO_ value"),
        (
            bmst_config { tuning: c"patience=0".as_ptr(), ..config(8) },
            "patience is 0, but must be from 1 to 1000",
        ),
        (
            bmst_config { reserved: core::array::from_fn(|_| 1), ..config(8) },
            "reserved must be zero",
        ),
    ];
    for (config, expected) in cases {
        for capacity in [1, 10, 80] {
            let mut message = [1; 80];
            assert_eq!(
                unsafe { bmst_config_check(&config, message.as_mut_ptr(), capacity) },
                BMST_ERROR_PARAMETER
            );
            let message = unsafe { CStr::from_ptr(message.as_ptr()) }.to_str().unwrap();
            assert_eq!(message, &expected[..expected.len().min(capacity - 1)]);
        }
    }
}

unsafe extern "C" fn keep_llrs(llrs: *mut c_void, bytes: *const u8, count: usize) {
    let llr =
        |bit: usize| if unsafe { *bytes.add(bit / 8) } << (bit % 8) < 0x80 { 20 } else { -20 };
    unsafe { &mut *llrs.cast::<Vec<i8>>() }.extend((0..8 * count).map(llr));
}

#[derive(Default)]
struct Received {
    data: Vec<u8>,
    damage: Vec<(u64, u64, u32)>,
    slips: Vec<i64>,
}

unsafe extern "C" fn keep_event(received: *mut c_void, event: *const bmst_event) {
    let (received, event) = unsafe { (&mut *received.cast::<Received>(), *event) };
    match event.kind {
        BMST_EVENT_BYTES => {
            received
                .data
                .extend(unsafe { core::slice::from_raw_parts(event.bytes, event.count as usize) });
        }
        BMST_EVENT_SLIP => received.slips.push(event.offset),
        BMST_EVENT_DAMAGED => received.damage.push((event.first, event.count, event.detail)),
        _ => {}
    }
}

/// Sends `data` as a stream, and lets `harm` at its LLRs.
fn through_stream(
    config: &bmst_stream_config,
    data: &[u8],
    harm: impl Fn(&mut Vec<i8>),
) -> (Received, bmst_summary) {
    let mut llrs: Vec<i8> = Vec::new();
    let mut received = Received::default();
    let mut summary = bmst_summary::default();
    let [mut encoder_bytes, mut decoder_bytes] = [0; 2];
    unsafe {
        assert_eq!(bmst_stream_get_sizes(config, &mut encoder_bytes, &mut decoder_bytes), BMST_OK);
        let mut memory = vec![0u8; decoder_bytes];
        let memory = memory.as_mut_ptr().cast();
        let mut encoder = null_mut();
        let context = (&raw mut llrs).cast();
        assert_eq!(bmst_stream_encoder_init(config, memory, encoder_bytes, &mut encoder), BMST_OK);
        assert_eq!(bmst_stream_encoder_finish(encoder, None, context), BMST_ERROR_POINTER);
        assert_eq!(
            bmst_stream_encoder_push(encoder, data.as_ptr(), data.len(), Some(keep_llrs), context),
            BMST_OK
        );
        assert_eq!(bmst_stream_encoder_finish(encoder, Some(keep_llrs), context), BMST_OK);
        harm(&mut llrs);

        let mut decoder = null_mut();
        let context = (&raw mut received).cast();
        assert_eq!(bmst_stream_decoder_init(config, memory, decoder_bytes, &mut decoder), BMST_OK);
        assert_eq!(
            bmst_stream_decoder_push_i16(decoder, &0, 1, Some(keep_event), context),
            BMST_ERROR_PRECISION
        );
        for piece in llrs.chunks(777) {
            assert_eq!(
                bmst_stream_decoder_push_i8(
                    decoder,
                    piece.as_ptr(),
                    piece.len(),
                    Some(keep_event),
                    context
                ),
                BMST_OK
            );
        }
        assert_eq!(
            bmst_stream_decoder_finish(decoder, Some(keep_event), context, &mut summary),
            BMST_OK
        );
    }
    (received, summary)
}

#[test]
#[cfg_attr(miri, ignore = "too long for an interpreter")]
fn a_stream_gives_its_bytes_and_names_its_damage() {
    let config = bmst_stream_config { codec: config(8), length: 50, ..unsafe { zeroed() } };
    let data: Vec<u8> = (0..9000).map(|index| (index % 251) as u8).collect();
    let (received, summary) = through_stream(&config, &data, |_| ());
    assert!(summary.intact && received.data == data && received.damage.is_empty());
    let (received, summary) = through_stream(&config, &data, |llrs| llrs[80_000..85_000].fill(0));
    assert!(!summary.intact && summary.records_ended && summary.bytes == 9000);
    assert_eq!(received.damage, [(4096, 4096, BMST_CAUSE_CHECKSUM)]);
}

#[test]
#[cfg_attr(miri, ignore = "too long for an interpreter")]
fn a_stream_with_the_outer_code_mends_a_gap() {
    let codec = bmst_config { outer: BMST_OUTER_DEFAULT, memory: 0, blocks: 256, ..config(8) };
    let data: Vec<u8> = (0..9000).map(|index| (index % 251) as u8).collect();
    for reach in [0, 100] {
        let config = bmst_stream_config { codec, reach, ..unsafe { zeroed() } };
        let (received, summary) =
            through_stream(&config, &data, |llrs| llrs[80_000..85_000].fill(0));
        assert_eq!([summary.intact, received.data == data], [reach > 0; 2]);
        assert!(received.damage.iter().all(|damage| damage.2 == BMST_CAUSE_UNVERIFIED));
    }
}

unsafe extern "C" fn keep_symbols(symbols: *mut c_void, labels: *const u8, count: usize) {
    for index in 0..count {
        let mut point = [0.0; 2];
        unsafe {
            assert_eq!(
                bmst_modulation_point(
                    BMST_MODULATION_16QAM,
                    *labels.add(index),
                    point.as_mut_ptr()
                ),
                BMST_OK
            );
            (*symbols.cast::<Vec<i16>>()).extend(point.map(|part| (-900.0 * part) as i16));
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "too long for an interpreter")]
fn a_transmission_survives_a_dropped_sample_in_the_memory_asked_for() {
    let data: Vec<u8> = (0..9000).map(|index| (index % 251) as u8).collect();
    let mut samples: Vec<i16> = vec![0; 2 * 333];
    let mut received = Received::default();
    unsafe {
        let codec = bmst_config { code: c"8,4".as_ptr(), outer: BMST_OUTER_DEFAULT, ..zeroed() };
        let link = bmst_link_config {
            codec,
            message_bytes: 9000,
            modulation: BMST_MODULATION_16QAM,
            ..zeroed()
        };
        let [mut sender_bytes, mut receiver_bytes] = [0; 2];
        assert_eq!(bmst_link_get_sizes(&link, 30, &mut sender_bytes, &mut receiver_bytes), BMST_OK);
        let mut memory = vec![0u8; receiver_bytes];
        let memory = memory.as_mut_ptr().cast();
        let mut sender = null_mut();
        let context = (&raw mut samples).cast();
        assert_eq!(bmst_sender_init(&link, memory, sender_bytes, &mut sender), BMST_OK);
        assert_eq!(
            bmst_sender_push(sender, data.as_ptr(), data.len(), Some(keep_symbols), context),
            BMST_OK
        );
        assert_eq!(bmst_sender_finish(sender, Some(keep_symbols), context), BMST_OK);
        samples.drain(40_000..40_002);

        let mut receiver = null_mut();
        let context = (&raw mut received).cast();
        assert_eq!(bmst_receiver_init(&zeroed(), memory, 5000, &mut receiver), BMST_ERROR_MEMORY);
        assert_eq!(bmst_receiver_init(&zeroed(), memory, receiver_bytes, &mut receiver), BMST_OK);
        assert_eq!(
            bmst_receiver_push_i16(
                receiver,
                samples.as_ptr(),
                samples.len() / 2,
                Some(keep_event),
                context
            ),
            BMST_OK
        );
        assert_eq!(bmst_receiver_finish(receiver, Some(keep_event), context), BMST_OK);
    }
    assert!(received.data == data && received.damage.is_empty());
    assert_eq!(received.slips, [-1]);
}

#[test]
#[cfg_attr(miri, ignore = "too long for an interpreter")]
fn the_verdict_tells_corrections_from_failure() {
    let config = bmst_config { outer: 1, ..config(8) };
    assert_eq!(sizes(&config).info_bits, 80);
    let sent = encode(&config, &[(c"8,4", vec![0x5B; 10])]);
    for (gain, expected) in [(4.0, 0), (-4.0, BMST_VERDICT_FAILED)] {
        let (decoder, _memory) = decoder(&config);
        let mut verdict = 9;
        unsafe {
            let mut out: bmst_decided = zeroed();
            for llrs in &sent {
                let counts: Vec<i8> = llrs.iter().map(|llr| (gain * llr) as i8).collect();
                assert_eq!(bmst_decoder_push_i8(decoder, counts.as_ptr(), 320, &mut out), BMST_OK);
            }
            assert_eq!(bmst_decoder_finish(decoder, &mut out), BMST_OK);
            assert_eq!(bmst_decoder_verdict(decoder, &mut verdict), BMST_OK);
            assert_eq!((verdict, out.settled, out.bit_count), (expected, expected == 0, 80));
        }
    }
}

#[cfg(feature = "std")]
#[test]
fn a_panic_becomes_an_error_code() {
    assert_eq!(crate::error::guarded(|| panic!("on purpose")), BMST_ERROR_INTERNAL);
}

#[test]
fn overlapping_buffers_are_refused() {
    let (decoder, _memory) = decoder(&config(8));
    let mut llrs = [1.0f32; 12];
    let start = llrs.as_mut_ptr();
    for (byte, result) in
        [(0, BMST_OK), (1, BMST_ERROR_POINTER), (39, BMST_ERROR_POINTER), (40, BMST_OK)]
    {
        assert_eq!(
            unsafe { bmst_quantise_i8(decoder, start.add(2), start.cast::<i8>().add(byte), 8) },
            result
        );
    }
    assert_eq!(llrs[2..10], [1.0; 8]);
}

#[test]
fn short_words_need_a_fitted_scale() {
    let mut config = bmst_config { total_bits: 6, ..config(8) };
    let mut message = [0; 99];
    unsafe {
        assert_eq!(bmst_config_check(&config, message.as_mut_ptr(), 99), BMST_ERROR_PARAMETER);
        assert!(
            CStr::from_ptr(message.as_ptr()).to_str().unwrap().contains("bmst_config_fit_scale")
        );
        assert_eq!(bmst_config_fit_scale(&mut config), BMST_OK);
        assert_eq!(bmst_config_check(&config, message.as_mut_ptr(), 99), BMST_OK);
    }
    assert_eq!(sizes(&config).scale_quarters, 3);
}

#[test]
fn the_headers_version_is_the_crates() {
    let parts = env!("CARGO_PKG_VERSION").split('.').map(|part| part.parse::<u32>().unwrap());
    assert_eq!(parts.fold(0, |version, part| 100 * version + part), bmst_version());
}

#[test]
#[cfg_attr(miri, ignore = "too long for an interpreter")]
fn an_empty_push_needs_no_buffer() {
    unsafe extern "C" fn ignore(_: *mut c_void, _: *const bmst_event) {}
    let mut memory = vec![0u8; 1 << 20];
    let mut receiver = null_mut();
    let (decoder, _memory) = decoder(&config(8));
    unsafe {
        assert_eq!(
            bmst_receiver_init(&zeroed(), memory.as_mut_ptr().cast(), memory.len(), &mut receiver),
            BMST_OK
        );
        assert_eq!(bmst_receiver_push_f32(receiver, null(), 0, Some(ignore), null_mut()), BMST_OK);
        assert_eq!(
            bmst_receiver_push_i16(receiver, null(), 1, Some(ignore), null_mut()),
            BMST_ERROR_POINTER
        );
        assert_eq!(bmst_quantise_i8(decoder, null(), null_mut(), 0), BMST_OK);
    }
}

/// The same calls as the longer tests, on so little data that Miri can follow them.
#[test]
fn a_tiny_stream_and_transmission_pass_through_the_callbacks() {
    let stream = bmst_stream_config { codec: config_for_clean_llrs(8), ..unsafe { zeroed() } };
    let (received, summary) = through_stream(&stream, b"tiny", |_| ());
    assert!(summary.intact && received.data == b"tiny");
    unsafe {
        let codec = bmst_config { outer: 1, memory: 1, blocks: 64, ..config(8) };
        let link = bmst_link_config { codec, modulation: BMST_MODULATION_16QAM, ..zeroed() };
        let [mut sender_bytes, mut receiver_bytes] = [0; 2];
        assert_eq!(bmst_link_get_sizes(&link, 0, &mut sender_bytes, &mut receiver_bytes), BMST_OK);
        let mut memory = vec![0u64; receiver_bytes.div_ceil(8)];
        let (memory, mut samples) = (memory.as_mut_ptr().cast(), Vec::<i16>::new());
        let (mut sender, mut receiver, mut heard) = (null_mut(), null_mut(), Received::default());
        assert_eq!(bmst_sender_init(&link, memory, sender_bytes, &mut sender), BMST_OK);
        assert_eq!(
            bmst_sender_finish(sender, Some(keep_symbols), (&raw mut samples).cast()),
            BMST_OK
        );
        assert_eq!(bmst_receiver_init(&zeroed(), memory, receiver_bytes, &mut receiver), BMST_OK);
        let context = (&raw mut heard).cast();
        let pushed =
            bmst_receiver_push_i16(receiver, samples.as_ptr(), 100, Some(keep_event), context);
        assert!(pushed == BMST_OK && samples.len() > 2 * 6000 && heard.data.is_empty());
    }
}
