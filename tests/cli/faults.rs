//! Faults that once passed without a word, or with the wrong one.

use crate::support::{Desk, SMALL, finish, random_bytes};
use std::io::{Read, Write};
use std::process::Stdio;

fn raw_stream() -> Desk {
    Desk::with_stream("--raw", 18_750, 3.0)
}

#[test]
fn a_shifted_stream_is_named_with_its_offset() {
    let desk = raw_stream();
    let llrs = desk.llrs();
    for lead_in in [1, 7, 40] {
        for kept in [llrs.len(), llrs.len() - lead_in] {
            desk.write_llrs("shifted", [&vec![0.0; lead_in], &llrs[..kept]].concat());
            desk.run("decode --raw shifted out").exits(1).says(&format!("try --skip {lead_in}."));
        }
    }
    desk.write_llrs("early", [&llrs[2..], &[0.0; 2]].concat());
    desk.run("decode --raw early out").exits(1).says("offset of -2");
    desk.write_llrs("padded", [&[9.0; 70_000], &llrs[..], &[1.0; 7]].concat());
    desk.run("decode --raw --skip 70000 padded out").exits(0).quietly();
    assert!(desk.read("out") == desk.read("data"));
    desk.run("decode --skip 999999 padded out").exits(2).says("only 420007");

    let desk = Desk::with_stream("", 5000, 3.0);
    desk.write_llrs("shifted", [&[0.0], &desk.llrs()[..]].concat());
    assert!(!desk.run("decode shifted out").exits(1).says("--skip 1").err.contains("--raw"));
}

#[test]
fn offset_values_are_named_and_u8_reads_them() {
    let desk = raw_stream();
    let steps = |middle: f32, gain: f32| {
        desk.llrs()
            .into_iter()
            .map(move |llr| (middle + gain * llr).round().clamp(0.0, 2.0 * middle))
    };
    desk.write_llrs("floats", steps(127.5, 8.0));
    desk.write("small.i8", steps(3.5, 0.5).map(|step| step as u8).collect::<Vec<_>>());
    desk.write("text.txt", steps(127.5, 8.0).map(|step| format!("{step}\n")).collect::<String>());
    for input in ["--samples floats", "small.i8", "text.txt"] {
        desk.run(&format!("decode --raw {input} out")).exits(2).says("offset values");
    }
    desk.write("bytes", steps(128.0, 4.0).map(|step| step as u8).collect::<Vec<_>>());
    desk.run("decode --raw bytes out").exits(1).says("try --format u8");
    desk.run("decode --raw --format u8 bytes out").exits(0).quietly();
    assert!(desk.read("out") == desk.read("data"));

    // A clean word of zeros has one sign too.
    desk.write("data", [0; 5000]);
    desk.run("encode --raw data sent").exits(0);
    for (ebn0_db, name) in [(20, "zeros.f32"), (11, "zeros.i8"), (13, "zeros.i8")] {
        desk.run(&format!("channel --ebn0 {ebn0_db} sent {name}")).exits(0);
        desk.run(&format!("decode --raw {name} out")).exits(0);
    }
}

#[test]
fn a_failed_tail_puts_its_whole_frame_in_doubt() {
    let desk = raw_stream();
    for from in [90_000, 100_000] {
        let flip = |(llr, at): (f32, usize)| if at < from { llr } else { -llr };
        desk.write_llrs("turned", desk.llrs().into_iter().zip(0..).map(flip));
        for options in ["", "--one-way", "--length 30"] {
            desk.run(&format!("decode --raw {options} turned out")).exits(1).says("bytes 0 to ");
        }
    }
}

#[test]
fn a_second_message_is_reported() {
    for (options, first) in [("--length 1", 613), ("", 613), ("", 2000), ("--outer", 10)] {
        let desk = Desk::with_stream(options, first, 5.0);
        let llrs = desk.llrs();
        desk.write_llrs("both", [llrs, Desk::with_stream(options, 1, 5.0).llrs()].concat());
        desk.run(&format!("decode {options} both out")).exits(1).says("more data follows");
        assert!(desk.read("out") == desk.read("data"));
    }
}

