//! Files of one JSON object a line. A results file is replaced whole, so a kill never tears it.

use super::check_format;
use super::record::{FORMAT, Record};
use crate::failure::{Failure, Outcome, cannot};
use crate::files::streams::{read_small, replace};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::fs::File;
use std::path::{Path, PathBuf};

/// Each line of a file in `format`, as it stands and as a `T`.
pub fn read_lines<T: DeserializeOwned>(
    path: &Path,
    format: (&str, u64),
) -> Outcome<Vec<(Value, T)>> {
    let text = read_small(path)?;
    let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let parse = |(line, number): (&str, usize)| {
        let place = format!("line {number} of {}", path.display());
        let damaged = |error| {
            Failure::Usage(format!(
                "{place} is cut, damaged or not in the format {}: {error}",
                format.0
            ))
        };
        let object: Value = serde_json::from_str(line).map_err(damaged)?;
        check_format(&object, format, &place)?;
        T::deserialize(&object).map_err(damaged).map(|parsed| (object.clone(), parsed))
    };
    lines.map(parse).collect()
}

/// The results file of a run, if it has one.
pub struct Store(Option<PathBuf>);

fn same_point(a: &Value, b: &Value) -> bool {
    ["ebn0_db", "seed", "link", "receiver"].iter().all(|key| a[key] == b[key])
        && a["search"]["target_ber"] == b["search"]["target_ber"]
}

impl Store {
    /// Fails now, and not after the first frames, on a file that is foreign or cannot be written.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        if let Some(path) = path {
            let file = File::options()
                .append(true)
                .create(true)
                .open(path)
                .map_err(cannot("write", path.display()))?;
            if !file.metadata().is_ok_and(|metadata| metadata.is_file()) {
                refuse!("--results must be a regular file, and {} is not", path.display());
            }
            read_lines::<Record>(path, FORMAT)?;
        }
        Ok(Self(path.map(|path| path.canonicalize().unwrap_or_else(|_| path.into()))))
    }

    /// What is stored for the same point as `record`.
    pub fn find(&self, record: &Record) -> Outcome<Option<Record>> {
        let Some(path) = &self.0 else { return Ok(None) };
        let wanted = serde_json::to_value(record)?;
        let stored = read_lines::<Record>(path, FORMAT)?
            .into_iter()
            .find(|(line, _)| same_point(line, &wanted));
        Ok(stored.map(|(_, stored)| Record {
            counts: stored.counts,
            saturation: stored.saturation,
            ..record.clone()
        }))
    }

    pub fn save(&self, record: &Record) -> Outcome {
        let Some(path) = &self.0 else { return Ok(()) };
        // Runs that share a file take turns. The lock is on the folder, as the file gets replaced.
        let _turn = path
            .parent()
            .and_then(|folder| File::open(folder).ok())
            .filter(|folder| folder.lock().is_ok());
        let mut lines: Vec<Value> =
            read_lines::<Record>(path, FORMAT)?.into_iter().map(|(line, _)| line).collect();
        let new = record.to_json()?;
        match lines.iter_mut().find(|line| same_point(line, &new)) {
            Some(line) => *line = new,
            None => lines.push(new),
        }
        replace(path, lines.iter().map(|line| format!("{line}\n")).collect::<String>().as_bytes())
    }
}
