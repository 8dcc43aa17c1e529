//! Decoding from both ends of a frame.

use crate::support::{Heard, code, encode_stream, random_bits, rng, transmit};
use bmst::any_decoder::{Arithmetic, Llrs};
use bmst::options::{Backend, Interleaver, Precision};
use bmst::stream::{Cause, End, Event, StreamConfig, StreamDecoder, StreamEncoder};
use bmst::{Params, Settings};
use std::ops::Range;

struct Trial {
    config: StreamConfig<'static>,
    params: Params<'static>,
    data: Vec<u8>,
    llrs: Vec<f32>,
}

impl Trial {
    /// A stream of about `sub_blocks` sub-blocks of data.
    fn new(
        params: Params<'static>,
        length: u64,
        records: bool,
        sub_blocks: usize,
        ebn0_db: f64,
    ) -> Self {
        let config =
            StreamConfig::new(params).with_length(length).with_records(records).with_reach(length);
        let data = random_bits(&mut rng(1), sub_blocks * params.payload_bits() / 8 * 8);
        let llrs = transmit(&encode_stream(&config, &data, 4096), params.rate(), ebn0_db, 2);
        Self { config, params, data, llrs }
    }

    /// Decodes with the LLRs of these sub-blocks replaced.
    fn harmed(&self, span: Range<f64>, harm: Harm) -> Heard {
        let place = |at: f64| ((at * self.params.code_bits() as f64) as usize).min(self.llrs.len());
        let mut llrs = self.llrs.clone();
        for (at, llr) in llrs.iter_mut().enumerate().take(place(span.end)).skip(place(span.start)) {
            *llr = match harm {
                Harm::Gap => 0.0,
                Harm::Burst => 3.0 * self.llrs[at * 7 % self.llrs.len()],
                Harm::Inversion => -*llr,
            };
        }
        Heard::from(&self.config, &llrs, 10_000)
    }
}

#[derive(Clone, Copy, Debug)]
enum Harm {
    Gap,
    Burst,
    Inversion,
}

fn rate_half() -> Params<'static> {
    Params::outer(code("8,4"))
}

#[test]
fn a_gap_of_two_or_a_burst_of_one_costs_no_byte_anywhere() {
    // A full frame and a short one, each with a tail of 5.
    let trial = Trial::new(rate_half(), 24, true, 41, 1.5);
    for place in (0..52).map(|start| f64::from(start) + [0.0, 0.5, 0.13, 0.9][start as usize % 4]) {
        for (harm, length) in [(Harm::Gap, 2.0), (Harm::Burst, 1.0), (Harm::Inversion, 1.0)] {
            let heard = trial.harmed(place..place + length, harm);
            assert!(
                heard.data == trial.data && heard.summary.is_intact(),
                "{harm:?} at {place}: {:?}",
                heard.summary
            );
        }
    }
}

#[test]
fn a_gap_or_a_burst_of_twenty_loses_little_more_and_names_it() {
    let trial = Trial::new(rate_half(), 100, true, 80, 1.5);
    for harm in [Harm::Gap, Harm::Burst] {
        let heard = trial.harmed(30.4..50.4, harm);
        heard.assert_names_all_damage(&trial.data);
        let named: u64 = heard.damage.iter().map(|(bytes, _)| bytes.end - bytes.start).sum();
        assert!(
            heard.summary.unsettled <= 26 && named <= 26 * 1262,
            "{harm:?}: {:?}",
            heard.summary
        );
        assert!(heard.damage.iter().all(|(_, cause)| *cause == Cause::Unverified));
        assert_eq!(heard.data.len(), trial.data.len());
    }
}

#[test]
fn without_the_outer_code_a_gap_is_mended_but_only_records_can_confirm_that() {
    for records in [true, false] {
        let mut trial = Trial::new(Params::new(code("8,4"), 5), 1000, records, 100, 2.0);
        let heard = trial.harmed(30.3..32.3, Harm::Gap);
        assert!(heard.data == trial.data && heard.summary.mended > 60);
        assert_eq!(heard.summary.is_intact(), records);
        let whole_frame = (!records).then_some((0..heard.data.len() as u64, Cause::WrongTail));
        let others = heard.damage.iter().filter(|(_, cause)| *cause != Cause::Unconfirmed);
        assert!(others.eq(&whole_frame));

        trial.config = trial.config.with_reach(0);
        let forward = trial.harmed(30.3..32.3, Harm::Gap);
        assert!(forward.data != trial.data);
        let settled = |heard: &Heard| {
            heard.statuses.iter().map(|status| status.settled()).collect::<Vec<_>>()
        };
        assert_eq!(settled(&heard), settled(&forward));
    }
}

