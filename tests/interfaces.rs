//! The same choices give the same codec through the program, Rust and C, or all three refuse them.
//!
//! The program writes a golden set. Rust and C then decode its LLRs, and must give the same
//! decisions after the same work, in the same window and at the same scale.
#![allow(unsafe_code, reason = "it calls the C interface")]

use bmst::options::{Choices, Llr, Precision, Preset, Schedule, Siso};
use bmst::{Code, Decided, Decoder, Params, Settings};
use bmst_c::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::ffi::CString;
use std::path::Path;
use std::process::Command;
use std::ptr::null_mut;

const MIXES: u64 = 400;
const BLOCKS: usize = 192;

/// What a codec shows of its settings.
#[derive(Debug, PartialEq)]
struct Shown {
    code_bits: usize,
    latency: usize,
    scale_quarters: usize,
    /// The iterations and the updates of each sub-block.
    work: Vec<[u32; 2]>,
    bits: Vec<u32>,
}

fn unpacked(bytes: &[u8], count: usize) -> impl Iterator<Item = u32> {
    (0..count).map(|bit| u32::from(bytes[bit / 8] >> (7 - bit % 8) & 1))
}

fn mix(seed: u64) -> (Code, Choices) {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    fn perhaps<T: Copy>(random: &mut Xoshiro256PlusPlus, one_in: u32, of: &[T]) -> Option<T> {
        random.random_ratio(1, one_in).then(|| of[random.random_range(0..of.len())])
    }
    let n = [8, 16][random.random_range(0..2)];
    let code = Code::new(n, random.random_range(1..n)).unwrap();
    let mut choices = Choices::new();
    choices.blocks = Some(BLOCKS);
    choices.preset = perhaps(random, 1, Preset::ALL).filter(|_| random.random_ratio(3, 4));
    choices.outer = random.random();
    // C has no value for `wave` under a preset. With the outer code alone, defaults differ on purpose.
    let schedules = &Schedule::ALL[usize::from(choices.preset.is_some())..];
    let is_needed = choices.outer && choices.preset.is_none();
    choices.schedule = perhaps(random, if is_needed { 1 } else { 2 }, schedules);
    choices.siso = perhaps(random, 3, &Siso::ALL[1..]);
    choices.max_updates = perhaps(random, 2, &[1, 2, 3, 9, 16, 27, 32, 60]);
    choices.delay = perhaps(random, 3, &[1, 2, 3, 5, 8, 256]);
    choices.total_bits = perhaps(random, 4, &[3, 6, 8, 12]);
    choices.message_bits = perhaps(random, 6, &[5, 8]);
    choices.channel_bits = perhaps(random, 6, &[4, 8]);
    choices.precision = perhaps(random, 5, &[Precision::I8, Precision::I16]);
    // Enough to retry and to give up, and few enough to keep a stall short.
    choices.iterations = Some(6);
    (code, choices)
}

fn options(code: Code, choices: &Choices) -> String {
    let precision = choices.precision.map(|precision| format!("i{}", precision.bits()));
    let names = [
        ("preset", choices.preset.map(Preset::name)),
        ("schedule", choices.schedule.map(Schedule::name)),
        ("siso", choices.siso.map(Siso::name)),
        ("precision", precision.as_deref()),
        ("outer", choices.outer.then_some("")),
    ];
    let counts = [
        ("blocks", choices.blocks),
        ("iterations", choices.iterations),
        ("max-updates", choices.max_updates),
        ("delay", choices.delay),
        ("total-bits", choices.total_bits),
        ("message-bits", choices.message_bits),
        ("channel-bits", choices.channel_bits),
    ];
    let names = names.iter().filter_map(|(name, value)| Some(format!(" --{name} {}", (*value)?)));
    let counts = counts.iter().filter_map(|(name, value)| Some(format!(" --{name} {}", (*value)?)));
    format!("--code {code}{}", names.chain(counts).collect::<String>())
}

/// What the program shows, and the LLRs that it decoded.
fn by_program(options: &str, folder: &Path) -> Option<(Shown, Vec<i16>)> {
    let run = Command::new(env!("CARGO_BIN_EXE_bmst"))
        .args(format!("vectors --length 3 --ebn0 4 {options}").split_whitespace())
        .arg(folder)
        .output()
        .unwrap();
    if run.status.code() == Some(2) {
        return None;
    }
    assert!(run.status.success(), "{options}: {}", String::from_utf8_lossy(&run.stderr));
    let words = |name: &str| -> Vec<u32> {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        text.lines().map(|word| u32::from_str_radix(word, 16).unwrap()).collect()
    };
    let (link, decoder) = bmst::vectors::GoldenSet::describe(folder).unwrap();
    let format = decoder.words.unwrap();
    let spare = 32 - format.channel_bits;
    let llrs = words("llrs.hex").into_iter().map(|word| ((word << spare) as i32 >> spare) as i16);
    let status = words("status.hex");
    let work = words("iterations.hex").into_iter().zip(status.chunks(3));
    let shown = Shown {
        code_bits: link.code_bits(),
        latency: decoder.latency(&link),
        scale_quarters: (4.0 * format.scale) as usize,
        work: work.map(|(iterations, status)| [iterations, status[1]]).collect(),
        bits: words("decisions.hex"),
    };
    Some((shown, llrs.collect()))
}

