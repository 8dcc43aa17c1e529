//! Enumerators and bounds, against the paper.

use crate::support::{code, paper_codes};
use crate::wire_format::code_word;
use approx::assert_abs_diff_eq;
use bmst::Code;
use bmst::analysis::{Spectrum, code_for_rate, default_memory, shannon_limit_db};
use std::collections::BTreeMap;

/// Table I as `count:input weight:output weight`, with the misprint in [8,6] put right.
const TABLE_I: [&str; 7] = [
    "1:1:8",
    "1:1:4 1:1:8 1:2:4",
    "2:1:4 1:1:8 3:2:4 1:3:4",
    "3:1:4 1:1:8 6:2:4 4:3:4 1:4:4",
    "1:1:2 3:1:4 1:1:8 2:2:2 7:2:4 1:2:6 7:3:4 3:3:6 1:4:2 4:4:4 1:5:4",
    "2:1:2 3:1:4 1:1:8 5:2:2 8:2:4 2:2:6 1:3:2 12:3:4 7:3:6 3:4:2 11:4:4 1:4:6 4:5:4 2:5:6 1:6:2",
    "3:1:2 3:1:4 1:1:8 9:2:2 9:2:4 3:2:6 3:3:2 20:3:4 12:3:6 9:4:2 23:4:4 3:4:6 12:5:4 9:5:6 3:6:2 3:6:4 1:6:6 1:7:2",
];

#[test]
fn encoder_and_enumerator_give_table_i() {
    for (expected, k) in TABLE_I.into_iter().zip(1..) {
        let code = Code::new(8, k).unwrap();
        let mut counts = BTreeMap::new();
        for info in 1..1u8 << k {
            let word = code_word(code, &(0..k).map(|bit| info >> bit & 1).collect::<Vec<_>>());
            *counts.entry((info.count_ones(), word.iter().sum::<u8>())).or_insert(0) += 1;
        }
        let encoded: Vec<_> = counts
            .iter()
            .map(|((input, output), count)| format!("{count}:{input}:{output}"))
            .collect();
        assert_eq!(encoded.join(" "), expected);
        let spectrum = Spectrum::new(code);
        let terms = spectrum.components().flatten().skip(1);
        assert_eq!(
            terms
                .map(|term| format!("{}:{}:{}", term.count, term.input_weight, term.output_weight))
                .collect::<Vec<_>>(),
            encoded
        );
    }
}

#[test]
fn limits_bounds_and_memories_of_all_22_codes() {
    let rows: Vec<_> = include_str!("../../fixtures/design-values.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 22);
    for (row, code) in rows.into_iter().zip(paper_codes()) {
        let values: Vec<f64> = row.split(',').map(|field| field.trim().parse().unwrap()).collect();
        let spectrum = Spectrum::new(code);
        assert_abs_diff_eq!(shannon_limit_db(code.rate()).unwrap(), values[2], epsilon = 0.001);
        assert_abs_diff_eq!(spectrum.required_db(0, 1e-5).unwrap(), values[3], epsilon = 0.001);
        assert_eq!(
            [spectrum.memory_for(1e-5).unwrap(), default_memory(code)],
            [values[4] as usize, values[6] as usize]
        );
    }
}

#[test]
fn rates_become_products() {
    for (numerator, denominator, expected) in
        [(1, 2, "8,4"), (6, 32, "16,3"), (4, 5, "8,6+8,6+8,6+8,7+8,7")]
    {
        assert_eq!(code_for_rate(numerator, denominator), Ok(code(expected)));
    }
    for (numerator, denominator) in [(2, 3), (5, 6), (9, 10), (3, 7), (1, 10)] {
        let code = code_for_rate(numerator, denominator).unwrap();
        assert_eq!(code.info_rows() * denominator, code.rows() * numerator);
    }
    for (numerator, denominator) in [(0, 2), (1, 0), (3, 2), (1, 17), (33, 67)] {
        assert!(code_for_rate(numerator, denominator).is_err());
    }
}
