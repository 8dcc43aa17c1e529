//! The basic code on its own, against the model, a sum over all words, and the paper's Algorithm 4.

use crate::bit_exact::assert_probe_exact;
use crate::siso::every_code;
use crate::support::{code, rng};
use crate::wire_format::generator_rows;
use bmst::basic::{SoftDecoder, encode};
use bmst::inspect::Probe;
use bmst::options::{Backend, Format, Precision, Siso};
use bmst::{Code, Params, Settings};
use rand::RngExt;

fn probe(code: Code, settings: Settings, precision: Precision) -> Probe {
    Probe::block(&Params::new(code, 0), &settings, precision).unwrap()
}

/// Each word's code bits, and its data bits above them.
fn joint_words(code: Code) -> Vec<u32> {
    let rows = generator_rows(code).into_iter().zip(code.rows()..);
    let rows = rows.map(|(row, data)| {
        row.iter().rev().fold(0, |word, &bit| word << 1 | u32::from(bit)) | 1 << data
    });
    rows.fold(vec![0], |words, row| words.iter().flat_map(|&word| [word, word ^ row]).collect())
}

fn enumerated(words: &[u32], llrs: &[f64]) -> Vec<f64> {
    let mut sums = vec![[0.0; 2]; llrs.len()];
    for word in words {
        let cost: f64 = llrs.iter().zip(0..).map(|(llr, j)| llr * f64::from(word >> j & 1)).sum();
        let weight = (-cost).exp();
        sums.iter_mut().zip(0..).for_each(|(sums, j)| sums[(word >> j & 1) as usize] += weight);
    }
    sums.iter().zip(llrs).map(|([zero, one], own)| (zero / one).ln() - own).collect()
}

/// The paper's sums over probabilities, with three sweeps.
fn algorithm_4(code: Code, llrs: &[f64]) -> Vec<f64> {
    let (n, stages) = (code.rows(), code.rows().ilog2() as usize);
    let rows: Vec<_> = generator_rows(code)
        .iter()
        .map(|row| row.iter().position(|&bit| bit == 1).unwrap())
        .collect();
    let mass = |llr: f64| [1.0, (-llr).exp()];
    let mut forward = vec![vec![[1.0; 2]; n]; stages + 1];
    let mut backward = forward.clone();
    forward[0].fill([1.0, 0.0]);
    rows.iter().zip(&llrs[n..]).for_each(|(&row, &llr)| forward[0][row] = mass(llr));
    backward[stages] = llrs[..n].iter().copied().map(mass).collect();
    let cross = |stage: usize, near: &[[f64; 2]], far: &[[f64; 2]]| -> Vec<[f64; 2]> {
        let message = |row: usize| {
            let (j, k) = (row & !(1 << stage), row | 1 << stage);
            let term = |own: usize, other: usize| match row == j {
                true => near[k][other] * far[j][own] * far[k][own ^ other],
                false => near[j][other] * far[j][other] * far[k][own ^ other],
            };
            let [zero, one] = [0, 1].map(|own| term(own, 0) + term(own, 1));
            [zero / (zero + one), one / (zero + one)]
        };
        (0..n).map(message).collect()
    };
    for _ in 0..3 {
        (0..stages).rev().for_each(|s| backward[s] = cross(s, &forward[s], &backward[s + 1]));
        (0..stages).for_each(|s| forward[s + 1] = cross(s, &backward[s + 1], &forward[s]));
    }
    let results = forward[stages].iter().chain(rows.iter().map(|&row| &backward[0][row]));
    results.map(|[zero, one]| (zero / one).ln()).collect()
}

#[test]
fn in_i16_map_is_near_the_sum_over_all_words_and_the_butterflies_near_the_paper() {
    const BLOCKS: usize = 40;
    for code in every_code() {
        let (words, n, width) = (joint_words(code), code.rows(), code.rows() + code.info_rows());
        for (siso, has_prior) in
            [Siso::Map, Siso::Butterfly].into_iter().flat_map(|siso| [(siso, false), (siso, true)])
        {
            let (mut rng, mut stimulus) = (rng(5), Vec::new());
            for _ in 0..BLOCKS {
                let word = words[rng.random_range(0..words.len())];
                let mut llr =
                    |j: usize| [128, -128][(word >> j & 1) as usize] + rng.random_range(-220..=220);
                stimulus.extend((0..width).map(|j| if j < n || has_prior { llr(j) } else { 0i16 }));
            }
            let probe = probe(code, Settings::new().with_siso(siso), Precision::I16);
            let mut errors = [0.0; 2];
            for (input, output) in stimulus
                .chunks(width)
                .zip(probe.run(Backend::Auto, &stimulus).unwrap().chunks(width))
            {
                let llrs: Vec<f64> = input.iter().map(|&count| f64::from(count) / 64.0).collect();
                let exact = if siso == Siso::Map {
                    enumerated(&words, &llrs)
                } else {
                    algorithm_4(code, &llrs)
                };
                for (j, (exact, &count)) in exact.iter().zip(output).enumerate() {
                    let share = 1.0 / (BLOCKS * if j < n { n } else { width - n }) as f64;
                    errors[usize::from(j >= n)] += share * (exact - f64::from(count) / 64.0).abs();
                }
            }
            println!("{code} {siso:?} {has_prior}: {errors:.3?}");
            assert!(errors[0] < 0.1 && errors[1] < 0.1, "{code} {siso:?} {has_prior}: {errors:?}");
        }
    }
}

