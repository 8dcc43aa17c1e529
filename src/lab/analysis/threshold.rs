//! An estimate of the signal that a decoder needs at sizes that were never simulated.

use super::capacity::shannon_limit_db;
use super::outer::OuterPrediction;
use crate::codec::decoder::Settings;
use crate::codec::error::Result;
use crate::codec::params::Params;

/// The wave runs from a gap of `a + b / sqrt(code bits)` dB above the Shannon limit. These are `a`
/// and `b`, fitted to thresholds simulated from 1,024 code bits up: for one pass of about 32 steps, and for a ladder.
const ONE_PASS_GAP: [f64; 2] = [0.7, 18.0];
const LADDER_GAP: [f64; 2] = [0.3, 26.0];
/// What each step costs that a program has less than that.
const STEP_DB: f64 = 0.03;
/// The floor that runs of some 1e8 bits do not show.
const UNSEEN_BER: f64 = 1e-10;
/// One pass decides a layer before its neighbours are as sure as the prediction takes them to be.
const ONE_PASS_FLOOR_DB: f64 = 0.5;

/// About the least Eb/N0 of a payload bit at which a preset's decoder makes no error with `params`,
/// which have the outer code. It is the later of the wave's start and the floor's end.
pub(crate) fn estimated_db(params: &Params, settings: &Settings) -> Result<f64> {
    let is_one_pass = settings.schedule.runs_one_pass();
    let [least, growth] = if is_one_pass { ONE_PASS_GAP } else { LADDER_GAP };
    let rate = params.code().rate();
    let parity_db = 10.0 * (rate / params.rate()).log10();
    let lacking = settings.program().map_or(0, |program| 32usize.saturating_sub(program.steps()));
    let gap_db = least + growth / (params.code_bits() as f64).sqrt() + STEP_DB * lacking as f64;
    let floor_db = OuterPrediction::new(params)?.required_db(UNSEEN_BER);
    let floor_db = floor_db + if is_one_pass { ONE_PASS_FLOOR_DB } else { 0.0 };
    Ok(floor_db.max(shannon_limit_db(rate)? + gap_db + parity_db))
}
