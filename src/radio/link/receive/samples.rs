//! The samples that a receiver still needs, as i16, and the level that floats are brought to.

use crate::codec::simd::widest;
use crate::radio::modem::complex::{Sample, rounded};
use crate::radio::modem::oscillator::Oscillator;
use core::ops::Range;

/// Floats are scaled by a power of two, so that their peak lies between half of this and this.
const PEAK: f32 = 8192.0;
/// They are scaled up again once this many in a row have stayed below that peak over 32.
const QUIET_RUN: usize = 1024;
const QUIET_PEAK: f32 = PEAK / 32.0;

/// A sliding run of samples, in a buffer that each call is given.
#[derive(Clone, Copy, Default)]
pub(super) struct Samples {
    /// The number of the first one held, and how many are.
    first: u64,
    pub held: usize,
    /// What floats are multiplied by. 0 until one has been heard.
    scale: f32,
    /// How many floats have been quiet in a row, and their peak.
    quiet: (usize, f32),
    /// The carrier that is taken off each one as it comes.
    pub oscillator: Option<Oscillator>,
}

impl Samples {
    /// The number of the next sample to come.
    pub fn end(&self) -> u64 {
        self.first + self.held as u64
    }

    /// The carrier's offset as far as it is followed, in turns a symbol.
    pub fn offset(&self) -> f64 {
        self.oscillator.map_or(0.0, |oscillator| oscillator.moved_to(self.end()).frequency)
    }

    /// The samples from number `from` on, which has not been dropped.
    pub fn from<'a>(&self, buffer: &'a [Sample], from: u64) -> &'a [Sample] {
        buffer[..self.held].get((from - self.first) as usize..).unwrap_or_default()
    }

    pub fn drop_before(&mut self, buffer: &mut [Sample], keep: u64) {
        let count = (keep.saturating_sub(self.first) as usize).min(self.held);
        buffer.copy_within(count..self.held, 0);
        self.first += count as u64;
        self.held -= count;
    }

    /// Also takes `change` off the samples from number `from` on, and off all that are to come.
    pub fn retune(&mut self, buffer: &mut [Sample], from: u64, change: Oscillator) {
        let start = (from.saturating_sub(self.first) as usize).min(self.held);
        change.remove(&mut buffer[start..self.held], self.first + start as u64);
        self.oscillator = Some(self.oscillator.map_or(change, |own| own.plus(change)));
    }

    /// Moves the samples from number `from` up to `gap` on, so that they end where that did.
    /// The gap is counted from `from`.
    pub fn close_gap(&self, buffer: &mut [Sample], from: u64, gap: Range<usize>) {
        buffer[(from - self.first) as usize..].copy_within(..gap.start, gap.len());
    }

    /// Adds finite floats with this peak. With `is_levelled`, they are brought to a good level. Returns
    /// the factor by which the samples already held had to be scaled to stay on one level with them.
    pub fn add(
        &mut self,
        buffer: &mut [Sample],
        (samples, peak): (&[[f32; 2]], f32),
        is_levelled: bool,
    ) -> f32 {
        let factor = if is_levelled { self.level(peak, samples.len()) } else { 1.0 };
        let (held, free) = buffer.split_at_mut(self.held);
        if factor != 1.0 {
            held.as_flattened_mut()
                .iter_mut()
                .for_each(|part| *part = (f32::from(*part) * factor) as i16);
        }
        let parts = free.as_flattened_mut().iter_mut().zip(samples.as_flattened());
        let scale = self.scale;
        if is_levelled {
            widest(
                #[inline(always)]
                move |_| parts.for_each(|(count, part)| *count = rounded(part * scale)),
            );
        } else {
            parts.for_each(|(count, part)| *count = rounded(part.clamp(-32768.0, 32767.0)));
        }
        self.oscillator
            .iter()
            .for_each(|carrier| carrier.remove(&mut free[..samples.len()], self.end()));
        self.held += samples.len();
        factor
    }

    /// Changes the scale if `count` floats with this peak ask for it, and returns by what factor.
    fn level(&mut self, peak: f32, count: usize) -> f32 {
        let old = self.scale;
        let is_quiet = peak * old < QUIET_PEAK;
        self.quiet = if is_quiet {
            (self.quiet.0.saturating_add(count), self.quiet.1.max(peak))
        } else {
            (0, 0.0)
        };
        let peak = peak.max(self.quiet.1);
        let is_due = old == 0.0 || self.quiet.0 >= QUIET_RUN || peak * old > f32::from(i16::MAX);
        if !is_due || peak < 1e-30 {
            return 1.0;
        }
        // Clearing the fraction rounds down to a power of two.
        self.scale = f32::from_bits((PEAK / peak).to_bits() & f32::INFINITY.to_bits());
        self.quiet = (0, 0.0);
        if old == 0.0 { 1.0 } else { (self.scale / old).min(65536.0) }
    }
}