#[test]
fn bit_exact_on_every_back_end_for_odd_counts_and_at_saturation() {
    for (code, seed) in every_code().chain([code("4,1+8,6+2,1")]).zip(0..) {
        let mut rng = rng(seed);
        let short =
            Format::new(Precision::I8, code).with_word_lengths(5, 5, 6).with_fitted_scale(code);
        for format in [Format::new(Precision::I8, code), Format::new(Precision::I16, code), short] {
            for &siso in &Siso::ALL[1..] {
                let probe = probe(
                    code,
                    Settings::new().with_siso(siso).with_format(format),
                    format.precision(),
                );
                let mut stimulus = Vec::new();
                for _ in 0..[1, 37, 67, 263][rng.random_range(0..4)] {
                    let (size, has_prior) =
                        (1 << rng.random_range(2..=format.total_bits()), rng.random_bool(0.6));
                    for (j, &(low, high)) in probe.ranges().iter().enumerate() {
                        let count: i32 = if j < code.rows() || has_prior {
                            rng.random_range(-size..size)
                        } else {
                            0
                        };
                        stimulus.push(count.clamp(low.into(), high.into()) as i16);
                    }
                }
                assert_probe_exact(&probe, &stimulus, &format!("{code} {siso:?} {format:?}"));
            }
        }
    }
}

#[test]
fn an_output_is_the_same_whichever_other_is_asked_for() {
    let (code, mut rng) = (code("16,11"), rng(1));
    let mut random = |count| (0..count).map(|_| rng.random_range(-20..20)).collect::<Vec<i8>>();
    let (llrs, some, zeros) = (random(16 * 70), random(11 * 70), vec![0; 11 * 70]);
    let decoder = SoftDecoder::<i8>::new(code, &Settings::new()).unwrap();
    for (prior, same) in [(Some(&some[..]), &some), (None, &zeros)] {
        let [mut together, mut alone] = [(); 2].map(|()| (llrs.clone(), some.clone()));
        decoder.decode(&llrs, Some(same), Some(&mut together.0), Some(&mut together.1)).unwrap();
        decoder.decode(&llrs, prior, Some(&mut alone.0), None).unwrap();
        decoder.decode(&llrs, prior, None, Some(&mut alone.1)).unwrap();
        assert!(together == alone && alone.0 != llrs);
    }
}

#[test]
fn each_data_bit_sends_its_row_of_the_generator() {
    for code in every_code() {
        let (n, k) = (code.rows(), code.info_rows());
        let identity: Vec<u8> = (0..k * k).map(|at| u8::from(at / k == at % k)).collect();
        let mut sent = vec![7; n * k];
        encode(code, &identity, &mut sent).unwrap();
        let words: Vec<Vec<u8>> =
            (0..k).map(|block| sent[block..].iter().copied().step_by(k).collect()).collect();
        assert_eq!(words, generator_rows(code));
        encode(code, &[], &mut []).unwrap();
    }
}

#[test]
fn a_wrong_length_is_named_and_nothing_is_written() {
    let decoder = SoftDecoder::<i16>::new(code("8,4"), &Settings::new()).unwrap();
    let (mut of_code, mut of_data, mut sent) = ([7; 17], [7; 9], [7; 17]);
    for ([llrs, prior, code, data], name) in [
        ([15, 8, 16, 8], "15 LLRs"),
        ([16, 0, 16, 8], "0 a priori"),
        ([16, 8, 17, 8], "17 places for the code"),
        ([16, 8, 16, 9], "9 places for the data"),
    ] {
        let result = decoder.decode(
            &[1; 16][..llrs],
            Some(&[1; 8][..prior]),
            Some(&mut of_code[..code]),
            Some(&mut of_data[..data]),
        );
        assert!(result.unwrap_err().to_string().contains(name));
    }
    assert!(
        encode(code("8,4"), &[0; 7], &mut sent).unwrap_err().to_string().contains("7 data bits")
    );
    assert!(encode(code("8,4"), &[0; 8], &mut sent).unwrap_err().to_string().contains("17 places"));
    assert_eq!((of_code, of_data, sent), ([7; 17], [7; 9], [7; 17]));
}
