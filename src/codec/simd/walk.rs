//! Many rows in lock step, some of which wrap around, with no check for each vector.

use super::lanes::Row;
use super::tracks::{Track, Tracks, WIDEST};
use super::unaligned::Slot;
use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::ops::Range;

/// A walk with room for up to so many groups uses them all. Its loops then have a fixed length, so they
/// are unrolled, and the groups can live in registers. With more room, it may use any number.
pub(crate) const FEW_GROUPS: usize = 16;

/// One track, and the rows of `PLAIN` planes that go with it.
#[derive(Clone, Copy)]
struct Group<const PLAIN: usize> {
    /// Where the track starts, and the offset from which it is a period further back.
    start: *const u8,
    turn: usize,
    /// `start`, or a period before it.
    current: *const u8,
    target: *const u8,
    plain: [*const u8; PLAIN],
}

/// A walk along up to `ROOM` groups of rows, and one plain row that is common to them. It is cut
/// into runs wherever a row wraps. Then it goes on to each group's next track, and to the next row of each plane.
///
/// Offsets count bytes. Each plain pointer has `end` bytes of a borrowed plane after it, and so has
/// each that a pitch leads to while there are tracks left.
pub(crate) struct Walk<'a, T, V, const ROOM: usize, const PLAIN: usize> {
    /// All of one group's tracks, and then the next group's.
    tracks: &'a [Track],
    rows: usize,
    /// The rows that have been begun.
    row: usize,
    groups: [Group<PLAIN>; ROOM],
    pitches: [[usize; PLAIN]; ROOM],
    common: (*const u8, usize),
    used: usize,
    period: usize,
    at: usize,
    end: usize,
    cells: PhantomData<(Row<'a, T>, V)>,
}

impl<'a, T, V: bytemuck::Pod, const ROOM: usize, const PLAIN: usize> Walk<'a, T, V, ROOM, PLAIN>
where
    T: bytemuck::Pod,
{
    /// For `used` groups, which share the tracks evenly. Each plane is the first target until it is set.
    #[inline(always)]
    pub fn new(tracks: &'a Tracks<'a, T>, used: usize) -> Self {
        const { assert!(size_of::<V>() <= WIDEST && size_of::<V>().is_power_of_two()) };
        assert!(used == ROOM || (ROOM > FEW_GROUPS && used < ROOM));
        let (period, tracks) = (tracks.period(), tracks.filled());
        let end = period.next_multiple_of(size_of::<V>());
        let any = tracks[0].target;
        let group = Group { start: any, turn: end, current: any, target: any, plain: [any; PLAIN] };
        Self {
            tracks,
            rows: tracks.len() / used,
            row: 0,
            groups: [group; ROOM],
            pitches: [[0; PLAIN]; ROOM],
            common: (any, 0),
            used,
            period,
            at: end,
            end,
            cells: PhantomData,
        }
    }

    /// With scalar lanes, and on 32-bit ARM, unrolled loops over the groups only cost instructions.
    #[inline(always)]
    fn used(&self) -> usize {
        const UNROLLS: bool = cfg!(any(has_wide, all(has_arrays, not(target_arch = "arm"))));
        if ROOM <= FEW_GROUPS && UNROLLS { ROOM } else { self.used.min(ROOM) }
    }

    /// Where a plane's row before the first would be, and its pitch in bytes.
    #[inline(always)]
    fn plane(&self, cells: Row<'a, T>, pitch: usize) -> (*const u8, usize) {
        let pitch = pitch.saturating_mul(size_of::<T>());
        let last = self.rows.saturating_sub(1).saturating_mul(pitch);
        assert!(self.row == 0 && last.saturating_add(self.end) <= size_of_val(cells));
        (cells.as_ptr().cast::<u8>().wrapping_sub(pitch), pitch)
    }

    /// Gives a group a plane, whose rows are `pitch` values apart.
    #[inline(always)]
    pub fn set_plain(&mut self, group: usize, number: usize, cells: Row<'a, T>, pitch: usize) {
        assert!(group < self.used());
        (self.groups[group].plain[number], self.pitches[group][number]) = self.plane(cells, pitch);
    }

    #[inline(always)]
    pub fn set_common(&mut self, cells: Row<'a, T>, pitch: usize) {
        self.common = self.plane(cells, pitch);
    }

    #[inline(always)]
    fn next_row(&mut self) -> Option<()> {
        if self.row == self.rows {
            return None;
        }
        for number in 0..self.used() {
            // SAFETY: there are `rows` tracks for each of the `used` groups.
            let track = unsafe { self.tracks.get_unchecked(number * self.rows + self.row) };
            let group = &mut self.groups[number];
            (group.start, group.target) = (track.start, track.target);
            group.turn = track.before_end.wrapping_add(size_of::<V>() - 1) & !(size_of::<V>() - 1);
            for plane in 0..PLAIN {
                group.plain[plane] = group.plain[plane].wrapping_add(self.pitches[number][plane]);
            }
        }
        self.common.0 = self.common.0.wrapping_add(self.common.1);
        (self.row, self.at) = (self.row + 1, 0);
        Some(())
    }

    /// The steps up to where a row next wraps.
    #[inline(always)]
    pub fn run(&mut self) -> Option<Run<'_, V, ROOM, PLAIN>> {
        if self.at >= self.end {
            self.next_row()?;
        }
        let (at, period, end) = (self.at, self.period, self.end);
        let mut next_turn = end;
        for number in 0..self.used() {
            let group = &mut self.groups[number];
            let has_turned = group.turn <= at;
            group.current = group.start.wrapping_sub(select_unpredictable(has_turned, period, 0));
            next_turn = next_turn.min(select_unpredictable(has_turned, end, group.turn));
        }
        self.at = next_turn;
        let (groups, common) = (&self.groups, self.common.0);
        Some(Run { groups, common, offsets: at..next_turn, vector: PhantomData })
    }
}

