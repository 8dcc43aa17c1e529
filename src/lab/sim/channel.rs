//! A simulated link: symbols over additive white Gaussian noise.

use super::noise;
use crate::codec::error::{Error, Result, has_length};
use crate::radio::modem::Modulation;
use crate::radio::modem::demapper::Demapper;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

/// Turns code bits into noisy LLRs. The same seed gives the same noise on every machine.
///
/// ```
/// let mut channel = bmst::Channel::new(20.0, 0.5, 1)?;
/// let mut llrs = [0.0; 3];
/// channel.transmit(&[0b0100_0000], &mut llrs)?;
/// assert!(llrs[0] > 0.0 && llrs[1] < 0.0 && llrs[2] > 0.0);
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Channel {
    /// Of each of I and Q, if one bit had a symbol's energy.
    sigma: f64,
    modulation: Modulation,
    generators: [Xoshiro256PlusPlus; 2],
    /// Whether BPSK takes the cheap noise of benchmarks.
    pub(super) is_pooled: bool,
}

/// Four bits as BPSK symbols, the top bit first.
const SYMBOLS: [[f32; 4]; 16] = {
    let mut symbols = [[1.0; 4]; 16];
    let mut index = 0;
    while index < 64 {
        if (index / 4) >> (3 - index % 4) & 1 == 1 {
            symbols[index / 4][index % 4] = -1.0;
        }
        index += 1;
    }
    symbols
};

impl Channel {
    /// A channel at `ebn0_db`, from -100 to 100, for a code of rate `rate`.
    ///
    /// # Errors
    /// If the Eb/N0 or the rate is out of range.
    pub fn new(ebn0_db: f64, rate: f64, seed: u64) -> Result<Self> {
        if !(-100.0..=100.0).contains(&ebn0_db) {
            return Err(Error::Invalid { name: "ebn0", rule: "from -100 to 100 dB" });
        }
        if !(1e-6..=1.0).contains(&rate) {
            return Err(Error::Invalid { name: "rate", rule: "above 0 and at most 1" });
        }
        let mut main = Xoshiro256PlusPlus::seed_from_u64(seed);
        let spare = Xoshiro256PlusPlus::from_rng(&mut main);
        let sigma = (0.5 / (rate * libm::exp10(ebn0_db / 10.0))).sqrt();
        Ok(Self {
            sigma,
            modulation: Modulation::Bpsk,
            generators: [main, spare],
            is_pooled: false,
        })
    }

    /// Sends this modulation in place of BPSK, at the same Eb/N0.
    pub fn with_modulation(self, modulation: Modulation) -> Self {
        Self { modulation, ..self }
    }

    /// The noise's standard deviation on one axis, for symbols of mean energy 1.
    pub fn sigma(&self) -> f64 {
        self.sigma / (self.modulation.bits() as f64).sqrt()
    }

    pub(super) fn set_sigma(&mut self, sigma: f64) {
        self.sigma = sigma * (self.modulation.bits() as f64).sqrt();
    }

    /// Adds noise to the I and Q of each symbol.
    pub fn add_noise(&mut self, symbols: &mut [[f32; 2]]) {
        let sigma = self.sigma() as f32;
        let mut noise = [0.0; 1024];
        for parts in symbols.as_flattened_mut().chunks_mut(noise.len()) {
            noise::fill(&mut noise[..parts.len()], &mut self.generators);
            parts.iter_mut().zip(noise).for_each(|(part, noise)| *part += sigma * noise);
        }
    }

    /// Maps, adds noise, and runs the receiver's demapper, which is told the true gain and noise.
    fn transmit_symbols(&mut self, bits: &[u8], llrs: &mut [f32]) {
        const SYMBOLS: usize = 512;
        const GAIN: f32 = 1024.0;
        const SCALE: f32 = 32.0;
        let modulation = self.modulation;
        let each = modulation.bits();
        let demapper = Demapper::new(
            modulation,
            [GAIN, 0.0],
            false,
            (0.5 / self.sigma().powi(2)) as f32,
            SCALE,
        );
        let mut counts = [0; 6 * SYMBOLS];
        for (llrs, start) in llrs.chunks_mut(each * SYMBOLS).zip((0..).step_by(each * SYMBOLS)) {
            let count = llrs.len().div_ceil(each);
            let label = |symbol: usize| {
                (crate::codec::bits::read_word(bits, start + each * symbol) >> (64 - each)) as u8
            };
            let mut symbols: [[f32; 2]; SYMBOLS] =
                core::array::from_fn(|symbol| modulation.point(label(symbol)));
            self.add_noise(&mut symbols[..count]);
            let samples = symbols
                .map(|symbol| symbol.map(|part| (GAIN * part + 0.5f32.copysign(part)) as i16));
            demapper.demap(&samples[..count], &mut counts[..each * count]);
            llrs.iter_mut().zip(counts).for_each(|(llr, count)| *llr = f32::from(count) / SCALE);
        }
    }

    /// Sends the first `llrs.len()` of the packed `bits`, and gives each its LLR: `2y/σ²` in
    /// BPSK, and else that of the max-log demapper.
    ///
    /// # Errors
    /// If `bits` does not hold the bits for `llrs`.
    pub fn transmit(&mut self, bits: &[u8], llrs: &mut [f32]) -> Result<()> {
        has_length("bytes of code bits", bits.len(), llrs.len().div_ceil(8))?;
        if self.modulation != Modulation::Bpsk {
            self.transmit_symbols(bits, llrs);
            return Ok(());
        }
        if self.is_pooled {
            noise::fill_from_pools(llrs, &mut self.generators[0]);
        } else {
            noise::fill(llrs, &mut self.generators);
        }
        let signal = (2.0 / self.sigma.powi(2)) as f32;
        let spread = (2.0 / self.sigma) as f32;
        let send = |llrs: &mut [f32], byte: u8| {
            let symbols = [SYMBOLS[usize::from(byte >> 4)], SYMBOLS[usize::from(byte & 15)]];
            for (llr, symbol) in llrs.iter_mut().zip(symbols.as_flattened()) {
                *llr = *llr * spread + symbol * signal;
            }
        };
        let (whole, rest) = llrs.as_chunks_mut::<8>();
        whole.iter_mut().zip(bits).for_each(|(llrs, &byte)| send(llrs, byte));
        send(rest, bits.last().copied().unwrap_or(0));
        Ok(())
    }
}
