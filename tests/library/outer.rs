//! The outer code: its format, what it corrects, and what it never passes.

use crate::bit_exact::assert_exact;
use crate::support::{Frame, Record, bit, code, decode, paper_codes, random_bits, rng};
use bmst::analysis::shannon_limit_db;
use bmst::options::Precision;
use bmst::{Code, Encoder, Params, Settings, Verdict, decode_frame};
use rand::RngExt;
use rand::seq::SliceRandom;

fn codes() -> impl Iterator<Item = Code> {
    paper_codes().chain(["2,1", "4,1+4,1+4,2", "16,15+16,9+8,3"].map(code))
}

fn verdicts(record: &Record) -> Vec<Verdict> {
    record.decisions.iter().map(|decision| decision.status.verdict()).collect()
}

/// The information bits that the encoder makes of a payload, as sub-block `index`.
fn info_bits(params: &Params, payload: &[u8], index: usize) -> Vec<u8> {
    let mut encoder = Encoder::owned(params).unwrap();
    (0..index).for_each(|_| assert!(encoder.push(payload).is_ok()));
    let sent = encoder.push(payload).unwrap();
    let llrs: Vec<f32> =
        (0..params.code_bits()).map(|at| 9.0 - 18.0 * f32::from(bit(sent, at))).collect();
    decode_frame::<i8>(&params.with_outer_strength(0), &Settings::new(), &llrs).unwrap().data
}

fn times(a: u16, b: u16) -> u16 {
    let double = |value: u16| value << 1 ^ if value >= 0x8000 { 0x2D } else { 0 };
    (0..16)
        .rev()
        .fold(0, |product, place| double(product) ^ if b >> place & 1 == 1 { a } else { 0 })
}

/// Holds information bits to `docs/formats.md`, in the plainest way.
fn assert_specified(params: &Params, payload: &[u8], index: u64, info: &[u8]) {
    let blocks = params.blocks();
    let rows = params.code().info_rows();
    let strength = params.outer_strength();
    // Each group's first row, its rows, and its first block.
    let mut groups = Vec::new();
    let mut first_row = 0;
    for (_, k) in params.code().components() {
        groups.extend((0..blocks).step_by(64 * (16 / k)).map(|block| (first_row, k, block)));
        first_row += k;
    }
    let words = groups.len().div_ceil(1000);
    let length = 32 + 64 * groups.len().div_ceil(words);
    let choices: f64 = (0..strength).map(|i| (length - i) as f64 / (i + 1) as f64).product();
    let doubt = choices.log2().ceil() + (words as f64).log2().ceil() + 47.0;
    let parity = (strength + (doubt / 16.0).ceil() as usize).max(2 * strength + 1);
    // The sum that bounds wrong passes, over 128 tries.
    assert!(128.0 * words as f64 * choices / 65536f64.powi((parity - strength) as i32) < 1e-12);
    let each = 16usize.div_ceil(rows);
    let data_blocks = blocks - words * parity * each;
    assert_eq!(params.payload_bits(), rows * data_blocks);
    for at in 0..rows * data_blocks {
        assert_eq!(bit(payload, at), bit(info, at / data_blocks * blocks + at % data_blocks));
    }

    let powers: Vec<u16> =
        std::iter::successors(Some(1), |&power| Some(times(power, 2))).take(65535).collect();
    let mut state = index;
    let mut coset = || {
        state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((z ^ z >> 31) >> 48) as u16
    };
    for word in 0..words {
        let mut symbols = vec![0u16; 32];
        for (number, symbol) in symbols[..parity].iter_mut().enumerate() {
            let first = data_blocks + (word * parity + number) * each;
            let held = |s: usize| u128::from(bit(info, s % rows * blocks + first + s / rows)) << s;
            *symbol = u16::try_from((0..each * rows).map(held).sum::<u128>()).unwrap() ^ coset();
        }
        for &(first_row, k, first) in groups.iter().skip(word).step_by(words) {
            symbols.extend((first..first + 64).map(|block| {
                let places = (0..16 / k * k).map(|s| (s, first_row + s % k, block + 64 * (s / k)));
                let present = places.filter(|place| place.2 < data_blocks);
                present
                    .map(|(s, row, block)| u16::from(bit(info, row * blocks + block)) << s)
                    .sum::<u16>()
            }));
        }
        for j in 0..parity {
            let term = |(p, &symbol): (usize, &u16)| {
                times(symbol, powers[j * (p / 16 + 4096 * (p % 16)) % 65535])
            };
            assert_eq!(
                symbols.iter().enumerate().map(term).fold(0, |sum, term| sum ^ term),
                0,
                "{params:?}"
            );
        }
    }
}

