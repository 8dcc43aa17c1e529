//! Stimulus for a stand-alone unit: corners first, then ever less extreme random vectors.

use crate::inspect::Probe;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// `count` vectors back to back, at `scale` counts per LLR.
pub fn generate(probe: &Probe, scale: f64, count: usize, seed: u64) -> Vec<i32> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (ranges, [first_total, ports, _]) = (probe.ranges(), probe.widths());
    let mut words = Vec::with_capacity(count * ranges.len());
    for vector in 0..count {
        let size = (scale * [0.5, 2.0, 5.0, 12.0][rng.random_range(0..4)]).ceil() as i32;
        let tied = rng.random_range(0..=size);
        for (place, &(low, high)) in ranges.iter().enumerate() {
            let low = i32::from(low);
            let high = i32::from(high);
            let corners = [0, high, low, -high, 1, -1];
            let group =
                usize::from(place >= first_total) + usize::from(place >= first_total + ports);
            let word = match vector % 8 {
                // Every mix of one corner for the channel, one for all totals and one for all messages.
                _ if vector < 216.min(count / 2) => corners[vector / [36, 1, 6][group] % 6],
                0 => corners[rng.random_range(0..6)],
                1 => rng.random_range(low..=high),
                2 if group == 2 => 0,
                2 => tied * [1, -1][rng.random_range(0..2)],
                3 if rng.random_bool(0.3) => corners[rng.random_range(0..6)],
                _ => rng.random_range(-size..=size),
            };
            words.push(word.clamp(low, high));
        }
    }
    words
}
