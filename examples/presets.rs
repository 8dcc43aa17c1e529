//! Finds the ladders of a preset again, bit for bit, and prints their table.
//!
//! ```sh
//! for preset in fast limit; do
//!     cargo run --release --example presets $preset >target/table.rs
//!     mv target/table.rs src/codec/decoder/preset/$preset.rs
//! done
//! ```
//!
//! Codes may be named, as in `presets fast 8,4 16,12`, to get only their rows. A last
//! `--effort 0.01` searches a hundredth as long.

mod tables;

use bmst::analysis::shannon_limit_db;
use bmst::options::{Preset, Program, Schedule};
use bmst::sim::DecoderSearch;
use bmst::{Code, Params, Settings};

/// The distances from the Shannon limit, in dB, that a ladder is made for.
const FAST_GAPS_DB: [f64; 9] = [0.65, 0.8, 1.0, 1.25, 1.6, 2.0, 2.6, 3.5, 6.0];
const SHORT_GAPS_DB: [f64; 5] = [1.4, 1.7, 2.2, 3.0, 6.0];
const LIMIT_GAPS_DB: [f64; 5] = [0.55, 0.7, 1.0, 2.0, 4.0];
/// At rates of 1/8 and below, decoding starts this much later.
const LOW_RATE_DB: f64 = 0.35;
const SUB_BLOCKS: u64 = 120;
const EFFORT: f64 = 16e9;

fn ebn0s_db(code: Code, gaps_db: &[f64]) -> bmst::Result<Vec<f64>> {
    let is_low = 8 * code.info_rows() <= code.rows();
    let start_db = shannon_limit_db(code.rate())? + if is_low { LOW_RATE_DB } else { 0.0 };
    Ok(gaps_db.iter().map(|gap| ((start_db + gap) * 100.0).round() / 100.0).collect())
}

/// Keeps the arithmetic that the table has, which `DecoderSearch::swift` found: the programs of
/// `fixed` and the thresholds of `small` rest on it.
fn fast(params: Params, effort: u64) -> bmst::Result<Settings> {
    let code = params.code();
    let known = Preset::Fast.settings(&Preset::Fast.params(code));
    let tuning = known.tuning(code, params.memory()).with("min_sum_rungs", 0)?;
    let mut settings = Settings::new().with_siso(known.siso()).with_tuning(tuning);
    let mut gaps_db = &FAST_GAPS_DB[..];
    if params != Preset::Fast.params(code) {
        (settings, gaps_db) = (settings.with_delay(params.memory()), &SHORT_GAPS_DB);
    }
    // The default code had the best ladder to begin with, and takes a closer look to improve.
    let care = if (code.rows(), code.info_rows()) == (8, 4) { 3 } else { 1 };
    DecoderSearch::new(
        params,
        settings,
        &ebn0s_db(code, gaps_db)?,
        care * SUB_BLOCKS,
        care * effort,
    )
    .ladder()
}

/// Searches on the usual sub-blocks, which rank programs as the long ones do for a seventh of the work.
fn limit(params: Params, effort: u64) -> bmst::Result<Settings> {
    let short = params.with_blocks(Params::outer(params.code()).blocks());
    // Under `Lean` a preset has its arithmetic, and nothing that an earlier search found.
    let settings = Preset::Limit.under(Schedule::Lean, &params).with_iterations(40);
    let ebn0s_db = ebn0s_db(params.code(), &LIMIT_GAPS_DB)?;
    DecoderSearch::new(short, settings, &ebn0s_db, SUB_BLOCKS / 2, effort / 2).ladder()
}

/// A code's row. Under `fast`, a second serves the short memory of `small`, if the usual one is longer.
fn rows(preset: Preset, code: Code, effort: u64) -> bmst::Result<String> {
    let (params, short) = (preset.params(code), Preset::Small.params(code));
    if preset == Preset::Limit {
        return Ok(row(&params, &limit(params, effort)?, preset));
    }
    let mut rows = row(&params, &fast(params, effort)?, preset);
    // Below rate 1/4, so short a memory leaves a floor of errors.
    if params.memory() > short.memory()
        && Preset::Small.best_like(code) == code
        && code.rate() >= 0.25
    {
        rows += &row(&short, &fast(short, effort / 2)?, preset);
    }
    Ok(rows)
}

fn row(params: &Params, swift: &Settings, preset: Preset) -> String {
    let code = params.code();
    let rungs: Vec<Program> = swift.ladder().iter().flat_map(|ladder| ladder.rungs()).collect();
    let value = |name| {
        // Only the count of rungs was sought. Under `Lean` a preset has the rest as its table does.
        let source = if name == "min_sum_rungs" {
            *swift
        } else {
            preset.under(Schedule::Lean, &preset.params(code))
        };
        let tuning = source.tuning(code, params.memory());
        tuning.entries().find(|entry| entry.0 == name).map_or(0, |entry| entry.1)
    };
    let names = ["short_box_plus", "max_log_offset", "map_after", "min_sum_rungs"];
    let values = names.map(|name| format!("{name}: {}", value(name))).join(", ");
    let (n, k, memory, list) =
        (code.rows(), code.info_rows(), params.memory(), tables::list(&rungs));
    format!(
        "    Row {{ n: {n}, k: {k}, memory: {memory}, {values},\n        programs: {list} }},\n"
    )
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let preset = std::env::args().nth(1).and_then(|name| Preset::from_name(&name));
    let preset = preset.filter(|preset| matches!(preset, Preset::Fast | Preset::Limit));
    let preset = preset.ok_or("name a preset first: fast or limit")?;
    let arguments: Vec<String> = std::env::args().skip(2).collect();
    let (named, effort) = match &arguments[..] {
        [named @ .., flag, share] if flag == "--effort" => (named, EFFORT * share.parse::<f64>()?),
        named => (named, EFFORT),
    };
    print!("{}", tables::table("presets", named, |code| rows(preset, code, effort as u64))?);
    Ok(())
}
