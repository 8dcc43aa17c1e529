//! A frame's events, made fit to cross to another thread.

use super::event::Event;
use crate::any_decoder::AnyDecided;

/// Each event, with the bits that it would borrow.
#[derive(Default)]
pub(crate) struct Detached(Vec<(Event<'static>, Vec<u8>)>);

impl Detached {
    /// Frames give no bytes and name no damage, so only a sub-block borrows anything.
    pub fn keep(&mut self, event: Event) {
        self.0.push(match event {
            Event::SubBlock(AnyDecided { bits, bit_count, code, status, .. }) => {
                let decision = AnyDecided { bits: &[], bit_count, soft: None, code, status };
                (Event::SubBlock(decision), bits.to_vec())
            }
            Event::Mended { first, count } => (Event::Mended { first, count }, Vec::new()),
            Event::FreshStart { index } => (Event::FreshStart { index }, Vec::new()),
            Event::OneWay => (Event::OneWay, Vec::new()),
            Event::FrameEnd(end) => (Event::FrameEnd(end), Vec::new()),
            Event::Bytes(_) | Event::Damaged { .. } => return,
        });
    }

    pub fn replay(self, mut take: impl FnMut(Event)) {
        for (event, bits) in self.0 {
            let mut event: Event = event;
            if let Event::SubBlock(decision) = &mut event {
                decision.bits = &bits;
            }
            take(event);
        }
    }
}
