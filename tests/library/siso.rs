//! The MAP SISO, against a sum over all code words.

use crate::support::{code, paper_codes, rng};
use crate::wire_format::generator_rows;
use approx::assert_abs_diff_eq;
use bmst::inspect::{Probe, ReferenceDecoder};
use bmst::options::{Backend, Precision, Siso};
use bmst::{Code, Params, Settings};
use rand::RngExt;

fn all_words(code: Code) -> Vec<u16> {
    let rows = generator_rows(code)
        .into_iter()
        .map(|row| row.iter().rev().fold(0, |word, &bit| word << 1 | u16::from(bit)));
    rows.fold(vec![0], |words, row| words.iter().flat_map(|&word| [word, word ^ row]).collect())
}

fn brute_force(words: &[u16], llrs: &[f64]) -> Vec<f64> {
    let mut sums = vec![[0.0; 2]; llrs.len()];
    for word in words {
        let cost: f64 =
            llrs.iter().enumerate().map(|(j, llr)| llr * f64::from(word >> j & 1)).sum();
        let likelihood = (-cost).exp();
        sums.iter_mut()
            .enumerate()
            .for_each(|(j, sums)| sums[usize::from(word >> j & 1)] += likelihood);
    }
    sums.iter().map(|[zero, one]| (zero / one).ln()).collect()
}

pub fn every_code() -> impl Iterator<Item = Code> {
    paper_codes().chain(["2,1", "4,1", "4,2", "4,3"].map(code))
}

#[test]
fn fixed_point_map_equals_brute_force_within_its_rounding() {
    for code in every_code() {
        let words = all_words(code);
        let params = Params::new(code, 0);
        let mut rng = rng(1);
        for (precision, tolerance) in [(Precision::I16, 0.09), (Precision::I8, 0.8)] {
            let settings = Settings::new().with_siso(Siso::Map);
            let scale = f64::from(settings.format(precision, code).scale());
            let probe = Probe::siso(&params, &settings, precision, 0).unwrap();
            for _ in 0..20 {
                let mut stimulus: Vec<i16> = (0..code.rows())
                    .map(|_| (rng.random_range(-3.0..3.0) * scale) as i16)
                    .collect();
                let expected = brute_force(
                    &words,
                    &stimulus.iter().map(|&count| f64::from(count) / scale).collect::<Vec<_>>(),
                );
                stimulus.resize(2 * code.rows(), 0);
                for (&total, &posterior) in
                    probe.run(Backend::Auto, &stimulus).unwrap().iter().zip(&expected)
                {
                    assert_abs_diff_eq!(f64::from(total) / scale, posterior, epsilon = tolerance);
                }
            }
        }
    }
}

#[test]
fn max_log_equals_the_best_words_found_by_brute_force() {
    for code in every_code() {
        let words = all_words(code);
        let mut rng = rng(3);
        let settings = Settings::new().with_siso(Siso::MaxLog);
        for precision in [Precision::I8, Precision::I16] {
            // A quarter of an LLR, in counts.
            let offset = (settings.format(precision, code).scale() / 4.0).round() as i16;
            let probe = Probe::siso(&Params::new(code, 0), &settings, precision, 0).unwrap();
            for _ in 0..20 {
                let inputs: Vec<i16> = (0..code.rows()).map(|_| rng.random_range(-7..=7)).collect();
                let cost = |word: &u16| {
                    (0..).zip(&inputs).map(|(j, input)| input * (word >> j & 1) as i16).sum::<i16>()
                };
                let costs: Vec<i16> = words.iter().map(cost).collect();
                let best = |j: usize, bit: u16| {
                    words
                        .iter()
                        .zip(&costs)
                        .filter(|(word, _)| *word >> j & 1 == bit)
                        .map(|(_, cost)| *cost)
                        .min()
                        .unwrap()
                };
                let messages = (0..code.rows()).map(|j| best(j, 1) - best(j, 0) - inputs[j]);
                let expected: Vec<i16> =
                    messages.map(|message| message - message.clamp(-offset, offset)).collect();
                let response =
                    probe.run(Backend::Auto, &[inputs.clone(), vec![0; code.rows()]].concat());
                assert_eq!(response.unwrap()[code.rows()..], expected, "{code}");
            }
        }
    }
}

