//! Every back end equals the model in every message, decision and count.

use crate::support::{Frame, code, paper_codes, rng, run, run_reference};
use bmst::analysis::shannon_limit_db;
use bmst::inspect::{Probe, ReferenceDecoder};
use bmst::options::{Backend, Format, Interleaver, Precision, Program, Schedule, Siso, Tuning};
use bmst::{Code, Decoder, Params, Settings};
use rand::RngExt;
use rand::seq::SliceRandom;

pub fn assert_exact(params: &Params, settings: &Settings, precision: Precision, frame: &Frame) {
    let settings = settings.with_soft_output(true).with_full_trace(true);
    let model = run_reference(
        &mut ReferenceDecoder::model(params, &settings, precision).unwrap(),
        frame,
        true,
    );
    assert!(!model.updates.is_empty());
    for backend in Backend::available() {
        let settings = settings.with_backend(backend);
        let record = match precision {
            Precision::I8 => {
                run(&mut Decoder::<i8, _>::owned(params, &settings).unwrap(), frame, true)
            }
            _ => run(&mut Decoder::<i16, _>::owned(params, &settings).unwrap(), frame, true),
        };
        record.assert_equals(&model, &format!("{params:?} {settings:?} {precision:?}"));
    }
}

/// A table that no generator of ours made.
fn shuffled_tables(length: usize, count: usize) -> Vec<u32> {
    let mut tables: Vec<u32> = (0..count).flat_map(|_| 0..length as u32).collect();
    tables.chunks_mut(length).zip(0..).for_each(|(table, seed)| table.shuffle(&mut rng(seed)));
    tables
}

/// An emulator may run one case in this many. A prime from 7 up still meets every kind of case.
pub fn stride() -> usize {
    std::env::var("BMST_TEST_STRIDE").map_or(1, |stride| stride.parse().unwrap())
}

