//! How often each quantity sits at the end of its range, sampled from a short traced frame.

use super::point::Simulation;
use super::traffic::Traffic;
use crate::any_decoder::{AnyDecoder, Arithmetic, Llrs};
use crate::codec::decoder::{Quantity, Update};
use crate::codec::error::Result;
use crate::stream::StreamConfig;

/// One update in this many is read. A prime, so that it keeps step with no schedule.
const STRIDE: u64 = 31;

/// The share of values at the end of their range.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "formats", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Saturation {
    /// Of channel LLRs.
    pub channel: f64,
    /// Of messages.
    pub messages: f64,
    /// Of totals.
    pub totals: f64,
}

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

impl Simulation<'_> {
    /// Samples the saturation from one short frame. `None` for a float decoder.
    ///
    /// # Errors
    /// Those of [`Self::measure`].
    pub fn saturation(&self, ebn0_db: f64) -> Result<Option<Saturation>> {
        let StreamConfig { params, settings, arithmetic, length, .. } = &self.config;
        let (Arithmetic::Fixed(precision) | Arithmetic::Model(precision)) = *arithmetic else {
            return Ok(None);
        };
        let mut decoder = AnyDecoder::owned(params, settings, *arithmetic)?;
        let format = settings.format(precision, params.code());
        let [mut channel, mut messages, mut totals] =
            [format.channel_bits(), format.message_bits(), format.total_bits()].map(Gauge::new);
        let mut values = vec![0i16; params.code_bits()];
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
        let length = (settings.latency(params.memory()) as u64 + 16).min(*length);
        let mut traffic =
            Traffic::new(params, ebn0_db, (self.seed, 0), length)?.with_modulation(self.modulation);
        let mut input = decoder.buffer(params.code_bits());
        let scale = f64::from(format.scale());
        while let Some(received) = traffic.send()? {
            channel.add(received.iter().map(|&llr| (f64::from(llr.abs()) * scale + 0.5) as u16));
            input.store(0, Llrs::F32(received))?;
            decoder.step_traced(Some(input.llrs()), &mut trace)?;
        }
        while decoder.step_traced(None, &mut trace)?.is_some() {}
        Ok(Some(Saturation {
            channel: channel.share(),
            messages: messages.share(),
            totals: totals.share(),
        }))
    }
}
