//! Speed and latency on this CPU, from quantised LLRs in to packed bits out.

use super::channel::Channel;
use super::traffic::Traffic;
use crate::any_decoder::{AnyDecoder, LlrBuffer, Llrs, Step};
use crate::encoder::Encoder;
use crate::error::Result;
use crate::stream::StreamConfig;
use std::hint::black_box;
use std::time::Instant;

/// Sub-blocks are made ahead in runs of this many bytes, so that making them disturbs no timing.
const RUN_BYTES: usize = 16 << 20;

/// Time per decided sub-block, in microseconds.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "formats", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Times {
    /// Half take less.
    pub median_us: f64,
    /// One in a hundred takes more.
    pub p99_us: f64,
    /// The longest.
    pub worst_us: f64,
}

/// The sub-blocks that had arrived, from a sub-block itself on, when it was decided.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "formats", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Latency {
    /// Half wait for no more.
    pub median: u64,
    /// One in a hundred waits for more.
    pub p99: u64,
    /// The most.
    pub worst: u64,
}

/// One timed run of a decoder.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// The back end that ran.
    pub backend: &'static str,
    /// Data bits decoded.
    pub bits: u64,
    /// Wrong ones among them.
    pub bit_errors: u64,
    /// Data bits a second, in millions.
    pub info_mbps: f64,
    /// The mean work.
    pub updates_per_sub_block: f64,
    /// How long sub-blocks took.
    pub times: Times,
    /// How long they waited.
    pub latency: Latency,
}

/// Times one link's decoder and encoder, on one thread.
#[derive(Clone, Copy, Debug)]
pub struct Benchmark<'a> {
    config: StreamConfig<'a>,
    seed: u64,
}

struct Run {
    decoder: AnyDecoder<Vec<u8>>,
    seconds: f64,
    /// For each sub-block: the time since the one before was decided, and its latency.
    times: Vec<f64>,
    latencies: Vec<u64>,
    /// The time not yet charged to a sub-block, and the sub-blocks of this frame pushed.
    pending: f64,
    pushed: u64,
    bit_errors: u64,
    updates: u64,
}

impl<'a> Benchmark<'a> {
    /// `seed` is that of data and noise.
    pub fn new(config: &StreamConfig<'a>, seed: u64) -> Self {
        Self { config: *config, seed }
    }

    /// Decodes for about `seconds`.
    pub fn decoder(&self, ebn0_db: f64, seconds: f64) -> Result<Timing> {
        self.decode(ebn0_db, seconds, None)
    }

    /// The same with the signal taken away.
    pub fn decoder_on_noise(&self, ebn0_db: f64, seconds: f64) -> Result<Timing> {
        self.config.validate()?;
        let channel = Channel::new(ebn0_db, self.config.params.rate(), !self.seed)?;
        self.decode(ebn0_db, seconds, Some(channel))
    }

    /// Encodes for about `seconds`, and gives the code bits a second, in millions.
    pub fn encoder_coded_mbps(&self, seconds: f64) -> Result<f64> {
        let params = &self.config.params;
        let mut encoder = Encoder::owned(params)?;
        let mut traffic = Traffic::new(params, 0.0, (0, 0), 1)?;
        let info = traffic.expected();
        let clock = Instant::now();
        let mut bits = 0.0;
        while bits == 0.0 || clock.elapsed().as_secs_f64() < seconds {
            black_box(encoder.push(black_box(info))?);
            bits += params.code_bits() as f64;
        }
        Ok(bits / clock.elapsed().as_secs_f64() / 1e6)
    }

    fn decode(&self, ebn0_db: f64, seconds: f64, mut noise: Option<Channel>) -> Result<Timing> {
        let StreamConfig { params, settings, arithmetic, length, .. } = &self.config;
        self.config.validate()?;
        let decoder = AnyDecoder::owned(params, settings, *arithmetic)?;
        let mut run = Run {
            decoder,
            seconds: 0.0,
            times: Vec::new(),
            latencies: Vec::new(),
            pending: 0.0,
            pushed: 0,
            bit_errors: 0,
            updates: 0,
        };
        let mut llrs = vec![0.0; params.code_bits()];
        let zeros = vec![0; llrs.len().div_ceil(8)];
        let mut inputs: Vec<LlrBuffer> = vec![run.decoder.buffer(llrs.len())];
        let most = (RUN_BYTES / (inputs[0].bytes() + 256)).max(1);
        for frame in 0.. {
            let mut traffic = Traffic::new(params, ebn0_db, (self.seed, frame), *length)?;
            let mut ended = false;
            while !ended {
                let count = run.affordable(seconds).min(most);
                let mut made = 0;
                while made < count {
                    let Some(received) = traffic.send()? else { break };
                    inputs
                        .resize_with(inputs.len().max(made + 1), || run.decoder.buffer(llrs.len()));
                    if let Some(channel) = &mut noise {
                        channel.transmit(&zeros, &mut llrs)?;
                        let signal = (2.0 / channel.sigma().powi(2)) as f32;
                        llrs.iter_mut().for_each(|llr| *llr -= signal);
                    }
                    inputs[made]
                        .store(0, Llrs::F32(if noise.is_some() { &llrs } else { received }))?;
                    made += 1;
                }
                for input in &inputs[..made] {
                    run.pushed += 1;
                    let mut step = Step::Push(input.llrs());
                    while run.step(step, &mut traffic)? {
                        step = Step::Poll;
                    }
                }
                ended = made < count;
                if run.seconds >= seconds {
                    traffic.left = 0;
                }
            }
            while run.step(Step::Finish, &mut traffic)? {}
            run.pushed = 0;
            if run.seconds >= seconds || seconds.is_nan() {
                break;
            }
        }
        Ok(run.timing(params.payload_bits()))
    }
}

impl Run {
    /// The sub-blocks to make next. Runs start short, to learn how many the time allows.
    fn affordable(&self, seconds: f64) -> usize {
        let pace = self.times.len() as f64 / self.seconds;
        ((pace * (seconds - self.seconds)) as usize).min(4 * self.times.len()).max(1)
    }

    /// Times one call. Returns whether a sub-block was decided.
    fn step(&mut self, step: Step, traffic: &mut Traffic) -> Result<bool> {
        let clock = Instant::now();
        let decision = self.decoder.step(step, None)?;
        let seconds = clock.elapsed().as_secs_f64();
        self.seconds += seconds;
        self.pending += seconds;
        if let Some(decision) = decision {
            self.times.push(core::mem::take(&mut self.pending));
            self.latencies.push(self.pushed - decision.status.index);
            self.bit_errors += traffic.errors_in(decision.bits);
            self.updates += u64::from(decision.status.updates);
        }
        Ok(decision.is_some())
    }

    fn timing(mut self, bits_each: usize) -> Timing {
        self.times.sort_unstable_by(f64::total_cmp);
        let count = self.times.len();
        self.latencies.sort_unstable();
        let places = [0.5, 0.99, 1.0].map(|share| ((count - 1) as f64 * share).round() as usize);
        let [median_us, p99_us, worst_us] = places.map(|place| 1e6 * self.times[place]);
        let [median, p99, worst] = places.map(|place| self.latencies[place]);
        let bits = count as u64 * bits_each as u64;
        Timing {
            backend: self.decoder.backend_name(),
            bits,
            bit_errors: self.bit_errors,
            info_mbps: bits as f64 / self.seconds / 1e6,
            updates_per_sub_block: self.updates as f64 / count as f64,
            times: Times { median_us, p99_us, worst_us },
            latency: Latency { median, p99, worst },
        }
    }
}