/// What `line` has written to its output and its errors while its input is still open.
fn while_open(desk: &Desk, line: &str, input: Vec<u8>, counts: [usize; 2]) -> [Vec<u8>; 2] {
    let mut command = desk.command(line);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let (mut out, mut err) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let [mut written, mut said] = counts.map(|count| vec![0; count]);
        let read = out.read_exact(&mut written).and_then(|()| err.read_exact(&mut said));
        sender.send(read.map(|()| [written, said])).unwrap();
        // Dropping the pipes now would end the program by another road.
        _ = out.read_to_end(&mut Vec::new());
    });
    stdin.write_all(&input).unwrap();
    let heard = receiver.recv_timeout(std::time::Duration::from_secs(120));
    child.kill().and_then(|()| child.wait()).unwrap();
    heard.unwrap().unwrap()
}

#[test]
fn nothing_is_held_back_while_a_pipe_is_silent() {
    let desk = Desk::with_stream(&format!("{SMALL} --raw"), 40 * 32, 6.0);
    let [sent, _] =
        while_open(&desk, &format!("encode {SMALL} --raw - -"), desk.read("data"), [43 * 64, 0]);
    assert_eq!(sent, desk.read("sent"));
    for threads in [1, 2] {
        let line = format!("decode {SMALL} --raw --threads {threads} - -");
        let mut llrs = desk.read("llrs.f32");
        assert_eq!(while_open(&desk, &line, llrs.clone(), [40 * 32, 0])[0], desk.read("data"));
        llrs[40_000..70_000].fill(0);
        let [_, said] = while_open(&desk, &line, llrs, [40 * 32, 34]);
        assert_eq!(said, b"warning: the output may be damaged");
    }
}

#[test]
fn junk_after_a_whole_stream_is_only_noted() {
    for options in ["", "--outer"] {
        let desk = Desk::with_stream(options, 19_900, 3.0);
        let noise = random_bytes(300_000).into_iter().map(|byte| f32::from(byte as i8) / 16.0);
        for junk in [vec![0.0; 8], vec![0.0; 200_000], noise.collect()] {
            let note = format!("{} LLRs follow", junk.len());
            desk.write_llrs("long", [desk.llrs(), junk].concat());
            desk.run(&format!("decode {options} long out")).exits(0).says(&note);
            assert!(desk.read("out") == desk.read("data"));
        }
    }
}

#[test]
fn every_header_that_numpy_reads_is_read() {
    let desk = Desk::with_stream(SMALL, 500, 5.0);
    let count = desk.llrs().len();
    for (name, long) in
        [("'<f4'", "L"), ("'=f4'", ""), ("'f4'", ""), ("\"float32\"", ""), ("u'<f'", "L")]
    {
        let text =
            format!("{{'descr': {name}, 'fortran_order': False, 'shape': ({count}{long},), }}\n");
        let head = [b"\x93NUMPY\x01\0", &(text.len() as u16).to_le_bytes()[..], text.as_bytes()];
        desk.write("llrs.npy", [head.concat(), desk.read("llrs.f32")].concat());
        desk.decodes("llrs.npy").quietly();
    }
}

