//! Finds transmissions in samples, and holds all that is known of the one at hand.

use super::acquisition;
use super::event::LinkEvent;
use super::listener::Listener;
use super::samples::Samples;
use super::search::{self, PLACES, SCRATCH_BYTES};
use super::session::Session;
use super::strays::{Strays, Train, Window};
use crate::codec::error::Result;
use crate::codec::workspace::sealed::Pinned;
use crate::codec::workspace::{self, typed};
use crate::radio::link::signal::chips::PREAMBLE;
use crate::radio::link::signal::config::{LinkConfig, MAX_SYNC, ReceiverConfig};
use crate::radio::link::signal::header::MAX_BEACON;
use crate::radio::link::signal::marker::Marker;
use crate::radio::link::signal::refusal::Refusal;
use crate::radio::modem::carrier::Carrier;
use crate::radio::modem::complex::{Sample, as_floats};
use crate::radio::modem::conditioner::Conditioner;
use crate::radio::modem::oscillator::Oscillator;

/// How far above noise a correlation must stand: for a marker anywhere, and for one in its expected place.
const MARKER_SIGNIFICANCE: f32 = 24.0;
pub(super) const EXPECTED_SIGNIFICANCE: f32 = 10.0;
/// A search waits for this many new places, so that small pushes do not repeat its work.
const FEWEST_PLACES: usize = 256;
/// Samples are taken in, and levelled, this many at a time.
pub(super) const PIECE: usize = 1024;
/// The units' worth of samples to wait for the last markers of a transmission whose end is known.
pub(super) const PATIENCE: u64 = 64;
/// After so many samples without a marker, the carrier is no longer taken to drift on.
const LONGEST_DRIFT: u64 = 1 << 21;
/// Stray markers are reported once none has come for so many samples.
const STRAYS_END: u64 = 1 << 21;
/// The samples to hold while there is no transmission.
const SEARCH_SAMPLES: usize = MAX_BEACON + PLACES + MAX_SYNC + PIECE;

/// A marker, where it starts, and its unit.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub at: u64,
    pub unit: u64,
    pub marker: Marker,
    /// How far it has been moved forward in the buffer, to close the gaps that underruns left in its unit.
    pub moved: u64,
}

#[derive(Clone, Copy)]
pub(super) enum State {
    /// Looks for a preamble and, within a transmission, for a marker, from this sample on.
    Searching(u64),
    /// Reads a header, from this many of its repetitions.
    Beacon { at: u64, repeats: usize, frequency: f64 },
    /// Waits for the marker after this one.
    Following(Found),
}

pub(super) struct Tracker<'a> {
    pub given: ReceiverConfig<'a>,
    pub samples: Samples,
    /// The samples that there is room for.
    pub capacity: usize,
    pub state: State,
    pub session: Option<Session<'a>>,
    /// No marker to come has a lower number.
    pub earliest: u64,
    /// The place and unit of the last marker that its neighbour has confirmed.
    pub confirmed: Option<(u64, u64)>,
    /// The last refusal, so that each beacon does not repeat it.
    pub refused: Option<Refusal>,
    /// Where the capture ends, once that is known.
    pub last: u64,
    /// Before this sample, the next marker cannot be whole.
    pub awaited: u64,
    conditioner: Conditioner,
    /// What is left of the carrier after the samples' oscillator.
    pub carrier: Option<Carrier>,
    pub clock_error: Option<f32>,
    /// The offset and the clock error that were last reported.
    pub reported: Option<[f32; 2]>,
    /// The offset that was taken off the samples before they came here.
    pub tuned: f64,
    pub strays: Strays,
    /// The offset of the last transmission, which the next most likely shares.
    last_offset: f64,
    /// The last sync that the carrier was retuned to.
    retuned_at: Option<u64>,
}

/// Up to [`PIECE`] samples.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Floats(&'a [[f32; 2]]),
    Counts(&'a [Sample]),
    Silence,
}

/// The parts of the workspace.
pub(super) struct Parts<'a> {
    pub scratch: &'a mut [f32],
    pub samples: &'a mut [Sample],
    pub session: &'a mut [u8],
}

pub(super) const fn fixed_regions(capacity: usize) -> [usize; 2] {
    [SCRATCH_BYTES, capacity.saturating_mul(size_of::<Sample>())]
}

pub(super) fn parts(bytes: &mut [u8], capacity: usize) -> Parts<'_> {
    let (fixed, session) = bytes.split_at_mut(workspace::total_bytes(&fixed_regions(capacity)));
    let [scratch, samples] = workspace::split(fixed, fixed_regions(capacity));
    Parts { scratch: typed(scratch), samples: typed(samples), session }
}

