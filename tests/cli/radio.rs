//! `send` and `receive`, on captures as people save them.

use crate::support::{Desk, Number, Run, fixture, random_bytes};
use serde_json::Value;
use std::io::{Read, Write};
use std::process::Stdio;

/// A desk with `data`, its symbols in `sent.cf32`, and a capture of them in `llrs.f32`.
fn with_capture(send: &str, channel: &str, bytes: usize) -> Desk {
    let desk = Desk::new();
    desk.write("data", random_bytes(bytes));
    desk.run(&format!("send {send} data sent.cf32")).exits(0).quietly();
    desk.run(&format!("channel {channel} sent.cf32 capture.cf32")).exits(0).quietly();
    desk.write("llrs.f32", desk.read("capture.cf32"));
    desk
}

#[track_caller]
fn receives(desk: &Desk, options: &str) -> Run {
    let run = desk.run(&format!("receive {options} out")).exits(0);
    assert!(desk.read("out") == desk.read("data"), "{options}");
    run
}

#[test]
fn files_of_any_size_cross_a_channel_with_faults_as_symbols_or_labels() {
    let faults = "--lead-in 12345 --lead-out 999 --rotation -131 --gain 0.003";
    for (modulation, bytes, level) in [
        ("bpsk", 0, "--esn0 3"),
        ("8psk", 1, "--esn0 10"),
        ("64qam", 5000, "--esn0 14"),
        ("qpsk", 2_000_000, "--ebn0 0.9"),
    ] {
        let desk = with_capture(
            &format!("--modulation {modulation}"),
            &format!("{level} {faults}"),
            bytes,
        );
        receives(&desk, "capture.cf32")
            .says(&format!("at sample 12345: {modulation}, code [8,4]"))
            .says("all verified");
        desk.run(&format!("send --modulation {modulation} data labels")).exits(0);
        desk.run(&format!("channel {level} {faults} labels again")).exits(0);
        receives(&desk, "--quiet again").quietly();
    }
}

#[test]
fn labels_are_the_symbols_signs_and_a_stored_transmission_stays_the_same() {
    let desk = Desk::new();
    desk.write("data", "A transmission of version 1.\n");
    desk.run("send --modulation qpsk --spread 3 data labels").exits(0);
    assert!(desk.read("labels") == std::fs::read(fixture("link-v1.qpsk")).unwrap());
    desk.run("send --modulation qpsk --spread 3 --symbols data llrs.f32").exits(0);
    let signs: Vec<u8> = desk
        .llrs()
        .chunks(8)
        .map(|run| run.iter().fold(0, |byte, part| byte << 1 | u8::from(*part < 0.0)))
        .collect();
    assert!(signs == desk.read("labels"));
    receives(&desk, "--format cf32 llrs.f32");
}

fn wav(channels: u16, bits: u16, tag: u16, data: &[u8]) -> Vec<u8> {
    let frame = channels * bits / 8;
    let words = [
        16,
        u32::from(tag) | u32::from(channels) << 16,
        48_000,
        48_000 * u32::from(frame),
        u32::from(frame) | u32::from(bits) << 16,
    ];
    let length = data.len() as u32;
    [
        b"RIFF",
        &(36 + length).to_le_bytes()[..],
        b"WAVEfmt ",
        words.map(u32::to_le_bytes).as_flattened(),
        b"data",
        &length.to_le_bytes(),
        data,
    ]
    .concat()
}

fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!(
        "{:117}\n",
        format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}")
    );
    [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), data].concat()
}