#[test]
fn the_check_node_follows_the_tanh_rule() {
    let params = Params::new(code("8,2"), 5);
    let mut rng = rng(4);
    let tanh_rule = |llrs: &mut dyn Iterator<Item = i16>| {
        2.0 * llrs.map(|count| (f64::from(count) / 128.0).tanh()).product::<f64>().atanh()
    };
    for degree in 1..=6 {
        let probe = Probe::check(&params, &Settings::new(), Precision::I16, degree).unwrap();
        for _ in 0..500 {
            // The channel, then the inputs, at 64 counts to an LLR.
            let llrs: Vec<i16> = (0..=degree).map(|_| rng.random_range(-500..=500)).collect();
            let response =
                probe.run(Backend::Auto, &[llrs.clone(), vec![0; degree]].concat()).unwrap();
            let weakest = llrs[1..].iter().map(|llr| llr.abs()).min().unwrap();
            for (edge, &message) in (1..).zip(&response[degree..]) {
                let exact = tanh_rule(
                    &mut (0..=degree).filter(|&other| other != edge).map(|other| llrs[other]),
                );
                // A-min* is exact for the weakest input, and lets the others hear themselves too.
                let expected = if degree <= 2 || llrs[edge].abs() == weakest {
                    exact
                } else {
                    tanh_rule(&mut llrs.iter().copied()).abs().copysign(exact)
                };
                // Each ⊞ takes two corrections from a quartic that is off by up to 0.04.
                assert_abs_diff_eq!(
                    f64::from(message) / 64.0,
                    expected,
                    epsilon = 0.05 * degree as f64
                );
            }
        }
    }
}

#[test]
fn float_map_equals_brute_force() {
    for code in every_code() {
        let words = all_words(code);
        let rows = generator_rows(code);
        let mut rng = rng(2);
        let settings = Settings::new().with_siso(Siso::Map).with_soft_output(true);
        let mut decoder =
            ReferenceDecoder::float(&Params::new(code, 0).with_blocks(1), &settings).unwrap();
        for _ in 0..20 {
            let llrs: Vec<f32> = (0..code.rows()).map(|_| rng.random_range(-6.0..6.0)).collect();
            let posteriors =
                brute_force(&words, &llrs.iter().map(|&llr| llr.into()).collect::<Vec<_>>());
            let decided = decoder.push(&llrs).unwrap().unwrap();
            // The estimate depends on every posterior, and the soft output gives some exactly.
            let errors: f64 = posteriors.iter().map(|llr| 1.0 / (1.0 + llr.abs().exp())).sum();
            assert_abs_diff_eq!(
                decided.status().estimated_error_rate(),
                errors / code.rows() as f64,
                epsilon = 2e-9
            );
            for (row, soft) in rows.iter().zip(decided.soft()) {
                let index = row.iter().position(|&bit| bit == 1).unwrap();
                let behind = (0..=index).filter(|j| j & index == *j).map(|j| posteriors[j]);
                let expected =
                    behind.reduce(|a, b| a.signum() * b.signum() * a.abs().min(b.abs())).unwrap();
                assert_abs_diff_eq!(*soft, expected, epsilon = 1e-9);
            }
        }
    }
}

#[test]
fn the_documented_examples_worked_by_hand() {
    let params = Params::new(Code::new(4, 3).unwrap(), 5);
    let settings = Settings::new();
    let check = Probe::check(&params, &settings, Precision::I8, 3).unwrap();
    assert_eq!(check.model(&[10, 14, -9, 30, 2, -3, 5]).unwrap(), [8, 2, 21, -4, 8, -4]);
    let siso = Probe::siso(&params, &settings, Precision::I8, 0).unwrap();
    assert_eq!(siso.model(&[6, -3, 10, 4, 0, 0, 0, 0]).unwrap()[4], -1);
}
