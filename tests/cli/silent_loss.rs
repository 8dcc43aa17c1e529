//! A command that exits with 0 has lost nothing, and its advice is true.

use crate::support::{Desk, SMALL, fixture, random_bytes};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

/// Cuts, repeats, joins or blanks `whole`, in which a sample is `width` values. Returns the result,
/// and how many messages have some of their data in it.
fn mangled(whole: &[f32], width: usize, random: &mut impl RngExt) -> (Vec<f32>, usize) {
    let count = whole.len() / width;
    let mut place =
        |from: usize, to: usize| width * random.random_range(from * count / 8..to * count / 8);
    let (early, late, any) = (place(2, 4), place(4, 8), place(0, 8));
    let blanked = |span: std::ops::Range<usize>| {
        let mut copy = whole.to_vec();
        copy[span].fill(0.0);
        copy
    };
    match random.random_range(0..8) {
        0 => (whole[..any].to_vec(), 1),
        1 => (whole[any..].to_vec(), 1),
        2 => ([&whole[..early], &whole[late..]].concat(), 1),
        3 => (blanked(any..whole.len().min(any + early / 4)), 1),
        4 => (whole.repeat(2), 2),
        5 => ([whole, &whole[..late]].concat(), 2),
        6 => ([&whole[..late], whole].concat(), 2),
        _ => (
            [whole, &blanked(0..early / 4 / width * width), whole].concat(),
            if width == 1 { 2 } else { 3 },
        ),
    }
}

#[test]
fn whatever_is_cut_repeated_joined_or_blanked_a_status_of_zero_means_all_that_was_sent() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(30);
    let (desk, mut successes) = (Desk::new(), 0);
    for trial in 0..60 {
        let is_link = trial % 2 == 1;
        let code = ["8,4", "8,2", "8,6", "16,9"][random.random_range(0..4)];
        let length = [3, 7, 10, 13, 29][random.random_range(0..5)];
        let options = format!("--outer --code {code} --blocks 512 --length {length}");
        let data =
            random_bytes(random.random_range(if is_link { 8000..20_000 } else { 500..8000 }));
        desk.write("data", &data);
        let (make, read) = if is_link {
            (format!("send --modulation qpsk --symbols {options}"), "receive --format cf32".into())
        } else {
            (format!("encode {options}"), format!("decode {options}"))
        };
        desk.run(&format!("{make} data sent")).exits(0);
        let channel = if is_link {
            "--esn0 9 --format cf32".into()
        } else {
            format!("--code {code} --ebn0 5")
        };
        desk.run(&format!("channel --seed {trial} {channel} sent llrs.f32")).exits(0);
        let whole = desk.llrs();
        for _ in 0..4 {
            let (changed, messages) = mangled(&whole, 1 + usize::from(is_link), &mut random);
            desk.write_llrs("changed.f32", changed);
            let run = desk.run(&format!("{read} changed.f32 out"));
            if run.status == Some(0) {
                successes += 1;
                assert!(
                    desk.read("out") == data.repeat(messages),
                    "{trial}, {options}: {}",
                    run.err
                );
            }
        }
    }
    assert!(successes >= 10, "{successes}");
}

#[test]
fn a_second_stream_is_named_whatever_the_length_of_the_first_ones_last_frame() {
    for (options, step) in
        [("--outer --length 10", 1200), ("--code 16,11 --blocks 128 --memory 4 --length 9", 176)]
    {
        for sub_blocks in 1..=11 {
            let desk = Desk::new();
            desk.write("data", random_bytes(sub_blocks * step));
            desk.run(&format!("encode {options} data sent")).exits(0);
            desk.run("channel --ebn0 6 sent llrs.f32").exits(0);
            let llrs = desk.llrs();
            desk.write_llrs("twice.f32", llrs.repeat(2));
            let advice =
                format!("two streams are joined. The second decodes with {} more", llrs.len());
            desk.run(&format!("decode {options} twice.f32 out")).exits(1).says(&advice);
            assert!(desk.read("out") == desk.read("data"));
        }
    }
}

#[test]
fn a_stream_that_is_cut_inside_a_byte_does_not_give_that_byte() {
    let (desk, options) = (Desk::new(), "--outer --code 8,7 --blocks 1024 --memory 3 --length 3");
    desk.write("data", [0xFF; 9000]);
    desk.run(&format!("encode {options} data sent")).exits(0);
    desk.run("channel --ebn0 9 sent llrs.f32").exits(0);
    // One frame has three sub-blocks of 6979 bits, and the record's head takes 8 bytes of them.
    desk.write_llrs("cut.f32", desk.llrs().into_iter().take(6 * 8192));
    desk.run(&format!("decode {options} cut.f32 out")).exits(1);
    assert!(desk.read("out") == [0xFF; 3 * 6979 / 8 - 8]);
}

