//! Tells whether a sub-block of LLRs looks like the first of a frame.
//!
//! Nothing is added onto a frame's first sub-block, so it alone is a word of the basic code. The
//! decoder cannot show that where it takes the sub-block for part of a tail.

use super::event::Records;
use crate::any_decoder::Llrs;
use crate::codec::code::{Code, Component};
use crate::codec::llr::Count;

/// More blocks than this add nothing to the evidence.
const MOST_BLOCKS: usize = 1024;
/// The deviations by which parity checks must hold more often than chance has it.
const SIGNIFICANCE: i64 = 5;

/// The rows of each of a code's shortest parity checks. The first row that carries no information
/// gives them, one for each of its shifts.
fn shortest_checks(part: Component) -> impl Iterator<Item = impl Iterator<Item = usize> + Clone> {
    let check = part.active_row(part.k);
    let shifts = (0..part.n).filter(move |shift| shift & check == 0);
    shifts.map(move |shift| (0..part.n).filter(move |row| row & !check == shift))
}

/// The deviations, rounded down, by which the checks of `code` hold more than chance has it. Each
/// check weighs as much as its weakest LLR, so erased rows cost nothing but their own evidence.
#[inline(always)]
pub(super) fn start_significance<T: Count>(llrs: &[T], code: Code) -> u64 {
    const RUN: usize = 64;
    /// This keeps a run's squares within 32 bits.
    const HEAVIEST: u16 = 4095;
    let blocks = llrs.len() / code.rows();
    let (mut sum, mut squares) = (0i64, 0u64);
    for (first, part) in code.parts() {
        for rows in shortest_checks(part) {
            for start in (0..blocks).step_by(RUN) {
                let count = RUN.min(blocks - start);
                let (mut signs, mut weights) = ([0i16; RUN], [HEAVIEST; RUN]);
                for row in rows.clone() {
                    let llrs = &llrs[(first + row) * blocks + start..][..count];
                    for ((sign, weight), &llr) in signs.iter_mut().zip(&mut weights).zip(llrs) {
                        let llr: i16 = llr.into();
                        (*sign, *weight) = (*sign ^ llr, llr.unsigned_abs().min(*weight));
                    }
                }
                let (mut run_sum, mut run_squares) = (0i32, 0i32);
                for (&sign, &weight) in signs.iter().zip(&weights[..count]) {
                    let weight = i32::from(weight);
                    run_sum = run_sum.wrapping_add(if sign < 0 { -weight } else { weight });
                    run_squares = run_squares.wrapping_add(weight * weight);
                }
                (sum, squares) = (sum + i64::from(run_sum), squares + run_squares as u64);
            }
        }
    }
    sum.max(0) as u64 / (squares.isqrt() + 1)
}

/// Whether these LLRs start another stream with records.
pub(super) fn is_fresh_start(llrs: Llrs, code: Code) -> bool {
    let blocks = llrs.len() / code.rows();
    let sign = |row: usize, block: usize| {
        let at = row * blocks + block;
        match llrs {
            Llrs::I8(counts) => i64::from(counts[at].signum()),
            Llrs::I16(counts) => i64::from(counts[at].signum()),
            Llrs::F32(llrs) => i64::from(llrs[at] > 0.0) - i64::from(llrs[at] < 0.0),
        }
    };
    let (part, blocks) = (code.component(0), blocks.min(MOST_BLOCKS));
    let (mut holding, mut checks) = (0, 0);
    for rows in shortest_checks(part) {
        for block in 0..blocks {
            holding += rows.clone().map(|row| sign(row, block)).product::<i64>();
            checks += 1;
        }
    }
    if holding <= 0 || holding * holding < SIGNIFICANCE * SIGNIFICANCE * checks {
        return false;
    }
    // Zeros are a word too, but lack the ones of the magic number, each of which negates a whole block.
    let lean = |block: usize| (0..part.n).map(|row| sign(row, block)).sum::<i64>();
    let magic = u32::from_be_bytes(Records::MAGIC);
    let ones = || (0..blocks.min(32)).filter(|block| magic << block >> 31 == 1);
    let (all, marked) = ((0..blocks).map(lean).sum::<i64>(), ones().map(lean).sum::<i64>());
    let leans_to_zero =
        all > 0 && all * all > SIGNIFICANCE * SIGNIFICANCE * (blocks * part.n) as i64;
    !(leans_to_zero && 2 * marked * blocks as i64 > all * ones().count() as i64)
}
