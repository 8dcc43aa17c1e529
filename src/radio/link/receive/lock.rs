//! Follows a transmission's markers.
//!
//! A unit is used only if markers on both sides of it are in their places and count on from
//! each other. So a slip, or a marker that is none, costs erasures and never a wrong place.

use super::event::LinkEvent;
use super::found::Found;
use super::intake::{Intake, PIECE, Parts};
use super::listener::Listener;
use super::lookout::{Lookout, MARKER_SIGNIFICANCE};
use super::reading::HeardUnit;
use super::session::Session;
use super::steering::{SLOW_TURN, Steering};
use super::strays::Train;
use crate::codec::error::Result;
use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::header::Position;
use crate::radio::link::signal::marker::Marker;
use crate::radio::modem::complex::Sample;
use crate::radio::modem::oscillator::{angle, phasor};
use core::ops::Range;

/// How far above noise a correlation must stand for a marker in its expected place.
const EXPECTED_SIGNIFICANCE: f32 = 10.0;
/// The units' worth of samples to wait for the last markers of a transmission whose end is known.
const PATIENCE: u64 = 64;
/// The most units in a row that are filled with erasures. After more, a transmission is joined anew.
const MAX_GAP: u64 = 8192;
/// The most markers in a row that may be hidden.
const MOST_HIDDEN: u64 = 3;
/// So many samples in a row, each under this share of the signal, are a gap.
const SHORTEST_GAP: usize = 8;
const GAP_SHARE: f32 = 1.0 / 32.0;

enum Next {
    Heard(Marker),
    /// A marker that was not heard. Its place and phase are inferred from a later marker.
    Hidden(Marker),
    Missing,
}

/// The first run of quiet samples that starts within `span`. If it is mostly exact zeros, only those
/// count: a weak sample beside them is signal.
fn first_gap(samples: &[Sample], span: usize, amplitude: f32) -> Option<Range<usize>> {
    let limit = (GAP_SHARE * amplitude) as u16;
    let is_quiet = |sample: &Sample| sample.iter().all(|part| part.unsigned_abs() <= limit);
    let mut start =
        samples.windows(SHORTEST_GAP).take(span).position(|run| run.iter().all(is_quiet))?;
    let mut length = samples[start..].iter().take_while(|sample| is_quiet(sample)).count();
    let zeros = samples[start..][..length]
        .windows(SHORTEST_GAP)
        .take(SHORTEST_GAP)
        .position(|run| run == [[0; 2]; SHORTEST_GAP]);
    let rest = zeros.map_or(0, |first| {
        samples[start + first..].iter().take_while(|&&sample| sample == [0; 2]).count()
    });
    if rest + SHORTEST_GAP > length {
        (start, length) = (start + zeros.unwrap_or(0), rest);
    }
    Some(start..start + length).filter(|gap| !gap.is_empty())
}

/// What stands in for an adaptive link's marker between two that were heard, `turns` on from the
/// first. Such markers are lost where the signal is weakest, so it has the level of the worse one.
fn lost_in_noise(before: &Marker, after: &Marker, turns: f64) -> Marker {
    let is_worse = after.noise * before.gain.norm_sqr() > before.noise * after.gain.norm_sqr();
    let worse = if is_worse { after } else { before };
    let gain = before.gain * phasor(turns) * (worse.amplitude() / before.amplitude());
    Marker { stamp: after.stamp, gain, ..*worse }
}

/// Where following a marker has led.
pub(super) enum Lead {
    /// To this marker, which is to be followed next.
    Marker(Found),
    /// Nowhere, so a search must go on from this sample.
    Lost(u64),
    /// To the transmission's end, which is at this sample.
    End(u64),
}

/// The transmission at hand, and how far its markers have been followed.
pub(super) struct Lock<'a> {
    session: Session<'a>,
    /// No marker to come has a lower number.
    earliest: u64,
    /// The place and unit of the last marker that its neighbour has confirmed.
    confirmed: Option<(u64, u64)>,
    /// The sample at which the next marker will have arrived in full. Nothing is searched before then.
    awaited: u64,
}

impl<'a> Lock<'a> {
    /// A lock by the beacon before `unit`.
    pub fn new(session: Session<'a>, unit: u64) -> Self {
        Self { session, earliest: unit, confirmed: None, awaited: 0 }
    }

