//! Transmissions whose rate changes on the way.

use crate::radio::{Reception, Samples, noisy, rate_half, send, turn};
use crate::support::{random_bits, rng};
use bmst::Channel;
use bmst::analysis::modulated_limit_db;
use bmst::link::{LinkConfig, Receiver, ReceiverConfig, Sender, ThreadedReceiver};
use bmst::modem::Modulation;
use bmst::options::{Interleaver, Preset};
use rand::RngExt;
use std::ops::Range;

/// The symbols of a unit of `small` in QPSK.
const UNIT: usize = 4096 + 768;

fn small(name: u32) -> LinkConfig<'static> {
    let params = LinkConfig::ADAPTIVE_PARAMS.with_blocks(512);
    LinkConfig::new(params).with_modulation(Modulation::Qpsk).adaptive(name)
}

fn planned(link: &LinkConfig, data: &[u8], mut esn0_db: impl FnMut(u64) -> f64) -> Samples {
    let (mut sender, mut symbols) = (Sender::owned(link).unwrap(), Vec::new());
    let mut keep =
        |labels: &[u8]| symbols.extend(labels.iter().map(|&label| link.modulation().point(label)));
    let forecast = &mut |span: Range<u64>| esn0_db(span.start).min(esn0_db(span.end - 1));
    sender.push_planned(data, forecast, &mut keep).unwrap();
    sender.finish_planned(forecast, &mut keep).unwrap();
    symbols
}

/// An Es/N0 that takes the rate through most of its range, and back, every 60 units or so.
fn swinging(symbol: u64) -> f64 {
    2.0 + 5.0 * (symbol as f64 / 47e3).sin()
}

/// Every byte is in its place, and is right or is named.
#[track_caller]
fn assert_in_place(reception: &Reception, data: &[u8]) {
    assert_eq!(reception.transmissions.len(), 1);
    reception.transmissions[0].assert_names_all_damage(&data[reception.missed as usize..]);
}

#[test]
fn any_rate_is_sent_as_a_mean_of_its_neighbours_in_every_modulation() {
    let data = random_bits(&mut rng(1), 8 * 30_000);
    for (&modulation, rate) in Modulation::ALL.iter().zip([0.125, 0.3, 0.9375, 0.77, 0.501]) {
        let link = small(7).with_modulation(modulation);
        let (mut sender, mut symbols) = (Sender::owned(&link).unwrap(), Vec::new());
        let mut keep =
            |labels: &[u8]| symbols.extend(labels.iter().map(|&at| modulation.point(at)));
        sender.set_rate(rate).unwrap();
        sender.push(&data, &mut keep).and_then(|()| sender.finish(&mut keep)).unwrap();
        let esn0_db = link.needed_esn0_db(rate) + 1.0;
        let mut samples = noisy(&symbols, esn0_db);
        turn(&mut samples, 40.0, 123.0);
        samples.iter_mut().for_each(|[_, q]| *q = -*q);
        let reception = Reception::of(&samples);
        reception.assert_whole(&data, modulation.name());
        let units: Vec<_> = reception.rates.iter().filter(|unit| unit.0 > 0.0).collect();
        let mean = |part: fn(&(f32, f32)) -> f32| {
            units.iter().map(|unit| f64::from(part(unit))).sum::<f64>() / units.len() as f64
        };
        assert!(units.iter().all(|unit| (f64::from(unit.0) - rate).abs() < 1.0 / 16.0));
        assert!((mean(|unit| unit.0) - rate).abs() < 0.003, "{modulation:?}");
        assert!((mean(|unit| unit.1) - esn0_db).abs() < 0.25, "{modulation:?}");
    }
}

