//! Real packets with any faults of their LLRs, and any payload that the outer code has passed.
//! Nothing may panic, and no real packet may be wrong, repeated or out of order.
#![no_main]

use bmst::options::Preset;
use bmst::stream::packets::{PacketConfig, PacketReceiver, PacketSender};
use bmst::{Code, Encoder};

const BITS: usize = 512;

fn llrs_of(bytes: &[u8]) -> impl Iterator<Item = i8> {
    (0..8 * bytes.len()).map(|bit| if bytes[bit / 8] << (bit % 8) < 128 { 30 } else { -30 })
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [form, size, piece, faults @ ..] = input else { return };
    let code = Code::new(8, 6).unwrap();
    let params =
        Preset::Small.params(code).with_blocks(BITS / 8).with_memory(1).with_outer_strength(1);
    let config = PacketConfig::new(params, Preset::Small.settings(&params))
        .with_length(1 + u64::from(form % 4))
        .with_max_packet(300);
    let (mut llrs, is_forged) = (Vec::new(), form & 8 > 0);
    let config = config.with_spread(if form & 4 > 0 && !is_forged { 2 } else { 1 });
    let sent: Vec<Vec<u8>> =
        (0..5).map(|number| vec![number; 1 + usize::from(size >> number)]).collect();
    if is_forged {
        let mut encoder = Encoder::owned(&params).unwrap();
        for frame in
            faults.chunks(usize::from(1 + form % 4) * params.payload_bits().div_ceil(8)).take(3)
        {
            for payload in frame.chunks_exact(params.payload_bits().div_ceil(8)) {
                llrs.extend(llrs_of(encoder.push(payload).unwrap()));
            }
            while let Some(tail) = encoder.finish() {
                llrs.extend(llrs_of(tail));
            }
        }
    } else {
        let mut sender = PacketSender::owned(&config).unwrap();
        for packet in &sent {
            sender.push(packet).unwrap();
            while sender.is_ready() {
                llrs.extend(llrs_of(sender.next_sub_block()));
            }
        }
        while let Some(last) = sender.finish() {
            llrs.extend(llrs_of(last));
        }
        for &[kind, place, amount] in faults.as_chunks().0.iter().take(4) {
            let at = usize::from(place) * (llrs.len() / BITS) / 256 * BITS;
            let span = at..llrs.len().min(at + BITS * usize::from(1 + amount % 6));
            match kind % 4 {
                0 => _ = llrs.drain(span),
                1 => _ = llrs.splice(at..at, llrs[span].to_vec()),
                2 => llrs[span].fill(amount as i8),
                _ => llrs[span]
                    .iter_mut()
                    .step_by(1 + usize::from(kind / 4))
                    .for_each(|llr| *llr = !*llr),
            }
        }
    }
    let mut expected = sent.iter();
    let deliver = &mut |packet: &[u8]| {
        assert!((1..=300).contains(&packet.len()));
        assert!(is_forged || expected.any(|own| own == packet));
    };
    let mut receiver = PacketReceiver::<i8, _>::owned(&config).unwrap();
    llrs.chunks(1 + 5 * usize::from(*piece)).for_each(|piece| receiver.push(piece, deliver));
    receiver.finish(deliver);
});
