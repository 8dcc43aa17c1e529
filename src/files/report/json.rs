//! What our JSON formats share: a name, a version, and one object a line.

use crate::files::config::released::completed;
use crate::files::io::Reader;
use crate::files::io::fault::{Fault, Outcome, cannot};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::io::Read;

/// The largest file that is read whole.
const MAX_BYTES: u64 = 64 << 20;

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

/// Each line of a file in `format`, as it stands and as a `T`.
pub fn read_lines<T: DeserializeOwned>(
    reader: Reader,
    name: &str,
    format: (&str, u64),
) -> Outcome<Vec<(Value, T)>> {
    let mut text = String::new();
    let count = reader.take(MAX_BYTES).read_to_string(&mut text).map_err(cannot("read", name))?;
    if count as u64 == MAX_BYTES {
        refuse!("{name} is larger than the limit of {} MiB", MAX_BYTES >> 20);
    }
    let text = text.trim_start_matches('\u{feff}');
    let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let parse = |(line, number): (&str, usize)| {
        let place = format!("line {number} of {name}");
        let damaged = |error| {
            Fault::Unusable(format!(
                "{place} is cut, damaged or not in the format {}: {error}",
                format.0
            ))
        };
        let object: Value = serde_json::from_str(line).map_err(damaged)?;
        check_format(&object, format, &place)?;
        T::deserialize(&completed(&object)).map_err(damaged).map(|parsed| (object, parsed))
    };
    lines.map(parse).collect()
}
