//! One timed run of a decoder: a line of `bmst bench --json`.

use crate::options::link::Link;
use crate::options::receiver::Receiver;
use serde::{Deserialize, Serialize};

pub const FORMAT: (&str, u64) = ("bmst-bench", 1);

/// Time per decided sub-block, in microseconds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Times {
    pub median_us: f64,
    pub p99_us: f64,
    pub worst_us: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Speed {
    pub format: String,
    pub version: u64,
    pub cpu: String,
    pub backend: String,
    pub ebn0_db: f64,
    pub bits: u64,
    pub bit_errors: u64,
    pub ber: f64,
    pub info_mbps: f64,
    pub coded_mbps: f64,
    pub updates_per_sub_block: f64,
    #[serde(flatten)]
    pub times: Times,
    /// The same input with the signal taken away.
    pub noise_info_mbps: f64,
    pub noise: Times,
    pub encoder_coded_mbps: f64,
    pub workspace_bytes: usize,
    pub latency_bits: usize,
    pub link: Link,
    pub receiver: Receiver,
    pub command: String,
}
