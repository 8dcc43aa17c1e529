//! From i16 samples to max-log LLRs, in fixed point on eight lanes.
//!
//! With `q(a, b) = floor(a·b / 2^15 + 1/2)`, and every sum saturating:
//!
//! ```text
//! x, y  = the sample, each clamped to ±(32767 >> shift) and shifted left
//! I, Q  = q(x, cosine) - q(y, sine),  q(y, cosine) + q(x, sine);  Q is negated if conjugate
//! count = q(metric, weight), for each of the symbol's metrics in turn
//! ```

use super::complex::{Sample, complex, inverse};
use super::modulation::{COSINE, Modulation, SINE};
use crate::codec::simd::widest;
use bytemuck::cast;
use core::slice::{from_mut, from_ref};
use wide::{i16x8, u32x4};

/// What the constellation's level becomes.
pub(super) const LEVEL: i16 = 1024;
/// The largest LLR that a symbol at that level gets. Beyond it, the noise is taken to be larger.
const SUREST: f32 = 24.0;
/// Half the cosine and sine of 8PSK's angle, in units of 2^-15.
pub(super) const HALF_COSINE: i16 = (COSINE * 16384.0 + 0.5) as i16;
pub(super) const HALF_SINE: i16 = (SINE * 16384.0 + 0.5) as i16;
/// The samples in a vector.
const WIDTH: usize = 4;

/// The constants that undo one gain and phase, and weigh by one noise level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demapper {
    pub(super) modulation: Modulation,
    pub(super) shift: u32,
    pub(super) cosine: i16,
    pub(super) sine: i16,
    pub(super) conjugate: bool,
    pub(super) weight: i16,
}

fn rounded(value: f32) -> i16 {
    ((value + 0.5f32.copysign(value)) as i16).max(-i16::MAX)
}

fn size(value: i16x8) -> i16x8 {
    value.max(i16x8::ZERO.saturating_sub(value))
}

/// Exchanges I and Q of each sample.
#[inline(always)]
fn swapped(value: i16x8) -> i16x8 {
    let pairs: u32x4 = cast(value);
    cast(pairs << 16 | pairs >> 16)
}

/// The metric of an axis's sign, which grows faster past each of the boundaries between its sizes.
fn sign_metric(value: i16x8, sizes: i16) -> i16x8 {
    (1..sizes).fold(value, |metric, boundary| {
        let limit = i16x8::splat(2 * boundary * LEVEL);
        metric.saturating_add(value - value.min(limit).max(-limit))
    })
}

/// Folds an axis at its middle boundary, so that the next bit becomes a sign.
fn folded(value: i16x8, sizes: i16) -> i16x8 {
    i16x8::splat(sizes * LEVEL) - size(value)
}

impl Demapper {
    /// For samples that are `gain` times the symbols, or their conjugates, at an Es/N0 of `esn0`,
    /// and a decoder with `scale` counts to an LLR.
    pub fn new(
        modulation: Modulation,
        gain: [f32; 2],
        conjugate: bool,
        esn0: f32,
        scale: f32,
    ) -> Self {
        let level = modulation.level();
        let mut factor = inverse(complex(gain)) * (f32::from(LEVEL) / level);
        let mut shift = 0;
        while factor.norm_sqr() >= 1.0 && shift < 14 {
            factor *= 0.5;
            shift += 1;
        }
        let llr = (4.0 * level * level * esn0).min(SUREST);
        let [cosine, sine, weight] = [factor.re, factor.im, llr * scale / f32::from(LEVEL)]
            .map(|value| rounded(32768.0 * value));
        Self { modulation, shift, cosine, sine, conjugate, weight }
    }

    /// Fills `counts`, which has a place for each bit of `samples`.
    pub fn demap(&self, samples: &[Sample], counts: &mut [i16]) {
        match self.modulation {
            Modulation::Bpsk => self.each::<1, 1>(samples, counts, |point| [point], |_| (0, 0)),
            Modulation::Qpsk => self.each::<1, 2>(samples, counts, |point| [point], |bit| (0, bit)),
            Modulation::Psk8 => {
                self.each::<2, 3>(samples, counts, octal_metrics, |bit| (bit / 2, bit % 2))
            }
            Modulation::Qam16 => {
                let metrics = |point: i16x8| [sign_metric(point, 2), folded(point, 2)];
                self.each::<2, 4>(samples, counts, metrics, |bit| (bit % 2, bit / 2));
            }
            Modulation::Qam64 => {
                let metrics = |point: i16x8| {
                    let half = folded(point, 4);
                    [sign_metric(point, 4), sign_metric(half, 2), folded(half, 2)]
                };
                self.each::<3, 6>(samples, counts, metrics, |bit| (bit % 3, bit / 3));
            }
        }
    }

    /// `order` gives each bit's metric, and its lane: 0 for I and 1 for Q.
    #[inline(always)]
    fn each<const METRICS: usize, const BITS: usize>(
        &self,
        samples: &[Sample],
        counts: &mut [i16],
        metrics: impl Fn(i16x8) -> [i16x8; METRICS],
        order: impl Fn(usize) -> (usize, usize),
    ) {
        let limit = i16x8::splat(i16::MAX >> self.shift);
        let (weight, cosine, shift) =
            (i16x8::splat(self.weight), i16x8::splat(self.cosine), self.shift);
        let sine: i16x8 = cast([[-self.sine, self.sine]; WIDTH]);
        let conjugate: i16x8 = cast([[0, -i16::from(self.conjugate)]; WIDTH]);
        let (whole, rest) = samples.as_chunks::<WIDTH>();
        let (outputs, last) = counts.as_chunks_mut::<BITS>().0.as_chunks_mut::<WIDTH>();
        let mut padded = ([[0; 2]; WIDTH], [[0; BITS]; WIDTH]);
        padded.0[..rest.len()].copy_from_slice(rest);
        // One loop for both, so that its body is inlined.
        let runs = [(whole, outputs), (from_ref(&padded.0), from_mut(&mut padded.1))];
        widest(
            #[inline(always)]
            |extras| {
                for (samples, outputs) in runs {
                    for (&samples, output) in samples.iter().zip(outputs) {
                        let raised = cast::<_, i16x8>(samples).min(limit).max(-limit) << shift;
                        let across = extras.scaled(swapped(raised), sine);
                        let point = extras.scaled(raised, cosine).saturating_add(across);
                        let mut metrics = metrics((point ^ conjugate).saturating_sub(conjugate));
                        for metric in &mut metrics {
                            *metric = extras.scaled(*metric, weight);
                        }
                        for (bit, count) in output.as_flattened_mut().iter_mut().enumerate() {
                            let (metric, axis) = order(bit % BITS);
                            *count = metrics[metric].as_array()[2 * (bit / BITS) + axis];
                        }
                    }
                }
            },
        );
        last.copy_from_slice(&padded.1[..last.len()]);
    }
}

/// 8PSK: each axis's sign, by the nearest point on either side of it, and which axis is the larger.
fn octal_metrics(point: i16x8) -> [i16x8; 2] {
    let own = size(point);
    let [own_long, own_short] =
        [HALF_COSINE, HALF_SINE].map(|half| own.mul_scale_round(i16x8::splat(half)));
    let along = own_long + swapped(own_short);
    let across = own_short + swapped(own_long);
    let margin = along.max(across).saturating_sub(swapped(own_long) - own_short);
    let negative = point.is_negative();
    [(margin ^ negative) - negative, along - across]
}
