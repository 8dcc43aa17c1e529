//! Many rows in lock step, some of which wrap around, with no check and no branch for each vector.

use super::lanes::Row;
use super::unaligned::Slot;
use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::ops::Range;

const FEW: usize = 16;

/// One row that is read round its end, and `PLAIN` that are not.
#[derive(Clone, Copy)]
struct Group<const PLAIN: usize> {
    /// Where the wrapping row starts, and the offset from which it is a period further back.
    start: *const u8,
    turn: usize,
    /// `start`, or a period before it.
    current: *const u8,
    plain: [*const u8; PLAIN],
}

/// A walk along up to `ROOM` groups of rows, and one plain row that is common to them. It is cut
/// into runs wherever a row wraps.
///
/// Offsets count bytes. Each plain pointer has `end` bytes of a borrowed row after it. Each
/// `current` has a whole vector of one at every offset of the latest run.
pub(crate) struct Walk<'a, T, V, const ROOM: usize, const PLAIN: usize> {
    groups: [Group<PLAIN>; ROOM],
    common: *const u8,
    used: usize,
    period: usize,
    at: usize,
    end: usize,
    rows: PhantomData<(Row<'a, T>, V)>,
}

impl<'a, T, V: bytemuck::Pod, const ROOM: usize, const PLAIN: usize> Walk<'a, T, V, ROOM, PLAIN>
where
    T: bytemuck::Pod,
{
    /// For `used` groups of rows with `length` values. All are `any` until they are set.
    #[inline(always)]
    pub fn new(any: Row<'a, T>, used: usize, length: usize) -> Self {
        let period = size_of_val(&any[..length]);
        let end = period.next_multiple_of(size_of::<V>());
        let start = any[..end / size_of::<T>()].as_ptr().cast();
        let group = Group { start, turn: end, current: start, plain: [start; PLAIN] };
        Self { groups: [group; ROOM], common: start, used, period, at: 0, end, rows: PhantomData }
    }

    /// Has a group read `row` from place `start` on. The row needs a vector of slack after its
    /// last value, which takes a copy of its first.
    #[inline(always)]
    pub fn set_wrapping(&mut self, group: usize, row: Row<'a, T>, start: usize) {
        let length = self.period / size_of::<T>();
        let first = row[..length + size_of::<V>() / size_of::<T>()].as_ptr().cast::<u8>();
        let before_end = size_of_val(&row[..length][start..]);
        if start > 0 && size_of::<V>() > size_of::<T>() {
            // SAFETY: the row has a period and a vector, in cells of plain bytes.
            unsafe { slot::<V>(first, self.period).set(slot::<V>(first, 0).get()) };
        }
        let group = &mut self.groups[group];
        group.start = first.wrapping_add(self.period - before_end);
        group.turn = before_end.next_multiple_of(size_of::<V>());
    }

    #[inline(always)]
    pub fn set_plain(&mut self, group: usize, number: usize, row: Row<'a, T>) {
        self.groups[group].plain[number] = row[..self.end / size_of::<T>()].as_ptr().cast();
    }

    #[inline(always)]
    pub fn set_common(&mut self, row: Row<'a, T>) {
        self.common = row[..self.end / size_of::<T>()].as_ptr().cast();
    }

    /// The steps up to where a row next wraps. After `None`, the walk starts again.
    #[inline(always)]
    pub fn run(&mut self) -> Option<Run<'_, V, ROOM, PLAIN>> {
        let (at, period, end) = (self.at, self.period, self.end);
        if at == end {
            self.at = 0;
            return None;
        }
        let mut next_turn = end;
        for group in self.groups.iter_mut().take(self.used) {
            let has_turned = group.turn <= at;
            group.current = group.start.wrapping_sub(select_unpredictable(has_turned, period, 0));
            next_turn = next_turn.min(select_unpredictable(has_turned, end, group.turn));
        }
        self.at = next_turn;
        let mut few = [self.groups[0]; FEW];
        if ROOM <= FEW {
            few[..ROOM].copy_from_slice(&self.groups);
        }
        let (groups, common) = (&self.groups, self.common);
        Some(Run { groups, few, common, offsets: at..next_turn, vector: PhantomData })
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
    /// The same where they are few, as a copy that can live in registers.
    few: [Group<PLAIN>; FEW],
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
        let groups = if ROOM <= FEW { &self.few[..] } else { &self.groups[..] };
        Some(Position { groups, common: self.common, offset, vector: PhantomData })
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
    /// The vectors before this one.
    #[inline(always)]
    pub fn number(self) -> usize {
        self.offset / size_of::<V>()
    }

    #[inline(always)]
    pub fn wrapping(self, group: usize) -> V {
        // SAFETY: before its turn the vector starts within the period, and so ends within the slack.
        // From then on it starts before `start`. An unused group is still the row that `new` checked.
        unsafe { slot::<V>(self.groups[group].current, self.offset) }.get()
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
