//! Confidence intervals that allow for bursts.

use crate::code::Code;
use crate::sim::Counts;
use statrs::distribution::{ContinuousCDF, Gamma};

impl Counts {
    /// A 95% interval for the BER, taking bursts for independent events (Fay and Feuer, 1997).
    ///
    /// With no error seen, it allows for three events that each spoil a whole block of `code`.
    pub fn interval(&self, code: Code) -> [f64; 2] {
        let bounds = if self.bit_errors == 0 {
            [0.0, 3.0 * code.info_rows() as f64]
        } else {
            let sum = self.bit_errors as f64;
            let largest = self.largest_burst as f64;
            let quantile = |mean: f64, variance: f64, share: f64| {
                Gamma::new(mean * mean / variance, 1.0)
                    .map_or(mean, |law| law.inverse_cdf(share) * variance / mean)
            };
            [
                quantile(sum, self.burst_squares, 0.025),
                quantile(sum + largest, self.burst_squares + largest * largest, 0.975),
            ]
        };
        bounds.map(|errors| (errors / self.bits as f64).min(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn interval(bursts: u64, size: u64) -> [f64; 2] {
        let counts = Counts {
            bits: 1_000_000_000,
            bit_errors: bursts * size,
            largest_burst: size,
            burst_squares: (bursts * size * size) as f64,
            ..Counts::default()
        };
        counts.interval(Code::new(8, 4).unwrap()).map(|rate| rate * 1e9)
    }

    #[test]
    fn single_errors_give_the_exact_poisson_interval() {
        let [low, high] = interval(10, 1);
        assert_relative_eq!(low, 4.795, max_relative = 1e-3);
        assert_relative_eq!(high, 18.390, max_relative = 1e-3);
        let [low, high] = interval(1_000_000, 1);
        assert_relative_eq!(high - low, 2.0 * 1960.0, max_relative = 1e-2);
    }

    #[test]
    fn one_burst_counts_as_one_event_however_large() {
        let [low, high] = interval(1, 100_000);
        assert_relative_eq!(low, 2531.8, max_relative = 1e-3);
        assert_relative_eq!(high, 557_164.0, max_relative = 1e-3);
    }
}
