//! Transmissions, through what a real radio does to them.

use crate::radio::{Reception, esn0_db, noisy, rate_half, send, turn};
use crate::support::{code, paper_codes, random_bits, rng};
use bmst::Params;
use bmst::analysis::{modulated_limit_db, shannon_limit_db};
use bmst::link::{LinkConfig, Receiver, ReceiverConfig, Refusal, Sender};
use bmst::modem::Modulation;
use bmst::options::Interleaver;

#[test]
fn every_code_is_found_and_decoded_1_5_db_from_its_limit() {
    for code in paper_codes() {
        let link = LinkConfig::new(Params::outer(code));
        let data = random_bits(&mut rng(1), 8 * 30_000);
        let mut samples = noisy(
            &send(&link, &data),
            esn0_db(&link, shannon_limit_db(code.rate()).unwrap() + 1.5),
        );
        turn(&mut samples, 0.01, 10.0 * code.info_rows() as f32);
        Reception::of(&samples).assert_whole(&data, &code.to_string());
    }
}

#[test]
fn every_modulation_survives_any_phase_gain_and_conjugation_and_its_level_is_measured() {
    for (&modulation, case) in
        Modulation::ALL.iter().flat_map(|modulation| (0..4).map(move |case| (modulation, case)))
    {
        let link = rate_half(modulation);
        let data = if case == 0 { vec![0; 30_000] } else { random_bits(&mut rng(2), 8 * 30_000) };
        let esn0_db = modulated_limit_db(modulation, 0.5).unwrap()
            + 10.0 * (0.5 * modulation.bits() as f64).log10()
            + 1.3;
        let symbols = send(&link, &data);
        let energy: f32 = symbols.iter().map(|[i, q]| i * i + q * q).sum();
        assert!((energy / symbols.len() as f32 - 1.0).abs() < 0.03);
        let mut samples = noisy(&symbols, esn0_db);
        turn(&mut samples, [1.0, 1e-7, 3e8, 0.3][case], 97.0 * case as f32);
        samples.iter_mut().filter(|_| case % 2 == 1).for_each(|[_, q]| *q = -*q);
        let reception = Reception::of(&samples);
        reception.assert_whole(&data, &format!("{modulation:?} {case}"));
        assert_eq!(reception.ended_early, 1);
        assert!(
            reception.levels_db.iter().all(|&level| (f64::from(level) - esn0_db).abs() < 1.3),
            "{:?}",
            reception.levels_db
        );
    }
}

#[test]
fn slow_changes_of_phase_gain_and_noise_are_followed() {
    let link = rate_half(Modulation::Qam16);
    let data = random_bits(&mut rng(3), 8 * 150_000);
    let mut symbols = send(&link, &data);
    let count = symbols.len() as f32;
    symbols
        .chunks_mut(16)
        .zip(0..)
        .for_each(|(run, at)| turn(run, 4f32.powf(16.0 * at as f32 / count), 0.02 * at as f32));
    let reception = Reception::of(&noisy(&symbols, 6.6));
    reception.assert_whole(&data, "drift");
    assert!(
        reception.transmissions[0].summary.mended == 0 && reception.levels_db.last() > Some(&16.0)
    );
}

#[test]
fn one_event_in_a_frame_costs_no_byte_wherever_it_falls() {
    for modulation in [Modulation::Bpsk, Modulation::Qpsk] {
        let link = rate_half(modulation).with_length(20);
        let data = random_bits(&mut rng(4), 8 * 33_000);
        let clean = noisy(&send(&link, &data), esn0_db(&rate_half(modulation), 2.0));
        let end = clean.len() - 5000;
        // In the first preamble, header and marker, in the last marker, and all along.
        let places = [5500, 7000, 8100, end - 100, end - 9000]
            .into_iter()
            .chain((1..9).map(|ninth| ninth * end / 9));
        for (at, event) in places.flat_map(|at| (0..6).map(move |event| (at, event))) {
            let mut samples = clean.clone();
            match event {
                0 => _ = samples.remove(at),
                1 => _ = samples.splice(at..at, clean[..300].to_vec()),
                2 => _ = samples.drain(at..(at + 8192).min(clean.len())),
                3 => turn(&mut samples[at..], 1.0, 360.0 / (2 * modulation.bits()) as f32),
                4 => turn(&mut samples[at..], 3.0, 0.0),
                _ => samples[at..].iter_mut().for_each(|[_, q]| *q = -*q),
            }
            Reception::of(&samples)
                .assert_whole(&data, &format!("{modulation:?}, event {event} at {at}"));
        }
    }
}

#[test]
fn many_sub_blocks_of_samples_may_be_dropped_or_inserted() {
    let link = LinkConfig::new(Params::outer(code("8,4")).with_blocks(256));
    let data = random_bits(&mut rng(5), 8 * 60_000);
    let clean = noisy(&send(&link, &data), 1.0);
    let mut samples = clean.clone();
    samples.splice(300_000..300_000, noisy(&[[0.0; 2]; 190_000], 1.0));
    let reception = Reception::of(&samples);
    reception.assert_whole(&data, "inserted");
    assert_eq!(reception.slips, [200_000]);

    // The second drop is a whole number of units, so each marker is still where one is expected.
    for (at, count) in [(200_000, 500_001), (400_000, 9 * (2048 + 384))] {
        let samples = [&clean[..at], &clean[at + count..]].concat();
        let reception = Reception::of(&samples);
        let heard = &reception.transmissions[0];
        heard.assert_names_all_damage(&data);
        assert_eq!((heard.data.len(), &reception.slips[..]), (data.len(), &[-(count as i64)][..]));
        assert!(heard.summary.unsettled as usize <= count / 2432 + 6);
    }
}

