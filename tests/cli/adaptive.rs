//! Adaptive transmissions and their plans, and the preset for the least Eb/N0.

use crate::support::{Desk, fixture, random_bytes};
use std::io::Write;
use std::process::Stdio;

fn desk_with(bytes: usize, plan: &str) -> Desk {
    let desk = Desk::new();
    desk.write("data", random_bytes(bytes));
    desk.write("plan", plan);
    desk
}

#[test]
fn a_plan_sets_the_rate_and_the_noise_and_the_feedback_is_a_plan_again() {
    let desk = desk_with(150_000, "symbol;Es/N0\r\n0;6,5\r\n# rain\r\n5e5;-2\r\n");
    for sps in ["", "--sps 2"] {
        desk.run(&format!("send --modulation qpsk --spread 2 --plan plan {sps} data sent.cf32"))
            .exits(0)
            .quietly();
        desk.run(&format!("channel --plan plan --offset 0.01 {sps} sent.cf32 heard.cf32")).exits(0);
        desk.run(&format!("receive --feedback back {sps} heard.cf32 out"))
            .exits(0)
            .says("rate: 14/16");
        assert!(desk.read("out") == desk.read("data"));
        let back: Vec<f64> = desk.text("back").lines().map(|line| line.parse().unwrap()).collect();
        assert!((back[10] - 6.5).abs() < 0.4 && (back[25] + 2.0).abs() < 0.6, "{back:?}");
    }
    desk.run("send --modulation qpsk --plan back data sent").exits(0);
}

#[test]
fn a_fade_that_the_plan_lacked_is_named() {
    let desk = desk_with(200_000, "0 5\n3e5 -1\n6e5 5\n");
    desk.run("send --modulation qpsk --esn0 5 data sent").exits(0);
    desk.run("channel --ebn0 3 sent heard.cf32").exits(2).says("--esn0 or --plan");
    desk.run("channel --plan plan sent heard.cf32").exits(0);
    desk.run("receive --one-way heard.cf32 out").exits(1).says("larger --margin");
    assert_eq!(desk.read("out").len().min(200_000), 200_000);
}

#[test]
fn a_planned_dip_that_is_shorter_than_a_sub_block_loses_nothing() {
    for (modulation, plan) in [
        ("qpsk", "0 7\n500000 -3\n510000 7\n"),
        ("bpsk", "0 4\n300000 -7\n340000 4\n"),
        ("16qam", "0 14\n110000 2\n116000 14\n"),
        ("64qam", "0 21\n83000 11\n87000 21\n"),
    ] {
        let desk = desk_with(200_000, plan);
        desk.run(&format!("send --modulation {modulation} --name 1 --plan plan data sent"))
            .exits(0);
        desk.run("channel --plan plan sent heard.cf32").exits(0);
        desk.run("receive --one-way heard.cf32 out").exits(0);
        assert!(desk.read("out") == desk.read("data"));
    }
}

#[test]
fn a_weak_adaptive_signal_and_a_hole_under_limit_are_told_apart() {
    let desk = desk_with(100_000, "");
    desk.run("send --modulation qpsk --esn0 6 --name 1 data sent").exits(0);
    desk.run("channel --esn0 5.3 sent heard.cf32").exits(0);
    desk.run("receive heard.cf32 out").exits(1).says("needs 5.75 dB").says("--margin");
    let desk = desk_with(400_000, "");
    desk.run("send --preset limit --modulation qpsk data sent").exits(0);
    for hole in ["--slip 1500000:50000", "--dropout 1500000:50000", "--dropout 1518000:15000"] {
        desk.run(&format!("channel --esn0 0.6 --lead-in 30000 {hole} sent heard.cf32")).exits(0);
        desk.run("receive --one-way heard.cf32 out").exits(1).says("strong enough, but has");
    }
}

#[test]
fn only_the_first_line_of_a_live_plan_is_waited_for() {
    let desk = desk_with(20_000, "4\n");
    let mut command = desk.command("send --plan - --name 1 data live");
    let mut sender = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut plan = sender.stdin.take().unwrap();
    plan.write_all(b"4\n").unwrap();
    assert!(sender.wait().unwrap().success());
    desk.run("send --esn0 4 --name 1 data fixed").exits(0);
    desk.run("send --esn0 4 data unnamed").exits(0);
    assert!(desk.read("live") == desk.read("fixed") && desk.read("live") != desk.read("unnamed"));
}

