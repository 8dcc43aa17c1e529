//! `bmst bench`: speed and latency on this CPU, from quantised LLRs in to packed bits out.

use crate::failure::Outcome;
use crate::options::command;
use crate::options::decoder::{DecoderOptions, threads_that_fit};
use crate::options::link::CodeOptions;
use crate::options::values::{self, Sweep, tidy};
use bmst::config::BackendName;
use bmst::report::Speed;
use bmst::sim::Benchmark;
use std::process::Command;

/// About what each thread holds of LLRs.
const INPUT_BYTES: usize = 16 << 20;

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
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
}

/// The name that the operating system gives the CPU.
fn cpu_name() -> String {
    let on_linux = || {
        let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        let line = info.lines().find(|line| line.starts_with("model name"))?;
        Some(line.split_once(':')?.1.to_owned())
    };
    let on_macos = || {
        let asked = Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output();
        String::from_utf8(asked.ok()?.stdout).ok()
    };
    let on_windows = || std::env::var("PROCESSOR_IDENTIFIER").ok();
    let name = on_linux().or_else(on_windows).or_else(on_macos).unwrap_or_default();
    let name = if name.trim().is_empty() { "unknown CPU" } else { name.trim() };
    format!("{name} ({})", std::env::consts::ARCH)
}

/// Whether this is a 32-bit ARM build that leaves the CPU's NEON unused.
fn lacks_neon() -> bool {
    let has_neon =
        |info: String| info.split_whitespace().any(|word| word == "neon" || word == "asimd");
    cfg!(all(target_arch = "arm", not(has_arrays)))
        && std::fs::read_to_string("/proc/cpuinfo").is_ok_and(has_neon)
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
    let link = arguments.code.resolve(arguments.decoder.paper)?;
    let receiver = arguments.decoder.resolve_for_speed(&link)?;
    let wanted = arguments.decoder.threads.map_or(1, usize::from);
    let threads = threads_that_fit(wanted, receiver.workspace_bytes(&link) + INPUT_BYTES);
    if lacks_neon() {
        warning!(
            "this CPU has NEON, but this build runs scalar code. For several times the speed, build with RUSTFLAGS=\"-C target-feature=+neon\""
        );
    }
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
            let mut speed = Speed::measure_on(
                threads,
                &link,
                &receiver.on(backend),
                ebn0_db,
                arguments.seed,
                arguments.seconds,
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
