//! Finds the Eb/N0 that a BER needs, by bisection. Every trial sees the same data and noise.

use super::counts::Counts;
use super::point::{Simulation, StopRule};
use crate::codec::error::Result;
use crate::lab::analysis::{Spectrum, modulated_limit_db};

/// The search works in hundredths of a dB.
const STEPS_PER_DB: f64 = 100.0;
/// It gives up this many steps from the Shannon limit.
const WIDEST_GAP: i32 = 2000;

/// A confirmation sends this many times the bits of a trial.
const CONFIRMING_BITS: u64 = 4;
/// From one confirmation's seed to the next: far from any that people choose.
const SEED_STEP: u64 = 1 << 32;

impl Simulation<'_> {
    /// Holds what [`Self::required`] found to data and noise that the search never saw, and four
    /// times as much of it. Raises the Eb/N0 until that passes, with another seed each time.
    ///
    /// Gives the Eb/N0, the seed that confirmed it and its counts, or `None` as the search does.
    ///
    /// # Errors
    /// Those of [`Self::measure`].
    pub fn confirm(
        &self,
        found_db: f64,
        target_ber: f64,
        stop: StopRule,
    ) -> Result<Option<(f64, u64, Counts)>> {
        let stop = until_failed(
            StopRule { bits: stop.bits.saturating_mul(CONFIRMING_BITS), ..stop },
            target_ber,
        );
        let mut fresh = *self;
        // The steps grow: 2, 4, 6 and so on.
        for rise in (0..).map(|turn| turn * (turn + 1)).take_while(|&rise| rise <= WIDEST_GAP) {
            fresh.seed = fresh.seed.wrapping_add(SEED_STEP);
            let ebn0_db = ((found_db * STEPS_PER_DB).round() + f64::from(rise)) / STEPS_PER_DB;
            let counts = fresh.extend(ebn0_db, Counts::default(), stop, stop.errors)?;
            if (self.is_cancelled)() {
                break;
            } else if counts.bit_errors < stop.errors && counts.ber() <= target_ber {
                return Ok(Some((ebn0_db, fresh.seed, counts)));
            }
        }
        Ok(None)
    }

    /// The lowest Eb/N0, to 0.01 dB, at which the bits of `stop` reach `target_ber`, with its counts.
    /// That holds for one seed, so [`Self::confirm`] it.
    ///
    /// `near_db` shortens the search, if the answer is roughly known. Gives `None` if cancelled,
    /// or if the BER does not cross the target within 20 dB of the Shannon limit.
    ///
    /// # Errors
    /// Those of [`Self::measure`].
    pub fn required(
        &self,
        target_ber: f64,
        stop: StopRule,
        near_db: Option<f64>,
    ) -> Result<Option<(f64, Counts)>> {
        let params = &self.config.params;
        let limit_db = modulated_limit_db(self.modulation, params.code().rate())?;
        let genie_db = Spectrum::new(params.code()).required_db(params.memory(), target_ber)?;
        let stop = until_failed(stop, target_ber);
        let floor = (STEPS_PER_DB * limit_db).floor() as i32;
        let floor_db = if params.outer_strength() > 0 { limit_db } else { genie_db };
        let guess_db = near_db.unwrap_or((limit_db + 0.6).max(floor_db)).clamp(-100.0, 100.0);
        let mut trial = (STEPS_PER_DB * guess_db).round() as i32;
        // Steps away from the guess grow, until the answer is bracketed.
        let mut step: i32 = if near_db.is_some() { 4 } else { 16 };
        let mut failing = None;
        let mut passing = None;
        while (trial - floor).abs() <= WIDEST_GAP {
            let ebn0_db = f64::from(trial) / STEPS_PER_DB;
            let counts = self.extend(ebn0_db, Counts::default(), stop, stop.errors)?;
            if (self.is_cancelled)() {
                break;
            }
            if counts.bit_errors < stop.errors && counts.ber() <= target_ber {
                passing = Some((trial, counts));
            } else {
                failing = Some(trial);
            }
            trial = match (failing, passing) {
                (Some(low), Some((high, counts))) if high - low == 1 => {
                    return Ok(Some((f64::from(high) / STEPS_PER_DB, counts)));
                }
                (Some(low), Some((high, _))) => low + (high - low) / 2,
                (None, _) => trial - step,
                (Some(low), None) => (low + step).min(floor + WIDEST_GAP).max(low + 1),
            };
            step = step.saturating_mul(2);
        }
        Ok(None)
    }
}

/// Also stops once the errors are too many for `target_ber`.
fn until_failed(stop: StopRule, target_ber: f64) -> StopRule {
    StopRule { errors: (target_ber * stop.bits as f64) as u64 + 1, ..stop }
}
