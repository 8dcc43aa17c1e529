//! Any bytes as records, and real records with any damage: no wrong byte may go unreported.
#![no_main]

use bmst::any_decoder::Llrs;
use bmst::stream::{Event, StreamConfig, StreamDecoder, StreamEncoder, Summary};
use bmst::{Code, Params};
use std::ops::Range;

fn encode(config: &StreamConfig, data: &[u8]) -> Vec<u8> {
    let mut encoder = StreamEncoder::owned(config).unwrap();
    let mut sent = Vec::new();
    encoder.push(data, &mut |bits| sent.extend_from_slice(bits)).unwrap();
    encoder.finish(&mut |bits| sent.extend_from_slice(bits)).unwrap();
    sent
}

/// Decodes over a perfect channel.
fn decode(config: &StreamConfig, sent: &[u8]) -> (Vec<u8>, Vec<Range<u64>>, Summary) {
    let llr = |bit: usize| if sent[bit / 8] << (bit % 8) < 0x80 { 90 } else { -90 };
    let llrs: Vec<i8> = (0..8 * sent.len()).map(llr).collect();
    let mut data = Vec::new();
    let mut damage = Vec::new();
    let mut keep = |event: Event| match event {
        Event::Bytes(bytes) => data.extend_from_slice(bytes),
        Event::Damaged { bytes, .. } => damage.push(bytes),
        _ => {}
    };
    let mut decoder = StreamDecoder::owned(config).unwrap();
    decoder.push(Llrs::I8(&llrs), &mut keep).unwrap();
    let summary = decoder.finish(&mut keep).unwrap();
    assert_eq!(summary.bytes, data.len() as u64);
    (data, damage, summary)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [blocks, high, low, cut, edits @ ..] = data else { return };
    let params =
        Params::new(Code::new(4, 3).unwrap(), 0).with_blocks(30 + 53 * usize::from(*blocks));
    let records = StreamConfig::new(params);
    let raw = records.with_records(false);
    decode(&records, &encode(&raw, edits));

    let payload: Vec<u8> =
        (0..u16::from_be_bytes([*high, *low]) / 4).map(|index| (index % 251) as u8).collect();
    let mut stream = decode(&raw, &encode(&records, &payload)).0;
    let length = stream.len();
    for &[high, low, flip] in edits.as_chunks().0.iter().take(8) {
        stream[usize::from(u16::from_be_bytes([high, low])) % length] ^= flip;
    }
    stream.resize((length + 8).saturating_sub(usize::from(*cut)), 0);
    let (found, damage, summary) = decode(&records, &encode(&raw, &stream));
    for (at, byte) in found.iter().enumerate() {
        let is_reported = damage.iter().any(|range| range.contains(&(at as u64)));
        assert!(payload.get(at) == Some(byte) || is_reported);
    }
    assert!(found == payload || !summary.is_intact());
});