#[test]
fn a_frame_that_does_not_stall_comes_out_as_it_would_one_way() {
    let trial = Trial::new(rate_half().with_blocks(256), 30, true, 100, 3.0);
    assert!(
        Heard::from(&trial.config, &trial.llrs, 999)
            == Heard::from(&trial.config.with_reach(0), &trial.llrs, 999)
    );
}

#[test]
fn past_its_reach_it_goes_one_way_and_says_so() {
    let mut trial = Trial::new(rate_half().with_blocks(256), 100, true, 200, 3.0);
    trial.config = trial.config.with_reach(40);
    assert!(trial.harmed(70.0..72.0, Harm::Gap).summary.is_intact());
    let heard = trial.harmed(20.0..22.0, Harm::Gap);
    heard.assert_names_all_damage(&trial.data);
    assert_eq!(heard.others, ["OneWay"]);
    assert!(heard.statuses[100..].iter().all(|status| status.settled()));
}

#[test]
fn a_cut_is_never_taken_for_an_end() {
    for ebn0_db in [2.5, 15.0] {
        let trial = Trial::new(rate_half().with_blocks(256), 100, false, 60, ebn0_db);
        for sub_blocks in [6, 9, 30, 59, 62] {
            let heard = Heard::from(&trial.config, &trial.llrs[..sub_blocks * 2048], 999);
            let arrived = (110 * sub_blocks).min(trial.data.len());
            heard.assert_names_all_damage(&trial.data[..arrived]);
            assert!(
                !heard.summary.is_intact() || heard.data == trial.data,
                "{sub_blocks} at {ebn0_db}"
            );
            assert!(
                sub_blocks > 60 || heard.summary.end == End::NoTail,
                "{sub_blocks} at {ebn0_db}"
            );
        }
    }
}

#[test]
fn every_back_end_equals_the_model_backward_too() {
    let cases = [
        ("8,4", 4, Interleaver::QuasiCyclic(1)),
        ("16,7", 0, Interleaver::Random(1)),
        ("4,1+4,2", 2, Interleaver::QuasiCyclic(2)),
    ];
    for ((text, strength, interleaver), precision) in
        cases.into_iter().zip([Precision::I8, Precision::I16, Precision::I8])
    {
        let params = Params::new(code(text), 4)
            .with_blocks(150)
            .with_outer_strength(strength)
            .with_interleaver(interleaver);
        let mut trial = Trial::new(params, 30, false, 30, 5.0);
        for harm in [Harm::Gap, Harm::Burst] {
            trial.config = trial.config.with_arithmetic(Arithmetic::Model(precision));
            let model = trial.harmed(8.5..10.0, harm);
            assert!(model.summary.mended > 15, "{text} {harm:?}");
            for backend in Backend::available() {
                let settings = Settings::new().with_backend(backend);
                trial.config = trial
                    .config
                    .with_arithmetic(Arithmetic::Fixed(precision))
                    .with_settings(settings);
                assert!(trial.harmed(8.5..10.0, harm) == model, "{text} {harm:?} {backend:?}");
            }
        }
    }
}

#[test]
fn it_follows_changes_of_rate() {
    let params = rate_half().with_blocks(512);
    let config = StreamConfig::new(params).with_records(false).with_reach(1000);
    let code_at = |index: usize| code(["8,4", "8,2", "8,1"][index / 4 % 3]);
    let mut encoder = StreamEncoder::owned(&config).unwrap();
    let mut data = Vec::new();
    let mut sent = Vec::new();
    for index in 0..40 {
        let bits = Params::outer(code_at(index)).with_blocks(512).payload_bits();
        let piece = random_bits(&mut rng(index as u64), bits);
        encoder.set_code(code_at(index)).unwrap();
        encoder.push(&piece, &mut |bits| sent.extend_from_slice(bits)).unwrap();
        data.extend(piece);
    }
    encoder.finish(&mut |bits| sent.extend_from_slice(bits)).unwrap();
    let mut llrs = transmit(&sent, 0.5, 4.0, 1);
    llrs[13 * 4096..15 * 4096].fill(0.0);
    let mut decoder = StreamDecoder::owned(&config).unwrap();
    let mut heard = Heard::default();
    let mut take = |event: Event| heard.take(event);
    for (index, llrs) in llrs.chunks(4096).enumerate() {
        decoder.set_code(code_at(index)).unwrap();
        decoder.push(Llrs::F32(llrs), &mut take).unwrap();
    }
    let summary = decoder.finish(&mut take).unwrap();
    assert!(summary.is_intact() && summary.mended > 20 && heard.data == data);
}
