//! Guesses the samples a symbol from the tone that pulses leave in a capture's power.

const BLOCK: usize = 32768;
/// So many of the loudest blocks are kept.
const KEPT: usize = 48;
/// The bins on each side that show the floor under a tone.
const NEAR: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct SymbolRate {
    /// Each block's powers, and their sum.
    blocks: Vec<(f32, Vec<f32>)>,
    filling: Vec<f32>,
}

impl SymbolRate {
    pub fn add(&mut self, power: f32) {
        self.filling.push(power);
        if self.filling.len() == BLOCK {
            self.blocks.push((self.filling.iter().sum(), std::mem::take(&mut self.filling)));
            self.blocks.sort_by(|a, b| b.0.total_cmp(&a.0));
            self.blocks.truncate(KEPT);
        }
    }

    /// The mean spectrum of the power, up to half the sample rate and mirrored past it.
    fn spectrum(&self) -> Vec<f32> {
        let mut sums = vec![0.0; BLOCK / 2 + 1];
        for (sum, powers) in self.blocks.iter().filter(|block| block.0 > 0.0) {
            let mut block = Box::new([0.0; BLOCK]);
            block
                .iter_mut()
                .zip(powers)
                .for_each(|(value, power)| *value = power / sum - (BLOCK as f32).recip());
            let bins = microfft::real::rfft_32768(&mut block);
            sums[BLOCK / 2] += bins[0].im.powi(2);
            sums.iter_mut().zip(&*bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
        }
        let mirror: Vec<f32> = sums.iter().rev().skip(1).take(NEAR).copied().collect();
        [sums, mirror].concat()
    }

    /// From 2 to 64, with as few digits as the estimate allows.
    pub fn guess(&self) -> Option<f64> {
        let spectrum = self.spectrum();
        let floor = |bin: usize| {
            (spectrum[bin - NEAR..=bin + NEAR].iter().sum::<f32>()
                - spectrum[bin - 1..=bin + 1].iter().sum::<f32>())
                / (2 * NEAR - 2) as f32
        };
        let ratios = (BLOCK / 65..=BLOCK / 2)
            .map(|bin| (bin, spectrum[bin] / floor(bin)))
            .filter(|ratio| ratio.1.is_finite());
        let (bin, ratio) = ratios.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let count = self.blocks.len() as f32;
        // A tone between two bins shares its amplitude by its distance from each.
        let [below, own, above] = [bin - 1, bin, bin + 1]
            .map(|near| f64::from((spectrum[near] - floor(bin)).max(0.0).sqrt()));
        let shift = if above > below { above / (own + above) } else { -below / (own + below) };
        let samples = (BLOCK as f64 / (bin as f64 + shift)).clamp(2.0, 64.0);
        let tolerance = samples * (0.3 / bin as f64 + 1e-4);
        let mut rounded =
            (0..6).map(|digits| (samples * 10f64.powi(digits)).round() / 10f64.powi(digits));
        rounded
            .find(|rounded| (rounded - samples).abs() < tolerance)
            .filter(|_| ratio > 1.0 + 6.0 / count.sqrt() + 20.0 / count)
    }
}
