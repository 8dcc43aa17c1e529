//! A ring of decided sub-blocks that cannot be handed out yet, or that mending may need.

use crate::any_decoder::AnyDecided;
use crate::codec::code::Code;
use crate::codec::decoder::Status;
use crate::codec::workspace::typed;

/// A decision without its bits: the code, the bit count and the status.
type Entry = [[u8; 16]; 3];

/// Sub-block `t` of a frame has place `t` modulo the capacity.
pub(super) struct Hold<'a> {
    entries: &'a mut [Entry],
    bits: &'a mut [u8],
    /// The bytes of bits in each place.
    pitch: usize,
}

impl<'a> Hold<'a> {
    pub const fn bytes(capacity: usize, code_bits: usize) -> usize {
        capacity.saturating_mul(size_of::<Entry>() + code_bits.div_ceil(8))
    }

    pub fn open(bytes: &'a mut [u8], code_bits: usize) -> Self {
        let capacity = bytes.len() / Self::bytes(1, code_bits);
        let (entries, bits) = bytes.split_at_mut(capacity * size_of::<Entry>());
        Self { entries: typed(entries), bits, pitch: code_bits.div_ceil(8) }
    }

    fn place(&self, index: u64) -> usize {
        (index % self.entries.len() as u64) as usize
    }

    pub fn put(&mut self, decision: &AnyDecided) {
        let place = self.place(decision.status.index);
        let bit_count = (decision.bit_count as u128).to_le_bytes();
        self.entries[place] = [decision.code.to_bytes(), bit_count, decision.status.to_bytes()];
        self.bits[place * self.pitch..][..decision.bits.len()].copy_from_slice(decision.bits);
    }

    /// Whether a sub-block's bits are fit to be cancelled from its neighbours.
    pub fn is_good(&self, index: u64) -> bool {
        let status = self.get(index).status;
        status.settled || status.mended
    }

    pub fn get(&self, index: u64) -> AnyDecided<'_> {
        let place = self.place(index);
        let [code, bit_count, status] = self.entries[place];
        let bit_count = u128::from_le_bytes(bit_count) as usize;
        AnyDecided {
            bits: &self.bits[place * self.pitch..][..bit_count.div_ceil(8)],
            bit_count,
            soft: None,
            code: Code::from_bytes(code),
            status: Status::from_bytes(status, index),
        }
    }
}
