//! Error counts.

use crate::codec::decoder::{Status, Verdict};
use crate::codec::params::Params;

/// What some frames came to.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "formats", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Counts {
    /// Data bits sent.
    pub bits: u64,
    /// Wrong ones among them.
    pub bit_errors: u64,
    /// Sub-blocks of data.
    pub sub_blocks: u64,
    /// Those with any wrong bit.
    pub sub_block_errors: u64,
    /// Frames.
    pub frames: u64,
    /// Those with any wrong bit.
    pub frame_errors: u64,
    /// Frames in which an unsettled sub-block had over 1% of its bits wrong.
    pub stalls: u64,
    /// Sub-blocks that were not reported as settled.
    pub unsettled_sub_blocks: u64,
    /// Errors in sub-blocks that were reported as settled.
    pub undetected_bit_errors: u64,
    /// Settled sub-blocks with errors.
    pub undetected_sub_blocks: u64,
    /// A burst is the errors of one settled sub-block, with those of the unsettled ones before it.
    pub bursts: u64,
    /// The errors of the largest burst.
    pub largest_burst: u64,
    /// The sum of the bursts' squared sizes.
    pub burst_squares: f64,
    /// Node updates.
    pub updates: u64,
    /// Time in the decoder, summed over threads.
    pub decode_seconds: f64,
    /// The same with the encoder and the channel.
    pub total_seconds: f64,
    /// How often the forward wave failed, and two-way decoding won sub-blocks back.
    #[cfg_attr(feature = "formats", serde(default, skip_serializing_if = "is_default"))]
    pub mendings: u64,
    /// The sub-blocks that it won.
    #[cfg_attr(feature = "formats", serde(default, skip_serializing_if = "is_default"))]
    pub mended_sub_blocks: u64,
    /// With the outer code: the sub-blocks verified with 0, 1, 2 and up to 8 or more wrong symbols.
    #[cfg_attr(feature = "formats", serde(default, skip_serializing_if = "is_default"))]
    pub wrong_symbols: [u64; Params::MAX_OUTER_STRENGTH + 1],
}

/// Counts of layers that a run lacks stay out of its file, which older releases can then read.
#[cfg(feature = "formats")]
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Counts {
    pub(super) fn merge(&mut self, other: &Self) {
        self.sums().into_iter().zip({ *other }.sums()).for_each(|(sum, more)| *sum += *more);
        self.wrong_symbols.iter_mut().zip(other.wrong_symbols).for_each(|(sum, more)| *sum += more);
        self.burst_squares += other.burst_squares;
        self.decode_seconds += other.decode_seconds;
        self.total_seconds += other.total_seconds;
        self.largest_burst = self.largest_burst.max(other.largest_burst);
    }

    /// The counts before `frame` was merged, if they can be known.
    pub(super) fn without(mut self, mut frame: Self) -> Option<Self> {
        if frame.largest_burst > 0 && frame.largest_burst >= self.largest_burst {
            return None;
        }
        let kept = 1.0 - frame.bits as f64 / self.bits as f64;
        self.decode_seconds *= kept;
        self.total_seconds *= kept;
        self.burst_squares -= frame.burst_squares;
        for (sum, part) in self.wrong_symbols.iter_mut().zip(frame.wrong_symbols) {
            *sum = sum.checked_sub(part)?;
        }
        for (sum, part) in self.sums().into_iter().zip(frame.sums()) {
            *sum = sum.checked_sub(*part)?;
        }
        Some(self)
    }

    fn sums(&mut self) -> [&mut u64; 14] {
        [
            &mut self.bits,
            &mut self.bit_errors,
            &mut self.sub_blocks,
            &mut self.sub_block_errors,
            &mut self.frames,
            &mut self.frame_errors,
            &mut self.stalls,
            &mut self.unsettled_sub_blocks,
            &mut self.undetected_bit_errors,
            &mut self.undetected_sub_blocks,
            &mut self.bursts,
            &mut self.updates,
            &mut self.mendings,
            &mut self.mended_sub_blocks,
        ]
    }

    /// The bit error rate.
    pub fn ber(&self) -> f64 {
        self.bit_errors as f64 / self.bits as f64
    }

    /// The share of sub-blocks with any wrong bit.
    pub fn sub_block_error_rate(&self) -> f64 {
        self.sub_block_errors as f64 / self.sub_blocks as f64
    }

    /// The share of frames with any wrong bit.
    pub fn frame_error_rate(&self) -> f64 {
        self.frame_errors as f64 / self.frames as f64
    }

    /// Per thread, for the decoder alone.
    pub fn info_mbps(&self) -> f64 {
        self.bits as f64 / self.decode_seconds / 1e6
    }
}

/// The counts of a frame in progress.
pub(super) struct FrameCounts {
    pub counts: Counts,
    info_bits: u64,
    /// Without memory, no sub-block's errors depend on another's.
    has_memory: bool,
    burst: u64,
}

impl FrameCounts {
    pub fn new(params: &Params) -> Self {
        Self {
            counts: Counts::default(),
            info_bits: params.payload_bits() as u64,
            has_memory: params.memory() > 0,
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
        counts.mended_sub_blocks += u64::from(status.mended());
        if let Verdict::Verified(symbols) = status.verdict() {
            counts.wrong_symbols[(symbols as usize).min(Params::MAX_OUTER_STRENGTH)] += 1;
        }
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

    pub fn close(mut self, total_seconds: f64) -> Counts {
        self.end_burst();
        Counts {
            frames: 1,
            frame_errors: u64::from(self.counts.bit_errors > 0),
            total_seconds,
            ..self.counts
        }
    }
}
