//! Any configuration, then any order of calls with any lengths. Nothing may panic or overrun.
#![no_main]

use bmst_c::*;
use std::ffi::CString;
use std::mem::zeroed;
use std::ptr::{null, null_mut};

struct Script<'a>(std::slice::Iter<'a, u8>);

impl Script<'_> {
    fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }

    /// Mostly below `bound`, and now and then huge.
    fn number(&mut self, bound: u32) -> u32 {
        match self.byte() {
            254 => u32::from_le_bytes([(); 4].map(|()| self.byte())),
            255 => u32::MAX,
            small => u32::from(small) % bound,
        }
    }

    fn text(&mut self) -> CString {
        let bytes: Vec<u8> = self.0.by_ref().copied().take_while(|&byte| byte != 0).collect();
        CString::new(bytes).unwrap()
    }

    fn code(&mut self) -> CString {
        let choice = self.byte();
        let k = self.byte();
        let n = 2 << (choice % 4);
        let part = format!("{n},{}", 1 + k % (n - 1));
        if choice == 255 {
            self.text()
        } else {
            CString::new(if choice > 200 { format!("{part}+{part}") } else { part }).unwrap()
        }
    }

    /// The configuration, and what it points to.
    fn config(&mut self) -> (bmst_config, [CString; 3], Vec<u32>) {
        let code = self.code();
        let tuning = if self.byte() > 250 { self.text() } else { CString::default() };
        let has_program = self.byte() > 200;
        let program = if self.byte() > 127 { self.text() } else { c"C0 N1 K1 M3 O1 K0".into() };
        let table: Vec<u32> = (0..self.byte() % 16).map(|_| self.number(4)).collect();
        let config = bmst_config {
            code: code.as_ptr(),
            tuning: tuning.as_ptr(),
            table: table.as_ptr(),
            table_length: table.len(),
            memory: self.number(9),
            blocks: self.number(80).max(1),
            interleaver_seed: self.byte().into(),
            interleaver: self.number(3),
            precision: self.number(3).wrapping_mul(8),
            backend: self.number(5),
            siso: self.number(4),
            sweeps: self.number(3),
            schedule: self.number(6),
            iterations: self.number(4).max(1),
            max_updates: self.number(60).max(2),
            delay: self.number(12),
            total_bits: self.number(17),
            message_bits: self.number(17),
            channel_bits: self.number(17),
            scale_quarters: self.number(40),
            soft_output: self.number(2),
            reserved: Default::default(),
            preset: self.number(3),
            program: if has_program { program.as_ptr() } else { std::ptr::null() },
            outer_after: self.number(2),
            outer: self.number(3),
        };
        (config, [code, tuning, program], table)
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut script = Script(data.iter());
    let (config, _texts, _table) = script.config();
    let mut sizes = bmst_sizes::default();
    let mut message = vec![0; script.byte().into()];
    // SAFETY: every pointer is null, or a live buffer passed with its own length.
    unsafe {
        assert_ne!(
            bmst_config_check(&config, message.as_mut_ptr(), message.len()),
            BMST_ERROR_INTERNAL
        );
        if bmst_get_sizes(&config, &mut sizes) != BMST_OK || sizes.decoder_bytes > 1 << 18 {
            return;
        }
        let mut encoder = null_mut();
        let mut decoder = null_mut();
        let mut memories =
            [sizes.encoder_bytes, sizes.decoder_bytes].map(|bytes| vec![script.byte(); bytes]);
        assert_eq!(
            bmst_encoder_init(
                &config,
                memories[0].as_mut_ptr().cast(),
                sizes.encoder_bytes,
                &mut encoder
            ),
            BMST_OK
        );
        let result = bmst_decoder_init(
            &config,
            memories[1].as_mut_ptr().cast(),
            sizes.decoder_bytes,
            &mut decoder,
        );
        assert!(matches!(result, BMST_OK | BMST_ERROR_BACKEND));
        for _ in 0..script.0.len().min(60) {
            let call = script.byte();
            let fault = script.byte();
            let step = usize::from(script.byte());
            let count = if fault == 1 { step } else { sizes.code_bits };
            let noise = (0..count).map(|index| (index * index * step + index * 77) as i16);
            let (mut long, mut short): (Vec<i16>, Vec<i8>) =
                noise.map(|llr| (llr, llr as i8 >> (step % 5))).unzip();
            let floats: Vec<f32> =
                long.iter().map(|&llr| f32::from_bits((llr as u32) << 16)).collect();
            let info = vec![call; if fault == 1 { step } else { sizes.info_bits.div_ceil(8) }];
            let mut encoded: bmst_encoded = zeroed();
            let mut decided: bmst_decided = zeroed();
            let mut matches = false;
            let out = if fault == 2 { null_mut() } else { &raw mut decided };
            let result = match call % 20 {
                0..=3 => bmst_decoder_push_i8(
                    decoder,
                    if fault == 3 { null() } else { short.as_ptr() },
                    count,
                    out,
                ),
                4..=7 => bmst_decoder_push_i16(decoder, long.as_ptr(), count, out),
                8 => bmst_decoder_push_erasure(decoder, out),
                9 => bmst_decoder_finish(decoder, out),
                10 => bmst_decoder_set_code(decoder, script.code().as_ptr()),
                11 => bmst_decoder_tail_matches(decoder, &mut matches),
                12 => bmst_decoder_reset(decoder),
                13 => bmst_quantise_i8(decoder, floats.as_ptr(), short.as_mut_ptr(), count),
                14 => bmst_quantise_i16(decoder, floats.as_ptr(), long.as_mut_ptr(), count),
                15 => bmst_encoder_push(encoder, info.as_ptr(), info.len(), &mut encoded),
                16 => bmst_encoder_finish(encoder, &mut encoded),
                17 => bmst_encoder_set_code(encoder, script.code().as_ptr()),
                18 => bmst_encoder_reset(encoder),
                _ => {
                    let (config, _texts, _table) = script.config();
                    assert_ne!(bmst_encoder_reconfigure(encoder, &config), BMST_ERROR_INTERNAL);
                    let result = bmst_decoder_reconfigure(decoder, &config);
                    if result == BMST_OK {
                        bmst_get_sizes(&config, &mut sizes);
                    }
                    result
                }
            };
            assert_ne!(result, BMST_ERROR_INTERNAL);
            if !decided.bits.is_null() {
                std::hint::black_box(*decided.bits.add((decided.bit_count - 1) / 8));
            }
        }
    }
});