#[test]
fn a_plan_means_the_same_however_it_was_saved() {
    let sent = |plan: &str| {
        let desk = desk_with(20_000, plan);
        desk.run("send --name 1 --plan plan data sent").exits(0);
        desk.read("sent")
    };
    let plain = sent("0 5\n90000 -2.5\n");
    for plan in [
        "symbol,esn0\n0,5\n90000,-25E-01\n",
        "0;5\n90000;-2,5\n",
        "0\t5,0\n9e4\t-2,5\n",
        "esn0,symbol\n5,0\n-2.5,90000\n",
        "Pass 7\nstation,Symbol,Es/N0 (dB),elevation\nnorth,0,5,12\nfar north,90000,-2.5,\n",
        "# Es/N0, by symbol\n0 5\n90000 -2.5\n",
        "# Es/N0 in dB, symbol\n5,0\n-2.5,90000\n",
        "# esn0 symbol\n5 0\n-2.5 9e4\n",
        ",symbol,esn0\n0,0,5\n1,90000,-2.5\n",
    ] {
        assert!(sent(plan) == plain, "{plan}");
    }
}

#[test]
fn a_bad_plan_or_option_is_named() {
    for (plan, words) in [
        ("", "no line"),
        ("0 1\n9 high\n", "line 2"),
        ("0 1 2\n", "line 1 has 3 numbers"),
        ("0 1\n\n-5 2\n", "line 3 has symbol -5"),
        ("0 nan\n", "line 1 has an Es/N0"),
        ("9 1\n3 2\n", "line 2 goes back"),
        ("0;1\n150.000;2\n", "line 2 may have a mark for thousands"),
        ("0,1\n\"150,000\",2\n", "line 2 may have a mark for thousands"),
        ("3,5\n", "line 1 may be two numbers or one"),
        ("esn0,elevation\n3,0\n", "must name both columns"),
        ("esn0,symbol\n3,150,000\n", "has 3 values, and its header 2"),
        ("esn0;symbol\n3;150.000\n", "mark for thousands"),
        ("0,\n", "line 1 ends in an empty cell"),
    ] {
        desk_with(9, plan).run("send --plan plan data sent").exits(2).says(words);
    }
    let desk = desk_with(9, "3\n");
    desk.run("send --esn0 1 --rate 1/2 data sent").exits(2).says("--rate");
    desk.run("send --margin 1 data sent").exits(2).says("--esn0");
    desk.run("send --esn0 1 --preset limit data sent").exits(2).says("one rate");
    desk.run("send --plan plan data plan").exits(2);
    desk.run("send --esn0 -20 data sent").exits(0).says("no rate works");
    assert_eq!(desk.text("plan"), "3\n");
    desk.run("send --esn0 3 --blocks 10 data sent").exits(2).says("from 196");
    desk.run("send --esn0 3 --blocks 195 data sent").exits(2).says("from 196");
    desk.run("send --esn0 3 --blocks 196 data sent").exits(0);
    desk_with(9, "symbol,esn0\n3,0\n").run("send --plan plan data sent").exits(0);
}

#[test]
fn version_2_of_the_signal_keeps_its_symbols() {
    let desk = desk_with(0, "0 2\n20000 7\n");
    desk.write("data", (0..2000).map(|index| (index % 251) as u8).collect::<Vec<_>>());
    desk.run(
        "send --modulation qpsk --plan plan --margin 0 --name 77 --blocks 256 --length 5 data sent",
    )
    .exits(0);
    let stored = std::fs::read(fixture("link-v2.qpsk")).unwrap();
    assert!(desk.read("sent") == stored);
    desk.run("receive sent out").exits(0).says("adaptive, name 77");
    assert!(desk.read("out") == desk.read("data"));
}

#[test]
fn the_preset_limit_suits_its_sub_blocks_to_the_file_and_needs_no_option_to_receive() {
    for (bytes, blocks, ebn0_db) in [(1000, "B=384", 1.9), (1_000_000, "B=12928", 0.55)] {
        let desk = desk_with(bytes, "");
        desk.run("send --preset limit --modulation qpsk data sent").exits(0);
        desk.run(&format!("channel --esn0 {ebn0_db} sent heard.cf32")).exits(0);
        desk.run("receive heard.cf32 out").exits(0).says(blocks);
        assert!(desk.read("out") == desk.read("data"));
    }
}
