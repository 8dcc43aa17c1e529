//! The Es/N0 that a link needs, and the link that an Es/N0 allows.

use crate::lab::analysis::modulated_limit_db;
use crate::radio::modem::Modulation;
use crate::{Code, Params};

/// How far above the Shannon limit files arrive with the usual sub-blocks, and at rates of 1/8 and below.
const GAP_DB: f64 = 0.55;
const LOW_RATE_GAP_DB: f64 = 1.0;
/// Longer sub-blocks come no closer than this.
const LEAST_GAP_DB: f64 = 0.2;
/// What a suggested rate keeps in hand.
const MARGIN_DB: f64 = 0.3;

/// About the least Es/N0 in dB at which a file arrives.
pub(super) fn needed_db(params: &Params, modulation: Modulation) -> f64 {
    let code = params.code();
    let limit = modulated_limit_db(modulation, code.rate()).unwrap_or_default();
    let gap = if code.rate() <= 0.125 { LOW_RATE_GAP_DB } else { GAP_DB };
    // The gap falls with about the square root of the sub-blocks' size.
    let shortness = Params::outer(code).blocks() as f64 / params.blocks() as f64;
    limit
        + (gap * shortness.sqrt()).max(LEAST_GAP_DB)
        + 10.0 * (code.rate() * modulation.bits() as f64).log10()
}

/// The highest rate that `esn0_db` carries: in `modulation` if any does, and else in a lower one.
pub(super) fn best_rate(esn0_db: f64, modulation: Modulation) -> Option<(Code, Modulation)> {
    let modulations =
        Modulation::ALL.iter().rev().filter(|other| other.bits() <= modulation.bits());
    let codes = || (1..16).rev().filter_map(|k| Code::new(16, k).ok());
    let mut links = modulations.flat_map(|&modulation| codes().map(move |code| (code, modulation)));
    links.find(|&(code, modulation)| {
        needed_db(&Params::outer(code), modulation) + MARGIN_DB <= esn0_db
    })
}
