//! A set's manifest: every parameter that affects a bit, and a digest of each file.

use super::folder::Folder;
use crate::Code;
use crate::files::config::released::completed;
use crate::files::config::{CodeSpec, DecoderSpec};
use crate::files::io::Fault;
use crate::files::io::fault::Outcome;
use crate::files::report::json::check_format;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub const NAME: &str = "manifest.json";
const FORMAT: (&str, u64) = ("bmst-vectors", 5);
/// The unit of a whole block. Its files have a list of their own, since a released command must
/// keep writing the very same manifest.
pub const BLOCK: &str = "block";
pub const BLOCK_LIST: &str = "block.json";
const BLOCK_FORMAT: (&str, u64) = ("bmst-block", 1);

/// Where simulated LLRs came from.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Noise {
    pub ebn0_db: f64,
    pub seed: u64,
}

/// The two sums tell where a single changed word is, and what it was.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Digest {
    pub bits: usize,
    pub words: u64,
    pub crc32: u32,
    pub sum: u64,
    pub weighted_sum: u64,
}

impl Digest {
    pub fn new(bits: usize) -> Self {
        Self { bits, ..Self::default() }
    }

    pub fn add(&mut self, words: &[u32]) {
        let mut crc = crc32fast::Hasher::new_with_initial(self.crc32);
        crc.update(&words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>());
        self.crc32 = crc.finalize();
        for &word in words {
            self.sum = self.sum.wrapping_add(word.into());
            self.weighted_sum =
                self.weighted_sum.wrapping_add(self.words.wrapping_mul(word.into()));
            self.words += 1;
        }
    }

    pub fn of(bits: usize, words: &[u32]) -> Self {
        let mut digest = Self::new(bits);
        words.chunks(1 << 16).for_each(|words| digest.add(words));
        digest
    }

    /// The place and former value of the one word whose change explains `words`.
    pub fn single_change(&self, words: &[u32]) -> Option<(usize, u32)> {
        let found = Self::of(self.bits, words);
        let change = found.sum.wrapping_sub(self.sum) as i64;
        let place = usize::try_from(
            (found.weighted_sum.wrapping_sub(self.weighted_sum) as i64).checked_div(change)?,
        )
        .ok()?;
        let mut restored = words.to_vec();
        let former = restored.get(place)?.wrapping_sub(change as u32);
        restored[place] = former;
        (Self::of(self.bits, &restored) == *self).then_some((place, former))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub link: CodeSpec,
    pub receiver: DecoderSpec,
    /// `None` where the LLRs are the user's own, and the data is unknown.
    pub noise: Option<Noise>,
    pub trace: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub full_trace: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub extras: bool,
    /// Whether the soft output and the verdict of a failed sub-block show the corrections of those
    /// of its outer words that passed. It is set wherever there can be several. Release 0.1.1 left them out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub partial_corrections: bool,
    /// `K` for each sub-block in turn, repeated through the frame and its tail. Empty for one rate.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rates: Vec<usize>,
    /// Vectors for each stand-alone unit.
    pub units: usize,
    /// Whether a whole block is among the units.
    #[serde(skip)]
    pub blocks: bool,
    pub files: BTreeMap<String, Digest>,
}

/// Four hex digits for each field but `checks`, by name, so that an edit can be named.
fn field_checks(prefix: &str, object: &Value, checks: &mut BTreeMap<String, String>) {
    for (key, value) in object.as_object().into_iter().flatten().filter(|(key, _)| *key != "checks")
    {
        let name = format!("{prefix}{key}");
        if value.is_object() {
            field_checks(&format!("{name}."), value, checks);
        } else {
            // A tool that rewrites 4.0 as 4 has changed nothing.
            let crc = crc32fast::hash(
                format!("{name}={}", value.to_string().trim_end_matches(".0")).as_bytes(),
            );
            checks.insert(name, format!("{:04x}", crc & 0xFFFF));
        }
    }
}

fn damaged(place: &str) -> impl Fn(serde_json::Error) -> Fault {
    move |error| {
        let state = if error.is_eof() { "cut" } else { "damaged" };
        Fault::Unusable(format!("{place} is {state}: {error}"))
    }
}

impl Manifest {
    /// The link as it is in sub-block `index`. [`Self::check_rates`] must have passed.
    pub fn link_at(&self, index: u64) -> CodeSpec {
        let info_rows =
            index.checked_rem(self.rates.len() as u64).map(|turn| self.rates[turn as usize]);
        let code = info_rows.and_then(|info_rows| Code::new(self.link.code.rows(), info_rows).ok());
        CodeSpec { code: code.unwrap_or(self.link.code), ..self.link.clone() }
    }

