//! Confidence intervals, against exact values.
#![cfg(feature = "formats")]

use approx::assert_relative_eq;
use bmst::{Code, sim::Counts};

fn interval(bursts: u64, size: u64) -> [f64; 2] {
    let mut counts = Counts::default();
    (counts.bits, counts.bit_errors) = (1_000_000_000, bursts * size);
    (counts.largest_burst, counts.burst_squares) = (size, (bursts * size * size) as f64);
    counts.interval(Code::new(8, 4).unwrap()).map(|rate| rate * 1e9)
}

#[test]
fn single_errors_give_the_exact_poisson_interval() {
    let [low, high] = interval(10, 1);
    assert_relative_eq!(low, 4.795, max_relative = 1e-3);
    assert_relative_eq!(high, 18.390, max_relative = 1e-3);
    let [low, high] = interval(1_000_000, 1);
    assert_relative_eq!(high - low, 2.0 * 1960.0, max_relative = 1e-2);
}

#[test]
fn stalls_get_the_exact_binomial_interval() {
    let interval = |stalls, frames| {
        let mut counts = Counts::default();
        (counts.stalls, counts.frames) = (stalls, frames);
        counts.stall_interval()
    };
    assert_eq!((interval(0, 500)[0], interval(3, 3)[1]), (0.0, 1.0));
    assert_relative_eq!(interval(0, 500)[1], 1.0 - 0.025f64.powf(0.002), max_relative = 1e-4);
    assert_relative_eq!(interval(0, 1_000_000)[1], 3.689e-6, max_relative = 1e-2);
    assert_relative_eq!(interval(5, 20)[0], 0.0866, max_relative = 1e-2);
    assert_relative_eq!(interval(5, 20)[1], 0.4910, max_relative = 1e-2);
}

#[test]
fn one_burst_counts_as_one_event_however_large() {
    let [low, high] = interval(1, 100_000);
    assert_relative_eq!(low, 2531.8, max_relative = 1e-3);
    assert_relative_eq!(high, 557_164.0, max_relative = 1e-3);
}