#[test]
fn slips_gain_steps_and_captures_are_named() {
    let desk = Desk::with_stream("--length 10", 60_000, 3.0);
    let llrs = desk.llrs();
    let decode = |options: &str, values: Vec<f32>| {
        desk.write_llrs("input", values);
        desk.run(&format!("decode --length 10 {options} input out")).exits(1)
    };
    for from in [30_000, 200_000] {
        decode("", [&llrs[..from], &llrs[from + 10_000..]].concat())
            .says("a slip")
            .says("bmst receive");
    }
    for [i, q] in [[1.0, 0.0], [0.7, 0.7]] {
        decode("--samples", llrs.iter().flat_map(|llr| [i * llr, q * llr]).collect())
            .says("complex samples");
    }
    let faded = llrs.iter().zip(0..).map(|(llr, at)| if at < 500_000 { *llr } else { llr / 20.0 });
    decode("--samples", faded.collect()).says("gain step").says("sample 500000");
    desk.write("sound", [&b"RIFF\0\0\0\0WAVEfmt "[..], &desk.read("llrs.f32")].concat());
    desk.run("decode --samples sound out").exits(2).says("WAV file");
}

#[test]
fn certain_llrs_are_not_taken_for_another_format() {
    let desk = Desk::with_stream(SMALL, 500, 15.0);
    for size in [f32::INFINITY, f32::MAX, 1e30] {
        desk.write_llrs("certain", desk.llrs().iter().map(|llr| size.copysign(*llr)));
        assert!(!desk.decodes("certain").err.contains("looks like"));
    }
    desk.write_llrs("certain", desk.llrs().iter().map(|llr| f32::INFINITY.copysign(*llr)));
    desk.decodes("certain").quietly();
}

#[test]
fn a_run_resumed_in_short_steps_has_the_direct_runs_counts() {
    let desk = Desk::new();
    let counts = |options: String| {
        let found = desk.run(&format!("simulate {SMALL} --ebn0 1.6 --json {options}")).json();
        ["bits", "bit_errors", "frames", "stalls", "updates", "largest_burst", "burst_squares"]
            .map(|key| found[0][key].clone())
    };
    for bits in [3000, 6000, 27_000, 55_000, 102_400, 150_000] {
        assert_eq!(
            counts(format!("--max-bits {bits} --results kept")),
            counts(format!("--max-bits {bits}"))
        );
    }
}

#[test]
fn what_would_hang_or_repeat_frames_is_refused() {
    let desk = Desk::new();
    desk.run("simulate --results -").exits(2).says("must be a file");
    let quick = "simulate --ebn0 3 --max-bits 1";
    let launched = |name: &str, value: &str| finish(name, desk.command(quick).env(name, value));
    if !cfg!(feature = "mpi") {
        for name in ["PMI_SIZE", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID"] {
            launched(name, "2").exits(2).says("--features mpi");
        }
    }
    launched("SLURM_PROCID", "0").exits(0);
}

/// Runs `script` in a shell, with the program as `$0`.
#[cfg(target_os = "linux")]
fn shell(desk: &Desk, script: &str) -> crate::support::Run {
    let mut command = std::process::Command::new("sh");
    finish(
        script,
        command.args(["-c", script, env!("CARGO_BIN_EXE_bmst")]).current_dir(desk.path("")),
    )
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_hang_up_stays_ignored() {
    let script = "trap '' HUP; \"$0\" simulate --ebn0 3 --max-time 4 --results kept >out &
        until [ -s kept ]; do sleep 0.05; done; kill -HUP $!; wait $!";
    shell(&Desk::new(), script).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn threads_give_way_to_a_limit_on_memory() {
    let desk = Desk::with_stream("--blocks 64 --length 10", 200_000, 6.0);
    let script =
        "ulimit -v 2000000; \"$0\" decode --threads 1024 --blocks 64 --length 10 llrs.f32 out";
    shell(&desk, script).exits(0).says("no more memory");
    assert!(desk.read("out") == desk.read("data"));
}

#[test]
fn help_and_output_say_what_happens() {
    let desk = Desk::new();
    let design = desk.run("design").exits(0).out;
    assert!(
        design.contains("memory in use       5") && design.contains("met from the Shannon limit")
    );
    let help = desk.run("vectors --help").exits(0).out;
    assert!(help.contains("multiple of 0.25") && help.contains("default: 16, or with --llrs"));
}
