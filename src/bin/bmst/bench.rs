//! `bmst bench`: speed and latency on this CPU, from quantised LLRs in to packed bits out.

use crate::any_decoder::{AnyDecoder, Input};
use crate::failure::Outcome;
use crate::options::decoder::DecoderOptions;
use crate::options::link::{CodeOptions, Link};
use crate::options::receiver::{BackendName, Receiver};
use crate::options::values::{self, Sweep, tidy};
use crate::results::speed::{FORMAT, Speed, Times};
use crate::traffic::Traffic;
use bmst::{Channel, Encoder};
use std::hint::black_box;
use std::time::Instant;

/// Sub-blocks are made ahead in runs of this many bytes, so that making them disturbs no timing.
const RUN_BYTES: usize = 16 << 20;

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

#[derive(Default)]
struct Run {
    seconds: f64,
    /// Of each call that decided a sub-block.
    times: Vec<f64>,
    bit_errors: u64,
    updates: u64,
}

struct Bench<'a> {
    link: &'a Link,
    ebn0_db: f64,
    seed: u64,
}

impl Bench<'_> {
    /// Decodes frames for about `seconds`. With `noise`, that takes the place of the signal.
    fn decode(
        &self,
        decoder: &mut AnyDecoder,
        seconds: f64,
        mut noise: Option<Channel>,
    ) -> Outcome<Run> {
        let mut run = Run::default();
        let mut llrs = vec![0.0; self.link.code_bits()];
        let zeros = vec![0; llrs.len().div_ceil(8)];
        let most = (RUN_BYTES / (decoder.input().bytes() + 256)).max(1);
        let mut inputs: Vec<Input> = Vec::new();
        for frame in 0.. {
            let mut traffic =
                Traffic::new(self.link, self.ebn0_db, (self.seed, frame), self.link.length)?;
            // Runs start short, to learn how many sub-blocks the time allows.
            let mut pushed = 0;
            let mut ended = false;
            while !ended {
                let pace = run.times.len() as f64 / run.seconds;
                let affordable =
                    if run.times.is_empty() { 0.0 } else { pace * (seconds - run.seconds) };
                let count = (affordable as usize).clamp(1, (4 * run.times.len()).clamp(1, most));
                let mut made = 0;
                if run.seconds >= seconds && pushed > 0 {
                    traffic.left = 0;
                }
                while made < count && !ended {
                    let Some(received) = traffic.send()? else {
                        ended = true;
                        break;
                    };
                    inputs.resize_with(inputs.len().max(made + 1), || decoder.input());
                    if let Some(channel) = &mut noise {
                        channel.transmit(&zeros, &mut llrs)?;
                        let signal = (2.0 / channel.sigma().powi(2)) as f32;
                        llrs.iter_mut().for_each(|llr| *llr -= signal);
                    }
                    inputs[made].set(if noise.is_some() { &llrs } else { received })?;
                    made += 1;
                }
                for input in &inputs[..made] {
                    run.step(decoder, Some(input), &mut traffic)?;
                }
                pushed += made;
            }
            while run.step(decoder, None, &mut traffic)? {}
            if run.seconds >= seconds {
                break;
            }
        }
        Ok(run)
    }

    fn measure(
        &self,
        receiver: &Receiver,
        seconds: f64,
        cpu: &str,
        encoder_coded_mbps: f64,
    ) -> Outcome<Speed> {
        let link = self.link;
        let mut decoder = AnyDecoder::new(self.link, receiver)?;
        let mut signal = self.decode(&mut decoder, seconds, None)?;
        let channel = Channel::new(self.ebn0_db, link.code.rate(), !self.seed)?;
        let mut noise = self.decode(&mut decoder, seconds / 4.0, Some(channel))?;
        let bits = |run: &Run| (run.times.len() * link.info_bits()) as u64;
        let mbps = |run: &Run| bits(run) as f64 / run.seconds / 1e6;
        Ok(Speed {
            format: FORMAT.0.into(),
            version: FORMAT.1,
            cpu: cpu.into(),
            backend: decoder.backend().into(),
            ebn0_db: self.ebn0_db,
            bits: bits(&signal),
            bit_errors: signal.bit_errors,
            ber: signal.bit_errors as f64 / bits(&signal) as f64,
            info_mbps: mbps(&signal),
            coded_mbps: mbps(&signal) / link.code.rate(),
            updates_per_sub_block: signal.updates as f64 / signal.times.len() as f64,
            times: signal.percentiles(),
            noise_info_mbps: mbps(&noise),
            noise: noise.percentiles(),
            encoder_coded_mbps,
            workspace_bytes: receiver.workspace_bytes(link),
            latency_bits: (receiver.latency(link) + 1) * link.info_bits(),
            link: link.clone(),
            receiver: receiver.clone(),
            command: crate::results::command(),
        })
    }
}

