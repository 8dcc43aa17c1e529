//! Looks through the samples for beacons, for a transmission's markers, and for those of others.

use super::acquisition::{self, Detection};
use super::event::LinkEvent;
use super::listener::Listener;
use super::search::{self, PLACES};
use super::strays::{Strays, Train, Window};
use crate::radio::link::signal::chips::PREAMBLE;
use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::refusal::Refusal;
use crate::radio::modem::complex::Sample;

/// How far above noise a correlation must stand for a marker that can be anywhere.
pub(super) const MARKER_SIGNIFICANCE: f32 = 24.0;
/// A search waits for this many new places, so that small pushes do not repeat its work.
const FEWEST_PLACES: usize = 256;
/// Stray markers are reported once none has come for so many samples.
const STRAYS_END: u64 = 1 << 21;

/// What a run of places holds. Each place is counted from the first.
pub(super) struct Sighting {
    pub places: usize,
    pub beacon: Option<Detection>,
    /// The first sync, unless it comes after the beacon.
    pub sync: Option<usize>,
}

/// What a search remembers from one run of places to the next.
#[derive(Default)]
pub(super) struct Lookout {
    strays: Strays,
    /// The last refusal, so that each beacon does not repeat it.
    refused: Option<Refusal>,
    /// The offset of the last transmission, which the next most likely shares.
    last_offset: f64,
    /// The last sync that the carrier was retuned to.
    retuned_at: Option<u64>,
}

impl Lookout {
    /// Searches the next places of `samples`, which start at number `from`, unless they are too few.
    /// `link` is that of the transmission at hand.
    pub fn scan(
        &mut self,
        (samples, from): (&[Sample], u64),
        link: Option<LinkConfig>,
        is_wide: bool,
        scratch: &mut [f32],
        events: &mut dyn Listener,
    ) -> Option<Sighting> {
        let after_last_place =
            link.map_or(0, |link| link.marker_symbols()).max(2 * PREAMBLE.length());
        let places = samples.len().saturating_sub(after_last_place).min(PLACES);
        // Only a transmission's data is worth a small search, which takes longer for each place.
        if places < if link.is_some() { FEWEST_PLACES } else { PLACES } {
            return None;
        }
        let beacon = acquisition::find(samples, places, is_wide, scratch);
        let before = beacon.map_or(places, |beacon| places.min(beacon.place + 1));
        let sync = link.map(|link| link.sync());
        let own = sync.and_then(|sync| {
            search::all(sync, samples, before, 0.0, MARKER_SIGNIFICANCE, scratch).next()
        });
        let carrier = if link.is_some() { 0.0 } else { self.last_offset };
        let range = acquisition::range(is_wide);
        let window =
            Window { samples, from, places: own.map_or(before, |own| own + 1), carrier, range };
        let is_quiet = link.is_none() && self.refused.is_none() && self.strays.train.is_none();
        let stray = self.strays.listen(&window, sync, scratch);
        if let Some(train) = self.strays.train.filter(|_| is_quiet && beacon.is_none()) {
            events.tell(LinkEvent::Overheard { sample: train.first });
        }
        Some(Sighting { places, beacon, sync: own.or(stray) })
    }

    /// Whether the sync at `at` is new. Each gets one more try on another carrier, and no more.
    pub fn may_retune_to(&mut self, at: u64) -> bool {
        self.retuned_at.replace(at) != Some(at)
    }

    /// Whether stray markers were heard, and stopped long before `sample`.
    pub fn have_strays_ended(&self, sample: u64) -> bool {
        self.strays.train.is_some_and(|train| sample > train.last + STRAYS_END)
    }

    /// Tells of any stray markers as a missed transmission, unless they can belong to one that started at `start`.
    pub fn report_strays(&mut self, start: u64, events: &mut dyn Listener) {
        let train = core::mem::take(&mut self.strays).train;
        // Those of a transmission that was refused have been accounted for.
        if let Some(train) = train.filter(|train| train.second < start && self.refused.is_none()) {
            events
                .tell(LinkEvent::Missed { sample: train.first, length: train.last - train.first });
        }
    }

    pub fn forget_strays(&mut self) {
        self.strays = Strays::default();
    }

    /// Notes the end of a transmission on this carrier, and forgets any strays that can be its own.
    pub fn note_end(&mut self, offset: f64, is_own: impl FnOnce(&Train) -> bool) {
        self.last_offset = offset;
        self.strays.train.take_if(|train| is_own(train));
    }

    /// Notes why the last beacon was refused, if it was, and tells of a reason that is new.
    pub fn note_refusal(&mut self, refusal: Option<Refusal>, events: &mut dyn Listener) {
        if let Some(refusal) = refusal.filter(|refusal| self.refused != Some(*refusal)) {
            events.tell(LinkEvent::Refused(refusal));
        }
        self.refused = refusal;
    }
}
