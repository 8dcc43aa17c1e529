//! Ordinary loops, compiled once more for the wider registers that the CPU may have.

#[cfg(has_avx)]
use super::x86::Avx2;
#[cfg(feature = "stream")]
use wide::i16x8;

/// The operations that `wide` must work around in a plain build.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "stream"), allow(dead_code, reason = "only the modem asks for them"))]
pub(crate) struct Extras(#[cfg(has_avx)] Option<Avx2>);

#[cfg(feature = "stream")]
impl Extras {
    /// `floor(a·b / 2^15 + 1/2)`, where that fits.
    #[inline(always)]
    pub fn scaled(self, a: i16x8, b: i16x8) -> i16x8 {
        #[cfg(has_avx)]
        if let Some(proof) = self.0 {
            return proof.scaled(a, b);
        }
        a.mul_scale_round(b)
    }
}

/// Runs `work`, with the same result on every CPU. Only what is inlined into it gains, so it must be
/// `#[inline(always)]` itself.
#[inline(always)]
pub(crate) fn widest<R>(work: impl FnOnce(Extras) -> R) -> R {
    #[cfg(has_avx)]
    return match Avx2::detect() {
        Some(proof) => proof.enabled(
            #[inline(always)]
            || work(Extras(Some(proof))),
        ),
        None => work(Extras(None)),
    };
    #[cfg(not(has_avx))]
    work(Extras())
}
