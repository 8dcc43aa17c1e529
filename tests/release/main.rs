//! A program written against a release keeps building, and giving the same bits.

mod surface;

#[test]
fn the_rust_program_prints_what_it_printed_on_release_0_1_0() {
    let expected = include_str!("../../fixtures/release/rust.txt");
    let printed = surface::transcript().unwrap();
    for (number, (printed, expected)) in printed.lines().zip(expected.lines()).enumerate() {
        assert_eq!(printed, expected, "line {}", number + 1);
    }
    assert_eq!(printed.lines().count(), expected.lines().count());
}
