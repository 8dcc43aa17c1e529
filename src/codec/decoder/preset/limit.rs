//! Written by `examples/presets.rs`.

use crate::codec::decoder::program::searched::Row;

#[rustfmt::skip]
pub(super) const ROWS: &[Row] = &[
    Row { n: 8, k: 1, memory: 11, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N2K2C2C1K1K0;\
            N2K2N3K3N4K4C4K3C3K2M2K1O1K0N1;\
            N1N2K1K2N3K3N4K4N5K5N6K6C2C6K5C5M3K4C4K1K0;\
            N1K1N2K2N3K3N4K4N5K5N6K6C2C6K5C5K3K4C4C3K1O1K0" },
    Row { n: 8, k: 2, memory: 11, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N1N2K2C2K1O1K0;\
            N1K2K1N3K3N4K4N5K5C5K4C4K3M3K1K0;\
            N1K1N2K2N3K3N4K4N5K5N6K6N7K7C7K6C6K5C5K4C4C3C2K1K0" },
    Row { n: 8, k: 3, memory: 7, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N0N1K1O1K0;\
            N1M2O0K2N3K3M3K2C2K1O1K0;\
            N1N0M2K2N3K3M3K2C2K1M1K0;\
            N1K1N2K2N3K3N4K4N5K5C5K4C4K3C3K2M2M0K0;\
            N2K2N3K3N4K4N5K5C5K4C4K3C3K2M2M0K0" },
    Row { n: 8, k: 4, memory: 5, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N1K1O1K0;\
            O0N1N2K2C2K1O1K0;\
            C0N1K1M2K2N3K3M3K2M2K1O1K0;\
            C0N1K1N2K2N3K3M3K2M2K1O1K0" },
    Row { n: 8, k: 5, memory: 6, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 3,
        programs: "N1K1O1K0;\
            N0K1N2K2N3K3C3C2M1K0;\
            C0C1K1M2K2C3K3C4K4C4K3C3K2C2C1K0;\
            N1K1N2K2N3K3N4K4C4K3M3K2M2K1O1K0" },
    Row { n: 8, k: 6, memory: 4, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 3,
        programs: "N1K1O1K0;\
            N1N2N3K3M3K2C2K1K0;\
            N1K1N0N2K2C1N3K3N4K4C4K3C3K2C2K1O1K0" },
    Row { n: 8, k: 7, memory: 3, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "C0K0;\
            N1N2K2M2K1O1K0;\
            C0M1M2K2M2K1M1;\
            N0N1K1N2K2N3K3M3M2K1O1K0;\
            N0N1K0K1N2K2N3K3M3M2K1O1K0;\
            N0N1K1N2K2N3O4K3M3M2K1O1K0" },
    Row { n: 16, k: 1, memory: 11, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 4,
        programs: "N2N1K2M2K1O1K0;\
            N1K2N3K3N4K4N5K5C5K4C4K3C3K2M2K1K0;\
            N1K2N3K3N4K4N5K5C5K4C4K2M1K1K0;\
            K6O1;\
            N1N3K3N4K4N5K5N6K6C6K5C5K4K1C4K3C3O1K0" },
    Row { n: 16, k: 2, memory: 11, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 4,
        programs: "N1N2K2C2K1O1K0;\
            N1N3K3N4K4N5K5C5C4K3M3K0K2K1O1;\
            K1N2K2N3K3N4K4N5K5N6K6N7K7C7K6C6K5C5K4C4K3C3C2K1O1K0;\
            K2N3K3N4K4N5K5N6K6N7K7C7K6C6K5C5K4C4K2K1O1K0;\
            K2N4K4N5K5N6K6N7K7C7K6C6K5C5K4C4K2K1K0" },
    Row { n: 16, k: 3, memory: 8, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N0N2K2C2K0;\
            N2K2N3O1K3N4K4C4K3M3K2K1K0;\
            N2N3O1K3N4K4C4K3M3K2K0;\
            K1N2K2N3O1K3N4K4N5K5C5K4C4K3M3O2K0;\
            N1K1N2K2N3K3N4K4N5K5C5K4C4K3C3K2C2M0K0" },
    Row { n: 16, k: 4, memory: 6, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 4,
        programs: "N1K1O1K0;\
            K1N2K2N3O1K3C0M3M2K1K0;\
            N2K2N3K3N4K4C4K3M3K2M2K1O1C0K0;\
            N2K2N3K3N4K4C4K3M3K2M2C0K0;\
            N2K2N3K3N4K4C4K3M3K2M2K1O1C0K0" },
    Row { n: 16, k: 5, memory: 5, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N1K1O1K0;\
            N1K1N2K2C2K1O1K0;\
            N1K1N2K2N3K3M3K2C2K1O1K0;\
            C0N1K1N2K2N3K3M3K2C2K1O1K0" },
    Row { n: 16, k: 6, memory: 6, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 3,
        programs: "N1K1O1K0;\
            O0N1K1N2K2C2K1O1K0;\
            N1K1N2K2C1N3K3N4K4C4K3C3K2C2K1O1K0;\
            N2K2N3K3N4K4M4K3M3K2M2K0" },
    Row { n: 16, k: 7, memory: 6, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N1K1O1K0;\
            O0N1K1N2K2C2K1O1K0;\
            M1N0K1M2K2M2K1O1K0;\
            N1N0K1N2K2N3K3N4K4M4K3M3K2M2K1O1K0;\
            N1N0K1N2K2N3K3N4K4M4K3M3K2M2O1K0" },
    Row { n: 16, k: 8, memory: 5, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N1K1O1K0;\
            N1M0N2K2M2K1O1K0;\
            C0C1K1C2K2N3K3M3K2C2K1O1K0" },
    Row { n: 16, k: 9, memory: 4, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "N1K1O1K0;\
            N1N2K2M2K1O1K0;\
            C0C1K1N2K2N3K3M3K2M2K1M1K0" },
    Row { n: 16, k: 10, memory: 4, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "C0K0;\
            N1N2K2C2K1K0;\
            O0N1K1N2K2N3K3M3C2K1M1K0;\
            N1O0K1N2K2N3K3M3C2K1M1K0" },
    Row { n: 16, k: 11, memory: 4, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "C0K0;\
            N0N1K1O1K0;\
            C0K0N1K1N2K2M2K1O1K0;\
            N1N2K2M2N0K1M1K0" },
    Row { n: 16, k: 12, memory: 4, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 3,
        programs: "C0K0;\
            N1N2K2M2K1M1;\
            N0M1K1N2K2N3K3C3C2N1K1O1K0;\
            O0M1N1K1N2K2N3K3M3C2K1M1K0;\
            C0C1K1N2K2N3K3M3M2K1M1K0" },
    Row { n: 16, k: 13, memory: 4, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 2,
        programs: "C0K0;\
            N1N2K2C2N1K1O1;\
            N0N1K1N2N3K3M3K2C2K1M1K0" },
    Row { n: 16, k: 14, memory: 3, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 3,
        programs: "C0K0;\
            N1N2K2M2K1O1K0;\
            N0N1K1M2K2N3K3C3K2C2N1K1C1K0;\
            N0N1K1M2K2N3K3M3K2C2M1K1C1K0" },
    Row { n: 16, k: 15, memory: 3, short_box_plus: 0, max_log_offset: 4, map_after: 0, min_sum_rungs: 3,
        programs: "C0K0;\
            N0N1K1O1K0;\
            C0K0N1N2K2C2K1O1K0;\
            O0N1N2K2M2K1O1K0;\
            C0K0N1K1N2K2N3K3M3K2M2M1K0" },
];
