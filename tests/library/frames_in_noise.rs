//! Decoding on good links and bad ones.

use crate::support::{Frame, Record, bit, code, decode, paper_codes, run};
use bmst::{Decided, Decoder, Params, Settings};

fn rate_half() -> Params<'static> {
    Params::new(code("8,4"), 5)
}

/// For each sub-block: whether it is wrong, and whether it is flagged.
fn verdicts(record: &Record, frame: &Frame) -> Vec<(bool, bool)> {
    record
        .decisions
        .iter()
        .zip(&frame.info)
        .map(|(decision, info)| (decision.bits != *info, !decision.status.settled()))
        .collect()
}

#[test]
fn very_clean_channels_decode_at_every_rate() {
    for code in paper_codes() {
        let params = Params::new(code, code.paper_memory().unwrap()).with_blocks(150);
        for ebn0_db in [8.0, 20.0, 40.0] {
            let frame = Frame::new(&params, 30, ebn0_db, 1);
            let mut wide_words = Decoder::<i16, _>::owned(&params, &Settings::new()).unwrap();
            for record in
                [decode(&params, &Settings::new(), &frame), run(&mut wide_words, &frame, false)]
            {
                assert_eq!(verdicts(&record, &frame), [(false, false); 30], "{code} at {ebn0_db}");
            }
        }
    }
}

#[test]
fn after_a_fade_or_a_burst_bad_sub_blocks_are_flagged_and_the_next_frame_decodes() {
    for (text, ebn0_db) in
        [("8,2", 2.0), ("8,4", 2.0), ("8,4", 12.0), ("8,7", 6.0), ("16,11", 4.0), ("16,15", 20.0)]
    {
        let params = Params::new(code(text), code(text).paper_memory().unwrap());
        let mut decoder = Decoder::<i8, _>::owned(&params, &Settings::new()).unwrap();
        let other = Frame::new(&params, 40, ebn0_db, 99);
        let mut wrong = 0;
        for span in [1, 2, 4, 12] {
            // A fade erases. A burst looks as strong as the signal.
            for strength in [0.0, 1.0] {
                let mut frame = Frame::new(&params, 40, ebn0_db, span as u64);
                for index in 10..10 + span {
                    frame.received[index].1 =
                        other.received[index].1.iter().map(|llr| llr * strength).collect();
                }
                let found = verdicts(&run(&mut decoder, &frame, false), &frame);
                assert!(
                    !found.contains(&(true, false)),
                    "{text} at {ebn0_db}, {span} × {strength}: {found:?}"
                );
                wrong += found.iter().filter(|verdict| verdict.0).count();
                assert_eq!(run(&mut decoder, &other, false).bits(), other.info);
            }
        }
        assert!(wrong > 0);
    }
}

/// Decodes a frame of 30 with one sub-block pushed as an erasure.
fn verdicts_without(missing: usize) -> Vec<(bool, bool)> {
    let frame = Frame::new(&rate_half(), 30, 6.0, 1);
    let mut decoder = Decoder::<i8, _>::owned(&rate_half(), &Settings::new()).unwrap();
    let verdict = |decided: Decided<i8>| {
        let status = decided.status();
        (decided.bits() != frame.info[status.index() as usize], !status.settled())
    };
    let mut found = Vec::new();
    for (index, (_, llrs)) in frame.received.iter().enumerate() {
        let mut counts = vec![0; llrs.len()];
        decoder.format().quantise(llrs, &mut counts).unwrap();
        let result = if index == missing { decoder.push_erasure() } else { decoder.push(&counts) };
        found.extend(result.unwrap().map(verdict));
    }
    while let Some(decided) = decoder.finish().unwrap() {
        found.push(verdict(decided));
    }
    found
}

#[test]
fn an_erased_sub_block_keeps_the_frame_in_step_and_what_it_spoils_is_flagged() {
    let found = verdicts_without(9);
    assert_eq!((found.len(), &found[..8]), (30, &[(false, false); 8][..]));
    assert!(found[9].0 && !found.contains(&(true, false)), "{found:?}");
    assert_eq!(verdicts_without(32), [(false, false); 30]);
}

#[test]
fn a_sub_block_with_a_third_of_its_llrs_erased_is_recovered() {
    let mut frame = Frame::new(&rate_half(), 30, 4.0, 1);
    frame.received[9].1.iter_mut().step_by(3).for_each(|llr| *llr = 0.0);
    assert_eq!(decode(&rate_half(), &Settings::new(), &frame).bits(), frame.info);
}

#[test]
fn work_on_pure_noise_is_bounded_and_all_is_flagged() {
    let frame = Frame::new(&rate_half(), 60, -60.0, 1).map_llrs(|llr| llr * 1500.0);
    let record = decode(&rate_half(), &Settings::new(), &frame);
    assert!(record.decisions.iter().all(|decision| !decision.status.settled()));
    assert!(record.decisions[10..].iter().all(|decision| decision.status.iterations() <= 2));
}

#[test]
fn a_cap_on_updates_holds_for_every_sub_block() {
    let frame = Frame::new(&rate_half(), 60, 1.5, 1);
    let most = |record: &Record| {
        record.decisions.iter().map(|decision| decision.status.updates()).max().unwrap()
    };
    assert!(most(&decode(&rate_half(), &Settings::new(), &frame)) > 30);
    let capped = decode(&rate_half(), &Settings::new().with_max_updates(30), &frame);
    assert_eq!((most(&capped), capped.bits()), (30, frame.info));
}

#[test]
fn the_tail_shows_the_opposite_sign_convention() {
    // With a length of 1 more than a multiple of m + 1, the inverted frame is itself a valid one.
    for length in 20..26 {
        let record = decode(
            &rate_half(),
            &Settings::new(),
            &Frame::new(&rate_half(), length, 3.0, 1).map_llrs(|llr| -llr),
        );
        let clean = record.tail_matches
            && record.decisions.iter().all(|decision| decision.status.settled());
        assert_eq!(clean, length % 6 == 1, "{length}");
    }
}

#[test]
fn soft_output_and_error_estimate_follow_the_real_errors() {
    let params = Params::new(code("8,1"), 0);
    let frame = Frame::new(&params, 40, 3.0, 1);
    let record = decode(&params, &Settings::new().with_soft_output(true), &frame);
    let mut errors = 0.0;
    let mut by_soft = 0.0;
    let mut by_status = 0.0;
    for (decision, info) in record.decisions.iter().zip(&frame.info) {
        by_status += decision.status.estimated_error_rate() * 1250.0;
        for (index, llr) in decision.soft.iter().enumerate() {
            assert_eq!(*llr < 0.0, bit(&decision.bits, index) == 1);
            errors += f64::from(bit(&decision.bits, index) ^ bit(info, index));
            by_soft += 1.0 / (1.0 + (llr.abs() / 6.0).exp());
        }
    }
    assert!(
        errors > 800.0
            && (by_soft / errors - 1.0).abs() < 0.1
            && (by_status / errors - 1.0).abs() < 0.25
    );
}
