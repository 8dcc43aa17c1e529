//! A program written against a release keeps building, and giving the same bits.
#![allow(deprecated)]

#[cfg(feature = "formats")]
#[path = "0.3.0/surface.rs"]
mod fourth;
#[cfg(feature = "formats")]
#[path = "0.1.1/surface.rs"]
mod second;
mod surface;
#[cfg(feature = "formats")]
#[path = "0.2.0/surface.rs"]
mod third;

#[track_caller]
fn assert_prints(printed: &str, expected: &str) {
    for (number, (printed, expected)) in printed.lines().zip(expected.lines()).enumerate() {
        assert_eq!(printed, expected, "line {}", number + 1);
    }
    assert_eq!(printed.lines().count(), expected.lines().count());
}

#[test]
fn the_rust_program_prints_what_it_printed_on_release_0_1_0() {
    assert_prints(&surface::transcript().unwrap(), include_str!("../../fixtures/release/rust.txt"));
}

#[cfg(feature = "formats")]
#[test]
fn the_rust_program_prints_what_it_printed_on_release_0_1_1() {
    let expected = include_str!("../../fixtures/release/0.1.1/rust.txt");
    assert_prints(&second::transcript().unwrap(), expected);
}

#[cfg(feature = "formats")]
#[test]
fn the_rust_program_prints_what_it_printed_on_release_0_2_0() {
    let stored = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/release/0.2.0");
    let expected = include_str!("../../fixtures/release/0.2.0/rust.txt");
    assert_prints(&third::transcript(&stored).unwrap(), expected);
}

#[cfg(feature = "formats")]
#[test]
fn the_rust_program_prints_what_it_printed_on_release_0_3_0() {
    let stored = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/release/0.3.0");
    let expected = include_str!("../../fixtures/release/0.3.0/rust.txt");
    assert_prints(&fourth::transcript(&stored).unwrap(), expected);
}