/// Whether stray markers can be those of the transmission at hand, whose words were spoilt.
fn may_be_own(train: &Train, session: &Session, confirmed: Option<(u64, u64)>) -> bool {
    // If its end was never announced, its loss is told anyway.
    let Some(end) = session.end else { return true };
    let link = &session.link;
    confirmed.is_some_and(|(at, unit)| {
        let last_marker = at + link.marker_start(end).saturating_sub(link.marker_start(unit));
        train.last.abs_diff(last_marker) < link.marker_symbols() as u64
    })
}

impl LinkConfig<'_> {
    pub(super) const fn receiver_samples(&self) -> usize {
        // Near its lowest rate an adaptive link now and then loses a marker, and must look past it.
        let units = if self.name.is_some() { 2 } else { 1 };
        let unit = self.data_symbols().saturating_add(self.marker_symbols());
        (SEARCH_SAMPLES + self.marker_symbols()).saturating_add(unit.saturating_mul(units))
    }

    /// The bytes that a [`Receiver`](crate::link::Receiver) needs for this link, for two-way decoding with this
    /// [reach](crate::stream::StreamConfig::with_reach). 0 where it would refuse a size.
    pub const fn receiver_bytes(&self, reach: u64) -> usize {
        if self.sender_bytes() == 0 {
            return 0;
        }
        workspace::total_bytes(&fixed_regions(self.receiver_samples()))
            .saturating_add(Session::bytes(self, reach))
    }
}

impl ReceiverConfig<'_> {
    /// The smallest workspace, in which a receiver can only search.
    pub const LEAST_BYTES: usize = workspace::total_bytes(&fixed_regions(SEARCH_SAMPLES));
}

impl<'a> Tracker<'a> {
    pub fn new(given: &ReceiverConfig<'a>) -> Self {
        Self {
            given: *given,
            samples: Samples::default(),
            capacity: SEARCH_SAMPLES,
            state: State::Searching(0),
            session: None,
            earliest: 0,
            confirmed: None,
            refused: None,
            last: u64::MAX,
            awaited: 0,
            conditioner: Conditioner::default(),
            carrier: None,
            clock_error: None,
            reported: None,
            tuned: 0.0,
            strays: Strays::default(),
            last_offset: 0.0,
            retuned_at: None,
        }
    }

    /// The first sample that may still be read.
    pub fn needed_from(&self) -> u64 {
        match self.state {
            State::Searching(at)
            | State::Beacon { at, .. }
            | State::Following(Found { at, .. }) => at,
        }
    }

    /// Takes a piece in, and goes on from there.
    pub fn take(
        &mut self,
        workspace: &mut dyn Pinned,
        piece: Piece,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        let Parts { scratch, samples: buffer, .. } = parts(workspace.as_mut(), self.capacity);
        if self.samples.held + PIECE > self.capacity {
            self.samples.drop_before(buffer, self.needed_from());
        }
        let (room, rest) = scratch.split_at_mut(2 * PIECE);
        let room = room.as_chunks_mut().0;
        let cleaned = match piece {
            Piece::Floats(floats) => self.conditioner.clean(floats, room),
            Piece::Counts(counts) => self.conditioner.clean(as_floats(counts, rest), room),
            Piece::Silence => {
                room.fill([0.0; 2]);
                (&*room, 0.0)
            }
        };
        let factor = self.samples.add(buffer, cleaned, matches!(piece, Piece::Floats(_)));
        if let State::Following(Found { marker, .. }) = &mut self.state {
            marker.gain *= factor;
            marker.noise *= factor * factor;
        }
        self.run(workspace, events)
    }

    /// The carrier's offset as far as it is followed, in turns a symbol.
    pub fn offset(&self) -> f64 {
        self.samples
            .oscillator
            .map_or(0.0, |oscillator| oscillator.moved_to(self.samples.end()).frequency)
    }

    /// Stops following a carrier that has gone.
    fn coast(&mut self, buffer: &mut [Sample], from: u64) {
        let Some(oscillator) = self.samples.oscillator else { return };
        if self.session.is_none() {
            self.samples.retune(buffer, from, oscillator.negated());
            self.samples.oscillator = None;
        } else if from > oscillator.at + LONGEST_DRIFT {
            self.samples.retune(
                buffer,
                from,
                Oscillator { at: from, drift: -oscillator.drift, ..Oscillator::default() },
            );
        }
    }

    /// Goes on for as long as the samples allow.
    fn run(&mut self, workspace: &mut dyn Pinned, events: &mut dyn Listener<'a>) -> Result<()> {
        loop {
            let bytes = workspace.as_mut();
            let next = match self.state {
                State::Searching(from) => self.search(bytes, from, events)?,
                State::Beacon { at, repeats, frequency } => {
                    self.read_beacon(workspace, (at, repeats, frequency), events)?
                }
                State::Following(_) if self.samples.end() < self.awaited => None,
                State::Following(found) => self.follow(bytes, found, events)?,
            };
            let Some(next) = next else { return Ok(()) };
            self.state = next;
        }
    }

