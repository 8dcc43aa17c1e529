//! How often each quantity sits at the end of its range, sampled from a short traced frame.

use crate::any_decoder::AnyDecoder;
use crate::failure::Outcome;
use crate::options::link::Link;
use crate::options::receiver::Receiver;
use crate::results::record::Saturation;
use crate::traffic::Traffic;
use bmst::{Quantity, Update};

/// One update in this many is read. A prime, so that it keeps step with no schedule.
const STRIDE: u64 = 31;

#[derive(Clone, Copy)]
struct Gauge {
    limit: u16,
    saturated: usize,
    seen: usize,
}

impl Gauge {
    fn new(bits: usize) -> Self {
        Self { limit: (1 << (bits - 1)) - 1, saturated: 0, seen: 0 }
    }

    fn add(&mut self, sizes: impl ExactSizeIterator<Item = u16>) {
        self.seen += sizes.len();
        self.saturated += sizes.filter(|&size| size >= self.limit).count();
    }

    fn share(self) -> f64 {
        self.saturated as f64 / self.seen.max(1) as f64
    }
}

/// `None` for a float decoder.
pub fn sample(
    link: &Link,
    receiver: &Receiver,
    ebn0_db: f64,
    seed: u64,
) -> Outcome<Option<Saturation>> {
    let Some(words) = receiver.words else { return Ok(None) };
    let [mut channel, mut messages, mut totals] =
        [words.channel_bits, words.message_bits, words.total_bits].map(Gauge::new);
    let mut values = vec![0i16; link.code_bits()];
    let mut updates = 0;
    let mut trace = |update: &Update| {
        if updates % STRIDE == 0 {
            for edge in update.edges() {
                for (quantity, gauge) in [
                    (Quantity::Messages(edge), &mut messages),
                    (Quantity::Totals(edge), &mut totals),
                ] {
                    if update.read(quantity, &mut values).is_ok() {
                        gauge.add(values.iter().map(|value| value.unsigned_abs()));
                    }
                }
            }
        }
        updates += 1;
    };
    let mut decoder = AnyDecoder::new(link, receiver)?;
    let length = link.length.min(receiver.latency(link) as u64 + 16);
    let mut traffic = Traffic::new(link, ebn0_db, (seed, 0), length)?;
    let mut input = decoder.input();
    while let Some(received) = traffic.send()? {
        channel.add(received.iter().map(|&llr| (f64::from(llr.abs()) * words.scale + 0.5) as u16));
        input.set(received)?;
        decoder.push_traced(&input, &mut trace)?;
    }
    while decoder.finish_traced(&mut trace)?.is_some() {}
    Ok(Some(Saturation {
        channel: channel.share(),
        messages: messages.share(),
        totals: totals.share(),
    }))
}
