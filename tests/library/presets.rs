//! Presets, ladders, and the kernels that serve every rate.

use crate::bit_exact::assert_exact;
use crate::bit_exact::assert_probe_exact;
use crate::support::{Frame, code, decode, paper_codes, rng};
use bmst::analysis::shannon_limit_db;
use bmst::inspect::Probe;
use bmst::options::{Backend, Ladder, Precision, Preset, Program, Schedule, Siso};
use bmst::sim::DecoderSearch;
use bmst::stream::{StreamConfig, StreamDecoder};
use bmst::{Code, Decoder, Params, Settings};
use rand::RngExt;

fn above_limit(code: Code, gap_db: f64) -> f64 {
    shannon_limit_db(code.rate()).unwrap() + gap_db
}

#[test]
fn max_log_of_every_code_equals_the_model_on_inputs_biased_to_extremes() {
    let mut rng = rng(31);
    let short = ["2,1", "4,1", "4,2", "4,3"].map(code);
    let kinds = [
        (Siso::MaxLog, Precision::I8),
        (Siso::MaxLog, Precision::I16),
        (Siso::Hadamard, Precision::I8),
        (Siso::Hadamard, Precision::I16),
    ];
    for (code, (siso, precision)) in
        paper_codes().chain(short).flat_map(|code| kinds.map(|kind| (code, kind)))
    {
        let settings = Settings::new().with_siso(siso);
        let probe = Probe::siso(&Params::new(code, 1), &settings, precision, 0).unwrap();
        let unit = if precision == Precision::I8 { 1 } else { 255 };
        let mut stimulus = Vec::new();
        for block in 0..1024 {
            // Totals, and then old messages. Some blocks are weak throughout, and some saturated.
            let least = [0, 100, 126, 0][block % 4];
            let most = if block % 4 == 3 { 9 } else { 128 };
            for place in 0..2 * code.rows() {
                let size = if place < code.rows() {
                    rng.random_range(least..=most)
                } else {
                    rng.random_range(0..3)
                };
                stimulus.push(unit * if rng.random() { -size } else { size.min(127) });
            }
        }
        assert_probe_exact(&probe, &stimulus, &format!("{code} {siso:?} {precision:?}"));
    }
}

#[test]
fn every_back_end_equals_the_model_under_each_preset() {
    for (code, seed) in paper_codes().zip(0..) {
        for preset in Preset::ALL {
            let params =
                preset.params(code).with_blocks(if code.info_rows() < 3 { 320 } else { 128 });
            // Few passes keep the model quick, and are enough for MAP to take over.
            let settings = preset.settings(&params).with_iterations(6).with_delay(3);
            let frame = Frame::new(&params, 5, above_limit(code, 1.5 + (seed % 3) as f64), seed);
            assert_exact(&params, &settings, Precision::I8, &frame);
            if *preset == Preset::Fast {
                assert_exact(&params, &settings, Precision::I16, &frame);
            }
        }
    }
}

#[test]
fn fast_delivers_every_code_in_no_more_memory_and_has_no_step_twice_in_a_row() {
    for code in paper_codes() {
        let params = Preset::Fast.params(code);
        assert_eq!(params, Params::outer(code));
        let frame = Frame::new(&params, 20, above_limit(code, 1.6), 12);
        for schedule in [Schedule::Fixed, Schedule::Swift] {
            let settings = Preset::Fast.under(schedule, &params);
            assert!(decode(&params, &settings, &frame).bits() == frame.info, "{code} {schedule:?}");
            let released = Settings::new().with_schedule(schedule);
            let bytes = |settings: &Settings| params.decoder_bytes(Precision::I8, settings);
            assert!(bytes(&settings) <= bytes(&released), "{code} {schedule:?}");
            let rungs: Vec<Program> = settings.ladder().iter().flat_map(Ladder::rungs).collect();
            for text in rungs.iter().chain(settings.program()).map(Program::to_string) {
                let steps: Vec<&str> = text.split(' ').collect();
                assert!(steps.windows(2).all(|pair| pair[0] != pair[1]), "{code}: {text}");
            }
        }
    }
}

#[test]
fn what_limit_sends_never_changes() {
    let memories = [11, 11, 7, 5, 6, 4, 3, 11, 11, 8, 6, 5, 6, 6, 5, 4, 4, 4, 4, 4, 3, 3];
    for (code, memory) in paper_codes().zip(memories) {
        let params = Preset::Limit.params(code);
        assert_eq!(
            (params.code_bits(), params.memory(), params.outer_strength()),
            (147_456, memory, 8)
        );
        let settings = Preset::Fast.for_signal(&params).settings(&params);
        assert!(settings.ladder().is_some() && settings.iterations() == 300, "{code}");
        let scales = [Precision::I8, Precision::I16].map(|own| settings.format(own, code).scale());
        assert_eq!(scales, [6.0, 64.0]);
    }
}

#[test]
fn a_ladder_is_climbed_as_far_as_the_link_needs() {
    let params = Params::outer(code("8,4")).with_blocks(640);
    let ladder: Ladder = "C0 K0; N1 K1 O1 K0; N1 K1 N2 K2 M2 K1 O1 K0".parse().unwrap();
    let settings = Settings::new().with_ladder(ladder);
    for (ebn0_db, steps) in [(10.0, 2), (3.6, 4), (2.5, 8)] {
        let record = decode(&params, &settings, &Frame::new(&params, 60, ebn0_db, 3));
        let usual =
            record.decisions[20..].iter().filter(|decision| decision.status.updates() == steps);
        assert!(usual.count() > 20, "{ebn0_db}");
    }
    assert_eq!(settings.with_schedule(Schedule::Fixed).program(), None);
    assert_eq!(settings.with_program(Program::new("K0").unwrap()).ladder(), None);
}

