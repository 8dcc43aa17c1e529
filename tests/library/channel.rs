//! The simulated channel and the quantiser.

use crate::support::code;
use approx::assert_relative_eq;
use bmst::Channel;
use bmst::options::{Format, Precision};

#[test]
fn noise_is_gaussian_far_into_both_tails() {
    // Beyond 4.04 deviations, samples come from the separate tail method.
    const TAILS: [(f32, f64); 6] = [
        (0.5, 0.308_537_5),
        (1.0, 0.158_655_3),
        (2.0, 2.275_013e-2),
        (3.0, 1.349_898e-3),
        (4.0, 3.167_124e-5),
        (4.7, 1.300_807e-6),
    ];
    // At this Eb/N0 and rate, σ is 1.
    let mut channel = Channel::new(0.0, 0.5, 7).unwrap();
    let mut llrs = vec![0.0; 100_000];
    let mut counts = [[0u32; 2]; 6];
    let mut neighbours = 0.0;
    for _ in 0..1000 {
        channel.transmit(&[0; 12_500], &mut llrs).unwrap();
        llrs.iter_mut().for_each(|llr| *llr = *llr / 2.0 - 1.0);
        for (counts, (bound, _)) in counts.iter_mut().zip(TAILS) {
            counts[0] += llrs.iter().filter(|&&noise| noise > bound).count() as u32;
            counts[1] += llrs.iter().filter(|&&noise| noise < -bound).count() as u32;
        }
        neighbours += f64::from(llrs.windows(2).map(|pair| pair[0] * pair[1]).sum::<f32>());
    }
    for (counts, (_, probability)) in counts.into_iter().zip(TAILS) {
        let expected = probability * 1e8;
        counts.into_iter().for_each(|count| {
            assert_relative_eq!(f64::from(count), expected, epsilon = 4.0 * expected.sqrt())
        });
    }
    assert!(neighbours.abs() < 4.0 * 1e4);
}

#[test]
fn quantiser_is_symmetric_and_rounds_ties_to_even() {
    let llrs = [0.125, 0.375, 0.13, 31.9, 1e30, f32::INFINITY, f32::NAN];
    let format = Format::new(Precision::I8, code("8,4"));
    for sign in [1, -1] {
        let llrs = llrs.map(|llr| llr * f32::from(sign));
        let mut counts = [0i8; 7];
        assert_eq!(format.quantise(&llrs, &mut counts), Ok(1));
        assert_eq!(counts, [0, 2, 1, 127, 127, 127, 0].map(|count| count * sign));
        format.with_word_lengths(5, 8, 8).quantise(&llrs, &mut counts).unwrap();
        assert_eq!(counts[3], 15 * sign);
    }
    assert!(format.quantise(&llrs, &mut [0i16; 7]).is_err());
    assert!(format.quantise(&llrs, &mut [0i8; 6]).is_err());
}
