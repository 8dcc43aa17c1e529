//! The payload of a sub-block that carries packets. This is wire format: `docs/formats.md` has it.

use crate::codec::code::SplitMix;

/// The first byte of a header has this version in its top four bits, and three zeros below.
const VERSION: u8 = 1;
pub(super) const HEADER_BYTES: usize = 9;
/// The bytes of the length that stands before each packet. A length of 0 starts idle fill.
pub(super) const LENGTH_BYTES: usize = 2;
/// The least payload that has room for a byte of a packet.
pub(super) const LEAST_PAYLOAD: usize = HEADER_BYTES + LENGTH_BYTES + 1;

/// A place in a sender's run of packets. Each header has one, so a receiver can tell a sub-block
/// that continues the last from one that follows a gap, or that it has had before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    /// The packets that have been begun, modulo 2^32.
    pub begun: u32,
    /// The bytes of the last of them that are still to come.
    pub remaining: u16,
}

impl Place {
    pub fn is_before(self, other: Self) -> bool {
        let lead = self.begun.wrapping_sub(other.begun).cast_signed();
        lead < 0 || lead == 0 && self.remaining > other.remaining
    }
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Whether the transmission ends with this sub-block and its tail.
    pub is_last: bool,
    /// Tells one sender's packets from another's, and from its own before a restart.
    pub name: u16,
    /// Where the sub-block's body starts.
    pub place: Place,
}

impl Header {
    pub fn to_bytes(self) -> [u8; HEADER_BYTES] {
        let fields = u64::from(self.name) << 48
            | u64::from(self.place.begun) << 16
            | u64::from(self.place.remaining);
        let mut bytes = [VERSION << 4 | u8::from(self.is_last); HEADER_BYTES];
        bytes[1..].copy_from_slice(&fields.to_be_bytes());
        bytes
    }

    /// `None` if they are no header of this version.
    pub fn from_bytes([first, fields @ ..]: [u8; HEADER_BYTES]) -> Option<Self> {
        let fields = u64::from_be_bytes(fields);
        let place = Place { begun: (fields >> 16) as u32, remaining: fields as u16 };
        (first & !1 == VERSION << 4).then_some(Self {
            is_last: first & 1 == 1,
            name: (fields >> 48) as u16,
            place,
        })
    }

    /// Scrambles the body of sub-block `index`, or undoes that. Idle fill and any data then look
    /// random, which a modem's loops need, and no sub-block but a frame's first looks like a start.
    pub fn scramble(self, index: u64, body: &mut [u8]) {
        let [_, fields @ ..] = self.to_bytes();
        add_noise(u64::from_be_bytes(fields).wrapping_add(index), body);
    }
}

/// XORs the generator's output from this state into `bytes`.
pub(super) fn add_noise(state: u64, bytes: &mut [u8]) {
    let mut generator = SplitMix::starting_at(state);
    let (words, rest) = bytes.as_chunks_mut();
    for word in words {
        *word = (u64::from_be_bytes(*word) ^ generator.next()).to_be_bytes();
    }
    rest.iter_mut().zip(generator.next().to_be_bytes()).for_each(|(byte, noise)| *byte ^= noise);
}
