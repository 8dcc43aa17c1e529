//! The capacity of the binary-input AWGN channel.

use crate::error::{Error, Result};

/// The Eb/N0 at which capacity equals `rate`, which lies strictly between 0 and 1.
pub fn shannon_limit_db(rate: f64) -> Result<f64> {
    if !(rate > 0.0 && rate < 1.0) {
        return Err(Error::Invalid { name: "rate", rule: "between 0 and 1" });
    }
    Ok(first_db_where(|ebn0_db| capacity(rate * from_db(ebn0_db)) >= rate))
}

pub(super) fn from_db(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

/// Where `holds`, which must stay true once it is, turns true between -30 and 40 dB.
pub(super) fn first_db_where(holds: impl Fn(f64) -> bool) -> f64 {
    let mut low = -30.0;
    let mut high = 40.0;
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        if holds(middle) { high = middle } else { low = middle }
    }
    high
}

/// Bits per symbol: `1 - E[log2(1 + e^-L)]`, where `L` is normal with twice its mean as variance.
fn capacity(esn0: f64) -> f64 {
    // The trapezoid rule converges geometrically on a smooth integrand with Gaussian tails.
    const STEP: f64 = 0.05;
    let mean = 4.0 * esn0;
    let deviation = (8.0 * esn0).sqrt();
    let weighted_loss = |index: i32| {
        let z = STEP * f64::from(index);
        let llr = mean + deviation * z;
        (-z * z / 2.0).exp() * ((-llr).max(0.0) + (-llr.abs()).exp().ln_1p())
    };
    let nats = (-200..=200).map(weighted_loss).sum::<f64>() * STEP / core::f64::consts::TAU.sqrt();
    1.0 - nats / core::f64::consts::LN_2
}