    /// Searches the next run of places for a beacon and, before that, for a marker.
    fn search(
        &mut self,
        bytes: &mut [u8],
        from: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let Parts { scratch, samples: buffer, .. } = parts(bytes, self.capacity);
        self.coast(buffer, from);
        let samples = self.samples.from(buffer, from);
        let link = self.session.as_ref().map(|session| session.link);
        let reach = PREAMBLE.length();
        let after_last_place = link.map_or(0, |link| link.marker_symbols()).max(2 * reach);
        let places = samples.len().saturating_sub(after_last_place).min(PLACES);
        // Only a transmission's data is worth a small search, which takes longer for each place.
        if places < if link.is_some() { FEWEST_PLACES } else { PLACES } {
            return Ok(None);
        }
        let detection = acquisition::find(samples, places, self.given.is_wide, scratch);
        let beacon = detection.map(|detection| detection.place);
        let before = beacon.map_or(places, |beacon| places.min(beacon + 1));
        let sync = link.map(|link| link.sync());
        let own = sync.and_then(|sync| {
            search::all(sync, samples, before, 0.0, MARKER_SIGNIFICANCE, scratch).next()
        });
        let carrier = if link.is_some() { 0.0 } else { self.last_offset };
        let range = acquisition::range(self.given.is_wide);
        let window =
            Window { samples, from, places: own.map_or(before, |own| own + 1), carrier, range };
        let is_quiet = link.is_none() && self.refused.is_none() && self.strays.train.is_none();
        let stray = self.strays.listen(&window, sync, scratch);
        if let Some(train) = self.strays.train.filter(|_| is_quiet && detection.is_none()) {
            events.tell(LinkEvent::Overheard { sample: train.first });
        }
        if let Some(place) = own.or(stray) {
            let at = from + place as u64;
            if let Some(found) = self.take_marker(bytes, at, events)? {
                return Ok(Some(State::Following(found)));
            } else if Some(place) != beacon {
                let is_new = self.retuned_at.replace(at) != Some(at);
                let buffer = parts(bytes, self.capacity).samples;
                let tries_again =
                    is_new && link.is_some_and(|link| self.retune_to_sync(buffer, &link, at));
                return Ok(Some(State::Searching(at + u64::from(!tries_again))));
            }
        } else if self.is_overdue(from) {
            self.close(bytes, events)?;
        } else if link.is_none()
            && self.strays.train.is_some_and(|train| from > train.last + STRAYS_END)
        {
            self.report_strays(u64::MAX, events);
        }
        Ok(Some(match detection {
            Some(seen) if seen.place < places => State::Beacon {
                at: from + seen.place as u64,
                repeats: 1,
                frequency: seen.frequency,
            },
            _ => State::Searching(from + places as u64),
        }))
    }

    /// Tells of any stray markers as a missed transmission, unless they can belong to one that started at `start`.
    pub fn report_strays(&mut self, start: u64, events: &mut dyn Listener<'a>) {
        let train = core::mem::take(&mut self.strays).train;
        // Those of a transmission that was refused have been accounted for.
        if let Some(train) = train.filter(|train| train.second < start && self.refused.is_none()) {
            events
                .tell(LinkEvent::Missed { sample: train.first, length: train.last - train.first });
        }
    }

    /// The marker at `at`, if a unit of this transmission can follow it. The last marker closes it.
    fn take_marker(
        &mut self,
        bytes: &mut [u8],
        at: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<Found>> {
        let Some(session) = &mut self.session else { return Ok(None) };
        let parts = parts(bytes, self.capacity);
        let samples = self.samples.from(parts.samples, at);
        let Some(marker) = session.marker(parts.session, samples, MARKER_SIGNIFICANCE) else {
            return Ok(None);
        };
        let Some(unit) = marker.stamp.unit(self.earliest) else { return Ok(None) };
        if marker.stamp.left() == Some(0) {
            session.learn(unit, marker.stamp);
        }
        if marker.stamp.left() == Some(0) && session.end == Some(unit) {
            return self.close(bytes, events).map(|()| None);
        }
        Ok(session.end.is_none_or(|end| unit < end).then_some(Found { at, unit, marker, moved: 0 }))
    }

    /// Whether a transmission whose end is known should have been over long before `sample`.
    fn is_overdue(&self, sample: u64) -> bool {
        let (Some(session), Some((at, unit))) = (&self.session, self.confirmed) else {
            return false;
        };
        let stride = session.link.stride(unit);
        session.end.is_some_and(|end| sample > at + (end.saturating_sub(unit) + PATIENCE) * stride)
    }

    pub fn close(&mut self, bytes: &mut [u8], events: &mut dyn Listener<'a>) -> Result<()> {
        if let Some(session) = &self.session {
            self.last_offset = self.offset();
            self.strays.train.take_if(|train| may_be_own(train, session, self.confirmed));
        }
        (self.confirmed, self.carrier, self.reported) = (None, None, None);
        self.session
            .take()
            .map_or(Ok(()), |session| session.close(parts(bytes, self.capacity).session, events))
    }
}
