//! GF(2^16) modulo `x^16 + x^5 + x^3 + x^2 + 1`, with no tables of logarithms.

use wide::u16x16;

/// The element `x^16`.
const OVERFLOW: u16 = 0b10_1101;
pub(super) const LANES: usize = 16;
/// Elements side by side, in loops that the compiler turns into vector code.
pub(super) type Lanes = [u16; LANES];

/// `lanes · x^power + addend`, for a power up to 22.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn shift_and_add(lanes: &Lanes, power: usize, addend: &Lanes) -> Lanes {
    // Of a plain loop with a varying power, the compiler makes half scalar code.
    let mut value = u16x16::from_array(*lanes);
    let mut rest = power as u32;
    while rest > 0 {
        let part = rest.min(11);
        let over = value >> (16 - part);
        value = value << part ^ over ^ over << 2u32 ^ over << 3u32 ^ over << 5u32;
        rest -= part;
    }
    (value ^ u16x16::from_array(*addend)).to_array()
}

/// The products, lane by lane.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn multiply_lanes(a: &Lanes, b: &Lanes) -> Lanes {
    let mut product = [0; LANES];
    let mut b = *b;
    for _ in 0..16 {
        for ((product, a), b) in product.iter_mut().zip(a).zip(&mut b) {
            let carry = (*product as i16 >> 15) as u16 & OVERFLOW;
            *product = *product << 1 ^ carry ^ (*b as i16 >> 15) as u16 & a;
            *b <<= 1;
        }
    }
    product
}

#[inline]
pub(super) const fn multiply(a: u16, b: u16) -> u16 {
    /// Every third bit, so that the carries of an integer product fall in the holes.
    const THIRDS: [u32; 3] = [0x4924_9249, 0x9249_2492, 0x2492_4924];
    const fn thirds(value: u16) -> [u32; 3] {
        [value as u32 & THIRDS[0], value as u32 & THIRDS[1], value as u32 & THIRDS[2]]
    }
    const fn fold(wide: u32) -> u32 {
        let over = wide >> 16;
        wide & 0xFFFF ^ over ^ over << 2 ^ over << 3 ^ over << 5
    }
    let [a0, a1, a2] = thirds(a);
    let [b0, b1, b2] = thirds(b);
    let product = ((a0 * b0) ^ (a1 * b2) ^ (a2 * b1)) & THIRDS[0]
        | ((a0 * b1) ^ (a1 * b0) ^ (a2 * b2)) & THIRDS[1]
        | ((a0 * b2) ^ (a1 * b1) ^ (a2 * b0)) & THIRDS[2];
    fold(fold(product)) as u16
}

pub(super) const fn power(mut base: u16, mut exponent: usize) -> u16 {
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = multiply(result, base);
        }
        base = multiply(base, base);
        exponent /= 2;
    }
    result
}

pub(super) const fn inverse(value: u16) -> u16 {
    if value == 1 { 1 } else { power(value, 65534) }
}
