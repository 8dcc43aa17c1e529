//! One simulated point with its whole configuration: a line of a results file.

use super::json::read_lines;
use crate::files::config::{CodeSpec, DecoderSpec};
use crate::files::io::Reader;
use crate::files::io::fault::Outcome;
use crate::lab::analysis::Spectrum;
use crate::lab::sim::{Counts, Saturation};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const FORMAT: (&str, u64) = ("bmst-simulation", 5);

/// Marks the lowest Eb/N0 that reached a BER.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Search {
    /// The BER.
    pub target_ber: f64,
    /// What fixed point costs against float, if that was measured.
    pub loss_db: Option<f64>,
}

/// The Eb/N0 from which a search's target also held on data and noise that the search never saw.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Confirmation {
    /// The threshold to rely on.
    pub ebn0_db: f64,
    /// The seed that confirmed it.
    pub seed: u64,
    /// The lower end of a 95% interval for the probability that a frame stalls there.
    pub stall_low: f64,
    /// Its upper end.
    pub stall_high: f64,
    /// What that run came to.
    #[serde(flatten)]
    pub counts: Counts,
}

/// A line of the format `bmst-simulation`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The point.
    pub ebn0_db: f64,
    /// What its frames came to.
    #[serde(flatten)]
    pub counts: Counts,
    /// Measured once the point is complete, and not in float.
    pub saturation: Option<Saturation>,
    /// Set if a search found the point.
    pub search: Option<Search>,
    /// What decoded it.
    pub backend: String,
    /// The seed of data and noise.
    pub seed: u64,
    /// The code.
    pub link: CodeSpec,
    /// The decoder.
    pub receiver: DecoderSpec,
    /// The command that made it.
    pub command: String,
    /// Set if a search's answer was confirmed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub confirmation: Option<Confirmation>,
}

impl Record {
    /// A point with no frames yet.
    ///
    /// # Errors
    /// If the link or the Eb/N0 is out of range.
    pub fn new(link: &CodeSpec, receiver: &DecoderSpec, ebn0_db: f64, seed: u64) -> Outcome<Self> {
        Ok(Self {
            ebn0_db,
            counts: Counts::default(),
            saturation: None,
            search: None,
            backend: receiver.decoder(link)?.backend_name().into(),
            seed,
            link: link.clone(),
            receiver: receiver.clone(),
            command: String::new(),
            confirmation: None,
        })
    }

    /// Adds what [`Simulation::confirm`](crate::sim::Simulation::confirm) found.
    pub fn confirm(&mut self, ebn0_db: f64, seed: u64, counts: Counts) {
        let [stall_low, stall_high] = counts.stall_interval();
        self.confirmation = Some(Confirmation { ebn0_db, seed, stall_low, stall_high, counts });
    }

    /// All points of a file, which messages call `name`.
    ///
    /// # Errors
    /// If reading fails, or a line is no result of a version that this release knows.
    pub fn read_all(reader: Reader, name: &str) -> Outcome<Vec<Self>> {
        Ok(Self::read_lines(reader, name)?.into_iter().map(|(_, record)| record).collect())
    }

    pub(super) fn read_lines(reader: Reader, name: &str) -> Outcome<Vec<(Value, Self)>> {
        read_lines(reader, name, FORMAT)
    }

    /// Whether both count frames of the same sequence.
    pub(super) fn is_same_point(&self, other: &Self) -> bool {
        let key = |record: &Self| {
            let target_ber = record.search.map(|search| search.target_ber);
            json!([record.ebn0_db, record.seed, record.link, record.receiver, target_ber])
        };
        key(self) == key(other)
    }

    /// What is stored, after the figures that follow from it.
    ///
    /// # Errors
    /// If a value cannot be written as JSON.
    pub fn to_json(&self) -> Outcome<Value> {
        let Self { link, counts, ebn0_db, .. } = self;
        let [ber_low, ber_high] = counts.interval(link.code);
        let mut object = json!({
            "format": FORMAT.0,
            "version": self.receiver.format_version(link),
            "ebn0_db": ebn0_db,
            "esn0_db": ebn0_db + link.rate_db(),
            "ber": counts.ber(),
            "ber_low": ber_low,
            "ber_high": ber_high,
            "sub_block_error_rate": counts.sub_block_error_rate(),
            "frame_error_rate": counts.frame_error_rate(),
            "info_mbps": counts.info_mbps(),
            "genie_bound": (link.modulation.bits() <= 2).then(|| Spectrum::new(link.code).genie_bound(link.memory, ebn0_db - link.outer_loss_db())),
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
