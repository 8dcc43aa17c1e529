//! What ordinary radios do to a capture: the file arrives, or the true cause is named.

use crate::support::{Desk, Run, random_bytes};
use std::f64::consts::TAU;

type Sample = [f32; 2];

struct Capture {
    desk: Desk,
    sps: usize,
    samples: Vec<Sample>,
}

fn turned([i, q]: Sample, turns: f64) -> Sample {
    let (sine, cosine) = (TAU * turns).sin_cos();
    [i * cosine as f32 - q * sine as f32, i * sine as f32 + q * cosine as f32]
}

impl Capture {
    fn new(send: &str, sps: usize, channel: &str, bytes: usize) -> Self {
        let desk = Desk::new();
        desk.write("data", random_bytes(bytes));
        desk.run(&format!("send {send} --sps {sps} data sent.cf32")).exits(0);
        desk.run(&format!("channel --sps {sps} {channel} --format cf32 sent.cf32 llrs.f32"))
            .exits(0);
        let samples = desk.llrs().as_chunks().0.to_vec();
        Self { desk, sps, samples }
    }

    fn receive(&self, options: &str, samples: impl IntoIterator<Item = Sample>) -> Run {
        self.desk.write_llrs("changed.cf32", samples.into_iter().flatten());
        self.desk.run(&format!("receive --sps {} {options} changed.cf32 out", self.sps))
    }

    /// `change` takes each sample and its time in symbols.
    fn changed(&self, options: &str, change: impl Fn(Sample, f64) -> Sample) -> Run {
        let timed = self.samples.iter().zip(0..);
        self.receive(
            options,
            timed.map(|(&sample, at)| change(sample, f64::from(at) / self.sps as f64)),
        )
    }

    #[track_caller]
    fn arrives(&self, run: Run) {
        run.exits(0);
        assert!(self.desk.read("out") == self.desk.read("data"));
    }
}

#[test]
fn steps_and_ramps_of_the_carrier_are_followed() {
    for (send, sps, level) in [
        ("--modulation qpsk", 4, 7),
        ("--modulation 16qam --code 8,6", 2, 17),
        ("--code 8,2", 1, 2),
    ] {
        let capture = Capture::new(
            send,
            sps,
            &format!("--esn0 {level} --lead-in 20000 --offset 0.01"),
            40_000,
        );
        for step in [1e-3, -1e-4] {
            capture.arrives(
                capture.changed("", |sample, time| turned(sample, step * (time - 9e4).max(0.0))),
            );
        }
        capture.arrives(capture.changed("", |sample, time| turned(sample, -2.5e-8 * time * time)));
    }
}

#[test]
fn steps_of_the_gain_lose_nothing() {
    for (modulation, gain) in [("qpsk", 0.5), ("16qam", 0.5), ("8psk", 3.0)] {
        let capture = Capture::new(&format!("--modulation {modulation}"), 1, "--esn0 30", 100_000);
        let stepped = |sample: Sample, time| {
            sample.map(|part| if (9e4..2e5).contains(&time) { gain * part } else { part })
        };
        capture.arrives(capture.changed("", stepped));
    }
}

#[test]
fn a_clock_that_is_a_thousandth_off_is_followed() {
    for (sps, ppm) in [(4, 400), (2, -1000), (3, 1000)] {
        let capture =
            Capture::new("--modulation qpsk", sps, &format!("--esn0 5 --clock {ppm}"), 30_000);
        capture.arrives(capture.changed("", |sample, _| sample));
    }
}

#[test]
fn long_units_of_a_weak_signal_invent_no_offset() {
    let capture = Capture::new(
        "--modulation qpsk --code 16,4 --blocks 16384",
        1,
        "--seed 2 --ebn0 1",
        300_000,
    );
    capture.arrives(capture.changed("", |sample, _| sample));
}

#[test]
fn a_signal_beside_the_middle_is_named_with_its_offset_and_then_arrives() {
    let capture = Capture::new("--modulation qpsk", 4, "--esn0 9", 30_000);
    let beside = |sample, time: f64| turned(sample, -time);
    let advice =
        |run: Run| run.exits(1).says("try --offset").err.rsplit("try ").next().unwrap().to_owned();
    capture.arrives(capture.changed(&advice(capture.changed("", beside)), beside));
    let audio = |sample, time| [turned(sample, time)[0], 0.0];
    capture.arrives(capture.changed(&advice(capture.changed("", audio)), audio));
    // The edge of so strong a signal is heard in the middle too.
    let strong = Capture::new("--modulation qpsk", 4, "--esn0 50", 3000);
    strong.arrives(strong.changed(&advice(strong.changed("", beside)), beside));
}

