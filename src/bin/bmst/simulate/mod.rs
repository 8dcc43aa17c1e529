//! `bmst simulate`: Monte Carlo error rates.

mod cluster;
mod output;
mod session;

use crate::failure::{Failure, Outcome};
use crate::files::refuse_overwrite;
use crate::options::decoder::{DecoderOptions, threads_that_fit};
use crate::options::link::CodeOptions;
use crate::options::values::{self, Sweep, tidy};
use crate::options::ways::WayOptions;
use crate::plot;
use bmst::config::{CodeSpec, DecoderSpec};
use bmst::modem::Modulation;
use bmst::report::ResultsFile;
use bmst::sim::StopRule;
use cluster::{Cluster, interrupted};
use output::{Output, Style};
use session::Session;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Eb/N0 in dB [default: from about 0.5 dB above the Shannon limit]
    #[arg(long, value_name = "DB|FROM:STEP:TO", allow_hyphen_values = true)]
    ebn0: Option<Sweep>,
    /// Es/N0 in dB, in place of Eb/N0
    #[arg(
        long,
        value_name = "DB|FROM:STEP:TO",
        allow_hyphen_values = true,
        conflicts_with = "ebn0"
    )]
    esn0: Option<Sweep>,
    /// Search for the lowest Eb/N0, in steps of 0.01 dB, that gives this BER, and confirm it on other seeds
    #[arg(long, value_name = "BER", value_parser = values::error_rate, conflicts_with_all = ["ebn0", "esn0", "min_errors"])]
    required: Option<f64>,
    /// Search in float too, and report what fixed point costs in dB
    #[arg(long, requires = "required", conflicts_with = "paper")]
    loss: bool,
    /// End a point with the frame that brings this many bit errors
    #[arg(long, value_name = "E", value_parser = values::count)]
    min_errors: Option<u64>,
    /// End a point after this many information bits [default: 2e7, or 1e9 with --min-errors]
    #[arg(long, value_name = "X", value_parser = values::count)]
    max_bits: Option<u64>,
    /// End a point after this many seconds [default: 60, unless errors or bits are limited]
    #[arg(long, value_name = "SECONDS", value_parser = values::positive)]
    max_time: Option<f64>,
    /// The seed of data and noise [default: 1]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// What to send. The demapper knows the channel, and no markers are counted
    #[arg(long, default_value = "bpsk", value_parser = values::modulation())]
    modulation: Modulation,
    /// Simulate the basic code alone
    #[arg(long, conflicts_with = "memory")]
    basic: bool,
    /// Print one JSON object a point
    #[arg(long)]
    json: bool,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Keep the counts in this file as they grow, and carry on from what it holds
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// Draw the curve, with its genie bound and the Shannon limit
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    ways: WayOptions,
}

impl Arguments {
    fn link(&self) -> Outcome<CodeSpec> {
        let mut options = self.code.clone();
        if self.basic {
            options.memory = Some(0);
        }
        let mut link = options.resolve(self.decoder.paper)?;
        link.modulation = self.modulation;
        Ok(link)
    }

    fn stop_rule(&self) -> StopRule {
        let chosen =
            self.min_errors.is_some() || self.max_bits.is_some() || self.required.is_some();
        let default_bits = if self.min_errors.is_some() { 1e9 } else { 2e7 };
        // A search needs bits enough to count some errors at its target.
        let default_bits = self.required.map_or(default_bits, |ber| (200.0 / ber).clamp(2e7, 1e18));
        let mut stop = StopRule::new(self.max_bits.unwrap_or(default_bits.round() as u64));
        stop.errors = self.min_errors.unwrap_or(stop.errors);
        stop.seconds = self.max_time.or((!chosen).then_some(60.0));
        stop
    }

    fn points(&self, link: &CodeSpec) -> Vec<f64> {
        match (&self.ebn0, &self.esn0) {
            (Some(sweep), _) => sweep.0.clone(),
            (_, Some(sweep)) => sweep.0.iter().map(|esn0| tidy(esn0 - link.rate_db())).collect(),
            _ if link.memory == 0 => (0..=5).map(|step| f64::from(2 * step)).collect(),
            _ => {
                let first = (link.limit_db() * 10.0).round() / 10.0;
                let gaps = if link.outer.is_some() {
                    [0.6, 1.0, 1.8, 3.8, 5.8]
                } else {
                    [0.4, 0.5, 0.7, 1.0, 1.8]
                };
                gaps.map(|gap| tidy(first + gap)).into()
            }
        }
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    #[cfg(not(feature = "mpi"))]
    cluster::refuse_ranks(arguments.seed.is_some())?;
    if arguments.results.as_deref().is_some_and(|path| path == "-") {
        refuse!(
            "--results is read again to resume, so it must be a file, and not -: use --json for standard output"
        );
    }
    let link = arguments.link()?;
    let mut receiver = arguments.decoder.resolve(&link, arguments.code.preset)?;
    arguments.ways.apply(&mut receiver, &link, arguments.code.preset, link.outer.is_some())?;
    if arguments.loss && receiver.fixed_point().is_none() {
        refuse!("--loss compares fixed point with float: choose --precision i8 or i16");
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let wanted = arguments.decoder.threads.map_or(cores, usize::from);
    let largest = if arguments.loss { receiver.in_float() } else { receiver.clone() };
    let threads =
        threads_that_fit(wanted, largest.stream_bytes(&link) + link.params().encoder_bytes());
    let Some(cluster) = Cluster::join(&link, threads)? else { return Ok(()) };
    lead(arguments, &link, &receiver, &cluster)
}

fn lead(
    arguments: &Arguments,
    link: &CodeSpec,
    receiver: &DecoderSpec,
    cluster: &Cluster,
) -> Outcome {
    let store = arguments.results.as_deref().map(ResultsFile::open).transpose()?;
    if let Some(path) = &arguments.plot {
        refuse_overwrite(
            path,
            arguments.results.as_deref().into_iter().chain(arguments.code.file()),
        )?;
    }
    let style = match (arguments.json, arguments.csv) {
        (true, _) => Style::Json,
        (_, true) => Style::Csv,
        _ => Style::Table,
    };
    let mut output = Output::new(style);
    let session = Session {
        link,
        cluster,
        store,
        seed: arguments.seed.unwrap_or(1),
        stop: arguments.stop_rule(),
    };
    let mut records = Vec::new();
    if let Some(target) = arguments.required {
        records = session.required(receiver, target, arguments.loss)?;
        records.iter().try_for_each(|record| output.print(record))?;
    } else {
        for ebn0_db in arguments.points(link) {
            if let Some(record) = session.measure(receiver, ebn0_db)? {
                output.print(&record)?;
                records.push(record);
            }
            if interrupted() {
                break;
            }
        }
    }
    if let Some(path) = arguments.plot.as_ref().filter(|_| !records.is_empty()) {
        plot::ber::draw(&records, None, path)?;
    }
    if interrupted() { Err(Failure::Interrupted) } else { Ok(()) }
}
