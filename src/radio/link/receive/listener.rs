//! Where a receiver's findings go: straight to the caller, or by way of other threads.

use super::event::LinkEvent;
use crate::codec::error::Result;
use crate::stream::{DecoderState, Order, StreamConfig};

pub(super) trait Listener<'a> {
    fn tell(&mut self, event: LinkEvent<'a>);

    /// A stream starts, at a frame that has `skipped` payload bits before it.
    fn start(&mut self, _: &StreamConfig<'a>, _skipped: u64) -> Result<()> {
        Ok(())
    }

    /// Has an order carried out, by the session's own decoder or by another like it.
    fn order(&mut self, order: Order, decoder: &mut DecoderState, bytes: &mut [u8]) -> Result<()>;
}

pub(super) struct Direct<'b>(pub &'b mut dyn FnMut(LinkEvent));

impl<'a> Listener<'a> for Direct<'_> {
    fn tell(&mut self, event: LinkEvent<'a>) {
        self.0(event);
    }

    fn order(&mut self, order: Order, decoder: &mut DecoderState, bytes: &mut [u8]) -> Result<()> {
        let summary = decoder.obey(bytes, order, &mut |event| self.0(LinkEvent::Stream(event)))?;
        summary.into_iter().for_each(|summary| self.0(LinkEvent::Ended(summary)));
        Ok(())
    }
}
