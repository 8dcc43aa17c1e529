//! Lanes from the `wide` crate, which fixes its instruction set at compile time.

use super::lanes::{Baseline, vector_methods};
use super::unrolling::Family;
use super::{Correction, Lanes};
use bytemuck::cast;
#[cfg(not(target_feature = "avx2"))]
use wide::{i8x16 as I8, i16x8 as I16, u8x16 as U8, u16x8 as U16};
#[cfg(target_feature = "avx2")]
use wide::{i8x32 as I8, i16x16 as I16, u8x32 as U8, u16x16 as U16};

/// Whether a byte look-up is one instruction. On plain SSE2 it would be a scalar loop.
const HAS_LOOK_UP: bool =
    cfg!(any(target_feature = "ssse3", target_feature = "neon", target_feature = "simd128"));

#[derive(Clone, Copy)]
pub struct WideI8 {
    table: I8,
    penalties: I8,
    /// Without a look-up: the distances at which `f` drops by one. It never starts above 4.
    drops: [I8; 4],
}

impl Baseline for WideI8 {
    #[inline(always)]
    fn new(correction: &Correction) -> Self {
        let repeat = |table: [u8; 16]| -> I8 { cast([table; size_of::<I8>() / 16]) };
        Self {
            table: repeat(correction.table),
            penalties: repeat(correction.penalties),
            drops: correction.drops.map(|drop| I8::splat(drop as i8)),
        }
    }
}

impl WideI8 {
    #[inline(always)]
    fn look_up(self, table: I8, distance: I8) -> I8 {
        let index = self.min_unsigned(distance, I8::splat(15));
        #[cfg(target_feature = "avx2")]
        return table.swizzle_half_relaxed(index);
        #[cfg(not(target_feature = "avx2"))]
        table.shuffle(cast(index))
    }

    /// `-f(distance)`, as a sum of comparisons that each give -1.
    #[inline(always)]
    fn staircase(self, distance: I8) -> I8 {
        let index = self.min_unsigned(distance, I8::splat(15));
        let [a, b, c, d] = self.drops;
        (a.simd_gt(index) + b.simd_gt(index)) + (c.simd_gt(index) + d.simd_gt(index))
    }
}

#[derive(Clone, Copy)]
pub struct WideI16 {
    reach: I16,
    slope: I16,
    peak: I16,
}

impl Baseline for WideI16 {
    #[inline(always)]
    fn new(correction: &Correction) -> Self {
        let [reach, slope, peak] = [correction.reach, correction.slope, correction.quartic(0)]
            .map(|value| I16::splat(value as i16));
        Self { reach, slope, peak }
    }
}

macro_rules! common_methods {
    ($count:ty, $signed:ty, $unsigned:ty) => {
        type Vector = $signed;
        const FAMILY: Family = Family::Wide;
        vector_methods! {
            add(self, a, b) => a.saturating_add(b);
            sub(self, a, b) => a.saturating_sub(b);
            sub_wrapping(self, a, b) => a - b;
            min(self, a, b) => a.min(b);
            max(self, a, b) => a.max(b);
            add_unsigned(self, a, b) => cast(cast::<_, $unsigned>(a).saturating_add(cast(b)));
            sub_unsigned(self, a, b) => cast(cast::<_, $unsigned>(a).saturating_sub(cast(b)));
            min_unsigned(self, a, b) => cast(cast::<_, $unsigned>(a).min(cast(b)));
            max_unsigned(self, a, b) => cast(cast::<_, $unsigned>(a).max(cast(b)));
            xor(self, a, b) => a ^ b;
            magnitude(self, a) => a.abs();
            negate_where(self, a, sign) => (a ^ sign.is_negative()) - sign.is_negative();
            select_equal(self, a, b, yes, no) => no ^ (a.simd_eq(b) & (yes ^ no));
        }
        #[inline(always)]
        fn negative_lanes(self, a: $signed) -> u64 {
            a.is_negative().to_bitmask().into()
        }
    };
}

impl Lanes<i8> for WideI8 {
    common_methods!(i8, I8, U8);
    vector_methods! {
        correction(self, distance) =>
            if HAS_LOOK_UP { self.look_up(self.table, distance) } else { -self.staircase(distance) };
        penalty(self, distance) => if HAS_LOOK_UP {
            self.look_up(self.penalties, distance)
        } else {
            self.staircase(distance) - self.staircase(I8::splat(0))
        };
    }

    /// Plain SSE2 has the minimum of bytes only without a sign. Flipping the top bits keeps their order.
    #[cfg(all(target_feature = "sse2", not(target_feature = "sse4.1")))]
    #[inline(always)]
    fn clamp(self, a: I8, [low, high]: [I8; 2]) -> I8 {
        let top = I8::splat(i8::MIN);
        self.min_unsigned(self.max_unsigned(a ^ top, low ^ top), high ^ top) ^ top
    }
}

impl Lanes<i16> for WideI16 {
    common_methods!(i16, I16, U16);
    vector_methods! {
        correction(self, distance) => {
            let y = self.sub_unsigned(self.reach, distance) * self.slope;
            let square = y.mul_scale_round(y);
            square.mul_scale_round(square)
        };
        penalty(self, distance) => self.peak - self.correction(distance);
    }
}
