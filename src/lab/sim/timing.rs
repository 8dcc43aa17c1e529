//! Speed and latency on this CPU, from quantised LLRs in to packed bits out.

use super::channel::Channel;
use super::traffic::Traffic;
use crate::any_decoder::{AnyDecoder, Call, LlrBuffer, Llrs};
use crate::codec::encoder::Encoder;
use crate::codec::error::{Error, Result};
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
    /// The longest single call of the decoder, in microseconds.
    pub longest_call_us: f64,
    /// How long they waited.
    pub latency: Latency,
}

/// Times one link's decoder and encoder.
#[derive(Clone, Copy, Debug)]
pub struct Benchmark<'a> {
    config: StreamConfig<'a>,
    seed: u64,
    threads: usize,
}

/// One thread's decoder, and its frame.
struct Run {
    traffic: Traffic,
    /// Stands in for the traffic's LLRs.
    noise: Option<Channel>,
    /// Sub-blocks that have been made ahead, and how many of them are new.
    inputs: Vec<LlrBuffer>,
    made: usize,
    decoder: AnyDecoder<Vec<u8>>,
    seconds: f64,
    longest_call: f64,
    /// For each sub-block: the time since the one before was decided, and its latency.
    times: Vec<f64>,
    latencies: Vec<u64>,
    /// The time not yet charged to a sub-block, and the sub-blocks of this frame pushed.
    pending: f64,
    pushed: u64,
    /// Decisions are checked once the clock has stopped.
    unchecked: Vec<u8>,
    bit_errors: u64,
    updates: u64,
}

impl<'a> Benchmark<'a> {
    /// `seed` is that of data and noise.
    pub fn new(config: &StreamConfig<'a>, seed: u64) -> Self {
        Self { config: *config, seed, threads: 1 }
    }

    /// Runs this many decoders side by side, each on its own frames, and times them together.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Decodes for about `seconds`.
    ///
    /// # Errors
    /// If the stream or the Eb/N0 is refused, or the allocator has no room.
    pub fn decoder(&self, ebn0_db: f64, seconds: f64) -> Result<Timing> {
        self.decode(ebn0_db, seconds, None)
    }

    /// The same with the signal taken away.
    ///
    /// # Errors
    /// Those of [`Self::decoder`].
    pub fn decoder_on_noise(&self, ebn0_db: f64, seconds: f64) -> Result<Timing> {
        self.config.validate()?;
        let channel = Channel::new(ebn0_db, self.config.params.rate(), !self.seed)?;
        self.decode(ebn0_db, seconds, Some(channel))
    }

    /// Encodes for about `seconds`, and gives the code bits a second, in millions.
    ///
    /// # Errors
    /// If the stream is refused, or the allocator has no room.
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

    fn decode(&self, ebn0_db: f64, seconds: f64, noise: Option<Channel>) -> Result<Timing> {
        let StreamConfig { params, settings, arithmetic, length, .. } = &self.config;
        self.config.validate()?;
        let mut frames = (0..).map(|frame| {
            Traffic::new(params, ebn0_db, (self.seed, frame), *length)
                .map(Traffic::with_pooled_noise)
        });
        let mut runs = Vec::new();
        for traffic in frames.by_ref().take(self.threads) {
            runs.push(Run::new(
                AnyDecoder::owned(params, settings, *arithmetic)?,
                traffic?,
                noise.clone(),
            ));
        }
        let most = (RUN_BYTES / (runs[0].decoder.buffer(params.code_bits()).bytes() + 256)).max(1);
        let mut together = 0.0;
        loop {
            let count = runs[0].affordable(seconds).min(most);
            side_by_side(&mut runs, |run| run.make(count))?;
            let clock = Instant::now();
            side_by_side(&mut runs, |run| run.decode(count))?;
            together += clock.elapsed().as_secs_f64();
            runs.iter_mut().for_each(Run::count_errors);
            let is_late = runs[0].seconds >= seconds || seconds.is_nan();
            if runs[0].made < count && is_late {
                break;
            } else if runs[0].made < count {
                runs.iter_mut()
                    .zip(&mut frames)
                    .try_for_each(|(run, next)| next.map(|next| run.traffic = next))?;
            } else if is_late {
                runs.iter_mut().for_each(|run| run.traffic.left = 0);
            }
        }
        let mut all = runs.swap_remove(0);
        for run in runs {
            all.times.extend(run.times);
            all.latencies.extend(run.latencies);
            all.bit_errors += run.bit_errors;
            all.updates += run.updates;
            all.longest_call = all.longest_call.max(run.longest_call);
            all.seconds = together;
        }
        Ok(all.timing(params.payload_bits()))
    }
}