fn by_rust<T: Llr>(params: &Params, settings: &Settings, llrs: &[T]) -> Shown {
    let mut decoder = Decoder::<T, _>::owned(params, settings).unwrap();
    let mut shown = Shown {
        code_bits: params.code_bits(),
        latency: settings.latency(params.memory()),
        scale_quarters: decoder.format().scale_quarters(),
        work: Vec::new(),
        bits: Vec::new(),
    };
    let mut keep = |decided: Decided<T>| {
        shown.work.push([decided.status().iterations(), decided.status().updates()]);
        shown.bits.extend(unpacked(decided.bits(), decided.bit_count()));
    };
    for sub_block in llrs.chunks(params.code_bits()) {
        let mut more = decoder.push(sub_block).unwrap().map(&mut keep);
        while more.is_some() {
            more = decoder.poll().unwrap().map(&mut keep);
        }
    }
    while decoder.finish().unwrap().map(&mut keep).is_some() {}
    shown
}

fn in_c(code: &CString, memory: usize, choices: &Choices) -> bmst_config {
    fn place<T: PartialEq>(all: &[T], chosen: Option<T>) -> Option<u32> {
        Some(all.iter().position(|value| Some(value) == chosen.as_ref())? as u32)
    }
    let count = |chosen: Option<usize>| chosen.unwrap_or(0) as u32;
    let is_bare = !choices.outer && choices.preset.is_none();
    bmst_config {
        code: code.as_ptr(),
        // C has no default memory for the bare code.
        memory: if is_bare { memory as u32 } else { 0 },
        outer: if is_bare || choices.preset.is_some() { 0 } else { BMST_OUTER_DEFAULT },
        preset: place(Preset::ALL, choices.preset).map_or(0, |place| place + 1),
        schedule: place(Schedule::ALL, choices.schedule).unwrap_or(0),
        siso: place(Siso::ALL, choices.siso).unwrap_or(0),
        precision: choices.precision().bits() as u32,
        blocks: count(choices.blocks),
        iterations: count(choices.iterations),
        max_updates: count(choices.max_updates),
        delay: count(choices.delay),
        total_bits: count(choices.total_bits),
        message_bits: count(choices.message_bits),
        channel_bits: count(choices.channel_bits),
        // SAFETY: zeros are null pointers and default values.
        ..unsafe { std::mem::zeroed() }
    }
}

fn by_c(mut config: bmst_config, llrs: &[i16]) -> Option<Shown> {
    let (mut sizes, mut decoder) = (bmst_sizes::default(), null_mut());
    let (mut work, mut bits) = (Vec::new(), Vec::new());
    // SAFETY: each pointer is to a live value, and goes with its own length.
    unsafe {
        (bmst_config_fit_scale(&mut config) == BMST_OK).then_some(())?;
        assert_eq!(bmst_get_sizes(&config, &mut sizes), BMST_OK);
        let mut memory = vec![0u8; sizes.decoder_bytes];
        let start = memory.as_mut_ptr().cast();
        assert_eq!(bmst_decoder_init(&config, start, memory.len(), &mut decoder), BMST_OK);
        let mut out: bmst_decided = std::mem::zeroed();
        let mut keep = |result: i32, out: &bmst_decided| {
            assert_eq!(result, BMST_OK);
            if !out.bits.is_null() {
                let bytes = std::slice::from_raw_parts(out.bits, out.bit_count.div_ceil(8));
                work.push([out.iterations, out.updates]);
                bits.extend(unpacked(bytes, out.bit_count));
            }
            !out.bits.is_null()
        };
        for long in llrs.chunks(sizes.code_bits) {
            let short: Vec<i8> = long.iter().map(|&llr| llr as i8).collect();
            let mut result = match config.precision {
                8 => bmst_decoder_push_i8(decoder, short.as_ptr(), short.len(), &mut out),
                _ => bmst_decoder_push_i16(decoder, long.as_ptr(), long.len(), &mut out),
            };
            while keep(result, &out) {
                result = bmst_decoder_poll(decoder, &mut out);
            }
        }
        while keep(bmst_decoder_finish(decoder, &mut out), &out) {}
    }
    let (latency, scale_quarters) = (sizes.latency as usize, sizes.scale_quarters as usize);
    Some(Shown { code_bits: sizes.code_bits, latency, scale_quarters, work, bits })
}

#[test]
fn seeded_mixes_of_choices_decode_alike_or_are_all_refused() {
    let mut refused = 0;
    for seed in 0..MIXES {
        let (code, choices) = mix(seed);
        let (options, folder) = (options(code, &choices), tempfile::tempdir().unwrap());
        let (program, llrs) = by_program(&options, folder.path()).unzip();
        let llrs = llrs.unwrap_or_default();
        let rust = choices.resolve(code).ok().map(|(params, settings)| match choices.precision() {
            Precision::I16 => by_rust(&params, &settings, &llrs),
            _ => {
                by_rust(&params, &settings, &llrs.iter().map(|&llr| llr as i8).collect::<Vec<_>>())
            }
        });
        let name = CString::new(code.to_string()).unwrap();
        let c = by_c(in_c(&name, code.paper_memory().unwrap(), &choices), &llrs);
        assert!(rust == program, "Rust differs from the program under {options}");
        assert!(c == program, "C differs from the program under {options}");
        refused += u64::from(program.is_none());
    }
    assert!((MIXES / 10..MIXES / 2).contains(&refused), "{refused} of the mixes were refused");
}