#[test]
fn the_encoder_writes_the_specified_words() {
    let mut rng = rng(1);
    let usual = codes().flat_map(|code| [(code, 333, 4), (code, 1024, 1), (code, 2560, 8)]);
    for (code, blocks, strength) in usual.chain([(code("16,15"), 70_000, 8), (code("8,4"), 37, 1)])
    {
        let params = Params::new(code, 0).with_blocks(blocks).with_outer_strength(strength);
        let payload = random_bits(&mut rng, params.payload_bits());
        let index = rng.random_range(0..4);
        assert_specified(&params, &payload, index as u64, &info_bits(&params, &payload, index));
    }
}

/// Decodes a sub-block whose `count` blocks, the last one first, are other words of the basic code.
fn with_wrong_blocks(params: &Params, count: usize, seed: u64) -> (Verdict, bool) {
    let mut rng = rng(seed);
    let payload = random_bits(&mut rng, params.payload_bits());
    let mut info = info_bits(params, &payload, 0);
    let mut blocks: Vec<usize> = (0..params.blocks()).rev().collect();
    blocks[1..].shuffle(&mut rng);
    let (_, k) = params.code().components().next().unwrap();
    for block in &blocks[..count] {
        let error: u16 = rng.random_range(1..1 << k);
        for at in
            (0..k).filter(|row| error >> row & 1 == 1).map(|row| row * params.blocks() + block)
        {
            info[at / 8] ^= 0x80 >> (at % 8);
        }
    }
    let sent =
        Encoder::owned(&params.with_outer_strength(0)).unwrap().push(&info).unwrap().to_vec();
    let llrs: Vec<f32> =
        (0..params.code_bits()).map(|at| 9.0 - 18.0 * f32::from(bit(&sent, at))).collect();
    let frame = decode_frame::<i8>(params, &Settings::new(), &llrs).unwrap();
    (frame.statuses[0].verdict(), frame.data == payload)
}

#[test]
fn it_corrects_as_many_wrong_blocks_as_its_strength_and_fails_on_many_more() {
    for (code, seed) in codes().zip(0..) {
        for strength in [1, 4, 8] {
            let params = Params::new(code, 0).with_blocks(1500).with_outer_strength(strength);
            for count in 0..=strength {
                // Two wrong blocks may share a symbol, and a wrong spare bit is in none.
                let (verdict, is_right) = with_wrong_blocks(&params, count, seed);
                let is_counted =
                    |found: u32| (count.saturating_sub(2)..=count).contains(&(found as usize));
                assert!(
                    matches!(verdict, Verdict::Verified(found) if is_counted(found)) && is_right,
                    "{params:?} {count}"
                );
            }
            for count in [strength + 4, 1500] {
                assert_eq!(with_wrong_blocks(&params, count, seed), (Verdict::Failed, false));
            }
        }
    }
    let two_words = Params::new(code("16,15"), 0).with_blocks(70_000).with_outer_strength(4);
    assert!(with_wrong_blocks(&two_words, 4, 1).1);
}

