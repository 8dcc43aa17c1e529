//! The metadata of a SigMF recording, as far as reading its samples takes.

use super::capture::SampleType;
use super::reading::{Reader, invalid, utf8};
use serde_json::Value;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const MAX_BYTES: u64 = 64 << 20;

/// Where a recording's samples are, and how they are stored.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sigmf {
    /// The file of samples.
    pub dataset: PathBuf,
    /// The bytes in it before the first sample.
    pub header_bytes: u64,
    /// The type of each sample.
    pub sample: SampleType,
}

impl Sigmf {
    /// Reads the metadata in `reader`, which is the file at `path`.
    pub fn read(reader: Reader, path: &Path) -> io::Result<Self> {
        let mut text = Vec::new();
        utf8(reader)?.take(MAX_BYTES).read_to_end(&mut text)?;
        let metadata: Value = serde_json::from_str(&String::from_utf8_lossy(&text))
            .map_err(|error| invalid(format!("it is not SigMF's JSON: {error}")))?;
        let global = &metadata["global"];
        let datatype =
            global["core:datatype"].as_str().ok_or_else(|| invalid("it gives no core:datatype"))?;
        let count = |object: &Value, key: &str, default: u64| match &object[key] {
            Value::Null => Ok(default),
            value => value
                .as_f64()
                .filter(|count| count.fract() == 0.0 && *count >= 0.0)
                .map(|count| count as u64)
                .ok_or_else(|| invalid(format!("its {key} is {value}, and not a whole number"))),
        };
        let channels = count(global, "core:num_channels", 1)?;
        if channels != 1 {
            return Err(invalid(format!(
                "it has {channels} channels: save the one with the signal"
            )));
        }
        let mut headers = metadata["captures"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|capture| count(capture, "core:header_bytes", 0));
        let header_bytes = headers.next().unwrap_or(Ok(0))?;
        if headers.any(|bytes| bytes.ok() != Some(0)) {
            return Err(invalid("it has headers between its captures: save the samples alone"));
        }
        let dataset = match global["core:dataset"].as_str() {
            Some(name) if Path::new(name).file_name() == Some(name.as_ref()) => {
                path.with_file_name(name)
            }
            Some(name) => {
                return Err(invalid(format!("its core:dataset {name:?} is not a file beside it")));
            }
            None => path.with_extension("sigmf-data"),
        };
        Ok(Self { dataset, header_bytes, sample: datatype.parse()? })
    }
}
