//! Verified payloads to whole packets.

use super::format::{HEADER_BYTES, Header, LENGTH_BYTES, Place};

/// What a receiver has had, and what it has not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PacketCounts {
    /// The packets given.
    pub packets: u64,
    /// The packets that were sent after the first of those, and not given. A loss shows once a later
    /// sub-block is verified.
    pub lost_packets: u64,
    /// The packets that were sent before the first of those, as when the receiver joins late.
    pub missed_packets: u64,
    /// The packets that were too long for this receiver. They count as lost too.
    pub oversize_packets: u64,
    /// The sub-blocks of LLRs taken.
    pub sub_blocks: u64,
    /// The sub-blocks of data that the outer code verified.
    pub verified_sub_blocks: u64,
    /// Those that it failed. The rest of a failed frame is not tried, and does not count here.
    pub failed_sub_blocks: u64,
    /// The verified sub-blocks that came a second time, and were left out.
    pub repeated_sub_blocks: u64,
    /// The verified sub-blocks that are not packets of a version that this release reads.
    pub foreign_sub_blocks: u64,
    /// The transmissions that gave packets and then stopped without their last sub-block. An unknown
    /// number of packets may be lost there.
    pub cut_transmissions: u64,
    /// The most node updates that one sub-block took.
    pub most_updates: u32,
}

/// Follows one sender at a time through its packets.
#[derive(Default)]
pub(super) struct Reassembly {
    pub counts: PacketCounts,
    /// The sender that is followed, and how far it has come.
    name: Option<u16>,
    place: Place,
    /// The bytes so far of a packet that is being kept.
    kept: Option<usize>,
    /// Whether that sender has not yet said that it is done.
    is_open: bool,
}

impl Reassembly {
    /// Takes the whole bytes of the payload of sub-block `index`, and gives `deliver` each packet
    /// that they complete in `buffer`. Returns whether the rest of its frame is of no use, since the
    /// sub-block is a transmission's last or holds something else.
    pub fn take(
        &mut self,
        index: u64,
        payload: &mut [u8],
        buffer: &mut [u8],
        deliver: &mut dyn FnMut(&[u8]),
    ) -> bool {
        self.counts.verified_sub_blocks += 1;
        let parts = payload.split_first_chunk_mut::<HEADER_BYTES>();
        let parts = parts.and_then(|(head, body)| Some((Header::from_bytes(*head)?, body)));
        let Some((header, body)) = parts else {
            self.counts.foreign_sub_blocks += 1;
            return true;
        };
        header.scramble(index, body);
        if self.name != Some(header.name) {
            // A sender may have no name until it has a packet, so its idle fill says nothing.
            if header.place == Place::default() && body.starts_with(&[0; LENGTH_BYTES]) {
                return header.is_last;
            }
            self.close();
            (self.name, self.place) = (Some(header.name), Place::default());
        }
        if header.place.is_before(self.place) {
            self.counts.repeated_sub_blocks += 1;
            return header.is_last;
        } else if header.place != self.place {
            self.drop_kept();
            self.lose(header.place.begun.wrapping_sub(self.place.begun));
            self.place = header.place;
        }
        self.read(body, buffer, deliver);
        self.is_open = !header.is_last;
        header.is_last
    }

    fn read(&mut self, mut body: &[u8], buffer: &mut [u8], deliver: &mut dyn FnMut(&[u8])) {
        loop {
            let piece;
            (piece, body) = body.split_at(body.len().min(self.place.remaining.into()));
            self.place.remaining -= piece.len() as u16;
            if let Some(kept) = &mut self.kept {
                buffer[*kept..][..piece.len()].copy_from_slice(piece);
                *kept += piece.len();
            }
            if let Some(length) = self.kept.take_if(|_| self.place.remaining == 0) {
                self.counts.packets += 1;
                deliver(&buffer[..length]);
            }
            let Some((&length, rest)) = body.split_first_chunk() else { return };
            let remaining @ 1.. = u16::from_be_bytes(length) else { return };
            (self.place, body) =
                (Place { begun: self.place.begun.wrapping_add(1), remaining }, rest);
            if usize::from(remaining) <= buffer.len() {
                self.kept = Some(0);
            } else {
                self.counts.oversize_packets += 1;
                self.counts.lost_packets += 1;
            }
        }
    }

    fn lose(&mut self, count: u32) {
        let PacketCounts { packets, lost_packets, missed_packets, .. } = &mut self.counts;
        *(if *packets > 0 { lost_packets } else { missed_packets }) += u64::from(count);
    }

    fn drop_kept(&mut self) {
        let count = self.kept.take().map_or(0, |_| 1);
        self.lose(count);
    }

    /// No more comes from the sender that is followed.
    pub fn close(&mut self) {
        self.drop_kept();
        let is_cut = core::mem::take(&mut self.is_open) && self.counts.packets > 0;
        self.counts.cut_transmissions += u64::from(is_cut);
    }
}
