//! The operations that kernels are written in.

use super::Correction;
use super::unaligned::{Slot, read};
use super::unrolling::{Family, level};
use crate::codec::llr::Count;
use core::cell::Cell;

/// The most lanes of any back end. Rows are padded to a multiple of this.
pub(crate) const MAX_LANES: usize = 64;

/// A run of values in the workspace. Cells, because one kernel writes several rows of one region.
pub(crate) type Row<'a, T> = &'a [Cell<T>];

/// Lock-step arithmetic on `WIDTH` values of `T`.
///
/// Holding a value of the type proves that the CPU has its instructions. Kernels must avoid
/// closures around these calls: a closure does not inherit its caller's target features.
pub trait Lanes<T: Count>: Copy {
    type Vector: bytemuck::Pod;
    const WIDTH: usize = size_of::<Self::Vector>() / size_of::<T>();
    const FAMILY: Family;
    /// Which copies of the kernels are worth their size.
    const UNROLLING: u8 = level(Self::FAMILY, T::BITS);

    #[inline(always)]
    fn splat(self, value: T) -> Self::Vector {
        let lanes = [value; MAX_LANES];
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..Self::WIDTH]))
    }

    /// Views `count` vectors of `row`, from `at`. One bounds check serves a whole loop.
    #[inline(always)]
    fn vectors(self, row: Row<'_, T>, at: usize, count: usize) -> &[Slot<Self::Vector>] {
        let cells = &row[at..][..count * Self::WIDTH];
        // SAFETY: `WIDTH` values of `T` are the size of a `Slot`, which needs no alignment. Both
        // are cells of plain bytes, so either may be read and written while the other is shared.
        unsafe { core::slice::from_raw_parts(cells.as_ptr().cast(), cells.len() / Self::WIDTH) }
    }

    /// The first vector of `values`, at any alignment.
    #[inline(always)]
    fn load(self, values: &[T]) -> Self::Vector {
        // SAFETY: the slice has a whole vector of plain values.
        unsafe { read(values[..Self::WIDTH].as_ptr().cast()) }
    }

    /// Hints that this address, which need not be valid, will soon be read.
    #[inline(always)]
    fn prefetch(self, _place: *const T) {
        #[cfg(has_avx)]
        // SAFETY: every x86-64 has SSE, and a prefetch cannot fault.
        unsafe {
            core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_place.cast())
        };
    }

    /// `-a` in each lane `i` for which bit `i` of `flags` is set, else `a`.
    #[inline(always)]
    fn negate_flagged(self, a: Self::Vector, flags: u64) -> Self::Vector {
        /// Each byte's own bit.
        const DIAGONAL: u64 = 0x8040_2010_0804_0201;
        const ONES: u64 = u64::MAX / 255;
        let mut signs = [0; MAX_LANES / 4];
        for (word, signs) in signs[..size_of::<Self::Vector>().div_ceil(8)].iter_mut().enumerate() {
            // The sum carries any bit of a lane to its top.
            let spread = match T::BITS {
                8 => (((flags >> (8 * word) & 255) * ONES) & DIAGONAL) + 127 * ONES,
                _ => {
                    (((flags >> (4 * word) & 15) * 0x0001_0001_0001_0001) & 0x0008_0004_0002_0001)
                        + 0x7FFF_7FFF_7FFF_7FFF
                }
            };
            *signs = if cfg!(target_endian = "big") { swap_lanes::<T>(spread) } else { spread };
        }
        let signs = &bytemuck::cast_slice(&signs)[..size_of::<Self::Vector>()];
        self.negate_where(a, bytemuck::pod_read_unaligned(signs))
    }

    /// Signed, for bounds with `low <= high`.
    #[inline(always)]
    fn clamp(self, a: Self::Vector, [low, high]: [Self::Vector; 2]) -> Self::Vector {
        self.min(self.max(a, low), high)
    }

    /// Signed, saturating.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Signed, saturating.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_wrapping(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Saturating.
    fn add_unsigned(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Saturating.
    fn sub_unsigned(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_unsigned(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max_unsigned(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The absolute value, to be read as unsigned.
    fn magnitude(self, a: Self::Vector) -> Self::Vector;
    /// `-a` where `sign` is negative, else `a`.
    fn negate_where(self, a: Self::Vector, sign: Self::Vector) -> Self::Vector;
    /// `yes` where `a == b`, else `no`.
    fn select_equal(
        self,
        a: Self::Vector,
        b: Self::Vector,
        yes: Self::Vector,
        no: Self::Vector,
    ) -> Self::Vector;
    /// Bit `i` is set if lane `i` is negative.
    fn negative_lanes(self, a: Self::Vector) -> u64;
    /// `f(distance)`, for an unsigned distance.
    fn correction(self, distance: Self::Vector) -> Self::Vector;
    /// `f(0) - f(distance)`.
    fn penalty(self, distance: Self::Vector) -> Self::Vector;
}

/// Work that runs on any lanes. `run` must be `#[inline(always)]`.
pub trait Kernel<T: Count> {
    type Output;
    fn run<L: Lanes<T>>(self, lanes: L) -> Self::Output;
}

/// Lanes that need nothing of the CPU.
pub(super) trait Baseline {
    fn new(correction: &Correction) -> Self;
}

/// The signs of four bytes as they lie in memory, the first lowest.
#[cfg(any(has_dsp, has_arrays))]
#[inline(always)]
pub(super) fn gather_signs(bytes: u32) -> u32 {
    // The product brings them together at the top.
    (u32::from_le(bytes) & 0x8080_8080).wrapping_mul(0x0020_4081) >> 28
}

/// Puts a word's lowest lane first in a big-endian memory.
const fn swap_lanes<T: Count>(word: u64) -> u64 {
    const EVEN: u64 = 0x00FF_00FF_00FF_00FF;
    let bytes = word.swap_bytes();
    if T::BITS == 8 { bytes } else { (bytes & EVEN) << 8 | bytes >> 8 & EVEN }
}

/// Defines methods from vectors to a vector: `name(self, a, b) => body;`.
macro_rules! vector_methods {
    ($($name:ident($this:ident $(, $argument:ident)*) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($this $(, $argument: Self::Vector)*) -> Self::Vector {
            $body
        }
    )*};
}
pub(super) use vector_methods;
