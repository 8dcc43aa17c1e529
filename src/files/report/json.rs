//! What our JSON formats share: a name and a version. We write one object a line, and read any layout.

use crate::files::config::released::completed;
use crate::files::io::fault::{Fault, Outcome, cannot};
use crate::files::io::{Reader, utf8};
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

/// Each object of a file in `format`, as it stands and as a `T`. Another tool may have indented
/// them, or put them in an array.
pub fn read_lines<T: DeserializeOwned>(
    reader: Reader,
    name: &str,
    format: (&str, u64),
) -> Outcome<Vec<(Value, T)>> {
    let mut text = String::new();
    let read = utf8(reader).and_then(|reader| reader.take(MAX_BYTES).read_to_string(&mut text));
    let count = read.map_err(cannot("read", name))?;
    if count as u64 == MAX_BYTES {
        refuse!("{name} is larger than the limit of {} MiB", MAX_BYTES >> 20);
    }
    let (mut rest, mut line, mut all) = (text.as_str(), 1, Vec::new());
    let mut used = 0;
    loop {
        let next = rest[used..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        line += rest[..rest.len() - next.len()].matches('\n').count();
        rest = next;
        let mut values = serde_json::Deserializer::from_str(rest).into_iter();
        let Some(value) = values.next() else { return Ok(all) };
        used = values.byte_offset();
        let place = format!("line {line} of {name}");
        let damaged = |error| {
            Fault::Unusable(format!(
                "{place} is cut, damaged or not in the format {}: {error}",
                format.0
            ))
        };
        let objects = match value.map_err(damaged)? {
            Value::Array(objects) => objects,
            object => vec![object],
        };
        for object in objects {
            check_format(&object, format, &place)?;
            let parsed = T::deserialize(&completed(&object)).map_err(damaged)?;
            all.push((object, parsed));
        }
    }
}
