//! AVX2 and AVX-512BW lanes, chosen at run time.

use super::lanes::vector_methods;
use super::unrolling::Family;
use super::{Correction, Kernel, Lanes};
use crate::codec::llr::Count;
use bytemuck::cast;
use core::arch::x86_64::*;

/// Proof that the CPU has AVX2.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

/// Proof that the CPU has AVX-512F and AVX-512BW.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

// Asks the CPU and the operating system, with or without `std`.
cpufeatures::new!(has_avx2, "avx2", "popcnt");
cpufeatures::new!(has_avx512, "avx512f", "avx512bw", "popcnt");

/// The constants of both corrections, spread over a vector.
#[derive(Clone, Copy)]
pub struct X86<V> {
    table: V,
    penalties: V,
    reach: V,
    slope: V,
    peak: V,
}

pub(super) type Avx2Lanes = X86<__m256i>;
pub(super) type Avx512Lanes = X86<__m512i>;

/// Each back end's kernels get a module, which lets the compiler build them side by side.
macro_rules! entry_points {
    ($module:ident, $proof:ident, $detector:ident, $features:literal, $vector:ty) => {
        mod $module {
            use super::*;

            #[target_feature(enable = $features)]
            pub fn enabled<T: Count, K: Kernel<T>>(correction: &Correction, kernel: K) -> K::Output
            where
                X86<$vector>: Lanes<T>,
            {
                const BYTES: usize = size_of::<$vector>();
                // An aligned local aligns the stack, so that no spilled vector crosses a line.
                core::hint::black_box(&<$vector as bytemuck::Zeroable>::zeroed());
                kernel.run(X86::<$vector> {
                    table: cast([correction.table; BYTES / 16]),
                    penalties: cast([correction.penalties; BYTES / 16]),
                    reach: cast([correction.reach; BYTES / 2]),
                    slope: cast([correction.slope; BYTES / 2]),
                    peak: cast([correction.quartic(0); BYTES / 2]),
                })
            }
        }

        impl $proof {
            pub(super) fn detect() -> Option<Self> {
                $detector::get().then_some(Self(()))
            }

            #[inline(always)]
            pub(super) fn run<T: Count, K: Kernel<T>>(
                self,
                correction: &Correction,
                kernel: K,
            ) -> K::Output
            where
                X86<$vector>: Lanes<T>,
            {
                // SAFETY: `self` exists only where `detect` found these features.
                unsafe { $module::enabled(correction, kernel) }
            }
        }
    };
}

entry_points!(avx2, Avx2, has_avx2, "avx2,popcnt", __m256i);
entry_points!(avx512, Avx512, has_avx512, "avx512f,avx512bw,popcnt", __m512i);

impl Avx2 {
    #[inline(always)]
    pub(super) fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only where `detect` found AVX2.
        unsafe { run(work) }
    }

    #[cfg(feature = "stream")]
    #[inline(always)]
    pub(super) fn scaled(self, a: wide::i16x8, b: wide::i16x8) -> wide::i16x8 {
        // SAFETY: AVX2 includes SSSE3, and this touches no memory.
        cast(unsafe { _mm_mulhrs_epi16(cast(a), cast(b)) })
    }
}

/// Like `vector_methods`, for bodies that call intrinsics.
macro_rules! intrinsic_methods {
    (negative_lanes($a:ident) => $mask:expr; $($name:ident($($argument:ident),*) => $body:expr;)*) => {
        vector_methods! {$(
            // SAFETY: an `X86` is made only by `run`, on a CPU with its vector's features, and
            // these intrinsics touch no memory.
            $name($($argument),*) => unsafe { $body };
        )*}
        #[inline(always)]
        fn negative_lanes(self, $a: Self::Vector) -> u64 {
            // SAFETY: as above.
            unsafe { $mask }
        }
    };
}

impl Lanes<i8> for X86<__m256i> {
    type Vector = __m256i;
    const FAMILY: Family = Family::Avx2;

    #[inline(always)]
    fn negate_flagged(self, a: __m256i, flags: u64) -> __m256i {
        const ONES: i64 = 0x0101_0101_0101_0101;
        // SAFETY: as in `intrinsic_methods`.
        unsafe {
            let own_byte = _mm256_setr_epi64x(0, ONES, 2 * ONES, 3 * ONES);
            let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
            let spread = _mm256_shuffle_epi8(_mm256_set1_epi32(flags as i32), own_byte);
            let mask = _mm256_cmpeq_epi8(_mm256_and_si256(spread, own_bit), own_bit);
            _mm256_sub_epi8(_mm256_xor_si256(a, mask), mask)
        }
    }

    intrinsic_methods! {
        negative_lanes(a) => u64::from(_mm256_movemask_epi8(a) as u32);
        add(self, a, b) => _mm256_adds_epi8(a, b);
        sub(self, a, b) => _mm256_subs_epi8(a, b);
        sub_wrapping(self, a, b) => _mm256_sub_epi8(a, b);
        min(self, a, b) => _mm256_min_epi8(a, b);
        max(self, a, b) => _mm256_max_epi8(a, b);
        add_unsigned(self, a, b) => _mm256_adds_epu8(a, b);
        sub_unsigned(self, a, b) => _mm256_subs_epu8(a, b);
        min_unsigned(self, a, b) => _mm256_min_epu8(a, b);
        max_unsigned(self, a, b) => _mm256_max_epu8(a, b);
        xor(self, a, b) => _mm256_xor_si256(a, b);
        magnitude(self, a) => _mm256_abs_epi8(a);
        negate_where(self, a, sign) => _mm256_sign_epi8(a, _mm256_or_si256(sign, _mm256_set1_epi8(15)));
        select_equal(self, a, b, yes, no) => _mm256_blendv_epi8(no, yes, _mm256_cmpeq_epi8(a, b));
        correction(self, d) => _mm256_shuffle_epi8(self.table, _mm256_min_epu8(d, _mm256_set1_epi8(15)));
        penalty(self, d) => _mm256_shuffle_epi8(self.penalties, _mm256_min_epu8(d, _mm256_set1_epi8(15)));
    }
}

