//! Follows a transmission's markers.
//!
//! A unit is used only if the markers on both sides of it are in their places and count on from
//! each other. So a slip, or a marker that is none, costs erasures and never a wrong place.

use super::event::LinkEvent;
use super::listener::Listener;
use super::tracker::{EXPECTED_SIGNIFICANCE, Found, Parts, State, Tracker, parts};
use crate::error::Result;

impl<'a> Tracker<'a> {
    pub(super) fn follow(
        &mut self,
        bytes: &mut [u8],
        found: Found,
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let Some(session) = &mut self.session else { return Ok(Some(State::Searching(found.at))) };
        let link = session.link;
        let Parts { samples, session: session_bytes, .. } = parts(bytes, self.capacity);
        let samples = self.samples.from(samples, found.at);
        let stride = link.stride(found.unit);
        if samples.len() < stride as usize + link.marker_symbols() {
            return Ok(None);
        }
        let at = found.at + stride;
        let unit = found.unit + 1;
        let marker =
            session.marker(session_bytes, &samples[stride as usize..], EXPECTED_SIGNIFICANCE);
        let was_confirmed = self.confirmed == Some((found.at, found.unit));
        let Some(marker) = marker.filter(|marker| marker.stamp.unit(unit) == Some(unit)) else {
            if was_confirmed && at < self.last {
                events.tell(LinkEvent::Searching { sample: at });
            }
            return Ok(Some(State::Searching(found.at + 1)));
        };
        if let Some((last_at, last_unit)) = self.confirmed.filter(|_| !was_confirmed) {
            let elapsed = found.at.saturating_sub(last_at);
            let offset = elapsed
                .wrapping_sub(link.marker_start(found.unit) - link.marker_start(last_unit))
                as i64;
            events.tell(LinkEvent::Slip {
                sample: found.at,
                offset,
                erased: found.unit - last_unit,
            });
            let length = elapsed.saturating_sub(link.marker_symbols() as u64);
            if length >= link.marker_start(found.unit)
                && session.doubt_the_rest(session_bytes, events)?
            {
                events.tell(LinkEvent::Silence { sample: found.at, length });
            }
        }
        session.erase_until(session_bytes, found.unit, events)?;
        if !was_confirmed && session.end.is_none() && found.marker.stamp.left().is_some() {
            session.await_end(session_bytes, found.at);
        }
        let data = &samples[link.marker_symbols()..][..link.data_symbols()];
        if !session.take(session_bytes, data, [&found.marker, &marker], events)? {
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
        Ok(Some(State::Following(Found { at, unit, marker })))
    }
}
