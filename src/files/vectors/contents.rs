//! Which files a set has.

use super::manifest::{BLOCK, Manifest};
use crate::files::config::{CodeSpec, DecoderSpec, InterleaverKind};
use crate::files::io::Word;
use crate::files::io::fault::Outcome;
use crate::inspect::Probe;
use crate::options::Format;
use std::collections::BTreeMap;

pub const INFO: &str = "info.hex";
pub const LLRS: &str = "llrs.hex";
pub const INTERLEAVERS: &str = "interleavers.hex";
pub const CODE: &str = "code.hex";
pub const CORRECTION: &str = "correction.hex";
pub const DECISIONS: &str = "decisions.hex";
pub const ITERATIONS: &str = "iterations.hex";
pub const STATUS: &str = "status.hex";
pub const UPDATES: &str = "updates.hex";
pub const VERDICTS: &str = "verdicts.hex";
pub const TRACE: &str = "trace.hex";
pub const SOFT: &str = "soft.hex";
pub const TAIL: &str = "tail.hex";
pub const OUTER_SENT: &str = "outer_sent.hex";
pub const OUTER_HEARD: &str = "outer_heard.hex";
pub const RATES: &str = "rates.hex";
pub const SCHEDULE: &str = "schedule.hex";

/// The most words in one input file.
pub const MAX_WORDS: u64 = 1 << 26;

/// The values of each input file.
pub type Inputs = BTreeMap<String, Vec<i32>>;

pub struct FileKind {
    pub word: Word,
    /// For an input: its length, and what each run of words is.
    pub input: Option<(u64, &'static str, usize)>,
}

/// A node on its own.
pub struct Unit {
    name: String,
    pub probe: Probe,
}

impl Unit {
    pub fn stimulus(&self) -> String {
        format!("{}_stimulus.hex", self.name)
    }

    pub fn response(&self) -> String {
        format!("{}_response.hex", self.name)
    }

    /// What word number `at` of the response is.
    pub fn describe(&self, at: usize) -> String {
        let [_, first, second] = self.probe.widths();
        let names = match self.name.as_str() {
            BLOCK => ["code bit", "data bit"],
            _ => ["total of port", "message of port"],
        };
        let (vector, word) = (at / (first + second), at % (first + second));
        let (name, number) = if word < first { (names[0], word) } else { (names[1], word - first) };
        format!("vector {vector}, {name} {number}")
    }
}

pub fn format_of(link: &CodeSpec, receiver: &DecoderSpec) -> Outcome<Format> {
    let Some(format) = receiver.format(link.code)? else {
        refuse!("golden vectors are fixed point: choose the precision i8 or i16")
    };
    Ok(format)
}

/// A check of each degree that the decoder uses, a SISO for each component, and perhaps a whole block.
pub fn units(manifest: &Manifest) -> Outcome<Vec<Unit>> {
    let Manifest { link, receiver, .. } = manifest;
    let params = link.params();
    let settings = receiver.settings(link)?;
    let precision = format_of(link, receiver)?.precision();
    let checks = (1..=link.memory + 1).map(|degree| {
        (format!("check{degree}"), Probe::check(&params, &settings, precision, degree))
    });
    let sisos = (0..link.code.components().count())
        .map(|part| (format!("siso{part}"), Probe::siso(&params, &settings, precision, part)));
    let block =
        manifest.blocks.then(|| (BLOCK.into(), Probe::block(&params, &settings, precision)));
    checks
        .chain(sisos)
        .chain(block)
        .filter(|_| manifest.units > 0)
        .map(|(name, probe)| Ok(Unit { name, probe: probe? }))
        .collect()
}

pub fn file_kinds(manifest: &Manifest) -> Outcome<BTreeMap<String, FileKind>> {
    let Manifest { link, receiver, .. } = manifest;
    let format = format_of(link, receiver)?;
    manifest.check_rates()?;
    let code_bits = link.code_bits();
    let unsigned = |bits| Word { bits, signed: false };
    let signed = |bits| Word { bits, signed: true };
    let runs =
        |count: u64, name, width: usize| Some((count.saturating_mul(width as u64), name, width));
    let table = runs(link.memory as u64, "interleaver", code_bits)
        .filter(|_| link.interleaver == InterleaverKind::Table);
    let mut files = vec![
        (
            LLRS.into(),
            signed(format.channel_bits()),
            runs(link.frame_sub_blocks(), "sub-block", code_bits),
        ),
        (INTERLEAVERS.into(), unsigned((code_bits - 1).ilog2() as usize + 1), table),
        (CORRECTION.into(), unsigned(8), None),
        (DECISIONS.into(), unsigned(1), None),
        (ITERATIONS.into(), unsigned(16), None),
        (STATUS.into(), unsigned(32), None),
    ];
    if manifest.noise.is_some() {
        let info = match manifest.rates[..] {
            [] => runs(link.length, "sub-block", link.payload_bits()),
            _ => Some((manifest.payload_bits(), "frame", usize::MAX)),
        };
        files.extend([(INFO.into(), unsigned(1), info), (CODE.into(), unsigned(1), None)]);
    }
    if !manifest.rates.is_empty() {
        files.push((RATES.into(), unsigned(4), None));
    }
    if link.outer.is_some() {
        files.push((VERDICTS.into(), unsigned(16), None));
    }
    if manifest.extras {
        files.extend([
            (SOFT.into(), signed(format.precision().bits()), None),
            (TAIL.into(), unsigned(1), None),
        ]);
        let words = [manifest.noise.map(|_| OUTER_SENT), Some(OUTER_HEARD)].into_iter().flatten();
        files.extend(
            words.filter(|_| link.outer.is_some()).map(|name| (name.into(), unsigned(1), None)),
        );
    }
    if manifest.full_trace {
        files.push((SCHEDULE.into(), signed(32), None));
    }
    if manifest.trace {
        files.extend([
            (UPDATES.into(), unsigned(32), None),
            (TRACE.into(), signed(format.total_bits()), None),
        ]);
    }
    for unit in units(manifest)? {
        let word = signed(format.total_bits());
        let stimulus = runs(manifest.units as u64, "vector", unit.probe.ranges().len());
        files.extend([(unit.stimulus(), word, stimulus), (unit.response(), word, None)]);
    }
    // A block's unit comes on top, so that no set is too large that an earlier release wrote.
    let words = files
        .iter()
        .filter(|(name, ..): &&(String, _, _)| !name.starts_with(BLOCK))
        .filter_map(|(_, _, input)| input.map(|input| input.0))
        .fold(0, u64::saturating_add);
    if words > MAX_WORDS {
        refuse!(
            "the set's inputs would hold {words} words, and the limit is {MAX_WORDS}: use a shorter frame, fewer blocks or fewer units"
        );
    }
    link.check_table_size()?;
    Ok(files.into_iter().map(|(name, word, input)| (name, FileKind { word, input })).collect())
}

pub fn unpack(bytes: &[u8], count: usize) -> Vec<i32> {
    (0..count).map(|bit| i32::from(bytes[bit / 8] >> (7 - bit % 8) & 1)).collect()
}
