//! Follows a transmission's markers, and its carrier by them.
//!
//! A unit is used only if markers on both sides of it are in their places and count on from
//! each other. So a slip, or a marker that is none, costs erasures and never a wrong place.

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
    /// As it must have been, by a later one.
    Hidden(Marker),
    Missing,
}

/// The first gap that starts within `span` samples. A gap with zeros in it is only those.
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
        let (marker, is_hidden) = match self.next_marker(session, session_bytes, samples, &found) {
            None => {
                self.awaited = found.at + stride + link.marker_symbols() as u64;
                return Ok(None);
            }
            Some(Next::Heard(marker)) => (marker, false),
            Some(Next::Hidden(marker)) => (marker, true),
            Some(Next::Missing) => {
                return Ok(Some(self.recover(
                    buffer,
                    found,
                    stride,
                    link.marker_symbols(),
                    events,
                )));
            }
        };
        let (at, unit) = (found.at + stride, found.unit + 1);
        let was_confirmed = self.was_confirmed(&found);
        let (Some(session), Some(carrier)) = (&mut self.session, &mut self.carrier) else {
            return Ok(Some(State::Searching(found.at + 1)));
        };
        let is_seamless = was_confirmed && found.moved == 0;
        if let Some(last) = self.confirmed.filter(|_| !is_seamless) {
            session.report_slip(session_bytes, last, (found.at, found.unit), events)?;
        }
        session.erase_until(session_bytes, found.unit, events)?;
        if !was_confirmed && session.end.is_none() && found.marker.stamp.left().is_some() {
            session.await_end(session_bytes, found.at);
        }

        let ends = [found.marker.phase(&link, found.at), marker.phase(&link, at)];
        if !is_seamless {
            carrier.restart_phase(ends[0]);
        }
        let data = link.marker_symbols()..link.marker_symbols() + link.data_symbols();
        let beacon = &samples[data.end..stride as usize];
        let chips = || Header::new(&link, unit).beacon(link.repeats());
        let frequency = (!beacon.is_empty())
            .then(|| Measurement::frequency(beacon, found.at + data.end as u64, chips()));
        frequency.flatten().into_iter().for_each(|frequency| carrier.hear_frequency(frequency));
        let motion: Motion = carrier.hear_phase(ends[1], stride);
        let is_turning = motion.step == 0.0
            && marker.is_level_with(&found.marker)
            && marker.jumps_from(&found.marker, &link);
        let is_followed = self.samples.oscillator.is_some()
            || is_turning
            || motion.step == 0.0 && motion.turns.abs() > 0.5;
        let heard = Unit {
            samples,
            first: found.at,
            next: (!is_hidden).then_some(stride as usize),
            markers: [&found.marker, &marker],
            path: is_followed.then_some((ends, motion)),
        };
        if !session.take(session_bytes, heard, events)? {
            events.tell(LinkEvent::Jump { sample: at });
        }

        self.earliest = unit;
        self.confirmed = Some((at, unit));
        // Only the first word has been confirmed so far, so the end needs two markers that agree.
        let end = marker.stamp.left().filter(|left| found.marker.stamp.left() == Some(left + 1));
        session.end = session.end.or(end.map(|left| unit + left));
        if session.end.is_some_and(|end| unit >= end) {
            self.close(bytes, events)?;
            return Ok(Some(State::Searching(at + link.marker_symbols() as u64)));
        }
        self.steer(buffer, at, stride, is_followed);
        self.report_carrier(events);
        Ok(Some(State::Following(Found { at, unit, marker, moved: 0 })))
    }

    fn was_confirmed(&self, found: &Found) -> bool {
        self.confirmed == Some((found.at - found.moved, found.unit))
    }

    /// The next marker is not in its place. It may be once a gap is closed, as after a sender's underrun.
    fn recover(
        &self,
        buffer: &mut [Sample],
        found: Found,
        stride: u64,
        marker: usize,
        events: &mut dyn Listener<'a>,
    ) -> State {
        let samples = self.samples.from(buffer, found.at);
        let amplitude = libm::sqrtf(found.marker.gain.norm_sqr());
        let gap = first_gap(samples, stride as usize + marker, amplitude);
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