fn side_by_side(runs: &mut [Run], work: impl Fn(&mut Run) -> Result<()> + Sync) -> Result<()> {
    let [own, others @ ..] = runs else { return Ok(()) };
    std::thread::scope(|scope| {
        let start = |run| std::thread::Builder::new().spawn_scoped(scope, || work(run));
        let started: std::io::Result<Vec<_>> = others.iter_mut().map(start).collect();
        let started = started
            .or(Err(Error::Invalid { name: "threads", rule: "as few as the system allows" }))?;
        work(own)?;
        started.into_iter().try_for_each(|thread| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })
}

impl Run {
    fn new(decoder: AnyDecoder<Vec<u8>>, traffic: Traffic, noise: Option<Channel>) -> Self {
        Self {
            traffic,
            noise,
            inputs: Vec::new(),
            made: 0,
            decoder,
            seconds: 0.0,
            longest_call: 0.0,
            times: Vec::new(),
            latencies: Vec::new(),
            pending: 0.0,
            pushed: 0,
            unchecked: Vec::new(),
            bit_errors: 0,
            updates: 0,
        }
    }

    /// The sub-blocks to make next. Runs start short, to learn how many the time allows.
    fn affordable(&self, seconds: f64) -> usize {
        let pace = self.times.len() as f64 / self.seconds;
        ((pace * (seconds - self.seconds)) as usize).min(4 * self.times.len()).max(1)
    }

    /// Makes `count` sub-blocks, or fewer where the frame ends.
    fn make(&mut self, count: usize) -> Result<()> {
        let mut silence = Vec::new();
        self.made = 0;
        while self.made < count {
            let Some(mut llrs) = self.traffic.send()? else { break };
            if let Some(channel) = &mut self.noise {
                silence.resize(llrs.len(), 0.0);
                channel.transmit(&vec![0; llrs.len().div_ceil(8)], &mut silence)?;
                let signal = (2.0 / channel.sigma().powi(2)) as f32;
                silence.iter_mut().for_each(|llr| *llr -= signal);
                llrs = &silence;
            }
            if self.made == self.inputs.len() {
                self.inputs.push(self.decoder.buffer(llrs.len()));
            }
            self.inputs[self.made].store(0, Llrs::F32(llrs))?;
            self.made += 1;
        }
        Ok(())
    }

    /// Decodes what has been made, and finishes the frame if that was less than `count`.
    fn decode(&mut self, count: usize) -> Result<()> {
        let inputs = core::mem::take(&mut self.inputs);
        for input in &inputs[..self.made] {
            self.pushed += 1;
            let mut step = Call::Push(input.llrs());
            while self.step(step)? {
                step = Call::Poll;
            }
        }
        self.inputs = inputs;
        if self.made < count {
            while self.step(Call::Finish)? {}
            self.pushed = 0;
        }
        Ok(())
    }

    /// Times one call. Returns whether a sub-block was decided.
    fn step(&mut self, step: Call) -> Result<bool> {
        let clock = Instant::now();
        let decision = self.decoder.step(step, None)?;
        let seconds = clock.elapsed().as_secs_f64();
        self.seconds += seconds;
        self.pending += seconds;
        self.longest_call = self.longest_call.max(seconds);
        if let Some(decision) = decision {
            self.times.push(core::mem::take(&mut self.pending));
            self.latencies.push(self.pushed - decision.status.index);
            self.unchecked.extend_from_slice(decision.bits);
            self.updates += u64::from(decision.status.updates);
        }
        Ok(decision.is_some())
    }

    fn count_errors(&mut self) {
        for bits in self.unchecked.chunks(self.traffic.bytes_each()) {
            self.bit_errors += self.traffic.errors_in(bits);
        }
        self.unchecked.clear();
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
            longest_call_us: 1e6 * self.longest_call,
            latency: Latency { median, p99, worst },
        }
    }
}
