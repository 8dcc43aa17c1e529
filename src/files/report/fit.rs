//! The sizes and the decoder that need the least signal within a budget of RAM and latency.

use crate::files::config::{CodeChoices, CodeSpec, DecoderChoices, ScheduleName};
use crate::files::io::fault::Outcome;
use crate::lab::analysis::threshold::estimated_db;
use crate::options::{Choices, Preset};
use crate::{Code, Settings};
use serde::Serialize;

/// An estimate must beat a measurement by this much, since it may be as far off.
const DOUBT_DB: f64 = 0.1;
const MEMORIES: std::ops::RangeInclusive<usize> = 1..=12;
const STRENGTHS: [usize; 3] = [2, 4, 8];

/// The most that a decoder may take. `None` is no limit.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Budget {
    /// Its workspace, in bytes.
    pub ram_bytes: Option<u64>,
    /// The payload bits that must arrive before the first of them comes out.
    pub latency_bits: Option<u64>,
}

/// What fits a [`Budget`] best.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The program's options that choose it, besides any that were given for the decoder.
    pub options: String,
    /// The Eb/N0 that it needs, with the parity and the tail counted.
    pub ebn0_db: f64,
    /// Whether that was measured, and is not an estimate.
    pub is_measured: bool,
    /// The same choices for a library.
    #[serde(skip)]
    pub choices: (CodeChoices, DecoderChoices),
}

/// `given` alone, or else all `others`.
fn each<T>(given: Option<T>, others: impl IntoIterator<Item = T>) -> Vec<T> {
    given.map_or_else(|| others.into_iter().collect(), |given| vec![given])
}

/// Each preset as it is, and then a grid of sizes. What is given stays.
fn candidates(
    sizes: &CodeChoices,
    decoder: &DecoderChoices,
) -> Vec<(CodeChoices, Option<ScheduleName>)> {
    let as_they_are = each(sizes.preset, Preset::ALL.iter().copied()).into_iter();
    let mut all: Vec<_> = as_they_are
        .map(|preset| (CodeChoices { preset: Some(preset), ..sizes.clone() }, decoder.schedule))
        .collect();
    let preset = Some(sizes.preset.unwrap_or(Preset::Fast));
    let grid =
        (1..=16).chain((18..=32).step_by(2)).chain([40, 48, 64, 96, 128]).map(|runs| 64 * runs);
    let schedules = match (decoder.schedule, preset) {
        (None, Some(Preset::Fast)) => vec![None, Some(ScheduleName::Fixed)],
        (given, _) => vec![given],
    };
    for blocks in each(sizes.blocks, grid) {
        for memory in each(sizes.memory, MEMORIES) {
            for strength in each(sizes.outer_strength, STRENGTHS) {
                let (blocks, memory, outer_strength) = (Some(blocks), Some(memory), Some(strength));
                let sizes = CodeChoices { preset, blocks, memory, outer_strength, ..sizes.clone() };
                all.extend(schedules.iter().map(|&schedule| (sizes.clone(), schedule)));
            }
        }
    }
    all
}

fn spelt(code: Code, sizes: &CodeChoices, schedule: Option<ScheduleName>) -> String {
    let text = |value: Option<usize>| value.map(|value| value.to_string());
    let options = [
        ("preset", sizes.preset.map(|preset| preset.name().into())),
        ("code", Some(code.to_string())),
        ("blocks", text(sizes.blocks)),
        ("memory", text(sizes.memory)),
        ("outer-strength", text(sizes.outer_strength)),
        ("length", sizes.length.map(|length| length.to_string())),
        ("schedule", schedule.map(|schedule| schedule.to_string())),
    ];
    let words =
        options.into_iter().filter_map(|(name, value)| Some(format!("--{name} {}", value?)));
    words.collect::<Vec<_>>().join(" ")
}

/// The Eb/N0 of a payload bit, if this is a preset as it was measured.
fn measured_db(preset: Preset, link: &CodeSpec, settings: &Settings) -> Option<f64> {
    let params = link.params();
    let is_plain = params == preset.params(link.code)
        && preset.settings(&params).resolved(&params) == Ok(*settings);
    let needed = preset.needed_esn0(link.code).filter(|_| is_plain)?;
    Some(f64::from(needed) / 100.0 - link.rate_db())
}

impl Budget {
    /// The best that fits, for `code`. Whatever `sizes` and `decoder` choose is kept.
    ///
    /// # Errors
    /// If nothing fits, or if the choices are refused.
    pub fn best(&self, code: Code, sizes: &CodeChoices, decoder: &DecoderChoices) -> Outcome<Fit> {
        let (mut best, mut least) = (None::<(f64, Fit)>, [u64::MAX; 2]);
        let mut refusal = None;
        for (sizes, schedule) in candidates(sizes, decoder) {
            let decoder = DecoderChoices { preset: sizes.preset, schedule, ..decoder.clone() };
            let resolve = || -> Outcome<(CodeSpec, Choices, Settings)> {
                let (link, choices) = (sizes.resolve(code)?, decoder.for_core()?);
                let settings = choices.settings(&link.params())?;
                Ok((link, choices, settings))
            };
            let Ok((link, choices, settings)) = resolve().map_err(|fault| refusal = Some(fault))
            else {
                continue;
            };
            let ram = link.params().decoder_bytes(choices.precision(), &settings) as u64;
            let latency = ((settings.latency(link.memory) + 1) * link.payload_bits()) as u64;
            least = [least[0].min(ram), least[1].min(latency)];
            if self.ram_bytes.is_some_and(|most| ram > most)
                || self.latency_bits.is_some_and(|most| latency > most)
            {
                continue;
            }
            let measured = sizes.preset.and_then(|preset| measured_db(preset, &link, &settings));
            let needed_db = measured.map_or_else(|| estimated_db(&link.params(), &settings), Ok)?;
            let ebn0_db = needed_db + link.termination_loss_db();
            let rank = ebn0_db + if measured.is_some() { 0.0 } else { DOUBT_DB };
            if best.as_ref().is_none_or(|(other, _)| rank < *other) {
                let (options, is_measured) = (spelt(code, &sizes, schedule), measured.is_some());
                best =
                    Some((rank, Fit { options, ebn0_db, is_measured, choices: (sizes, decoder) }));
            }
        }
        match (best, refusal, least) {
            (Some((_, fit)), ..) => Ok(fit),
            (None, Some(fault), [u64::MAX, _]) => Err(fault),
            (None, _, [ram, latency]) => refuse!(
                "nothing fits: the least that [{code}] can do with is {ram} bytes of RAM, and a latency of {latency} bits"
            ),
        }
    }
}
