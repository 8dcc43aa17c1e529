//! `bmst bench --suite`: the suite as a table in Markdown, alone or beside a stored run.

use super::machine;
use crate::failure::Outcome;
use crate::files::{input_name, open};
use bmst::config::BackendName;
use bmst::report::{Suite, SuiteRow};
use std::path::Path;

/// Of `--seconds`, what each repeat of each benchmark gets.
const SHARE: f64 = 0.2;

fn about(suite: &Suite) -> String {
    let facts = ["cpu", "family", "model", "features", "caches"].into_iter();
    let facts = facts.filter_map(|name| Some(format!("; {name}: {}", suite.machine.get(name)?)));
    format!("bmst {}, {}{}", suite.bmst, suite.backend, facts.collect::<String>())
}

/// Why a row's speed means nothing, if it does not.
fn fault(row: &SuiteRow) -> Option<&'static str> {
    let has_speed = row.spread().iter().all(|&speed| speed.is_normal() && speed > 1e-6);
    if row.bit_errors > 0 { Some("errors") } else { (!has_speed).then_some("failed") }
}

fn line(row: &SuiteRow, stored: Option<&Suite>) -> String {
    let [slowest, median, fastest] = row.spread();
    let ebn0 = row.ebn0_db.map_or(String::new(), |ebn0_db| format!("{ebn0_db:.2}"));
    let errors =
        row.ebn0_db.map_or(String::new(), |_| format!("{} / {:.1e}", row.bit_errors, row.bits));
    let (code, spread) = (format!("[{}]", row.code), format!("{slowest:.1} to {fastest:.1}"));
    let is_same = |other: &&SuiteRow| {
        (&other.part, &other.code, other.ebn0_db) == (&row.part, &row.code, row.ebn0_db)
    };
    let beside = match stored.map(|stored| stored.rows.iter().find(is_same)) {
        None => String::new(),
        Some(None) => format!(" {:8} | {:6} |", "", ""),
        Some(Some(old)) => {
            let [low, before, high] = old.spread();
            let mark = if low <= fastest && slowest <= high { '~' } else { ' ' };
            let ratio = format!("{mark}{:5.2}", median / before);
            let before = if before.is_finite() { before } else { 0.0 };
            format!(" {before:8.1} | {:>6} |", fault(row).or(fault(old)).unwrap_or(&ratio))
        }
    };
    let pushes =
        row.push_us().map_or(String::new(), |[usual, most]| format!("{usual:.0} / {most:.0}"));
    format!(
        "| {:16} | {code:7} | {ebn0:>5} | {median:8.1} | {spread:>18} | {errors:>13} | {pushes:>11} |{beside}",
        row.part
    )
}

pub fn run(
    backend: BackendName,
    seconds: f64,
    seed: u64,
    as_json: bool,
    against: Option<&Path>,
) -> Outcome {
    let read = |path| Outcome::Ok(Suite::read(open(path)?, &input_name(path))?);
    let stored = against.map(read).transpose()?;
    let mut suite = Suite::measure(backend, SHARE * seconds, seed)?;
    suite.machine = machine::describe();
    if as_json {
        return say!("{}", serde_json::to_string(&suite)?);
    }
    say!("{}", about(&suite))?;
    say!(
        "Payload Mbit/s on one core: the median of five runs, and their range. The preset is fast, unless a row says small."
    )?;
    say!("Those rows also give the median push and the longest.")?;
    let mut more = ["", ""];
    if let Some(stored) = &stored {
        say!(
            "Stored: {}\nA ratio with ~ is within the two ranges. A row has none if either run had errors, or no speed.",
            about(stored)
        )?;
        more = ["   Stored |  Ratio |", "---------:|-------:|"];
    }
    say!(
        "\n| Part             | Code    | Eb/N0 |   Mbit/s |              Range | Errors / bits |  Push in µs |{}",
        more[0]
    )?;
    say!(
        "|------------------|---------|------:|---------:|-------------------:|--------------:|------------:|{}",
        more[1]
    )?;
    suite.rows.iter().try_for_each(|row| say!("{}", line(row, stored.as_ref())))
}
