//! What the outer code leaves of the error floor.

use super::capacity::{first_db_where, from_db};
use super::spectrum::{Spectrum, Term};
use crate::codec::error::{Error, Result};
use crate::codec::params::Params;

/// The decoder gets up to this many times more blocks wrong than one with a genie would.
const GENIE_MARGIN: f64 = 2.0;

/// A prediction for a link with the outer code, where its wave runs. It leaves stalls out.
///
/// Wrong blocks are taken to come singly and independently, so their number in a sub-block follows
/// Poisson's law. Eb/N0 is for a payload bit.
#[derive(Clone, Debug)]
pub struct OuterPrediction<'a> {
    params: Params<'a>,
    spectrum: Spectrum,
}

impl<'a> OuterPrediction<'a> {
    /// For `params`, which must have an outer code.
    ///
    /// # Errors
    /// If the parameters are not valid, or have no outer code.
    pub fn new(params: &Params<'a>) -> Result<Self> {
        params.validate()?;
        if params.outer_strength() == 0 {
            return Err(Error::Invalid { name: "outer-strength", rule: "at least 1" });
        }
        Ok(Self { params: *params, spectrum: Spectrum::new(params.code()) })
    }

    /// The mean number of wrong blocks in a sub-block.
    pub fn wrong_blocks(&self, ebn0_db: f64) -> f64 {
        let esn0 = (self.params.memory() + 1) as f64 * self.params.rate() * from_db(ebn0_db);
        let mistaken = |term: &Term| {
            term.count as f64 * libm::erfc((term.output_weight as f64 * esn0).sqrt()) / 2.0
        };
        let others = self.spectrum.components().flatten().filter(|term| term.output_weight > 0);
        GENIE_MARGIN * self.params.blocks() as f64 * others.map(mistaken).sum::<f64>()
    }

    /// The bit error rate, if half the bits of each wrong block in a failed sub-block are wrong.
    pub fn ber(&self, ebn0_db: f64) -> f64 {
        let mean = self.wrong_blocks(ebn0_db);
        // The mean of `count`, over counts above the strength, is `mean · P(count ≥ strength)`.
        let strength = self.params.outer_strength() as f64;
        let chance = |count: f64| (count * mean.ln() - mean - libm::lgamma(count + 1.0)).exp();
        let tail = if mean > 50.0 {
            1.0
        } else {
            (0..200).map(|more| chance(strength + f64::from(more))).sum()
        };
        let bits_each =
            self.params.code().components().map(|(_, k)| k + 1).max().unwrap_or(1) as f64 / 2.0;
        (mean * tail * bits_each / self.params.payload_bits() as f64).min(0.5)
    }

    /// The Eb/N0 from which [`Self::ber`] is at most `ber`.
    pub fn required_db(&self, ber: f64) -> f64 {
        first_db_where(|ebn0_db| self.ber(ebn0_db) <= ber)
    }
}
