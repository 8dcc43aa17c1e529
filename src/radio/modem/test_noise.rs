//! Noise for the tests of each stage.

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// About Gaussian, with a deviation of 1 in I and in Q.
pub fn noise(count: usize, seed: u64) -> Vec<[f32; 2]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count)
        .map(|_| [(); 2].map(|()| (0..12).map(|_| random.random::<f32>() - 0.5).sum()))
        .collect()
}
