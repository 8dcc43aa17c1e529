//! Reads a beacon, and opens the transmission that it describes unless that is the one at hand.

use super::acquisition;
use super::event::LinkEvent;
use super::listener::Listener;
use super::session::Session;
use super::tracker::{PIECE, Parts, State, Tracker, fixed_regions, parts};
use crate::codec::error::{Error, Result};
use crate::codec::workspace;
use crate::codec::workspace::sealed::Pinned;
use crate::radio::link::signal::config::{LinkConfig, MAX_REPEATS, ReceiverConfig};
use crate::radio::link::signal::header::{self, Position};
use crate::radio::link::signal::refusal::Refusal;
use crate::radio::modem::carrier::{Carrier, Frequency};

/// The most units in a row that are filled with erasures. After more, a transmission is joined anew.
const MAX_GAP: u64 = 8192;
const MOST_SPARE: usize = 1 << 18;

impl<'a> Tracker<'a> {
    pub(super) fn read_beacon(
        &mut self,
        workspace: &mut dyn Pinned,
        (at, repeats, frequency): (u64, usize, f64),
        events: &mut dyn Listener<'a>,
    ) -> Result<Option<State>> {
        let bytes = workspace.as_mut();
        let Parts { scratch, samples: buffer, .. } = parts(bytes, self.capacity);
        let samples = self.samples.from(buffer, at);
        let Some(samples) = samples.get(..header::samples_for(repeats)) else { return Ok(None) };
        let after = State::Searching(at + samples.len() as u64);
        let Some((header, frequency)) =
            acquisition::read(samples, at, frequency, bytemuck::cast_slice_mut(scratch))
        else {
            let more = State::Beacon { at, repeats: repeats + 1, frequency };
            return Ok(Some(if repeats < MAX_REPEATS { more } else { State::Searching(at + 1) }));
        };
        let described = header.link(&self.given);
        match described {
            Ok((link, beacon @ Position { unit, .. })) if self.continues_with(&link, unit) => {
                self.earliest = unit;
                let ledger = self.session.as_mut().and_then(|session| session.ledger.as_mut());
                ledger.into_iter().for_each(|ledger| ledger.hear_beacon(beacon));
                self.carrier.iter_mut().for_each(|carrier| carrier.observe_frequency(frequency));
                self.steer(buffer, at, link.stride(unit), false);
            }
            _ => self.start_anew(workspace, described, at, frequency, events)?,
        }
        Ok(Some(after))
    }

    /// Whether a beacon of `link` before `unit` can belong to the transmission at hand.
    fn continues_with(&self, link: &LinkConfig, unit: u64) -> bool {
        self.session.as_ref().is_some_and(|session| {
            let beyond = session.end.map_or(session.next + MAX_GAP, |end| end + 1);
            *link == session.link && (self.earliest..beyond).contains(&unit)
        })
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
        let bytes = workspace.as_mut();
        self.close(bytes, events)?;
        let start = described.map_or(at, |(link, Position { unit, .. })| {
            (at + link.beacon_symbols() as u64).saturating_sub(link.marker_start(unit))
        });
        self.report_strays(start, events);
        self.samples.drop_before(parts(bytes, self.capacity).samples, at);
        let opened = described.and_then(|(link, beacon)| {
            self.open(workspace, &link, beacon, at, events).map_err(Refusal::Unusable)
        });
        if let Some(stride) = self.session.as_ref().map(|session| session.link.stride(1)) {
            self.carrier = Some(Carrier::new(frequency, self.offset()));
            self.steer(parts(workspace.as_mut(), self.capacity).samples, at, stride, false);
        }
        if let Some(refusal) = opened.err().filter(|refusal| self.refused != Some(*refusal)) {
            events.tell(LinkEvent::Refused(refusal));
        }
        self.refused = opened.err();
        Ok(())
    }

    fn open(
        &mut self,
        workspace: &mut dyn Pinned,
        link: &LinkConfig<'a>,
        beacon @ Position { unit, .. }: Position,
        at: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        // Room to look past hidden markers.
        let spare = if self.given.may_grow { (2 * link.data_symbols()).min(MOST_SPARE) } else { 0 };
        let capacity = link.receiver_samples().saturating_add(spare).max(self.samples.held + PIECE);
        let fixed_bytes = workspace::total_bytes(&fixed_regions(capacity));
        let needed = fixed_bytes.saturating_add(Session::bytes(link, 0));
        if self.given.may_grow {
            let wanted = fixed_bytes.saturating_add(Session::most_bytes(link, &self.given));
            self.grow(workspace, needed, wanted)?;
        }
        let bytes = workspace.as_mut();
        workspace::require(bytes, needed)?;
        let (session, missed_bytes) =
            Session::open(link, &self.given, beacon, parts(bytes, capacity).session, events)?;
        let late_bytes = session.late_bytes(beacon);
        self.capacity = capacity;
        self.session = Some(session);
        self.earliest = unit;
        events.tell(LinkEvent::Locked { sample: at, link: *link, missed_bytes, late_bytes });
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
}
