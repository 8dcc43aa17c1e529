//! The form of a preset's table.

use crate::params::Params;

/// What the search found for one code.
pub(super) struct Row {
    /// `N`, `K` and `m`.
    pub code: [u8; 3],
    /// `short_box_plus`, `max_log_offset`, `map_after` and `min_sum_rungs`. The SISO is max-log, or
    /// MAP where `map_after` is 0.
    pub tuning: [u8; 4],
    /// Empty where none was searched for.
    pub fixed: &'static str,
    pub ladder: &'static str,
}

impl Row {
    /// The row for these parameters, if they were searched for.
    pub fn find(rows: &'static [Self], params: &Params) -> Option<&'static Self> {
        let code = params.code();
        let own = [code.rows(), code.info_rows(), params.memory()];
        rows.iter().find(|row| code.component_count() == 1 && row.code.map(usize::from) == own)
    }
}
