//! Files that go through encoder, channel and decoder.

use crate::support::{Desk, Run, SMALL, finish, fixture, random_bytes};
use std::process::Stdio;

fn through_pipes(desk: &Desk, ebn0_db: f64) -> Run {
    let mut encode = desk.command("encode data -").stdout(Stdio::piped()).spawn().unwrap();
    let mut channel = desk.command(&format!("channel --ebn0 {ebn0_db} - -"));
    let mut channel =
        channel.stdin(encode.stdout.take().unwrap()).stdout(Stdio::piped()).spawn().unwrap();
    let run = finish("decode", desk.command("decode - out").stdin(channel.stdout.take().unwrap()));
    assert!(encode.wait().unwrap().success() && channel.wait().unwrap().success());
    run
}

#[test]
fn files_of_any_size_survive_the_pipe() {
    let desk = Desk::new();
    for size in [0, 1, 4095, 4096, 5_000_000] {
        desk.write("data", random_bytes(size));
        through_pipes(&desk, 3.0).exits(0).quietly();
        assert!(desk.read("out") == desk.read("data"), "{size}");
    }
}

#[test]
fn too_much_noise_fails_and_is_named() {
    let desk = Desk::new();
    desk.write("data", random_bytes(1_000_000));
    through_pipes(&desk, -1.0).exits(1).says("too much noise");
}

#[test]
fn sub_blocks_that_fill_no_whole_byte() {
    for (code, blocks) in
        [("2,1", 1), ("4,3", 1), ("2,1", 3), ("4,1+4,1+4,2", 5), ("16,11", 33), ("8,7", 31)]
    {
        for (memory, length, bytes) in [(0, 3, 9), (1, 1, 2), (2, 4, 50), (3, 1000, 1)] {
            let options =
                format!("--code {code} --blocks {blocks} --memory {memory} --length {length}");
            let desk = Desk::with_stream(&options, bytes, 25.0);
            desk.run(&format!("decode {options} llrs.f32 out")).exits(0);
            assert_eq!(desk.read("out"), desk.read("data"), "{options}");

            let desk = Desk::with_stream(&format!("{options} --raw"), bytes, 25.0);
            desk.run(&format!("decode {options} --raw llrs.f32 out")).exits(0);
            let out = desk.read("out");
            assert!(
                out.starts_with(&desk.read("data")) && out[bytes..].iter().all(|&byte| byte == 0),
                "{options}"
            );
        }
    }
}

#[test]
fn every_format_and_every_decoder() {
    let desk = Desk::with_stream(SMALL, 3000, 4.0);
    for format in ["f32", "f64", "i8", "i16", "txt", "npy"] {
        desk.run(&format!("channel --ebn0 4 sent llrs.{format}")).exits(0);
        for decoder in ["", "--precision i16", "--precision float", "--threads 2"] {
            desk.decodes(&format!("{decoder} llrs.{format}")).quietly();
        }
    }
    desk.run("channel --ebn0 4 --format i8 --llr-scale 7 --invert sent other").exits(0);
    desk.decodes("--format i8 --llr-scale 7 --invert other").quietly();
    for decoder in [
        "--paper --interleaver qc",
        "--backend model",
        "--backend scalar",
        "--siso butterfly",
        "--schedule fixed-sweep --iterations 3",
        "--total-bits 6",
    ] {
        desk.decodes(&format!("{decoder} llrs.f32")).quietly();
    }
}

#[test]
fn threads_change_neither_bytes_nor_messages() {
    let desk = Desk::with_stream(SMALL, 30_000, 1.2);
    desk.write("cut.f32", &desk.read("llrs.f32")[..2_000_001]);
    let results = [1, 2, 5].map(|threads| {
        (desk.decode(&format!("--threads {threads} cut.f32")).exits(1).err, desk.read("out"))
    });
    assert!(results[0] == results[1] && results[0] == results[2]);
}

#[test]
fn a_stored_stream_still_encodes_and_decodes_alike() {
    let desk = Desk::new();
    desk.write("data", (0..4200).map(|index| (index % 251) as u8).collect::<Vec<_>>());
    desk.run(&format!("encode {SMALL} data sent")).exits(0);
    assert!(desk.read("sent") == std::fs::read(fixture("release/stream-v1.bmst")).unwrap());
    desk.run("channel --ebn0 5 sent llrs.f32").exits(0);
    desk.decodes("llrs.f32");
}

#[test]
fn an_exported_interleaver_file_gives_the_same_stream() {
    let desk = Desk::with_stream(SMALL, 500, 5.0);
    desk.run(&format!("interleaver {SMALL} tables.txt")).exits(0);
    desk.run(&format!("encode {SMALL} --interleaver tables.txt data again")).exits(0).quietly();
    assert_eq!(desk.read("again"), desk.read("sent"));
    desk.decodes("--interleaver tables.txt llrs.f32");
}
