//! What a code can reach and what it costs: the format `bmst-design`.

use super::fit::Fit;
use crate::Settings;
use crate::files::config::{CodeSpec, DecoderChoices, DecoderSpec};
use crate::files::io::fault::Outcome;
use crate::lab::analysis::{OuterPrediction, Spectrum, Term};
use crate::options::{Precision, Preset};
use crate::radio::link::{LinkConfig, ReceiverConfig};
use crate::radio::modem::Modulation;
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const PAPER_BER: f64 = 1e-5;
const OUTER_BER: f64 = 1e-12;
/// The outer code's error rate is predicted this far above the Shannon limit.
const OUTER_GAPS_DB: [f64; 3] = [0.7, 1.0, 1.5];
const LIMIT_GAPS_DB: [f64; 3] = [0.25, 0.4, 0.7];

/// A code's limits, bounds and sizes. Each field is the key of the same name.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`docs/choosing.md` describes them")]
pub struct Design {
    format: &'static str,
    version: u64,
    code: String,
    pub rate: f64,
    pub target_ber: f64,
    pub shannon_limit_db: f64,
    pub union_bound_db: f64,
    pub memory: usize,
    pub paper_memory: Option<usize>,
    pub link: CodeSpec,
    pub delay: usize,
    pub genie_bound_db: f64,
    pub latency_bits: usize,
    pub latency_code_bits: usize,
    pub termination_loss_db: f64,
    pub encoder_bytes: usize,
    pub workspace_bytes: usize,
    pub workspace_bytes_i16: usize,
    pub enumerators: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outer: Option<OuterDesign>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default_decoder: Option<DecoderCost>,
    pub adaptive: Vec<AdaptiveNeed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receiver: Option<DecoderSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needed_esn0_db: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<Fit>,
}

/// The Es/N0 that one rate of an adaptive link needs, by the name of each modulation.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "as for `Design`")]
pub struct AdaptiveNeed {
    pub rate: f64,
    pub esn0_db: BTreeMap<&'static str, f64>,
}

impl AdaptiveNeed {
    fn all() -> Vec<Self> {
        let link = LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS).adaptive(0);
        let at = |rate: f64| {
            let need = |&modulation: &Modulation| {
                (modulation.name(), link.with_modulation(modulation).needed_esn0_db(rate))
            };
            Self { rate, esn0_db: Modulation::ALL.iter().map(need).collect() }
        };
        (2..16).map(|info_rows| at(f64::from(info_rows) / 16.0)).collect()
    }
}

/// What the decoder costs that `bmst receive` runs on a stream with the outer code.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "as for `Design`")]
pub struct DecoderCost {
    pub delay: usize,
    pub latency_bits: usize,
    pub latency_code_bits: usize,
    pub workspace_bytes: usize,
    pub workspace_bytes_i16: usize,
    pub receiver_bytes: usize,
}

impl DecoderCost {
    fn new(link: &CodeSpec, settings: &Settings) -> Self {
        let window = settings.latency(link.memory) + 1;
        Self {
            delay: settings.delay(link.memory),
            latency_bits: window * link.payload_bits(),
            latency_code_bits: window * link.code_bits(),
            workspace_bytes: link.params().decoder_bytes(Precision::I8, settings),
            workspace_bytes_i16: link.params().decoder_bytes(Precision::I16, settings),
            receiver_bytes: link
                .over_radio()
                .receiver_bytes(link.length)
                .min(ReceiverConfig::OWNED_BYTES),
        }
    }

    fn of_default(link: &CodeSpec, delay: Option<usize>) -> Outcome<Self> {
        let preset = Some(Preset::Fast.for_frames(&link.params(), link.length));
        let choices = DecoderChoices { delay, preset, ..DecoderChoices::default() };
        let settings = choices.resolve(link)?.settings(link)?;
        Ok(Self::new(link, &settings.resolved(&link.params())?))
    }
}

/// What the outer code costs, and its predicted error rate, which leaves stalls out.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "as for `Design`")]
pub struct OuterDesign {
    pub payload_bits: usize,
    pub rate: f64,
    pub loss_db: f64,
    pub predicted_db: f64,
    pub predictions: [Prediction; 3],
}

/// The wrong blocks in a sub-block, and the BER after the outer code, at one Eb/N0.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "as for `Design`")]
pub struct Prediction {
    pub ebn0_db: f64,
    pub wrong_blocks: f64,
    pub ber: f64,
}

