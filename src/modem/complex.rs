//! Samples as complex numbers.

pub(crate) use num_complex::Complex32 as Complex;

/// One received sample: in phase, and in quadrature.
pub(crate) type Sample = [i16; 2];

pub(crate) fn complex<T: Into<f32>>([re, im]: [T; 2]) -> Complex {
    Complex::new(re.into(), im.into())
}

/// `Complex::inv` divides twice, and rounds differently.
pub(crate) fn inverse(value: Complex) -> Complex {
    value.conj() * value.norm_sqr().recip()
}

/// For a value that fits. Adding 1.5 × 2^23 rounds to a whole number and leaves it in the low bits.
pub(crate) fn rounded(value: f32) -> i16 {
    (value + 12_582_912.0).to_bits() as i16
}