impl Lanes<i16> for X86<__m256i> {
    type Vector = __m256i;
    const FAMILY: Family = Family::Avx2;
    intrinsic_methods! {
        negative_lanes(a) => {
            let bytes = _mm_packs_epi16(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a));
            _mm_movemask_epi8(bytes) as u64
        };
        add(self, a, b) => _mm256_adds_epi16(a, b);
        sub(self, a, b) => _mm256_subs_epi16(a, b);
        sub_wrapping(self, a, b) => _mm256_sub_epi16(a, b);
        min(self, a, b) => _mm256_min_epi16(a, b);
        max(self, a, b) => _mm256_max_epi16(a, b);
        add_unsigned(self, a, b) => _mm256_adds_epu16(a, b);
        sub_unsigned(self, a, b) => _mm256_subs_epu16(a, b);
        min_unsigned(self, a, b) => _mm256_min_epu16(a, b);
        max_unsigned(self, a, b) => _mm256_max_epu16(a, b);
        xor(self, a, b) => _mm256_xor_si256(a, b);
        magnitude(self, a) => _mm256_abs_epi16(a);
        negate_where(self, a, sign) => _mm256_sign_epi16(a, _mm256_or_si256(sign, _mm256_set1_epi16(1)));
        select_equal(self, a, b, yes, no) => _mm256_blendv_epi8(no, yes, _mm256_cmpeq_epi16(a, b));
        correction(self, d) => {
            let y = _mm256_mullo_epi16(_mm256_subs_epu16(self.reach, d), self.slope);
            let square = _mm256_mulhrs_epi16(y, y);
            _mm256_mulhrs_epi16(square, square)
        };
        penalty(self, d) => _mm256_sub_epi16(self.peak, Lanes::<i16>::correction(self, d));
    }
}

impl Lanes<i8> for X86<__m512i> {
    type Vector = __m512i;
    const FAMILY: Family = Family::Avx512;

    #[inline(always)]
    fn negate_flagged(self, a: __m512i, flags: u64) -> __m512i {
        // SAFETY: as in `intrinsic_methods`.
        unsafe { _mm512_mask_sub_epi8(a, flags, _mm512_setzero_si512(), a) }
    }

    intrinsic_methods! {
        negative_lanes(a) => _mm512_movepi8_mask(a);
        add(self, a, b) => _mm512_adds_epi8(a, b);
        sub(self, a, b) => _mm512_subs_epi8(a, b);
        sub_wrapping(self, a, b) => _mm512_sub_epi8(a, b);
        min(self, a, b) => _mm512_min_epi8(a, b);
        max(self, a, b) => _mm512_max_epi8(a, b);
        add_unsigned(self, a, b) => _mm512_adds_epu8(a, b);
        sub_unsigned(self, a, b) => _mm512_subs_epu8(a, b);
        min_unsigned(self, a, b) => _mm512_min_epu8(a, b);
        max_unsigned(self, a, b) => _mm512_max_epu8(a, b);
        xor(self, a, b) => _mm512_xor_si512(a, b);
        magnitude(self, a) => _mm512_abs_epi8(a);
        negate_where(self, a, sign) =>
            _mm512_mask_sub_epi8(a, _mm512_movepi8_mask(sign), _mm512_setzero_si512(), a);
        select_equal(self, a, b, yes, no) => _mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), no, yes);
        correction(self, d) => _mm512_shuffle_epi8(self.table, _mm512_min_epu8(d, _mm512_set1_epi8(15)));
        penalty(self, d) => _mm512_shuffle_epi8(self.penalties, _mm512_min_epu8(d, _mm512_set1_epi8(15)));
    }
}

impl Lanes<i16> for X86<__m512i> {
    type Vector = __m512i;
    const FAMILY: Family = Family::Avx512;
    intrinsic_methods! {
        negative_lanes(a) => u64::from(_mm512_movepi16_mask(a));
        add(self, a, b) => _mm512_adds_epi16(a, b);
        sub(self, a, b) => _mm512_subs_epi16(a, b);
        sub_wrapping(self, a, b) => _mm512_sub_epi16(a, b);
        min(self, a, b) => _mm512_min_epi16(a, b);
        max(self, a, b) => _mm512_max_epi16(a, b);
        add_unsigned(self, a, b) => _mm512_adds_epu16(a, b);
        sub_unsigned(self, a, b) => _mm512_subs_epu16(a, b);
        min_unsigned(self, a, b) => _mm512_min_epu16(a, b);
        max_unsigned(self, a, b) => _mm512_max_epu16(a, b);
        xor(self, a, b) => _mm512_xor_si512(a, b);
        magnitude(self, a) => _mm512_abs_epi16(a);
        negate_where(self, a, sign) =>
            _mm512_mask_sub_epi16(a, _mm512_movepi16_mask(sign), _mm512_setzero_si512(), a);
        select_equal(self, a, b, yes, no) => _mm512_mask_blend_epi16(_mm512_cmpeq_epi16_mask(a, b), no, yes);
        correction(self, d) => {
            let y = _mm512_mullo_epi16(_mm512_subs_epu16(self.reach, d), self.slope);
            let square = _mm512_mulhrs_epi16(y, y);
            _mm512_mulhrs_epi16(square, square)
        };
        penalty(self, d) => _mm512_sub_epi16(self.peak, Lanes::<i16>::correction(self, d));
    }
}
