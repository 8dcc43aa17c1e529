//! The time interleaver: unit `u` carries part `p` of sub-block `u - p`, for `D` equal parts.

use core::ops::Range;

/// The most sub-blocks that one can be spread over.
pub(crate) const MAX_SPREAD: usize = 256;

/// The last `D` sub-blocks, one value to a bit or LLR.
pub(crate) struct Spreading<'a, T> {
    ring: &'a mut [T],
    length: usize,
}

impl<'a, T> Spreading<'a, T> {
    /// For sub-blocks of `length` bits.
    pub fn open(ring: &'a mut [T], length: usize) -> Self {
        Self { ring, length }
    }

    fn depth(&self) -> usize {
        self.ring.len() / self.length
    }

    pub fn sub_block(&mut self, number: u64) -> &mut [T] {
        let place = (number % self.depth() as u64) as usize;
        &mut self.ring[place * self.length..][..self.length]
    }

    /// Calls `visit` with each part of `unit`: its places there, and in its sub-block.
    pub fn each_part(&mut self, unit: u64, mut visit: impl FnMut(Range<usize>, &mut [T])) {
        let depth = self.depth();
        for number in 0..depth {
            let places = part(number, depth, self.length);
            visit(places.clone(), &mut self.sub_block(unit + (depth - number) as u64)[places]);
        }
    }
}

/// The places of one of `depth` parts of a sub-block of `length` bits.
pub(crate) fn part(number: usize, depth: usize, length: usize) -> Range<usize> {
    let start = |number: usize| (number as u64 * length as u64 / depth as u64) as usize;
    start(number)..start(number + 1)
}
