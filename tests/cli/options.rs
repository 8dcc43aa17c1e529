//! No option is accepted and then ignored: each changes what a run gives, or draws a word.

use crate::support::{Desk, fixture, random_bytes};

/// A value for each option that takes one, far enough from the default to show.
const VALUES: &str = "code=8,6 rate=3/4 preset=small outer-strength=2 blocks=192 memory=2 length=3 \
    interleaver=random interleaver-seed=5 modulation=16qam sps=3 rolloff=0.2 spread=4 format=i16 pad=77777 \
    esn0=1 ebn0=1 plan=plan margin=2 name=9 offset=0.3 feedback=back seed=7 input-format=ci8 lead-in=9 \
    lead-out=9 rotation=9 gain=2 slip=9 drift=1e-6 phase-noise=1 clock=50 dc=1 impulses=0.1 clip=0.1 \
    underrun=9:9 dropout=9:9 llr-scale=0.01 skip=9 precision=float backend=scalar siso=butterfly sweeps=1 \
    schedule=sweep program=K0 ladder=K0 iterations=1 max-updates=2 delay=0 total-bits=4 message-bits=4 \
    channel-bits=4 scale=0.25 tune=max_log_offset=64 threads=2 reach=1 noise-sigma=9 required=0.1 min-errors=1 \
    max-bits=9000 max-time=1e-9 results=kept plot=drawn.svg target-ber=1e-3 max-ram=3e5 max-latency=4e4 \
    seconds=0.002 against=plan sub-blocks=1 rounds=1 llrs=heard.f32 rates=2,3 units=2 dump=set lanes=8 \
    output=other.svg title=T peers=plan idle=1";

const CODE: &str = "--outer --blocks 128 --memory 3 --length 9";

/// A short run of each subcommand, and the options that rightly change nothing in it.
const RUNS: [(&str, &str); 19] = [
    // A file never idles, and a link always has the outer code.
    ("send data out", "idle"),
    ("send --esn0 3 --name 1 data out", "idle"),
    // These choose how the same bytes are made.
    ("receive damaged.cf32 out", "two-way threads"),
    ("encode --blocks 64 data out", ""),
    // One set of the code's options serves `encode`, `channel` and `decode`. The noise depends on the rate alone.
    ("channel --ebn0 3 sent out", "blocks memory length interleaver interleaver-seed"),
    // Any decoder gives the same right data. The next run shows that its options reach it.
    (
        "decode CODE heard.f32 out",
        "outer two-way one-way reach backend threads precision schedule siso ladder message-bits channel-bits tune samples",
    ),
    ("decode CODE --raw --invert --one-way --iterations 2 heard.f32 out", "outer backend threads"),
    ("send --code 8,4 data out", "idle"),
    ("encode --raw --blocks 64 data out", ""),
    ("simulate CODE --ebn0 2.5 --max-bits 1 --json", "outer two-way threads max-time min-errors"),
    ("design --json", ""),
    ("design --tables", ""),
    ("interleaver --code 8,1 out", ""),
    ("bench CODE --backend wide --seconds 0.001 --json", "outer seconds"),
    ("bench --suite --against missing", "backend seconds seed"),
    ("vectors --blocks 64 --memory 3 --length 2 --ebn0 2 new", "backend"),
    ("verify set", ""),
    ("rom set roms", ""),
    ("plot ber n8.jsonl --output out", ""),
];

fn files(folder: &std::path::Path) -> Vec<(String, Vec<u8>)> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut all: Vec<_> = entries
        .flat_map(|path| match path.is_dir() {
            true => files(&path),
            false => vec![(
                path.file_name().unwrap().display().to_string(),
                std::fs::read(path).unwrap(),
            )],
        })
        .collect();
    all.sort();
    all
}

/// All that a run leaves, but for its times and its own command line.
fn traces(inputs: &Desk, line: &str) -> impl PartialEq + use<> {
    let desk = Desk::new();
    let word = |word: &str| match inputs.path(word) {
        path if path.exists() => path.display().to_string(),
        _ => word.into(),
    };
    let run = desk.run(&line.split_whitespace().map(word).collect::<Vec<_>>().join(" "));
    let untimed = |line: &str| match serde_json::from_str(line) {
        Ok(serde_json::Value::Object(mut fields)) => {
            let is_timed = ["command", "seconds", "mbps", "times", "noise", "_us"];
            fields.retain(|key, _| !is_timed.iter().any(|timed| key.contains(timed)));
            format!("{fields:?}")
        }
        _ => line.into(),
    };
    (run.status, run.out.lines().map(untimed).collect::<Vec<_>>(), run.err, files(&desk.path(".")))
}

#[test]
fn every_option_of_every_subcommand_has_an_effect_or_draws_a_word() {
    let inputs = Desk::new();
    inputs.write("data", random_bytes(2000));
    inputs.write("plan", "0\n");
    inputs.write("n8.jsonl", std::fs::read(fixture("curves/n8.jsonl")).unwrap());
    for line in [
        "encode CODE data sent",
        "channel CODE --ebn0 2.6 sent heard.f32",
        "send --blocks 128 data signal",
        "channel --esn0 3 --slip 20000:900 signal damaged.cf32",
        "vectors --outer --outer-after --blocks 64 --memory 3 --length 1 --ebn0 5 set",
    ] {
        inputs.run(&line.replace("CODE", CODE)).exits(0);
    }
    let mut ignored = Vec::new();
    for (line, exempt) in RUNS {
        let line = line.replace("CODE", CODE);
        let (help, plain) =
            (inputs.run(&format!("{line} --help")).exits(0).out, traces(&inputs, &line));
        for mut words in
            help.lines().filter_map(|text| text.strip_prefix("      --")).map(str::split_whitespace)
        {
            let name = words.next().unwrap();
            let value = || {
                VALUES.split_whitespace().find_map(|pair| pair.strip_prefix(&format!("{name}=")))
            };
            let takes_value = words.next().is_some_and(|word| word.starts_with('<'));
            let value = if takes_value {
                value().unwrap_or_else(|| panic!("--{name} needs a value here"))
            } else {
                ""
            };
            // An option that the run already has gets the new value.
            let mut all: Vec<&str> = line.split(' ').collect();
            let flag = format!("--{name}");
            match all.iter().position(|word| *word == flag) {
                Some(place) if takes_value => all[place + 1] = value,
                Some(_) => continue,
                None => all.extend([&flag, value]),
            }
            if !exempt.split(' ').any(|own| own == name) && traces(&inputs, &all.join(" ")) == plain
            {
                ignored.push(all.join(" "));
            }
        }
    }
    assert!(ignored.is_empty(), "{ignored:#?}");
}

#[test]
fn options_that_do_not_reach_a_search_or_a_receiver_are_named() {
    let search = "search --blocks 64 --memory 2 --ebn0 5 --seconds 0.001 --sub-blocks 2";
    for (option, status) in [
        ("--threads 2", 0),
        ("--sweeps 2", 0),
        ("--iterations 2", 0),
        ("--paper", 2),
        ("--ladder K0", 2),
    ] {
        Desk::new()
            .run(&format!("{search} {option}"))
            .exits(status)
            .says(option.split(' ').next().unwrap());
    }
    for option in [
        "--code 8,6",
        "--blocks 64",
        "--memory 2",
        "--length 5",
        "--outer-strength 1",
        "--interleaver random",
    ] {
        Desk::new().run(&format!("receive {option} - out")).says("has no effect");
    }
}
