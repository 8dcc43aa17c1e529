//! Packets to sub-blocks.

use super::config::{PacketConfig, check_code};
use super::format::{HEADER_BYTES, Header, LENGTH_BYTES, Place, add_noise};
use crate::codec::bits::BitWriter;
use crate::codec::code::Code;
use crate::codec::encoder::EncoderState;
use crate::codec::error::{Error, Result, in_range};
use crate::codec::params::Shape;
use crate::codec::workspace::{self, Workspace};
use crate::stream::spreading::part;

workspace::regions!(Regions {
    encoder,
    payload,
    /// The last `D` sub-blocks as packed bits, and what is sent of them. Both are empty if `D` is 1.
    spreading,
    unit,
    /// Each waiting packet after its length, in a ring.
    queue,
});

impl PacketConfig<'_> {
    const fn sender_regions(&self) -> Regions {
        let bytes = self.params.code_bits() / 8;
        let unit = if self.spread > 1 { bytes } else { 0 };
        Regions {
            encoder: self.params.encoder_bytes(),
            payload: bytes,
            spreading: unit * self.spread,
            unit,
            // Until a sub-block's worth is waiting, there is room for the longest packet.
            queue: bytes + LENGTH_BYTES + self.max_packet,
        }
    }

    /// The bytes that [`PacketSender::new`] needs, or 0 where it would refuse a size. Any more
    /// make its queue longer.
    pub const fn sender_bytes(&self) -> usize {
        if self.validate().is_ok() { self.sender_regions().bytes() } else { 0 }
    }
}

/// Bytes that wait in a ring, which each call is given.
#[derive(Default)]
struct Queue {
    first: usize,
    count: usize,
}

impl Queue {
    fn append(&mut self, ring: &mut [u8], bytes: &[u8]) {
        let end = (self.first + self.count) % ring.len();
        let (before_turn, after) = bytes.split_at(bytes.len().min(ring.len() - end));
        ring[end..][..before_turn.len()].copy_from_slice(before_turn);
        ring[..after.len()].copy_from_slice(after);
        self.count += bytes.len();
    }

    fn take(&mut self, ring: &[u8], bytes: &mut [u8]) {
        let count = bytes.len();
        let (before_turn, after) = bytes.split_at_mut(count.min(ring.len() - self.first));
        before_turn.copy_from_slice(&ring[self.first..][..before_turn.len()]);
        after.copy_from_slice(&ring[..after.len()]);
        (self.first, self.count) = ((self.first + count) % ring.len(), self.count - count);
    }

    /// Fills `body` with as much as waits, from `place` on, and then with idle zeros.
    fn fill(&mut self, ring: &[u8], place: &mut Place, mut body: &mut [u8]) {
        loop {
            let piece;
            (piece, body) = body.split_at_mut(body.len().min(place.remaining.into()));
            self.take(ring, piece);
            place.remaining -= piece.len() as u16;
            if self.count == 0 || body.len() < LENGTH_BYTES {
                return body.fill(0);
            }
            let length;
            (length, body) = body.split_at_mut(LENGTH_BYTES);
            self.take(ring, length);
            let remaining = u16::from_be_bytes([length[0], length[1]]);
            *place = Place { begun: place.begun.wrapping_add(1), remaining };
        }
    }
}

/// Queues packets, and gives sub-blocks of code bits. See the [module's example](super).
pub struct PacketSender<W> {
    workspace: W,
    regions: Regions,
    encoder: EncoderState,
    shape: Shape,
    length: u64,
    spread: usize,
    max_packet: usize,
    name: Option<u16>,
    /// The whole bytes of a sub-block's payload, under the code in use.
    payload_bytes: usize,
    queue: Queue,
    place: Place,
    /// The index in its frame of the next sub-block of data, and the sub-blocks given in all.
    index: u64,
    given: u64,
    /// The sub-blocks that must come before more data: a tail, and then any that empty the spreading.
    tail_left: usize,
    filler_left: usize,
    /// Whether the latest sub-block of data said that it was the last.
    is_closed: bool,
}
brief_debug!(PacketSender<W>);

#[cfg(feature = "std")]
impl PacketSender<Vec<u8>> {
    /// A sender that owns its workspace.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(config: &PacketConfig) -> Result<Self> {
        Self::new(config, workspace::allocate(config.sender_bytes())?)
    }
}

impl<W: Workspace> PacketSender<W> {
    /// A sender in `workspace`, which needs [`PacketConfig::sender_bytes`].
    ///
    /// # Errors
    /// Those of [`PacketConfig::validate`], or if a table is bad or the workspace too small.
    pub fn new(config: &PacketConfig, mut workspace: W) -> Result<Self> {
        config.validate()?;
        let (bytes, mut regions) = (workspace.as_mut(), config.sender_regions());
        workspace::require(bytes, regions.bytes())?;
        regions.queue += (bytes.len() - regions.bytes()) / 64 * 64;
        let parts = regions.split(bytes);
        let encoder = EncoderState::prepare(&config.params, parts.encoder)?;
        parts.spreading.fill(0);
        add_noise(0, parts.spreading);
        Ok(Self {
            workspace,
            regions,
            shape: config.params.shape()?,
            length: config.length,
            spread: config.spread,
            max_packet: config.max_packet,
            name: config.name,
            payload_bytes: encoder.payload_bits() / 8,
            encoder,
            queue: Queue::default(),
            place: Place::default(),
            index: 0,
            given: 0,
            tail_left: 0,
            filler_left: 0,
            is_closed: false,
        })
    }

