//! The encoder and the interleavers, against their definitions.

use crate::support::{bit, code, paper_codes, random_bits, rng};
use bmst::options::Interleaver;
use bmst::{Code, Encoder, Params};
use std::collections::HashSet;

/// The code word of one block, from information bits given first bit first.
pub fn code_word(code: Code, info: &[u8]) -> Vec<u8> {
    let mut packed = vec![0; info.len().div_ceil(8)];
    info.iter()
        .enumerate()
        .for_each(|(index, value)| packed[index / 8] |= value << (7 - index % 8));
    let mut encoder = Encoder::owned(&Params::new(code, 0).with_blocks(1)).unwrap();
    let word = encoder.push(&packed).unwrap();
    (0..code.rows()).map(|index| bit(word, index)).collect()
}

pub fn generator_rows(code: Code) -> Vec<Vec<u8>> {
    let unit = |row| (0..code.info_rows()).map(|index| u8::from(index == row)).collect::<Vec<_>>();
    (0..code.info_rows()).map(|row| code_word(code, &unit(row))).collect()
}

#[test]
fn rows_are_the_papers_h8_heaviest_first() {
    let h8 = ["11111111", "01010101", "00110011", "00010001", "00001111", "00000101", "00000011"];
    let expected = [0, 1, 2, 4, 3, 5, 6]
        .map(|row| h8[row].bytes().map(|digit| digit - b'0').collect::<Vec<_>>());
    for k in 1..8 {
        assert_eq!(generator_rows(Code::new(8, k).unwrap()), expected[..k]);
    }
}

#[test]
fn rows_of_h16_follow_the_recursion() {
    fn entry(n: usize, row: usize, column: usize) -> u8 {
        let half = n / 2;
        match n {
            1 => 1,
            _ if row >= half && column < half => 0,
            _ => entry(half, row % half, column % half),
        }
    }
    let order = [0, 1, 2, 4, 8, 3, 5, 6, 9, 10, 12, 7, 11, 13, 14];
    let expected =
        order.map(|row| (0..16).map(|column| entry(16, row, column)).collect::<Vec<_>>());
    assert_eq!(generator_rows(code("16,15")), expected);
}

#[test]
fn streams_follow_the_superposition_formula() {
    for (code, seed) in paper_codes().chain(["2,1", "4,3", "4,1+8,5+2,1"].map(code)).zip(0..) {
        let rows = generator_rows(code);
        for blocks in [1, 7, 64, 65, 130] {
            for interleaver in [Interleaver::QuasiCyclic(seed), Interleaver::Random(seed)] {
                let params = Params::new(code, 3).with_blocks(blocks).with_interleaver(interleaver);
                let n = params.code_bits();
                let tables = params.permutations().unwrap();
                let mut rng = rng(seed);
                let infos: Vec<_> =
                    (0..5).map(|_| random_bits(&mut rng, params.info_bits())).collect();
                let v = |t: usize, j: usize| {
                    let Some(info) = infos.get(t) else { return 0 };
                    rows.iter().enumerate().fold(0, |sum, (k, row)| {
                        sum ^ row[j / blocks] & bit(info, k * blocks + j % blocks)
                    })
                };
                for params in [params, params.with_interleaver(Interleaver::Table(&tables))] {
                    let mut encoder = Encoder::owned(&params).unwrap();
                    // The second frame shows that the first leaves nothing behind.
                    for t in (0..9).chain(0..9) {
                        let sent =
                            if t < 5 { encoder.push(&infos[t]).ok() } else { encoder.finish() };
                        assert_eq!(sent.is_none(), t == 8);
                        for j in (0..n).filter(|_| t < 8) {
                            let past =
                                (1..=t.min(3)).map(|i| v(t - i, tables[(i - 1) * n + j] as usize));
                            assert_eq!(
                                bit(sent.unwrap(), j),
                                past.fold(v(t, j), |sum, value| sum ^ value),
                                "{params:?}"
                            );
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn one_set_of_interleavers_serves_every_rate_and_memory() {
    for interleaver in [Interleaver::QuasiCyclic(9), Interleaver::Random(9)] {
        let tables = |text, memory| {
            Params::new(code(text), memory).with_interleaver(interleaver).permutations().unwrap()
        };
        assert!(tables("8,1", 11).starts_with(&tables("8,7", 2)));
        assert_eq!(tables("4,1+4,3", 2), tables("8,7", 2));
    }
}

#[test]
fn generated_interleavers_equal_the_documented_examples() {
    let first = |interleaver| {
        Params::new(code("4,1"), 2)
            .with_blocks(3)
            .with_interleaver(interleaver)
            .permutations()
            .unwrap()
    };
    assert_eq!(
        first(Interleaver::QuasiCyclic(0)),
        [4, 5, 3, 11, 9, 10, 6, 7, 8, 1, 2, 0, 3, 4, 5, 11, 9, 10, 1, 2, 0, 6, 7, 8]
    );
    assert_eq!(
        first(Interleaver::Random(0)),
        [11, 8, 4, 7, 5, 2, 0, 6, 9, 3, 10, 1, 0, 9, 5, 4, 10, 7, 8, 11, 1, 2, 3, 6]
    );
}

#[test]
fn default_interleavers_have_no_four_cycles() {
    for code in paper_codes() {
        let params = Params::new(code, code.paper_memory().unwrap());
        let n = params.code_bits();
        let memory = params.memory();
        let tables: Vec<u32> = (0..n as u32).chain(params.permutations().unwrap()).collect();
        for gap in 1..=memory {
            let pairs = (0..(memory + 1 - gap) * n).map(|at| (tables[at], tables[at + gap * n]));
            assert_eq!(
                pairs.clone().collect::<HashSet<_>>().len(),
                pairs.count(),
                "{code}, gap {gap}"
            );
        }
    }
}
