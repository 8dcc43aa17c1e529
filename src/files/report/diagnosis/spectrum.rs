//! The spectrum of a capture's loudest parts: where its signal lies, and what spoils it.

use crate::radio::modem::complex::complex;

const BINS: usize = 1024;
/// So many of the loudest blocks are kept.
const KEPT: usize = 128;
/// After as many blocks, only one in this many is looked at.
const SPACING: u64 = 16;

/// The loudest blocks so far. Which they are does not depend on how the samples arrive.
#[derive(Clone, Debug, Default)]
pub(super) struct Loudest {
    count: u64,
    filling: Vec<[f32; 2]>,
    blocks: Vec<(f32, Vec<[f32; 2]>)>,
}

impl Loudest {
    pub fn add(&mut self, mut samples: &[[f32; 2]]) {
        while !samples.is_empty() {
            let (block, place) = (self.count / BINS as u64, (self.count % BINS as u64) as usize);
            let now;
            (now, samples) = samples.split_at(samples.len().min(BINS - place));
            self.count += now.len() as u64;
            if block < KEPT as u64 || block.is_multiple_of(SPACING) {
                self.filling.extend_from_slice(now);
            }
            if self.filling.len() == BINS {
                self.keep();
            }
        }
    }

    fn keep(&mut self) {
        // A few samples tell a signal from silence, and seldom meet an impulse.
        let power: f32 =
            self.filling.iter().step_by(8).map(|&sample| complex(sample).norm_sqr()).sum();
        let place = self.blocks.partition_point(|block| block.0 >= power);
        if power.is_normal() && place < KEPT {
            self.blocks.insert(place, (power, self.filling.clone()));
            self.blocks.truncate(KEPT);
        }
        self.filling.clear();
    }

    /// `None` if there is too little to go by.
    pub fn spectrum(&self) -> Option<Spectrum> {
        // Blocks that are much quieter than the loud ones lie before or after the signal.
        let usual = self.blocks.get(self.blocks.len() / 8)?.0;
        let mut powers = vec![0.0; BINS];
        let mut count = 0.0;
        for (power, block) in self.blocks.iter().filter(|block| block.0 > 0.6 * usual) {
            let mean = block.iter().map(|&sample| complex(sample)).sum::<num_complex::Complex32>()
                / BINS as f32;
            let mut values = core::array::from_fn(|at| {
                let window = (std::f32::consts::PI * at as f32 / BINS as f32).sin().powi(2);
                (complex(block[at]) - mean) * (window / power.sqrt())
            });
            let bins = microfft::complex::cfft_1024(&mut values);
            if bins.iter().all(|bin| bin.is_finite()) {
                powers
                    .iter_mut()
                    .zip(bins)
                    .for_each(|(sum, bin)| *sum += f64::from(bin.norm_sqr()));
                count += 1.0;
            }
        }
        let around = |bin: usize| median((0..9).map(|near| powers[(bin + BINS + near - 4) % BINS]));
        let smooth = (0..BINS).map(around).collect();
        (count >= 8.0).then_some(Spectrum { smooth, powers, count })
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// Frequencies and widths are shares of the sample rate.
pub(super) struct Spectrum {
    powers: Vec<f64>,
    /// The same without tones.
    smooth: Vec<f64>,
    /// The blocks that it is the mean of.
    count: f64,
}

/// The bins whose distance from `middle` lies in `distances`.
fn bins(middle: f64, distances: std::ops::Range<f64>) -> impl Iterator<Item = usize> + Clone {
    (0..BINS).filter(move |&bin| distances.contains(&distance(bin, middle).abs()))
}

fn distance(bin: usize, from: f64) -> f64 {
    crate::radio::modem::oscillator::wrapped(bin as f64 / BINS as f64 - from)
}

impl Spectrum {
    /// The middle of a band of this width, if one stands clear of the rest. Of a real capture's two
    /// mirrored bands, it is the one above 0.
    pub fn band(&self, width: f64) -> Option<f64> {
        let level = |middle: f64| mean(bins(middle, 0.0..0.5 * width).map(|bin| self.smooth[bin]));
        let middles = (0..BINS).map(|bin| distance(bin, 0.0)).map(|middle| (middle, level(middle)));
        let (mut middle, top) = middles.max_by(|a, b| a.1.total_cmp(&b.1))?;
        if level(-middle) > 0.999 * top {
            middle = middle.abs();
        }
        let floor = median(bins(middle, 0.7 * width..width).map(|bin| self.smooth[bin]));
        // The band's top is flat, so its centre of gravity is the better measure.
        let excess = || bins(middle, 0.0..0.7 * width).map(|bin| (bin, self.smooth[bin] - floor));
        let moment = excess().map(|(bin, power)| power * distance(bin, middle)).sum::<f64>();
        let is_clear = top > floor * (1.15 + 8.0 / (self.count * width * BINS as f64).sqrt());
        is_clear.then(|| middle + moment / excess().map(|(_, power)| power).sum::<f64>())
    }

    /// Es/N0 as the band's height over the noise just beside it shows, where there is room beside it.
    pub fn esn0(&self, middle: f64, width: f64, rolloff: f64) -> Option<f64> {
        let edge = 0.525 * (1.0 + rolloff) * width;
        let beside = bins(middle, edge..edge + 0.25 * width).map(|bin| self.smooth[bin]);
        let top = mean(bins(middle, 0.0..0.25 * width).map(|bin| self.smooth[bin]));
        (beside.clone().count() >= 8).then(|| top / median(beside) - 1.0)
    }

    /// The share of the power within this width that tones have, or that an echo's ripple moves.
    /// Symbols and noise alone are flat.
    pub fn unevenness(&self, middle: f64, width: f64) -> f64 {
        let band = || bins(middle, 0.0..0.5 * width);
        let level = mean(band().map(|bin| self.smooth[bin]));
        let is_tone =
            |&bin: &usize| self.powers[bin] > self.smooth[bin] * (1.0 + 6.0 / self.count.sqrt());
        let tones: f64 =
            band().filter(is_tone).map(|bin| self.powers[bin] - self.smooth[bin]).sum();
        // Noise leaves a median of nine bins about this variance.
        let ripple =
            mean(band().map(|bin| (self.smooth[bin] / level - 1.0).powi(2))) - 0.4 / self.count;
        (tones / band().map(|bin| self.powers[bin]).sum::<f64>()).max(0.5 * ripple)
    }
}
