//! Written by `examples/presets.rs`.

use crate::codec::decoder::program::searched::Row;

#[rustfmt::skip]
pub(super) const ROWS: &[Row] = &[
    Row { n: 8, k: 1, memory: 11, short_box_plus: 1, max_log_offset: 2, map_after: 0, min_sum_rungs: 5,
        programs: "N1K1O1K0;\
            K1N3K3C3C2K0;\
            N3N4K4C4K2K3K1M3K0;\
            K2N3K3N4K4N5K5C5K4C4K3C3K2C2K1K0;\
            K1K2C3K3N4K4N5K5N6K6C6K5C5K4C0K0O1;\
            K1K2N4K4N5K5N6K6N7K7C7K6C6K5M5K4C4K1K0" },
    Row { n: 8, k: 2, memory: 10, short_box_plus: 1, max_log_offset: 4, map_after: 0, min_sum_rungs: 6,
        programs: "N0N1K1O1K0;\
            N3K3M3K2O0M2K1K0;\
            K1N3K3N4K4C4K3M3C2O1M0K0K1;\
            K1K2N3N4K4N5K3C0K5M5K4C4K3M3K0;\
            N4K1N0K3K4N5K5N6K6N7K7C7K6C6K5C5K4M4K3K0;\
            N4K1K2N3K3K4N5K5N6K6N7K7C7K6C6K5M5K4M4K3K0;\
            N4N0K1K4N5K5N6K6N7K7C7K6C6K5M5K4M4K3K0" },
    Row { n: 8, k: 3, memory: 6, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 5,
        programs: "N1K1O1K0;\
            N2N0K2C2K1K0;\
            K0N2N3K3C3K2M2K0;\
            O1N2N3K3N4K4C4K3M3K2K0;\
            C1K1N2K2N3K3N4K4C4K3C3K2M2K1O1K0;\
            N1K1N2K2N3K3N4K4N5K5M5K4M4K3M3K2M2K1K0;\
            N2K2N3K3N4K4N5K5C5K4M4K3M3K2M2K0" },
    Row { n: 8, k: 4, memory: 5, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 7,
        programs: "C0K0;\
            N1K1O1K0;\
            N1N2K2M2K1K0;\
            N1C0K1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N1N0K1N2K2N3K3C3K2C2K1C1K0;\
            N1K1N2K2N3K3N4K4C4K3C3K2C2K1O1K0;\
            N1K1N2K2N3K3N4K4C4K3M3K2M2K1O1K0" },
    Row { n: 8, k: 4, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 5,
        programs: "C0K0;\
            N0N1K1O1K0;\
            N1N2K2M2K1C1K0;\
            C0K0N1K1N2K2M2K1O1K0;\
            O0K0N1K1N2K2N3K3C3K2C2K1O1K0" },
    Row { n: 8, k: 5, memory: 5, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 7,
        programs: "C0K0;\
            C0N2K2C2K0;\
            N1M0N2K2C2K1O1K0;\
            N2K2N3K3M3K2C2K1C1K0;\
            K1N2K2N3K3N4K4M4M3M2K1K0;\
            N1K1N2K2N3K3N4K4C4K3C3K2M2K1M0O1K0;\
            K1N2K2M3K3N4K4N5K5M5K4M4K3M3K2M2K1K0;\
            N2K2N3K3N4K4N5K5M5K4M4K3M3K2M2K0" },
    Row { n: 8, k: 6, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        programs: "C0K0;\
            N1N2K2C2K1M1K0;\
            N2N3K3C3K1K2C2C1K0;\
            N1K1N2K2N3K3M3K2C2K1M1K0;\
            N1K1N2K2N3K3N4K4C4K3C3M2K1O1K0;\
            N1K1N2K2N3K3N4K4N5K5C5K4C4K3C3K2C2K1K0;\
            N1K1N2K2N3K3N4K4N5K5M5K4M4K3M3K2M2K1O1K0" },
    Row { n: 8, k: 7, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 8,
        programs: "C0K0;\
            N1K1O1;\
            N0N1K1O1K0;\
            N0N1N2K2C2K1O1K0;\
            N1N2N3K3C3K2C2K1M1K0;\
            O0C1K1N2K2C3K3C3K2C2K1C1K0;\
            N1K1N2K2N3K3N4K4C4K3M3K2M2K1M1K0;\
            O0K0N1K1N2K2N3K3N4K4M4K3C3K2C2K1M1K0" },
    Row { n: 16, k: 1, memory: 12, short_box_plus: 1, max_log_offset: 2, map_after: 0, min_sum_rungs: 4,
        programs: "N1K1O1K0;\
            N3K3C3K2C2O0K0;\
            N3K3N4K4C4K3M3C1K0K2;\
            K1N3K3N4K4N5K5N6K6C6K5C5K4M4K3C3K1K0;\
            K1N3K3N4K4N5K5N6K6C6K5C5K4M4K3C3C0K0;\
            N1K1N3K2K3N4K4N5K5N6K6N7K7C7K6C6K5C5K4C4K3C2K1O1K0" },
    Row { n: 16, k: 2, memory: 12, short_box_plus: 1, max_log_offset: 2, map_after: 0, min_sum_rungs: 5,
        programs: "N1K1O1K0;\
            N3K3C3K2C2K0;\
            K1C2N3K3N4K4C4K3O3K0K1;\
            K1K2C1N4K4N5K5C5K4C4M3K0K1;\
            K1N3K3N4K4N5K5N6K6C6K5C5K3M3K1K0;\
            K1N4K4N5K5N6K6N7K7C7K6C6K5M5K4M4K3K0" },
    Row { n: 16, k: 3, memory: 8, short_box_plus: 1, max_log_offset: 2, map_after: 4, min_sum_rungs: 6,
        programs: "N1K1O1K0;\
            N2K2M2K1C1K0;\
            N2K2N3K3C3K2K1C2K0;\
            N2K2N3K3N4K4C4K3M3K2O2O1N0K0;\
            K1N2K2N3K3N4K4N5K5C5K4C4K3C3C2K1K0;\
            K1N2K2N3K3N4K4N5K5C5K4C4K3C3K1C0K0;\
            K1N3K3N4K4N5K5N6K6C6K5C5K4M4K3M3K0" },
    Row { n: 16, k: 4, memory: 6, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        programs: "N1K1O1K0;\
            K0N2K2C2K0;\
            N1K1N2K2C2K1M1K0;\
            K0N2K2N3K3M3K2N0M2K0;\
            N2K2N3K3N4K4C4K3M3K2O2K1K0;\
            C2K2N3K3N4K4C4C0K3M3K2C2K1K0;\
            C0N2K2N3K3N4K4C4K3M3K2M2K1K0" },
    Row { n: 16, k: 4, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 3,
        programs: "C0K0;\
            N1K1N2K2C2K1K0;\
            O0N1K1N2K2C2K1O1K0;\
            O0N1K1M2K2M2K1O1K0;\
            N1K1N2K2N3K3C3O0K2M2K1M1K0" },
    Row { n: 16, k: 5, memory: 5, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 5,
        programs: "C0K0;\
            N1K1O1K0;\
            N1N2K2C2K1K0;\
            N1K1C0N2K2C2K1M1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N1K1N2K2N3K3M3K2M2K1O1C0K0;\
            N1K1N2K2N3K3C3K2C2K1O1N0K0;\
            N1K1N2K2N3K3M3K2M2K1O1K0" },
    Row { n: 16, k: 5, memory: 3, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 3,
        programs: "C0K0;\
            N0N1K1O1K0;\
            N0N1K1N2K2M2K1O1K0;\
            N1K1N2K2M2K1M1K0;\
            C0K0N1K1N2K2M2K1O1K0" },
    Row { n: 16, k: 6, memory: 6, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 3,
        programs: "N2K2C2K0;\
            N1K1N2K2C2K1O1K0;\
            K0N2K2N3K3C3K2C2K0;\
            N1N2K2N3K3M3K2M2K1M1K0;\
            N2K2N3K3N4K4C4K3C3K2M2K0K1;\
            N2K2N3K3N4K4M4K3C3K2M2K0" },
    Row { n: 16, k: 6, memory: 3, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 4,
        programs: "C0K0;\
            N0N1K1O1K0;\
            O0N1K1N2K2C2K1O1K0;\
            N1K1N2K2N3K3C3K2C2K1C1K0;\
            N1N0K1N2K2N3K3M3K2M2K1M1K0" },
    Row { n: 16, k: 7, memory: 5, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        programs: "C0K0;\
            N0N1K1O1K0;\
            N2N1K2C2K1O1K0;\
            N1K1O1N2K2N3K3M3K0;\
            C1N2K2N3K3C3K2C2K1C1K0;\
            N1K1N2K2N3K3N4K4C4K3C3K2C2K1K0;\
            N2K2N3K3N4K4M4K3M3K2M2K1K0" },
    Row { n: 16, k: 7, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 5,
        programs: "C0K0;\
            N0N1K1O1K0;\
            N1K1N2K2C2K1O1K0;\
            N1K1N2K2N3K3C3K2C2K1O1K0;\
            C0C1K1C2K2N3K3C3K2C2K1O1K0" },
    Row { n: 16, k: 8, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        programs: "C0K0;\
            N1K1O1K0;\
            N2K2C2C1K0K1;\
            O0N1K1N2K2C2K1O1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            C0C1K1N2K2N3K3M3K2C2K1M1K0;\
            N1M0K1N2K2N3K3M3K2M2K1M1K0;\
            N1K1N2K2N3K3N4K4M4K3M3K2M2K1O1K0" },
    Row { n: 16, k: 9, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 4,
        programs: "C0K0;\
            N1K1O1K0;\
            C0N2K2M2K1K0;\
            C1N2K2M2K1O1K0;\
            O0N1K1N2K2M2K1O1K0;\
            N1O0K1M2K2N3K3M3K2M2K1M1K0;\
            N1K1M2K2N3C0K3M3K2M2K1M1K0" },
    Row { n: 16, k: 9, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 4,
        programs: "C0K0;\
            N0N1K1O1K0;\
            O0N1K1N2K2C2K1O1K0;\
            O0K0N1K1N2K2C2K1O1K0" },
    Row { n: 16, k: 10, memory: 3, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 3,
        programs: "C0K0;\
            O0N1K1O1K0;\
            N1N2K2M2K1O1K0;\
            N1K1N2K2M2K1M1K0;\
            N1K1N2K2N3K3M3M2K1M1K0;\
            N1K1N2K2N3K3M3K2M2K1O1K0;\
            N1K1O0N2K2N3K3M3K2M2K1O1K0" },
    Row { n: 16, k: 11, memory: 3, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 4,
        programs: "C0K0;\
            N1K1O1;\
            N1K1O1K0;\
            C0;\
            C0;\
            N1N2K2M2K1O1K0;\
            O0N1K1N2K2M2K1O1K0;\
            N1K1N2K2N3K3M3K2M2K1M1K0" },
    Row { n: 16, k: 12, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 5,
        programs: "C0K0;\
            N1K1O1K0;\
            N1N2K2M2K1O1K0;\
            N1K1N2K2C2K1M1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N1O0K1N2K2N3K3M3K2M2K1M1K0;\
            O0N1K1N2K2N3K3M3K2M2K1M1K0" },
    Row { n: 16, k: 12, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 4,
        programs: "C0K0;\
            N1K1O1K0;\
            N0N1K1O1K0;\
            N0N1N2K2C2K1O1K0" },
    Row { n: 16, k: 13, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 8,
        programs: "C0K0;\
            N1K1O1K0;\
            N2K2C2K0N1;\
            N1N2K2M2K1O1K0;\
            O0N1K1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            O0N1K1C2K2N3K3M3K2C2K1C1K0;\
            N1K1N2K2N3K3N4K4C4K3C3K2M2K1C1K0C0;\
            N1K1N2K2N3K3N4K4M4K3M3K2M2K1M1K0;\
            N1K1N2K2N3K3N4K4M4K3M3K2M2K1O1K0" },
    Row { n: 16, k: 14, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 8,
        programs: "C0K0;\
            N1K1O1;\
            N0N1K1O1K0;\
            N1N2K2M2K1O1K0;\
            O0N1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1C1K0;\
            O0C1K1C2K2N3K3M3K2C2K1C1K0;\
            O0K0N1K1C2K2N3K3N4K4C4K3C3K2M2K1M1K0;\
            M1K1N2K2N3K3N4K4M4K3M3M2M1K0K1;\
            N1K1N0N2K2N3K3N4K4M4K3M3M2C1K1K0" },
    Row { n: 16, k: 15, memory: 2, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        programs: "C0;\
            C0K0;\
            O0N1K1O1K0;\
            O0N1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1C1K0;\
            O0K0M1K1N2K2N3K3M4K4C4M3K2C2K1O1K0" },
];
