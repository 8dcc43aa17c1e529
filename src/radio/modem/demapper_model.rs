//! The demapper's reference in f64, and the tests that hold the lanes to it and it to the formula.

use super::demapper::{Demapper, HALF_COSINE, HALF_SINE, LEVEL};
use super::modulation::Modulation;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn saturate(value: f64) -> f64 {
    value.clamp(-32768.0, 32767.0)
}

fn q(a: f64, b: i16) -> f64 {
    (a * f64::from(b) / 32768.0 + 0.5).floor()
}

/// The metrics of an axis with `bits` bits.
fn axis(value: f64, bits: usize) -> Vec<f64> {
    let sizes = 1 << (bits - 1);
    let beyond =
        |boundary: i16| value.signum() * (value.abs() - f64::from(2 * boundary * LEVEL)).max(0.0);
    let mut metrics = vec![saturate(value + (1..sizes).map(beyond).sum::<f64>())];
    if bits > 1 {
        metrics.extend(axis(f64::from(sizes * LEVEL) - saturate(value.abs()), bits - 1));
    }
    metrics
}

fn model(demapper: &Demapper, sample: [i16; 2]) -> Vec<i16> {
    let limit = (32767.0 / f64::from(1 << demapper.shift)).floor();
    let [x, y] =
        sample.map(|part| f64::from(part).clamp(-limit, limit) * f64::from(1 << demapper.shift));
    let i = saturate(q(x, demapper.cosine) + q(y, -demapper.sine));
    let turned = saturate(q(y, demapper.cosine) + q(x, demapper.sine));
    let quadrature = if demapper.conjugate { saturate(-turned) } else { turned };
    let metrics = match demapper.modulation {
        Modulation::Bpsk => vec![i],
        Modulation::Psk8 => {
            let long = |value: f64| q(saturate(value.abs()), HALF_COSINE);
            let short = |value: f64| q(saturate(value.abs()), HALF_SINE);
            let sign = |own: f64, other: f64| {
                let best = (long(own) + short(other)).max(short(own) + long(other));
                (best - (long(other) - short(own))) * if own < 0.0 { -1.0 } else { 1.0 }
            };
            vec![
                sign(i, quadrature),
                sign(quadrature, i),
                long(i) + short(quadrature) - short(i) - long(quadrature),
            ]
        }
        square => [axis(i, square.bits() / 2), axis(quadrature, square.bits() / 2)].concat(),
    };
    metrics.into_iter().map(|metric| q(metric, demapper.weight) as i16).collect()
}

#[test]
fn the_lanes_equal_the_model_bit_for_bit() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for &modulation in Modulation::ALL.iter().cycle().take(1000) {
        let size = 2f32.powi(rng.random_range(-2..15));
        let gain = [0; 2].map(|_| size * rng.random_range(-1.0..1.0));
        let esn0 = 2f32.powi(rng.random_range(-5..12));
        let demapper = Demapper::new(
            modulation,
            gain,
            rng.random(),
            esn0,
            [4.0, 6.0, 16.0][rng.random_range(0..3)],
        );
        let count = rng.random_range(0..70);
        let mut part = || {
            let usual = (size * rng.random_range(-2.0..2.0)) as i16;
            [i16::MIN, i16::MAX, 0, rng.random(), usual, usual][rng.random_range(0..6)]
        };
        let samples: Vec<[i16; 2]> = (0..count).map(|_| [part(), part()]).collect();
        let mut counts = vec![0; count * modulation.bits()];
        demapper.demap(&samples, &mut counts);
        let expected: Vec<i16> =
            samples.iter().flat_map(|&sample| model(&demapper, sample)).collect();
        assert_eq!(counts, expected, "{demapper:?} {samples:?}");
    }
}

#[test]
fn the_model_is_max_log_over_all_points() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for &modulation in Modulation::ALL.iter().cycle().take(5000) {
        let heard: [f32; 2] = [0; 2].map(|_| rng.random_range(-1.5..1.5));
        let conjugate: bool = rng.random();
        let [re, im] = [heard[0], if conjugate { -heard[1] } else { heard[1] }];
        let sample =
            [3000.0 * re - 4000.0 * im, 3000.0 * im + 4000.0 * re].map(|part| part.round() as i16);
        let counts =
            model(&Demapper::new(modulation, [3000.0, 4000.0], conjugate, 5.0, 16.0), sample);
        for (count, bit) in counts.into_iter().zip((0..modulation.bits()).rev()) {
            let nearest = |value: u8| {
                let points = (0..1 << modulation.bits())
                    .filter(|label| label >> bit & 1 == value)
                    .map(|label| modulation.point(label));
                points
                    .map(|[i, q]| (i - heard[0]).powi(2) + (q - heard[1]).powi(2))
                    .fold(f32::MAX, f32::min)
            };
            let exact = 5.0 * (nearest(1) - nearest(0));
            assert!(
                (f32::from(count) / 16.0 - exact).abs() < 0.07 + 0.003 * exact.abs(),
                "{modulation:?} {heard:?}"
            );
        }
    }
}

#[test]
fn labels_are_gray_with_unit_energy_and_pilots_are_quarter_turns() {
    for &modulation in Modulation::ALL {
        let points: Vec<[f32; 2]> =
            (0..1 << modulation.bits()).map(|label| modulation.point(label)).collect();
        let distance =
            |a: usize, b: usize| (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1]);
        let energy: f32 = points.iter().map(|[i, q]| i * i + q * q).sum();
        assert!((energy / points.len() as f32 - 1.0).abs() < 1e-6);
        let least = (1..points.len()).map(|other| distance(0, other)).fold(f32::MAX, f32::min);
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert!(distance(a, b) > 1.01 * least || (a ^ b).count_ones() == 1);
        }
        let [[[i, q], opposite], turned] =
            modulation.pilots().map(|pair| pair.map(|label| modulation.point(label)));
        assert_eq!(opposite, [-i, -q]);
        assert!(modulation == Modulation::Bpsk || turned == [[-q, i], [q, -i]]);
    }
}
