//! How sure a layer's totals are: weak levels, the error estimate and the soft output.

use super::decide::lanes_below;
use super::rows::{Rows, Totals};
use crate::codec::bits::read_bit;
use crate::codec::code::Code;
use crate::codec::llr::{Count, Format};
use crate::codec::quotient::quotient;
use crate::codec::simd::{Kernel, Lanes};

/// Totals from this LLR up count as certain in the error estimate.
pub(crate) const CERTAIN_LEVEL: usize = 12;

/// `10^9 / (1 + e^LLR)` for LLRs of 0, 1/2, 1 and so on.
const ERRORS_PER_BILLION: [u32; 2 * CERTAIN_LEVEL] = [
    500_000_000,
    377_540_669,
    268_941_421,
    182_425_524,
    119_202_922,
    75_858_180,
    47_425_873,
    29_312_231,
    17_986_210,
    10_986_943,
    6_692_851,
    4_070_138,
    2_472_623,
    1_501_182,
    911_051,
    552_779,
    335_350,
    203_427,
    123_395,
    74_846,
    45_398,
    27_536,
    16_701,
    10_130,
];

/// An LLR level in counts. Short words are capped, so that a total can still pass it.
pub(crate) fn bound(format: &Format, level: usize) -> i32 {
    ((level * format.scale_quarters()).div_ceil(4) as i32).min(format.total_limit() / 2 + 1)
}

/// The expected errors per 10^9 code bits of a layer.
pub(crate) struct Estimate<'a, T> {
    pub rows: Rows<'a, T>,
    pub totals: Totals<'a>,
    pub format: &'a Format,
}

impl<T: Count> Kernel<T> for Estimate<'_, T> {
    type Output = u32;

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) -> u32 {
        let certain = lanes.splat(T::wrap(bound(self.format, CERTAIN_LEVEL)));
        let quarters = self.format.scale_quarters() as u32;
        let mut sum = 0;
        for location in self.totals {
            let row = self.rows.stored(location);
            for at in (0..self.rows.blocks).step_by(64) {
                let mut doubtful = lanes_below(lanes, row, (at, self.rows.blocks), Some(certain));
                while doubtful != 0 {
                    let total: i32 = row[at + doubtful.trailing_zeros() as usize].get().into();
                    sum += u64::from(
                        ERRORS_PER_BILLION[(8 * total.unsigned_abs() / quarters) as usize],
                    );
                    doubtful &= doubtful - 1;
                }
            }
        }
        quotient(sum, (self.totals.len() * self.rows.blocks) as u64) as u32
    }
}

/// An information bit is the sum of some code bits, so it is as sure as the weakest of them.
pub(crate) fn soft_output<T: Count>(
    rows: Rows<T>,
    totals: Totals,
    code: Code,
    blocks: usize,
    bits: &[u8],
    soft: &mut [T],
) {
    let limit = (1 << (T::BITS - 1)) - 1;
    let mut outputs = soft.chunks_exact_mut(blocks);
    for (first, part) in code.parts() {
        for (bit, output) in (0..part.k).zip(&mut outputs) {
            output.fill(T::wrap(limit));
            let active = part.active_row(bit);
            for row in (0..part.n).filter(|row| row & !active == 0) {
                for (llr, total) in
                    output.iter_mut().zip(rows.source(&totals[first + row], 0).values(rows.blocks))
                {
                    let total: i32 = total.get().into();
                    // At least 1, so that the sign survives.
                    *llr = T::wrap(total.abs().max(1).min((*llr).into()));
                }
            }
        }
    }
    // The totals lack the corrections of a sub-block in which only some outer words have passed.
    for (at, llr) in soft[..code.info_rows() * blocks].iter_mut().enumerate() {
        let size: i32 = (*llr).into();
        *llr = T::wrap(if read_bit(bits, at) { -size } else { size });
    }
}
