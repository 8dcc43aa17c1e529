//! Encodes and decodes a noisy golden frame on a Cortex-M4, with no allocator and the FPU off.

#![no_std]
#![no_main]

mod board;
mod clock;

use bmst::options::{Precision, Preset, Schedule};
use bmst::{Code, Decided, Decoder, Encoder, Params, Settings};
use cortex_m_semihosting::{debug, hprintln};

const CODE: Code = match Code::new(8, 4) {
    Ok(code) => code,
    Err(_) => panic!("no such code"),
};
/// Sub-blocks that are short enough to keep a frame in flash. A real link has 256 blocks or more.
const PARAMS: Params = Params::new(CODE, 3).with_blocks(64).with_outer_strength(2);
/// The same work for every sub-block.
const SETTINGS: Settings = Settings::new().with_schedule(Schedule::Fixed).with_max_updates(17);
const DECODER_BYTES: usize = PARAMS.decoder_bytes(Precision::I8, &SETTINGS);
const ENCODER_BYTES: usize = PARAMS.encoder_bytes();
const INFO_BYTES: usize = PARAMS.payload_bits() / 8;
const _: () = assert!(PARAMS.payload_bits().is_multiple_of(8));

/// A modem with more RAM takes a preset, whose sizes are constants too. Nothing uses this buffer, so
/// the linker leaves it out.
#[expect(dead_code, reason = "it only shows how to size one")]
static SPACE: [u8; SMALL.decoder_bytes(Precision::I8, &Preset::Small.settings(&SMALL))] = [0; _];
const SMALL: Params = Preset::Small.params(CODE);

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

/// Whether every sub-block is verified and right, and the most cycles that a push took.
fn decodes_exactly(workspace: &mut [u8]) -> bmst::Result<(bool, u32)> {
    let mut decoder = Decoder::<i8, _>::new(&PARAMS, &SETTINGS, workspace)?;
    let mut expected = golden!("decisions").chunks(INFO_BYTES);
    let mut all_match = true;
    // With the outer code, a settled sub-block is a verified one.
    let mut compare = |decided: Decided<i8>| {
        all_match &= decided.status().settled() && expected.next() == Some(decided.bits());
    };
    let mut longest = 0;
    for received in golden!("llrs").as_chunks::<{ PARAMS.code_bits() }>().0 {
        let llrs = received.map(u8::cast_signed);
        let start = clock::cycles();
        let decided = decoder.push(&llrs)?;
        longest = clock::cycles().wrapping_sub(start).max(longest);
        decided.map(&mut compare);
    }
    while decoder.finish()?.map(&mut compare).is_some() {}
    Ok((all_match && expected.next().is_none() && decoder.tail_matches(), longest))
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // `entry` turns these into safe `&mut` references.
    static mut ENCODER: [u8; ENCODER_BYTES] = [0; ENCODER_BYTES];
    static mut DECODER: [u8; DECODER_BYTES] = [0; DECODER_BYTES];

    board::switch_off_fpu();
    let (is_decoded, cycles) = decodes_exactly(DECODER).unwrap_or_default();
    let exact = is_decoded && encodes_exactly(ENCODER) == Ok(true);
    let stack = board::stack_used();
    hprintln!("workspaces: {} + {} bytes", ENCODER_BYTES, DECODER_BYTES);
    hprintln!(
        "longest push: {} cycles for {} bits (0 under an emulator)",
        cycles,
        PARAMS.payload_bits()
    );
    match (exact, stack) {
        (true, Some(stack)) => hprintln!(
            "stack: {} bytes\nthe golden frame matches, and is verified under the outer code",
            stack
        ),
        _ => hprintln!("the frame differs, or the stack overflowed"),
    }
    board::exit(if exact && stack.is_some() { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE })
}
