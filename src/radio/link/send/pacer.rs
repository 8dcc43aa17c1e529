//! Chooses the code of each sub-block of an adaptive transmission.

use crate::radio::link::signal::config::LinkConfig;
use crate::stream::adaptive::ROWS;
use core::ops::Range;

/// Gives the lowest Es/N0, in dB, to expect among these symbols of a transmission, counted from 0.
pub type Forecast<'a> = &'a mut dyn FnMut(Range<u64>) -> f64;

/// The parts of one step of `K` that a rate is kept in.
const STEPS: u32 = 1 << 12;
/// A sub-block is also sent within those after it, and is decoded with help from those before.
/// So its rate must suit this many sub-blocks on each side too.
const BEFORE: u64 = 1;
const AFTER: u64 = 2;

/// Has neighbouring `K` take turns, so that their mean is any rate.
#[derive(Clone, Copy)]
pub(super) struct Pacer {
    /// The mean `K`, and what the sub-blocks so far fall short of it, in parts of [`STEPS`].
    mean: u32,
    owed: u32,
}

impl Pacer {
    pub fn new(rate: f64) -> Self {
        Self { mean: (rate * f64::from(ROWS as u32 * STEPS) + 0.5) as u32, owed: 0 }
    }

    /// For a rate in the link's range.
    pub fn set_rate(&mut self, rate: f64) {
        self.mean = Self::new(rate).mean;
    }

    /// Takes the highest rate that `forecast` allows sub-block `number`.
    pub fn plan(&mut self, link: &LinkConfig, number: u64, forecast: Forecast) {
        let mut of_unit = |unit: u64| {
            link.rate_for(forecast(link.marker_start(unit)..link.marker_start(unit + 1)))
        };
        // A sub-block has an equal part in each unit that it is spread over.
        let (first, spread) = (number.saturating_sub(BEFORE), link.spread as u64);
        let mut sum: f64 = (first..first + spread).map(&mut of_unit).sum();
        let mut least = sum;
        for leaving in first..number + AFTER {
            sum += of_unit(leaving + spread) - of_unit(leaving);
            least = least.min(sum);
        }
        self.set_rate((least / spread as f64).clamp(LinkConfig::LEAST_RATE, LinkConfig::MOST_RATE));
    }

    /// The next sub-block's `K`.
    pub fn next(&mut self) -> u8 {
        let due = self.owed + self.mean;
        self.owed = due % STEPS;
        (due / STEPS) as u8
    }
}
