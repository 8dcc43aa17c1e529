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
/// The codes that the preset `small` is timed with, each at an Eb/N0 at which it delivers.
const SMALL: [(usize, usize, f64); 4] = [(16, 4, 1.05), (8, 4, 1.55), (16, 12, 2.8), (16, 14, 4.1)];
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
    /// Under the preset `small`: the median push and the longest one of each repeat, in microseconds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pushes_us: Vec<[f64; 2]>,
}

/// The least, the median and the greatest.
fn spread(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    [values.first(), values.get(values.len() / 2), values.last()]
        .map(|value| *value.unwrap_or(&f64::NAN))
}

impl SuiteRow {
    /// The slowest repeat, the median and the fastest.
    pub fn spread(&self) -> [f64; 3] {
        spread(self.info_mbps.iter().copied())
    }

    /// The median push and the longest, each as the median over the repeats.
    pub fn push_us(&self) -> Option<[f64; 2]> {
        let median = |kind: usize| spread(self.pushes_us.iter().map(|pushes| pushes[kind]))[1];
        (!self.pushes_us.is_empty()).then(|| [median(0), median(1)])
    }

    fn add(&mut self, info_mbps: f64, bits: u64, bit_errors: u64) {
        self.info_mbps.push(info_mbps);
        self.bits += bits;
        self.bit_errors += bit_errors;
    }
}

/// Runs once with this seed, and adds the result to its row.
type Job = Box<dyn Fn(u64, &mut SuiteRow) -> crate::Result<()>>;

fn decoder_job(config: StreamConfig<'static>, ebn0_db: f64, seconds: f64) -> Job {
    Box::new(move |seed, row| {
        let timing = Benchmark::new(&config, seed).decoder(ebn0_db, seconds)?;
        row.add(timing.info_mbps, timing.bits, timing.bit_errors);
        if config.settings.schedule.runs_one_pass() {
            row.pushes_us.push([timing.times.median_us, timing.longest_call_us]);
        }
        Ok(())
    })
}

fn jobs(backend: BackendName, seconds: f64) -> Outcome<Vec<(SuiteRow, Job)>> {
    let mut jobs: Vec<(SuiteRow, Job)> = Vec::new();
    let row = |part: &str, code: Code, ebn0_db| SuiteRow {
        part: part.into(),
        code: code.to_string(),
        ebn0_db,
        bits: 0,
        bit_errors: 0,
        info_mbps: Vec::new(),
        pushes_us: Vec::new(),
    };
    let config = |preset: Preset, code| {
        let params = preset.params(code);
        let settings = preset.settings(&params).with_backend(backend.backend());
        StreamConfig::new(params).with_settings(settings).with_length(preset.length())
    };
    for (n, k) in CODES {
        let code = Code::new(n, k)?;
        let config = config(Preset::Fast, code);
        for gap in GAPS_DB {
            let ebn0_db = (100.0 * (shannon_limit_db(code.rate())? + gap)).round() / 100.0;
            jobs.push((row("decoder", code, Some(ebn0_db)), decoder_job(config, ebn0_db, seconds)));
        }
        let encode = move |seed, row: &mut SuiteRow| {
            let coded_mbps = Benchmark::new(&config, seed).encoder_coded_mbps(seconds / 2.0)?;
            row.add(coded_mbps * config.params.rate(), 0, 0);
            Ok(())
        };
        jobs.push((row("encoder", code, None), Box::new(encode)));
    }
    for (n, k, ebn0_db) in SMALL {
        let code = Code::new(n, k)?;
        let job = decoder_job(config(Preset::Small, code), ebn0_db, seconds);
        jobs.push((row("decoder, small", code, Some(ebn0_db)), job));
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
        let receive = move |_, row: &mut SuiteRow| {
            let (seconds, errors) = capture.receive(&given)?;
            row.add(capture.bits() as f64 / seconds / 1e6, capture.bits(), errors);
            Ok(())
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
                job(seed.wrapping_add(repeat), row)?;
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
