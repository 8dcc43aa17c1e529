//! What each release wrote, and what its commands gave. Release 0.1.0 made the files in
//! `fixtures/release`, and each later one has a folder there.

use crate::support::{Desk, Number, SMALL, finish, fixture};
use serde_json::Value;

/// The folder of each release.
const RELEASES: [&str; 4] = ["", "0.1.1/", "0.2.0/", "0.3.0/"];

fn stored(name: &str) -> String {
    std::fs::read_to_string(fixture("release").join(name)).unwrap()
}

/// Every key of `old` has the same value in `new`, but for times, the back end, and how much the
/// default schedule of `receive` had to mend.
#[track_caller]
fn assert_keeps(old: &Value, new: &Value) {
    for (key, value) in old.as_object().unwrap() {
        assert!(new.get(key).is_some(), "{key}");
        if let (Some(old), Some(new), true) = (value.as_f64(), new[key].as_f64(), value.is_f64()) {
            let is_timed = key.ends_with("seconds") || key.ends_with("mbps");
            assert!(is_timed || approx::relative_eq!(old, new, max_relative = 1e-9), "{key}");
        } else if key.starts_with("workspace_bytes") {
            assert!(new[key].number() <= value.number(), "a workspace may shrink, but not grow");
        } else if key != "backend" && old["event"] != "mended" {
            assert_eq!(&new[key], value, "{key}");
        }
    }
}

/// A desk with the files that the stored commands read.
fn desk() -> Desk {
    let desk = Desk::new();
    let counting = |count: usize| (0..count).map(|index| (index % 251) as u8).collect::<Vec<_>>();
    desk.write("data", counting(9000));
    desk.write("short", counting(600));
    desk.write("tables.txt", stored("tables.txt"));
    desk.write("plan.txt", stored("0.3.0/plan.txt"));
    desk
}

#[test]
fn its_commands_write_the_same_files() {
    for release in RELEASES {
        let desk = desk();
        for line in stored(&format!("{release}commands.txt")).lines().skip(1) {
            let (crc, command) = line.split_once(' ').unwrap();
            desk.run(command).exits(0);
            let output = command.rsplit(' ').next().unwrap();
            let manifest = format!("{output}/manifest.json");
            let written = desk.read(if desk.path(output).is_dir() { &manifest } else { output });
            assert_eq!(format!("{:08x}", crc32fast::hash(&written)), crc, "{command}");
        }
    }
}

#[test]
fn its_simulations_and_designs_come_out_the_same() {
    let desk = Desk::new();
    let results = RELEASES.map(|release| stored(&format!("{release}simulation.jsonl")));
    for line in results.concat().lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let command = old["command"].as_str().unwrap().trim_start_matches("bmst ");
        let points = desk.run(command).json();
        assert_keeps(&old, points.iter().find(|new| new["ebn0_db"] == old["ebn0_db"]).unwrap());
    }
    for (name, options) in [
        ("design.json", "--rate 4/5 --target-ber 1e-9"),
        ("0.1.1/design.json", "--outer --code 16,11"),
    ] {
        let design = desk.run(&format!("design {options} --json")).json().remove(0);
        assert_keeps(&serde_json::from_str(&stored(name)).unwrap(), &design);
    }
}

#[test]
fn its_signals_are_received_in_every_modulation_with_and_without_spreading() {
    let desk = desk();
    let signals = std::fs::read_dir(fixture("release/0.1.1/signals")).unwrap();
    let signals: Vec<_> = signals.map(|entry| entry.unwrap().path()).collect();
    assert_eq!(signals.len(), 10);
    for signal in signals {
        std::fs::copy(&signal, desk.path("labels")).unwrap();
        desk.run("channel --esn0 18 --rotation 33 labels capture.cf32").exits(0);
        desk.run("receive capture.cf32 out").exits(0);
        assert!(desk.read("out") == desk.read("short"), "{signal:?}");
    }
}

#[test]
fn its_signals_of_version_2_and_of_the_preset_limit_are_received_in_noise() {
    let desk = desk();
    for (name, channel) in [
        ("steady.qpsk", "--esn0 4"),
        ("planned.qpsk", "--plan plan.txt"),
        ("limit.qpsk", "--esn0 2"),
        ("limit.16qam", "--esn0 12"),
    ] {
        std::fs::copy(fixture("release/0.3.0/signals").join(name), desk.path("labels")).unwrap();
        desk.run(&format!("channel {channel} --rotation 33 labels capture.cf32")).exits(0);
        desk.run("receive capture.cf32 out").exits(0);
        assert!(desk.read("out") == desk.read("data"), "{name}");
    }
}

