//! Makes room for the transmission that a beacon describes, and opens it.

use super::event::LinkEvent;
use super::intake::{Intake, PIECE, SEARCH_SAMPLES, bytes_before_session, least_capacity, parts};
use super::listener::Listener;
use super::lock::Lock;
use super::session::Session;
use crate::codec::error::{Error, Result};
use crate::codec::workspace::{self, sealed::Pinned};
use crate::radio::link::signal::config::{LinkConfig, ReceiverConfig};
use crate::radio::link::signal::header::Position;

/// The most samples that a receiver which can grow holds beyond its need, to look past hidden markers.
const MOST_SPARE: usize = 1 << 18;

impl LinkConfig<'_> {
    /// The bytes that a [`Receiver`](crate::link::Receiver) needs for this link, for two-way decoding with this
    /// [reach](crate::stream::StreamConfig::with_reach). 0 where it would refuse a size.
    pub const fn receiver_bytes(&self, reach: u64) -> usize {
        if self.sender_bytes() == 0 {
            return 0;
        }
        bytes_before_session(least_capacity(self)).saturating_add(Session::bytes(self, reach))
    }
}

impl ReceiverConfig<'_> {
    /// The smallest workspace, in which a receiver can only search.
    pub const LEAST_BYTES: usize = bytes_before_session(SEARCH_SAMPLES);
}

/// Locks onto `link`, whose beacon starts at sample `at`.
pub(super) fn open<'a>(
    workspace: &mut dyn Pinned,
    intake: &mut Intake,
    given: &ReceiverConfig,
    (link, beacon, at): (&LinkConfig<'a>, Position, u64),
    events: &mut dyn Listener<'a>,
) -> Result<Lock<'a>> {
    let spare = if given.may_grow { (2 * link.data_symbols()).min(MOST_SPARE) } else { 0 };
    let capacity = least_capacity(link).saturating_add(spare).max(intake.samples().held + PIECE);
    let needed =
        bytes_before_session(capacity).saturating_add(Session::bytes_under(link, given, 0));
    if given.may_grow {
        let wanted =
            bytes_before_session(capacity).saturating_add(Session::most_bytes(link, given));
        grow(workspace, bytes_before_session(intake.capacity()), needed, wanted)?;
    }
    let bytes = workspace.as_mut();
    workspace::require(bytes, needed)?;
    let (session, missed_bytes) =
        Session::open(link, given, beacon, parts(bytes, capacity).session, events)?;
    let late_bytes = session.late_bytes(beacon);
    intake.set_capacity(capacity);
    events.tell(LinkEvent::Locked { sample: at, link: *link, missed_bytes, late_bytes });
    Ok(Lock::new(session, beacon.unit))
}

/// Takes as much of `wanted` as can be had, and keeps the first `kept` bytes. Less than that
/// shortens the reach of two-way decoding.
fn grow(workspace: &mut dyn Pinned, kept: usize, needed: usize, wanted: usize) -> Result<()> {
    let most = ReceiverConfig::OWNED_BYTES;
    let mut extra =
        wanted.min(most).checked_sub(needed).ok_or(Error::Workspace { actual: most, needed })?;
    loop {
        match workspace.grow(needed + extra, kept) {
            Err(_) if extra > 0 => extra /= 2,
            outcome => return outcome,
        }
    }
}
