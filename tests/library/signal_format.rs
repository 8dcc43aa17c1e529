//! The worked header and markers of `docs/signal.md`, read from what a sender makes.

use crate::support::code;
use bmst::Params;
use bmst::link::{LinkConfig, Sender};
use bmst::modem::Modulation;

const PAGE: &str = include_str!("../../docs/signal.md");
const PREAMBLE: usize = 1024;

fn first_output(state: u64) -> u64 {
    let z = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

/// The values of so many words, in hex. In QPSK, the second bit of a label is its chip, turned or not.
fn words(labels: &[u8], count: usize) -> String {
    let value = |(chips, number): (&[u8], u64)| {
        let chip = |value: u64, i: u64| {
            (u64::from((value & (64 + i)).count_ones()) ^ first_output(number) >> i) & 1
        };
        let fits = |&value: &u64| {
            chips.iter().zip(0..).all(|(&label, i)| u64::from(label & 1) == chip(value, i))
        };
        format!("{:02x}", (0..128).find(fits).expect("these chips are no word"))
    };
    labels.chunks(64).zip(0..).take(count).map(value).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_worked_headers_and_markers_are_what_is_sent() {
    let plain = LinkConfig::new(Params::outer(code("8,4")));
    let adaptive = LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS).adaptive(77);
    // The symbols of a beacon, a sync, a marker and a unit's data, and the words of a marker.
    for (link, [beacon, sync, marker, data], count) in
        [(plain, [3072, 128, 256, 10_240], 2), (adaptive, [7168, 256, 768, 32_768], 8)]
    {
        let mut sender = Sender::owned(&link.with_modulation(Modulation::Qpsk)).unwrap();
        assert_eq!(sender.set_rate(0.5).is_ok(), link.name().is_some());
        let mut labels = Vec::new();
        sender.push(&[0; 50_000], &mut |more| labels.extend_from_slice(more)).unwrap();
        let second = &labels[beacon + marker + data..];
        let header = words(&second[PREAMBLE..], 32);
        for row in [&header[..47], &header[48..], &words(&second[beacon + sync..], count)] {
            assert!(PAGE.contains(&format!("  {row}\n")), "{row}");
        }
    }
}
