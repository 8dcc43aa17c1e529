//! What the first values of a stream say about its signal and noise, before any decoding.

use super::capacity::{from_db, shannon_limit_db};

/// Fewer values than this say too little.
const FEWEST: usize = 500;
/// LLRs that are off by this factor draw a warning.
const TOLERATED: f64 = 1.8;
/// LLRs of this size are large enough, however clean the channel.
const AMPLE: f64 = 10.0;

/// Values taken as `±a` plus Gaussian noise.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    rate: f64,
    needed_db: f64,
    rms: f64,
    /// `a²/σ²` as measured, which is rough on a weak signal.
    measured: f64,
    /// The same, but no lower than a link that can be decoded has.
    assumed: f64,
    /// Whether the signal is clearly weaker than a link that can be decoded.
    is_hopeless: bool,
    is_hard: bool,
}

/// Every code decodes from about this far above its Shannon limit.
const NEEDED_GAP_DB: f64 = 0.8;

fn snr_at(rate: f64, ebn0_db: f64) -> f64 {
    2.0 * rate * from_db(ebn0_db)
}

impl Signal {
    /// Measures BPSK samples or LLRs of a code of rate `rate`, by their second and fourth moments,
    /// which need no decisions. `None` if all are zero or not finite, or the rate is none.
    pub fn measure(values: &[f32], rate: f64) -> Option<Self> {
        let needed_db = shannon_limit_db(rate).ok()? + NEEDED_GAP_DB;
        // Runs of zeros are erasures, and say nothing of the noise.
        let heard = values.chunks(64).filter(|run| run.iter().any(|&value| value != 0.0)).flatten();
        let mut squares: Vec<f64> = heard
            .filter(|value| value.is_finite())
            .map(|&value| f64::from(value).powi(2))
            .collect();
        squares.sort_unstable_by(f64::total_cmp);
        // So are a few huge values that stand for certainty.
        let outlier = 100.0
            * squares
                .get(squares.len() * 3 / 4)
                .filter(|&&square| square > 0.0)
                .or(squares.last())?;
        squares.retain(|&square| square <= outlier);
        let count = squares.len() as f64;
        let second = squares.iter().sum::<f64>() / count;
        let fourth = squares.iter().map(|square| square * square).sum::<f64>() / count;
        let snr = |kurtosis: f64| {
            let share = ((3.0 - kurtosis) / 2.0).clamp(0.0, 0.999_999).sqrt();
            share / (1.0 - share)
        };
        let kurtosis = fourth / (second * second);
        let floor = snr_at(rate, needed_db);
        // The kurtosis of pure noise wanders by this much.
        let spread = (24.0 / count).sqrt();
        let assumed = if snr(kurtosis + 2.0 * spread) > floor { snr(kurtosis) } else { floor };
        let is_hopeless = snr(kurtosis - 2.0 * spread) < floor;
        let is_hard = squares.first() == squares.last();
        (second > 0.0).then_some(Self {
            rate,
            needed_db,
            rms: second.sqrt(),
            measured: snr(kurtosis),
            assumed,
            is_hopeless,
            is_hard,
        })
    }

    /// Whether all values have one size.
    pub fn is_hard(&self) -> bool {
        self.is_hard
    }

    /// About the Eb/N0 from which a code of this rate decodes.
    pub fn needed_db(&self) -> f64 {
        self.needed_db
    }

    /// What to multiply the values by to make them LLRs, at this Eb/N0 or else the estimated one.
    pub fn gain(&self, ebn0_db: Option<f64>) -> f64 {
        self.gain_at(ebn0_db.map_or(self.assumed, |ebn0_db| snr_at(self.rate, ebn0_db)))
    }

    /// The measured Eb/N0, which is rough on a weak signal.
    pub fn ebn0_db(&self) -> f64 {
        10.0 * (self.measured / snr_at(self.rate, 0.0)).log10()
    }

    /// Whether a link like this should have decoded.
    pub fn is_good(&self) -> bool {
        self.assumed > snr_at(self.rate, self.needed_db)
    }

    /// What to multiply the values by to make them LLRs, if `a²/σ²` is `snr`.
    fn gain_at(&self, snr: f64) -> f64 {
        2.0 * (snr * (1.0 + snr)).sqrt() / self.rms
    }

    /// For `count` values given as LLRs: the factor that they lack, if it is far from 1.
    pub fn lacking_gain(&self, count: usize) -> Option<f64> {
        let gain = self.gain_at(self.assumed);
        // On a hopeless link, small LLRs may well be the truth.
        let most = if self.is_hopeless { 1.0 } else { (AMPLE / self.rms).max(1.0) };
        let gain = gain.min(most);
        (count >= FEWEST && !(1.0 / TOLERATED..TOLERATED).contains(&gain)).then_some(gain)
    }
}
