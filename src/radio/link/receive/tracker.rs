//! Goes from searching to a beacon to following its transmission, and back.
//!
//! Each job has a type of its own. [`Intake`] holds the samples, [`Lookout`] searches them, [`Lock`]
//! follows the markers of the transmission at hand, and [`Steering`] its carrier.

use super::found::Found;
use super::intake::{Intake, Parts, Piece};
use super::listener::Listener;
use super::lock::{Lead, Lock};
use super::lookout::{Lookout, Sighting};
use super::steering::Steering;
use super::{acquisition, opening};
use crate::codec::error::Result;
use crate::codec::workspace::sealed::Pinned;
use crate::radio::link::signal::config::{LinkConfig, MAX_REPEATS, ReceiverConfig};
use crate::radio::link::signal::header::{self, Position};
use crate::radio::link::signal::refusal::Refusal;
use crate::radio::modem::carrier::Frequency;

#[derive(Clone, Copy)]
enum State {
    /// Looks for a preamble and, within a transmission, for a marker, from this sample on.
    Searching(u64),
    /// Reads a header, from this many of its repetitions.
    Beacon { at: u64, repeats: usize, frequency: f64 },
    /// Waits for the marker after this one.
    Following(Found),
}

pub(super) struct Tracker<'a> {
    given: ReceiverConfig<'a>,
    state: State,
    intake: Intake,
    lookout: Lookout,
    lock: Option<Lock<'a>>,
    steering: Steering,
    /// Where the latest beacon ends. A search goes through its repeated words, which can look like a
    /// sync on another carrier.
    beacon_end: u64,
}

impl<'a> Tracker<'a> {
    /// `tuned` is the offset that is taken off the samples before they come here.
    pub fn new(given: &ReceiverConfig<'a>, tuned: f64) -> Self {
        Self {
            given: *given,
            state: State::Searching(0),
            intake: Intake::new(),
            lookout: Lookout::default(),
            lock: None,
            steering: Steering::new(tuned),
            beacon_end: 0,
        }
    }

    pub fn tuned(&self) -> f64 {
        self.steering.tuned()
    }

    /// Takes a piece in, and goes on from there for as long as the samples allow.
    pub fn take(
        &mut self,
        workspace: &mut dyn Pinned,
        piece: Piece,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        let factor = self.intake.add(workspace.as_mut(), piece, self.needed_from());
        if let State::Following(Found { marker, .. }) = &mut self.state {
            marker.gain *= factor;
            marker.noise *= factor * factor;
        }
        loop {
            let next = match self.state {
                State::Searching(from) => self.search(workspace.as_mut(), from, events)?,
                State::Beacon { at, repeats, frequency } => {
                    self.read_beacon(workspace, (at, repeats, frequency), events)?
                }
                State::Following(found) => self.follow(workspace.as_mut(), found, events)?,
            };
            let Some(next) = next else { return Ok(()) };
            self.state = next;
        }
    }

    /// Ends the capture and any transmission in it. Then another capture can start.
    pub fn finish(
        &mut self,
        workspace: &mut dyn Pinned,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        // Silence carries every search and every wait past the last real sample.
        self.intake.end_capture();
        while self.intake.is_captured(self.needed_from()) {
            self.take(workspace, Piece::Silence, events)?;
        }
        self.close(workspace.as_mut(), events)?;
        self.lookout.report_strays(u64::MAX, events);
        *self = Self::new(&self.given, self.tuned());
        Ok(())
    }

    /// The first sample that may still be read.
    fn needed_from(&self) -> u64 {
        match self.state {
            State::Searching(at)
            | State::Beacon { at, .. }
            | State::Following(Found { at, .. }) => at,
        }
    }

    /// Searches the next run of places for a beacon and, before that, for a marker.
    fn search(
        &mut self,
        bytes: &mut [u8],
        from: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let Parts { scratch, samples: buffer, .. } = self.intake.parts(bytes);
        self.steering.coast(self.intake.samples_mut(), buffer, from);
        let samples = (self.intake.samples().from(buffer, from), from);
        let link = self.lock.as_ref().map(Lock::link);
        let sighting = self.lookout.scan(samples, link, self.given.is_wide, scratch, events);
        let Some(Sighting { places, beacon, sync }) = sighting else { return Ok(None) };
        if let Some(place) = sync {
            let at = from + place as u64;
            match self.lock.as_mut().and_then(|lock| lock.hear_sync(&self.intake, bytes, at)) {
                Some(Lead::Marker(found)) => return Ok(Some(State::Following(found))),
                Some(Lead::End(_)) => self.close(bytes, events)?,
                _ => {}
            }
            if beacon.is_none_or(|beacon| beacon.place != place) {
                let tries_again = self.retune_to_sync(bytes, link, at);
                return Ok(Some(State::Searching(at + u64::from(!tries_again))));
            }
        } else if self.lock.as_ref().is_some_and(|lock| lock.is_overdue(from)) {
            self.close(bytes, events)?;
        } else if link.is_none() && self.lookout.have_strays_ended(from) {
            self.lookout.report_strays(u64::MAX, events);
        }
        Ok(Some(match beacon {
            Some(seen) if seen.place < places => State::Beacon {
                at: from + seen.place as u64,
                repeats: 1,
                frequency: seen.frequency,
            },
            _ => State::Searching(from + places as u64),
        }))
    }