/// # Safety
/// A whole vector of plain cells, which outlive `'a`, must lie at `offset` from `base`.
#[inline(always)]
unsafe fn slot<'a, V>(base: *const u8, offset: usize) -> &'a Slot<V> {
    // SAFETY: a slot is a cell of plain bytes too, and needs no alignment.
    unsafe { &*base.wrapping_add(offset).cast() }
}

pub(crate) struct Run<'a, V, const ROOM: usize, const PLAIN: usize> {
    groups: &'a [Group<PLAIN>; ROOM],
    common: *const u8,
    offsets: Range<usize>,
    vector: PhantomData<V>,
}

impl<V, const ROOM: usize, const PLAIN: usize> Run<'_, V, ROOM, PLAIN> {
    #[inline(always)]
    pub fn step(&mut self) -> Option<Position<'_, V, PLAIN>> {
        let offset = self.offsets.start;
        if offset >= self.offsets.end {
            return None;
        }
        self.offsets.start += size_of::<V>();
        Some(Position { groups: self.groups, common: self.common, offset, vector: PhantomData })
    }
}

/// One vector of each row.
#[derive(Clone, Copy)]
pub(crate) struct Position<'a, V, const PLAIN: usize> {
    groups: &'a [Group<PLAIN>],
    common: *const u8,
    offset: usize,
    vector: PhantomData<V>,
}

impl<'a, V: bytemuck::Pod, const PLAIN: usize> Position<'a, V, PLAIN> {
    /// The vectors of its row before this one.
    #[inline(always)]
    pub fn number(self) -> usize {
        self.offset / size_of::<V>()
    }

    #[inline(always)]
    pub fn wrapping(self, group: usize) -> V {
        // SAFETY: before its turn the vector starts within the period, and so ends within the slack.
        // From then on it starts before `start`. An unused group still reads the first target.
        unsafe { slot::<V>(self.groups[group].current, self.offset) }.get()
    }

    #[inline(always)]
    pub fn target(self, group: usize) -> &'a Slot<V> {
        // SAFETY: the offset is a multiple of a vector's size, and below the walk's `end`.
        unsafe { slot(self.groups[group].target, self.offset) }
    }

    #[inline(always)]
    pub fn common(self) -> V {
        // SAFETY: the offset is a multiple of a vector's size, and below the walk's `end`.
        unsafe { slot::<V>(self.common, self.offset) }.get()
    }

    #[inline(always)]
    pub fn plain(self, group: usize, number: usize) -> &'a Slot<V> {
        // SAFETY: the offset is a multiple of a vector's size, and below the walk's `end`.
        unsafe { slot(self.groups[group].plain[number], self.offset) }
    }
}
