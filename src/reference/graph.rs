//! What the reference schedule needs of a window. The steps are those of `docs/arithmetic.md`.

use crate::codec::code::Code;
use crate::codec::decoder::Verdict;
use crate::codec::decoder::program::Action;
use crate::codec::decoder::trace::Inspect;
use core::ops::Range;

/// Layer 0 is the oldest one that is undecided.
pub(super) trait Graph: Inspect {
    /// Adds a layer.
    fn load(&mut self, code: Code, llrs: &[f32]);
    fn update_check(&mut self, action: Action, layer: usize, edges: Range<usize>, by_min_sum: bool);
    /// With `is_exact`, MAP takes the place of max-log.
    fn update_code(&mut self, layer: usize, is_exact: bool);
    fn freeze(&mut self, layer: usize);
    /// Polishes layer 0 from so many checks. The layers in `live` are data and not frozen.
    fn polish(&mut self, live: Range<usize>, checks: usize);
    /// The totals below `level` in a layer's first `rows` rows.
    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize;
    /// The minimum distance of layer 0's basic code.
    fn distance(&self) -> usize;
    /// Decides layer 0 as sub-block `index`. With `feeds_back`, corrections reach its totals.
    fn decide(&mut self, index: u64, feeds_back: bool) -> Verdict;
    fn errors_per_billion(&mut self) -> u32;
    /// Retires layer 0. Unless it `has_frozen`, the working channels become the channels.
    fn retire(&mut self, has_frozen: bool);
    /// Whether a layer's channel points to the zero word.
    fn looks_zero(&mut self, layer: usize) -> bool;
    fn clear(&mut self);
    /// A stop rule that replaces the sweep's own. Called once an iteration.
    fn own_stop_rule(&mut self) -> Option<bool> {
        None
    }
}