#[test]
fn spreading_outlasts_a_dropped_sample_every_50_sub_blocks() {
    let data = random_bits(&mut rng(6), 8 * 400_000);
    for (spread, survives) in [(32, true), (1, false)] {
        let link = rate_half(Modulation::Qpsk).with_spread(spread);
        let mut samples = noisy(&send(&link, &data), esn0_db(&link, 2.0));
        (1..7).for_each(|count| _ = samples.remove(count * 50 * 10_496));
        let heard = &Reception::of(&samples).transmissions[0];
        heard.assert_names_all_damage(&data);
        assert_eq!(heard.summary.is_intact(), survives);
    }
}

#[test]
fn tiny_messages_survive_in_pieces_of_any_size_and_one_after_another() {
    let mut capture = Vec::new();
    let messages = [&b""[..], b"x", b"x", &[7; 4096], b"spread"];
    for (message, &modulation) in
        messages.iter().zip([0, 1, 1, 2, 4].map(|number| &Modulation::ALL[number]))
    {
        let link = rate_half(modulation)
            .with_spread(if message.len() == 6 { 7 } else { 1 })
            .fitted_to(message.len() as u64);
        assert!(link.params().blocks() < 2560);
        capture.extend(send(&link, message));
    }
    for (samples, piece) in
        [(capture.clone(), 1), (noisy(&capture, 18.0), 100), (capture, usize::MAX)]
    {
        let reception =
            Reception::by(Receiver::owned(&ReceiverConfig::new()).unwrap(), &samples, piece);
        assert!(reception.transmissions.iter().all(|heard| heard.summary.is_intact()));
        assert_eq!(
            reception.transmissions.iter().map(|heard| &heard.data[..]).collect::<Vec<_>>(),
            messages
        );
    }
}

#[test]
fn joining_late_gives_every_later_frame_and_a_cut_gives_what_came_before() {
    for spread in [1, 5] {
        let link = LinkConfig::new(Params::outer(code("8,3")).with_blocks(333))
            .with_length(49)
            .with_spread(spread);
        let data = random_bits(&mut rng(7), 8 * 30_000);
        let samples = noisy(&send(&link, &data), 1.0);
        let frame_bytes = 49 * link.params().payload_bits() / 8;

        let late = Reception::of(&samples[samples.len() / 2..]);
        let heard = &late.transmissions[0];
        let missed = late.missed as usize;
        heard.assert_names_all_damage(&data[missed..]);
        assert_eq!(missed + heard.data.len(), data.len());
        assert!(
            missed > 0
                && heard
                    .damage
                    .iter()
                    .all(|(bytes, _)| missed + (bytes.end as usize) < 15_000 + frame_bytes)
        );

        // A second transmission ends the first.
        let cut = Reception::of(&[&samples[..samples.len() / 2], &samples[5000..]].concat());
        let [first, second] = &cut.transmissions[..] else { panic!("{}", cut.transmissions.len()) };
        first.assert_names_all_damage(&data[..first.data.len().max(13_000)]);
        assert!(
            !first.summary.is_intact()
                && first.data[..13_000] == data[..13_000]
                && second.data == data
        );
    }
}

#[test]
fn what_a_header_cannot_say_or_a_workspace_cannot_hold_is_refused_by_name() {
    let product = Params::outer(code("4,1+4,2")).with_blocks(301).with_memory(3);
    let table = product.permutations().unwrap();
    let link = LinkConfig::new(product.with_interleaver(Interleaver::Table(&table)))
        .with_modulation(Modulation::Psk8);
    let samples = noisy(&send(&link, b"own code"), 12.0);
    let hear = |given: ReceiverConfig, bytes: usize| {
        Reception::by(Receiver::new(&given, vec![0xA5; bytes]).unwrap(), &samples, 999)
    };
    let enough = link.receiver_bytes(0);
    let given = ReceiverConfig::new().with_product(product.code());
    assert_eq!(hear(ReceiverConfig::new(), enough).refusals, [Refusal::NeedsProduct]);
    assert_eq!(hear(given, enough).refusals, [Refusal::NeedsTable]);
    assert!(matches!(
        hear(given.with_table(&table), enough - 1).refusals[..],
        [Refusal::Unusable(_)]
    ));
    hear(given.with_table(&table), enough).assert_whole(b"own code", "product");

    let seeded = LinkConfig::new(
        Params::outer(code("16,9"))
            .with_interleaver(Interleaver::Random(u64::MAX))
            .with_outer_strength(8),
    );
    Reception::of(&send(&seeded.fitted_to(4), b"seed"))
        .assert_whole(b"seed", "random interleavers");
    assert!(Sender::owned(&LinkConfig::new(Params::new(code("8,4"), 5))).is_err());
    assert!(
        Sender::owned(&seeded.with_spread(0)).is_err()
            && Sender::owned(&seeded.with_length(4097)).is_err()
    );
}

#[test]
fn noise_and_absurd_values_give_no_event() {
    let mut samples = noisy(&vec![[0.0; 2]; 2_000_000], 0.0);
    samples[..500_000].iter_mut().for_each(|[_, q]| *q = 0.0);
    samples[600_000..600_005].copy_from_slice(
        &[f32::NAN, f32::INFINITY, f32::MAX, f32::MIN_POSITIVE, -0.0].map(|odd| [odd; 2]),
    );
    let mut receiver = Receiver::owned(&ReceiverConfig::new()).unwrap();
    receiver.push_f32(&samples, &mut |event| panic!("{event:?}")).unwrap();
    receiver.push_i16(&[[i16::MIN; 2]; 9000], &mut |event| panic!("{event:?}")).unwrap();
    receiver.finish(&mut |event| panic!("{event:?}")).unwrap();
}
