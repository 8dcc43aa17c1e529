//! The metadata of a SigMF recording, as far as reading its samples takes.

use super::reading::{Reader, invalid, utf8};
use super::sample_type::SampleType;
use serde_json::{Value, json};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const MAX_BYTES: u64 = 64 << 20;
pub(super) const METADATA: &str = "sigmf-meta";
pub(super) const DATASET: &str = "sigmf-data";

pub(super) fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sigmf"))
}

/// The file with this extension, of the recording that `path` is a file or the base name of.
pub(super) fn sibling(path: &Path, extension: &str) -> PathBuf {
    let own = path.extension().and_then(|own| own.to_str()).unwrap_or_default();
    let is_own = [METADATA, DATASET, "sigmf"].iter().any(|known| own.eq_ignore_ascii_case(known));
    let base = if is_own { path.with_extension("") } else { path.into() };
    let mut names =
        [extension.into(), extension.to_uppercase()].map(|end| base.with_added_extension(end));
    if is_own && own == own.to_uppercase() {
        names.reverse();
    }
    let given = own.eq_ignore_ascii_case(extension).then_some(path);
    given
        .or(names.iter().map(PathBuf::as_path).find(|name| name.exists()))
        .unwrap_or(&names[0])
        .into()
}

pub(super) fn metadata_of_cf32() -> String {
    let global =
        json!({ "core:datatype": "cf32_le", "core:version": "1.0.0", "core:recorder": "bmst" });
    let captures = json!([{ "core:sample_start": 0 }]);
    format!("{:#}\n", json!({ "global": global, "captures": captures, "annotations": [] }))
}

/// A dataset without the headers of its captures.
struct Samples {
    data: io::Take<Reader>,
    /// The headers to come, the next last, each with the bytes of samples before it.
    headers: Vec<(u64, u64)>,
    given: u64,
}

impl Read for Samples {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some((_, size)) = self.headers.pop_if(|(at, _)| *at <= self.given) {
            io::copy(&mut (&mut self.data).take(size), &mut io::sink())?;
        }
        let most = self.headers.last().map_or(u64::MAX, |(at, _)| at - self.given);
        let count = (&mut self.data).take(most).read(buffer)?;
        self.given += count as u64;
        Ok(count)
    }
}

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
    headers: Vec<(u64, u64)>,
    trailing_bytes: u64,
}

impl Sigmf {
    /// Reads the metadata in `reader`, which is the file at `path`.
    ///
    /// # Errors
    /// If reading fails, or the metadata is malformed or describes samples that cannot be read.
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
        let mut extensions = global["core:extensions"].as_array().into_iter().flatten();
        if let Some(needed) = extensions.find(|extension| extension["optional"] == false) {
            return Err(invalid(format!(
                "it needs the extension {}, which bmst does not know. If that leaves the samples as they are, mark it as optional",
                needed["name"]
            )));
        }
        let sample: SampleType = datatype.parse()?;
        let dataset = match global["core:dataset"].as_str() {
            Some(name) if Path::new(name).file_name() == Some(name.as_ref()) => {
                path.with_file_name(name)
            }
            Some(name) => {
                return Err(invalid(format!("its core:dataset {name:?} is not a file beside it")));
            }
            None if global["core:metadata_only"] == true => {
                return Err(invalid("it is core:metadata_only, so it has no samples"));
            }
            None => sibling(path, DATASET),
        };
        let mut headers = Vec::new();
        // A piece of a longer recording that omits its offset has no sample where its captures start.
        let first = count(&metadata["captures"][0], "core:sample_start", 0)?;
        let is_piece =
            dataset.metadata().is_ok_and(|file| file.len() / sample.size() as u64 <= first);
        let offset = count(global, "core:offset", if is_piece { first } else { 0 })?;
        for capture in metadata["captures"].as_array().into_iter().flatten() {
            let before = count(capture, "core:sample_start", 0)?.saturating_sub(offset);
            headers.push((
                before.saturating_mul(sample.size() as u64),
                count(capture, "core:header_bytes", 0)?,
            ));
        }
        if !headers.is_sorted_by_key(|(at, _)| *at)
            && headers[1..].iter().any(|(_, size)| *size > 0)
        {
            return Err(invalid("its captures are not in the order of their core:sample_start"));
        }
        let header_bytes = headers.first().filter(|(at, _)| *at == 0).map_or(0, |(_, size)| *size);
        let trailing_bytes = count(global, "core:trailing_bytes", 0)?;
        Ok(Self { dataset, header_bytes, sample, headers, trailing_bytes })
    }

    /// The samples alone, of the dataset that `data` reads.
    pub(super) fn samples_in(&self, data: Reader) -> io::Result<Reader> {
        let end = match self.trailing_bytes {
            0 => u64::MAX,
            trailing => self.dataset.metadata()?.len().saturating_sub(trailing),
        };
        let headers = self.headers.iter().rev().copied().collect();
        Ok(Box::new(Samples { data: data.take(end), headers, given: 0 }))
    }
}
