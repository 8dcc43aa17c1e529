//! A receiver that decodes frames on several threads.

use super::event::LinkEvent;
use super::listener::{Direct, Listener};
use super::receiver::Receiver;
use crate::codec::error::Result;
use crate::stream::pool::{Collector, Pool, Told};
use crate::stream::{DecoderState, Order, StreamConfig};

/// A [`Receiver`] with the same events in the same order, though they may come in a later call.
///
/// With several threads, each holds up to two frames of LLRs.
pub struct ThreadedReceiver<'a> {
    receiver: Receiver<'a, Vec<u8>>,
    pool: Option<Pool<'a, LinkEvent<'a>>>,
    collector: Collector,
}
brief_debug!(ThreadedReceiver<'a>);

impl<'a> Listener<'a> for Pool<'a, LinkEvent<'a>> {
    fn tell(&mut self, event: LinkEvent<'a>) {
        self.note(event);
    }

    fn start(&mut self, config: &StreamConfig<'a>, skipped: u64) -> Result<()> {
        Pool::start(self, config, skipped)
    }

    fn order(&mut self, order: Order, _: &mut DecoderState, _: &mut [u8]) -> Result<()> {
        Pool::order(self, order)
    }
}

impl<'a> ThreadedReceiver<'a> {
    /// Lends `body` the receiver, which then decodes on up to `threads` threads. With 1, that is the caller's.
    pub fn scope<R>(
        receiver: Receiver<'a, Vec<u8>>,
        threads: usize,
        body: impl FnOnce(&mut ThreadedReceiver) -> R,
    ) -> R {
        std::thread::scope(|scope| {
            let pool = Pool::new(scope, if threads > 1 { threads } else { 0 });
            body(&mut ThreadedReceiver { receiver, pool, collector: Collector::default() })
        })
    }

    /// See [`Receiver::push_f32`].
    ///
    /// # Errors
    /// If a thread's decoder cannot be built.
    pub fn push_f32(
        &mut self,
        samples: &[[f32; 2]],
        events: &mut dyn FnMut(LinkEvent),
    ) -> Result<()> {
        self.run(false, events, |receiver, listener| receiver.take_f32(samples, listener))
    }

    /// Waits for the events of all that has been pushed. Call it when the input pauses.
    ///
    /// # Errors
    /// Those of [`Self::push_f32`].
    pub fn flush(&mut self, events: &mut dyn FnMut(LinkEvent)) -> Result<()> {
        self.run(true, events, |_, _| Ok(()))
    }

    /// See [`Receiver::finish`].
    ///
    /// # Errors
    /// Those of [`Self::push_f32`].
    pub fn finish(&mut self, events: &mut dyn FnMut(LinkEvent)) -> Result<()> {
        self.run(true, events, |receiver, listener| receiver.end(listener))
    }

    /// Makes `call`, and tells what is ready or, with `is_thorough`, everything.
    fn run(
        &mut self,
        is_thorough: bool,
        events: &mut dyn FnMut(LinkEvent),
        call: impl FnOnce(&mut Receiver<'a, Vec<u8>>, &mut dyn Listener<'a>) -> Result<()>,
    ) -> Result<()> {
        let Some(pool) = &mut self.pool else {
            return call(&mut self.receiver, &mut Direct(events));
        };
        call(&mut self.receiver, pool)?;
        if is_thorough {
            pool.hand_over();
        }
        let tell = &mut |told: Told<LinkEvent<'a>>| {
            events(match told {
                Told::Note(event) => event,
                Told::Stream(event) => LinkEvent::Stream(event),
                Told::Finished(summary) => LinkEvent::Ended(summary),
            })
        };
        let most = if is_thorough { 0 } else { pool.most_tickets() };
        while let Some(ticket) = pool.tickets.front()
            && self.collector.redeem(ticket, pool.tickets.len() > most, tell)?
        {
            pool.tickets.pop_front();
        }
        Ok(())
    }
}
