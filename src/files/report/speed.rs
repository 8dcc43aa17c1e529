//! One timed run of a decoder: a line of `bmst bench --json`.

use super::json::read_lines;
use crate::files::config::{CodeSpec, DecoderSpec};
use crate::files::io::Reader;
use crate::files::io::fault::Outcome;
use crate::lab::sim::{Benchmark, Latency, Times};
use serde::{Deserialize, Serialize};

const FORMAT: (&str, u64) = ("bmst-bench", 5);

/// A line of the format `bmst-bench`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Speed {
    format: String,
    version: u64,
    /// What it ran on.
    pub cpu: String,
    /// What decoded.
    pub backend: String,
    /// The decoders that ran side by side, if more than one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threads: Option<usize>,
    /// The channel.
    pub ebn0_db: f64,
    /// Data bits decoded.
    pub bits: u64,
    /// Wrong ones among them.
    pub bit_errors: u64,
    /// Their share.
    pub ber: f64,
    /// Data bits a second, in millions.
    pub info_mbps: f64,
    /// Code bits a second, in millions.
    pub coded_mbps: f64,
    /// The mean work.
    pub updates_per_sub_block: f64,
    /// How long sub-blocks took.
    #[serde(flatten)]
    pub times: Times,
    /// The same input with the signal taken away.
    pub noise_info_mbps: f64,
    /// How long sub-blocks took on that.
    pub noise: Times,
    /// The encoder's code bits a second, in millions.
    pub encoder_coded_mbps: f64,
    /// The decoder's memory.
    pub workspace_bytes: usize,
    /// The data bits that a bit waits for at most.
    pub latency_bits: usize,
    /// The latency really seen, in sub-blocks. Release 0.1.0 did not store it.
    pub latency_seen: Option<Latency>,
    /// The code.
    pub link: CodeSpec,
    /// The decoder.
    pub receiver: DecoderSpec,
    /// The command that made it.
    pub command: String,
}

impl Speed {
    /// Decodes for about `seconds`, and times noise and the encoder for a part of that.
    /// The CPU and the command are left for the caller to fill in.
    ///
    /// # Errors
    /// If the link, the decoder or the Eb/N0 is refused.
    pub fn measure(
        link: &CodeSpec,
        receiver: &DecoderSpec,
        ebn0_db: f64,
        seed: u64,
        seconds: f64,
    ) -> Outcome<Self> {
        Self::measure_on(1, link, receiver, ebn0_db, seed, seconds)
    }

    /// The same with a decoder on each of `threads` threads. Speeds are those of all together.
    ///
    /// # Errors
    /// Those of [`Self::measure`].
    pub fn measure_on(
        threads: usize,
        link: &CodeSpec,
        receiver: &DecoderSpec,
        ebn0_db: f64,
        seed: u64,
        seconds: f64,
    ) -> Outcome<Self> {
        let benchmark = Benchmark::new(&receiver.config(link)?, seed).with_threads(threads);
        let signal = benchmark.decoder(ebn0_db, seconds)?;
        let noise = benchmark.decoder_on_noise(ebn0_db, seconds / 4.0)?;
        Ok(Self {
            format: FORMAT.0.into(),
            version: receiver.format_version(link).max(if threads > 1 { 3 } else { 1 }),
            threads: (threads > 1).then_some(threads),
            cpu: String::new(),
            backend: signal.backend.into(),
            ebn0_db,
            bits: signal.bits,
            bit_errors: signal.bit_errors,
            ber: signal.bit_errors as f64 / signal.bits as f64,
            info_mbps: signal.info_mbps,
            coded_mbps: signal.info_mbps / link.rate(),
            updates_per_sub_block: signal.updates_per_sub_block,
            times: signal.times,
            noise_info_mbps: noise.info_mbps,
            noise: noise.times,
            encoder_coded_mbps: benchmark.encoder_coded_mbps(seconds / 20.0)?,
            workspace_bytes: receiver.workspace_bytes(link),
            latency_bits: (receiver.latency(link) + 1) * link.payload_bits(),
            latency_seen: Some(signal.latency),
            link: link.clone(),
            receiver: receiver.clone(),
            command: String::new(),
        })
    }

    /// All runs of a file, which messages call `name`.
    ///
    /// # Errors
    /// If reading fails, or a line is no benchmark of a version that this release knows.
    pub fn read_all(reader: Reader, name: &str) -> Outcome<Vec<Self>> {
        Ok(read_lines(reader, name, FORMAT)?.into_iter().map(|(_, speed)| speed).collect())
    }
}
