//! One lane at a time: the smallest code, for any CPU.

use super::lanes::{Baseline, vector_methods};
use super::unrolling::Family;
use super::{Correction, Lanes};

#[derive(Clone, Copy)]
pub struct Scalar(Correction);

impl Baseline for Scalar {
    #[inline(always)]
    fn new(correction: &Correction) -> Self {
        Self(*correction)
    }
}

macro_rules! scalar_lanes {
    ($signed:ty, $unsigned:ty, $correct:expr) => {
        impl Lanes<$signed> for Scalar {
            type Vector = $signed;
            const FAMILY: Family = Family::Scalar;
            vector_methods! {
                add(self, a, b) => a.saturating_add(b);
                sub(self, a, b) => a.saturating_sub(b);
                sub_wrapping(self, a, b) => a.wrapping_sub(b);
                min(self, a, b) => a.min(b);
                max(self, a, b) => a.max(b);
                add_unsigned(self, a, b) => (a as $unsigned).saturating_add(b as _) as _;
                sub_unsigned(self, a, b) => (a as $unsigned).saturating_sub(b as _) as _;
                min_unsigned(self, a, b) => (a as $unsigned).min(b as _) as _;
                max_unsigned(self, a, b) => (a as $unsigned).max(b as _) as _;
                xor(self, a, b) => a ^ b;
                magnitude(self, a) => a.wrapping_abs();
                negate_where(self, a, sign) => match <$signed>::BITS {
                    8 => if sign < 0 { a.wrapping_neg() } else { a },
                    // A choice becomes a masked store that LLVM cannot compile for the Cortex-M55.
                    bits => (a ^ sign >> (bits - 1)).wrapping_sub(sign >> (bits - 1)),
                };
                select_equal(self, a, b, yes, no) => if a == b { yes } else { no };
                correction(self, distance) => $correct(&self.0, distance as $unsigned) as _;
                penalty(self, distance) =>
                    ($correct(&self.0, 0) - $correct(&self.0, distance as $unsigned)) as _;
            }
            #[inline(always)]
            fn negative_lanes(self, a: $signed) -> u64 {
                u64::from(a < 0)
            }
        }
    };
}

#[inline(always)]
fn look_up(correction: &Correction, distance: u8) -> u8 {
    correction.table[usize::from(distance.min(15))]
}

scalar_lanes!(i8, u8, look_up);
scalar_lanes!(i16, u16, Correction::quartic);
