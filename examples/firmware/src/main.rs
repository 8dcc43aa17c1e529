//! Encodes and decodes a noisy golden frame on a Cortex-M4, with no allocator and the FPU off.

#![no_std]
#![no_main]

mod board;

use bmst::{Code, Decided, Decoder, Encoder, Params, Precision, Settings};
use cortex_m_semihosting::{debug, hprintln};

const CODE: Code = match Code::new(8, 4) {
    Ok(code) => code,
    Err(_) => panic!("no such code"),
};
const PARAMS: Params = Params::new(CODE, 3).with_blocks(64);
/// The same link under an outer code, as weak as such short sub-blocks can afford.
const PROTECTED: Params = PARAMS.with_outer_strength(2);
const SETTINGS: Settings = Settings::new();
const DECODER_BYTES: usize = PROTECTED.decoder_bytes(Precision::I8, &SETTINGS);
const ENCODER_BYTES: usize = PROTECTED.encoder_bytes();
const INFO_BYTES: usize = PARAMS.info_bits() / 8;

macro_rules! golden {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name))
    };
}

fn encodes_exactly(workspace: &mut [u8]) -> bmst::Result<bool> {
    let mut encoder = Encoder::new(&PARAMS, workspace)?;
    let mut data = golden!("info").chunks(INFO_BYTES);
    for expected in golden!("code").chunks(PARAMS.code_bits() / 8) {
        let code = match data.next() {
            Some(info) => Some(encoder.push(info)?),
            None => encoder.finish(),
        };
        if code != Some(expected) {
            return Ok(false);
        }
    }
    Ok(encoder.finish().is_none())
}

fn decodes_exactly(workspace: &mut [u8]) -> bmst::Result<bool> {
    let mut decoder = Decoder::<i8, _>::new(&PARAMS, &SETTINGS, workspace)?;
    let mut expected = golden!("decisions").chunks(INFO_BYTES).zip(golden!("iterations"));
    let mut all_match = true;
    let mut compare = |decided: Decided<i8>| {
        all_match &= expected.next().is_some_and(|(bits, &iterations)| {
            decided.bits() == bits && decided.status().iterations() == u32::from(iterations)
        });
    };
    for received in golden!("llrs").as_chunks::<{ PARAMS.code_bits() }>().0 {
        decoder.push(&received.map(u8::cast_signed))?.map(&mut compare);
    }
    while decoder.finish()?.map(&mut compare).is_some() {}
    Ok(all_match && expected.next().is_none() && decoder.tail_matches())
}

/// Sends the golden data under the outer code, through the golden frame's noise.
fn verifies(sender: &mut [u8], receiver: &mut [u8]) -> bmst::Result<bool> {
    let mut encoder = Encoder::new(&PROTECTED, sender)?;
    let mut decoder = Decoder::<i8, _>::new(&PROTECTED, &SETTINGS, receiver)?;
    let payloads =
        golden!("info").chunks(INFO_BYTES).map(|info| &info[..PROTECTED.payload_bits() / 8]);
    let mut unsent = payloads.clone();
    let mut expected = payloads;
    let mut all_match = true;
    // With the outer code, a settled sub-block is a verified one.
    let mut compare = |decided: Decided<i8>| {
        all_match &= decided.status().settled() && expected.next() == Some(decided.bits());
    };
    let noise = golden!("llrs").as_chunks::<{ PARAMS.code_bits() }>().0;
    for (received, old) in noise.iter().zip(golden!("code").chunks(PARAMS.code_bits() / 8)) {
        let new = match unsent.next() {
            Some(payload) => encoder.push(payload)?,
            None => encoder.finish().unwrap_or(old),
        };
        let mut llrs = received.map(u8::cast_signed);
        for (at, llr) in llrs.iter_mut().enumerate() {
            if (old[at / 8] ^ new[at / 8]) << (at % 8) >= 0x80 {
                *llr = -*llr;
            }
        }
        decoder.push(&llrs)?.map(&mut compare);
    }
    while decoder.finish()?.map(&mut compare).is_some() {}
    Ok(all_match && expected.next().is_none())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // `entry` turns these into safe `&mut` references.
    static mut ENCODER: [u8; ENCODER_BYTES] = [0; ENCODER_BYTES];
    static mut DECODER: [u8; DECODER_BYTES] = [0; DECODER_BYTES];

    board::switch_off_fpu();
    let exact = encodes_exactly(ENCODER) == Ok(true)
        && decodes_exactly(DECODER) == Ok(true)
        && verifies(ENCODER, DECODER) == Ok(true);
    let stack = board::stack_used();
    hprintln!("workspaces: {} + {} bytes", ENCODER_BYTES, DECODER_BYTES);
    match (exact, stack) {
        (true, Some(stack)) => hprintln!(
            "stack: {} bytes\nthe golden frame matches, and is verified under the outer code",
            stack
        ),
        _ => hprintln!("the frame differs, or the stack overflowed"),
    }
    board::exit(if exact && stack.is_some() { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE })
}
