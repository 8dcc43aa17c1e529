//! What describes a stream, and its receiver.

use super::adaptive::Load;
use crate::any_decoder::{Arithmetic, Storage};
use crate::codec::decoder::Settings;
use crate::codec::error::{Result, in_range};
use crate::codec::llr::Precision;
use crate::codec::params::Params;

/// A stream's code and framing, and how to decode it.
///
/// The two ends must agree on the parameters, the length and whether there are records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamConfig<'a> {
    pub(crate) params: Params<'a>,
    pub(crate) length: u64,
    pub(crate) records: bool,
    pub(crate) settings: Settings,
    pub(crate) arithmetic: Arithmetic,
    pub(crate) reach: u64,
    /// Set for the stream of an adaptive link.
    pub(crate) load: Option<Load>,
}

impl<'a> StreamConfig<'a> {
    /// The default `L`.
    pub const DEFAULT_LENGTH: u64 = crate::codec::params::DEFAULT_LENGTH;
    /// The largest `L`.
    pub const MAX_LENGTH: u64 = 1_000_000_000;

    /// Frames of the default length with records, decoded one way in i8 with default settings.
    pub const fn new(params: Params<'a>) -> Self {
        Self {
            params,
            length: Self::DEFAULT_LENGTH,
            records: true,
            settings: Settings::new(),
            arithmetic: Arithmetic::Fixed(Precision::I8),
            reach: 0,
            load: None,
        }
    }

    /// Sets `L`, the sub-blocks of data in a frame. A stream's last frame may have fewer.
    pub const fn with_length(self, length: u64) -> Self {
        Self { length, ..self }
    }

    /// Without records a stream is raw: it has no CRCs, and its data is filled up with zeros.
    pub const fn with_records(self, records: bool) -> Self {
        Self { records, ..self }
    }

    /// Sets the decoder's settings.
    pub const fn with_settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Sets the decoder's numbers.
    pub const fn with_arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Decodes both ways: when the forward wave stalls, up to `reach` sub-blocks are kept, and
    /// decoded backward from the frame's tail. With 0, decoding goes one way.
    ///
    /// A reach of `L` or more covers any stall. Each sub-block of it takes room for its LLRs.
    /// No cap on updates bounds the work of mending, so real time needs a reach of 0.
    pub const fn with_reach(self, reach: u64) -> Self {
        Self { reach, ..self }
    }

    /// The sub-blocks whose LLRs a decoder has room for.
    pub(super) const fn kept_sub_blocks(&self) -> usize {
        // Without memory, no sub-block can help another.
        if self.reach == 0 || self.params.memory() == 0 {
            return 1;
        }
        let reach = if self.reach < self.length { self.reach } else { self.length };
        (reach as usize).saturating_add(self.window() + 2)
    }

    /// The latency of a pass of two-way decoding, which is at least that of the forward decoder.
    pub(super) const fn window(&self) -> usize {
        let memory = self.params.memory();
        self.settings.for_passes(memory).latency(memory)
    }

    /// Checks the parameters and the length. Constructors call this.
    ///
    /// # Errors
    /// If a size is out of range.
    pub fn validate(&self) -> Result<()> {
        self.params.validate()?;
        let length = usize::try_from(self.length).unwrap_or(usize::MAX);
        in_range("length", length, 1, Self::MAX_LENGTH as usize)
    }

    /// Sub-blocks in a full frame, tail included.
    pub(crate) const fn frame_sub_blocks(&self) -> u64 {
        self.length + self.params.memory() as u64
    }

    pub(crate) const fn storage(&self) -> Storage {
        self.arithmetic.storage(&self.params, &self.settings)
    }

    /// Room for one sub-block's packed bits at any rate, and for those of a byte before them.
    pub(super) const fn packed_bytes(&self) -> usize {
        self.params.code_bits().div_ceil(8) + 1
    }
}
