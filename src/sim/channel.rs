//! A simulated link: BPSK over additive white Gaussian noise.

use super::noise;
use crate::error::{Error, Result, has_length};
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
    sigma: f64,
    generators: [Xoshiro256PlusPlus; 2],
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
        Ok(Self { sigma, generators: [main, spare] })
    }

    /// The noise's standard deviation, for symbols of ±1.
    pub fn sigma(&self) -> f64 {
        self.sigma
    }

    /// Sends the first `llrs.len()` of the packed `bits`, and gives each its LLR `2y/σ²`.
    pub fn transmit(&mut self, bits: &[u8], llrs: &mut [f32]) -> Result<()> {
        has_length("bytes of code bits", bits.len(), llrs.len().div_ceil(8))?;
        noise::fill(llrs, &mut self.generators);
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
