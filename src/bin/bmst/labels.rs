//! Symbols whose labels are packed into bytes.

use bmst::link::{LinkConfig, ReceiverConfig, Refusal};
use bmst::modem::Modulation;

/// Bytes that are whole symbols in any modulation, and hold the start of a signal.
pub const CHUNK: u64 = 8 * LinkConfig::SIGNAL_START as u64;

pub fn unpack(bytes: &[u8], modulation: Modulation) -> Vec<[f32; 2]> {
    let bits = modulation.bits();
    let points: Vec<[f32; 2]> = (0..1 << bits).map(|label| modulation.point(label)).collect();
    let symbol = |at: usize| {
        let pair = [bytes[at / 8], bytes.get(at / 8 + 1).copied().unwrap_or(0)];
        points[usize::from(u16::from_be_bytes(pair) << (at % 8) >> (16 - bits))]
    };
    (0..8 * bytes.len()).step_by(bits).map(symbol).collect()
}

/// The modulation under which `head` starts with a beacon, and what that says.
pub fn beacon_in<'a>(
    head: &[u8],
    given: &ReceiverConfig<'a>,
) -> Option<(Modulation, Result<LinkConfig<'a>, Refusal>)> {
    Modulation::ALL
        .iter()
        .find_map(|&tried| Some((tried, LinkConfig::of_signal(&unpack(head, tried), given)?)))
}
