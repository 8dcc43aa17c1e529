//! Streams that are cut, faded or not what the options say.

use crate::support::{Desk, SMALL, SUB_BLOCK, finish};
use std::process::Stdio;

#[test]
fn a_cut_anywhere_gives_what_came_before_and_the_place() {
    for raw in ["", "--raw"] {
        let desk = Desk::with_stream(&format!("{SMALL} {raw}"), 6000, 6.0);
        let llrs = desk.read("llrs.f32");
        let data = desk.read("data");
        let places = [20, 39, 41, 42, 44, 46, 47, 100].map(|sub_block| 4 * SUB_BLOCK * sub_block);
        for end in places
            .into_iter()
            .flat_map(|place| [place, place + 2, place + 1000])
            .chain([100, llrs.len() - 40])
        {
            desk.write("cut.f32", &llrs[..end]);
            desk.decode(&format!("{raw} cut.f32"))
                .exits(1)
                .says("cut")
                .says(&format!("after {} LLRs", end / 4));
            let whole = end / 4 / SUB_BLOCK;
            let safe = (32 * (whole / 43 * 40 + (whole % 43).saturating_sub(3)))
                .saturating_sub(20)
                .min(data.len());
            assert!(desk.read("out")[..safe] == data[..safe], "{raw} cut at {end}");
        }
    }
}

#[test]
fn a_cut_between_frames_shows_in_the_records() {
    let desk = Desk::with_stream(SMALL, 6000, 6.0);
    for frames in [0, 1, 4] {
        desk.write("cut.f32", &desk.read("llrs.f32")[..4 * SUB_BLOCK * 43 * frames]);
        desk.decode("cut.f32").exits(1).says("is cut");
    }
}

#[test]
fn damaged_bytes_are_named_and_the_rest_is_written() {
    let desk = Desk::with_stream(SMALL, 20_000, 5.0);
    let mut llrs = desk.llrs();
    llrs[SUB_BLOCK * (4 * 43 + 10)..][..3 * SUB_BLOCK].fill(0.0);
    desk.write_llrs("faded.f32", llrs);
    desk.decode("--one-way faded.f32")
        .exits(1)
        .says("bytes 4096 to 8191 of the 20000 written are damaged")
        .says("fade");
    let out = desk.read("out");
    let data = desk.read("data");
    assert!(out[..4096] == data[..4096] && out[8192..] == data[8192..] && out != data);
    desk.decode("--one-way --raw faded.f32").exits(1).says("to 6399 may be damaged");
}

#[test]
fn the_opposite_sign_is_noticed() {
    for (raw, bytes) in [("", 1), ("", 3000), ("--raw", 200), ("--raw", 3000)] {
        let desk = Desk::with_stream(&format!("{SMALL} {raw}"), bytes, 5.0);
        desk.write_llrs("flipped.f32", desk.llrs().iter().map(|llr| -llr));
        desk.decode(&format!("{raw} flipped.f32")).exits(1).says("try --invert");
        desk.decode(&format!("{raw} --invert llrs.f32")).exits(1).says("try without --invert");
        desk.decode(&format!("{raw} --invert flipped.f32")).exits(0);
    }
}

#[test]
fn options_that_differ_from_the_encoders_are_suspected() {
    let desk = Desk::with_stream("--length 30", 60_000, 3.0);
    for options in [
        "--blocks 1000",
        "--memory 4",
        "--interleaver random",
        "--interleaver-seed 1",
        "--code 16,8",
    ] {
        desk.run(&format!("decode --length 30 {options} llrs.f32 out"))
            .exits(1)
            .says("the signal looks good")
            .says("differ from the encoder's");
    }
    for options in ["--length 20", "--length 1000", "--length 20 --raw"] {
        desk.run(&format!("decode {options} llrs.f32 out")).exits(1).says("--length");
    }
    desk.run("decode --length 30 --code 8,5 --memory 5 llrs.f32 out").exits(1).says("--code");
    Desk::with_stream(&format!("{SMALL} --raw"), 3000, 5.0)
        .decode("llrs.f32")
        .exits(1)
        .says("encoded with --raw");
}

#[test]
fn a_newer_container_is_refused_by_name() {
    let desk = Desk::new();
    let mut record = b"BMST\x02\0\0\x01x".to_vec();
    record.extend(crc32fast::hash(&[&[0; 8], &record[..]].concat()).to_be_bytes());
    desk.write("data", record);
    desk.run(&format!("encode {SMALL} --raw data sent")).exits(0);
    desk.run("channel --ebn0 6 sent llrs.f32").exits(0);
    desk.decode("llrs.f32").exits(2).says("version 2");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let desk = Desk::with_stream("", 300_000, 5.0);
    for line in [
        "encode data -",
        "channel --ebn0 3 sent -",
        "decode llrs.f32 -",
        "decode --threads 2 llrs.f32 -",
        "interleaver -",
        "design",
        "simulate --max-bits 1",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        finish(line, desk.command(line).stdout(writer)).exits(0).quietly();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let desk = Desk::with_stream("", 1, 5.0);
    for line in [
        "encode data",
        "channel --ebn0 3 sent",
        "decode llrs.f32",
        "decode --threads 2 llrs.f32",
        "interleaver",
    ] {
        desk.run(&format!("{line} /dev/full")).exits(2).says("cannot write /dev/full");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = Desk::with_stream(SMALL, 100, 5.0);
    desk.run("interleaver tables").exits(0);
    std::fs::hard_link(desk.path("data"), desk.path("twin")).unwrap();
    let contents = || ["data", "sent", "llrs.f32", "tables"].map(|name| desk.read(name));
    let before = contents();
    for line in [
        "encode data ./data",
        "encode data twin",
        "channel --ebn0 1 sent sent",
        "decode llrs.f32 llrs.f32",
        "encode --interleaver tables data tables",
    ] {
        desk.run(line).exits(2).says("same file");
    }
    let redirected = Stdio::from(std::fs::File::open(desk.path("data")).unwrap());
    finish("redirected", desk.command("encode - data").stdin(redirected))
        .exits(2)
        .says("same file");
    desk.run("decode missing.f32 data").exits(2).says("cannot read missing.f32");
    assert!(contents() == before);
}

#[test]
fn small_llrs_on_a_hopeless_link_are_blamed_on_noise_and_not_on_their_scale() {
    let run = Desk::with_stream("", 20_000, -8.0).run("decode llrs.f32 out").exits(1);
    assert!(!run.says("too much noise").err.contains("--llr-scale"));
}