#[test]
fn zero_inverted_shifted_and_pure_noise_input_never_passes_a_wrong_sub_block() {
    for code in codes() {
        let params = Params::outer(code).with_blocks(512).with_memory(2);
        let clean = || Frame::new(&params, 7, 12.0, 1);
        let shifted = |places: usize| {
            let mut frame = clean();
            let mut all: Vec<f32> =
                frame.received.iter().flat_map(|(_, llrs)| llrs.clone()).collect();
            all.rotate_left(places);
            let pieces = all.chunks(params.code_bits());
            frame
                .received
                .iter_mut()
                .zip(pieces)
                .for_each(|((_, llrs), piece)| llrs.copy_from_slice(piece));
            frame
        };
        let heard = |frame: &Frame| decode(&params, &Settings::new(), frame);
        assert_eq!(verdicts(&heard(&clean())), [Verdict::Verified(0); 7]);
        let noise = Frame::new(&params, 7, -60.0, 1).map_llrs(|llr| llr * 1500.0);
        let constant = [0.0, 9.0, -9.0].map(|llr| clean().map_llrs(|_| llr));
        for frame in
            constant.into_iter().chain([noise, shifted(1), shifted(3), shifted(params.code_bits())])
        {
            assert_eq!(verdicts(&heard(&frame)), [Verdict::Failed; 7], "{code}");
        }
        // Every (m + 1)-th layer takes up the whole inversion, which leaves the others right.
        let inverted = heard(&clean().map_llrs(|llr| -llr));
        for (index, (decision, sent)) in inverted.decisions.iter().zip(clean().info).enumerate() {
            let is_right = index % 3 != 0 && decision.bits == sent;
            assert!(decision.status.verdict() == Verdict::Failed || is_right, "{code}");
        }
    }
}

#[test]
fn it_removes_a_floor_that_the_bare_code_has() {
    let params = Params::outer(code("8,4")).with_blocks(1280).with_memory(3);
    let frame = Frame::new(&params, 300, 1.1, 1);
    let record = decode(&params, &Settings::new(), &frame);
    assert_eq!(record.bits(), frame.info);
    assert!(
        verdicts(&record).iter().filter(|verdict| **verdict != Verdict::Verified(0)).count() > 10
    );
}

#[test]
fn every_back_end_equals_the_model() {
    let mut seen = Vec::new();
    for (code, seed) in codes().zip(0..).step_by(crate::bit_exact::stride()) {
        // So little memory leaves the outer code something to do.
        let params = Params::new(code, 1).with_blocks(170 + seed as usize).with_outer_strength(4);
        for (gap_db, precision) in
            [(2.5, Precision::I16), (4.5, Precision::I8), (7.0, Precision::I8)]
        {
            let ebn0_db = shannon_limit_db(code.rate()).unwrap()
                + gap_db
                + 10.0 * (code.rate() / params.rate()).log10();
            let frame = Frame::new(&params, 5, ebn0_db, seed);
            assert_exact(&params, &Settings::new(), precision, &frame);
            seen.extend(verdicts(&decode(&params, &Settings::new(), &frame)));
        }
    }
    assert!(
        [Verdict::Failed, Verdict::Verified(0), Verdict::Verified(1)]
            .iter()
            .all(|verdict| seen.contains(verdict))
    );
}

#[test]
fn it_follows_a_change_of_rate_and_refuses_a_sub_block_too_small_for_it() {
    let codes: Vec<Code> = (1..=7).chain((1..7).rev()).map(|k| Code::new(8, k).unwrap()).collect();
    let params = Params::outer(code("8,4")).with_blocks(200).with_memory(4);
    let frame = Frame::switching(&params, &codes, 7.5, 2);
    assert_exact(&params, &Settings::new(), Precision::I8, &frame);
    assert_eq!(decode(&params, &Settings::new(), &frame).bits(), frame.info);

    let refusal = params.with_blocks(36).validate().unwrap_err().to_string();
    assert!(refusal.starts_with("blocks is 36, but must be from 37"), "{refusal}");
    assert!(Encoder::owned(&params.with_blocks(100)).unwrap().set_code(code("8,1")).is_err());
    assert!(params.with_outer_strength(9).validate().is_err());
}
