//! Follows a transmission's markers.
//!
//! A unit is used only if markers on both sides of it are in their places and count on from
//! each other. So a slip, or a marker that is none, costs erasures and never a wrong place.

use super::event::LinkEvent;
use super::listener::Listener;
use super::reading::HeardUnit;
use super::session::Session;
use super::steering::SLOW_TURN;
use super::tracker::{EXPECTED_SIGNIFICANCE, Found, PATIENCE, PIECE, Parts, State, Tracker, parts};
use crate::codec::error::Result;
use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::marker::Marker;
use crate::radio::modem::complex::Sample;
use crate::radio::modem::oscillator::{angle, phasor};
use core::ops::Range;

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
        let phase = self.track_carrier(&link, samples, [&found, &next], is_seamless);
        let markers = [&found.marker, &marker];
        let unit = HeardUnit::new(
            &link,
            samples,
            is_heard.then_some(stride as usize),
            markers,
            phase.as_ref(),
        );
        if let Some(session) = &mut self.session
            && !session.take(session_bytes, unit, next.at, events)?
        {
            events.tell(LinkEvent::Jump { sample: next.at });
        }
        if self.confirm(&found, &next) {
            self.close(bytes, events)?;
            return Ok(Some(State::Searching(next.at + link.marker_symbols() as u64)));
        }
        self.steer(buffer, next.at, stride, phase.is_some());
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
        session.learn(found.unit, found.marker.stamp);
        if let Some(last) = self.confirmed.filter(|_| !is_seamless) {
            session.report_slip(bytes, last, (found.at, found.unit), events)?;
        }
        session.erase_until(bytes, found.unit, events)?;
        // Markers that were passed over meanwhile were this transmission's own, unless they had time to be another's.
        if !is_seamless && !session.is_in_doubt {
            self.strays = Default::default();
        }
        if !was_confirmed && session.end.is_none() && found.marker.stamp.left().is_some() {
            session.await_end(bytes, found.at);
        }
        Ok(is_seamless)
    }

    /// Takes `next` as confirmed by the marker before it. Returns whether it is the last of all.
    fn confirm(&mut self, before: &Found, next: &Found) -> bool {
        self.earliest = next.unit;
        self.confirmed = Some((next.at, next.unit));
        let Some(session) = &mut self.session else { return true };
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
        buffer: &mut [Sample],
        found: Found,
        link: &LinkConfig,
        events: &mut dyn Listener<'a>,
    ) -> State {
        let samples = self.samples.from(buffer, found.at);
        let stride = link.stride(found.unit);
        let amplitude = found.marker.amplitude();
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
