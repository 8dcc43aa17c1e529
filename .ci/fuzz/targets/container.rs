//! Any bytes as records, and real records with any damage: no wrong byte may go unreported.
#![no_main]

use bmst_fuzz::files::container::{Findings, Packer, Unpacker};
use std::io::Read;

fn unpack(stream: &[u8], piece: usize) -> (Vec<u8>, Findings) {
    let mut unpacker = Unpacker::new(piece);
    let mut payload = Vec::new();
    stream.chunks(piece).for_each(|bytes| unpacker.push(bytes, false, &mut payload));
    unpacker.push(&[], true, &mut payload);
    assert_eq!(unpacker.findings.written, payload.len() as u64);
    (payload, unpacker.findings)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [piece, high, low, cut, edits @ ..] = data else { return };
    let piece = 8 + 20 * usize::from(*piece);
    unpack(edits, piece);

    let payload: Vec<u8> =
        (0..u16::from_be_bytes([*high, *low]) / 4).map(|index| (index % 251) as u8).collect();
    let mut stream = Vec::new();
    Packer::new(&payload[..]).read_to_end(&mut stream).unwrap();
    let length = stream.len();
    for &[high, low, flip] in edits.as_chunks().0.iter().take(8) {
        stream[usize::from(u16::from_be_bytes([high, low])) % length] ^= flip;
    }
    stream.resize((length + 8).saturating_sub(usize::from(*cut)), 0);
    let (found, findings) = unpack(&stream, piece);
    for (at, byte) in found.iter().enumerate() {
        assert!(
            payload.get(at) == Some(byte)
                || findings.damage.ranges.iter().any(|range| range.contains(&(at as u64)))
        );
    }
    assert!(found == payload || !findings.ended || !findings.damage.ranges.is_empty());
});
