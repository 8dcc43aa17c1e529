//! `--threads` of `receive` and `bench`.

use crate::support::{Desk, random_bytes};

#[test]
fn any_number_of_threads_gives_the_bytes_and_events_of_one() {
    let desk = Desk::new();
    desk.write("data", random_bytes(60_000));
    desk.run("send --modulation qpsk --blocks 512 --length 40 data sent.cf32").exits(0);
    desk.run("channel --esn0 3 --slip 50000 --slip 300000 --slip 350000 sent.cf32 once.cf32")
        .exits(0);
    let once = desk.read("once.cf32");
    desk.write("capture.cf32", [&once[..], &once[1_000_000..3_000_000], &once].concat());
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let run =
            desk.run(&format!("receive --json --threads {threads} capture.cf32 out")).exits(1);
        (run.says("mended").says("lost").says("missed").err, desk.read("out"))
    });
    assert!(one == two && one == five);
}

#[test]
fn bench_counts_the_bits_of_all_threads() {
    let line =
        "bench --outer --blocks 256 --ebn0 4 --backend scalar --seconds 0.01 --threads 3 --json";
    let speed = Desk::new().run(line).exits(0).json().remove(0);
    assert_eq!((&speed["threads"], &speed["bit_errors"]), (&3.into(), &0.into()));
    assert_eq!(speed["bits"].as_u64().unwrap() % (3 * 880), 0);
}
