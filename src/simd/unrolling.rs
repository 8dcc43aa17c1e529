//! How many copies of a kernel a back end's lanes are worth. Each level includes those before it.

/// Loops that serve every code and degree.
pub const NOTHING: u8 = 0;
/// The default decoder of [8,4].
pub const ONE_CODE: u8 = 1;
/// The checks that rate 1/2 spends its time in.
pub const USUAL: u8 = 2;
/// Every code, and the checks of other rates.
pub const MOST: u8 = 3;
/// Deep checks, min-sum, and short words.
pub const EVERYTHING: u8 = 4;

/// Without the optimiser, each inlined copy keeps its own stack: megabytes in all.
pub(super) const fn up_to(level: u8) -> u8 {
    if cfg!(unoptimised) { NOTHING } else { level }
}
