//! Packets over a channel that erases, drops, repeats and garbles.

use crate::support::{code, random_bits, rng, transmit};
use bmst::options::{Precision, Preset};
use bmst::stream::packets::{PacketConfig, PacketCounts, PacketReceiver, PacketSender};
use bmst::{Decoder, Error};
use rand::{Rng, RngExt};
use std::ops::Range;

const BITS: usize = 8192;

fn small(text: &str) -> PacketConfig<'static> {
    PacketConfig::of(Preset::Small, code(text))
}

/// Packets that differ from each other in their first two bytes.
fn packets(rng: &mut impl Rng, count: u16, sizes: Range<usize>) -> Vec<Vec<u8>> {
    let packet = |number: u16| {
        let size = rng.random_range(sizes.clone());
        [&number.to_be_bytes()[..], &random_bits(rng, 8 * size)].concat()
    };
    (0..count).map(packet).collect()
}

fn send(config: &PacketConfig, packets: &[Vec<u8>]) -> Vec<u8> {
    let (mut sender, mut sent) = (PacketSender::owned(config).unwrap(), Vec::new());
    for packet in packets {
        sender.push(packet).unwrap();
        while sender.is_ready() {
            sent.extend(sender.next_sub_block());
        }
    }
    while let Some(sub_block) = sender.finish() {
        sent.extend(sub_block);
    }
    sent
}

fn heard(config: &PacketConfig, sent: &[u8], ebn0_db: f64, seed: u64) -> Vec<f32> {
    transmit(sent, config.params().rate(), ebn0_db, seed)
}

fn receive(config: &PacketConfig, llrs: &[f32], piece: usize) -> (Vec<Vec<u8>>, PacketCounts) {
    let (mut receiver, mut given) = (PacketReceiver::<i8, _>::owned(config).unwrap(), Vec::new());
    let keep = &mut |packet: &[u8]| given.push(packet.to_vec());
    llrs.chunks(piece).for_each(|llrs| receiver.push_f32(llrs, keep));
    receiver.finish(keep);
    (given, receiver.counts())
}

/// The first and the last frame that each packet lies in, where frames are full.
fn frames_of(packets: &[Vec<u8>], config: &PacketConfig, length: usize) -> Vec<[usize; 2]> {
    let (body, mut at) = (config.params().payload_bits() / 8 - 9, 0);
    let place = |packet: &Vec<u8>| {
        let start = at + usize::from(body - at % body == 1);
        at = start + 2 + packet.len();
        [start, at - 1].map(|byte| byte / body / length)
    };
    packets.iter().map(place).collect()
}