    pub fn link(&self) -> LinkConfig<'a> {
        self.session.link
    }

    /// Takes a later beacon if that can belong to this transmission, and says whether it can.
    pub fn hear_beacon(&mut self, link: &LinkConfig, beacon: Position) -> bool {
        let session = &mut self.session;
        let beyond = session.end.map_or(session.next + MAX_GAP, |end| end + 1);
        let is_own = *link == session.link && (self.earliest..beyond).contains(&beacon.unit);
        if is_own {
            self.earliest = beacon.unit;
            session.ledger.iter_mut().for_each(|ledger| ledger.hear_beacon(beacon));
        }
        is_own
    }

    /// Where the sync that a search has found at `at` leads, if it is a marker of this transmission.
    pub fn hear_sync(&mut self, intake: &Intake, bytes: &mut [u8], at: u64) -> Option<Lead> {
        let (session, parts) = (&mut self.session, intake.parts(bytes));
        let samples = intake.samples().from(parts.samples, at);
        let marker = session.marker(parts.session, samples, MARKER_SIGNIFICANCE)?;
        let unit = marker.stamp.unit(self.earliest)?;
        if marker.stamp.left() == Some(0) {
            session.learn(unit, marker.stamp);
            if session.end == Some(unit) {
                return Some(Lead::End(at));
            }
        }
        let found = Found { at, unit, marker, moved: 0 };
        session.end.is_none_or(|end| unit < end).then_some(Lead::Marker(found))
    }

    /// Whether its end is known, and should have come long before `sample`.
    pub fn is_overdue(&self, sample: u64) -> bool {
        self.session.end.zip(self.confirmed).is_some_and(|(end, (at, unit))| {
            sample > at + (end.saturating_sub(unit) + PATIENCE) * self.session.link.stride(unit)
        })
    }

    /// Whether stray markers can be its own, whose words were spoilt.
    pub fn may_own(&self, train: &Train) -> bool {
        // If its end was never announced, its loss is told anyway.
        let Some(end) = self.session.end else { return true };
        let link = &self.session.link;
        self.confirmed.is_some_and(|(at, unit)| {
            let last_marker = at + link.marker_start(end).saturating_sub(link.marker_start(unit));
            train.last.abs_diff(last_marker) < link.marker_symbols() as u64
        })
    }

    /// Ends the transmission. `bytes` are the session's part of the workspace.
    pub fn close(self, bytes: &mut [u8], events: &mut dyn Listener<'a>) -> Result<()> {
        self.session.close(bytes, events)
    }

    /// The marker after `found`, or `None` if that takes more samples. `capacity` of them can be held.
    fn next_marker(
        &self,
        bytes: &mut [u8],
        (samples, capacity): (&[Sample], usize),
        found: &Found,
    ) -> Option<Next> {
        let (session, link) = (&self.session, &self.session.link);
        let (mut place, mut next) = (0, Next::Missing);
        for ahead in 1..=MOST_HIDDEN + 1 {
            let unit = found.unit + ahead;
            place += link.stride(unit - 1) as usize;
            let end = place + link.marker_symbols();
            if ahead > 1 && (end + PIECE > capacity || session.end.is_some_and(|last| unit > last))
            {
                break;
            }
            let marker = session.marker(bytes, samples.get(place..end)?, EXPECTED_SIGNIFICANCE);
            let Some(marker) = marker.filter(|marker| marker.stamp.unit(unit) == Some(unit)) else {
                continue;
            };
            let is_level = marker.is_level_with(&found.marker);
            if ahead == 1 && is_level {
                return Some(Next::Heard(marker));
            } else if ahead == 1 {
                // Part of it may have dropped out, which the next one will show.
                next = Next::Heard(marker);
                continue;
            }
            let turns = angle(marker.gain * found.marker.gain.conj()) / ahead as f64;
            let is_steady = marker.conjugate == found.marker.conjugate && turns.abs() < SLOW_TURN;
            if is_steady && link.name.is_some() && matches!(next, Next::Missing) {
                next = Next::Hidden(lost_in_noise(&found.marker, &marker, turns));
            } else if is_steady && is_level {
                let (stamp, gain) =
                    (marker.stamp.for_hidden(found.unit + 1), found.marker.gain * phasor(turns));
                next = Next::Hidden(Marker { stamp, gain, ..found.marker });
            }
            break;
        }
        Some(next)
    }

    /// Takes the unit after `found`, if the next marker confirms it. Gives `None` to wait for samples.
    pub fn follow(
        &mut self,
        bytes: &mut [u8],
        found: Found,
        (intake, steering, lookout): (&mut Intake, &mut Steering, &mut Lookout),
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<Lead>> {
        if intake.samples().end() < self.awaited {
            return Ok(None);
        }
        let link = self.link();
        let Parts { samples: buffer, session: bytes, .. } = intake.parts(bytes);
        let samples = intake.samples().from(buffer, found.at);
        let stride = link.stride(found.unit);
        let (marker, is_heard) = match self.next_marker(bytes, (samples, intake.capacity()), &found)
        {
            None => {
                self.awaited = found.at + stride + link.marker_symbols() as u64;
                return Ok(None);
            }
            Some(Next::Heard(marker)) => (marker, true),
            Some(Next::Hidden(marker)) => (marker, false),
            Some(Next::Missing) => return Ok(Some(self.recover(intake, buffer, found, events))),
        };
        let next = Found { at: found.at + stride, unit: found.unit + 1, marker, moved: 0 };
        let is_seamless = self.bridge(bytes, &found, events)?;
        // Markers that were passed over meanwhile were this transmission's own, unless they had time to be another's.
        if !is_seamless && !self.session.is_in_doubt {
            lookout.forget_strays();
        }
        let (own, heard) = ((&link, self.session.ledger), (intake.samples(), samples));
        let phase = steering.track(own, heard, [&found, &next], is_seamless);
        let next_place = is_heard.then_some(stride as usize);
        let markers = [&found.marker, &marker];
        let unit = HeardUnit::new(&link, samples, next_place, markers, phase.as_ref());
        if !self.session.take(bytes, unit, next.at, events)? {
            events.tell(LinkEvent::Jump { sample: next.at });
        }
        if self.confirm(&found, &next) {
            return Ok(Some(Lead::End(next.at + link.marker_symbols() as u64)));
        }
        steering.steer(intake.samples_mut(), buffer, next.at, stride, phase.is_some());
        steering.report(intake.samples(), events);
        Ok(Some(Lead::Marker(next)))
    }

    /// Accounts for all between the last confirmed marker and `found`. Returns whether that is nothing.
    fn bridge(
        &mut self,
        bytes: &mut [u8],
        found: &Found,
        events: &mut dyn Listener<'a>,
    ) -> Result<bool> {
        let was_confirmed = self.was_confirmed(found);
        let is_seamless = was_confirmed && found.moved == 0;
        let session = &mut self.session;
        session.learn(found.unit, found.marker.stamp);
        if let Some(last) = self.confirmed.filter(|_| !is_seamless) {
            session.report_slip(bytes, last, (found.at, found.unit), events)?;
        }
        session.erase_until(bytes, found.unit, events)?;
        if !was_confirmed && session.end.is_none() && found.marker.stamp.left().is_some() {
            session.await_end(bytes, found.at);
        }
        Ok(is_seamless)
    }

    /// Takes `next` as confirmed by the marker before it. Returns whether it is the last of all.
    fn confirm(&mut self, before: &Found, next: &Found) -> bool {
        self.earliest = next.unit;
        self.confirmed = Some((next.at, next.unit));
        let session = &mut self.session;
        session.learn(next.unit, next.marker.stamp);
        // In version 1, only the first word has been confirmed so far, so the end needs two markers that agree.
        let left =
            next.marker.stamp.left().filter(|left| before.marker.stamp.left() == Some(left + 1));
        session.end = session.end.or(left.map(|left| next.unit + left));
        session.end.is_some_and(|end| next.unit >= end)
    }

    fn was_confirmed(&self, found: &Found) -> bool {
        self.confirmed == Some((found.at - found.moved, found.unit))
    }

    /// The next marker is not in its place. It may be once a gap is closed, as after a sender's underrun.
    fn recover(
        &self,
        intake: &Intake,
        buffer: &mut [Sample],
        found: Found,
        events: &mut dyn Listener<'a>,
    ) -> Lead {
        let link = &self.session.link;
        let samples = intake.samples().from(buffer, found.at);
        let stride = link.stride(found.unit);
        let amplitude = found.marker.amplitude();
        let gap = first_gap(samples, stride as usize + link.marker_symbols(), amplitude);
        if let Some(gap) = gap.filter(|gap| {
            intake.is_captured(found.at + gap.end as u64) && found.moved < PATIENCE * stride
        }) {
            let length = gap.len() as u64;
            intake.samples().close_gap(buffer, found.at, gap);
            return Lead::Marker(Found {
                at: found.at + length,
                moved: found.moved + length,
                ..found
            });
        }
        let expected = found.at - found.moved + stride;
        if self.was_confirmed(&found) && intake.is_captured(expected) {
            events.tell(LinkEvent::Searching { sample: expected });
        }
        Lead::Lost(found.at + 1)
    }
}