#[test]
fn a_byte_that_a_pipe_dropped_is_stepped_over() {
    let capture = Capture::new("--modulation qpsk", 2, "--esn0 7", 100_000);
    for (format, cut) in [("cf32", 1), ("cf32", 3), ("ci16", 1)] {
        capture.desk.run(&format!("channel --sps 2 --esn0 7 sent.cf32 whole.{format}")).exits(0);
        let mut bytes = capture.desk.read(&format!("whole.{format}"));
        let at = bytes.len() / 3;
        bytes.drain(at..at + cut);
        capture.desk.write(&format!("cut.{format}"), bytes);
        capture.arrives(capture.desk.run(&format!("receive --sps 2 cut.{format} out")));
    }
}

#[test]
fn a_weak_signal_is_told_from_a_distorted_one() {
    let weak = Capture::new("--modulation qpsk", 4, "--esn0 0", 30_000);
    let run = weak.changed("", |sample, _| sample).exits(1).says("too weak").says("--code 16,");
    assert!(!run.err.contains("--spread") && !run.err.contains("is missing"), "{}", run.err);
    weak.changed("--json", |sample, _| sample).exits(1).says(r#""event":"diagnosis""#);

    let strong = Capture::new("--modulation qpsk", 4, "--esn0 7", 30_000);
    let with_tone = |[i, q]: Sample, time: f64| {
        let tone = turned([1.2, 0.0], 0.2 * time);
        [i + tone[0], q + tone[1]]
    };
    strong.changed("", with_tone).exits(1).says("strong but distorted");

    let skewed = Capture::new("--modulation 16qam", 2, "--esn0 25 --offset 0.01", 30_000);
    let late = skewed.samples.windows(2).map(|pair| [pair[1][0], pair[0][1]]);
    skewed.receive("", late).exits(1).says("strong but distorted");
}

#[test]
fn a_signal_that_stops_after_announcing_its_end_is_called_cut() {
    for (send, lost) in [
        ("--blocks 512", 25_000),
        ("--esn0 3 --blocks 512", 40_000),
        ("--code 16,11 --blocks 256 --spread 4", 20_000),
    ] {
        let capture = Capture::new(&format!("--modulation qpsk {send}"), 1, "--esn0 7", 20_000);
        let mut cut = capture.samples.clone();
        cut[capture.samples.len() - lost..].fill([0.0; 2]);
        capture.receive("", cut).exits(1).says("the markers stop before");
    }
}

#[test]
fn markers_without_a_beacon_are_a_missed_transmission() {
    for (send, level) in [("--modulation qpsk", 6), ("--code 8,2", 0), ("--modulation 16qam", 12)] {
        let capture = Capture::new(send, 1, &format!("--esn0 {level}"), 40_000);
        let whole = &capture.samples[..];
        let headless = [&[[0.0; 2]; 40_000], &whole[40_000..]].concat();
        capture.receive("", [whole, &headless, whole].concat()).exits(1).says("was missed");
        assert!(capture.desk.read("out") == capture.desk.read("data").repeat(2));
        capture.receive("", headless).exits(1).says("was missed");
    }
}

#[test]
fn a_transmissions_own_spoilt_markers_are_no_missed_transmission() {
    // In this link a unit is a sync, the marker's words, and the data.
    const WORDS: usize = 128;
    const UNIT: usize = 128 + WORDS + 2048;
    let capture = Capture::new("--modulation qpsk --blocks 512", 1, "--esn0 12", 20_000);
    let mut samples = capture.samples.clone();
    for unit in samples.rchunks_mut(UNIT).take(12) {
        unit[UNIT - WORDS..].iter_mut().for_each(|sample| *sample = [1.0, 0.0]);
    }
    let run = capture.receive("", samples).exits(1).says("are damaged");
    assert!(!run.err.contains("was missed"), "{}", run.err);
}

#[test]
fn a_late_join_is_told_before_the_next_beacon_comes() {
    let capture = Capture::new("--modulation qpsk --length 60", 1, "--esn0 6", 200_000);
    let run = capture.receive("--json", capture.samples[100_000..].to_vec()).exits(1);
    let first: serde_json::Value = serde_json::from_str(run.err.lines().next().unwrap()).unwrap();
    assert!(first["event"] == "missed" && first["waiting"] == true, "{first}");
    run.says(r#""event":"lock""#);
}

#[test]
fn padding_fills_the_last_buffer() {
    let desk = Desk::new();
    desk.write("data", random_bytes(1000));
    desk.run("send --sps 2 --pad 262144 data sent.ci16").exits(0);
    assert_eq!(desk.read("sent.ci16").len(), 4 * 262_144);
    desk.run("receive --sps 2 sent.ci16 out").exits(0);
    assert!(desk.read("out") == desk.read("data"));
    desk.run("send --pad 64 data labels").exits(2).says("--pad adds samples");
}
