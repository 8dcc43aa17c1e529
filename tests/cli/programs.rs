//! `--program`, the schedules that run programs, and `search`.

use crate::support::{Desk, SMALL};

#[test]
fn only_commands_that_store_no_counts_default_to_swift() {
    let schedule = |line: &str| {
        let result = Desk::new()
            .run(&format!("{line} --outer --blocks 256 --ebn0 4 --json"))
            .exits(0)
            .json()
            .remove(0);
        result["receiver"]["schedule"].as_str().unwrap().to_owned()
    };
    assert_eq!(schedule("bench --seconds 0.01"), "swift");
    for setting in ["--tune patience=4", "--delay 6", "--iterations 9", "--max-updates 40"] {
        assert_eq!(schedule(&format!("bench --seconds 0.01 --backend wide {setting}")), "swift");
    }
    assert_eq!(schedule("simulate --max-bits 1000"), "lean");
    assert_eq!(schedule("simulate --max-bits 1000 --program C0K0"), "fixed");
}

#[test]
fn a_file_arrives_under_fixed_with_the_outer_code_behind_it() {
    let code = "--outer --blocks 1024 --memory 4";
    let desk = Desk::with_stream(code, 200_000, 1.6);
    desk.run(&format!("decode {code} --one-way --outer-after --max-updates 25 llrs.f32 out"))
        .exits(0)
        .quietly();
    assert!(desk.read("out") == desk.read("data"));
}

#[test]
fn options_that_cannot_hold_together_are_refused() {
    for (options, words) in [
        ("--program C0X1", "step 2"),
        ("--program C0K0 --schedule lean", "fixed or swift"),
        ("--program C0K0C0K0 --max-updates 3", "--max-updates"),
        ("--schedule swift", "outer code"),
        ("--outer-after", "outer code"),
        ("--outer --outer-after --schedule swift", "--outer-after"),
    ] {
        Desk::new().run(&format!("simulate {SMALL} {options}")).exits(2).says(words);
    }
}

#[test]
fn a_search_gives_a_program_within_its_budget() {
    let desk = Desk::new();
    let code = "--outer --blocks 256 --memory 3";
    let found = desk
        .run(&format!("search {code} --ebn0 3 --max-updates 9 --seconds 0.2 --sub-blocks 50"))
        .exits(0)
        .out;
    assert!((2..=9).contains(&found.split_whitespace().count()), "{found}");
    let program: String = found.split_whitespace().collect();
    let result = desk
        .run(&format!("simulate {code} --program {program} --ebn0 5 --max-bits 1e5 --json"))
        .json()
        .remove(0);
    assert_eq!(result["bit_errors"], 0);
}

#[test]
fn a_search_keeps_to_its_rounds() {
    let rounds = |text: &str| text.trim().parse::<bmst::options::Program>().unwrap().rounds();
    assert_eq!([rounds("C1 K1 N0 K0"), rounds("C1 K2 O0 K0"), rounds("C0 K0 K0 C1")], [2, 4, 4]);
    let search = "search --outer --blocks 256 --memory 3 --ebn0 3 --max-updates 16 --seconds 0.2 --sub-blocks 50";
    assert!(rounds(&Desk::new().run(&format!("{search} --rounds 5")).exits(0).out) <= 5);
    Desk::new().run(&format!("{search} --rounds 0")).exits(2).says("rounds");
}
