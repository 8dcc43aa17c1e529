//! `bmst bench`: speed and latency on this CPU, from quantised LLRs in to packed bits out.

mod machine;
mod suite;

use crate::failure::Outcome;
use crate::options::command;
use crate::options::decoder::{DecoderOptions, threads_that_fit};
use crate::options::link::CodeOptions;
use crate::options::values::{self, Sweep, tidy};
use bmst::config::BackendName;
use bmst::report::Speed;
use bmst::sim::Benchmark;
use machine::{Rivals, cpu_name, lacks_neon};
use std::path::PathBuf;

/// About what each thread holds of LLRs.
const INPUT_BYTES: usize = 16 << 20;

/// Beside a vector unit, `scalar` is only a yardstick, and gets this share of the time.
const SCALAR_SHARE: f64 = 0.1;

#[derive(clap::Args)]
pub struct Arguments {
    /// Eb/N0 in dB [default: 1 dB above the Shannon limit]
    #[arg(long, value_name = "DB|FROM:STEP:TO", allow_hyphen_values = true)]
    ebn0: Option<Sweep>,
    /// Decoding time for each back end and point
    #[arg(long, value_name = "SECONDS", default_value_t = 1.0, value_parser = values::positive)]
    seconds: f64,
    /// The seed of data and noise
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Print one JSON object for each back end and point
    #[arg(long)]
    json: bool,
    /// Time five rates at three Eb/N0, the preset small, the encoder and the whole receiver, in about a minute. It takes --backend
    #[arg(long)]
    suite: bool,
    /// Set the suite beside a run that `--suite --json` stored. Implies --suite
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    against: Option<PathBuf>,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
}

fn print_row(speed: &Speed) -> Outcome {
    let Speed {
        backend, ebn0_db, ber, bit_errors, bits, info_mbps, coded_mbps, times, noise, ..
    } = speed;
    say!(
        "{backend:8} {ebn0_db:6.2} {ber:8.1e} {bit_errors:7} {bits:10} {info_mbps:8.2} {coded_mbps:8.2} {:8.1} {:9.1} {:9.1} {:9.1} {:9.2} {:9.1} {:>19}",
        speed.updates_per_sub_block,
        times.median_us,
        times.p99_us,
        times.worst_us,
        speed.noise_info_mbps,
        noise.worst_us,
        speed
            .latency_seen
            .map_or(String::new(), |seen| format!("{}/{}/{}", seen.median, seen.p99, seen.worst)),
    )
}

pub fn run(arguments: &Arguments) -> Outcome {
    if lacks_neon() {
        warning!(
            "this CPU has NEON, but this build runs scalar code. For several times the speed, build with RUSTFLAGS=\"-C target-feature=+neon\""
        );
    }
    let rivals = Rivals::watch();
    let Arguments { seconds, seed, json, against, decoder, .. } = arguments;
    if arguments.suite || against.is_some() {
        suite::run(decoder.backend, *seconds, *seed, *json, against.as_deref())?;
    } else {
        time_one_code(arguments)?;
    }
    rivals.warn();
    Ok(())
}

fn time_one_code(arguments: &Arguments) -> Outcome {
    let link = arguments.code.resolve(arguments.decoder.paper)?;
    let receiver = arguments.decoder.resolve_for_speed(&link, arguments.code.preset)?;
    let wanted = arguments.decoder.threads.map_or(1, usize::from);
    let threads = threads_that_fit(wanted, receiver.workspace_bytes(&link) + INPUT_BYTES);
    let backends: Vec<BackendName> = match receiver.backend {
        BackendName::Auto if receiver.fixed_point().is_some() => BackendName::available().collect(),
        chosen => vec![chosen],
    };
    let default = || vec![tidy((10.0 * link.limit_db()).round() / 10.0 + 1.0)];
    let cpu = cpu_name();
    if !arguments.json {
        let encoder_mbps =
            Benchmark::new(&link.config(), 0).encoder_coded_mbps(arguments.seconds / 10.0)?;
        let crew =
            if threads > 1 { format!("{threads} threads together") } else { "one thread".into() };
        say!("# {cpu}, {crew}\n# {link}\n# {receiver}")?;
        say!(
            "# workspace {} bytes; the encoder makes {encoder_mbps:.0} Mbit/s of code bits",
            receiver.workspace_bytes(&link)
        )?;
        say!(
            "{:44}------ Mbit/s -  ------- per sub-block, times in µs --  --- on pure noise -  -- in sub-blocks -",
            ""
        )?;
        say!(
            "back end  Eb/N0      BER  errors       bits     info    coded  updates    median       99%     worst    Mbit/s     worst  latency 50/99/100%"
        )?;
    }
    for ebn0_db in arguments.ebn0.clone().map_or_else(default, |sweep| sweep.0) {
        for &backend in &backends {
            let is_yardstick = backend == BackendName::Scalar && backends.len() > 1;
            let mut speed = Speed::measure_on(
                threads,
                &link,
                &receiver.on(backend),
                ebn0_db,
                arguments.seed,
                arguments.seconds * if is_yardstick { SCALAR_SHARE } else { 1.0 },
            )?;
            speed.cpu.clone_from(&cpu);
            speed.command = command();
            if arguments.json {
                say!("{}", serde_json::to_string(&speed)?)?
            } else {
                print_row(&speed)?
            }
        }
    }
    Ok(())
}