    /// Queues a packet.
    ///
    /// # Errors
    /// If it is empty or longer than the configuration allows. [`Error::QueueFull`] if it is longer
    /// than [`Self::room`], which cannot be unless the sender [is ready](Self::is_ready).
    pub fn push(&mut self, packet: &[u8]) -> Result<()> {
        in_range("a packet's length", packet.len(), 1, self.max_packet)?;
        if packet.len() > self.room() {
            return Err(Error::QueueFull);
        }
        self.name.get_or_insert_with(|| short_checksum(packet));
        let ring = self.regions.split(self.workspace.as_mut()).queue;
        self.queue.append(ring, &(packet.len() as u16).to_be_bytes());
        self.queue.append(ring, packet);
        Ok(())
    }

    /// The longest packet that can be queued now.
    pub fn room(&self) -> usize {
        (self.regions.queue - self.queue.count).saturating_sub(LENGTH_BYTES).min(self.max_packet)
    }

    /// Whether the next sub-block would have no idle fill. A sender that need not keep time can wait for that.
    pub fn is_ready(&self) -> bool {
        self.tail_left + self.filler_left > 0
            || self.queue.count >= self.payload_bytes - HEADER_BYTES
    }

    /// Uses `code`, which has as many rows, from the next sub-block on. The receiver must be told.
    ///
    /// # Errors
    /// If `code` has another length or leaves no room for packets, or if sub-blocks are spread.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        check_code(&self.shape, self.spread, code)?;
        self.encoder.set_code(code)?;
        self.payload_bytes = self.encoder.payload_bits() / 8;
        Ok(())
    }

    /// The code bits of the next sub-block, packed most significant first.
    pub fn next_sub_block(&mut self) -> &[u8] {
        self.advance(false)
    }

    /// Gives the next sub-block of a transmission that ends once the queue is empty. After `None`,
    /// the receiver has all that it needs and the modem can stop. Another transmission may follow.
    pub fn finish(&mut self) -> Option<&[u8]> {
        let is_over = self.is_closed && self.queue.count + self.tail_left + self.filler_left == 0;
        (!is_over).then(|| self.advance(true))
    }

    fn advance(&mut self, may_close: bool) -> &[u8] {
        let Regions { encoder, payload, spreading, unit, queue } =
            self.regions.split(self.workspace.as_mut());
        let sub_block: &[u8] = if self.tail_left > 0 {
            self.tail_left -= 1;
            self.encoder.encode(encoder, None)
        } else if self.filler_left > 0 {
            self.filler_left -= 1;
            payload.fill(0);
            add_noise(self.given, payload);
            payload
        } else {
            let (place, index) = (self.place, self.index);
            let (used, spare) = payload.split_at_mut(self.payload_bytes);
            let (head, body) = used.split_at_mut(HEADER_BYTES);
            self.queue.fill(queue, &mut self.place, body);
            let is_last = may_close && self.queue.count == 0;
            let header = Header { is_last, name: self.name.unwrap_or(0), place };
            head.copy_from_slice(&header.to_bytes());
            header.scramble(index, body);
            spare.fill(0);
            (self.is_closed, self.index) = (is_last, index + 1);
            if is_last || self.index == self.length {
                (self.index, self.tail_left) = (0, self.shape.memory);
                self.filler_left = if is_last { self.spread - 1 } else { 0 };
            }
            self.encoder.encode(encoder, Some((index, payload)))
        };
        let newest = (self.given % self.spread as u64) as usize;
        self.given += 1;
        if self.spread == 1 { sub_block } else { spread(sub_block, spreading, newest, unit) }
    }
}

/// CRC-16/XMODEM. Bit by bit it takes no table, which would cost firmware kilobytes for one use.
fn short_checksum(bytes: &[u8]) -> u16 {
    let shifted = |crc: u16, _| (crc << 1) ^ ((crc >> 15) * 0x1021);
    bytes.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shifted))
}

/// Puts `sub_block` in place `newest` of the ring, and makes `unit` of one part of each there.
fn spread<'a>(sub_block: &[u8], ring: &mut [u8], newest: usize, unit: &'a mut [u8]) -> &'a [u8] {
    let (bytes, depth) = (sub_block.len(), ring.len() / sub_block.len());
    ring[newest * bytes..][..bytes].copy_from_slice(sub_block);
    let mut writer = BitWriter::new(unit);
    for age in 0..depth {
        let older = &ring[(newest + depth - age) % depth * bytes..][..bytes];
        writer.push_bits(older, part(age, depth, 8 * bytes));
    }
    writer.flush();
    unit
}
