//! GF(2^16) modulo `x^16 + x^5 + x^3 + x^2 + 1`, with no tables of logarithms.

/// The element `x^16`.
const OVERFLOW: u16 = 0b10_1101;
pub(super) const LANES: usize = 16;
/// Elements side by side, in loops that the compiler turns into vector code.
pub(super) type Lanes = [u16; LANES];

/// Makes row `j` of `rows` itself times `x^j`, plus `addend`.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn shift_and_add(rows: &mut [Lanes], addend: Lanes) {
    macro_rules! unrolled {
        ($($power:literal)*) => { $(
            let Some(row) = rows.get_mut($power) else { return };
            shift(row, $power, addend);
        )* };
    }
    // On x86, the compiler makes scalar code of a varying shift.
    if cfg!(has_avx) {
        unrolled!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19);
    } else {
        rows.iter_mut().zip(0..).for_each(|(row, power)| shift(row, power, addend));
    }
}

/// For a power up to 22.
#[cfg_attr(has_avx, inline(always))]
fn shift(row: &mut Lanes, power: u32, mut sum: Lanes) {
    /// Up to this power, one reduction is enough.
    const MOST: u32 = 11;
    #[inline(always)]
    fn shifted(lane: u16, power: u32) -> u16 {
        let over = lane >> 1 >> (15 - power);
        let over = over ^ over << 2;
        lane << power ^ over ^ over << 3
    }
    if power > MOST {
        row.iter_mut().for_each(|lane| *lane = shifted(*lane, power - MOST));
    }
    for (sum, &lane) in sum.iter_mut().zip(&*row) {
        *sum ^= shifted(lane, power.min(MOST));
    }
    *row = sum;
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

/// The sum of each row times its factor.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn combination(rows: &[Lanes], factors: &[u16]) -> Lanes {
    let mut sum = [0; LANES];
    for (row, &factor) in rows.iter().zip(factors) {
        // Hidden from the compiler, which would else take many rows at once, and spend its time transposing them.
        let terms = multiply_lanes(core::hint::black_box(row), &[factor; LANES]);
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum ^= term);
    }
    sum
}

/// A way to multiply single elements.
pub(super) trait Multiplier: Copy {
    /// The product of two polynomials. A sum of such products need be [`reduced`] only once.
    fn unreduced(self, a: u16, b: u16) -> u32;

    #[inline(always)]
    fn product(self, a: u16, b: u16) -> u16 {
        reduced(self.unreduced(a, b))
    }
}

/// By ordinary multiplications, on any CPU.
#[derive(Clone, Copy)]
pub(super) struct Plain;

impl Multiplier for Plain {
    #[inline(always)]
    fn unreduced(self, a: u16, b: u16) -> u32 {
        without_carries(a, b)
    }

    // A call costs little beside these nine multiplications, and a small chip keeps one copy of them.
    #[cfg_attr(has_wide, inline(always))]
    #[cfg_attr(not(has_wide), inline(never))]
    fn product(self, a: u16, b: u16) -> u16 {
        multiply(a, b)
    }
}

#[cfg(has_avx)]
impl Multiplier for crate::codec::simd::clmul::Clmul {
    #[inline(always)]
    fn unreduced(self, a: u16, b: u16) -> u32 {
        self.without_carries(a, b)
    }
}

/// Gives `$body` the fastest multiplier that this CPU has.
macro_rules! with_multiplier {
    (|$by:ident| $body:expr) => {{
        #[cfg(has_avx)]
        if let Some($by) = $crate::codec::simd::clmul::Clmul::detect() {
            return $by.enabled(
                #[inline(always)]
                || $body,
            );
        }
        let $by = $crate::codec::outer::field::Plain;
        $body
    }};
}
pub(super) use with_multiplier;

#[inline]
const fn without_carries(a: u16, b: u16) -> u32 {
    /// Every third bit, so that the carries of an integer product fall in the holes.
    const THIRDS: [u32; 3] = [0x4924_9249, 0x9249_2492, 0x2492_4924];
    const fn thirds(value: u16) -> [u32; 3] {
        [value as u32 & THIRDS[0], value as u32 & THIRDS[1], value as u32 & THIRDS[2]]
    }
    let [a0, a1, a2] = thirds(a);
    let [b0, b1, b2] = thirds(b);
    ((a0 * b0) ^ (a1 * b2) ^ (a2 * b1)) & THIRDS[0]
        | ((a0 * b1) ^ (a1 * b0) ^ (a2 * b2)) & THIRDS[1]
        | ((a0 * b2) ^ (a1 * b1) ^ (a2 * b0)) & THIRDS[2]
}

#[inline]
pub(super) const fn reduced(product: u32) -> u16 {
    const fn fold(wide: u32) -> u32 {
        let over = wide >> 16;
        wide & 0xFFFF ^ over ^ over << 2 ^ over << 3 ^ over << 5
    }
    fold(fold(product)) as u16
}

#[inline]
pub(super) const fn multiply(a: u16, b: u16) -> u16 {
    reduced(without_carries(a, b))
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

/// By Euclid's algorithm, for a value that is not zero.
pub(super) fn inverse(value: u16) -> u16 {
    // Each is a remainder, and the multiple of `value` that it is.
    let (mut a, mut b) = ((u32::from(value), 1u32), (1 << 16 | u32::from(OVERFLOW), 0));
    while a.0 > 1 {
        (a, b) = core::hint::select_unpredictable(a.0 < b.0, (b, a), (a, b));
        let shift = b.0.leading_zeros() - a.0.leading_zeros();
        a = (a.0 ^ b.0 << shift, a.1 ^ b.1 << shift);
    }
    a.1 as u16
}

#[cfg(test)]
#[test]
fn every_element_has_its_inverse() {
    assert!((1..=u16::MAX).all(|value| multiply(value, inverse(value)) == 1));
}
