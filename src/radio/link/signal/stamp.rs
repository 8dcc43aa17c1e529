//! What a marker's words say, in each version of the signal.

use super::chips::{WORD, WORD_BITS, Word, word_chips};
use super::config::{ADAPTIVE_WORDS, MARKER_WORDS};
use crate::codec::code::SplitMix;
use core::ops::Range;

/// In version 1, the first word is the unit's number modulo this.
pub(crate) const NUMBERS: u64 = 64;
/// The second is the next digit of that number, below this, or this plus the units left.
pub(crate) const MOST_LEFT: u64 = 32;
/// Its markers bridge fewer units than this.
pub(crate) const MOST_AHEAD: u64 = NUMBERS * MOST_LEFT / 2;

/// The sub-blocks whose `K` a marker of version 2 tells: its own, and those before it.
pub(crate) const RECENT: usize = 4;
/// Its fields, as bits of one number, from the least significant.
const UNIT: Range<u32> = 46..56;
const LEFT: Range<u32> = 41..46;
const SUM: Range<u32> = 28..41;
const RATES: Range<u32> = 12..28;
const CHECK: Range<u32> = 0..12;

const fn modulus(field: Range<u32>) -> u64 {
    1 << (field.end - field.start)
}

fn get(bits: u64, field: Range<u32>) -> u64 {
    (bits >> field.start) % modulus(field)
}

fn put(value: u64, field: Range<u32>) -> u64 {
    (value % modulus(field.clone())) << field.start
}

/// The check on the other fields. It is not linear, so that no two names agree on all markers.
fn check(name: u32, bits: u64) -> u64 {
    let key = SplitMix::starting_at(name.into()).next();
    get(SplitMix::starting_at(key ^ bits >> CHECK.end).next(), CHECK)
}

/// The rates of an adaptive transmission up to some sub-block.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rates {
    /// The sum of `K` over all sub-blocks before it.
    pub sum: u64,
    /// Its own `K`, and then that of each one before it. A tail has 0.
    pub recent: [u8; RECENT],
}

impl Rates {
    /// Goes on to the next sub-block.
    pub fn push(&mut self, info_rows: u8) {
        self.sum += u64::from(self.recent[0]);
        self.recent.rotate_right(1);
        self.recent[0] = info_rows;
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Stamp {
    /// Version 1: the two words.
    Plain([u8; MARKER_WORDS]),
    /// Version 2: the bits of all words.
    Adaptive(u64),
}

impl Stamp {
    /// `end` is the number of the marker after the last unit, once the sender knows it.
    pub fn plain(unit: u64, end: Option<u64>) -> Self {
        let left = end.map(|end| end.saturating_sub(unit)).filter(|&left| left < MOST_LEFT);
        let high = left.map_or(unit / NUMBERS % MOST_LEFT, |left| MOST_LEFT + left);
        Self::Plain([unit % NUMBERS, high].map(|word| word as u8))
    }

    pub fn adaptive(name: u32, unit: u64, end: Option<u64>, rates: &Rates) -> Self {
        let left = end.map_or(u64::MAX, |end| end.saturating_sub(unit)).min(modulus(LEFT) - 1);
        let recent = rates.recent.iter().fold(0, |all, &info_rows| all << 4 | u64::from(info_rows));
        let bits = put(unit, UNIT) | put(left, LEFT) | put(rates.sum, SUM) | put(recent, RATES);
        Self::Adaptive(bits | check(name, bits))
    }

    /// The stamp that two words are, and whether the signal is conjugated, which negates them all.
    pub fn read_plain([low, high]: [Word; MARKER_WORDS]) -> Option<(Self, bool)> {
        let conjugate = low.value >= WORD as u8;
        let stamp = Self::Plain([low, high].map(|word| word.value % WORD as u8));
        (conjugate == (high.value >= WORD as u8)).then_some((stamp, conjugate))
    }

    /// The same for the transmission called `name`. If the check fails, the least certain word is
    /// given its second likeliest value.
    pub fn read_adaptive(name: u32, words: [Word; ADAPTIVE_WORDS]) -> Option<(Self, bool)> {
        let doubtful = (0..words.len()).min_by(|&a, &b| words[a].lead.total_cmp(&words[b].lead));
        let trials = [(None, false), (None, true), (doubtful, false), (doubtful, true)];
        trials.into_iter().find_map(|(changed, conjugate)| {
            let bits = words.iter().enumerate().fold(0, |bits, (place, word)| {
                let value = if changed == Some(place) { word.runner_up } else { word.value };
                bits << WORD_BITS | u64::from(value ^ (WORD as u8 * u8::from(conjugate)))
            });
            (get(bits, CHECK) == check(name, bits)).then_some((Self::Adaptive(bits), conjugate))
        })
    }

    /// What stands in for a marker before `unit` that was not heard, though this later one was.
    /// In version 2 that is this one, which tells the rates before it too.
    pub fn for_hidden(self, unit: u64) -> Self {
        if let Self::Plain(_) = self { Self::plain(unit, None) } else { self }
    }

    /// The units from this marker to the transmission's end, if that is near.
    pub fn left(self) -> Option<u64> {
        match self {
            Self::Plain([_, high]) => u64::from(high).checked_sub(MOST_LEFT),
            Self::Adaptive(bits) => Some(get(bits, LEFT)).filter(|left| left + 1 < modulus(LEFT)),
        }
    }

    /// The first unit from `earliest` on that can have this stamp. Stamps repeat, so it is `None` if
    /// a unit before `earliest` has the stamp and is nearer.
    pub fn unit(self, earliest: u64) -> Option<u64> {
        let (number, period, reach) = match self {
            Self::Plain([low, _]) if self.left().is_some() => (low.into(), NUMBERS, NUMBERS),
            Self::Plain([low, high]) => {
                (NUMBERS * u64::from(high) + u64::from(low), NUMBERS * MOST_LEFT, MOST_AHEAD)
            }
            Self::Adaptive(bits) => (get(bits, UNIT), modulus(UNIT), modulus(UNIT) / 2),
        };
        let ahead = number.wrapping_sub(earliest) % period;
        (ahead < reach).then_some(earliest + ahead)
    }

    /// The rates that it tells, with the first sum from `least_sum` on that it can mean.
    pub fn rates(self, least_sum: u64) -> Option<Rates> {
        let Self::Adaptive(bits) = self else { return None };
        let recent =
            core::array::from_fn(|age| (get(bits, RATES) >> (4 * (RECENT - 1 - age))) as u8 & 15);
        Some(Rates {
            sum: least_sum + get(bits, SUM).wrapping_sub(least_sum) % modulus(SUM),
            recent,
        })
    }

    /// Whether each chip of the words is negative.
    pub fn chips(self, repeats: usize) -> impl Iterator<Item = bool> {
        let (bits, count) = match self {
            Self::Plain([low, high]) => {
                (u64::from(low) << WORD_BITS | u64::from(high), MARKER_WORDS)
            }
            Self::Adaptive(bits) => (bits, ADAPTIVE_WORDS),
        };
        let value = move |word: usize| (bits >> (WORD_BITS * (count - 1 - word))) as u8 & 127;
        (0..repeats * count).flat_map(move |place| word_chips(value(place % count), place))
    }
}
