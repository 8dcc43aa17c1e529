//! Captures with pieces missing, or made of pieces of different transmissions.

use crate::radio::{Reception, noisy, send};
use crate::support::{code, random_bits, rng};
use bmst::link::LinkConfig;
use bmst::stream::Cause;
use bmst::{Params, modem::Modulation};
use rand::RngExt;

fn small(length: u64) -> LinkConfig<'static> {
    let params = Params::outer(code("8,4")).with_blocks(512).with_memory(4);
    LinkConfig::new(params).with_modulation(Modulation::Qpsk).with_length(length)
}

/// The symbols of one of its units.
const UNIT: usize = 2048 + 256;

/// `data` with another first and last byte.
fn twin(data: &[u8]) -> Vec<u8> {
    [&[!data[0]], &data[1..data.len() - 1], &[!data[data.len() - 1]]].concat()
}

#[test]
fn bytes_after_a_silence_that_could_hide_a_fresh_start_are_unconfirmed() {
    let data = random_bits(&mut rng(1), 8 * 30_000);
    let [first, second] = [&data, &twin(&data)].map(|data| send(&small(1000), data));
    for (silence, is_long) in [(110_000, true), (90_000, false)] {
        let capture = [&first[..100_000], &vec![[0.0; 2]; silence], &second[102_000..]].concat();
        let heard = &Reception::of(&capture).transmissions[0];
        assert_eq!((heard.data.len(), heard.summary.is_intact()), (data.len(), !is_long));
        if is_long {
            heard.assert_names_all_damage(&data);
            assert!(
                heard
                    .damage
                    .iter()
                    .all(|(bytes, cause)| bytes.start > 8000 && *cause == Cause::Unconfirmed)
            );
        }
    }
}

#[test]
fn pieces_of_different_transmissions_never_pass_for_a_whole_one() {
    let mut rng = rng(2);
    let mut doubted = 0;
    for case in 0..300 {
        let link = small([1000, 28, 12][case % 3]).with_spread([1, 1, 3][rng.random_range(0..3)]);
        let data = random_bits(&mut rng, 8 * 10_000);
        let is_twin = rng.random();
        let bytes = [10_000, 14_000][rng.random_range(0..2)];
        let other = if is_twin { twin(&data) } else { random_bits(&mut rng, 8 * bytes) };
        let [first, second] = [&data, &other].map(|data| send(&link, data));
        let stop = rng.random_range(0..first.len());
        // Most often where a hole could be mended.
        let near = (stop + rng.random_range(0..2 * UNIT)).min(second.len());
        let start = if rng.random_ratio(3, 4) { near } else { rng.random_range(0..second.len()) };
        let gap = [0, rng.random_range(0..start + 1), start + rng.random_range(0..9999)]
            [rng.random_range(0..3)];
        // Version 1 cannot show a switch between files that agree around it, in less time than
        // the second took to get there. It is then the same signal as a dropout.
        if is_twin && gap < start {
            continue;
        }
        let mut capture = [&first[..stop], &vec![[0.0; 2]; gap], &second[start..]].concat();
        if rng.random() {
            capture = noisy(&capture, 6.0);
        }
        let reception = Reception::of(&capture);
        for heard in reception.transmissions.iter().filter(|_| reception.missed == 0) {
            assert!(
                !heard.summary.is_intact() || heard.data == data || heard.data == other,
                "case {case}"
            );
            doubted += usize::from(
                heard.damage.iter().all(|(_, cause)| *cause == Cause::Unconfirmed)
                    && heard.summary.damaged,
            );
        }
    }
    assert!(doubted > 10, "only {doubted} cases would have passed but for the silence");
}

#[test]
fn units_dropped_up_to_a_place_in_the_tail_are_counted() {
    let data = random_bits(&mut rng(3), 8 * 70_000);
    for (length, spread, dropped) in
        [(1000, 1, 100), (1000, 1, 200), (1000, 1, 30), (90, 1, 100), (1000, 3, 140)]
    {
        let link = small(length).with_spread(spread);
        let clean = noisy(&send(&link, &data), 6.0);
        let end = clean.len() - 5000 - (5 + spread) * UNIT - 1000;
        let capture = [&clean[..end - dropped * UNIT], &clean[end..]].concat();
        let reception = Reception::of(&capture);
        let heard = &reception.transmissions[0];
        heard.assert_names_all_damage(&data);
        assert_eq!(reception.slips.iter().sum::<i64>(), -((dropped * UNIT) as i64));
        let last = data.len() - 20;
        assert_eq!(heard.data[last..data.len()], data[last..], "{length} {spread} {dropped}");
    }
}
