//! The form of a preset's table.

/// What the search found for one code.
pub(super) struct Row {
    /// `N`, `K` and `m`.
    pub code: [u8; 3],
    /// `short_box_plus`, `max_log_offset`, `map_after` and `min_sum_rungs`. The SISO is max-log, or
    /// MAP where `map_after` is 0.
    pub tuning: [u8; 4],
    pub fixed: &'static str,
    pub ladder: &'static str,
}
