//! Division of 64-bit numbers, for the few places that do one now and then.

/// `numerator / denominator`, for a denominator from 1 to 2^63. On a 32-bit chip the compiler's own
/// division takes 900 bytes of flash.
pub(crate) const fn quotient(numerator: u64, denominator: u64) -> u64 {
    if usize::BITS >= 64 { numerator / denominator } else { bit_by_bit(numerator, denominator) }
}

/// Long division. The numerator's bits leave at its top, as those of the quotient enter at its bottom.
#[inline(never)]
const fn bit_by_bit(mut bits: u64, denominator: u64) -> u64 {
    let (mut remainder, mut left) = (0, u64::BITS);
    while left > 0 {
        (remainder, bits, left) = (remainder << 1 | bits >> 63, bits << 1, left - 1);
        if remainder >= denominator {
            (remainder, bits) = (remainder - denominator, bits | 1);
        }
    }
    bits
}

#[cfg(test)]
#[test]
fn long_division_is_exact() {
    let near_powers =
        || (1..64).flat_map(|power| [(1 << power) - 1, 1 << power, 0x9E37_79B9_7F4A_7C15 >> power]);
    for denominator in near_powers() {
        for numerator in near_powers().chain([0, u64::MAX]) {
            assert_eq!(bit_by_bit(numerator, denominator), numerator / denominator);
        }
    }
}
