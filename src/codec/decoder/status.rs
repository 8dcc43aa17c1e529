//! What a decoder hands back.

use crate::codec::code::Code;

/// What the outer code says of a sub-block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There is no outer code.
    Unchecked,
    /// The bits are right, after this many corrected symbols. Fewer than one wrong sub-block in
    /// 10^12 passes.
    Verified(u32),
    /// The bits have more errors than it can correct.
    Failed,
}

/// How the decoding of one sub-block went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub(crate) index: u64,
    pub(crate) settled: bool,
    pub(crate) verdict: Verdict,
    pub(crate) corrections: u32,
    pub(crate) mended: bool,
    pub(crate) iterations: u32,
    pub(crate) updates: u32,
    pub(crate) errors_per_billion: u32,
}

impl Status {
    /// The sub-block's place in its frame, from 0.
    pub const fn index(&self) -> u64 {
        self.index
    }

    /// What the outer code says.
    pub const fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The symbols that the outer code corrected. A sub-block of over a million bits has several
    /// words, so some can be corrected although it has failed.
    pub const fn corrections(&self) -> u32 {
        self.corrections
    }

    /// Whether a stream's decoder got the bits from both ends of the frame, after the forward
    /// wave had failed. Without an outer code such a sub-block never counts as settled.
    pub const fn mended(&self) -> bool {
        self.mended
    }

    /// With an outer code, whether the sub-block is verified. Without, whether the decoder
    /// converged, which still leaves the code's error floor. If not, expect many errors.
    pub const fn settled(&self) -> bool {
        self.settled
    }

    /// Passes over the window.
    pub const fn iterations(&self) -> u32 {
        self.iterations
    }

    /// Work done: updates of one layer's `+` node or `C` node.
    pub const fn updates(&self) -> u32 {
        self.updates
    }

    /// [`Self::estimated_error_rate`] times 10^9, for targets without floating point.
    pub const fn errors_per_billion(&self) -> u32 {
        self.errors_per_billion
    }

    /// The error rate that the decoder's own LLRs predict for the basic code's bits.
    ///
    /// It trusts the scale of the input, and every earlier decision in the frame.
    pub fn estimated_error_rate(&self) -> f64 {
        f64::from(self.errors_per_billion) * 1e-9
    }
}

/// All of a status but its index, as plain bytes that a workspace can hold.
#[cfg(feature = "stream")]
impl Status {
    pub(crate) fn to_bytes(self) -> [u8; 16] {
        let kind = match self.verdict {
            Verdict::Unchecked => 0,
            Verdict::Verified(_) => 1,
            Verdict::Failed => 2,
        };
        let flags = u32::from(self.settled)
            | u32::from(self.mended) << 1
            | kind << 2
            | self.corrections << 4;
        bytemuck::cast([self.iterations, self.updates, self.errors_per_billion, flags])
    }

    pub(crate) fn from_bytes(bytes: [u8; 16], index: u64) -> Self {
        let [iterations, updates, errors_per_billion, flags]: [u32; 4] = bytemuck::cast(bytes);
        let verdict = match flags >> 2 & 3 {
            0 => Verdict::Unchecked,
            1 => Verdict::Verified(flags >> 4),
            _ => Verdict::Failed,
        };
        let [settled, mended] = [1, 2].map(|flag| flags & flag != 0);
        Self {
            index,
            settled,
            verdict,
            corrections: flags >> 4,
            mended,
            iterations,
            updates,
            errors_per_billion,
        }
    }
}

/// How the LLRs of one sub-block differ from the bits that were sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChannelErrors {
    /// The LLRs with the wrong sign.
    pub wrong: u32,
    /// The LLRs of 0, which have no sign. Count half of them as wrong for a raw error rate.
    pub erased: u32,
}

/// One decoded sub-block, borrowed from its decoder until the next call.
#[derive(Clone, Copy, Debug)]
pub struct Decided<'a, T> {
    pub(crate) bits: &'a [u8],
    pub(crate) bit_count: usize,
    pub(crate) soft: &'a [T],
    pub(crate) code: Code,
    pub(crate) status: Status,
}

impl<'a, T> Decided<'a, T> {
    /// The payload bits, most significant first, with zeros to the end of the last byte.
    pub const fn bits(&self) -> &'a [u8] {
        self.bits
    }

    /// How many bits [`Self::bits`] holds.
    pub const fn bit_count(&self) -> usize {
        self.bit_count
    }

    /// An LLR for each payload bit, at the decoder's scale. Empty unless asked for.
    ///
    /// Its sign is the decision's, and its size that of the weakest code bit behind it. **In a
    /// sub-block that has not [settled](Status::settled), wrong bits can have large LLRs.** Give a later
    /// stage [`Self::trusted_soft`].
    pub const fn soft(&self) -> &'a [T] {
        self.soft
    }

    /// The same if the sub-block has settled. Otherwise `None`, and its bits count as erased.
    pub const fn trusted_soft(&self) -> Option<&'a [T]> {
        if self.status.settled { Some(self.soft) } else { None }
    }

    /// The basic code that the sub-block was pushed with.
    pub const fn code(&self) -> Code {
        self.code
    }

    /// How its decoding went.
    pub const fn status(&self) -> Status {
        self.status
    }
}
