//! What a user has chosen for a radio, and the defaults that fill in the rest.

use super::code::{CodeSpec, InterleaverKind};
use crate::files::io::fault::Outcome;
use crate::options::Preset;
use crate::radio::link::{LinkConfig, ReceiverConfig};
use crate::radio::modem::Waveform;
use std::hash::{BuildHasher, RandomState};

/// Choices for the signal of a link. `None` is the default.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RadioChoices {
    /// Samples a symbol. With 1, which is the default, there are bare symbols and no waveform.
    pub sps: Option<f64>,
    /// The roll-off of a waveform's pulses.
    pub rolloff: Option<f64>,
    /// The sent sub-blocks that each one is spread over.
    pub spread: Option<usize>,
    /// The size of the message, if sub-blocks may be made smaller to suit it.
    pub message_bytes: Option<u64>,
    /// The preset that the code comes from, which has a say in that.
    pub preset: Option<Preset>,
    /// The name of an adaptive transmission, or `None` for one rate.
    pub name: Option<u32>,
}

impl RadioChoices {
    /// What an adaptive sender keeps in hand by default, in dB.
    pub const DEFAULT_MARGIN_DB: f64 = 0.3;

    /// A name that no other transmission is likely to have.
    pub fn random_name() -> u32 {
        RandomState::new().hash_one(std::time::SystemTime::now()) as u32
    }

    /// The waveform, or `None` for bare symbols.
    ///
    /// # Errors
    /// Those of [`Waveform::new`].
    pub fn waveform(&self) -> Outcome<Option<Waveform>> {
        let rolloff = self.rolloff.unwrap_or(Waveform::DEFAULT_ROLLOFF);
        Ok(self.sps.filter(|&sps| sps != 1.0).map(|sps| Waveform::new(sps, rolloff)).transpose()?)
    }

    /// The link that sends `code`, checked against every limit of a sender and of a receiver.
    ///
    /// # Errors
    /// Those of [`Self::waveform`] and [`LinkConfig::validate`], or if no receiver would have room for it.
    pub fn link<'a>(&self, code: &'a CodeSpec) -> Outcome<LinkConfig<'a>> {
        let usual_spread = self.waveform()?.map_or(1, |_| Waveform::DEFAULT_SPREAD);
        let link = code.over_radio().with_spread(self.spread.unwrap_or(usual_spread));
        let link = self.name.map_or(link, |name| link.adaptive(name));
        link.validate()?;
        // A table of interleavers suits one size only, and smaller sub-blocks would lower an adaptive rate.
        let may_fit = code.interleaver != InterleaverKind::Table && self.name.is_none();
        let size = self.message_bytes.filter(|_| may_fit);
        let link = size.map_or(link, |bytes| link.fitted_under(self.preset, bytes));
        if link.receiver_bytes(0) > ReceiverConfig::OWNED_BYTES {
            refuse!(
                "a receiver has {} MiB, and this link is too large for that: lower blocks, memory or spread",
                ReceiverConfig::OWNED_BYTES >> 20
            );
        }
        Ok(link)
    }
}
