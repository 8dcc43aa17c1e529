//! Listens for markers that belong to no known transmission, so that none is missed in silence.
//!
//! Without a header, neither the length of the sync nor the carrier is known. Every length is tried
//! at the last known carrier, and the shorter ones also at each other frequency in turn. Noise can
//! pass for one sync, but not for three that are evenly spaced.

use super::search;
use crate::radio::link::signal::chips::{Golay, WORD};
use crate::radio::link::signal::config::MAX_SYNC;
use crate::radio::modem::complex::Sample;

const LENGTHS: usize = (MAX_SYNC / WORD).ilog2() as usize + 1;
/// Longer syncs would need too many frequencies.
const LONGEST_SWEPT: usize = 512;
const SIGNIFICANCE: f32 = 24.0;
/// After a sync is heard, its frequency is kept for so many samples.
const DWELL: u64 = 1 << 18;

/// A run of markers.
#[derive(Clone, Copy)]
pub(super) struct Train {
    /// Where the first that was heard is, the second, and the last.
    pub first: u64,
    pub second: u64,
    pub last: u64,
}

/// What has been heard of one length of sync.
#[derive(Clone, Copy, Default)]
struct Track {
    /// Where the last three were, the latest first.
    places: [Option<u64>; 3],
    /// The frequency that is being tried, in steps of the sync's resolution.
    steps: i32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Strays {
    tracks: [Track; LENGTHS],
    pub train: Option<Train>,
}

/// Where and how to listen.
pub(super) struct Window<'a> {
    pub samples: &'a [Sample],
    /// The number of the first sample, and the places from there on.
    pub from: u64,
    pub places: usize,
    /// The likeliest carrier, and how far from 0 any other can be.
    pub carrier: f64,
    pub range: f64,
}

impl Strays {
    /// Returns the place of the first sync that is `wanted`, at whatever frequency.
    pub fn listen(
        &mut self,
        window: &Window,
        wanted: Option<Golay>,
        scratch: &mut [f32],
    ) -> Option<usize> {
        let mut found = None;
        for (number, track) in self.tracks.iter_mut().enumerate() {
            let sync = Golay::sync(WORD << number);
            let other = track.other_frequency(sync.length(), window);
            for frequency in [window.carrier].into_iter().chain(other) {
                for place in search::all(
                    sync,
                    window.samples,
                    window.places,
                    frequency,
                    SIGNIFICANCE,
                    scratch,
                ) {
                    if wanted.is_some_and(|wanted| wanted.stages == sync.stages) {
                        found.get_or_insert(place);
                    }
                    let train = track.note(window.from + place as u64, sync.length());
                    let grown = |train: Train| {
                        self.train.map_or(train, |old| Train { last: train.last, ..old })
                    };
                    self.train = train.map(grown).or(self.train);
                }
            }
        }
        found
    }
}

impl Track {
    fn other_frequency(&mut self, length: usize, window: &Window) -> Option<f64> {
        let most = libm::round(window.range * length as f64) as i32;
        if self.places[0].is_none_or(|last| window.from > last + DWELL) {
            self.steps = if self.steps >= most { -most } else { self.steps + 1 };
        }
        let frequency = f64::from(self.steps) / length as f64;
        (length <= LONGEST_SWEPT && frequency != window.carrier).then_some(frequency)
    }

    /// Takes a sync at `at`. Gives the train that it completes, if its spacing has been seen before.
    fn note(&mut self, at: u64, length: usize) -> Option<Train> {
        // A strong sync's side lobes pass too.
        if self.places[0].is_some_and(|last| at < last + 2 * length as u64) {
            return None;
        }
        let [last, before, earliest] = self.places;
        self.places = [Some(at), last, before];
        let (last, before) = (last?, before?);
        // A false sync may lie between two true ones, so one may be skipped.
        let triples = [
            Some((before, last)),
            earliest.map(|first| (first, before)),
            earliest.map(|first| (first, last)),
        ];
        let (first, second) =
            triples.into_iter().flatten().find(|(first, second)| at - second == second - first)?;
        Some(Train { first, second, last: at })
    }
}
