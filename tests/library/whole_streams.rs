//! Whole streams, in pieces of any size.

use crate::support::{Frame, Heard, code, decode, encode_stream, random_bits, rng, transmit};
use bmst::any_decoder::{AnyDecoder, Arithmetic, Llrs, Soft};
use bmst::options::Precision;
use bmst::stream::{Cause, End, StreamConfig, StreamDecoder, decode_stream};
use bmst::{Params, Settings};
use std::ops::ControlFlow;

fn small() -> StreamConfig<'static> {
    StreamConfig::new(Params::new(code("8,4"), 3).with_blocks(64)).with_length(40)
}

#[test]
fn a_released_stream_is_written_and_read_in_pieces_of_any_size() {
    let stored = include_bytes!("../../fixtures/release/stream-v1.bmst");
    let data: Vec<u8> = (0..4200).map(|index| (index % 251) as u8).collect();
    let llrs = transmit(stored, 0.5, 5.0, 1);
    for piece in [1, 7, 511, 512, 4096, usize::MAX] {
        assert!(encode_stream(&small(), &data, piece) == stored);
        let heard = Heard::from(&small(), &llrs, piece);
        assert!(heard.data == data && heard.summary.is_intact());
        assert_eq!(heard.ends, [End::Terminated; 4]);
    }
}

#[test]
fn sub_blocks_of_any_bit_count_lose_nothing_but_gain_padding() {
    let data = random_bits(&mut rng(1), 8 * 41);
    for blocks in 4..70 {
        let params = Params::new(code("2,1"), 1).with_blocks(blocks);
        let config = StreamConfig::new(params).with_length(5).with_records(false);
        let llrs = transmit(&encode_stream(&config, &data, 3), 0.5, 30.0, 1);
        let mut padded = data.clone();
        padded.resize((8 * data.len()).next_multiple_of(blocks).div_ceil(8), 0);
        assert_eq!(Heard::from(&config, &llrs, 13).data, padded, "{blocks}");
    }
}

#[test]
fn damage_is_named_alike_on_any_number_of_threads() {
    let data = random_bits(&mut rng(2), 8 * 20_000);
    for (records, cause) in [(true, Cause::Checksum), (false, Cause::Unsettled)] {
        let config = small().with_records(records);
        let mut llrs = transmit(&encode_stream(&config, &data, 1000), 0.5, 5.0, 1);
        llrs[90_000..96_000].fill(f32::NAN);
        llrs.truncate(300_001);
        let alone = Heard::from(&config, &llrs, 1000);
        alone.assert_names_all_damage(&data[..alone.data.len().max(17_000)]);
        assert_eq!(
            (alone.damage[0].1, alone.summary.end, alone.summary.nans),
            (cause, End::Cut, 6000)
        );
        for threads in [1, 3] {
            let mut heard = Heard::default();
            let summary = decode_stream(&config, threads, &mut Llrs::F32(&llrs), &mut |event| {
                heard.take(event);
                ControlFlow::Continue(())
            });
            heard.summary = summary.unwrap().unwrap();
            assert!(heard == alone, "{threads}");
        }
    }
}

#[test]
fn a_refused_call_loses_nothing_and_a_decoder_serves_stream_after_stream() {
    let llrs = transmit(&encode_stream(&small(), b"twice", 9), 0.5, 5.0, 1);
    let mut memory = vec![0xA5; small().decoder_bytes() + 1];
    assert!(StreamDecoder::new(&small(), &mut memory[2..]).is_err());
    let mut decoder = StreamDecoder::new(&small(), &mut memory[1..]).unwrap();
    for _ in 0..2 {
        let mut heard = Heard::default();
        let mut take = |event: bmst::stream::Event| heard.take(event);
        decoder.push(Llrs::F32(&llrs[..700]), &mut take).unwrap();
        assert!(decoder.push(Llrs::I16(&[1]), &mut take).is_err());
        assert!(decoder.end_frame(&mut take).is_err() && decoder.set_code(code("4,1")).is_err());
        decoder.push(Llrs::F32(&llrs[700..]), &mut take).unwrap();
        assert!(decoder.finish(&mut take).unwrap().is_intact());
        assert_eq!(heard.data, b"twice");
    }
}

#[test]
fn a_decoder_of_run_time_precision_equals_the_typed_one() {
    let params = Params::new(code("8,4"), 2).with_blocks(40);
    let settings = Settings::new().with_soft_output(true);
    let mut frame = Frame::switching(&params, &["8,4", "8,2", "8,7", "8,4"].map(code), 4.0, 1);
    frame.received[3].1.fill(0.0);
    let expected = decode(&params, &settings, &frame).decisions;
    for arithmetic in [Arithmetic::Fixed(Precision::I8), Arithmetic::Model(Precision::I8)] {
        let mut decoder = AnyDecoder::owned(&params, &settings, arithmetic).unwrap();
        let mut decisions = Vec::new();
        for index in 0..10 {
            let mut counts = [0; 320];
            let decision = match frame.received.get(index) {
                Some((code, llrs)) => {
                    decoder.set_code(*code).unwrap();
                    match decoder.format() {
                        _ if index == 3 => decoder.push_erasure(),
                        Some(format) => {
                            format.quantise(llrs, &mut counts).unwrap();
                            decoder.push(Llrs::I8(&counts))
                        }
                        None => decoder.push(Llrs::F32(llrs)),
                    }
                }
                None => decoder.finish(),
            };
            decisions.extend(decision.unwrap().map(|decision| crate::support::AnyDecided {
                bits: decision.bits().to_vec(),
                soft: match decision.soft() {
                    Some(Soft::I8(soft)) => soft.iter().map(|&llr| llr.into()).collect(),
                    Some(Soft::F64(soft)) => soft.to_vec(),
                    other => panic!("{other:?}"),
                },
                code: decision.code(),
                status: decision.status(),
            }));
        }
        assert_eq!(decisions, expected);
    }
}

#[test]
fn a_callbacks_panic_reaches_the_caller_from_any_thread() {
    let config =
        StreamConfig::new(bmst::Params::new(crate::support::code("8,4"), 1).with_blocks(64))
            .with_length(2);
    let llrs = vec![9.0; 512 * 3 * 200];
    for fatal in [1, 7, 300] {
        let mut count = 0;
        let mut fail = |_: bmst::stream::Event| {
            count += 1;
            assert!(count != fatal, "the callback's own");
            std::ops::ControlFlow::Continue(())
        };
        let decode = || {
            bmst::stream::decode_stream(
                &config,
                2,
                &mut bmst::any_decoder::Llrs::F32(&llrs),
                &mut fail,
            )
        };
        let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode)).unwrap_err();
        assert_eq!((panic.downcast_ref(), count), (Some(&"the callback's own"), fatal));
    }
}