#[test]
fn its_suite_opens_with_every_row() {
    let file = std::fs::File::open(fixture("release/0.3.0/suite.json")).unwrap();
    let suite = bmst::report::Suite::read(Box::new(file), "suite").unwrap();
    let old: Value = serde_json::from_str(&stored("0.3.0/suite.json")).unwrap();
    let rows = old["rows"].as_array().unwrap();
    assert_eq!(suite.rows.len(), rows.len());
    for (old, new) in rows.iter().zip(&suite.rows) {
        assert_keeps(old, &serde_json::to_value(new).unwrap());
    }
}

#[test]
fn its_outer_streams_decode() {
    let desk = desk();
    for (name, options, framing, data) in [
        ("half", "--outer --blocks 200 --memory 3 --length 12", "", "data"),
        ("raw", "--code 16,13 --outer-strength 8 --blocks 100", "--raw", "short"),
        ("product", "--code 4,1+4,2 --outer --blocks 300 --memory 2", "", "short"),
    ] {
        std::fs::copy(fixture(&format!("release/0.1.1/streams/{name}.bmst")), desk.path("sent"))
            .unwrap();
        desk.run(&format!("channel {options} --ebn0 8 sent llrs")).exits(0);
        desk.run(&format!("decode {options} {framing} llrs out")).exits(0);
        assert!(desk.read("out").starts_with(&desk.read(data)), "{name}");
    }
}

#[test]
fn its_golden_sets_verify() {
    for (release, count) in [("0.1.1", 3), ("0.2.0", 8), ("0.3.0", 1)] {
        let sets = std::fs::read_dir(fixture("release").join(release).join("golden")).unwrap();
        let sets: Vec<_> = sets.map(|set| set.unwrap().path()).collect();
        assert_eq!(sets.len(), count);
        for set in sets {
            finish("verify", Desk::new().command("verify").arg(set)).exits(0);
        }
    }
}

#[test]
fn its_waveform_is_received() {
    let desk = desk();
    std::fs::copy(fixture("release/0.2.0/waveform.ci8"), desk.path("sent.ci8")).unwrap();
    desk.run("channel --sps 2 --esn0 8 --offset 0.02 --clock 50 sent.ci8 capture.cf32").exits(0);
    desk.run("receive --sps 2 capture.cf32 out").exits(0);
    assert!(desk.read("out") == desk.read("short"));
}

#[test]
fn the_roms_of_its_rtl_core_are_written_alike() {
    for (release, set) in [("0.2.0", "rtl"), ("0.3.0", "multirate")] {
        let (desk, set) = (Desk::new(), fixture(&format!("release/{release}/golden/{set}")));
        finish("rom", desk.command("rom --lanes 8").arg(set).arg(".")).exits(0);
        for name in ["program.hex", "shifts.hex", "parameters.txt"] {
            assert_eq!(desk.text(name), stored(&format!("{release}/rom/{name}")), "{name}");
        }
    }
}

#[test]
fn its_event_lines_keep_their_keys_and_values() {
    let desk = desk();
    desk.run("send --modulation qpsk --blocks 200 --memory 3 --length 12 data sent.cf32").exits(0);
    desk.run("channel --ebn0 7 --lead-in 777 --slip 30000 --slip 70000:9000 sent.cf32 holes.cf32")
        .exits(0);
    let events = |text: &str| -> Vec<Value> {
        text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
    };
    let old = events(&stored("0.1.1/events.jsonl"));
    let mut new = events(&desk.run("receive --json holes.cf32 out").exits(1).err);
    // A later release may add kinds of event.
    new.retain(|event| old.iter().any(|old| old["event"] == event["event"]));
    assert_eq!(old.len(), new.len());
    old.iter().zip(&new).for_each(|(old, new)| assert_keeps(old, new));
}

#[test]
fn its_results_of_versions_2_to_4_resume_and_plot() {
    for (release, options) in [
        ("0.1.1", "--blocks 200 --memory 3 --ebn0 1.2"),
        ("0.2.0", "--blocks 192 --memory 4 --schedule swift --ebn0 1.4"),
        ("0.3.0", "--blocks 192 --memory 4 --siso max-log --tune map_after=2 --ebn0 1.6"),
    ] {
        let desk = Desk::new();
        let results = stored(&format!("{release}/simulation.jsonl"));
        desk.write("kept", results + &stored("0.3.0/preset-simulation.jsonl"));
        desk.write("speed", stored(&format!("{release}/bench.jsonl")));
        let command =
            format!("simulate --outer --length 12 {options} --max-bits 1 --results kept --json");
        assert!(desk.run(&command).json()[0]["bits"].number() >= 200_000.0);
        desk.run("plot ber kept --output ber.svg").exits(0);
        desk.run("plot speed speed --output speed.svg").exits(0);
    }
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