#[test]
fn captures_are_read_in_every_format() {
    for (modulation, is_complex) in [("qpsk", true), ("bpsk", false)] {
        let desk =
            with_capture(&format!("--modulation {modulation}"), "--esn0 4 --lead-in 100", 3000);
        let parts: Vec<f32> =
            desk.llrs().into_iter().step_by(if is_complex { 1 } else { 2 }).collect();
        let each = |bytes: &dyn Fn(f32) -> Vec<u8>| {
            parts.iter().flat_map(|&part| bytes(part)).collect::<Vec<u8>>()
        };
        let floats = each(&|part| part.to_le_bytes().into());
        let shorts = each(&|part| ((3000.0 * part) as i16).to_le_bytes().into());
        let offset = each(&|part| vec![(128.0 + 30.0 * part) as u8]);
        let channels = 1 + u16::from(is_complex);
        let count = parts.len() / usize::from(channels);
        let kind = if is_complex { "c" } else { "" };
        let datatype = if is_complex { "ci16_be" } else { "ri16_be" };
        desk.write(
            "x.sigmf-data",
            [vec![9; 3], each(&|part| ((3000.0 * part) as i16).to_be_bytes().into())].concat(),
        );
        for (name, content) in [
            (format!("x.{kind}f32"), floats.clone()),
            (format!("x.{kind}i16"), shorts.clone()),
            (format!("x.{kind}s8"), each(&|part| vec![(30.0 * part) as i8 as u8])),
            (format!("x.{kind}u8").to_uppercase(), offset.clone()),
            ("short.wav".into(), wav(channels, 16, 1, &shorts)),
            ("byte.wav".into(), wav(channels, 8, 1, &offset)),
            ("packed.wav".into(), wav(channels, 24, 1, &each(&|part| ((1e6 * part) as i32).to_le_bytes()[..3].into()))),
            ("float-wav-without-extension".into(), wav(channels, 32, 3, &floats)),
            ("x.npy".into(), npy(if is_complex { "<c16" } else { "<f8" }, &format!("{count},"), &each(&|part| f64::from(part).to_le_bytes().into()))),
            ("rows.npy".into(), npy("<i2", &format!("{count}, {channels}"), &shorts)),
            ("x.sigmf-meta".into(), format!(r#"{{"global": {{"core:datatype": "{datatype}"}}, "captures": [{{"core:header_bytes": 3}}]}}"#).into()),
        ] {
            desk.write(&name, content);
            receives(&desk, &name);
        }
        receives(&desk, "x.sigmf-data");
        desk.run("receive x.sigmf-meta x.sigmf-data").exits(2).says("same file");
    }
}

#[test]
fn a_capture_without_a_transmission_writes_nothing_and_says_why() {
    let desk = with_capture("", "--esn0 -40", 3000);
    let fails = |name: &str, cause: &str| {
        desk.run(&format!("receive {name} out")).exits(1).says("no transmission").says(cause);
        assert!(desk.read("out").is_empty());
    };
    fails("capture.cf32", "only noise");
    desk.write(
        "fast.cf32",
        desk.read("sent.cf32").chunks(8).flat_map(|sample| sample.repeat(4)).collect::<Vec<_>>(),
    );
    fails("fast.cf32", "several samples a symbol");
    desk.write("zeros", [0; 8000]);
    fails("zeros", "no signal");
    fails("data", "another format");
    desk.write(
        "bad.sigmf-meta",
        r#"{"global": {"core:datatype": "cf32_le", "core:num_channels": 2}}"#,
    );
    desk.run("receive bad.sigmf-meta out").exits(2).says("2 channels");
    desk.write("bad.wav", "RIFF");
    desk.run("receive bad.wav out").exits(2).says("no usable WAV");
}

#[test]
fn events_come_as_json_lines_and_damaged_bytes_keep_their_place() {
    let desk = with_capture(
        "--length 40 --blocks 2560",
        "--ebn0 2.5 --slip 300000 --slip 1200000:300000",
        120_000,
    );
    let run = desk
        .run("receive --json capture.cf32 out")
        .exits(1)
        .says("of the 120000 written are damaged");
    let events: Vec<Value> =
        run.err.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    let all = |kind: &str| events.iter().filter(|event| event["event"] == kind).collect::<Vec<_>>();
    assert_eq!(all("slip").iter().map(|slip| &slip["offset"]).collect::<Vec<_>>(), [-1, -300_000]);
    assert!(["lock", "level", "mended", "end"].iter().all(|kind| !all(kind).is_empty()));
    let mut out = desk.read("out");
    for lost in all("lost") {
        let start = lost["first_byte"].as_u64().unwrap() as usize;
        let bytes = start..start + lost["bytes"].as_u64().unwrap() as usize;
        out[bytes.clone()].copy_from_slice(&desk.read("data")[bytes]);
    }
    assert!(out == desk.read("data"));

    desk.write("late.cf32", &desk.read("capture.cf32")[8 * 1_400_000..]);
    desk.run("receive late.cf32 out")
        .exits(1)
        .says("joined late: its first 98304 bytes were missed");
    assert!(desk.read("out").ends_with(&desk.read("data")[102_400..]));
}

#[test]
fn data_is_written_while_the_pipe_stays_open() {
    let desk = with_capture("", "--esn0 3", 3000);
    let mut command = desk.command("receive --quiet - -");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut out = vec![0; 3000];
    for _ in 0..2 {
        input.write_all(&desk.read("capture.cf32")).unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut out).unwrap();
        assert!(out == desk.read("data"));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_product_code_must_be_given_to_the_receiver() {
    let desk = with_capture("--rate 4/5", "--rate 4/5 --esn0 8", 3000);
    desk.run("receive capture.cf32 out").exits(2).says("give the sender's --code or --rate");
    receives(&desk, "--rate 4/5 capture.cf32");
}

#[test]
fn the_bare_code_goes_through_any_modulation_too() {
    let desk = Desk::new();
    desk.write("data", random_bytes(20_000));
    desk.run("encode data sent").exits(0);
    desk.run("channel --modulation 16qam --esn0 7.5 sent llrs.f32").exits(0);
    desk.run("decode llrs.f32 out").exits(0);
    let points =
        desk.run("simulate --outer --modulation 16qam --esn0 5,6 --max-bits 1e6 --json").json();
    assert!(points[0]["bit_errors"].number() > 0.0, "{}", points[0]);
    assert_eq!(points[1]["bit_errors"], 0);
    assert_eq!(points[1]["link"]["modulation"], "16qam");
    // The limit for two bits a symbol is an Es/N0 of 5.28 dB.
    approx::assert_abs_diff_eq!(
        points[0]["shannon_limit_db"].as_f64().unwrap(),
        2.27,
        epsilon = 0.02
    );
}

#[test]
fn send_and_channel_write_every_format_that_receive_reads() {
    let desk = Desk::new();
    desk.write("data", random_bytes(500));
    let complex = "cf32 cfile fc32 fc64 cs8 sc8 cu8 ci16 cs16 cu16 ci32 ci16_be WAV npy sigmf-data sigmf-meta txt";
    for (modulation, extensions) in [("64qam", complex), ("bpsk", "f32 s8 u8 i16 s24 u16_be")] {
        for end in extensions.split(' ') {
            desk.run(&format!("send --modulation {modulation} data sent.{end}")).exits(0);
            receives(&desk, &format!("sent.{end}"));
            desk.run(&format!("channel --esn0 16 sent.{end} heard.{end}")).exits(0);
            let levels = receives(&desk, &format!("--json heard.{end}")).err;
            let level: Value = serde_json::from_str(levels.lines().nth(1).unwrap()).unwrap();
            assert!((level["esn0_db"].as_f64().unwrap() - 16.0).abs() < 1.5, "{end}: {level}");
        }
    }
    for format in ["cs16", "sc16", "cs8", "fc32", "wav", "npy"] {
        let sent = desk.command(&format!("send --format {format} data -")).output().unwrap();
        desk.write("piped", sent.stdout);
        receives(&desk, &format!("--format {format} piped"));
    }
    for format in ["cu8", "sc16", "ri16", "wav"] {
        desk.run(&format!("channel --esn0 9 --format {format} sent.f32 piped")).exits(0);
        receives(&desk, &format!("--format {format} piped"));
    }
    desk.run("send --modulation qpsk data sent.i16").exits(2).says("needs I and Q");
    desk.run("send data sent.npz").exits(2).says("use .npy");
}

#[test]
fn with_a_time_out_a_pause_in_the_input_ends_the_transmission() {
    let desk = Desk::new();
    let piped = |line: &str, input: Stdio| {
        desk.command(line).stdin(input).stdout(Stdio::piped()).spawn().unwrap()
    };
    let mut sender = piped("send --idle 0.05 --symbols - -", Stdio::piped());
    let mut receiver = piped("receive --quiet - -", sender.stdout.take().unwrap().into());
    let mut input = sender.stdin.take().unwrap();
    for burst in [random_bytes(1000), random_bytes(1), random_bytes(9000)] {
        let mut out = vec![0; burst.len()];
        input.write_all(&burst).unwrap();
        receiver.stdout.as_mut().unwrap().read_exact(&mut out).unwrap();
        assert!(out == burst);
    }
    drop(input);
    assert!(sender.wait().unwrap().success() && receiver.wait().unwrap().success());
    assert!(desk.run("send --help").out.contains("| bmst send --idle"));
}

#[test]
fn two_transmissions_with_a_silence_between_are_not_passed_off_as_one() {
    let desk = Desk::new();
    let [first, second] = [1, 2].map(|mark| {
        desk.write("data", [&[mark][..], &random_bytes(60_000), &[mark]].concat());
        desk.run("send --modulation qpsk data sent.cf32").exits(0);
        desk.read("sent.cf32")
    });
    desk.write("both", [&first[..1_600_000], &vec![0; 2_400_000], &second[1_680_000..]].concat());
    desk.run("receive both out").exits(1).says("to 60001 are unconfirmed");
}

#[cfg(target_os = "linux")]
#[test]
fn receive_takes_only_the_memory_that_a_header_needs() {
    let desk = with_capture("", "--esn0 3", 1);
    let limited = |line: &str| {
        let script = format!("ulimit -v 200000; exec {} {line}", env!("CARGO_BIN_EXE_bmst"));
        crate::support::finish(
            line,
            std::process::Command::new("sh").args(["-c", &script]).current_dir(desk.path("")),
        )
    };
    limited("receive capture.cf32 out").exits(0);
    desk.run("send --blocks 120000 data large.cf32").exits(0);
    limited("receive large.cf32 out").exits(2).says("out of memory");
}
