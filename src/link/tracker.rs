//! Finds transmissions in samples, and holds all that is known of the one at hand.

use super::chips::PREAMBLE;
use super::config::{LinkConfig, MAX_REPEATS, MAX_SYNC, ReceiverConfig};
use super::event::{LinkEvent, Refusal};
use super::header::{self, Header, MAX_BEACON};
use super::listener::Listener;
use super::marker::Marker;
use super::samples::Samples;
use super::search::{self, PLACES, SCRATCH_BYTES};
use super::session::Session;
use crate::error::{Error, Result};
use crate::modem::complex::Sample;
use crate::workspace::{self, sealed::Pinned, typed};

/// How far above noise a correlation must stand: for a preamble, for a marker anywhere, and for one
/// in its expected place.
const PREAMBLE_SIGNIFICANCE: f32 = 20.0;
const MARKER_SIGNIFICANCE: f32 = 24.0;
pub(super) const EXPECTED_SIGNIFICANCE: f32 = 10.0;
/// A search waits for this many new places, so that small pushes do not repeat its work.
const FEWEST_PLACES: usize = 256;
/// Samples are taken in, and levelled, this many at a time.
pub(super) const PIECE: usize = 1024;
/// The most units in a row that are filled with erasures. After more, a transmission is joined anew.
const MAX_GAP: u64 = 8192;
/// The units' worth of samples to wait for the last markers of a transmission whose end is known.
pub(super) const PATIENCE: u64 = 64;
/// The samples to hold while there is no transmission.
const SEARCH_SAMPLES: usize = MAX_BEACON + PLACES + MAX_SYNC + PIECE;

/// A marker, where it starts, and its unit.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub at: u64,
    pub unit: u64,
    pub marker: Marker,
}

#[derive(Clone, Copy)]
pub(super) enum State {
    /// Looks for a preamble and, within a transmission, for a marker, from this sample on.
    Searching(u64),
    /// Reads a header, from this many of its repetitions.
    Beacon { at: u64, repeats: usize },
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
}

/// The parts of the workspace.
pub(super) struct Parts<'a> {
    pub scratch: &'a mut [f32],
    pub samples: &'a mut [Sample],
    pub session: &'a mut [u8],
}

const fn fixed_regions(capacity: usize) -> [usize; 2] {
    [SCRATCH_BYTES, capacity.saturating_mul(size_of::<Sample>())]
}

pub(super) fn parts(bytes: &mut [u8], capacity: usize) -> Parts<'_> {
    let (fixed, session) = bytes.split_at_mut(workspace::total_bytes(&fixed_regions(capacity)));
    let [scratch, samples] = workspace::split(fixed, fixed_regions(capacity));
    Parts { scratch: typed(scratch), samples: typed(samples), session }
}

