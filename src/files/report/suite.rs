//! A fixed set of benchmarks, which stands for the whole product on one machine.

use super::json::read_lines;
use crate::Code;
use crate::files::config::BackendName;
use crate::files::io::Reader;
use crate::files::io::fault::Outcome;
use crate::lab::analysis::shannon_limit_db;
use crate::lab::sim::Benchmark;
use crate::lab::sim::link_timing::Capture;
use crate::options::Preset;
use crate::radio::link::{LinkConfig, ReceiverConfig};
use crate::radio::modem::{Modulation, Waveform};
use crate::stream::StreamConfig;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const FORMAT: (&str, u64) = ("bmst-suite", 1);
const CODES: [(usize, usize); 5] = [(8, 1), (16, 4), (8, 4), (16, 12), (16, 14)];
/// The distances from each code's Shannon limit, in dB.
const GAPS_DB: [f64; 3] = [1.0, 2.0, 4.0];
const REPEATS: usize = 5;
const RECEIVER_EBN0_DB: f64 = 2.0;

/// The suite's results: one object of the format `bmst-suite`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suite {
    format: String,
    version: u64,
    /// The release that ran.
    pub bmst: String,
    /// What is known of the CPU, by name.
    pub machine: BTreeMap<String, String>,
    /// What decoded.
    pub backend: String,
    /// The benchmarks.
    pub rows: Vec<SuiteRow>,
}

/// One benchmark, and its repeats.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SuiteRow {
    /// What was timed: the decoder, the encoder or a receiver.
    pub part: String,
    /// The basic code.
    pub code: String,
    /// The channel, which the encoder has none of.
    pub ebn0_db: Option<f64>,
    /// The payload bits decoded in all repeats.
    pub bits: u64,
    /// The wrong ones among them.
    pub bit_errors: u64,
    /// Payload bits a second in each repeat, in millions.
    pub info_mbps: Vec<f64>,
}

impl SuiteRow {
    /// The slowest repeat, the median and the fastest.
    pub fn spread(&self) -> [f64; 3] {
        let mut speeds = self.info_mbps.clone();
        speeds.sort_by(f64::total_cmp);
        [speeds.first(), speeds.get(speeds.len() / 2), speeds.last()]
            .map(|speed| *speed.unwrap_or(&f64::NAN))
    }
}

/// Runs once, with this seed. Gives the speed, the bits and the errors.
type Job = Box<dyn Fn(u64) -> crate::Result<(f64, u64, u64)>>;

fn jobs(backend: BackendName, seconds: f64) -> Outcome<Vec<(SuiteRow, Job)>> {
    let mut jobs: Vec<(SuiteRow, Job)> = Vec::new();
    let row = |part: &str, code: Code, ebn0_db| SuiteRow {
        part: part.into(),
        code: code.to_string(),
        ebn0_db,
        bits: 0,
        bit_errors: 0,
        info_mbps: Vec::new(),
    };
    for (n, k) in CODES {
        let code = Code::new(n, k)?;
        let params = Preset::Fast.params(code);
        let settings = Preset::Fast.settings(&params).with_backend(backend.backend());
        let config = StreamConfig::new(params).with_settings(settings);
        for gap in GAPS_DB {
            let ebn0_db = (100.0 * (shannon_limit_db(code.rate())? + gap)).round() / 100.0;
            let decode = move |seed| {
                let timing = Benchmark::new(&config, seed).decoder(ebn0_db, seconds)?;
                Ok((timing.info_mbps, timing.bits, timing.bit_errors))
            };
            jobs.push((row("decoder", code, Some(ebn0_db)), Box::new(decode)));
        }
        let encode = move |seed| {
            Ok((
                Benchmark::new(&config, seed).encoder_coded_mbps(seconds / 2.0)? * params.rate(),
                0,
                0,
            ))
        };
        jobs.push((row("encoder", code, None), Box::new(encode)));
    }
    let code = Code::new(8, 4)?;
    let link = LinkConfig::new(Preset::Fast.params(code)).with_modulation(Modulation::Qpsk);
    let given = ReceiverConfig::new()
        .with_preset(Preset::Fast)
        .with_wide_carrier(true)
        .with_backend(backend.backend());
    for (part, waveform) in
        [("receiver", None), ("receiver --sps 2", Some(Waveform::new(2.0, 0.35)?))]
    {
        let bytes = (4e6 * seconds).clamp(1e4, 1e6) as usize;
        let capture = Capture::new(&link, waveform, bytes, RECEIVER_EBN0_DB, 1)?;
        let receive = move |_| {
            let (seconds, errors) = capture.receive(&given)?;
            Ok((capture.bits() as f64 / seconds / 1e6, capture.bits(), errors))
        };
        jobs.push((row(part, code, Some(RECEIVER_EBN0_DB)), Box::new(receive)));
    }
    Ok(jobs)
}

impl Suite {
    /// Times each repeat of each benchmark for about `seconds`. Repeats take turns, so that a slow
    /// spell of the machine shows in their spread. The machine is left for the caller to fill in.
    ///
    /// # Errors
    /// If this CPU lacks the back end.
    pub fn measure(backend: BackendName, seconds: f64, seed: u64) -> Outcome<Self> {
        let backend = match backend {
            BackendName::Auto => BackendName::available().last().unwrap_or(backend),
            BackendName::Model => refuse!("the suite times the kernels, and not the model"),
            chosen => chosen,
        };
        let mut jobs = jobs(backend, seconds)?;
        for repeat in 0..REPEATS as u64 {
            for (row, job) in &mut jobs {
                let (speed, bits, errors) = job(seed.wrapping_add(repeat))?;
                row.info_mbps.push(speed);
                (row.bits, row.bit_errors) = (row.bits + bits, row.bit_errors + errors);
            }
        }
        Ok(Self {
            format: FORMAT.0.into(),
            version: FORMAT.1,
            bmst: env!("CARGO_PKG_VERSION").into(),
            machine: BTreeMap::new(),
            backend: backend.name().into(),
            rows: jobs.into_iter().map(|(row, _)| row).collect(),
        })
    }

    /// The last run in a file, which messages call `name`.
    ///
    /// # Errors
    /// If reading fails, or the content is no suite of a version that this release knows.
    pub fn read(reader: Reader, name: &str) -> Outcome<Self> {
        let Some((_, suite)) = read_lines(reader, name, FORMAT)?.pop() else {
            refuse!("{name} holds no run: make one with `bmst bench --suite --json`")
        };
        Ok(suite)
    }
}
