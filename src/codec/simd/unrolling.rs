//! How many specialised copies of the kernels each back end gets.
//!
//! A copy for one code or one degree runs up to three times as fast as the general loop, but costs
//! build time and flash. `decoder/kernels/copies.rs` lists the copies of each level.

/// Only the general loops, which serve every code and degree. Each level includes those before it.
pub const NOTHING: u8 = 0;
/// Max-log for [8,4], or for the codes that the build names, and a check without the clamps of short words.
pub const NAMED_CODES: u8 = 1;
/// The checks that rate 1/2 spends its time in.
pub const USUAL: u8 = 2;
/// Max-log for every code, and min-sum: all that the presets `fast` and `small` spend their time in.
pub const EVERY_CODE: u8 = 3;
/// MAP for every code, and the checks of other rates.
pub const MOST: u8 = 4;
/// Deep checks, and short words.
pub const EVERYTHING: u8 = 5;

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
        Family::Scalar => [EVERY_CODE, NOTHING],
        // A microcontroller has little flash.
        Family::Dsp => [NAMED_CODES, NOTHING],
        // The compiler takes long to find the vectors again in each copy.
        Family::Arrays => [EVERY_CODE, NOTHING],
        // On x86-64 this serves only the CPUs from before AVX2.
        Family::Wide if cfg!(has_avx) => [EVERY_CODE, NOTHING],
        Family::Wide | Family::Avx2 | Family::Avx512 => [EVERYTHING, EVERY_CODE],
    };
    if bits == 8 { i8 } else { i16 }
}