#[test]
fn each_rate_needs_a_little_more_than_its_limit_and_the_two_lookups_agree() {
    for &modulation in Modulation::ALL {
        let link =
            LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS).with_modulation(modulation).adaptive(0);
        for rate in (4..=30).map(|halves| f64::from(halves) / 32.0) {
            let limit_db = modulated_limit_db(modulation, rate).unwrap()
                + 10.0 * (rate * modulation.bits() as f64).log10();
            let needed_db = link.needed_esn0_db(rate);
            assert!((0.4..2.6).contains(&(needed_db - limit_db)), "{modulation:?} {rate}");
            assert!((link.rate_for(needed_db) - rate).abs() < 1e-9);
        }
        let ends = [-99.0, f64::NAN, 99.0].map(|esn0_db| link.rate_for(esn0_db));
        assert_eq!(ends, [0.125, 0.125, 0.9375]);
    }
}

#[test]
fn planned_steps_of_10_db_in_noise_or_in_gain_lose_nothing() {
    let link =
        LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS).with_modulation(Modulation::Qpsk).adaptive(3);
    let esn0_db = |symbol: u64| if (symbol / 400_100).is_multiple_of(2) { 6.0 } else { -4.0 };
    let data = random_bits(&mut rng(2), 8 * 230_000);
    let mut samples = planned(&link, &data, esn0_db);
    assert!(samples.len() < 2_200_000);
    let gain = |number: usize| 10f32.powf(esn0_db(400_100 * number as u64) as f32 / 20.0);
    samples.chunks_mut(400_100).enumerate().for_each(|(number, run)| turn(run, gain(number), 0.0));
    Channel::new(0.0, 1.0, 5).unwrap().add_noise(&mut samples);
    for case in ["gain", "noise"] {
        let receiver = Receiver::owned(&ReceiverConfig::new().with_preset(Preset::Fast)).unwrap();
        Reception::by(receiver, &samples, 9999).assert_whole(&data, case);
        let runs = samples.chunks_mut(400_100).enumerate();
        runs.for_each(|(number, run)| turn(run, gain(number).recip(), 0.0));
    }
}

#[test]
fn a_message_may_end_anywhere_in_a_sub_block_or_a_frame() {
    for (length, spread) in [(1, 1), (3, 1), (4, 3)] {
        let link = small(1).with_length(length).with_spread(spread);
        // At rate 1/8 a sub-block carries a little under 80 bytes.
        for size in (1..330).step_by(13) {
            let data = random_bits(&mut rng(size as u64), 8 * size);
            let reception = Reception::of(&noisy(&send(&link, &data), 8.0));
            reception.assert_whole(&data, &format!("{length} {spread} {size}"));
            assert_eq!(reception.ended_early, 1);
        }
    }
}

#[test]
fn one_slip_costs_no_byte_and_any_gap_leaves_the_later_bytes_in_place() {
    let (mut random, data) = (rng(3), random_bits(&mut rng(3), 8 * 100_000));
    for spread in [1, 16] {
        let link = small(5).with_length(70).with_spread(spread);
        let clean = noisy(&planned(&link, &data, swinging), 12.0);
        for units in [0, 0, 0, 1, 3, 5, 8, 20, 90] {
            let start = random.random_range(30_000..clean.len() - 130 * UNIT);
            let span = start..start + units * UNIT + random.random_range(1..99);
            let mut samples = clean.clone();
            if units % 2 == 0 {
                samples.drain(span);
            } else {
                samples[span].fill([0.0; 2]);
            }
            let reception = Reception::of(&samples);
            assert_in_place(&reception, &data);
            assert!(reception.transmissions[0].data.ends_with(&data[95_000..]), "{spread} {units}");
            if units == 0 {
                reception.assert_whole(&data, "a slip");
            }
        }
    }
}

#[test]
fn a_receiver_that_joins_late_puts_every_byte_in_its_place() {
    let data = random_bits(&mut rng(4), 8 * 240_000);
    let samples = noisy(&planned(&small(6).with_length(150), &data, swinging), 12.0);
    // Before a beacon inside the first frame, at the start of the second, and inside that.
    for (units, has_missed) in [(50, false), (140, true), (200, true)] {
        let reception = Reception::of(&samples[units * UNIT..]);
        assert_in_place(&reception, &data);
        assert_eq!(reception.missed > 0, has_missed);
        assert!(reception.transmissions[0].data.ends_with(&data[210_000..]), "{units}");
    }
}

