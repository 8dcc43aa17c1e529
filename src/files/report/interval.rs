//! Confidence intervals that allow for bursts.

use crate::codec::code::Code;
use crate::lab::sim::Counts;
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
