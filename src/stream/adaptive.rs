//! What is special about the stream of an adaptive link, whose rate changes with each sub-block.

use crate::any_decoder::Core;
use crate::codec::code::Code;
use crate::codec::error::{Result, in_range};
use crate::codec::outer::Outer;
use crate::codec::params::Params;
use core::num::NonZeroU32;
use core::ops::RangeInclusive;

/// An adaptive stream's codes are `[ROWS, K]`, for each `K` in this range.
pub(crate) const ROWS: usize = 16;
pub(crate) const INFO_ROWS: RangeInclusive<u8> = 2..=15;

/// The code with this `K`, or with the nearest in range.
pub(crate) const fn code_of(info_rows: u8) -> Code {
    let (least, most) = (*INFO_ROWS.start(), *INFO_ROWS.end());
    let above = if info_rows < least { least } else { info_rows };
    match Code::new(ROWS, if above > most { most } else { above } as usize) {
        Ok(code) => code,
        Err(_) => unreachable!(),
    }
}

/// The payload of a sub-block: `K·B` bits, less a reserve that holds the parity at any rate.
///
/// So the sum of all `K` so far gives a byte's place, even where the single ones were not heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Load {
    blocks: NonZeroU32,
    reserve: u32,
}

impl Load {
    /// `None` if the outer code leaves no payload at some rate.
    pub const fn new(params: &Params) -> Option<Self> {
        let (blocks, mut reserve, mut info_rows) = (params.blocks(), 0, *INFO_ROWS.start());
        while info_rows <= *INFO_ROWS.end() {
            let Ok(outer) = Outer::new(code_of(info_rows), blocks, params.outer_strength()) else {
                return None;
            };
            let parity = info_rows as usize * blocks - outer.payload_bits();
            reserve = if parity > reserve { parity } else { reserve };
            info_rows += 1;
        }
        let Some(blocks) = NonZeroU32::new(blocks as u32) else { return None };
        let load = Self { blocks, reserve: reserve as u32 };
        if load.bits(*INFO_ROWS.start() as u64, 1) > 0 { Some(load) } else { None }
    }

    /// Refuses a `B` that leaves some rate no payload, and names the least that does not.
    pub fn check(params: &Params) -> Result<()> {
        let suits = |blocks: &usize| Self::new(&params.with_blocks(*blocks)).is_some();
        if suits(&params.blocks()) {
            return Ok(());
        }
        let least = (params.blocks()..Params::MAX_BLOCKS).find(suits).unwrap_or(1);
        in_range("blocks", params.blocks(), least, Params::MAX_BLOCKS)
    }

    /// The payload of so many sub-blocks, whose `K` add up to `sum`.
    pub const fn bits(self, sum: u64, sub_blocks: u64) -> u64 {
        let reserved = sub_blocks.saturating_mul(self.reserve as u64);
        sum.saturating_mul(self.blocks.get() as u64).saturating_sub(reserved)
    }

    pub const fn of(self, code: Code) -> usize {
        self.bits(code.info_rows() as u64, 1) as usize
    }
}

/// Keeps a decoder's ladder and thresholds near the rate. It is made anew for each frame or pass.
#[derive(Clone, Copy, Default)]
pub(super) struct Follower {
    tuned_to: usize,
}

impl Follower {
    /// Neighbouring rates take turns, so a step of one changes nothing.
    pub fn follow(&mut self, decoder: &mut Core, code: Code) {
        if code.info_rows().abs_diff(self.tuned_to) > 1 {
            self.tuned_to = code.info_rows();
            decoder.follow_rate(code);
        }
    }
}
