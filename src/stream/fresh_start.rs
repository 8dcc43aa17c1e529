//! Tells whether a sub-block of LLRs looks like the first of a stream.
//!
//! Nothing is added onto a stream's first sub-block, so it alone is a word of the basic code. The
//! decoder cannot show that where it takes the sub-block for part of a tail.

use super::event::Records;
use crate::any_decoder::Llrs;
use crate::codec::code::Code;

/// More blocks than this add nothing to the evidence.
const MOST_BLOCKS: usize = 1024;
/// The deviations by which parity checks must hold more often than chance has it.
const SIGNIFICANCE: i64 = 5;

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
    // The first row that carries no information gives the shortest checks, one for each of its shifts.
    let check = part.active_row(part.k);
    let (mut holding, mut checks) = (0, 0);
    for shift in (0..part.n).filter(|shift| shift & check == 0) {
        for block in 0..blocks {
            let rows = (0..part.n).filter(|row| row & !check == shift);
            holding += rows.map(|row| sign(row, block)).product::<i64>();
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
