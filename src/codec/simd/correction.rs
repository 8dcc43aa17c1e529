//! The correction `f(d) = s·ln(1 + e^(-d/s))` at scale `s`, prepared without floating point.

use crate::codec::quotient::quotient;

const ONE: u64 = 1 << 31;

/// `e^(-numerator/denominator)` in units of 2^-31.
const fn exp_negative(numerator: u64, denominator: u64) -> u64 {
    if numerator >= 22 * denominator {
        return 0;
    }
    // A series for a 32nd of the exponent, then five squarings.
    let x = quotient(numerator << 26, denominator);
    let mut value = ONE;
    let mut term = 12;
    while term > 0 {
        value = ONE - (((value * x) >> 31) as u32 / term) as u64;
        term -= 1;
    }
    while term < 5 {
        value = (value * value) >> 31;
        term += 1;
    }
    value
}

/// Rounded down. It finds one bit at a time, in far less flash than `isqrt` takes.
fn fourth_root(value: u64) -> u64 {
    (0..16).rev().fold(0, |root, bit| {
        let guess: u64 = root | 1 << bit;
        if guess.pow(4) <= value { guess } else { root }
    })
}

/// What the lanes need to compute `f`.
#[derive(Clone, Copy, Debug)]
pub struct Correction {
    /// i8: `f(d)` rounded, for `d` below 16. The last entry is 0, and stands for all later ones.
    pub(crate) table: [u8; 16],
    /// i8: `f(0) - f(d)`.
    #[cfg(has_wide)]
    pub(crate) penalties: [u8; 16],
    /// i8, where there is no look-up: the distances at which `f` drops below 1, 2, 3 and 4.
    #[cfg(any(has_wide, has_dsp, has_arrays))]
    pub(crate) drops: [u8; 4],
    /// i16: `f(d)` is a quartic in `slope × max(reach - d, 0)`.
    pub(crate) reach: u16,
    pub(crate) slope: u16,
}

impl Correction {
    pub(crate) fn new(scale_quarters: usize) -> Self {
        let quarters = scale_quarters as u64;
        let mut table = [0; 16];
        let mut d = 0;
        while d < 15 {
            // f(d) rounds to more than k exactly when e^(-(k + 1/2)/s) · (1 + e^(-d/s)) ≥ 1.
            let growth = ONE + exp_negative(4 * d as u64, quarters);
            while table[d] < 4
                && exp_negative(4 * table[d] as u64 + 2, quarters) * growth >= ONE * ONE
            {
                table[d] += 1;
            }
            d += 1;
        }
        // The quartic has f's value and slope at 0: it reaches 0 at 8·ln(2)·s, and its peak is
        // the fourth root of 2^45·ln(2)·s.
        const LN_2_Q43: u64 = 6_096_987_078_286;
        let peak = fourth_root(LN_2_Q43 * quarters);
        let ideal_reach_q16 = (2 * LN_2_Q43 * quarters) >> 27;
        let slope = quotient(peak << 17, ideal_reach_q16).div_ceil(2);
        let reach = quotient(2 * peak, slope).div_ceil(2);
        Self {
            table,
            #[cfg(has_wide)]
            penalties: table.map(|value| table[0] - value),
            #[cfg(any(has_wide, has_dsp, has_arrays))]
            drops: [0, 1, 2, 3]
                .map(|level| table.iter().filter(|&&value| value > level).count() as u8),
            reach: reach as u16,
            slope: slope as u16,
        }
    }

    /// i16: `f(distance)`.
    #[inline(always)]
    pub(crate) const fn quartic(&self, distance: u16) -> u16 {
        let y = self.reach.saturating_sub(distance) as u32 * self.slope as u32;
        let square = (y * y + (1 << 14)) >> 15;
        ((square * square + (1 << 14)) >> 15) as u16
    }
}

#[cfg(test)]
#[test]
fn a_fourth_root_is_two_square_roots() {
    for power in (1..=u64::from(u16::MAX)).map(|root| root.pow(4)) {
        for value in [power - 1, power] {
            assert_eq!(fourth_root(value), value.isqrt().isqrt());
        }
    }
}
