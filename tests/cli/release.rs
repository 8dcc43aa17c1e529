//! What release 0.1.0 wrote, and what its commands gave. `fixtures/release` was made by it.

use crate::support::{Desk, SMALL, fixture};
use serde_json::Value;

fn stored(name: &str) -> String {
    std::fs::read_to_string(fixture("release").join(name)).unwrap()
}

/// Every key of `old`, but for times and the like, has the same value in `new`.
#[track_caller]
fn assert_keeps(old: &Value, new: &Value) {
    for (key, value) in old.as_object().unwrap() {
        if let (Some(old), Some(new), true) = (value.as_f64(), new[key].as_f64(), value.is_f64()) {
            let is_timed = key.ends_with("seconds") || key.ends_with("mbps");
            assert!(is_timed || approx::relative_eq!(old, new, max_relative = 1e-9), "{key}");
        } else if key != "backend" {
            assert_eq!(&new[key], value, "{key}");
        }
    }
}

#[test]
fn its_commands_write_the_same_files() {
    let desk = Desk::new();
    desk.write("data", (0..9000).map(|index| (index % 251) as u8).collect::<Vec<_>>());
    desk.write("tables.txt", stored("tables.txt"));
    for line in stored("commands.txt").lines().skip(1) {
        let (crc, command) = line.split_once(' ').unwrap();
        desk.run(command).exits(0);
        let output = command.rsplit(' ').next().unwrap();
        let manifest = format!("{output}/manifest.json");
        let written = desk.read(if desk.path(output).is_dir() { &manifest } else { output });
        assert_eq!(format!("{:08x}", crc32fast::hash(&written)), crc, "{command}");
    }
}

#[test]
fn its_simulations_and_designs_come_out_the_same() {
    let desk = Desk::new();
    for line in stored("simulation.jsonl").lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let command = old["command"].as_str().unwrap().trim_start_matches("bmst ");
        assert_keeps(&old, &desk.run(command).json()[0]);
    }
    let design = desk.run("design --rate 4/5 --target-ber 1e-9 --json").json().remove(0);
    assert_keeps(&serde_json::from_str(&stored("design.json")).unwrap(), &design);
}

/// The bits that a results file gives back for its first point, when no more are asked for.
fn resumed_bits(results: &str) -> Value {
    let desk = Desk::new();
    desk.write("kept", results);
    let run = desk.run(&format!("simulate {SMALL} --ebn0 1.5 --max-bits 1 --results kept --json"));
    assert_eq!(desk.text("kept").lines().count(), results.lines().count());
    run.json()[0]["bits"].clone()
}

#[test]
fn its_results_resume_and_its_benchmarks_open() {
    assert_eq!(resumed_bits(&stored("simulation.jsonl")), 204_800);
    let desk = Desk::new();
    desk.write("speed", std::fs::read(fixture("release/bench.jsonl")).unwrap());
    desk.run("plot speed speed --output speed.svg").exits(0);
}

#[test]
fn a_result_that_lacks_any_setting_is_that_releases() {
    let mut record: Value =
        serde_json::from_str(stored("simulation.jsonl").lines().next().unwrap()).unwrap();
    record["receiver"]["tuning"].as_object_mut().unwrap().remove("patience");
    record["link"].as_object_mut().unwrap().remove("interleaver");
    assert_eq!(resumed_bits(&record.to_string()), 204_800);
    record["receiver"] = serde_json::json!({});
    assert_eq!(resumed_bits(&record.to_string()), 204_800);
}

#[test]
fn a_manifest_that_lacks_any_setting_is_that_releases() {
    let desk = Desk::new();
    for file in std::fs::read_dir(fixture("golden/stall")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), desk.path(file.file_name().to_str().unwrap())).unwrap();
    }
    let mut manifest: Value = serde_json::from_str(&desk.text("manifest.json")).unwrap();
    manifest["receiver"] = serde_json::json!({});
    // Fields have their checks in the order of their names. Those of the receiver's 19 come
    // before those of `trace`, `units` and `version`.
    let mut checks = manifest["checks"].as_str().unwrap().to_owned();
    checks.replace_range(checks.len() - 4 * (19 + 3)..checks.len() - 4 * 3, "");
    manifest["checks"] = checks.into();
    desk.write("manifest.json", manifest.to_string());
    desk.run("verify .").exits(0);
}
