//! What describes a run of packets, and its two ends.

use super::format::LEAST_PAYLOAD;
use crate::codec::code::Code;
use crate::codec::decoder::{Preset, Settings};
use crate::codec::error::{Error, Result, ensure, in_range};
use crate::codec::params::{DEFAULT_LENGTH, Params, Shape};
use crate::stream::config::StreamConfig;
use crate::stream::spreading::MAX_SPREAD;

/// The code, the frames and the decoder of a link that carries packets.
///
/// The two ends must agree on the parameters, the length and the spread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PacketConfig<'a> {
    pub(super) params: Params<'a>,
    pub(super) settings: Settings,
    pub(super) length: u64,
    pub(super) spread: usize,
    pub(super) max_packet: usize,
    pub(super) name: Option<u16>,
}

impl<'a> PacketConfig<'a> {
    /// The most bytes in a packet.
    pub const MAX_PACKET: usize = 65_535;
    /// The most sub-blocks that one can be spread over.
    pub const MAX_SPREAD: usize = MAX_SPREAD;

    /// The sizes, the frames and the decoder of a preset, with no spreading.
    pub const fn of(preset: Preset, code: Code) -> Self {
        let params = preset.params(code);
        Self::new(params, preset.settings(&params)).with_length(preset.length())
    }

    /// Frames of 1000 sub-blocks with no spreading. `params` need the outer code and a memory.
    pub const fn new(params: Params<'a>, settings: Settings) -> Self {
        let max_packet = Self::MAX_PACKET;
        Self { params, settings, length: DEFAULT_LENGTH, spread: 1, max_packet, name: None }
    }

    /// Sets `L`, the sub-blocks of data in a frame. A fault costs at most the rest of its frame.
    pub const fn with_length(self, length: u64) -> Self {
        Self { length, ..self }
    }

    /// Sends each sub-block in parts, over this many, so that a short fade takes only a little of
    /// each. That adds `spread - 1` sub-blocks of latency, and the receiver keeps as many more.
    pub const fn with_spread(self, spread: usize) -> Self {
        Self { spread, ..self }
    }

    /// Sets the longest packet that this end has room for. The default is [`Self::MAX_PACKET`].
    pub const fn with_max_packet(self, max_packet: usize) -> Self {
        Self { max_packet, ..self }
    }

    /// Sets the sender's name. Give another after each restart, such as a count of boots: a receiver
    /// takes packets for repeats if it has had their name and number. The default is a checksum of
    /// the first packet.
    pub const fn with_name(self, name: u16) -> Self {
        Self { name: Some(name), ..self }
    }

    /// The code.
    pub const fn params(&self) -> Params<'a> {
        self.params
    }

    /// Checks every range but those of the settings. Constructors call this.
    ///
    /// # Errors
    /// If a size is out of range, there is no outer code or no memory, or a sub-block is too short
    /// for a header or does not fill whole bytes.
    pub const fn validate(&self) -> Result<()> {
        let shape = match self.params.shape() {
            Ok(shape) => shape,
            Err(error) => return Err(error),
        };
        if shape.strength == 0 {
            return Err(Error::Needs { name: "packets", need: "the outer code" });
        } else if shape.memory == 0 {
            // Without it, every sub-block looks like the start of a frame.
            return Err(Error::Invalid { name: "memory", rule: "at least 1 for packets" });
        } else if !shape.code_bits().is_multiple_of(8) {
            let rule = "such that the code bits of a sub-block fill whole bytes";
            return Err(Error::Invalid { name: "blocks", rule });
        }
        let most = StreamConfig::MAX_LENGTH;
        let length = if self.length > most { usize::MAX } else { self.length as usize };
        ensure!(in_range("length", length, 1, most as usize));
        ensure!(in_range("spread", self.spread, 1, MAX_SPREAD));
        ensure!(in_range("max-packet", self.max_packet, 1, Self::MAX_PACKET));
        check_code(&shape, 1, self.params.code())
    }
}

/// Checks that `code` can take over, and leaves room for packets.
pub(super) const fn check_code(shape: &Shape, spread: usize, code: Code) -> Result<()> {
    ensure!(shape.accepts(code));
    if spread > 1 {
        return Err(Error::Needs { name: "a new code", need: "a spread of 1" });
    } else if shape.payload_bits(code) < 8 * LEAST_PAYLOAD {
        return Err(Error::Invalid { name: "blocks", rule: "enough for a payload of 12 bytes" });
    }
    Ok(())
}
