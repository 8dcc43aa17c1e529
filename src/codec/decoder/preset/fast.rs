//! Written by `examples/presets.rs`.

use crate::codec::decoder::program::searched::Row;

#[rustfmt::skip]
pub(super) const ROWS: &[Row] = &[
    Row { n: 8, k: 1, memory: 11, short_box_plus: 1, max_log_offset: 2, map_after: 0, min_sum_rungs: 5,
        fixed: "K1C2K2K3C4K4C6C5K5C6K6C7K7C8K8C9K9C10K10C11K11C11K10C10K9K8C8K7C7K6C9C6K5C5K4C4K3C3K2C2K1C1K0",
        ladder: "N1K1O1K0;\
            K1N3K3C3C2K0;\
            K1N3M1N4K4M4K3M3K0;\
            K1K2N3K3N4K4N5K5N6K6C2C6K5C5K4C4K0;\
            K2N4K4N5K5N6K6M6K5C5K4C4K0;\
            K1K2N4K3K4N5K5N6K6N7K7C7K6C6K5C5K4C4K1K0" },
    Row { n: 8, k: 2, memory: 10, short_box_plus: 1, max_log_offset: 4, map_after: 0, min_sum_rungs: 5,
        fixed: "C0C1K1C2N3C5C4K4C5K5C7C6K6C7C8K7C8K8C9K9M10K10C10K9C9K8C8K7C7K6K2C6K5C5K4C4K3C3K2C2K1K0",
        ladder: "N0N1K1O1K0;\
            K1N3K3M3C1C0M2K0;\
            N0K1N3K3N4K4C4K3M3C2O1K0;\
            K1N2K2N3N4K4N5K3C0K5M5K4C4K3M3K0;\
            N4K1N0N3K4N5K5N6K6N7K7C7K6C6K5C5K4C4K3K0;\
            N4K1N3N0K3K4N5K5N6K6N7K7C7K6C6K5M5K4C4K3K0;\
            N4K1N0K4N5K5N6K6N7K7C7K6C6K5C5K4C4K3K0;\
            N4K1K2K3K4N5K5N6K6N7K7C7K6C6K5M5K4C4K3K0;\
            N4N0K4N5K5N6K6N7K7C7K6C6K5C5K4C4K3K0" },
    Row { n: 8, k: 3, memory: 6, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 5,
        fixed: "C3K3C4K4M4K3M5K5N6K6C6K3K2C3C5K5K1C2C5C1K3N4K4C4K2N3M5K3C3C0K0",
        ladder: "N1K1O1K0;\
            N2K2C2K1C1K0;\
            K1M0N2K2N3K3C3O1O2K0;\
            N3K3N2N4K4M4K3M3K1K2O1K0;\
            K1N2C1K2N3K3N4K4C4K3C3K2M2K1O1K0;\
            N2M1K2N3K3N4K4N5K5M5K4M4K3M3K2C2K1K0" },
    Row { n: 8, k: 4, memory: 5, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 7,
        fixed: "C3K3C2C3K2C2K1C2N3K3M3K2C3K3C4K4K1C4C5K5C5K3M3C1O0K2C2K0K1",
        ladder: "C0K0;\
            N1K1O1K0;\
            N1N2K2M2K1K0;\
            N1C0K1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N1K1N2O0K2N3K3M3K2M2K1O1K0;\
            N1K1N2K2N3K3N4K4C4K3C3K2C2K1O1K0;\
            N1K1N2K2N3K3N4K4M4K3M3K2M2K1O1K0;\
            N1K1N2K2N3K3N4K4C4K3M3K2M2K1O1K0" },
    Row { n: 8, k: 5, memory: 5, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 7,
        fixed: "C0C1K1C2K2C3K3C4K4C5K5C5K4C4K3C3K2C2K1C1K0",
        ladder: "C0K0;\
            N0N2K2C2K0;\
            N1M0N2K2C2K1O1K0;\
            N2N3K3M3K2C2K1M1K0;\
            K1N2C0K2N3K3N4K4C4C3C2K0;\
            N1K1N2K2N3K3N4K4C4K3C3K2M2K1M0O1K0;\
            N1K1N2K2N3K3N4K4N5K5C5K4C4K3C3K2C2K1K0;\
            N2K2N3K3N4K4N5K5M5K4M4K3M3K2M2K0" },
    Row { n: 8, k: 6, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 7,
        fixed: "C1K1C2K2C3K3C4K4C4N3O2K3M3C2K2C2K1K4C1K0C0",
        ladder: "C0K0;\
            N1N2K2M2K1C1K0;\
            N2N3K3C3K1K2C2C1K0;\
            N1K1O0N2K2N3K3C3K2C2K1O1K0;\
            N1K1N2K2N3K3N4K4C4K3C3M2K1O1K0;\
            N1K1N2K2N3K3N4K4N5K5C5K4C4K3C3K2C2K1K0;\
            N1K1N2K2N3K3N4K4N5K5C5K4C4K3C3K2C2K1O1K0" },
    Row { n: 8, k: 7, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 7,
        fixed: "N1K1C2K2O0C2K1N3K3C3C1N2K2M2K1O1K0",
        ladder: "C0K0;\
            N1K1O1;\
            N0N1K1O1K0;\
            N0N1N2K2C2K1O1K0;\
            N0N1N2K2N3K3M3M2K1O1K0;\
            N1K1N2K2N3K3N4K4M4M3K2M2K1C0K0;\
            N1M0K1N2K2N3K3N4K4M4K3M3K2M2K1O1K0;\
            N1K1N2K2N3K3N4K4M4K3M3K2M2K1C0M1K0;\
            N1M0K1N2K2N3K3N4K4M4K3M3K2M2K1O1K0" },
    Row { n: 16, k: 1, memory: 12, short_box_plus: 1, max_log_offset: 2, map_after: 0, min_sum_rungs: 6,
        fixed: "C2K2C3K3C4K4C5K5C6K6C7K7C8K8C9K9C10K10C11K11C12K12C12K11C11K10C10K9C9K8C8K7C7K6C6K5C5K4C4K3K2C2K1K0",
        ladder: "N1K1O1K0;\
            C0K1N2N3M1K3C3K0;\
            N3K3N4K4M4K3M3O1K0K2;\
            C5K5K1N0N6K6N7K7C7K6C6K4K5K0;\
            K1N3K3N4K4N5K5N6K6C6K5C5K4M4K3C2K1O1K0;\
            K1K3N4K4N5K5N6K6C6K5C5K4M4K3K0;\
            K1K3N4K4N5K5N6K6C6K5C5K4M4K3K0;\
            N2N1N3K1K2K3N4K4N5K5N6K6N7K7C7K6C6K5C5K4C4K2K1K0" },
    Row { n: 16, k: 2, memory: 12, short_box_plus: 1, max_log_offset: 2, map_after: 0, min_sum_rungs: 5,
        fixed: "N0K2C5K3C4K4K5N1C6K6C7K7C8K8K5C9K9C2C10K10C11K11C12K12C12K11C11K10C10K9C9K8C8C9K9K7C7K6C6C5C4C3K2C2K1K0",
        ladder: "N1K1O1K0;\
            N3K3C3K2C2K0;\
            K1C2N3K3N4C0K4C4K3O3K0;\
            N1K1N3K3N4K4N5K5C5M4O1K3M3K1K0;\
            N1K1N3K3N4K4N5K5N6K6C6K5C5O4K3M3M1K1K0;\
            K1N4K4N5K5N6K6N7K7C7K6C6K5M5K4M4K3K0" },
    Row { n: 16, k: 3, memory: 8, short_box_plus: 1, max_log_offset: 2, map_after: 4, min_sum_rungs: 8,
        fixed: "C1C6C3K3C4K4C5K4K5K6M5C6K6C7K7M8K8C8K3K7C2C7K6C6K5K4C6K4C4C5K4K3K2K0",
        ladder: "N1K1O1K0;\
            N1N2K2C2K1O1K0;\
            N2K2N3K3C3K2C2K1O1K0;\
            N2K2N3K3N4K4C4K3M3K2O2O1K0;\
            O1N2K2N3K3N4K4N5K5C5K4C4K3C3K2K1K0;\
            N2K2N3K3N4K4N5K5C5K4C4K3M3K2K1K0;\
            N3K3N4K4N5K5C5K4C4K3M3K0;\
            N3K3N4K4N5K5C5K4C4M3K0;\
            K1N2K2N3K3N4K4N5K5N6K6C6K5C5K4M4K3M3K0" },
    Row { n: 16, k: 4, memory: 6, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 5,
        fixed: "C2O0C3K3K1C3K2C4K4C5K5M4N6K6C6K5C5K2K3N4C3K4C4C5K3M1K1K0",
        ladder: "N1K1O1K0;\
            N2K2C2K0K1;\
            N1N2K2M2K1O1K0;\
            K1N2K2N3K3C3K1C2O1K0;\
            N2K2N3K3N4K4C4M3K2M2K1C0K0;\
            N2K2N3K3N4K4C4K3M3K2M2K1O1K0;\
            N2K2N3K3N4K4C4K3M3K2M2K1K0;\
            N2K2N3K3N4K4C4K3M3K2M2K1O1C0K0;\
            N2K2N3K3N4K4C4K3C3K2M2K0" },
    Row { n: 16, k: 5, memory: 5, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 5,
        fixed: "C1K1C2K2C4C3K2K4K3C4K4C5K5C5C0K4C4C3K3C3K2C2K1C1K0",
        ladder: "C0K0;\
            N1K1O1K0;\
            N1N2K2C2K1K0;\
            N1K1N2K2M2K1O1C0K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N1K1N2K2N3K3M3K2M2K1O1C0K0;\
            N1K1N2K2N3K3M3K2M2K1O1K0" },
    Row { n: 16, k: 6, memory: 6, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 2,
        fixed: "K1C2K2C3N3K3C5C4K4C5K5C5C6K6C6K5C5K4C4K3C3K2C2M0K1C6C5K0",
        ladder: "N2K2C2K0;\
            O0N1N2K2C2K1O1K0;\
            C0N2K2N3K3M3K2M2K0;\
            N1N2K2N3K3M3K2M2K1O1K0;\
            N2K2N3K3N4K4M4K3M3K2M2K0" },
    Row { n: 16, k: 7, memory: 5, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        fixed: "C2K1N2C3K2N3K3N4K4N5K5C5K4C4K3C3K2C2K1C3C4K4C4C5K3K0",
        ladder: "C0K0;\
            N0N1K1O1K0;\
            N2N1K2C2K1O1K0;\
            N1N0K1O1N2K2N3K3M3K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N1K1N2K2N3K3N4K4C4K3C3K2C2K1K0;\
            N2K2N3K3N4K4C4K3M3K2M2K0" },
    Row { n: 16, k: 8, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        fixed: "N1C3K1C2K2C3K3M4K4C4K3C1M3K1K2C3M2M4K4K1K0",
        ladder: "C0K0;\
            N1K1O1K0;\
            N2K2C2C1K0K1;\
            O0N1N2K2C2K1O1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N0C1K1N2K2N3K3C3K2C2K1O1K0;\
            N1N0K1N2K2N3K3M3K2M2K1M1K0;\
            N1K1N2K2N3K3N4K4C4K3M3K2M2K1O1K0;\
            N1K1N2K2N3K3N4K4C4K3M3K2M2K1K0" },
    Row { n: 16, k: 9, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        fixed: "C3C1K1K3C3C2K2C3K3C4K4C4M3C2K2C3K3M3K1C2K0",
        ladder: "C0K0;\
            N1K1O1K0;\
            K0M0N2K2C2K0;\
            N1N2K2M2K1O1K0;\
            C1K1N2K2N3K3M3K1M1K0;\
            N1C0K1N2K2N3K3M3K2C2K1M1K0" },
    Row { n: 16, k: 10, memory: 3, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 3,
        fixed: "C1K1C2C3K3C3K2C2K1C2K2C3K3C3C1K1K0",
        ladder: "C0K0;\
            N0N1K1O1K0;\
            N1N2K2M2K1O1K0;\
            N1K1N2K2O0M2K1O1K0;\
            N1K1N2K2N3K3M3M2K1O1K0;\
            N1K1O0N2K2N3K3M3K2M2K1O1K0" },
    Row { n: 16, k: 11, memory: 3, short_box_plus: 1, max_log_offset: 6, map_after: 4, min_sum_rungs: 4,
        fixed: "N2C3K3C3K2M2C1K1N2K2N3K3C3K2C2K0K1",
        ladder: "C0K0;\
            N1K1O1;\
            N1K1O1K0;\
            C0;\
            C0;\
            N1N2K2M2K1O1K0;\
            N1K1N2K2M2M0N1K1O1K0;\
            C0N1K1N2K2N3K3M3K2M2K1O1K0" },
    Row { n: 16, k: 12, memory: 4, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 6,
        fixed: "K1C2K2C2K1M3K3C3M2K2C4K4C4C3K3C3C2K1M1K0C2",
        ladder: "C0K0;\
            N1K1O1K0;\
            N2K2M2K0;\
            N1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            N1N0K1N2K2N3K3M3K2M2K1M1K0" },
    Row { n: 16, k: 13, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 8,
        fixed: "N0N1K1C2K2C2C3K3C3K2C2K1M1K0",
        ladder: "C0K0;\
            N1K1O1K0;\
            N0N2K2C2K0;\
            N1N2K2M2K1O1K0;\
            O0N1N2K2M2N1K1O1K0;\
            N1K1N2K2N3K3C3C2K1O1K0;\
            O0N1K1C2K2N3K3M3K2C2K1C1K0;\
            N1K1O0N2K2N3K3N4K4C4M3K2C2K1M1K0" },
    Row { n: 16, k: 14, memory: 3, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 9,
        fixed: "C0C1K1C2K2C3K3C3K2C2K1C1K0",
        ladder: "C0;\
            N1K1O1;\
            N0N1K1O1K0;\
            N1N2K2M2K1O1K0;\
            O0N1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1C1K0;\
            N1K1N2K2N3K3N4K4M4K3M3M2K1K0;\
            N1M0K1N2K2N3N4K4M4K3C3K2M2K1M1K0;\
            N1M0K1C2K2N3N4K4M4K3C3K2M2K1M1K0;\
            O0N1K1M2K2N3N4K4M4K3M3K2M2K1M1K0" },
    Row { n: 16, k: 15, memory: 2, short_box_plus: 1, max_log_offset: 4, map_after: 4, min_sum_rungs: 7,
        fixed: "N2K2C2C1K1C1K0C1M2K2C2C0K1O1K0",
        ladder: "C0;\
            C0K0;\
            N1K1O1;\
            N0N1K1O1K0;\
            O0N1N2K2M2K1O1K0;\
            N1K1N2K2N3K3C3C2K1C1K0;\
            N1K1N2K2N3K3N4K4M4M0M3K2M2N1K1O1K0" },
];
