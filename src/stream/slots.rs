//! The LLRs of the sub-blocks that have not been handed out yet.

use crate::codec::workspace::{self, typed};

/// Sub-block `t` of a frame has place `t` modulo the capacity, and each place has some buffer.
pub(super) struct Slots<'a> {
    buffers: &'a mut [u32],
    llrs: &'a mut [u8],
    bytes_each: usize,
}

impl<'a> Slots<'a> {
    const fn regions(capacity: usize, bytes_each: usize) -> [usize; 2] {
        [capacity.saturating_mul(size_of::<u32>()), capacity.saturating_mul(bytes_each)]
    }

    pub const fn bytes(capacity: usize, bytes_each: usize) -> usize {
        workspace::total_bytes(&Self::regions(capacity, bytes_each))
    }

    pub fn open(bytes: &'a mut [u8], capacity: usize, bytes_each: usize) -> Self {
        let [buffers, llrs] = workspace::split(bytes, Self::regions(capacity, bytes_each));
        Self { buffers: typed(buffers), llrs, bytes_each }
    }

    /// Gives each place its own buffer. Each frame starts so, in the same few buffers.
    pub fn reset(&mut self) {
        self.buffers.iter_mut().zip(0..).for_each(|(buffer, number)| *buffer = number);
    }

    fn place(&self, index: u64) -> usize {
        (index % self.buffers.len() as u64) as usize
    }

    pub fn get(&mut self, index: u64) -> &mut [u8] {
        let buffer = self.buffers[self.place(index)] as usize;
        &mut self.llrs[buffer * self.bytes_each..][..self.bytes_each]
    }

    /// Passes the buffer of `done` on, so that a frame with no stall stays in cache. Decisions come in
    /// bursts, so it goes to the first free place from `next` on that has not been passed one yet.
    pub fn recycle(&mut self, done: u64, next: u64) {
        const LONGEST_BURST: usize = 32;
        let free = (next..done + self.buffers.len() as u64).map(|index| self.place(index));
        let waiting = free.take(LONGEST_BURST).find(|&place| self.buffers[place] as usize == place);
        self.buffers.swap(self.place(done), waiting.unwrap_or(self.place(next)));
    }
}

#[test]
fn bursts_of_decisions_use_no_more_buffers_than_are_held_at_once() {
    let bytes = &mut [0; Slots::bytes(200, 1)];
    let mut slots = Slots::open(bytes, 200, 1);
    slots.reset();
    for first in (0..180).step_by(3) {
        (first..first + 3).for_each(|index| slots.get(index)[0] = 1 + index as u8);
        for index in first..first + 3 {
            assert_eq!(slots.get(index)[0], 1 + index as u8);
            slots.recycle(index, first + 3);
        }
    }
    assert_eq!(slots.llrs.iter().filter(|&&llr| llr != 0).count(), 3);
}
