//! Products without carries, in one instruction.

use core::arch::x86_64::*;

/// Proof that the CPU has PCLMULQDQ.
#[derive(Clone, Copy)]
pub(crate) struct Clmul(());

cpufeatures::new!(has_clmul, "pclmulqdq", "avx2");

impl Clmul {
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        has_clmul::get().then_some(Self(()))
    }

    /// Runs `work`, which must be `#[inline(always)]` to gain.
    #[inline(always)]
    pub fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "pclmulqdq,avx2")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only where `detect` found these features.
        unsafe { run(work) }
    }

    #[inline(always)]
    pub fn without_carries(self, a: u16, b: u16) -> u32 {
        // SAFETY: as above, and these touch no memory.
        unsafe {
            let product =
                _mm_clmulepi64_si128::<0>(_mm_cvtsi32_si128(a.into()), _mm_cvtsi32_si128(b.into()));
            _mm_cvtsi128_si32(product).cast_unsigned()
        }
    }
}
