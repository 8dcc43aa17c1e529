//! Design figures, benchmarks, plots and help.

use crate::support::{Desk, Number, SMALL, fixture};
use approx::assert_abs_diff_eq;

#[test]
fn design_gives_the_figures_of_all_22_codes() {
    let expected = std::fs::read_to_string(fixture("design-values.csv")).unwrap();
    for row in expected.lines().skip(1) {
        let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        let found =
            &Desk::new().run(&format!("design --code {},{} --json", cells[0], cells[1])).json()[0];
        for (key, expected) in
            ["shannon_limit_db", "union_bound_db", "memory"].into_iter().zip(&cells[2..])
        {
            assert_abs_diff_eq!(found[key].as_f64().unwrap(), expected, epsilon = 0.001);
        }
    }
    let tables = Desk::new().run("design --tables").exits(0).out;
    assert!(tables.contains("[8,2]  1 + XY^4 + XY^8 + X^2Y^4") && tables.contains("2.845 ( 2.9)"));
    assert_eq!(Desk::new().run("design --rate 1/3 --json").json()[0]["code"], "4,1+4,1+4,2");
}

#[test]
fn bench_covers_every_back_end_and_can_be_plotted() {
    let desk = Desk::new();
    let run = desk.run(&format!("bench {SMALL} --ebn0 -2,6 --seconds 0.01 --json"));
    desk.write("speed.jsonl", &run.out);
    let runs = run.json();
    let names: Vec<&str> =
        bmst::options::Backend::available().map(|backend| backend.name()).collect();
    assert_eq!(
        runs.iter().map(|run| run["backend"].as_str().unwrap()).collect::<Vec<_>>(),
        names.repeat(2)
    );
    for run in &runs {
        assert_eq!(run["bit_errors"].number() == 0.0, run["ebn0_db"].number() == 6.0, "{run}");
        assert!(run["median_us"].number() <= run["worst_us"].number(), "{run}");
        assert!(run["noise"]["worst_us"].number() > 0.0, "{run}");
    }
    desk.run("plot speed speed.jsonl --output speed.svg").exits(0);
    assert!(desk.text("speed.svg").contains("bmst [8,4], i8 scalar"));
    desk.run("plot ber speed.jsonl --output ber.svg")
        .exits(2)
        .says("not in the format bmst-simulation");
}

#[test]
fn every_subcommand_has_an_example_and_completions() {
    let desk = Desk::new();
    let script = desk.run("completions bash").exits(0).out;
    for name in
        "send receive encode channel decode simulate design interleaver bench vectors verify plot completions"
            .split(' ')
    {
        assert!(
            desk.run(&format!("{name} --help"))
                .exits(0)
                .out
                .contains(&format!("Example:\n  bmst {name} "))
        );
        assert!(script.contains(name));
    }
}

#[test]
fn the_table_fits_100_columns_and_its_wave_can_be_drawn() {
    let desk = Desk::new();
    for options in ["--outer --ebn0 2", "--blocks 64 --total-bits 6 --required 1e-2"] {
        let table =
            desk.run(&format!("simulate {options} --max-bits 1e4 --results kept")).exits(0).out;
        assert!(table.lines().all(|line| line.len() <= 100), "{table}");
    }
    desk.run("plot wave kept --output wave.svg").exits(0);
    assert!(desk.text("wave.svg").contains("as layer 16 is decided"));
}

#[test]
fn thresholds_and_warnings_are_given_only_where_they_hold() {
    let desk = Desk::new();
    assert!(desk.run("design").out.contains("starts  between 0.5 and 1.1 dB"));
    for options in ["--blocks 8", "--memory 1", "--delay 2"] {
        assert!(desk.run(&format!("design {options}")).out.contains("no rule holds"), "{options}");
    }
    desk.run("simulate --outer --delay 4 --ebn0 3 --max-bits 1").exits(0).quietly();
    desk.run("simulate --outer --delay 2 --ebn0 3 --max-bits 1").says("3 of its 6 checks");
}

#[test]
fn the_suite_can_be_stored_and_set_beside_another_run() {
    let desk = Desk::new();
    let run = desk.run("bench --suite --seconds 0.001 --json");
    desk.write("stored.json", &run.out);
    let suite = &run.json()[0];
    let rows = suite["rows"].as_array().unwrap();
    assert!(rows.len() == 26 && suite["machine"]["cpu"].is_string());
    assert!(
        rows.iter()
            .all(|row| row["bit_errors"] == 0 && row["info_mbps"].as_array().unwrap().len() == 5)
    );
    let table = desk.run("bench --against stored.json --seconds 0.001").exits(0).out;
    assert!(table.contains("Ratio") && table.matches("| decoder").count() == 19, "{table}");
    // Another tool may lay it out anew. A run that failed gets no ratio.
    let mut spoilt = suite.clone();
    spoilt["rows"][0]["info_mbps"] = serde_json::json!([0, 0, 0]);
    spoilt["rows"][1]["bit_errors"] = 9.into();
    desk.write("spoilt.json", format!("{spoilt:#}"));
    let table = desk.run("bench --against spoilt.json --seconds 0.001").exits(0).out;
    assert_eq!(
        ["failed |", "errors |", "inf", "NaN"].map(|mark| table.matches(mark).count()),
        [1, 1, 0, 0],
        "{table}"
    );
    desk.write("other.json", std::fs::read(fixture("release/bench.jsonl")).unwrap());
    desk.run("bench --against other.json").exits(2).says("not in the format bmst-suite");
    desk.run("bench --suite --code 8,6").exits(2);
}

#[test]
fn stored_results_hold_all_that_a_preset_stood_for() {
    let desk = Desk::new();
    let point = |options: &str| {
        let line = format!("simulate {options} --length 30 --ebn0 1.5 --max-bits 1e5 --json");
        desk.run(&line).json().remove(0)
    };
    let by_preset = point("--preset fast --rate 1/4");
    let receiver = &by_preset["receiver"];
    assert!(by_preset["link"]["code"] == "16,4" && by_preset["version"] == 5);
    let tune = |(name, value): (&String, &serde_json::Value)| format!(" --tune {name}={value}");
    let tuning: String = receiver["tuning"].as_object().unwrap().iter().map(tune).collect();
    let [siso, ladder] =
        ["siso", "ladder"].map(|name| receiver[name].as_str().unwrap().replace(' ', ""));
    let spelt_out = point(&format!("--outer --code 16,4 --siso {siso} --ladder {ladder}{tuning}"));
    assert_eq!(&spelt_out["receiver"], receiver);
    let plain = point("--outer --schedule swift");
    assert!(!plain["receiver"].as_object().unwrap().contains_key("ladder"), "{plain}");
    desk.run("vectors --preset fast --code 16,12 --blocks 64 --length 6 --ebn0 4 set").exits(0);
    assert!(desk.text("set/manifest.json").contains("\"ladder\""));
    desk.run("verify set").exits(0);
}