impl Design {
    /// The target defaults to 1e-5, or 1e-12 with the outer code, and the delay to `2m`.
    ///
    /// # Errors
    /// If the link is not valid, or the target is out of range.
    pub fn new(link: &CodeSpec, target_ber: Option<f64>, delay: Option<usize>) -> Outcome<Self> {
        let target = target_ber.unwrap_or(if link.outer.is_some() { OUTER_BER } else { PAPER_BER });
        let spectrum = Spectrum::new(link.code);
        let settings = delay.map_or(Settings::new(), |delay| Settings::new().with_delay(delay));
        settings.validate(link.memory)?;
        let params = link.params();
        let cost = DecoderCost::new(link, &settings);
        Ok(Self {
            format: "bmst-design",
            version: if link.outer.is_some() { 2 } else { 1 },
            code: link.code.to_string(),
            rate: link.code.rate(),
            target_ber: target,
            shannon_limit_db: link.limit_db(),
            union_bound_db: spectrum.required_db(0, target)?,
            memory: spectrum.memory_for(target)?,
            paper_memory: link.code.paper_memory(),
            link: link.clone(),
            delay: cost.delay,
            genie_bound_db: spectrum.required_db(link.memory, target)?,
            latency_bits: cost.latency_bits,
            latency_code_bits: cost.latency_code_bits,
            termination_loss_db: link.termination_loss_db(),
            encoder_bytes: params.encoder_bytes(),
            workspace_bytes: cost.workspace_bytes,
            workspace_bytes_i16: cost.workspace_bytes_i16,
            enumerators: spectrum.components().map(Self::polynomial).collect(),
            outer: link.outer.map(|_| outer_design(link, target)).transpose()?,
            default_decoder: link.outer.and_then(|_| DecoderCost::of_default(link, delay).ok()),
            adaptive: AdaptiveNeed::all(),
            receiver: None,
            needed_esn0_db: Preset::ALL
                .iter()
                .find(|preset| preset.params(link.code) == params)
                .and_then(|preset| preset.needed_esn0(link.code))
                .map(|hundredths| f64::from(hundredths) / 100.0),
            fit: None,
        })
    }

    /// The same with the latency and the workspace of `receiver`, in place of the defaults'.
    ///
    /// # Errors
    /// Those of [`DecoderSpec::settings`].
    pub fn with_decoder(self, receiver: &DecoderSpec) -> Outcome<Self> {
        let cost = DecoderCost::new(&self.link, &receiver.settings(&self.link)?);
        Ok(Self {
            delay: cost.delay,
            latency_bits: cost.latency_bits,
            latency_code_bits: cost.latency_code_bits,
            workspace_bytes: cost.workspace_bytes,
            workspace_bytes_i16: cost.workspace_bytes_i16,
            default_decoder: self.link.outer.map(|_| cost),
            receiver: Some(receiver.clone()),
            ..self
        })
    }

    /// The object of the format `bmst-design`.
    pub fn into_json(self) -> Value {
        json!(self)
    }

    /// A weight enumerator as text.
    pub fn polynomial(terms: &[Term]) -> String {
        let power = |name: &str, exponent: usize| match exponent {
            0 => String::new(),
            1 => name.into(),
            _ => format!("{name}^{exponent}"),
        };
        let term = |term: &Term| {
            let count = if term.count == 1 && term.input_weight > 0 {
                String::new()
            } else {
                term.count.to_string()
            };
            count + &power("X", term.input_weight) + &power("Y", term.output_weight)
        };
        terms.iter().map(term).collect::<Vec<_>>().join(" + ")
    }
}

fn outer_design(link: &CodeSpec, target: f64) -> Outcome<OuterDesign> {
    let law = OuterPrediction::new(&link.params())?;
    let gaps = if link.is_like(Preset::Limit) { LIMIT_GAPS_DB } else { OUTER_GAPS_DB };
    let at = |ebn0_db| Prediction {
        ebn0_db,
        wrong_blocks: law.wrong_blocks(ebn0_db),
        ber: law.ber(ebn0_db),
    };
    Ok(OuterDesign {
        payload_bits: link.payload_bits(),
        rate: link.rate(),
        loss_db: link.outer_loss_db(),
        predicted_db: law.required_db(target),
        predictions: gaps.map(|gap| at(link.limit_db() + gap)),
    })
}
