//! What a decoder hands back.

use crate::code::Code;

/// How the decoding of one sub-block went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub(crate) index: u64,
    pub(crate) settled: bool,
    pub(crate) iterations: u32,
    pub(crate) updates: u32,
    pub(crate) errors_per_billion: u32,
}

impl Status {
    /// The sub-block's place in its frame, from 0.
    pub const fn index(&self) -> u64 {
        self.index
    }

    /// Whether the decoder converged. If not, expect many errors.
    ///
    /// A settled sub-block still has the code's error floor: only a CRC rules out errors.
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
        bytemuck::cast([
            self.iterations,
            self.updates,
            self.errors_per_billion,
            self.settled.into(),
        ])
    }

    pub(crate) fn from_bytes(bytes: [u8; 16], index: u64) -> Self {
        let [iterations, updates, errors_per_billion, settled]: [u32; 4] = bytemuck::cast(bytes);
        Self { index, settled: settled == 1, iterations, updates, errors_per_billion }
    }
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
    /// The information bits, most significant first, with zeros to the end of the last byte.
    pub const fn bits(&self) -> &'a [u8] {
        self.bits
    }

    /// How many bits [`Self::bits`] holds.
    pub const fn bit_count(&self) -> usize {
        self.bit_count
    }

    /// An LLR for each information bit, at the decoder's scale. Empty unless asked for.
    ///
    /// Its sign is the decision's, and its size that of the weakest code bit behind it.
    pub const fn soft(&self) -> &'a [T] {
        self.soft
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
