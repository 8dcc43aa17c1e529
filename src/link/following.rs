//! Follows a transmission's markers, and its carrier by them.
//!
//! A unit is used only if markers on both sides of it are in their places and count on from
//! each other. So a slip, or a marker that is none, costs erasures and never a wrong place.

use super::config::LinkConfig;
use super::event::LinkEvent;
use super::header::Header;
use super::listener::Listener;
use super::marker::{Marker, Stamp};
use super::reading::Unit;
use super::session::Session;
use super::tracker::{EXPECTED_SIGNIFICANCE, Found, PATIENCE, PIECE, Parts, State, Tracker, parts};
use crate::error::Result;
use crate::modem::carrier::{Measurement, Motion};
use crate::modem::complex::Sample;
use crate::modem::oscillator::{angle, phasor};
use core::ops::Range;

/// The most markers in a row that may be hidden.
const MOST_HIDDEN: u64 = 3;
/// So many samples in a row, each under this share of the signal, are a gap.
const SHORTEST_GAP: usize = 8;
const GAP_SHARE: f32 = 1.0 / 32.0;
/// Markers alone follow a carrier that turns by this much in a unit.
const SLOW_TURN: f64 = 25.0 / 360.0;
/// The offset and the clock error are reported when they have moved by so much.
const REPORTED_STEPS: [f32; 2] = [1e-3, 20e-6];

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

impl<'a> Tracker<'a> {
    /// The marker after `found`, or `None` if that takes more samples.
    fn next_marker(
        &self,
        session: &Session,
        bytes: &mut [u8],
        samples: &[Sample],
        found: &Found,
    ) -> Option<Next> {
        let link = &session.link;
        let (mut place, mut next) = (0, Next::Missing);
        for ahead in 1..=MOST_HIDDEN + 1 {
            let unit = found.unit + ahead;
            place += link.stride(unit - 1) as usize;
            let end = place + link.marker_symbols();
            if ahead > 1
                && (end + PIECE > self.capacity || session.end.is_some_and(|last| unit > last))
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
            if is_level && marker.conjugate == found.marker.conjugate && turns.abs() < SLOW_TURN {
                let (stamp, gain) =
                    (Stamp::new(found.unit + 1, None), found.marker.gain * phasor(turns));
                next = Next::Hidden(Marker { stamp, gain, ..found.marker });
            }
            break;
        }
        Some(next)
    }

    /// Hands what is known of the carrier to the oscillator, from sample `from` on, if that is
    /// running or there is cause to start it.
    pub(super) fn steer(&mut self, buffer: &mut [Sample], from: u64, stride: u64, is_needed: bool) {
        let Some(carrier) = &mut self.carrier else { return };
        let is_fast =
            carrier.offset().is_some_and(|offset| offset.abs() * stride as f64 > SLOW_TURN);
        let is_moving =
            carrier.offset().is_some() || carrier.is_restless() || self.clock_error.is_some();
        if self.samples.oscillator.is_some()
            || is_needed
            || is_fast
            || self.given.is_wide && is_moving
        {
            self.samples.retune(buffer, from, carrier.hand_over());
        }
    }

    fn report_carrier(&mut self, events: &mut dyn Listener<'a>) {
        let now = [self.offset() as f32, self.clock_error.unwrap_or(0.0)];
        let has_moved = |before: [f32; 2]| {
            (0..2).any(|part| (now[part] - before[part]).abs() > REPORTED_STEPS[part])
        };
        if self.samples.oscillator.is_some() && self.reported.is_none_or(has_moved) {
            self.reported = Some(now);
            events.tell(LinkEvent::Carrier { offset: now[0], clock_error: self.clock_error });
        }
    }

