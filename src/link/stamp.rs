//! What a marker's words say.

use super::chips::word_chips;
use super::config::MARKER_WORDS;

/// The first word is the unit's number modulo this.
pub(super) const NUMBERS: u64 = 64;
/// The second is the next digit of that number, below this, or this plus the units left.
pub(super) const MOST_LEFT: u64 = 32;
/// Markers bridge fewer units than this.
pub(super) const MOST_AHEAD: u64 = NUMBERS * MOST_LEFT / 2;

/// What a marker's two words say.
#[derive(Clone, Copy)]
pub(super) struct Stamp(pub [u8; MARKER_WORDS]);

impl Stamp {
    /// `end` is the number of the marker after the last unit, once the sender knows it.
    pub fn new(unit: u64, end: Option<u64>) -> Self {
        let left = end.map(|end| end.saturating_sub(unit)).filter(|&left| left < MOST_LEFT);
        Self(
            [unit % NUMBERS, left.map_or(unit / NUMBERS % MOST_LEFT, |left| MOST_LEFT + left)]
                .map(|word| word as u8),
        )
    }

    /// The units from this marker to the transmission's end, if that is near.
    pub fn left(self) -> Option<u64> {
        u64::from(self.0[1]).checked_sub(MOST_LEFT)
    }

    /// The first unit from `earliest` on that can have this stamp. Stamps repeat, so it is `None` if
    /// a unit before `earliest` has the stamp and is nearer.
    pub fn unit(self, earliest: u64) -> Option<u64> {
        let [low, high] = self.0.map(u64::from);
        if self.left().is_some() {
            return Some(earliest + low.wrapping_sub(earliest) % NUMBERS);
        }
        let ahead = (NUMBERS * high + low).wrapping_sub(earliest) % (NUMBERS * MOST_LEFT);
        (ahead < MOST_AHEAD).then_some(earliest + ahead)
    }

    /// Whether each chip of the words is negative.
    pub fn chips(self, repeats: usize) -> impl Iterator<Item = bool> {
        (0..repeats * MARKER_WORDS)
            .flat_map(move |place| word_chips(self.0[place % MARKER_WORDS], place))
    }
}
