//! Error counts, and confidence intervals that allow for bursts.

use crate::options::link::Link;
use bmst::{Code, Status};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Gamma};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub bits: u64,
    pub bit_errors: u64,
    pub sub_blocks: u64,
    pub sub_block_errors: u64,
    pub frames: u64,
    pub frame_errors: u64,
    /// Frames in which an unsettled sub-block had over 1% of its bits wrong.
    pub stalls: u64,
    pub unsettled_sub_blocks: u64,
    /// Errors in sub-blocks that were reported as settled.
    pub undetected_bit_errors: u64,
    pub undetected_sub_blocks: u64,
    /// A burst is the errors of one settled sub-block, with those of the unsettled ones before it.
    pub bursts: u64,
    pub largest_burst: u64,
    pub burst_squares: f64,
    pub updates: u64,
    /// Summed over threads.
    pub decode_seconds: f64,
    pub total_seconds: f64,
}

impl Tally {
    pub fn merge(&mut self, other: &Self) {
        macro_rules! sum {
            ($($field:ident)*) => { $(self.$field += other.$field;)* };
        }
        sum!(bits bit_errors sub_blocks sub_block_errors frames frame_errors stalls);
        sum!(unsettled_sub_blocks undetected_bit_errors undetected_sub_blocks bursts burst_squares);
        sum!(updates decode_seconds total_seconds);
        self.largest_burst = self.largest_burst.max(other.largest_burst);
    }

    pub fn ber(&self) -> f64 {
        self.bit_errors as f64 / self.bits as f64
    }

    pub fn sub_block_error_rate(&self) -> f64 {
        self.sub_block_errors as f64 / self.sub_blocks as f64
    }

    pub fn frame_error_rate(&self) -> f64 {
        self.frame_errors as f64 / self.frames as f64
    }

    /// Per thread, for the decoder alone.
    pub fn info_mbps(&self) -> f64 {
        self.bits as f64 / self.decode_seconds / 1e6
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

/// The counts of a frame in progress.
pub struct FrameTally {
    pub counts: Tally,
    info_bits: u64,
    /// Without memory, no sub-block's errors depend on another's.
    has_memory: bool,
    burst: u64,
}

impl FrameTally {
    pub fn new(link: &Link) -> Self {
        Self {
            counts: Tally::default(),
            info_bits: link.info_bits() as u64,
            has_memory: link.memory > 0,
            burst: 0,
        }
    }

    pub fn add(&mut self, errors: u64, status: Status) {
        let counts = &mut self.counts;
        counts.bits += self.info_bits;
        counts.bit_errors += errors;
        counts.sub_blocks += 1;
        counts.sub_block_errors += u64::from(errors > 0);
        counts.updates += u64::from(status.updates());
        self.burst += errors;
        if status.settled() {
            counts.undetected_bit_errors += errors;
            counts.undetected_sub_blocks += u64::from(errors > 0);
        } else {
            counts.unsettled_sub_blocks += 1;
            counts.stalls |= u64::from(100 * errors > self.info_bits);
        }
        if status.settled() || !self.has_memory {
            self.end_burst();
        }
    }

    fn end_burst(&mut self) {
        let burst = std::mem::take(&mut self.burst);
        self.counts.bursts += u64::from(burst > 0);
        self.counts.largest_burst = self.counts.largest_burst.max(burst);
        self.counts.burst_squares += (burst as f64).powi(2);
    }

    pub fn close(mut self, total_seconds: f64) -> Tally {
        self.end_burst();
        Tally {
            frames: 1,
            frame_errors: u64::from(self.counts.bit_errors > 0),
            total_seconds,
            ..self.counts
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn interval(bursts: u64, size: u64) -> [f64; 2] {
        let counts = Tally {
            bits: 1_000_000_000,
            bit_errors: bursts * size,
            largest_burst: size,
            burst_squares: (bursts * size * size) as f64,
            ..Tally::default()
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
