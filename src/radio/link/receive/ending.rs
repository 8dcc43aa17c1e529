//! Tells how many units were dropped just before a transmission's end.
//!
//! The last markers count down, and give their own number only modulo 64. But the outer code's
//! coset depends on a sub-block's index, so the last sub-block of data verifies under one number alone.

use crate::codec::error::Result;
use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::stamp::{MOST_AHEAD, MOST_LEFT, NUMBERS};
use crate::stream::DecoderState;
use crate::stream::spreading::part;

/// The units since a marker whose number is in doubt, which wait for the transmission's end.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    /// The lowest number that the first can have.
    pub first: u64,
    /// Where its marker is.
    pub sample: u64,
}

impl Ending {
    /// The room for their LLRs.
    pub const fn bytes(link: &LinkConfig) -> usize {
        link.data_bits().saturating_mul(MOST_LEFT as usize)
    }

    /// The LLRs of `unit`, unless it lies outside those that wait.
    pub fn unit(self, waiting: &mut [u8], unit: u64) -> Option<&mut [u8]> {
        let place = usize::try_from(unit.checked_sub(self.first)?).ok()?;
        waiting.chunks_exact_mut(waiting.len() / MOST_LEFT as usize).nth(place)
    }

    /// The units that were dropped unseen: a multiple of 64, and 0 if nothing shows otherwise.
    /// `end` is the lowest number that the last marker can have.
    pub fn unseen(
        self,
        link: &LinkConfig,
        end: u64,
        waiting: &mut [u8],
        (decoder, decoder_bytes): (&DecoderState, &mut [u8]),
    ) -> Result<u64> {
        let sub_blocks = end.saturating_sub(link.spread as u64 - 1);
        let mut from_the_end = |back: u64, llrs: &mut [u8]| {
            for number in 0..link.spread {
                let places = part(number, link.spread, llrs.len());
                let unit = (sub_blocks + number as u64).checked_sub(back + 1);
                match unit.and_then(|unit| self.unit(waiting, unit)) {
                    Some(unit) => llrs[places.clone()].copy_from_slice(&unit[places]),
                    None => llrs[places].fill(0),
                }
            }
        };
        for unseen in (0..MOST_AHEAD).step_by(NUMBERS as usize) {
            let last = (sub_blocks + unseen).saturating_sub(1) % link.frame_units();
            let Some(index) = last.checked_sub(link.params.memory() as u64) else { continue };
            if decoder.ends_with(decoder_bytes, index, &mut from_the_end)? {
                return Ok(unseen);
            }
        }
        Ok(0)
    }
}
