//! Signs that values are not what `decode` takes them for.

/// Fewer values than this say too little.
const FEWEST: usize = 500;

/// The mean of `values` once `each` has been applied.
fn mean(values: &[f32], each: impl Fn(f64) -> f64) -> f64 {
    values.iter().map(|&value| each(value.into())).sum::<f64>() / values.len() as f64
}

/// Their middle, if they have one sign and yet lie evenly about two levels. A word of zeros has one.
pub fn offset_level(values: &[f32]) -> Option<f64> {
    let middle = mean(values, |value| value);
    let [second, third, fourth] =
        [2, 3, 4].map(|power| mean(values, |value| (value - middle).powi(power)));
    // Other bytes, read as floats, can be tiny.
    let has_one_sign =
        middle.abs() > 1e-9 && mean(values, |value| f64::from(value * middle < 0.0)) < 0.001;
    let has_two_levels = fourth / second.powi(2) < 3.0 - 4.0 * (24.0 / values.len() as f64).sqrt();
    let is_even = third.abs() / second.powf(1.5) < 0.4;
    (values.len() >= FEWEST && has_one_sign && has_two_levels && is_even).then_some(middle)
}

/// Whether pairs of values lie along one line, as I and Q of BPSK do.
pub fn are_complex(values: &[f32]) -> bool {
    let middle = mean(values, |value| value);
    let mut square = [0.0; 2];
    let mut energy = 0.0;
    for pair in values.as_chunks::<2>().0 {
        let [i, q] = pair.map(|value| f64::from(value) - middle);
        square = [square[0] + i * i - q * q, square[1] + 2.0 * i * q];
        energy += i * i + q * q;
    }
    values.len() >= 4 * FEWEST && square[0].hypot(square[1]) > 0.2 * energy
}

/// Watches the level of samples, whose gain is measured only once.
#[derive(Default)]
pub struct Level {
    first: Option<f64>,
    seen: u64,
    /// The first sample at which it had moved far, and by what factor.
    pub step: Option<(u64, f64)>,
}

impl Level {
    const TOLERATED: f64 = 1.5;

    pub fn add(&mut self, samples: &[f32]) {
        let level = samples.get(..FEWEST).map(|samples| mean(samples, f64::abs));
        if let Some(level) = level.filter(|level| level.is_normal() && self.step.is_none()) {
            let factor = level / *self.first.get_or_insert(level);
            self.step = (factor.max(1.0 / factor) > Self::TOLERATED).then_some((self.seen, factor));
        }
        self.seen += samples.len() as u64;
    }
}

/// Whether all but the erasures among `values` are equally large.
pub fn have_one_size(values: &[f32]) -> bool {
    let mut sizes = values.iter().map(|value| value.abs()).filter(|&size| size > 0.0);
    sizes.next().is_some_and(|first| sizes.all(|size| size == first))
}