#[test]
fn two_transmissions_are_never_spliced_even_if_they_agree_around_the_cut() {
    let first = random_bits(&mut rng(5), 8 * 40_000);
    let mut second = first.clone();
    second[39_000] ^= 1;
    let [one, other] =
        [(1, &first), (2, &second)].map(|(name, data)| planned(&small(name), data, |_| 3.0));
    let spliced = [&one[..30 * UNIT], &other[30 * UNIT..]].concat();
    let reception = Reception::of(&noisy(&spliced, 12.0));
    let heard = &reception.transmissions[0];
    assert!(!heard.summary.is_intact() && heard.data.len() < 30_000);
}

#[test]
fn threads_give_the_same_bytes_and_the_next_transmission_has_the_next_name() {
    let (link, data) = (small(u32::MAX).with_length(9), random_bits(&mut rng(6), 8 * 30_000));
    let (mut sender, mut labels) = (Sender::owned(&link).unwrap(), [Vec::new(), Vec::new()]);
    labels.iter_mut().for_each(|own| sender.finish(&mut |run| own.extend_from_slice(run)).unwrap());
    let names = labels.map(|own| {
        let symbols: Samples = own.iter().map(|&label| Modulation::Qpsk.point(label)).collect();
        LinkConfig::of_signal(&symbols, &ReceiverConfig::new()).unwrap().unwrap().name()
    });
    assert_eq!(names, [Some(u32::MAX), Some(0)]);

    let mut samples = noisy(&planned(&link, &data, swinging), 9.0);
    samples.drain(20 * UNIT..28 * UNIT);
    let mut threaded = Reception::default();
    ThreadedReceiver::scope(Receiver::owned(&ReceiverConfig::new()).unwrap(), 3, |receiver| {
        receiver.push_f32(&samples, &mut |event| threaded.take(event)).unwrap();
        receiver.finish(&mut |event| threaded.take(event)).unwrap();
    });
    assert!(threaded.transmissions == Reception::of(&samples).transmissions);
    assert_in_place(&threaded, &data);
}

#[test]
fn what_an_adaptive_link_cannot_do_is_refused() {
    let mut sender = Sender::owned(&small(1)).unwrap();
    for rate in [0.12, 0.94, f64::NAN] {
        assert!(sender.set_rate(rate).unwrap_err().to_string().contains("1/8 to 15/16"));
    }
    assert!(sender.set_esn0(f64::NAN).is_err());
    let mut plain = Sender::owned(&rate_half(Modulation::Bpsk)).unwrap();
    assert!(plain.set_esn0(3.0).unwrap_err().to_string().contains("adaptive"));
    let usual = LinkConfig::ADAPTIVE_PARAMS;
    for (params, words) in [
        (usual.with_blocks(150), "blocks"),
        (usual.with_interleaver(Interleaver::QuasiCyclic(1 << 16)), "65536"),
    ] {
        let refusal = LinkConfig::new(params).adaptive(1).validate().unwrap_err();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}

#[test]
fn a_thousand_transmissions_with_no_noise_need_no_mending() {
    let mut random = rng(17);
    let config =
        ReceiverConfig::new().with_preset(Preset::Fast).with_one_way(true).with_wide_carrier(true);
    for turn in 0..1000 {
        let blocks = if turn % 16 == 0 { 4096 } else { random.random_range(196..600) };
        let link = LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS.with_blocks(blocks))
            .with_modulation(Modulation::ALL[turn % 5])
            .adaptive(random.random());
        let esn0_db = link.needed_esn0_db(random.random_range(0.1..1.0));
        let bits = 8 * random.random_range(1..2000);
        let data = random_bits(&mut random, bits);
        let symbols = planned(&link, &data, |_| esn0_db);
        Reception::by(Receiver::owned(&config).unwrap(), &symbols, 7777)
            .assert_whole(&data, &format!("{link:?}"));
    }
}
