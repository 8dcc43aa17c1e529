//! What the first values of a stream say about its signal and noise, before any decoding.

use crate::options::link::Link;
use crate::options::values;

#[derive(clap::Args)]
#[command(next_help_heading = "Samples")]
pub struct SampleOptions {
    /// The input is received BPSK samples, with 0 sent as +1 [noise level: estimated]
    #[arg(long)]
    pub samples: bool,
    /// The noise's standard deviation, for symbols of ±1
    #[arg(long, value_name = "SIGMA", requires = "samples", value_parser = values::positive)]
    noise_sigma: Option<f64>,
    /// The Eb/N0 of the samples, whatever their amplitude
    #[arg(long, value_name = "DB", requires = "samples", conflicts_with = "noise_sigma", value_parser = values::decibels, allow_hyphen_values = true)]
    ebn0: Option<f64>,
}

/// Fewer values than this say too little.
const FEWEST: usize = 500;
/// LLRs that are off by this factor draw a warning.
const TOLERATED: f64 = 1.8;
/// LLRs of this size are large enough, however clean the channel.
const AMPLE: f64 = 10.0;

/// Values taken as `±a` plus Gaussian noise.
#[derive(Clone, Copy)]
pub struct Signal {
    rms: f64,
    /// `a²/σ²` as measured, which is rough on a weak signal.
    measured: f64,
    /// The same, but no lower than a link that can be decoded has.
    assumed: f64,
    /// Whether the signal is clearly weaker than a link that can be decoded.
    is_hopeless: bool,
    /// Whether all values have one size.
    pub is_hard: bool,
}

/// About the Eb/N0 from which every code decodes.
pub fn needed_db(link: &Link) -> f64 {
    link.limit_db() + 0.8
}

fn snr_at(link: &Link, ebn0_db: f64) -> f64 {
    2.0 * link.code.rate() * 10f64.powf(ebn0_db / 10.0)
}

impl Signal {
    /// From the second and fourth moments, which need no decisions.
    pub fn measure(values: &[f32], link: &Link) -> Option<Self> {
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
        let floor = snr_at(link, needed_db(link));
        // The kurtosis of pure noise wanders by this much.
        let spread = (24.0 / count).sqrt();
        let assumed = if snr(kurtosis + 2.0 * spread) > floor { snr(kurtosis) } else { floor };
        let is_hopeless = snr(kurtosis - 2.0 * spread) < floor;
        let is_hard = squares.first() == squares.last();
        (second > 0.0).then_some(Self {
            rms: second.sqrt(),
            measured: snr(kurtosis),
            assumed,
            is_hopeless,
            is_hard,
        })
    }

    pub fn ebn0_db(&self, link: &Link) -> f64 {
        10.0 * (self.measured / snr_at(link, 0.0)).log10()
    }

    /// Whether a link like this should have decoded.
    pub fn is_good(&self, link: &Link) -> bool {
        self.assumed > snr_at(link, needed_db(link))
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

impl SampleOptions {
    /// What turns samples into LLRs.
    pub fn gain(&self, signal: Option<Signal>, link: &Link) -> f64 {
        match (self.noise_sigma, signal) {
            (Some(sigma), _) => 2.0 / (sigma * sigma),
            (_, Some(signal)) => {
                signal.gain_at(self.ebn0.map_or(signal.assumed, |ebn0_db| snr_at(link, ebn0_db)))
            }
            _ => 1.0,
        }
    }

    /// How many values to measure before decoding starts.
    pub fn survey_size(&self) -> usize {
        if self.samples && self.noise_sigma.is_none() { 1 << 18 } else { 1 << 15 }
    }
}
