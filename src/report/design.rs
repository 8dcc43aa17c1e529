//! What a code can reach and what it costs: the format `bmst-design`.

use crate::analysis::{OuterPrediction, Spectrum, Term};
use crate::config::CodeSpec;
use crate::io::fault::Outcome;
use crate::{Precision, Settings};
use serde_json::{Value, json};

const PAPER_BER: f64 = 1e-5;
const OUTER_BER: f64 = 1e-12;
/// The outer code's error rate is predicted this far above the Shannon limit.
const OUTER_GAPS_DB: [f64; 3] = [0.7, 1.0, 1.5];

/// A link's limits, bounds and sizes.
#[derive(Clone, Debug)]
pub struct Design(Value);

impl Design {
    /// The target defaults to 1e-5, or 1e-12 with the outer code, and the delay to `2m`.
    pub fn new(link: &CodeSpec, target_ber: Option<f64>, delay: Option<usize>) -> Outcome<Self> {
        let target = target_ber.unwrap_or(if link.outer.is_some() { OUTER_BER } else { PAPER_BER });
        let spectrum = Spectrum::new(link.code);
        let settings = delay.map_or(Settings::new(), |delay| Settings::new().with_delay(delay));
        settings.validate(link.memory)?;
        let params = link.params();
        let window = settings.latency(link.memory) + 1;
        let mut object = json!({
            "format": "bmst-design", "version": 1,
            "code": link.code.to_string(), "rate": link.code.rate(), "target_ber": target,
            "shannon_limit_db": link.limit_db(), "union_bound_db": spectrum.required_db(0, target)?,
            "memory": spectrum.memory_for(target)?, "paper_memory": link.code.paper_memory(),
            "link": link, "delay": settings.delay(link.memory),
            "genie_bound_db": spectrum.required_db(link.memory, target)?,
            "latency_bits": window * link.payload_bits(), "latency_code_bits": window * link.code_bits(),
            "termination_loss_db": link.termination_loss_db(),
            "encoder_bytes": params.encoder_bytes(),
            "workspace_bytes": params.decoder_bytes(Precision::I8, &settings),
            "workspace_bytes_i16": params.decoder_bytes(Precision::I16, &settings),
            "enumerators": spectrum.components().map(Self::polynomial).collect::<Vec<_>>(),
        });
        if link.outer.is_some() {
            object["version"] = 2.into();
            object["outer"] = outer_json(link, target)?;
        }
        Ok(Self(object))
    }

    /// All its figures.
    pub fn into_json(self) -> Value {
        self.0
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

fn outer_json(link: &CodeSpec, target: f64) -> Outcome<Value> {
    let prediction = OuterPrediction::new(&link.params())?;
    let point = |gap: f64| {
        let ebn0_db = link.limit_db() + gap;
        json!({ "ebn0_db": ebn0_db, "wrong_blocks": prediction.wrong_blocks(ebn0_db), "ber": prediction.ber(ebn0_db) })
    };
    Ok(json!({
        "payload_bits": link.payload_bits(), "rate": link.rate(), "loss_db": link.outer_loss_db(),
        "predicted_db": prediction.required_db(target), "predictions": OUTER_GAPS_DB.map(point),
    }))
}