#[test]
fn a_bad_ladder_is_refused() {
    for (text, words) in
        [("K0;;K1", "at least one step"), ("K0; X1", "X1"), (&"K0;".repeat(129), "255")]
    {
        assert!(Ladder::new(text).unwrap_err().to_string().contains(words), "{text}");
    }
    let too_deep = Settings::new().with_ladder("K3".parse().unwrap()).with_delay(2);
    assert!(too_deep.validate(3).unwrap_err().to_string().contains("delay"));
}

#[test]
fn the_search_for_decoders_ends_alike_on_every_back_end() {
    let params = Params::outer(code("8,6")).with_blocks(256);
    let on = |backend: Backend| {
        let search = DecoderSearch::new(
            params,
            Settings::new().with_backend(backend),
            &[4.0, 6.0],
            12,
            200_000,
        );
        search.swift().unwrap().with_backend(Backend::Auto)
    };
    let found: Vec<Settings> =
        Backend::available().skip(1).chain([Backend::Auto]).map(on).collect();
    assert!(found[0].ladder().is_some() && found.iter().all(|settings| *settings == found[0]));
}

#[test]
fn a_cap_or_a_delay_picks_a_program_of_a_preset_that_fits_in_any_order_of_calls() {
    let params = Preset::Fast.params(Code::new(8, 4).unwrap());
    let ways = [
        Preset::Fast.under(Schedule::Fixed, &params),
        Preset::Fast.settings(&params).with_schedule(Schedule::Fixed),
    ];
    for fixed in ways {
        let program = |settings: Settings| *settings.resolved(&params).unwrap().program().unwrap();
        assert_eq!(Some(&program(fixed)), ways[0].program());
        assert!(program(fixed.with_max_updates(27)).steps() <= 27);
        assert!(program(fixed.with_delay(3)).depth() <= 3);
    }
}

#[test]
fn small_has_one_size_a_bound_on_its_work_and_fits_its_ram() {
    for code in paper_codes() {
        let (params, preset) = (Preset::Small.params(code), Preset::Small);
        let sizes = (params.code_bits(), params.memory(), params.outer_strength(), preset.length());
        assert_eq!(sizes, (8192, 3, 8, 125), "{code}");
        assert_eq!(Preset::Fast.for_signal(&params), preset);
        let settings = preset.settings(&params);
        assert!(params.decoder_bytes(Precision::I8, &settings) <= 210_000, "{code}");
        let needed_db =
            f64::from(preset.needed_esn0(code).unwrap()) / 100.0 - 10.0 * params.rate().log10();
        let frame = Frame::new(&params, 12, needed_db, 7);
        assert!(decode(&params, &settings, &frame).bits() == frame.info, "{code}");

        let mut decoder = Decoder::<i8, _>::owned(&params, &settings).unwrap();
        let mut rng = rng(7);
        for _ in 0..8 {
            let (noise, mut updates) = ((0..8192).map(|_| rng.random()).collect::<Vec<i8>>(), 0);
            decoder.push_traced(&noise, &mut |_| updates += 1).unwrap();
            assert!((1..=32).contains(&updates), "{code}: {updates}");
        }
    }
}

#[test]
fn each_code_has_a_better_program_for_a_larger_budget() {
    for code in paper_codes() {
        let params = Preset::Fast.params(code);
        let steps = [13, 22, 32].map(|cap| {
            let settings = Preset::Fast.under(Schedule::Fixed, &params).with_max_updates(cap);
            settings.resolved(&params).unwrap().program().unwrap().steps()
        });
        assert!(
            steps[0] <= 13 && steps[1] <= 22 && (17..=32).contains(&steps[2]),
            "{code}: {steps:?}"
        );
    }
}

#[test]
fn a_preset_with_a_cap_refuses_to_mend() {
    let params = Preset::Fast.params(code("8,4"));
    let config = StreamConfig::new(params)
        .with_settings(Preset::Fast.settings(&params).with_max_updates(40));
    StreamDecoder::owned(&config).unwrap();
    let refusal = StreamDecoder::owned(&config.with_reach(9)).unwrap_err().to_string();
    assert!(refusal.contains("one-way"), "{refusal}");
}

#[test]
fn a_verified_sub_block_tells_its_channel_errors() {
    for (preset, text) in
        [(Preset::Small, "16,11"), (Preset::Fast, "8,4"), (Preset::Fast, "4,1+4,3")]
    {
        let params = preset.params(code(text)).with_blocks(1000);
        let [noisy, clean] = [4.0, 90.0].map(|ebn0_db| Frame::new(&params, 9, ebn0_db, 5));
        let mut decoder = Decoder::<i8, _>::owned(&params, &preset.settings(&params)).unwrap();
        let (mut expected, mut counted) = (Vec::new(), Vec::new());
        for ((_, llrs), (_, sent)) in noisy.received.iter().zip(&clean.received) {
            let mut counts = vec![0i8; llrs.len()];
            decoder.format().quantise(llrs, &mut counts).unwrap();
            let wrong =
                counts.iter().zip(sent).filter(|&(&count, sent)| f32::from(count) * sent < 0.0);
            expected.push((wrong.count(), counts.iter().filter(|&&count| count == 0).count()));
            let mut is_decided = decoder.push(&counts).unwrap().is_some();
            while is_decided {
                let errors = decoder.channel_errors().unwrap();
                counted.push((errors.wrong as usize, errors.erased as usize));
                is_decided = decoder.poll().unwrap().is_some();
            }
            assert_eq!(decoder.channel_errors(), None);
        }
        assert_eq!(counted, expected[..9], "{text}");
        assert!(counted[0].0 > 20, "{text}");
    }
}
