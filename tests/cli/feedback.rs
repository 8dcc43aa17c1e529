//! Plans and feedback on pipes: no wait on them may stop the data, or outlive it.

use crate::support::{Desk, Run, finish, random_bytes};
use std::fs::File;
use std::io::Write;
use std::process::Command;
use std::time::Duration;

fn desk_with_pipe(bytes: usize) -> Desk {
    let desk = Desk::new();
    desk.write("data", random_bytes(bytes));
    assert!(Command::new("mkfifo").arg(desk.path("fb")).status().unwrap().success());
    desk
}

fn shell(desk: &Desk, line: &str) -> Run {
    let script = line.replace("bmst ", &format!("'{}' ", env!("CARGO_BIN_EXE_bmst")));
    finish(line, Command::new("sh").args(["-c", &script]).current_dir(desk.path(".")))
}

/// The `K` of each unit of data.
fn rates(log: &str) -> Vec<u32> {
    let events =
        log.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    events
        .filter_map(|event| Some((16.0 * event["rate"].as_f64()?) as u32))
        .filter(|&k| k > 0)
        .collect()
}

#[test]
fn one_file_is_refused_for_two_uses_by_any_name() {
    let desk = desk_with_pipe(5000);
    desk.run("send --esn0 3 data sent.cf32").exits(0);
    for line in [
        "bmst receive --feedback /dev/stdout sent.cf32 -",
        "bmst receive --feedback - sent.cf32 /dev/fd/1",
        "bmst receive --feedback ./new sent.cf32 new",
        "ln -s later link; bmst receive --feedback link sent.cf32 later",
        "bmst receive --feedback fb fb out",
        "bmst simulate --results kept > kept",
        "echo 3 | bmst send --plan /dev/stdin - out",
        "echo 3 | bmst channel --plan - /dev/stdin out",
        "bmst send --plan fb ./fb out",
        "echo 0 | bmst encode --interleaver /dev/stdin - out",
    ] {
        assert!(shell(&desk, line).exits(2).says("the same").out.is_empty());
    }
    desk.run("receive --feedback /dev/null sent.cf32 /dev/null").exits(0);
}

#[test]
fn feedback_that_nobody_reads_stops_nothing() {
    let desk = desk_with_pipe(50_000);
    shell(&desk, "bmst send --plan fb --margin x data - | bmst receive --feedback fb - out")
        .exits(1);
    desk.run("send --modulation 64qam --esn0 25 --blocks 256 data sent").exits(0);
    desk.run("receive --feedback fb sent out").exits(0);
    // This reader's pipe is full from the start.
    let pipe = File::options().read(true).write(true).open(desk.path("fb")).unwrap();
    let mut filler = pipe.try_clone().unwrap();
    let filling = std::thread::spawn(move || filler.write_all(&[b'\n'; 1 << 21]));
    desk.run("receive --feedback fb sent out").exits(0);
    assert!(desk.read("out") == desk.read("data") && !filling.is_finished());
}

#[test]
fn a_plan_that_nobody_writes_stops_nothing() {
    let desk = desk_with_pipe(5000);
    desk.run("send --plan fb data sent").exits(0).says("no line of fb");
    assert!(rates(&desk.run("receive --json sent out").exits(0).err).iter().all(|&k| k == 2));
}

/// Sends in steps, each a plan's text and then some pieces of data, and gives the rates.
fn live_rates(steps: &[(&str, usize)], keeps_open: bool) -> Vec<u32> {
    let desk = desk_with_pipe(0);
    let mut command = desk.command("send --modulation qpsk --blocks 512 --plan fb - sent");
    let mut sender = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut input = sender.stdin.take().unwrap();
    let open = || File::options().write(true).open(desk.path("fb")).unwrap();
    let _held = keeps_open.then(open);
    let size = || desk.path("sent").metadata().map_or(0, |found| found.len());
    for &(text, pieces) in steps {
        open().write_all(text.as_bytes()).unwrap();
        std::thread::sleep(Duration::from_millis(150));
        for _ in 0..pieces {
            let before = size();
            input.write_all(&random_bytes(4096)).unwrap();
            while size() == before {
                std::thread::sleep(Duration::from_millis(2));
            }
        }
    }
    drop(input);
    sender.wait().unwrap();
    rates(&desk.run("receive --json sent out").exits(0).err)
}

#[test]
fn each_writer_of_a_plan_is_heard_and_steady_lines_that_stop_lower_the_rate() {
    let rates = live_rates(&[("-2\n", 2), ("rain\n5 4 3\n", 1), ("9", 9)], false);
    assert!(rates[0] < 5 && rates[rates.len() - 1] == 15, "{rates:?}");
    let steps = [vec![("9\n", 1); 8], vec![("", 12)]].concat();
    let rates = live_rates(&steps, true);
    assert!(rates[20] == 15 && rates[rates.len() - 1] == 2, "{rates:?}");
}

#[test]
fn a_fade_that_hides_the_markers_is_fed_back() {
    let desk = desk_with_pipe(200_000);
    desk.write("plan", "0 6\n200000 -30\n900000 6\n");
    desk.run("send --modulation qpsk --esn0 6 data sent").exits(0);
    shell(&desk, "bmst channel --plan plan sent - | bmst receive --feedback back - out").exits(1);
    assert_eq!(desk.text("back").lines().filter(|&line| line == "-9").count(), 2);
}

#[test]
fn a_pipe_of_samples_may_have_any_format() {
    let desk = desk_with_pipe(5000);
    for (format, options) in [
        ("ci8", "--format ci8"),
        ("cu8", "--format cu8"),
        ("ci16", "--input-format ci16 --format ci16"),
        ("f32", "--format f32"),
    ] {
        let line = format!(
            "bmst send --format {format} data - | bmst channel {options} --esn0 10 - - | bmst receive --format {format} - out"
        );
        shell(&desk, &line).exits(0);
        assert!(desk.read("out") == desk.read("data"));
    }
    for format in ["cf32", "ci8", "cu8", "ci16"] {
        let line = format!(
            "bmst send --sps 2.5 --format {format} data - | bmst channel --esn0 10 - /dev/null"
        );
        shell(&desk, &line).exits(0).says("looks like samples");
    }
}
