//! Takes samples in, and knows how a receiver's workspace is divided.

use super::samples::Samples;
use super::search::{PLACES, SCRATCH_BYTES};
use crate::codec::workspace::{self, typed};
use crate::radio::link::signal::config::{LinkConfig, MAX_SYNC};
use crate::radio::link::signal::header::MAX_BEACON;
use crate::radio::modem::complex::{Sample, as_floats};
use crate::radio::modem::conditioner::Conditioner;

/// Samples are taken in, and levelled, this many at a time.
pub(super) const PIECE: usize = 1024;
/// The samples to hold while there is no transmission.
pub(super) const SEARCH_SAMPLES: usize = MAX_BEACON + PLACES + MAX_SYNC + PIECE;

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

const fn fixed_regions(capacity: usize) -> [usize; 2] {
    [SCRATCH_BYTES, capacity.saturating_mul(size_of::<Sample>())]
}

/// The bytes of the workspace before the session's, with room for so many samples.
pub(super) const fn bytes_before_session(capacity: usize) -> usize {
    workspace::total_bytes(&fixed_regions(capacity))
}

pub(super) fn parts(bytes: &mut [u8], capacity: usize) -> Parts<'_> {
    let (fixed, session) = bytes.split_at_mut(bytes_before_session(capacity));
    let [scratch, samples] = workspace::split(fixed, fixed_regions(capacity));
    Parts { scratch: typed(scratch), samples: typed(samples), session }
}

/// The samples that a receiver must hold to follow `link`.
pub(super) const fn least_capacity(link: &LinkConfig) -> usize {
    // Near its lowest rate an adaptive link now and then loses a marker, and must look past it.
    let units = if link.name.is_some() { 2 } else { 1 };
    let unit = link.data_symbols().saturating_add(link.marker_symbols());
    (SEARCH_SAMPLES + link.marker_symbols()).saturating_add(unit.saturating_mul(units))
}

/// Cleans samples as they come, and keeps those that may still be read.
pub(super) struct Intake {
    samples: Samples,
    /// The samples that there is room for.
    capacity: usize,
    conditioner: Conditioner,
    /// Where the capture ends, once that is known. Only silence is taken after that.
    capture_end: u64,
}

impl Intake {
    pub fn new() -> Self {
        let (samples, conditioner) = Default::default();
        Self { samples, capacity: SEARCH_SAMPLES, conditioner, capture_end: u64::MAX }
    }

    pub fn samples(&self) -> &Samples {
        &self.samples
    }

    pub fn samples_mut(&mut self) -> &mut Samples {
        &mut self.samples
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The workspace must have room for that many, and `capacity` for those that are held.
    pub fn set_capacity(&mut self, capacity: usize) {
        self.capacity = capacity;
    }

    pub fn parts<'a>(&self, bytes: &'a mut [u8]) -> Parts<'a> {
        parts(bytes, self.capacity)
    }

    /// Notes that the capture has no more samples.
    pub fn end_capture(&mut self) {
        self.capture_end = self.samples.end();
    }

    /// Whether `sample` was or may yet be captured, and is not the silence after the end.
    pub fn is_captured(&self, sample: u64) -> bool {
        sample < self.capture_end
    }

    /// Takes a piece in, and may drop what lies before `needed_from`. Returns the factor by which
    /// the level of the earlier samples has changed.
    pub fn add(&mut self, bytes: &mut [u8], piece: Piece, needed_from: u64) -> f32 {
        let Parts { scratch, samples: buffer, .. } = self.parts(bytes);
        if self.samples.held + PIECE > self.capacity {
            self.samples.drop_before(buffer, needed_from);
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
        self.samples.add(buffer, cleaned, matches!(piece, Piece::Floats(_)))
    }
}
