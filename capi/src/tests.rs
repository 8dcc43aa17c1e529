//! The interface as C would call it.
// Every call here passes live buffers with their true lengths, or a null that must be refused.
#![allow(clippy::undocumented_unsafe_blocks)]

use crate::*;
use core::ffi::CStr;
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
        let (decoder, _memory) = decoder(&config(precision));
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
                let mut results = [
                    [
                        bmst_quantise_i8(decoder, llrs.as_ptr(), short.as_mut_ptr(), 320),
                        bmst_quantise_i16(decoder, llrs.as_ptr(), long.as_mut_ptr(), 320),
                    ],
                    [
                        bmst_decoder_push_i8(decoder, short.as_ptr(), 320, &mut out),
                        BMST_ERROR_PRECISION,
                    ],
                ];
                if precision == 16 {
                    results[1][1] = bmst_decoder_push_i16(decoder, long.as_ptr(), 320, &mut out);
                    results.iter_mut().for_each(|pair| pair.reverse());
                }
                assert_eq!(results, [[BMST_OK, BMST_ERROR_PRECISION]; 2]);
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
        let mut moved = memory.clone();
        let offset = decoder.addr() - memory.as_ptr().addr();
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
        (bmst_config { reserved: [1; 8], ..config(8) }, "reserved must be zero"),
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

#[cfg(feature = "std")]
#[test]
fn a_panic_becomes_an_error_code() {
    assert_eq!(crate::error::guarded(|| panic!("on purpose")), BMST_ERROR_INTERNAL);
}
