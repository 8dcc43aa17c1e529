//! The streaming API: workspaces, frames, and calls out of turn.

use crate::support::{Frame, code, decode, rng, run, run_reference};
use bmst::inspect::ReferenceDecoder;
use bmst::options::{Backend, Format, Interleaver, Precision, Schedule};
use bmst::{Decoder, Encoder, Error, Params, Settings};
use rand::Rng;

fn small() -> Params<'static> {
    Params::new(code("8,4"), 3).with_blocks(100)
}

#[test]
fn results_ignore_the_workspaces_content_and_alignment() {
    for interleaver in [Interleaver::QuasiCyclic(1), Interleaver::Random(1)] {
        let params = small().with_interleaver(interleaver);
        let settings = Settings::new().with_soft_output(true);
        let frame = Frame::new(&params, 12, 1.5, 1);
        let expected =
            run(&mut Decoder::<i16, _>::owned(&params, &settings).unwrap(), &frame, true);
        let size = params.decoder_bytes(Precision::I16, &settings);
        for offset in [0, 1, 2, 31, 63] {
            let mut memory = vec![0; size + offset];
            rng(offset as u64).fill_bytes(&mut memory);
            let mut decoder =
                Decoder::<i16, _>::new(&params, &settings, &mut memory[offset..]).unwrap();
            run(&mut decoder, &frame, true).assert_equals(&expected, "first frame");
            run(&mut decoder, &frame, true).assert_equals(&expected, "second frame");
            let mut encoder =
                Encoder::new(&params, &mut memory[offset..][..params.encoder_bytes()]).unwrap();
            let mut clean = Encoder::owned(&params).unwrap();
            frame.info.iter().for_each(|info| assert_eq!(encoder.push(info), clean.push(info)));
        }
    }
}

#[test]
fn llr_buffers_may_have_any_alignment_and_hold_the_most_negative_value() {
    let mut bytes = vec![0u8; 864];
    rng(1).fill_bytes(&mut bytes);
    let llrs: Vec<i8> =
        bytes[..800].iter().map(|&byte| if byte < 60 { -128 } else { byte as i8 }).collect();
    let decide = |llrs: &[i8]| {
        let mut decoder =
            Decoder::owned(&small(), &Settings::new().with_soft_output(true)).unwrap();
        (0..4).for_each(|_| assert!(decoder.push(llrs).unwrap().is_none()));
        decoder.finish().unwrap().unwrap().soft().to_vec()
    };
    let expected = decide(&llrs.iter().map(|&llr| llr.max(-127)).collect::<Vec<_>>());
    for offset in 0..64 {
        assert_eq!(decide(&[&vec![0; offset], &llrs[..]].concat()[offset..]), expected);
    }
}

#[test]
fn frames_of_any_length_decode_in_every_decoder() {
    for length in [1, 2, 3, 4, 7, 20] {
        let frame = Frame::new(&small(), length, 5.0, length as u64);
        let mut records = vec![
            run_reference(
                &mut ReferenceDecoder::float(&small(), &Settings::new()).unwrap(),
                &frame,
                false,
            ),
            run_reference(
                &mut ReferenceDecoder::paper(&small(), &Settings::paper()).unwrap(),
                &frame,
                false,
            ),
        ];
        for schedule in [Schedule::Wave, Schedule::Sweep, Schedule::FixedSweep] {
            records.push(decode(&small(), &Settings::new().with_schedule(schedule), &frame));
        }
        for record in records {
            assert_eq!(record.bits(), frame.info);
            assert!(
                record.tail_matches
                    && record.decisions.iter().all(|decision| decision.status.settled())
            );
        }
    }
}

#[test]
fn a_fixed_sweep_does_the_same_work_on_any_input() {
    let settings = Settings::new().with_schedule(Schedule::FixedSweep).with_iterations(3);
    for ebn0_db in [-3.0, 9.0] {
        let status =
            decode(&small(), &settings, &Frame::new(&small(), 20, ebn0_db, 1)).decisions[5].status;
        assert_eq!((status.iterations(), status.updates()), (3, 3 * 2 * 7 * 3));
    }
}

#[test]
fn a_clone_carries_on_alike() {
    let mut decoder = Decoder::<i8, _>::owned(&small(), &Settings::new()).unwrap();
    decoder.push(&[9; 800]).unwrap();
    let frame = Frame::new(&small(), 9, 2.0, 1);
    let copies = [decoder.clone(), decoder.clone(), decoder.clone()];
    let expected = run(&mut decoder, &frame, true);
    copies
        .into_iter()
        .for_each(|mut copy| run(&mut copy, &frame, true).assert_equals(&expected, "clone"));
}

