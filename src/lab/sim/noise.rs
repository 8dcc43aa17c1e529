//! Gaussian noise by the ziggurat method, two samples from each 64 random bits.
//!
//! A general-purpose sampler would cost more than the decoder it feeds.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use std::sync::LazyLock;

const LAYERS: usize = 1024;
/// Where the tail begins, such that 1024 layers of equal area close at the peak.
const TAIL_START: f64 = 4.038_849_846_109_504;
/// A draw has 10 bits for the layer, and 22 for a signed place in it.
const HALF_RANGE: f64 = (1 << 22) as f64;

struct Ziggurat {
    /// The curve's height at the right end of each layer, from the base up.
    heights: [f64; LAYERS + 1],
    /// For each layer, the size of one step, and the part that lies wholly under the curve.
    fast: [[f32; 2]; LAYERS],
}

fn density(x: f64) -> f64 {
    libm::exp(-0.5 * x * x)
}

static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(|| {
    let tail = core::f64::consts::FRAC_PI_2.sqrt() * libm::erfc(TAIL_START / 2f64.sqrt());
    let area = TAIL_START * density(TAIL_START) + tail;
    let mut ends = [0.0; LAYERS + 1];
    (ends[0], ends[1]) = (area / density(TAIL_START), TAIL_START);
    for layer in 1..LAYERS - 1 {
        ends[layer + 1] = (-2.0 * libm::log(area / ends[layer] + density(ends[layer]))).sqrt();
    }
    let fast =
        core::array::from_fn(|layer| [(ends[layer] / HALF_RANGE) as f32, ends[layer + 1] as f32]);
    Ziggurat { heights: ends.map(density), fast }
});

impl Ziggurat {
    /// A point in a random layer, and whether it is surely under the curve.
    #[inline(always)]
    fn propose(&self, draw: u32) -> (f32, bool) {
        let [step, inner] = self.fast[draw as usize % LAYERS];
        let x = (draw as i32 >> 9 | 1) as f32 * step;
        (x, x.abs() < inner)
    }

    /// Settles a proposal that fell in a layer's wedge, or in the tail.
    #[cold]
    fn settle(&self, mut draw: u32, rng: &mut Xoshiro256PlusPlus) -> f32 {
        loop {
            let layer = draw as usize % LAYERS;
            let (x, inside) = self.propose(draw);
            if inside {
                return x;
            }
            if layer == 0 {
                return (tail_sample(rng) as f32).copysign(x);
            }
            let (low, high) = (self.heights[layer], self.heights[layer + 1]);
            if low + (high - low) * rng.random::<f64>() < density(x.into()) {
                return x;
            }
            draw = rng.next_u32();
        }
    }
}

/// Marsaglia's exact method for the tail.
fn tail_sample(rng: &mut Xoshiro256PlusPlus) -> f64 {
    loop {
        let excess = -libm::log(1.0 - rng.random::<f64>()) / TAIL_START;
        if -2.0 * libm::log(1.0 - rng.random::<f64>()) > excess * excess {
            return TAIL_START + excess;
        }
    }
}

/// Fills `samples` with standard normal noise. `spare` feeds the rare slow path, which lets
/// `main` stay in registers.
pub(super) fn fill(samples: &mut [f32], [main, spare]: &mut [Xoshiro256PlusPlus; 2]) {
    let ziggurat = &*ZIGGURAT;
    let mut rng = main.clone();
    let mut sample = |draw: u32| match ziggurat.propose(draw) {
        (x, true) => x,
        _ => ziggurat.settle(draw, spare),
    };
    let (pairs, odd) = samples.as_chunks_mut::<2>();
    for pair in pairs {
        let draws = rng.next_u64();
        *pair = [sample(draws as u32), sample((draws >> 32) as u32)];
    }
    odd.fill_with(|| sample(rng.next_u32()));
    *main = rng;
}

/// The samples in each of two pools, and the most that are taken from one place.
const POOL: usize = 1 << 17;
const RUN: usize = 2048;

/// Each has a mean of 0 and a variance of exactly 1/2, and its start again at its end.
static POOLS: LazyLock<[Vec<f32>; 2]> = LazyLock::new(|| {
    let mut generators = [1, 2].map(Xoshiro256PlusPlus::seed_from_u64);
    core::array::from_fn(|_| {
        let mut pool = vec![0.0; POOL];
        fill(&mut pool, &mut generators);
        let mean = pool.iter().map(|&x| f64::from(x)).sum::<f64>() / POOL as f64;
        let power = pool.iter().map(|&x| (f64::from(x) - mean).powi(2)).sum::<f64>() / POOL as f64;
        pool.iter_mut().for_each(|x| *x = ((f64::from(*x) - mean) / (2.0 * power).sqrt()) as f32);
        pool.extend_from_within(..RUN);
        pool
    })
});

/// Noise for benchmarks, several times as cheap: the sum of a random run from each of two pools.
/// There are only 2^34 such sums, so error rates are never measured with it.
pub(super) fn fill_from_pools(samples: &mut [f32], rng: &mut Xoshiro256PlusPlus) {
    for run in samples.chunks_mut(RUN) {
        let [first, second] = POOLS.each_ref().map(|pool| &pool[rng.next_u32() as usize % POOL..]);
        run.iter_mut().zip(first.iter().zip(second)).for_each(|(sample, (a, b))| *sample = a + b);
    }
}

#[cfg(test)]
#[test]
fn pooled_noise_has_the_power_and_the_tail_of_normal_noise() {
    let mut samples = vec![0.0; 4_000_000];
    fill_from_pools(&mut samples, &mut Xoshiro256PlusPlus::seed_from_u64(5));
    let power = samples.iter().map(|&x| f64::from(x * x)).sum::<f64>() / 4e6;
    approx::assert_abs_diff_eq!(power, 1.0, epsilon = 0.003);
    let beyond_three = samples.iter().filter(|x| x.abs() > 3.0).count() as f64 / 4e6;
    approx::assert_relative_eq!(beyond_three, 0.0027, max_relative = 0.05);
}