    pub fn check_rates(&self) -> Outcome {
        let rows = self.link.code.rows();
        for (&info_rows, index) in self.rates.iter().zip(0..) {
            if self.link.code.component_count() > 1 {
                refuse!("rates need a single code, and [{}] is a product", self.link.code);
            } else if !(1..rows).contains(&info_rows) {
                refuse!("each of the rates must be a K from 1 to {}, not {info_rows}", rows - 1);
            }
            self.link_at(index).validate()?;
        }
        Ok(())
    }

    /// The payload bits of the whole frame.
    pub fn payload_bits(&self) -> u64 {
        let turns = self.rates.len().max(1) as u64;
        let of_turn = |turn: u64| {
            let count = self.link.length.saturating_sub(turn).div_ceil(turns);
            count.saturating_mul(self.link_at(turn).payload_bits() as u64)
        };
        (0..turns).map(of_turn).fold(0, u64::saturating_add)
    }

    /// The names of its own files.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        [NAME].into_iter().chain(self.blocks.then_some(BLOCK_LIST))
    }

    /// What those hold.
    pub fn into_texts(mut self) -> Outcome<[String; 2]> {
        let files: BTreeMap<_, _> =
            self.files.extract_if(.., |name, _| name.starts_with(BLOCK)).collect();
        let list = json!({ "format": BLOCK_FORMAT.0, "version": BLOCK_FORMAT.1, "files": files });
        Ok([self.to_text()?, format!("{list:#}\n")])
    }

    pub fn read(folder: Folder) -> Outcome<Self> {
        let mut manifest = Self::parse(&folder.read_text(NAME)?, &folder.place(NAME))?;
        manifest.blocks = folder.has(BLOCK_LIST);
        if manifest.blocks {
            let place = folder.place(BLOCK_LIST);
            let list: Value =
                serde_json::from_str(&folder.read_text(BLOCK_LIST)?).map_err(damaged(&place))?;
            check_format(&list, BLOCK_FORMAT, &place)?;
            manifest
                .files
                .append(&mut BTreeMap::deserialize(&list["files"]).map_err(damaged(&place))?);
        }
        Ok(manifest)
    }

    fn to_text(&self) -> Outcome<String> {
        let own = if !self.rates.is_empty() {
            4
        } else if self.partial_corrections {
            3
        } else {
            1 + u64::from(self.full_trace || self.extras)
        };
        let version = own.max(self.receiver.format_version(&self.link));
        let mut object = json!({ "format": FORMAT.0, "version": version });
        let mut checks = BTreeMap::new();
        if let (Value::Object(all), Value::Object(own)) = (&mut object, serde_json::to_value(self)?)
        {
            all.extend(own);
        }
        field_checks("", &object, &mut checks);
        object["checks"] = checks.into_values().collect::<String>().into();
        Ok(format!("{object:#}\n"))
    }

    fn parse(text: &str, place: &str) -> Outcome<Self> {
        let object: Value = serde_json::from_str(text).map_err(damaged(place))?;
        check_format(&object, FORMAT, place)?;
        let stored = object["checks"].as_str().unwrap_or_default();
        let mut checks = BTreeMap::new();
        field_checks("", &object, &mut checks);
        if stored.len() != 4 * checks.len() {
            return Err(Fault::Mismatch(format!(
                "{place} has gained or lost a field since the set was made"
            )));
        }
        if let Some(((name, _), _)) = checks
            .iter()
            .zip(stored.as_bytes().chunks(4))
            .find(|((_, check), stored)| check.as_bytes() != *stored)
        {
            return Err(Fault::Mismatch(format!(
                "{name} in {place} has changed since the set was made"
            )));
        }
        Self::deserialize(&completed(&object)).map_err(damaged(place))
    }
}
