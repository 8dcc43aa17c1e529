//! Finds the presets' programs for `fixed` again, bit for bit, and writes their tables.
//!
//! ```sh
//! cargo run --release --example programs src/codec/decoder/preset
//! ```
//!
//! That writes `fast_fixed.rs` and `small.rs` in the folder. With a number after it, each search has
//! so many tries in place of the usual ones, and with codes such as `8,4` only their rows are made.

mod tables;

use bmst::analysis::shannon_limit_db;
use bmst::options::{Preset, Program, Schedule};
use bmst::sim::BudgetSearch;
use bmst::{Code, Settings};
use std::path::Path;

const TRIES: u64 = 1600;
/// The steps that a program may have under `small`, and under the other presets. Only a long memory needs over 32.
const SMALL_BUDGETS: &[usize] = &[12, 20, 32];
const BUDGETS: &[usize] = &[13, 17, 22, 27, 32, 49];
const LONG_MEMORY: usize = 7;
/// Within a memory this short, the floor stays high however many steps there are. So longer programs go deeper.
const SHORT_MEMORY: usize = 2;
const SHALLOW_BUDGET: usize = 17;
/// The code bits of the frame that has the last word on a program.
const CHECKED_BITS: usize = 8_000_000;

/// A step that follows itself does next to nothing, so the search cannot see that it is waste.
fn without_repeats(program: &Program) -> bmst::Result<Program> {
    let text = program.to_string();
    let mut steps: Vec<&str> = text.split(' ').collect();
    steps.dedup();
    steps.join(" ").parse()
}

fn row(preset: Preset, code: Code, tries: u64) -> bmst::Result<String> {
    let params = preset.params(code);
    // Under `Lean` a preset has its arithmetic, and no program that an earlier search found.
    let settings = preset.under(Schedule::Lean, &params);
    let least_db = shannon_limit_db(code.rate())?;
    let search = BudgetSearch::new(params, settings, least_db, tries);
    let budgets = if preset == Preset::Small { SMALL_BUDGETS } else { BUDGETS };
    let (mut programs, mut needed_db) = (Vec::new(), f64::INFINITY);
    for &budget in budgets.iter().filter(|&&steps| steps <= 32 || params.memory() >= LONG_MEMORY) {
        let plain = Settings::new().with_schedule(Schedule::Fixed).with_max_updates(budget);
        let built_in = plain.resolved(&params)?.program().copied();
        let known: Vec<Program> = programs.iter().copied().chain(built_in).collect();
        let is_shallow = params.memory() <= SHORT_MEMORY && budget > SHALLOW_BUDGET;
        let search = if is_shallow { search.deeper() } else { search };
        let (program, ebn0_db) =
            search.program(budget, &known, CHECKED_BITS / params.code_bits())?;
        eprintln!(
            "{} [{code}], {} steps: {:.2} dB from the limit",
            preset.name(),
            program.steps(),
            ebn0_db - least_db
        );
        // More steps must buy something.
        if ebn0_db < needed_db {
            programs.push(program);
            needed_db = ebn0_db;
        }
    }
    let programs: Vec<Program> = programs.iter().map(without_repeats).collect::<Result<_, _>>()?;
    let (n, k, memory) = (code.rows(), code.info_rows(), params.memory());
    Ok(format!("    Row::new({n}, {k}, {memory}, {}),\n", tables::list(&programs)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let folder = Path::new(arguments.first().ok_or("name a folder for the tables")?);
    let tries = arguments.get(1).map_or(Ok(TRIES), |tries| tries.parse())?;
    let codes = arguments.get(2..).unwrap_or_default();
    for (preset, file) in [(Preset::Small, "small.rs"), (Preset::Fast, "fast_fixed.rs")] {
        let table = tables::table("programs", codes, |code| row(preset, code, tries))?;
        std::fs::write(folder.join(file), table)?;
    }
    Ok(())
}
