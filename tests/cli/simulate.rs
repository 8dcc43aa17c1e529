//! The simulator's counts, limits and results files.

use crate::support::{Desk, Number, SMALL, fixture};
use serde_json::Value;

fn counts(point: &Value) -> Vec<u64> {
    let keys = "bits bit_errors sub_block_errors frames frame_errors stalls undetected_bit_errors bursts updates";
    keys.split(' ').map(|key| point[key].as_u64().unwrap()).collect()
}

fn point(desk: &Desk, options: &str) -> Value {
    desk.run(&format!("simulate {SMALL} --json {options}")).json().remove(0)
}

#[test]
fn counts_depend_on_the_seed_and_not_on_threads_or_back_end() {
    let desk = Desk::new();
    for limit in ["--max-bits 500000", "--min-errors 20000"] {
        let run = |options: &str| counts(&point(&desk, &format!("--ebn0 1.5 {limit} {options}")));
        let alone = run("--threads 1");
        assert!(alone[1] > 0 && alone[3] > 4, "{alone:?}");
        assert_eq!(
            [run("--threads 2"), run("--threads 7 --backend scalar")],
            [alone.clone(), alone.clone()]
        );
        assert_ne!(run("--seed 2"), alone);
    }
}

#[test]
fn the_basic_code_alone_meets_its_bound() {
    // For a repetition code the union bound is the exact BER.
    let found = &Desk::new()
        .run("simulate --code 8,1 --basic --precision i16 --ebn0 4 --max-bits 1e6 --json")
        .json()[0];
    let [low, high, exact] =
        ["ber_low", "ber_high", "genie_bound"].map(|key| found[key].as_f64().unwrap());
    assert!(low < exact && exact < high && high < 1.2 * low, "{found}");
}

#[test]
fn a_point_without_errors_has_a_bound_and_time_ends_an_endless_one() {
    let found = &Desk::new()
        .run("simulate --esn0 5 --length 1e9 --max-bits 1e18 --max-time 0.2 --json")
        .json()[0];
    assert!(found["bit_errors"] == 0 && found["ber_high"].number() > 0.0);
    approx::assert_abs_diff_eq!(found["ebn0_db"].as_f64().unwrap(), 8.0103, epsilon = 1e-4);
}

#[test]
fn table_csv_and_plot_carry_the_configuration() {
    let desk = Desk::new();
    let run = |style: &str| {
        desk.run(&format!("simulate {SMALL} --ebn0 -1:2:3 --max-bits 1e4 {style}")).exits(0).out
    };
    assert!(run("--plot ber.svg").contains("B=64, m=3, L=40"));
    assert!(
        desk.text("ber.svg").contains("genie-aided bound")
            && desk.text("ber.svg").contains("Shannon limit")
    );
    let text = run("--csv");
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert_eq!(
        (
            rows.len(),
            &*rows[2]["ebn0_db"],
            &*rows[2]["link.code"],
            &*rows[2]["receiver.words.scale"]
        ),
        (3, "3.0", "8,4", "4.0")
    );
}

#[test]
fn short_words_cost_decibels_and_saturate_more() {
    let desk = Desk::new();
    let found = desk
        .run(&format!(
            "simulate {SMALL} --json --required 1e-3 --max-bits 1e5 --total-bits 4 --loss"
        ))
        .json();
    assert_eq!(found[0]["receiver"]["precision"], "float");
    assert!(found[1]["search"]["loss_db"].number() > 0.2, "{}", found[1]);
    let confirmed = &found[1]["confirmation"];
    assert!(confirmed["ebn0_db"].number() >= found[1]["ebn0_db"].number(), "{confirmed}");
    assert_ne!(confirmed["seed"].number(), 1.0);
    let again = point(
        &desk,
        &format!(
            "--total-bits 4 --max-bits 4e5 --ebn0 {} --seed {}",
            confirmed["ebn0_db"], confirmed["seed"]
        ),
    );
    assert_eq!(again["bit_errors"].number(), confirmed["bit_errors"].number());
    assert!(again["ber"].number() <= 1e-3, "{again}");
    assert!(confirmed["stall_high"].number() > confirmed["stall_low"].number());
    let long = point(&desk, &format!("--max-bits 1e4 --ebn0 {}", found[1]["ebn0_db"]));
    assert!(found[1]["saturation"]["totals"].number() > long["saturation"]["totals"].number());
}

