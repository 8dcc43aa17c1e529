//! Finds out whether a bare stream was decoded from the wrong first LLR.
//!
//! Under row shifts, a stream that is a few places off is almost a codeword, of other data. Only
//! the places where a row runs into the next disagree with it.

use crate::codec::bits::read_bit;
use crate::codec::encoder::Encoder;
use crate::codec::error::Result;
use crate::codec::params::Params;

/// The odds, as a logarithm, that an offset must have: chance gives them once in 10^9 streams.
const CERTAIN: f64 = 21.0;
/// With more disagreement than this, the decisions say nothing of the LLRs.
const MOST_MISMATCH: f64 = 0.4;

/// The LLRs that come before the stream in `llrs`, negative if its first are missing, or `None`
/// if nothing speaks for an offset.
///
/// `decided` holds the bits of a frame's first sub-blocks. With `is_whole`, its tail follows them.
///
/// # Errors
/// If the parameters are not valid, or a decided sub-block has the wrong length.
pub fn find_offset(
    params: &Params,
    llrs: &[f32],
    decided: &[Vec<u8>],
    is_whole: bool,
) -> Result<Option<i64>> {
    let mut encoder = Encoder::owned(params)?;
    // For each block: the LLRs that are no erasures, and those that disagree with the decisions.
    let mut columns = vec![[0.0; 2]; params.blocks()];
    for (index, llrs) in llrs.chunks_exact(params.code_bits()).enumerate() {
        let sent = match decided.get(index) {
            Some(bits) => Some(encoder.push(bits)?),
            None => encoder.finish().filter(|_| is_whole),
        };
        let Some(sent) = sent else { break };
        for (at, &llr) in llrs.iter().enumerate().filter(|(_, llr)| llr.abs() > 0.0) {
            let [seen, wrong] = &mut columns[at % params.blocks()];
            *seen += 1.0;
            *wrong += f64::from(read_bit(sent, at) != (llr < 0.0));
        }
    }
    let [seen, wrong] = [0, 1].map(|which| columns.iter().map(|column| column[which]).sum::<f64>());
    let mismatch = (wrong + 1.0) / (seen + 2.0);
    // The odds that a column is pure chance, and not like the others.
    let odds = |&[seen, wrong]: &[f64; 2]| {
        wrong * (0.5 / mismatch).ln() + (seen - wrong) * (0.5 / (1.0 - mismatch)).ln()
    };
    let running = |sum: &mut f64, odds: f64| {
        *sum += odds;
        Some(*sum)
    };
    let half = columns.len() / 2;
    let early = columns.iter().take(half).map(odds).scan(0.0, running).zip(1..);
    let late = columns
        .iter()
        .rev()
        .take(half)
        .map(odds)
        .scan(0.0, running)
        .zip((1..).map(|count: i64| -count));
    let best = early.chain(late).max_by(|a, b| a.0.total_cmp(&b.0));
    Ok(best
        .filter(|&(odds, _)| odds > CERTAIN && mismatch < MOST_MISMATCH)
        .map(|(_, offset)| offset))
}
