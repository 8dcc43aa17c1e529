//! Programs, and the schedules `fixed` and `swift`.

use crate::support::{Frame, code, decode, paper_codes};
use bmst::analysis::shannon_limit_db;
use bmst::options::{Precision, Program, Schedule};
use bmst::{Params, Settings};

fn under(schedule: Schedule) -> Settings {
    Settings::new().with_schedule(schedule)
}

#[test]
fn a_malformed_program_is_refused_at_its_step() {
    let too_long = "K0 ".repeat(256);
    for (text, words) in [
        ("C0 K0 X1", "step 3"),
        ("C0 K", "step 2"),
        ("C-1", "step 1"),
        ("C0 K51", "K51"),
        ("K99999999999999999999999", "step 1"),
        ("C0 K1.5", "step 2"),
        ("C0 é", "step 2"),
        (" ", "at least one step"),
        (&too_long, "step 256"),
    ] {
        let message = Program::new(text).unwrap_err().to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
    assert_eq!(Program::new("c0,n1K1\nO1  K0").unwrap().to_string(), "C0 N1 K1 O1 K0");
}

#[test]
fn fixed_does_the_same_work_on_a_signal_and_on_noise() {
    let params = Params::outer(code("8,4")).with_blocks(256).with_memory(3);
    let settings = under(Schedule::Fixed).with_max_updates(17);
    let updates = |ebn0_db: f64| -> Vec<u32> {
        let record = decode(&params, &settings, &Frame::new(&params, 30, ebn0_db, 1));
        record.decisions.iter().map(|decision| decision.status.updates()).collect()
    };
    let clean = updates(8.0);
    assert_eq!(clean, updates(-20.0));
    assert_eq!(clean[..26], [17; 26]);
}

#[test]
fn every_code_delivers_under_its_built_in_programs() {
    for code in paper_codes() {
        let params = Params::outer(code);
        let frame = Frame::new(&params, 30, shannon_limit_db(code.rate()).unwrap() + 1.6, 11);
        for schedule in [Schedule::Fixed, Schedule::Swift] {
            assert!(
                decode(&params, &under(schedule), &frame).bits() == frame.info,
                "{code} {schedule:?}"
            );
        }
    }
}

#[test]
fn swift_finds_the_cheapest_rung_of_a_clean_link() {
    let params = Params::outer(code("8,4"));
    let record = decode(&params, &under(Schedule::Swift), &Frame::new(&params, 20, 9.0, 2));
    assert!(record.decisions.iter().all(|decision| decision.status.updates() <= 2));
}

#[test]
fn workspaces_fit_a_modem() {
    let bytes = |blocks: usize, memory: usize, settings: Settings| {
        Params::outer(code("8,4"))
            .with_blocks(blocks)
            .with_memory(memory)
            .decoder_bytes(Precision::I8, &settings)
    };
    let fixed = |steps: usize| under(Schedule::Fixed).with_max_updates(steps);
    assert!(bytes(2560, 5, fixed(27)) <= 850_000);
    assert!(bytes(1024, 4, fixed(25)) <= 280_000);
    assert!(bytes(256, 3, fixed(17)) <= 52_000);
    assert!(bytes(2560, 5, under(Schedule::Swift)) <= 1_000_000);
}