fn whole_matrix(precision: Precision, schedule: Schedule) {
    let mut chosen = (0..stride()).cycle().map(|place| place == 0);
    for code in paper_codes().chain([code("4,1+4,1+4,2")]) {
        for blocks in [1, 31, 32, 33, 65] {
            let tables = shuffled_tables(code.rows() * blocks, 2);
            for interleaver in
                [Interleaver::QuasiCyclic(3), Interleaver::Random(3), Interleaver::Table(&tables)]
            {
                let params = Params::new(code, 2).with_blocks(blocks).with_interleaver(interleaver);
                let noisy = || {
                    Frame::new(
                        &params,
                        2,
                        shannon_limit_db(code.rate()).unwrap() + 1.0,
                        blocks as u64,
                    )
                };
                for frame in [noisy(), noisy().map_llrs(|llr| llr * 1e6), noisy().map_llrs(|_| 0.0)]
                {
                    for siso in
                        [Siso::Map, Siso::Butterfly].into_iter().filter(|_| chosen.next().unwrap())
                    {
                        let iterations = if schedule == Schedule::Sweep { 2 } else { 4 };
                        let settings = Settings::new().with_siso(siso).with_schedule(schedule);
                        assert_exact(
                            &params,
                            &settings.with_delay(2).with_iterations(iterations),
                            precision,
                            &frame,
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn matrix_i8_wave() {
    whole_matrix(Precision::I8, Schedule::Wave);
}

#[test]
fn matrix_i8_lean() {
    whole_matrix(Precision::I8, Schedule::Lean);
}

#[test]
fn matrix_i8_sweep() {
    whole_matrix(Precision::I8, Schedule::Sweep);
}

#[test]
fn matrix_i16_wave() {
    whole_matrix(Precision::I16, Schedule::Wave);
}

#[test]
fn matrix_i16_sweep() {
    whole_matrix(Precision::I16, Schedule::Sweep);
}

#[test]
fn defaults_over_frames_longer_than_the_window() {
    for code in paper_codes() {
        let memory = code.paper_memory().unwrap();
        let params = Params::new(code, memory).with_blocks(70);
        let frame =
            Frame::new(&params, 2 * memory + 4, shannon_limit_db(code.rate()).unwrap() + 1.8, 5);
        assert_exact(&params, &Settings::new(), Precision::I8, &frame);
    }
}

fn random_code(rng: &mut impl RngExt) -> Code {
    let mut component = || {
        let n = 1 << rng.random_range(1..=4);
        (n, rng.random_range(1..n))
    };
    let (n, k) = component();
    let (other_n, other_k) = component();
    let first = Code::new(n, k).unwrap();
    if rng.random_bool(0.25) { first.times(other_n, other_k).unwrap() } else { first }
}

fn random_settings(rng: &mut impl RngExt, code: Code, bits: usize) -> (Precision, Settings) {
    let precision = if bits > 8 || rng.random_bool(0.3) { Precision::I16 } else { Precision::I8 };
    let mut narrower = || if rng.random_bool(0.5) { bits } else { rng.random_range(4..=bits) };
    let format = Format::new(precision, code)
        .with_word_lengths(narrower(), narrower(), bits)
        .with_scale_quarters(rng.random_range(1..=if bits > 8 { 1024 } else { 24 }));
    let tuning = Tuning::new(code, 3).with("short_box_plus", rng.random_range(0..2)).unwrap();
    let tuning = tuning.with("max_log_offset", rng.random_range(0..=64)).unwrap();
    let tuning = tuning.with("trust_limit", [0, 9, 19, 255][rng.random_range(0..4)]).unwrap();
    let settings = Settings::new()
        .with_format(format)
        .with_tuning(tuning.with("freeze_share", rng.random_range(0..3000)).unwrap())
        .with_siso(
            [Siso::Auto, Siso::Map, Siso::MaxLog, Siso::Butterfly, Siso::Hadamard]
                [rng.random_range(0..5)],
        )
        .with_sweeps(rng.random_range(1..5));
    (precision, settings)
}

#[test]
fn random_codes_and_settings_at_each_word_length() {
    for bits in [4, 5, 6, 8, 12, 16] {
        for seed in (0..120).step_by(stride()) {
            let mut rng = rng(1000 * bits as u64 + seed);
            let code = random_code(&mut rng);
            let memory = rng.random_range(0..10);
            let (precision, settings) = random_settings(&mut rng, code, bits);
            let schedule = [Schedule::Wave, Schedule::Wave, Schedule::Sweep, Schedule::FixedSweep]
                [rng.random_range(0..4)];
            let settings = settings
                .with_schedule(schedule)
                .with_iterations(
                    rng.random_range(1..if schedule == Schedule::Wave { 12 } else { 3 }),
                )
                .with_delay(rng.random_range(0..=2 * memory + 1))
                .with_max_updates(if rng.random_bool(0.3) {
                    rng.random_range(2..30)
                } else {
                    10_000
                });
            let interleaver = if rng.random_bool(0.7) {
                Interleaver::QuasiCyclic(seed)
            } else {
                Interleaver::Random(seed)
            };
            let params = Params::new(code, memory)
                .with_blocks(rng.random_range(1..140))
                .with_interleaver(interleaver);
            let frame =
                Frame::new(&params, rng.random_range(1..14), rng.random_range(-1.0..9.0), seed);
            assert_exact(&params, &settings, precision, &frame);
        }
    }
}

#[test]
fn lean_with_and_without_the_outer_code_from_stalls_to_clean_links() {
    for seed in (0..150).step_by(stride()) {
        let mut rng = rng(seed);
        let code = random_code(&mut rng);
        let memory = rng.random_range(0..7);
        let bits = [5, 6, 8, 8, 8, 12][seed as usize % 6];
        let (precision, settings) = random_settings(&mut rng, code, bits);
        let cap = if rng.random_bool(0.3) { rng.random_range(2..30) } else { 10_000 };
        let settings = if rng.random_bool(0.5) { settings } else { Settings::new() };
        let settings =
            settings.with_schedule(Schedule::Lean).with_iterations(8).with_max_updates(cap);
        let params = Params::new(code, memory)
            .with_blocks(rng.random_range(150..260))
            .with_outer_strength(rng.random_range(0..4));
        let ebn0_db = shannon_limit_db(code.rate()).unwrap() + rng.random_range(1.0..9.0);
        let frame = Frame::new(&params, rng.random_range(1..18), ebn0_db, seed);
        assert_exact(&params, &settings, precision, &frame);
        let record = crate::support::decode(
            &params,
            &settings.with_format(Format::new(Precision::I8, code)),
            &frame,
        );
        assert!(record.decisions.iter().all(|decision| decision.status.updates() <= cap as _));
    }
}

#[test]
fn lean_and_swift_learn_alike_over_long_frames_that_fade() {
    for (schedule, strength, seed) in
        [(Schedule::Lean, 0, 1), (Schedule::Lean, 3, 2), (Schedule::Swift, 3, 3)]
    {
        let params = Params::new(code("8,4"), 2).with_blocks(128).with_outer_strength(strength);
        let mut frame = Frame::new(&params, 200, 9.0, seed);
        let noisy = Frame::new(&params, 200, 3.0, seed).received;
        frame.received[10..50].clone_from_slice(&noisy[10..50]);
        assert_exact(&params, &Settings::new().with_schedule(schedule), Precision::I8, &frame);
    }
}

fn random_program(rng: &mut impl RngExt, deepest: usize) -> Program {
    let step = |_| {
        format!("{}{} ", b"KKCCMNO"[rng.random_range(0..7)] as char, rng.random_range(0..=deepest))
    };
    (0..3 + 5 * deepest).map(step).collect::<String>().parse().unwrap()
}

#[test]
fn random_and_built_in_programs_under_fixed_and_swift() {
    for seed in (0..400).step_by(stride()) {
        let mut rng = rng(7000 + seed);
        let code = if seed % 3 == 0 { code("8,4") } else { random_code(&mut rng) };
        let memory = rng.random_range(0..7);
        let (precision, settings) =
            random_settings(&mut rng, code, [5, 6, 8, 8, 12][seed as usize % 5]);
        let is_swift = seed % 4 == 3;
        let strength = rng.random_range(usize::from(is_swift)..4);
        let settings = settings
            .with_schedule(if is_swift { Schedule::Swift } else { Schedule::Fixed })
            .with_iterations(5)
            .with_outer_after(!is_swift && strength > 0 && rng.random());
        let settings = match rng.random_range(0..12) {
            9.. => settings.with_max_updates(rng.random_range(2..60)),
            deepest => settings.with_program(random_program(&mut rng, deepest)),
        };
        let kind = if seed % 7 == 0 { Interleaver::Random } else { Interleaver::QuasiCyclic };
        let params = Params::new(code, memory)
            .with_blocks(rng.random_range(150..260))
            .with_interleaver(kind(seed))
            .with_outer_strength(strength);
        let ebn0_db = shannon_limit_db(code.rate()).unwrap() + rng.random_range(1.0..9.0);
        let frame = Frame::new(&params, rng.random_range(1..18), ebn0_db, seed);
        assert_exact(&params, &settings, precision, &frame);
    }
}

pub fn assert_probe_exact(probe: &Probe, stimulus: &[i16], case: &str) {
    let model = probe.model(stimulus).unwrap();
    for backend in Backend::available() {
        assert!(probe.run(backend, stimulus).unwrap() == model, "{case} {backend:?}");
    }
}

#[test]
fn two_input_nodes_on_all_i8_pairs() {
    let pairs = || (-128..128).flat_map(|a| (-128..128).map(move |b| (a, b)));
    let params = Params::new(code("2,1"), 1);
    for quarters in [1, 16, 20, 24] {
        let settings = Settings::new()
            .with_format(Format::new(Precision::I8, params.code()).with_scale_quarters(quarters));
        // The second port is certain, so it hears the ⊞ of the channel and the first.
        let box_plus: Vec<i16> = pairs().flat_map(|(a, b)| [a.max(-127), b, -128, 0, 0]).collect();
        assert_probe_exact(
            &Probe::check(&params, &settings, Precision::I8, 2).unwrap(),
            &box_plus,
            "check",
        );
        let sums: Vec<i16> = pairs().flat_map(|(a, b)| [a, b, 0, 0]).collect();
        assert_probe_exact(
            &Probe::siso(&params, &settings, Precision::I8, 0).unwrap(),
            &sums,
            "SISO",
        );
    }
}

#[test]
fn nodes_on_inputs_biased_to_extremes() {
    for seed in 0..400 {
        let mut rng = rng(seed);
        let params = Params::new(random_code(&mut rng), 3);
        let (precision, settings) =
            random_settings(&mut rng, params.code(), [4, 8, 8, 16][seed as usize % 4]);
        let degree = if seed % 50 == 0 { 65 } else { rng.random_range(1..12) };
        for probe in [
            Probe::check(&params, &settings, precision, degree),
            Probe::siso(&params, &settings, precision, 0),
        ] {
            let probe = probe.unwrap();
            let mut stimulus = Vec::new();
            for (low, high) in probe.ranges().repeat(100) {
                let choices =
                    [low, high, 0, rng.random_range(-7..=7), rng.random_range(low..=high)];
                stimulus.push(choices[rng.random_range(0..choices.len())]);
            }
            assert_probe_exact(&probe, &stimulus, "random");
        }
    }
}

#[test]
fn a_frame_that_steps_through_every_rate() {
    let codes: Vec<Code> = (1..=7).chain((1..7).rev()).map(|k| Code::new(8, k).unwrap()).collect();
    let params = Params::new(code("8,4"), 4).with_blocks(200);
    let frame = Frame::switching(&params, &codes, 6.5, 2);
    for precision in [Precision::I8, Precision::I16] {
        assert_exact(&params, &Settings::new(), precision, &frame);
    }
    let record = crate::support::decode(&params, &Settings::new(), &frame);
    assert_eq!(record.bits(), frame.info);
    assert_eq!(record.decisions.iter().map(|decision| decision.code).collect::<Vec<_>>(), codes);
}
