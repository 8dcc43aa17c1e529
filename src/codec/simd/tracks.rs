//! The rows that a kernel is about to walk, each checked once, so that the walk need check nothing.

use super::lanes::Row;
use core::marker::PhantomData;
use core::mem::MaybeUninit;

/// A value as large as the widest vector. Only x86 has more than 16 bytes. Elsewhere it is a number,
/// because a copy of an array would become a call of `memmove`, which is slow and takes 1.6 kB.
#[cfg(has_avx)]
type Widest = [u8; super::lanes::MAX_LANES];
#[cfg(not(has_avx))]
type Widest = u128;
pub(super) const WIDEST: usize = size_of::<Widest>();

/// A row that is read from some place on and round its end, and the row that its results go to.
///
/// The read row has a whole vector at every place within its period, and the other has the period
/// rounded up to whole vectors. Both are cells that the list borrows.
#[derive(Clone, Copy)]
pub(super) struct Track {
    pub start: *const u8,
    /// The bytes from `start` to the row's end.
    pub before_end: usize,
    pub target: *const u8,
}

/// Room for one track, which need not be cleared.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Room(MaybeUninit<Track>);

impl Room {
    pub const EMPTY: Self = Self(MaybeUninit::uninit());
}

/// A list of tracks along rows of one length.
pub(crate) struct Tracks<'a, T> {
    /// The first `count` of these are filled.
    room: &'a mut [Room],
    count: usize,
    length: usize,
    rows: PhantomData<Row<'a, T>>,
}

impl<'a, T: bytemuck::Pod> Tracks<'a, T> {
    /// An empty list, for rows of `length` values.
    #[inline(always)]
    pub fn new(room: &'a mut [Room], length: usize) -> Self {
        Self { room, count: 0, length, rows: PhantomData }
    }

    /// The bytes in a row.
    #[inline(always)]
    pub(super) fn period(&self) -> usize {
        self.length * size_of::<T>()
    }

    /// Adds a track that reads `row` from place `start` on. Each row needs a vector of slack after its
    /// last value, where the read one gets a copy of its first.
    #[inline(always)]
    pub fn push(&mut self, row: Row<'a, T>, start: usize, target: Row<'a, T>) {
        let padded = self.length.saturating_add(WIDEST / size_of::<T>());
        assert!(row.len() >= padded && target.len() >= padded && start < self.length);
        let first = row.as_ptr().cast::<u8>().cast_mut();
        if start > 0 {
            // SAFETY: the row has a period and a vector, in cells of plain bytes.
            unsafe {
                let head = first.cast::<Widest>().read_unaligned();
                first.add(self.period()).cast::<Widest>().write_unaligned(head);
            }
        }
        let skipped = start * size_of::<T>();
        self.room[self.count].0.write(Track {
            start: first.wrapping_add(skipped),
            before_end: self.period() - skipped,
            target: target.as_ptr().cast(),
        });
        self.count += 1;
    }

    /// Tracks that read what these have written, from the first place on, and write it in place.
    pub fn of_targets<'b>(&'b self, room: &'b mut [Room]) -> Tracks<'b, T> {
        for (room, &Track { target, .. }) in room[..self.count].iter_mut().zip(self.filled()) {
            // `push` has checked that a target has slack too.
            room.0.write(Track { start: target, before_end: self.period(), target });
        }
        Tracks { room, count: self.count, length: self.length, rows: PhantomData }
    }

    #[inline(always)]
    pub(super) fn filled(&self) -> &[Track] {
        // SAFETY: `push` has filled so many, and the room has them. A `Room` has a track's layout.
        unsafe { core::slice::from_raw_parts(self.room.as_ptr().cast(), self.count) }
    }
}
