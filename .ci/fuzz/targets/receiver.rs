//! A real transmission with any faults, or behind any header whose CRC holds. Nothing may panic,
//! leave the workspace, or give a wrong byte without saying so.
#![no_main]

use bmst::link::{LinkConfig, LinkEvent, Receiver, ReceiverConfig, Sender};
use bmst::modem::Modulation;
use bmst::stream::Event;
use bmst::{Code, Params};
use std::cell::RefCell;
use std::collections::HashMap;

const PREAMBLE: usize = 1024;
const WORD: usize = 64;

thread_local! {
    /// Signals by the bytes that choose them. Making one costs more than receiving it.
    static SIGNALS: RefCell<HashMap<[u8; 4], Vec<[f32; 2]>>> = RefCell::default();
}

fn send(link: &LinkConfig, data: &[u8]) -> Vec<[f32; 2]> {
    let mut sender = Sender::owned(link).unwrap();
    let mut symbols = Vec::new();
    let mut keep =
        |labels: &[u8]| symbols.extend(labels.iter().map(|&label| link.modulation().point(label)));
    if link.name().is_some() {
        let forecast = &mut |symbols: std::ops::Range<u64>| (symbols.start % 23) as f64 - 6.0;
        sender.push_planned(data, forecast, &mut keep).unwrap();
        sender.finish_planned(forecast, &mut keep).unwrap();
    } else {
        sender.push(data, &mut keep).unwrap();
        sender.finish(&mut keep).unwrap();
    }
    symbols
}

/// XORs `change` into the first header. Its CRC and its words are linear, so they can follow.
fn forge(samples: &mut [[f32; 2]], change: &[u8; 24]) {
    let crc = crc32fast::hash(change) ^ crc32fast::hash(&[0; 24]);
    let bytes = [&change[..], &crc.to_be_bytes()].concat();
    for (word, chips) in samples[PREAMBLE..].chunks_mut(WORD).take(32).enumerate() {
        let value = (7 * word..7 * word + 7)
            .fold(0, |value, bit| value << 1 | bytes[bit / 8] >> (7 - bit % 8) & 1);
        for (sample, _) in
            chips.iter_mut().zip(64u8..).filter(|(_, chip)| (value & chip).count_ones() % 2 == 1)
        {
            *sample = sample.map(|part| -part);
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [form, length, spread, size, piece, faults @ ..] = input else { return };
    let is_adaptive = length & 4 > 0;
    let [form, length, size] = [form % 80, length % 4, size % 4];
    let code = Code::new(8, 4 + usize::from(form % 4)).unwrap();
    let params = Params::new(code, usize::from(form / 4 % 4));
    let link = LinkConfig::new(
        params.with_blocks(if size == 3 { 512 } else { 64 }).with_outer_strength(2),
    )
    .with_modulation(Modulation::ALL[usize::from(form / 16)])
    .with_length(1 << (2 * length))
    .with_spread(1 + usize::from(spread % 2 * 2));
    let adaptive = LinkConfig::new(link.params().with_blocks(192))
        .with_modulation(link.modulation())
        .with_length(link.length())
        .with_spread(link.spread());
    let link = if is_adaptive { adaptive.adaptive(9) } else { link };
    let wanted = [0, 90, 180, 1500][usize::from(size)] * (1 + 2 * usize::from(is_adaptive));
    // Each frame's marker takes long to receive, so short frames get only enough data for a few.
    let few_frames = link.length() as usize * link.params().blocks() / 4;
    let data: Vec<u8> = (0..wanted.min(few_frames)).map(|index| (index % 251) as u8).collect();
    let mut samples = SIGNALS.with_borrow_mut(|signals| {
        let key = [form, length, spread % 2 + 2 * u8::from(is_adaptive), size];
        signals.entry(key).or_insert_with(|| send(&link, &data)).clone()
    });
    let forged = faults
        .first_chunk()
        .filter(|_| *spread >= 128)
        .inspect(|change| forge(&mut samples, change));
    for &[kind, high, low, amount] in
        faults.as_chunks().0.iter().skip(6 * usize::from(forged.is_some())).take(6)
    {
        let at = (usize::from(u16::from_be_bytes([high, low])) * samples.len()) >> 16;
        let span = at..samples.len().min(at + usize::from(amount).pow(2) / 8 + 1);
        match kind % 8 {
            0 => _ = samples.drain(span),
            1 => _ = samples.splice(at..at, samples[span].to_vec()),
            2 => samples[span].fill([f32::from_bits(u32::from(kind) << 24 | 1 << 23); 2]),
            3 => samples[at..]
                .iter_mut()
                .for_each(|[i, q]| [*i, *q] = [-*q * f32::from(amount), *i * f32::from(amount)]),
            4 => samples[span].iter_mut().for_each(|[_, q]| *q = -*q),
            5 => samples[at..]
                .as_flattened_mut()
                .iter_mut()
                .for_each(|part| *part *= f32::from(amount) / 64.0),
            // The carrier steps, or starts to drift.
            order => {
                for ([i, q], time) in samples[at..].iter_mut().zip(0u32..) {
                    let angle = (f32::from(amount) - 128.0)
                        * (time as f32 * 3e-4).powi(i32::from(order) - 5);
                    let (sine, cosine) = angle.sin_cos();
                    [*i, *q] = [*i * cosine - *q * sine, *i * sine + *q * cosine];
                }
            }
        }
    }

    let mut heard: Vec<(u64, Vec<u8>, Vec<std::ops::Range<u64>>)> = Vec::new();
    let mut take = |event: LinkEvent| match (event, heard.last_mut()) {
        (LinkEvent::Locked { missed_bytes, .. }, _) => {
            heard.push((missed_bytes, Vec::new(), Vec::new()))
        }
        (LinkEvent::Stream(Event::Bytes(bytes)), Some((_, given, _))) => {
            given.extend_from_slice(bytes)
        }
        (LinkEvent::Stream(Event::Damaged { bytes, .. }), Some((_, _, damage))) => {
            damage.push(bytes)
        }
        _ => {}
    };
    let config = ReceiverConfig::new().with_wide_carrier(piece % 16 == 1);
    let mut receiver = Receiver::new(&config, vec![0; link.receiver_bytes(64) + 30_000]).unwrap();
    samples
        .chunks(100 + 20 * usize::from(*piece))
        .for_each(|piece| receiver.push_f32(piece, &mut take).unwrap());
    receiver.finish(&mut take).unwrap();
    for (missed, given, damage) in heard.iter().filter(|_| forged.is_none()) {
        for (byte, at) in given.iter().zip(0..) {
            assert!(
                data.get((missed + at) as usize) == Some(byte)
                    || damage.iter().any(|range| range.contains(&at))
            );
        }
    }
});