impl Run {
    /// Times one push or, without input, one finish. Returns whether a sub-block was decided.
    fn step(
        &mut self,
        decoder: &mut AnyDecoder,
        input: Option<&Input>,
        traffic: &mut Traffic,
    ) -> Outcome<bool> {
        let clock = Instant::now();
        let decision = match input {
            Some(input) => decoder.push(input)?,
            None => decoder.finish()?,
        };
        let seconds = clock.elapsed().as_secs_f64();
        self.seconds += seconds;
        if let Some((bits, status)) = decision {
            self.times.push(seconds);
            self.bit_errors += traffic.errors_in(bits);
            self.updates += u64::from(status.updates());
        }
        Ok(decision.is_some())
    }

    fn percentiles(&mut self) -> Times {
        self.times.sort_unstable_by(f64::total_cmp);
        let at =
            |share: f64| 1e6 * self.times[((self.times.len() - 1) as f64 * share).round() as usize];
        Times { median_us: at(0.5), p99_us: at(0.99), worst_us: at(1.0) }
    }
}

fn encoder_coded_mbps(link: &Link, seconds: f64) -> Outcome<f64> {
    let mut encoder = Encoder::owned(&link.params())?;
    let mut traffic = Traffic::new(link, 0.0, (0, 0), 1)?;
    let info = traffic.expected();
    let clock = Instant::now();
    let mut count = 0;
    while count == 0 || clock.elapsed().as_secs_f64() < seconds {
        black_box(encoder.push(black_box(info))?);
        count += 1;
    }
    Ok((count * link.code_bits()) as f64 / clock.elapsed().as_secs_f64() / 1e6)
}

fn cpu_name() -> String {
    let mut system = sysinfo::System::new();
    system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
    let brand =
        system.cpus().first().map(|cpu| cpu.brand().trim()).filter(|brand| !brand.is_empty());
    format!("{} ({})", brand.unwrap_or("unknown CPU"), std::env::consts::ARCH)
}

fn print_row(speed: &Speed) -> Outcome {
    let Speed {
        backend, ebn0_db, ber, bit_errors, bits, info_mbps, coded_mbps, times, noise, ..
    } = speed;
    say!(
        "{backend:8} {ebn0_db:6.2} {ber:8.1e} {bit_errors:7} {bits:10} {info_mbps:8.2} {coded_mbps:8.2} {:8.1} {:9.1} {:9.1} {:9.1} {:9.2} {:9.1}",
        speed.updates_per_sub_block,
        times.median_us,
        times.p99_us,
        times.worst_us,
        speed.noise_info_mbps,
        noise.worst_us,
    )
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.code.resolve(arguments.decoder.paper)?;
    let receiver = arguments.decoder.resolve(&link)?;
    AnyDecoder::new(&link, &receiver)?;
    if arguments.decoder.threads.is_some_and(|threads| threads > 1) {
        warning!("bench times one thread: for more, time `bmst decode --threads`");
    }
    let backends: Vec<BackendName> = match receiver.backend {
        BackendName::Auto if receiver.fixed_point().is_some() => BackendName::available().collect(),
        chosen => vec![chosen],
    };
    let default = || vec![tidy((10.0 * link.limit_db()).round() / 10.0 + 1.0)];
    let cpu = cpu_name();
    let encoder_mbps = encoder_coded_mbps(&link, arguments.seconds / 10.0)?;
    if !arguments.json {
        say!("# {cpu}, one thread\n# {link}\n# {receiver}")?;
        say!(
            "# workspace {} bytes; the encoder makes {encoder_mbps:.0} Mbit/s of code bits",
            receiver.workspace_bytes(&link)
        )?;
        say!(
            "{:44}------ Mbit/s -  ------- per sub-block, times in µs --  --- on pure noise -",
            ""
        )?;
        say!(
            "back end  Eb/N0      BER  errors       bits     info    coded  updates    median       99%     worst    Mbit/s     worst"
        )?;
    }
    for ebn0_db in arguments.ebn0.clone().map_or_else(default, |sweep| sweep.0) {
        let bench = Bench { link: &link, ebn0_db, seed: arguments.seed };
        for &backend in &backends {
            let speed =
                bench.measure(&receiver.on(backend), arguments.seconds, &cpu, encoder_mbps)?;
            if arguments.json {
                say!("{}", serde_json::to_string(&speed)?)?
            } else {
                print_row(&speed)?
            }
        }
    }
    Ok(())
}