    /// Takes the unit after `found`, if the next marker confirms it. Gives `None` to wait for samples.
    pub(super) fn follow(
        &mut self,
        bytes: &mut [u8],
        found: Found,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let Some(session) = &self.session else { return Ok(Some(State::Searching(found.at))) };
        let link = session.link;
        let Parts { samples: buffer, session: session_bytes, .. } = parts(bytes, self.capacity);
        let samples = self.samples.from(buffer, found.at);
        let stride = link.stride(found.unit);
        let (marker, is_heard) = match self.next_marker(session, session_bytes, samples, &found) {
            None => {
                self.awaited = found.at + stride + link.marker_symbols() as u64;
                return Ok(None);
            }
            Some(Next::Heard(marker)) => (marker, true),
            Some(Next::Hidden(marker)) => (marker, false),
            Some(Next::Missing) => return Ok(Some(self.recover(buffer, found, &link, events))),
        };
        let next = Found { at: found.at + stride, unit: found.unit + 1, marker, moved: 0 };
        let is_seamless = self.bridge(session_bytes, &found, events)?;
        let path = self.track_carrier(&link, samples, [&found, &next], is_seamless);
        let markers = [&found.marker, &marker];
        let unit = Unit {
            samples,
            first: found.at,
            next: is_heard.then_some(stride as usize),
            markers,
            path,
        };
        if let Some(session) = &mut self.session
            && !session.take(session_bytes, unit, events)?
        {
            events.tell(LinkEvent::Jump { sample: next.at });
        }
        if self.confirm(&found, &next) {
            self.close(bytes, events)?;
            return Ok(Some(State::Searching(next.at + link.marker_symbols() as u64)));
        }
        self.steer(buffer, next.at, stride, path.is_some());
        self.report_carrier(events);
        Ok(Some(State::Following(next)))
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
        let Some(session) = &mut self.session else { return Ok(false) };
        if let Some(last) = self.confirmed.filter(|_| !is_seamless) {
            session.report_slip(bytes, last, (found.at, found.unit), events)?;
        }
        session.erase_until(bytes, found.unit, events)?;
        if !was_confirmed && session.end.is_none() && found.marker.stamp.left().is_some() {
            session.await_end(bytes, found.at);
        }
        Ok(is_seamless)
    }

    /// Tells the carrier's filter of the markers around a unit, and of any beacon in it. Gives how
    /// the phase went between them, if the markers' gains alone cannot describe that.
    fn track_carrier(
        &mut self,
        link: &LinkConfig,
        samples: &[Sample],
        [before, after]: [&Found; 2],
        is_seamless: bool,
    ) -> Option<([Measurement; 2], Motion)> {
        let carrier = self.carrier.as_mut()?;
        let ends = [before, after].map(|end| end.marker.phase(link, end.at));
        if !is_seamless {
            carrier.restart_phase(ends[0]);
        }
        let (start, stride) = (link.marker_symbols() + link.data_symbols(), after.at - before.at);
        if link.has_beacon(after.unit) {
            let chips = Header::new(link, after.unit).beacon(link.repeats());
            let beacon = &samples[start..stride as usize];
            let frequency = Measurement::frequency(beacon, before.at + start as u64, chips);
            frequency.into_iter().for_each(|frequency| carrier.observe_frequency(frequency));
        }
        let motion = carrier.observe_phase(ends[1], stride);
        let has_turned = after.marker.is_level_with(&before.marker)
            && after.marker.jumps_from(&before.marker, link);
        let is_moving = motion.step == 0.0 && (has_turned || motion.turns.abs() > 0.5);
        (self.samples.oscillator.is_some() || is_moving).then_some((ends, motion))
    }

    /// Takes `next` as confirmed by the marker before it. Returns whether it is the last of all.
    fn confirm(&mut self, before: &Found, next: &Found) -> bool {
        self.earliest = next.unit;
        self.confirmed = Some((next.at, next.unit));
        let Some(session) = &mut self.session else { return true };
        // Only the first word has been confirmed so far, so the end needs two markers that agree.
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
        buffer: &mut [Sample],
        found: Found,
        link: &LinkConfig,
        events: &mut dyn Listener<'a>,
    ) -> State {
        let samples = self.samples.from(buffer, found.at);
        let stride = link.stride(found.unit);
        let amplitude = libm::sqrtf(found.marker.gain.norm_sqr());
        let gap = first_gap(samples, stride as usize + link.marker_symbols(), amplitude);
        if let Some(gap) = gap.filter(|gap| {
            found.at + (gap.end as u64) < self.last && found.moved < PATIENCE * stride
        }) {
            let length = gap.len() as u64;
            self.samples.close_gap(buffer, found.at, gap);
            return State::Following(Found {
                at: found.at + length,
                moved: found.moved + length,
                ..found
            });
        }
        let expected = found.at - found.moved + stride;
        if self.was_confirmed(&found) && expected < self.last {
            events.tell(LinkEvent::Searching { sample: expected });
        }
        State::Searching(found.at + 1)
    }
}
