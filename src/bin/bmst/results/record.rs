//! One simulated point with its whole configuration: a line of a results file.

use super::tally::Tally;
use crate::failure::Outcome;
use crate::options::link::Link;
use crate::options::receiver::Receiver;
use bmst::analysis::Spectrum;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub const FORMAT: (&str, u64) = ("bmst-simulation", 1);

/// The share of values at the end of their range.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Saturation {
    pub channel: f64,
    pub messages: f64,
    pub totals: f64,
}

/// Marks the lowest Eb/N0 that reached a BER.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Search {
    pub target_ber: f64,
    pub loss_db: Option<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub ebn0_db: f64,
    #[serde(flatten)]
    pub counts: Tally,
    pub saturation: Option<Saturation>,
    pub search: Option<Search>,
    pub backend: String,
    pub seed: u64,
    pub link: Link,
    pub receiver: Receiver,
    pub command: String,
}

impl Record {
    pub fn new(link: &Link, receiver: &Receiver, backend: &str, ebn0_db: f64, seed: u64) -> Self {
        Self {
            ebn0_db,
            counts: Tally::default(),
            saturation: None,
            search: None,
            backend: backend.into(),
            seed,
            link: link.clone(),
            receiver: receiver.clone(),
            command: super::command(),
        }
    }

    /// What is stored, after the figures that follow from it.
    pub fn to_json(&self) -> Outcome<Value> {
        let Self { link, counts, ebn0_db, .. } = self;
        let [ber_low, ber_high] = counts.interval(link.code);
        let mut object = json!({
            "format": FORMAT.0,
            "version": FORMAT.1,
            "ebn0_db": ebn0_db,
            "esn0_db": ebn0_db + link.rate_db(),
            "ber": counts.ber(),
            "ber_low": ber_low,
            "ber_high": ber_high,
            "sub_block_error_rate": counts.sub_block_error_rate(),
            "frame_error_rate": counts.frame_error_rate(),
            "info_mbps": counts.info_mbps(),
            "genie_bound": Spectrum::new(link.code).genie_bound(link.memory, *ebn0_db),
            "shannon_limit_db": link.limit_db(),
            "termination_loss_db": link.termination_loss_db(),
        });
        if let (Value::Object(all), Value::Object(stored)) =
            (&mut object, serde_json::to_value(self)?)
        {
            all.extend(stored);
        }
        Ok(object)
    }
}
