//! Measurements as they are counted, stored and read back.

pub mod record;
pub mod speed;
pub mod store;
pub mod tally;

use crate::failure::Outcome;
use serde_json::Value;

/// The command line of this run, without the path of the program.
pub fn command() -> String {
    let quoted = |word: std::ffi::OsString| {
        let word = word.to_string_lossy();
        if word.contains(' ') { format!("'{word}'") } else { word.into() }
    };
    ["bmst".into()]
        .into_iter()
        .chain(std::env::args_os().skip(1).map(quoted))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Checks that `object`, found at `place`, is of our format `name` and no newer than `version`.
pub fn check_format(object: &Value, (name, version): (&str, u64), place: &str) -> Outcome {
    match object["version"].as_u64().filter(|_| object["format"] == name) {
        Some(found) if found > version => {
            refuse!(
                "{place} has version {found}, and this bmst reads up to {version}: use a newer bmst"
            )
        }
        Some(1..) => Ok(()),
        _ => refuse!("{place} is not in the format {name}"),
    }
}
