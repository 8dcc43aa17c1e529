//! Max-log for the lanes that are plain arrays, of which the compiler must make the vectors.
//!
//! It finds none in a long trellis that is written a vector at a time. But it does turn a loop over
//! the lanes into vectors, however long the body.

use crate::codec::simd::unrolling::Family;
use crate::codec::siso::trellis::Weights;
use crate::codec::siso::unrolled::StraightLine;
use core::cell::Cell;

const WIDTH: usize = 16;
/// A vector for each row of a component.
pub(super) type Rows = [[i8; WIDTH]; 16];

/// The trellis of `[8, 4]` is short enough to do without. For RISC-V the compiler leaves the loop scalar.
pub(super) const fn pays<C: StraightLine>(family: Family) -> bool {
    let is_short = C::LENGTH == 8 && C::INFO_BITS == 4;
    matches!(family, Family::Arrays) && cfg!(target_arch = "arm") && !is_short
}

/// One block, with the arithmetic of `Costs` in `siso.rs`.
struct Block<'a> {
    inputs: &'a Rows,
    messages: &'a [Cell<i8>],
    lane: usize,
    offset: i8,
}

impl Weights for Block<'_> {
    type Weight = u8;

    #[inline(always)]
    fn neutral(&self) -> u8 {
        0
    }

    #[inline(always)]
    fn both(&self, a: u8, b: u8) -> u8 {
        a.saturating_add(b)
    }

    #[inline(always)]
    fn either(&self, a: u8, b: u8) -> u8 {
        a.min(b)
    }

    #[inline(always)]
    fn evidence(&self, position: usize) -> [u8; 2] {
        let input = self.inputs[position][self.lane];
        let of_one = input.max(0);
        [of_one.wrapping_sub(input) as u8, of_one as u8]
    }

    #[inline(always)]
    fn conclude(&self, position: usize, [of_zero, of_one]: [u8; 2]) {
        let posterior = ((of_one ^ 128) as i8).saturating_sub((of_zero ^ 128) as i8);
        let message = posterior.saturating_sub(self.inputs[position][self.lane]);
        let reduction = message.max(self.offset.wrapping_neg()).min(self.offset);
        self.messages[position * WIDTH + self.lane].set(message.wrapping_sub(reduction));
    }
}

/// Writes the new messages for these inputs. It is not inlined, so that the two are known not to overlap.
#[inline(never)]
pub(super) fn max_log<C: StraightLine>(inputs: &Rows, messages: &mut Rows, offset: i8) {
    let messages = Cell::from_mut(messages.as_flattened_mut()).as_slice_of_cells();
    for lane in 0..WIDTH {
        C::decode(&Block { inputs, messages, lane, offset });
    }
}
