//! The capacity of the AWGN channel, for BPSK and for the other constellations.

use crate::codec::error::{Error, Result};
use crate::radio::modem::Modulation;

/// The Eb/N0 at which capacity equals `rate`, which lies strictly between 0 and 1.
///
/// # Errors
/// If the rate is not between 0 and 1.
pub fn shannon_limit_db(rate: f64) -> Result<f64> {
    if !(rate > 0.0 && rate < 1.0) {
        return Err(Error::Invalid { name: "rate", rule: "between 0 and 1" });
    }
    Ok(first_db_where(|ebn0_db| capacity(rate * from_db(ebn0_db)) >= rate))
}

/// The same for a modulation whose bits are decoded each on its own, as a demapper gives them.
///
/// # Errors
/// If the rate is not between 0 and 1.
pub fn modulated_limit_db(modulation: Modulation, rate: f64) -> Result<f64> {
    let binary = shannon_limit_db(rate)?;
    let bits = modulation.bits() as f64;
    let is_enough = |ebn0_db: f64| bit_capacity(modulation, bits * rate * from_db(ebn0_db)) >= rate;
    Ok(if bits <= 2.0 { binary } else { first_db_where(is_enough) })
}

/// The mean information that a symbol gives about one of its bits.
fn bit_capacity(modulation: Modulation, esn0: f64) -> f64 {
    // The axes of a square constellation are alike, so I alone will do.
    let is_square = modulation != Modulation::Psk8;
    let bits = modulation.bits() / if is_square { 2 } else { 1 };
    let point = |label: u8| modulation.point(label << (modulation.bits() - bits)).map(f64::from);
    let points: Vec<[f64; 2]> = (0..1 << bits).map(point).collect();
    let sigma = (0.5 / esn0).sqrt();
    let grid = |reach: i32| (-reach..=reach).map(|step| 0.5 * f64::from(step));
    let mut loss = 0.0;
    let mut weights = 0.0;
    for (i, q) in grid(10).flat_map(|i| grid(if is_square { 0 } else { 10 }).map(move |q| (i, q))) {
        for (sent, [x, y]) in points.iter().enumerate() {
            let likelihood = |[a, b]: &[f64; 2]| {
                (-(((x - a) / sigma + i).powi(2) + ((y - b) / sigma + q).powi(2)) / 2.0).exp()
            };
            let all: Vec<f64> = points.iter().map(likelihood).collect();
            for bit in 0..bits {
                let agreeing =
                    all.iter().enumerate().filter(|(label, _)| (label ^ sent) >> bit & 1 == 0);
                loss += all[sent]
                    * (all.iter().sum::<f64>() / agreeing.map(|(_, value)| value).sum::<f64>())
                        .log2();
                weights += all[sent];
            }
        }
    }
    1.0 - loss / weights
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