#[test]
fn calls_out_of_turn_are_refused_and_lose_nothing() {
    let mut decoder = Decoder::<i8, _>::owned(&small(), &Settings::new()).unwrap();
    assert!(decoder.finish().unwrap().is_none());
    assert_eq!(decoder.push(&[9; 799]).unwrap_err().to_string(), "got 799 LLRs, but expected 800");
    decoder.push(&[9; 800]).unwrap();
    assert!(matches!(decoder.finish(), Err(Error::FrameTooShort { pushed: 1, needed: 4, .. })));
    assert_eq!(decoder.reconfigure(&small(), &Settings::new()), Err(Error::InsideFrame));
    assert!(decoder.set_code(code("16,8")).is_err());
    (0..4).for_each(|_| assert!(decoder.push(&[9; 800]).unwrap().is_none()));
    assert_eq!(decoder.finish().unwrap().unwrap().status().index(), 0);
    assert_eq!(decoder.push_erasure().unwrap_err(), Error::Finishing);
    assert_eq!(decoder.finish().unwrap().unwrap().status().index(), 1);
    assert!(decoder.finish().unwrap().is_none());
    assert!(matches!(
        decoder.reconfigure(&small().with_blocks(900), &Settings::new()),
        Err(Error::Workspace { .. })
    ));
    let frame = Frame::new(&small(), 3, 5.0, 1);
    assert_eq!(run(&mut decoder, &frame, false).bits(), frame.info);

    let mut encoder = Encoder::owned(&small()).unwrap();
    assert!(encoder.finish().is_none() && encoder.push(&[0; 49]).is_err());
    encoder.push(&[0; 50]).unwrap();
    encoder.finish().unwrap();
    assert_eq!(encoder.push(&[0; 50]), Err(Error::Finishing));
}

#[test]
fn bad_parameters_name_themselves() {
    let refusal = |params: Params, settings| {
        Decoder::<i8, _>::owned(&params, &settings).err().unwrap().to_string()
    };
    let defaults = Settings::new();
    let format = Format::new(Precision::I8, code("8,4"));
    let tiny = |table| {
        Params::new(code("2,1"), 1).with_blocks(1).with_interleaver(Interleaver::Table(table))
    };
    for (message, expected) in [
        (refusal(small().with_blocks(usize::MAX), defaults), "must be from 1 to 1048576"),
        (refusal(Params::new(code("8,4"), usize::MAX), defaults), "memory is"),
        (refusal(small(), defaults.with_delay(256)), "delay is 256"),
        (
            refusal(small(), defaults.with_format(format.with_word_lengths(8, 8, 9))),
            "total_bits is 9",
        ),
        (refusal(small(), defaults.with_format(format.with_scale_quarters(25))), "scale must be"),
        (
            refusal(small(), defaults.with_format(Format::new(Precision::I16, code("8,4")))),
            "precision must be",
        ),
        (refusal(tiny(&[1, 1]), defaults), "index 1 is repeated"),
        (refusal(tiny(&[1, 2]), defaults), "index 2 is out of range"),
        (refusal(tiny(&[0]), defaults), "got 1 interleaver indices"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
    for text in ["8,8", "8,0", "6,3", "8", "8,4+", "16,1+16,1+16,1+16,1+2,1"] {
        assert!(text.parse::<bmst::Code>().is_err(), "{text}");
    }
}

#[test]
fn a_forced_back_end_runs_or_is_refused() {
    for backend in [Backend::Scalar, Backend::Wide, Backend::Avx2, Backend::Avx512] {
        match Decoder::<i8, _>::owned(&small(), &Settings::new().with_backend(backend)) {
            Ok(decoder) => assert_eq!(decoder.backend(), backend),
            Err(error) => assert!(
                !Backend::available().any(|other| other == backend)
                    && error.to_string().contains(backend.name())
            ),
        }
    }
}

#[test]
fn the_default_rate_half_workspace_fits_in_1_1_megabytes() {
    let bytes = |blocks| {
        Params::new(code("8,4"), 5)
            .with_blocks(blocks)
            .decoder_bytes(Precision::I8, &Settings::new())
    };
    assert!(bytes(1250) <= 1_100_000 && bytes(12_500) <= 10 * bytes(1250));
}

#[test]
fn short_words_decode_once_their_scale_is_fitted() {
    let params = Params::new(code("8,4"), 5);
    let frame = Frame::new(&params, 12, 3.0, 1);
    let unfitted = bmst::options::Format::new(bmst::options::Precision::I8, params.code())
        .with_word_lengths(6, 6, 6);
    assert!(unfitted.check_scale().unwrap_err().to_string().contains("words this short"));
    let fitted = unfitted.with_fitted_scale(params.code());
    fitted.check_scale().unwrap();
    assert!(
        crate::support::decode(&params, &Settings::new().with_format(fitted), &frame).bits()
            == frame.info
    );
}

#[test]
fn the_trusted_soft_output_is_withheld_where_a_sub_block_failed() {
    let params = Params::outer(code("8,4")).with_blocks(256);
    for (ebn0_db, is_trusted) in [(6.0, true), (-15.0, false)] {
        let frame = Frame::new(&params, 1, ebn0_db, 1);
        let mut decoder =
            Decoder::<i8, _>::owned(&params, &Settings::new().with_soft_output(true)).unwrap();
        let mut counts = vec![0; params.code_bits()];
        for (_, llrs) in &frame.received {
            decoder.format().quantise(llrs, &mut counts).unwrap();
            assert!(decoder.push(&counts).unwrap().is_none());
        }
        let decided = decoder.finish().unwrap().unwrap();
        assert_eq!(decided.trusted_soft(), is_trusted.then_some(decided.soft()));
    }
}