/// Starts a run that would take days, and signals it once it has stored something.
#[cfg(unix)]
fn stop_with(desk: &Desk, signal: &str) -> std::process::Output {
    let mut command =
        desk.command(&format!("simulate {SMALL} --json --ebn0 1.5 --max-bits 1e15 --results kept"));
    let child = command
        .stdout(std::process::Stdio::piped())
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while !std::fs::metadata(desk.path("kept")).is_ok_and(|file| file.len() > 0) {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        std::process::Command::new("sh")
            .arg("-c")
            .arg(format!("kill {signal} {}", child.id()))
            .status()
            .unwrap()
            .success()
    );
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn a_stopped_run_resumes_to_the_counts_of_an_unbroken_one() {
    for signal in ["-INT", "-KILL"] {
        let desk = Desk::new();
        let output = stop_with(&desk, signal);
        let kept: Value = serde_json::from_str(&desk.text("kept")).unwrap();
        if signal == "-INT" {
            assert_eq!(output.status.code(), Some(130));
            assert_eq!(counts(&serde_json::from_slice(&output.stdout).unwrap()), counts(&kept));
        }
        // With no more to do, the stored counts come back: they were not measured again.
        assert_eq!(counts(&point(&desk, "--ebn0 1.5 --max-bits 1 --results kept")), counts(&kept));
        let options = format!("--ebn0 1.5 --max-bits {}", counts(&kept)[0] + 100_000);
        assert_eq!(
            counts(&point(&desk, &format!("{options} --results kept"))),
            counts(&point(&desk, &options))
        );
        assert_eq!(desk.text("kept").lines().count(), 1);
    }
}

#[test]
fn a_foreign_or_newer_results_file_is_left_alone() {
    let desk = Desk::new();
    for (content, cause) in [
        ("my notes\n", "not in the format"),
        ("{\"format\":\"bmst-simulation\",\"version\":99}\n", "version 99"),
    ] {
        desk.write("kept", content);
        desk.run("simulate --results kept").exits(2).says(cause);
        assert_eq!(desk.text("kept"), content);
    }
}

fn run_again(desk: &Desk, stored: &Value) {
    let mut words: Vec<&str> = stored["command"].as_str().unwrap().split(' ').skip(1).collect();
    for option in ["--ebn0", "--results"] {
        let at = words.iter().position(|word| *word == option).unwrap();
        words.drain(at..at + 2);
    }
    let found =
        desk.run(&format!("{} --ebn0 {} --json", words.join(" "), stored["ebn0_db"])).json();
    assert_eq!(counts(&found[0]), counts(stored), "{words:?}");
}

#[test]
fn stored_points_where_bmst_works_come_out_the_same() {
    let text = std::fs::read_to_string(fixture("curves/n8.jsonl")).unwrap();
    let points = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let mut working: Vec<Value> = points
        .filter(|point| point["bit_errors"].number() > 0.0 && point["ber"].number() < 1e-5)
        .collect();
    working.sort_by_key(|point| point["updates"].as_u64());
    for code in ["8,4", "8,6"] {
        run_again(
            &Desk::new(),
            working.iter().find(|point| point["link"]["code"] == code).unwrap(),
        );
    }
}

#[test]
fn every_stored_curve_opens_and_cheap_points_come_out_the_same() {
    let desk = Desk::new();
    let mut rerun = 0;
    for entry in std::fs::read_dir(fixture("curves")).unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        desk.write("curve", &text);
        if !text.starts_with('{') {
            desk.run("plot rate --peers curve --output curve.svg").exits(0);
            assert!(desk.text("curve.svg").contains("DVB-S2"));
            continue;
        }
        desk.run("plot ber curve --output curve.svg").exits(0);
        let points = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let cheap = points.filter(|point| {
            point["updates"].number() < 200_000.0
                && point["bits"].number() < 30_000_000.0
                && point["search"].is_null()
                && point["bit_errors"].number() > 0.0
        });
        for stored in cheap.step_by(5).take(3) {
            run_again(&desk, &stored);
            rerun += 1;
        }
    }
    assert!(rerun >= 6);
}

#[test]
fn rate_half_is_below_1e_5_at_0_9_db() {
    let found = &Desk::new().run("simulate --ebn0 0.9 --max-bits 1e8 --json").json()[0];
    assert_eq!(found["bits"], 100_000_000);
    assert!(found["ber_high"].number() < 1e-5, "{found}");
}

#[test]
fn one_wrong_decision_does_not_breed_in_the_weakest_code() {
    // This frame is lost from one pair of wrong bits on, if frozen layers are trusted in full.
    let run = |tuning: &str| {
        let options =
            "--code 8,7 --ebn0 3.8 --max-bits 3.5e6 --interleaver-seed 1 --seed 52 --json";
        Desk::new().run(&format!("simulate {options} {tuning}")).json()[0]["stalls"].clone()
    };
    assert_eq!([run(""), run("--tune trust_limit=0 --tune freeze_level=10")], [0, 1]);
}