    /// A sync with no readable marker may lie on a carrier that has moved. Says whether it does.
    fn retune_to_sync(&mut self, bytes: &mut [u8], link: Option<LinkConfig>, at: u64) -> bool {
        let buffer = self.intake.parts(bytes).samples;
        let held = self.intake.samples_mut();
        at >= self.beacon_end
            && self.lookout.may_retune_to(at)
            && link.is_some_and(|link| self.steering.retune_to_sync(held, buffer, &link, at))
    }

    /// Reads the header of the beacon at `at`, and opens its transmission unless that is the one at hand.
    fn read_beacon(
        &mut self,
        workspace: &mut dyn Pinned,
        (at, repeats, frequency): (u64, usize, f64),
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let Parts { scratch, samples: buffer, .. } = self.intake.parts(workspace.as_mut());
        let samples = self.intake.samples().from(buffer, at);
        let Some(samples) = samples.get(..header::samples_for(repeats)) else { return Ok(None) };
        let after = State::Searching(at + samples.len() as u64);
        let Some((header, frequency)) =
            acquisition::read(samples, at, frequency, bytemuck::cast_slice_mut(scratch))
        else {
            let more = State::Beacon { at, repeats: repeats + 1, frequency };
            return Ok(Some(if repeats < MAX_REPEATS { more } else { State::Searching(at + 1) }));
        };
        let described = header.link(&self.given);
        self.beacon_end = at + described.map_or(0, |(link, _)| link.beacon_symbols() as u64);
        if let (Ok((link, beacon)), Some(lock)) = (described, &mut self.lock)
            && lock.hear_beacon(&link, beacon)
        {
            self.steering.observe(frequency);
            let stride = link.stride(beacon.unit);
            self.steering.steer(self.intake.samples_mut(), buffer, at, stride, false);
        } else {
            self.start_anew(workspace, described, at, frequency, events)?;
        }
        Ok(Some(after))
    }

    /// Ends any transmission, and starts or refuses the one that the beacon at `at` describes.
    fn start_anew(
        &mut self,
        workspace: &mut dyn Pinned,
        described: core::result::Result<(LinkConfig<'a>, Position), Refusal>,
        at: u64,
        frequency: Frequency,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        self.close(workspace.as_mut(), events)?;
        let start = described.map_or(at, |(link, Position { unit, .. })| {
            (at + link.beacon_symbols() as u64).saturating_sub(link.marker_start(unit))
        });
        self.lookout.report_strays(start, events);
        let buffer = self.intake.parts(workspace.as_mut()).samples;
        self.intake.samples_mut().drop_before(buffer, at);
        let opened = described.and_then(|(link, beacon)| {
            opening::open(workspace, &mut self.intake, &self.given, (&link, beacon, at), events)
                .map_err(Refusal::Unusable)
        });
        self.lookout.note_refusal(opened.as_ref().err().copied(), events);
        self.lock = opened.ok();
        if let Some(lock) = &self.lock {
            let buffer = self.intake.parts(workspace.as_mut()).samples;
            self.steering.start(frequency, self.intake.samples(), self.given.is_wide);
            self.steering.steer(
                self.intake.samples_mut(),
                buffer,
                at,
                lock.link().stride(1),
                false,
            );
        }
        Ok(())
    }

    fn follow(
        &mut self,
        bytes: &mut [u8],
        found: Found,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let Self { intake, steering, lookout, lock: Some(lock), .. } = self else {
            return Ok(Some(State::Searching(found.at)));
        };
        Ok(match lock.follow(bytes, found, (intake, steering, lookout), events)? {
            None => None,
            Some(Lead::Marker(next)) => Some(State::Following(next)),
            Some(Lead::Lost(from)) => Some(State::Searching(from)),
            Some(Lead::End(at)) => {
                self.close(bytes, events)?;
                Some(State::Searching(at))
            }
        })
    }

    /// Ends the transmission at hand, if there is one.
    fn close(&mut self, bytes: &mut [u8], events: &mut dyn Listener<'a>) -> Result<()> {
        let Some(lock) = self.lock.take() else { return Ok(()) };
        self.lookout.note_end(self.intake.samples().offset(), |train| lock.may_own(train));
        self.steering.stop();
        lock.close(self.intake.parts(bytes).session, events)
    }
}

/// What a front end for raw samples needs.
#[cfg(feature = "std")]
impl Tracker<'_> {
    /// Searches as [`ReceiverConfig::with_wide_carrier`] has it.
    pub fn widen(&mut self) {
        self.given.is_wide = true;
    }

    pub fn tune(&mut self, offset: f64) {
        self.steering.tune(offset);
    }

    /// The carrier's offset as far as it is followed, in turns a symbol.
    pub fn offset(&self) -> f64 {
        self.intake.samples().offset()
    }

    pub fn set_clock_error(&mut self, clock_error: f32) {
        self.steering.set_clock_error(clock_error);
    }
}