impl LinkConfig<'_> {
    const fn receiver_samples(&self) -> usize {
        (SEARCH_SAMPLES + 2 * self.marker_symbols()).saturating_add(self.data_symbols())
    }

    /// The bytes that a [`Receiver`] needs for this link, for two-way decoding with this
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

    /// Makes room for one more piece, and gives the buffer.
    pub fn make_room<'b>(&mut self, bytes: &'b mut [u8]) -> &'b mut [Sample] {
        let buffer = parts(bytes, self.capacity).samples;
        if self.samples.held + PIECE > self.capacity {
            self.samples.drop_before(buffer, self.needed_from());
        }
        buffer
    }

    /// Goes on for as long as the samples allow.
    pub fn run(&mut self, workspace: &mut dyn Pinned, events: &mut dyn Listener<'a>) -> Result<()> {
        loop {
            let bytes = workspace.as_mut();
            let next = match self.state {
                State::Searching(from) => self.search(bytes, from, events)?,
                State::Beacon { at, repeats } => {
                    self.read_beacon(workspace, at, repeats, events)?
                }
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
        let Parts { scratch, samples, .. } = parts(bytes, self.capacity);
        let samples = self.samples.from(samples, from);
        let link = self.session.as_ref().map(|session| session.link);
        let reach = PREAMBLE.length();
        let after_last_place = link.map_or(0, |link| link.marker_symbols()).max(2 * reach);
        let places = samples.len().saturating_sub(after_last_place).min(PLACES);
        // Only a transmission's data is worth a small search, which takes longer for each place.
        if places < if link.is_some() { FEWEST_PLACES } else { PLACES } {
            return Ok(None);
        }
        let beacon = search::find(PREAMBLE, samples, places, reach, PREAMBLE_SIGNIFICANCE, scratch);
        let before = beacon.map_or(places, |beacon| places.min(beacon + 1));
        let find = |sync| search::find(sync, samples, before, 0, MARKER_SIGNIFICANCE, scratch);
        if let Some(place) = link.map(|link| link.sync()).and_then(find) {
            let at = from + place as u64;
            if let Some(found) = self.take_marker(bytes, at, events)? {
                return Ok(Some(State::Following(found)));
            } else if Some(place) != beacon {
                return Ok(Some(State::Searching(at + 1)));
            }
        } else if self.is_overdue(from) {
            self.close(bytes, events)?;
        }
        Ok(Some(match beacon {
            Some(place) if place < places => State::Beacon { at: from + place as u64, repeats: 1 },
            _ => State::Searching(from + places as u64),
        }))
    }

    /// The marker at `at`, if a unit of this transmission can follow it. The last marker closes it.
    fn take_marker(
        &mut self,
        bytes: &mut [u8],
        at: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<Found>> {
        let Some(session) = &self.session else { return Ok(None) };
        let parts = parts(bytes, self.capacity);
        let samples = self.samples.from(parts.samples, at);
        let Some(marker) = session.marker(parts.session, samples, MARKER_SIGNIFICANCE) else {
            return Ok(None);
        };
        let Some(unit) = marker.stamp.unit(self.earliest) else { return Ok(None) };
        if marker.stamp.left() == Some(0) && session.end == Some(unit) {
            return self.close(bytes, events).map(|()| None);
        }
        Ok(session.end.is_none_or(|end| unit < end).then_some(Found { at, unit, marker }))
    }

    /// Whether a transmission whose end is known should have been over long before `sample`.
    fn is_overdue(&self, sample: u64) -> bool {
        let (Some(session), Some((at, unit))) = (&self.session, self.confirmed) else {
            return false;
        };
        let stride = session.link.stride(unit);
        session.end.is_some_and(|end| sample > at + (end.saturating_sub(unit) + PATIENCE) * stride)
    }

    fn read_beacon(
        &mut self,
        workspace: &mut dyn Pinned,
        at: u64,
        repeats: usize,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let bytes = workspace.as_mut();
        let samples = self.samples.from(parts(bytes, self.capacity).samples, at);
        let Some(samples) = samples.get(..header::samples_for(repeats)) else { return Ok(None) };
        let after = State::Searching(at + samples.len() as u64);
        let Some(header) = Header::read(samples) else {
            let more = State::Beacon { at, repeats: repeats + 1 };
            return Ok(Some(if repeats < MAX_REPEATS { more } else { State::Searching(at + 1) }));
        };
        let described = header.link(&self.given);
        if let (Ok((link, unit)), Some(session)) = (described, &self.session)
            && link == session.link
            && (self.earliest..session.end.map_or(session.next + MAX_GAP, |end| end + 1))
                .contains(&unit)
        {
            self.earliest = unit;
            return Ok(Some(after));
        }
        self.close(bytes, events)?;
        self.samples.drop_before(parts(bytes, self.capacity).samples, at);
        let opened = described.and_then(|(link, unit)| {
            self.open(workspace, &link, unit, at, events).map_err(Refusal::Unusable)
        });
        if let Some(refusal) = opened.err().filter(|refusal| self.refused != Some(*refusal)) {
            events.tell(LinkEvent::Refused(refusal));
        }
        self.refused = opened.err();
        Ok(Some(after))
    }

    fn open(
        &mut self,
        workspace: &mut dyn Pinned,
        link: &LinkConfig<'a>,
        unit: u64,
        at: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        let capacity = link.receiver_samples().max(self.samples.held + PIECE);
        let fixed_bytes = workspace::total_bytes(&fixed_regions(capacity));
        let needed = fixed_bytes.saturating_add(Session::bytes(link, 0));
        if self.given.may_grow {
            let wanted = fixed_bytes.saturating_add(Session::most_bytes(link, &self.given));
            self.grow(workspace, needed, wanted)?;
        }
        let bytes = workspace.as_mut();
        workspace::require(bytes, needed)?;
        let (session, missed_bytes) =
            Session::open(link, &self.given, unit, parts(bytes, capacity).session, events)?;
        self.capacity = capacity;
        self.session = Some(session);
        self.earliest = unit;
        events.tell(LinkEvent::Locked { sample: at, link: *link, missed_bytes });
        Ok(())
    }

    /// Takes as much of `wanted` as can be had. Less than that shortens the reach of two-way decoding.
    fn grow(&self, workspace: &mut dyn Pinned, needed: usize, wanted: usize) -> Result<()> {
        let most = ReceiverConfig::OWNED_BYTES;
        let kept = workspace::total_bytes(&fixed_regions(self.capacity));
        let mut extra = wanted
            .min(most)
            .checked_sub(needed)
            .ok_or(Error::Workspace { actual: most, needed })?;
        loop {
            match workspace.grow(needed + extra, kept) {
                Err(_) if extra > 0 => extra /= 2,
                outcome => return outcome,
            }
        }
    }

    pub fn close(&mut self, bytes: &mut [u8], events: &mut dyn Listener<'a>) -> Result<()> {
        self.confirmed = None;
        self.session
            .take()
            .map_or(Ok(()), |session| session.close(parts(bytes, self.capacity).session, events))
    }
}
