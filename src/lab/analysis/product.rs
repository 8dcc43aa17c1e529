//! Products of short codes for rates that no single one has.

use crate::codec::code::{Code, MAX_ROWS};
use crate::codec::error::{Error, Result};

/// A basic code of exactly the rate `numerator / denominator`.
///
/// It is one code of length 8 or 16 if there is one. Else it is the shortest product of equal
/// lengths from 4 up or, failing that, of mixed lengths, with the components' rates near each other.
///
/// # Errors
/// If the rate is not between 0 and 1, or no product of at most 64 rows has it.
pub fn code_for_rate(numerator: usize, denominator: usize) -> Result<Code> {
    const NONE: Error = Error::Invalid {
        name: "rate",
        rule: "a fraction from 1/16 to 15/16 that at most 64 rows can make",
    };
    if numerator == 0 || numerator >= denominator || denominator > 1 << 20 {
        return Err(NONE);
    }
    let equal = |rows: usize| {
        [16, 8, 4]
            .into_iter()
            .filter(move |&n| rows.is_multiple_of(n))
            .map(move |n| vec![n; rows / n])
    };
    let mixed = |rows: usize| {
        let rest = [8, 4, 2].into_iter().filter(move |n| rows & n != 0);
        core::iter::repeat_n(16, rows / 16).chain(rest).collect::<Vec<_>>()
    };
    let all_rows = (2..=MAX_ROWS).step_by(2);
    let choices = [vec![8], vec![16]]
        .into_iter()
        .chain(all_rows.clone().flat_map(equal))
        .chain(all_rows.map(mixed));
    choices.filter_map(|lengths| share_out(&lengths, numerator, denominator)).next().ok_or(NONE)
}

/// Gives each information bit to the component whose rate then stays lowest, the last on a tie.
fn share_out(lengths: &[usize], numerator: usize, denominator: usize) -> Option<Code> {
    let scaled = lengths.iter().sum::<usize>() * numerator;
    if !scaled.is_multiple_of(denominator) {
        return None;
    }
    let mut parts: Vec<(usize, usize)> = lengths.iter().map(|&n| (n, 1)).collect();
    for _ in 0..(scaled / denominator).checked_sub(lengths.len())? {
        parts
            .iter_mut()
            .rev()
            .filter(|(n, k)| k + 1 < *n)
            .min_by_key(|(n, k)| 16 * (k + 1) / n)?
            .1 += 1;
    }
    parts[1..]
        .iter()
        .try_fold(Code::new(parts[0].0, parts[0].1).ok()?, |code, &(n, k)| code.times(n, k).ok())
}