#[test]
fn a_fault_costs_at_most_its_frame_and_no_packet_is_wrong_repeated_or_out_of_order() {
    const LENGTH: usize = 9;
    const FRAME: usize = (LENGTH + 3) * BITS;
    let mut total_lost = 0;
    for seed in 0..120 {
        let rng = &mut rng(seed);
        let config =
            small(["8,4", "16,5", "16,12", "8,7"][seed as usize % 4]).with_length(LENGTH as u64);
        let longest = [30, 600, 4000][seed as usize % 3];
        let packets = packets(rng, (60_000 / longest) as u16, 1..longest);
        let llrs = heard(&config, &send(&config, &packets), 5.0, seed);
        let (mut faulty, mut hit) = (Vec::new(), Vec::new());
        for (number, frame) in llrs.chunks(FRAME).enumerate() {
            let mut frame = frame.to_vec();
            let start = BITS * rng.random_range(0..frame.len() / BITS);
            let place = start..start + BITS;
            let fault = rng.random_range(0..if number == 0 { 12 } else { 11 });
            match fault {
                0 => frame[place].fill(0.0),
                1 => drop(frame.drain(place)),
                2 => drop(frame.splice(start..start, frame[place].to_vec())),
                3 => frame[place].iter_mut().for_each(|llr| *llr = rng.random_range(-30.0..30.0)),
                4 => frame.clear(),
                5 => frame.iter_mut().for_each(|llr| *llr = rng.random_range(-9.0..9.0)),
                // An earlier frame comes again, which costs nothing.
                6 if number > 0 => {
                    faulty.extend(&llrs[FRAME * rng.random_range(0..number)..][..FRAME])
                }
                11 => drop(frame.drain(..start)),
                _ => {}
            }
            hit.push(matches!(fault, 0..=5 | 11));
            faulty.extend(frame);
        }
        let (given, counts) = receive(&config, &faulty, rng.random_range(1..20_000));
        let numbers: Vec<usize> =
            given.iter().map(|packet| u16::from_be_bytes([packet[0], packet[1]]).into()).collect();
        assert!(numbers.is_sorted_by(|a, b| a < b), "seed {seed}: {numbers:?}");
        assert!(
            numbers.iter().zip(&given).all(|(&number, packet)| packets[number] == *packet),
            "seed {seed}"
        );
        for (number, [first, last]) in frames_of(&packets, &config, LENGTH).into_iter().enumerate()
        {
            let is_spared = !hit[first..=last].contains(&true);
            assert!(
                !is_spared || numbers.contains(&number),
                "seed {seed}: packet {number} is lost"
            );
        }
        let Some((first, last)) = numbers.first().zip(numbers.last()) else { continue };
        assert_eq!(counts.missed_packets, *first as u64, "seed {seed}");
        let after_first = (packets.len() - first - numbers.len()) as u64;
        if counts.cut_transmissions == 0 {
            assert_eq!(counts.lost_packets, after_first, "seed {seed}");
        } else {
            assert!(
                counts.lost_packets >= (last + 1 - first - numbers.len()) as u64,
                "seed {seed}"
            );
        }
        assert!(counts.most_updates <= 32, "seed {seed}");
        total_lost += after_first;
    }
    assert!(total_lost > 1000, "{total_lost}");
}

#[test]
fn spreading_carries_each_frame_over_an_erased_sub_block() {
    let spread = small("8,4").with_length(45).with_spread(16);
    let packets = packets(&mut rng(1), 500, 200..600);
    let lost = |config: &PacketConfig| {
        let mut llrs = heard(config, &send(config, &packets), 2.5, 1);
        for (frame, place) in llrs.chunks_exact_mut(48 * BITS).zip((0..48).step_by(5)) {
            frame[place * BITS..][..BITS].fill(0.0);
        }
        packets.len() - receive(config, &llrs, 5000).0.len()
    };
    assert_eq!(lost(&spread), 0);
    assert!(lost(&spread.with_spread(1)) > 100);
}

#[test]
fn every_preset_precision_and_spread_carries_packets_of_every_size() {
    let sizes = [1, 2, 465, 466, 467, 468, 469, 470, 65_535, 1];
    let packets: Vec<Vec<u8>> = sizes.iter().map(|&size| vec![0; size]).collect();
    for (&preset, spread) in Preset::ALL.iter().zip([3, 1, 7]) {
        let config = PacketConfig::of(preset, code("8,4")).with_length(11).with_spread(spread);
        let llrs = heard(&config, &send(&config, &packets), 2.5, 2);
        let (given, counts) = receive(&config, &llrs, 777);
        assert!(given == packets, "{preset:?}");
        assert_eq!((counts.failed_sub_blocks, counts.cut_transmissions), (0, 0), "{preset:?}");

        let mut receiver = PacketReceiver::<i16, _>::owned(&config.with_max_packet(467)).unwrap();
        receiver.push_f32(&llrs, &mut |packet| assert!(packet.len() <= 467));
        receiver.finish(&mut |packet| assert!(packet.len() <= 467));
        assert_eq!((receiver.counts().packets, receiver.counts().oversize_packets), (6, 4));
    }
}

#[test]
fn the_rest_of_a_failed_frame_is_not_decoded() {
    let config = small("8,4");
    let mut llrs = heard(&config, &send(&config, &packets(&mut rng(3), 200, 400..401)), 3.0, 3);
    llrs[10 * BITS..12 * BITS].fill(0.0);
    let (given, counts) = receive(&config, &llrs, BITS);
    assert_eq!(counts.failed_sub_blocks, 2);
    assert_eq!(given.len() as u64 + counts.lost_packets, 200);
}