#[test]
fn hard_decisions_of_any_size_are_given_their_true_weight() {
    for (code, ebn0_db) in [("8,4", 4.0), ("8,1", 4.0), ("8,7", 6.5)] {
        let options = format!("--outer --code {code}");
        let desk = Desk::new();
        desk.write("data", random_bytes(30_000));
        desk.run(&format!("encode {options} data sent")).exits(0);
        desk.run(&format!("channel --code {code} --ebn0 {ebn0_db} sent llrs.f32")).exits(0);
        let signs = || desk.llrs().into_iter().map(f32::signum);
        desk.write("hard.i8", signs().map(|sign| (127.0 * sign) as i8 as u8).collect::<Vec<_>>());
        desk.write_llrs("hard.f32", signs().map(|sign| 0.1 * sign));
        for file in ["hard.i8", "hard.f32"] {
            desk.run(&format!("decode {options} {file} out")).exits(0).quietly();
            assert!(desk.read("out") == desk.read("data"));
        }
    }
}

#[test]
fn a_plot_of_speeds_keeps_each_cpu_and_leaves_out_runs_with_errors() {
    let desk = Desk::new();
    let stored = std::fs::read_to_string(fixture("release/bench.jsonl")).unwrap();
    let run = |cpu: &str, errors: u32| {
        let mut run: Value = serde_json::from_str(stored.lines().next().unwrap()).unwrap();
        (run["cpu"], run["bit_errors"]) = (json!(cpu), json!(errors));
        format!("{run}\n")
    };
    desk.write("runs", run("Hare", 0) + &run("Tortoise", 0) + &run("Cheat", 9));
    desk.run("plot speed runs --output speed.svg").exits(0).says("1 of 3 runs made bit errors");
    let svg = desk.text("speed.svg");
    assert!(svg.contains(", Hare") && svg.contains(", Tortoise") && !svg.contains("Cheat"));
}

#[test]
fn sigmf_headers_stand_where_the_metadata_puts_them() {
    let desk = Desk::new();
    desk.write("data", random_bytes(3000));
    desk.run("send data sent.cf32").exits(0);
    let sent = desk.read("sent.cf32");
    let header = [0x7f; 13];
    desk.write("x.sigmf-data", [&sent[..72_000], &header, &sent[72_000..]].concat());
    let describe = |offset: u32, optional: bool| {
        let extensions = json!([{ "name": "odd", "version": "1", "optional": optional }]);
        let global = json!({ "core:datatype": "cf32_le", "core:offset": offset, "core:extensions": extensions });
        let captures = json!([{ "core:sample_start": offset + 9000, "core:header_bytes": 13 }]);
        desk.write("x.sigmf-meta", json!({ "global": global, "captures": captures }).to_string());
        desk.run("receive x.sigmf-meta out")
    };
    for offset in [0, 500] {
        describe(offset, true).exits(0);
        assert!(desk.read("out") == desk.read("data"));
    }
    describe(0, false).exits(2).says("needs the extension \"odd\"");
}

#[test]
fn every_reader_of_text_takes_a_typeset_minus_and_a_title() {
    let desk = Desk::with_stream(SMALL, 300, 5.0);
    let text = |width: usize| {
        let line = |row: &[f32]| {
            row.iter().map(|value| format!("{value:.2}")).collect::<Vec<_>>().join(",") + "\n"
        };
        let rows: String = desk.llrs().chunks(width).map(line).collect();
        format!("Bench report\n\"\"\n{}", rows.replace('-', "\u{2212}"))
    };
    desk.write("llrs.csv", text(1));
    desk.decodes("llrs.csv");
    desk.run("send --modulation qpsk --symbols data llrs.f32").exits(0);
    desk.write("capture.csv", text(2));
    desk.run("receive capture.csv out").exits(0);
    assert!(desk.read("out") == desk.read("data"));
}

#[test]
fn design_and_help_tell_of_what_the_commands_really_do() {
    let desk = Desk::new();
    let run = &desk.run("bench --outer --ebn0 2 --seconds 0.01 --json").exits(0).json()[0];
    let design = desk.run("design --outer").exits(0).out;
    assert!(design.contains(&format!(" {} information bits", run["latency_bits"])), "{design}");
    assert!(design.contains(&format!(" {} bytes in i8", run["workspace_bytes"])), "{design}");
    let help = desk.run("send --help").exits(0).out;
    assert!(help.contains("1 to 4096") && !help.contains("--outer "), "{help}");
    desk.run("search --ebn0 2 --length 100000").exits(2).says("a search keeps all its frames");
}
