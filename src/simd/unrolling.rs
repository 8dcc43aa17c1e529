//! How many specialised copies of the kernels each back end gets.
//!
//! A copy for one code or one degree runs up to three times as fast as the general loop, but costs
//! build time and flash. `decoder/kernels/copies.rs` lists the copies of each level.

/// Only the general loops, which serve every code and degree. Each level includes those before it.
pub const NOTHING: u8 = 0;
/// The default decoder of [8,4].
pub const ONE_CODE: u8 = 1;
/// The checks that rate 1/2 spends its time in.
pub const USUAL: u8 = 2;
/// Every code, and the checks of other rates.
pub const MOST: u8 = 3;
/// Deep checks, min-sum, and short words.
pub const EVERYTHING: u8 = 4;

/// The kinds of lanes.
#[derive(Clone, Copy, Debug)]
#[allow(dead_code, reason = "no target has them all")]
pub enum Family {
    Scalar,
    Dsp,
    Arrays,
    Wide,
    Avx2,
    Avx512,
}

/// The level for lanes of so many bits.
pub(super) const fn level(family: Family, bits: usize) -> u8 {
    let [i8, i16] = match family {
        // Without the optimiser, each inlined copy keeps its own stack: megabytes in all.
        _ if cfg!(unoptimised) => [NOTHING, NOTHING],
        // Beside AVX2, these are only a yardstick.
        Family::Scalar if cfg!(has_avx) => [NOTHING, NOTHING],
        Family::Scalar => [USUAL, NOTHING],
        // A microcontroller has little flash.
        Family::Dsp => [ONE_CODE, NOTHING],
        // The compiler takes long to find the vectors again in each copy.
        Family::Arrays => [USUAL, NOTHING],
        // On x86-64 this serves only the CPUs from before AVX2.
        Family::Wide if cfg!(has_avx) => [USUAL, NOTHING],
        Family::Wide => [EVERYTHING, USUAL],
        Family::Avx2 | Family::Avx512 => [EVERYTHING, USUAL],
    };
    if bits == 8 { i8 } else { i16 }
}