#[test]
fn one_transmission_can_follow_another_after_any_silence() {
    let config = small("16,12");
    let runs = [4, 5].map(|seed| packets(&mut rng(seed), 20, 1..900));
    let [first, second] = [0, 1].map(|run| heard(&config, &send(&config, &runs[run]), 4.0, 4));
    for silence in [0, 1, 200] {
        let llrs = [&first[..], &vec![0.0; silence * BITS], &second].concat();
        let (given, counts) = receive(&config, &llrs, 999);
        assert!(given == runs.concat(), "{silence}");
        assert_eq!(
            (counts.lost_packets, counts.failed_sub_blocks, counts.cut_transmissions),
            (0, 0, 0)
        );
    }
    assert_eq!(receive(&config, &first[..first.len() - 4 * BITS], BITS).1.cut_transmissions, 1);
}

#[test]
fn the_rate_can_change_at_any_sub_block_and_idle_fill_needs_no_flush() {
    let config = small("16,8");
    let mut sender = PacketSender::owned(&config).unwrap();
    let mut receiver = PacketReceiver::<i8, _>::owned(&config).unwrap();
    let mut arrivals = Vec::new();
    for tick in 0..40u8 {
        let rate = code(&format!("16,{}", 4 + tick % 11));
        sender.set_code(rate).unwrap();
        receiver.set_code(rate).unwrap();
        if tick % 10 == 2 {
            sender.push(&[tick; 100]).unwrap();
        }
        let llrs = heard(&config, sender.next_sub_block(), 9.0, tick.into());
        receiver.push_f32(&llrs, &mut |packet| arrivals.push(tick - packet[0]));
    }
    assert_eq!(arrivals, [3; 4]);
}

#[test]
fn a_refused_packet_changes_nothing() {
    let config = small("8,4").with_max_packet(1000);
    let mut sender = PacketSender::owned(&config).unwrap();
    for size in [0, 1001] {
        assert!(sender.push(&vec![1; size]).unwrap_err().to_string().contains("from 1 to 1000"));
    }
    sender.push(&[2; 1000]).unwrap();
    sender.push(&[3; 1000]).unwrap();
    assert_eq!(sender.push(&[4; 1000]), Err(Error::QueueFull));
    let mut sent = Vec::new();
    while let Some(sub_block) = sender.finish() {
        sent.extend(sub_block);
    }
    assert!(receive(&config, &heard(&config, &sent, 3.0, 1), BITS).0 == [[2; 1000], [3; 1000]]);

    let params = config.params();
    let with = |params| PacketConfig::new(params, bmst::Settings::new());
    for (bad, cause) in [
        (with(params.with_outer_strength(0)), "outer code"),
        (with(params.with_memory(0)), "memory"),
        (with(params.with_blocks(70)), "12 bytes"),
        (config.with_spread(257), "spread"),
    ] {
        assert!(PacketSender::owned(&bad).unwrap_err().to_string().contains(cause), "{cause}");
        assert_eq!((bad.sender_bytes(), bad.receiver_bytes(Precision::I8)), (0, 0));
    }
}

/// The worked example of `docs/formats.md`.
#[test]
fn the_format_is_that_of_the_manual() {
    let (config, preset) = (small("8,4"), Preset::Small);
    let sent = send(&config, &[b"123456789".to_vec()]);
    let params = config.params();
    let mut decoder = Decoder::<i8, _>::owned(&params, &preset.settings(&params)).unwrap();
    let mut payload: Vec<u8> = Vec::new();
    for sub_block in sent.chunks(BITS / 8) {
        let llrs: Vec<i8> =
            (0..BITS).map(|at| 20 - 40 * crate::support::bit(sub_block, at) as i8).collect();
        payload.extend(decoder.push(&llrs).unwrap().iter().flat_map(|decided| decided.bits()));
    }
    assert_eq!((sent.len(), payload.len()), (4 * BITS / 8, 478));
    let hex: Vec<String> = payload[..24].iter().map(|byte| format!("{byte:02X}")).collect();
    assert!(include_str!("../../docs/formats.md").contains(&hex.join(" ")), "{}", hex.join(" "));
}
