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

/// A sample with its chip's sign taken off.
#[inline]
pub(crate) fn without_chip<T: Into<f32>>(sample: [T; 2], is_negative: bool) -> Complex {
    complex(sample) * if is_negative { -1.0 } else { 1.0 }
}

/// Puts `samples` at the start of `scratch`, and gives them there.
#[inline]
pub(crate) fn as_floats<'a>(samples: &[Sample], scratch: &'a mut [f32]) -> &'a mut [[f32; 2]] {
    let floats = &mut scratch[..2 * samples.len()];
    floats.iter_mut().zip(samples.as_flattened()).for_each(|(float, &part)| *float = part.into());
    floats.as_chunks_mut().0
}
