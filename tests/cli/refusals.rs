//! Bad options, and options that cannot work well.

use crate::support::Desk;

#[test]
fn bad_options_name_themselves_and_their_range() {
    let cases = [
        ("--code 8,8", "from 1 to 7"),
        ("--code 12,4", "2, 4, 8 or 16"),
        ("--rate 1/17", "from 1/16 to 15/16"),
        ("--blocks 0", "--blocks is 0, but must be from 1 to 1048576"),
        ("--blocks 18446744073709551615", "from 1 to 1048576"),
        ("--memory 65", "--memory is 65, but must be from 0 to 64"),
        ("--length 0", "from 1"),
        ("--length 1e10", "--length is 10000000000, but must be from 1 to 1000000000"),
        ("--delay 256", "--delay is 256, but must be from 0 to 255"),
        ("--blocks 1048576 --memory 64", "the limit is 512 MiB"),
        ("--blocks 1048576 --memory 64 --interleaver random", "the limit is"),
        ("--blocks 500000 --precision float", "the limit is 512 MiB"),
        ("--interleaver cyclic", "qc, random or a file"),
        ("--total-bits 3", "--total-bits is 3, but must be from 4 to 8"),
        ("--total-bits 99", "from 4 to 16"),
        ("--total-bits 6 --message-bits 7", "--message-bits is 7, but must be from 4 to 6"),
        ("--scale 7", "--scale must be from 0.25 to 6"),
        ("--scale 1.1", "a multiple of 0.25"),
        ("--precision float --backend avx2", "no --backend"),
        ("--paper --schedule wave", "--schedule must be a sweep"),
        ("--max-updates 1", "--max-updates is 1"),
        ("--tune speed=1", "a tuning name must be"),
        ("--preset fast --ladder C0K9", "--ladder needs a first rung"),
        ("--ladder C0K0", "--ladder needs the outer code"),
        ("--paper --program K0", "--program needs"),
        ("--threads 0", "1..=1024"),
        ("--ebn0 nan", "from -60 to 60"),
        ("--ebn0 1:0:2", "STEP"),
        ("--ebn0 2:0.5:1", "STEP"),
    ];
    for (options, cause) in cases {
        Desk::new().run(&format!("simulate {options}")).exits(2).says(cause);
    }
}

#[test]
fn a_back_end_that_this_cpu_lacks_is_an_error() {
    for name in ["scalar", "wide", "avx2", "avx512"] {
        let run = Desk::new().run(&format!("simulate --backend {name} --ebn0 3 --max-bits 1"));
        if bmst::options::Backend::available().any(|backend| backend.name() == name) {
            assert!(run.exits(0).out.contains(name));
        } else {
            run.exits(2).says("not available on this CPU");
        }
    }
}

#[test]
fn settings_that_cannot_work_well_draw_a_warning() {
    let run = |options: &str| {
        Desk::new().run(&format!("simulate --ebn0 3 --max-bits 1 {options}")).exits(0)
    };
    run("--delay 4").says("below the memory");
    run("--blocks 8").says("tiny");
    run("--delay 5").quietly();
}

#[test]
fn an_endless_line_is_refused() {
    let desk = Desk::new();
    desk.write("long.txt", vec![b'1'; (128 << 20) + 1]);
    desk.decode("long.txt").exits(2).says("longer than the limit of 128 MiB");
}
