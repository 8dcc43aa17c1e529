//! Captures from a real radio: impulses, offsets, clipping, gaps, and raw samples.

use crate::support::{Desk, Run, random_bytes};
use serde_json::Value;

fn desk(send: &str, bytes: usize) -> Desk {
    let desk = Desk::new();
    desk.write("data", random_bytes(bytes));
    desk.run(&format!("send {send} data sent.cf32")).exits(0).quietly();
    desk
}

fn through(desk: &Desk, channel: &str, receive: &str) -> Run {
    desk.run(&format!("channel {channel} sent.cf32 capture.cf32")).exits(0);
    desk.run(&format!("receive {receive} capture.cf32 out"))
}

#[track_caller]
fn crosses(desk: &Desk, channel: &str, receive: &str) -> Run {
    let run = through(desk, channel, receive).exits(0);
    assert!(desk.read("out") == desk.read("data"), "{channel}");
    run
}

fn event(run: &Run, kind: &str) -> Value {
    run.err
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .rfind(|event| event["event"] == kind)
        .unwrap()
}

#[test]
fn symbols_survive_each_fault_of_a_radio_without_a_hole() {
    let desk = desk("--modulation qpsk --blocks 2560", 100_000);
    for fault in [
        "--impulses 1e-3",
        "--dc 1",
        "--clip 0.01",
        "--clip 0.4",
        "--underrun 300000:1000 --underrun 321044:70000 --underrun 600000:20",
        "--dropout 320500:1000 --dropout 636000:1000 --dropout 700000:1000",
        "--offset 1e-5",
        "--offset 1e-4 --drift 1e-9",
        "--offset -0.05 --drift 1e-8 --phase-noise 0.2",
    ] {
        let run = crosses(&desk, &format!("--esn0 6 {fault}"), "--one-way");
        assert!(
            !run.err.contains("searching") && !run.err.contains("jump"),
            "{fault}: {}",
            run.err
        );
    }
}

#[test]
fn a_phase_that_strays_far_between_markers_is_followed() {
    let desk = desk("--code 16,14 --modulation qpsk", 300_000);
    crosses(&desk, "--esn0 7 --offset 0.01 --phase-noise 0.3", "--one-way");
}

#[test]
fn drop_outs_in_qam_are_erasures() {
    crosses(
        &desk("--modulation 16qam", 60_000),
        "--esn0 9 --dropout 100000:1200 --impulses 2e-3",
        "--one-way",
    );
}

#[test]
fn packed_labels_with_errors_are_read() {
    for modulation in ["bpsk", "qpsk", "8psk", "16qam", "64qam"] {
        let desk = desk("", 20_000);
        desk.run(&format!("send --modulation {modulation} data labels")).exits(0);
        let mut labels = desk.read("labels");
        labels
            .iter_mut()
            .enumerate()
            .step_by(13)
            .for_each(|(at, byte)| *byte ^= 1 << (at * at / 7 % 8));
        desk.write("labels", labels);
        desk.run("receive labels out").exits(0);
        assert!(desk.read("out") == desk.read("data"), "{modulation}");
    }
}

#[test]
fn two_slips_name_the_cure_which_works() {
    let slips = "--esn0 6 --slip 200000 --slip 700000";
    through(&desk("--modulation qpsk", 100_000), slips, "").exits(1).says("--spread 64");
    crosses(&desk("--modulation qpsk --spread 64", 100_000), slips, "");
}

#[test]
fn every_modulation_is_found_in_raw_samples() {
    for (modulation, pulses, esn0_db, offset, clock) in [
        ("bpsk", "--sps 4", -1.0, 0.05, 100.0),
        ("qpsk", "--sps 2", 1.5, -0.05, -100.0),
        ("8psk", "--sps 2.7 --rolloff 0.2", 6.0, 0.02, 70.0),
        ("16qam", "--sps 3.2", 7.5, -0.03, -40.0),
        ("64qam", "--sps 11.3 --rolloff 0.5", 13.0, 0.0, 0.0),
    ] {
        let desk = desk(&format!("--modulation {modulation} {pulses}"), 50_000);
        let air = format!(
            "--lead-in 33333 --offset {offset} --clock {clock} --phase-noise 0.05 --dc 0.3 --impulses 1e-4"
        );
        let run = crosses(
            &desk,
            &format!("{pulses} --esn0 {esn0_db} {air}"),
            &format!("{pulses} --json"),
        );
        let near = |kind: &str, key: &str, wanted: f64, margin: f64| {
            assert!(
                (event(&run, kind)[key].as_f64().unwrap() - wanted).abs() < margin,
                "{}",
                run.err
            );
        };
        near("carrier", "offset", offset, 1e-4);
        near("carrier", "clock_ppm", clock, 25.0);
        near("level", "esn0_db", esn0_db, 1.5);
    }
}

#[test]
fn overflows_cost_no_byte_and_a_wrong_rate_gets_the_right_one() {
    let desk = desk("--modulation qpsk --sps 2.5", 200_000);
    crosses(
        &desk,
        "--sps 2.5 --ebn0 2 --offset 0.01 --slip 900001:8999 --slip 2500000:333",
        "--sps 2.5",
    );
    for wrong in ["", "--sps 3"] {
        desk.run(&format!("receive {wrong} capture.cf32 out")).exits(1).says("try --sps 2.5\n");
    }
    for (options, words) in [
        ("--sps 1.5", "--sps"),
        ("--sps 65", "--sps"),
        ("--rolloff 0.3", "needs --sps"),
        ("--sps 2 --rolloff 0", "--rolloff"),
    ] {
        desk.run(&format!("receive {options} capture.cf32 out")).exits(2).says(words);
    }
}

#[test]
fn integers_hold_a_waveform_without_clipping() {
    let desk = desk("", 3000);
    desk.run("send --modulation 64qam --sps 64 data sent.ci8").exits(0);
    let peak = desk.read("sent.ci8").iter().map(|&part| (part as i8).unsigned_abs()).max().unwrap();
    assert!((90..127).contains(&peak), "{peak}");
    desk.run("receive --sps 64 sent.ci8 out").exits(0);
    assert!(desk.read("out") == desk.read("data"));
}
