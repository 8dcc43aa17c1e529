//! What a receiver knows of the rates of an adaptive transmission.
//!
//! Markers and beacons tell the sum of all `K` so far. Where too many markers were missed for the
//! single `K` to be known, any that add up to that sum put the later bytes in their places.

use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::header::Position;
use crate::radio::link::signal::stamp::{RECENT, Rates, Stamp};
use crate::stream::adaptive::INFO_ROWS;

/// The latest marker or beacon.
#[derive(Clone, Copy)]
struct Anchor {
    unit: u64,
    rates: Rates,
    /// How many of the recent rates it tells. A beacon tells none.
    told: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Ledger {
    /// The next sub-block to give a rate to, and the sum of `K` before it.
    next: Position,
    /// Its `K`, if a marker before the anchor has told it.
    due: Option<u8>,
    anchor: Anchor,
    /// The `K` of the latest sub-block of data.
    latest: u8,
    /// Whether any `K` has been a guess.
    pub has_guessed: bool,
}

/// The sub-blocks of data before this one, if all frames are full.
fn data_before(link: &LinkConfig, number: u64) -> u64 {
    number / link.frame_units() * link.length + (number % link.frame_units()).min(link.length)
}

impl Ledger {
    /// Starts at sub-block `first`, which starts the frame that `beacon` is in.
    pub fn new(link: &LinkConfig, first: u64, beacon: Position) -> Self {
        // If the beacon comes later, the frame's start is lost, and the mean rate can stand for it.
        let [before, all] = [first, beacon.unit].map(|unit| u128::from(data_before(link, unit)));
        let sum = (u128::from(beacon.sum) * before / all.max(1)) as u64;
        Self {
            next: Position { unit: first, sum },
            due: None,
            anchor: Anchor::of(beacon),
            latest: *INFO_ROWS.start(),
            has_guessed: false,
        }
    }

    /// The payload bits before the next sub-block.
    pub fn bits(&self, link: &LinkConfig) -> u64 {
        Self::bits_before(link, self.next)
    }

    pub fn bits_before(link: &LinkConfig, Position { unit, sum }: Position) -> u64 {
        link.load().map_or(0, |load| load.bits(sum, data_before(link, unit)))
    }

    /// The sum of `K` before the marker with this stamp, which is not an earlier one.
    pub fn sum_at(&self, stamp: Stamp) -> u64 {
        stamp.rates(self.anchor.rates.sum).map_or(0, |rates| rates.sum)
    }

    pub fn hear_beacon(&mut self, beacon: Position) {
        self.hear(Anchor::of(beacon));
    }

    pub fn hear_marker(&mut self, unit: u64, stamp: Stamp) {
        if let Some(rates) = stamp.rates(self.anchor.rates.sum) {
            self.hear(Anchor { unit, rates, told: RECENT });
        }
    }

    fn hear(&mut self, anchor: Anchor) {
        if anchor.unit >= self.anchor.unit {
            self.due = self.due.or(self.anchor.tells(self.next.unit));
            self.anchor = anchor;
        }
    }

    /// The `K` of the next sub-block, which is 0 in a tail. There is no data from `data_end` on.
    pub fn take(&mut self, link: &LinkConfig, data_end: u64) -> u8 {
        let number = self.next.unit;
        let told = self.due.take().or(self.anchor.tells(number));
        let info_rows = if number % link.frame_units() >= link.length || number >= data_end {
            0
        } else {
            told.unwrap_or_else(|| self.infer(link, data_end))
        };
        self.latest = if info_rows > 0 { info_rows } else { self.latest };
        self.next = Position { unit: number + 1, sum: self.next.sum + u64::from(info_rows) };
        info_rows
    }

    /// An equal share of what the sub-blocks up to the anchor must add up to.
    fn infer(&mut self, link: &LinkConfig, data_end: u64) -> u8 {
        let Anchor { unit, rates, told } = self.anchor;
        let earlier = rates.recent.get(1..told).unwrap_or_default();
        let end = unit.saturating_sub(earlier.len() as u64).min(data_end);
        let count = data_before(link, end).saturating_sub(data_before(link, self.next.unit));
        let known = self.next.sum + earlier.iter().copied().map(u64::from).sum::<u64>();
        self.has_guessed |= count != 1;
        let share = (rates.sum.saturating_sub(known) + count / 2).checked_div(count);
        let [least, most] = [INFO_ROWS.start(), INFO_ROWS.end()].map(|&bound| u64::from(bound));
        share.map_or(self.latest, |share| share.clamp(least, most) as u8)
    }

    /// The `K` to decode a sub-block with. A tail is zeros under any code, and keeps the last.
    pub fn latest(&self) -> u8 {
        self.latest
    }
}

impl Anchor {
    fn of(beacon: Position) -> Self {
        Self { unit: beacon.unit, rates: Rates { sum: beacon.sum, ..Rates::default() }, told: 0 }
    }

    fn tells(&self, number: u64) -> Option<u8> {
        let age = usize::try_from(self.unit.checked_sub(number)?).ok()?;
        self.rates.recent[..self.told].get(age).copied()
    }
}
