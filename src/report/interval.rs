//! Confidence intervals that allow for bursts.

use crate::code::Code;
use crate::sim::Counts;
use statrs::distribution::{Beta, ContinuousCDF, Gamma};

impl Counts {
    /// A 95% interval for the probability that a frame stalls, by Clopper and Pearson's method.
    pub fn stall_interval(&self) -> [f64; 2] {
        let stalled = self.stalls as f64;
        let others = self.frames as f64 - stalled;
        let quantile =
            |a: f64, b: f64, share: f64| Beta::new(a, b).ok().map(|law| law.inverse_cdf(share));
        [
            quantile(stalled, others + 1.0, 0.025).unwrap_or(0.0),
            quantile(stalled + 1.0, others, 0.975).unwrap_or(1.0),
        ]
    }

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
    fn stalls_get_the_exact_binomial_interval() {
        let interval =
            |stalls, frames| Counts { stalls, frames, ..Counts::default() }.stall_interval();
        assert_eq!((interval(0, 500)[0], interval(3, 3)[1]), (0.0, 1.0));
        assert_relative_eq!(interval(0, 500)[1], 1.0 - 0.025f64.powf(0.002), max_relative = 1e-4);
        assert_relative_eq!(interval(0, 1_000_000)[1], 3.689e-6, max_relative = 1e-2);
        assert_relative_eq!(interval(5, 20)[0], 0.0866, max_relative = 1e-2);
        assert_relative_eq!(interval(5, 20)[1], 0.4910, max_relative = 1e-2);
    }

    #[test]
    fn one_burst_counts_as_one_event_however_large() {
        let [low, high] = interval(1, 100_000);
        assert_relative_eq!(low, 2531.8, max_relative = 1e-3);
        assert_relative_eq!(high, 557_164.0, max_relative = 1e-3);
    }
}
