//! The channel on symbols, with the faults of a real capture.

use super::arguments::{Arguments, Faults};
use super::source::{Source, Symbols};
use crate::failure::{Outcome, cannot};
use crate::files::{SampleOutput, input_name, require_room};
use crate::plan::{PATIENCE, open_plan};
use bmst::io::CaptureFormat;
use bmst::modem::Modulation;
use bmst::sim::Air;
use std::path::{Path, PathBuf};

/// Samples of noise made at a time.
const CHUNK: u64 = 1 << 15;
/// An integer's full scale leaves room for noise of this many deviations.
const HEADROOM: f32 = 4.0;

/// Whether the output is a capture, and not the LLRs or BPSK samples that `decode` reads.
pub fn is_wanted(source: &Source, arguments: &Arguments) -> bool {
    let Faults { lead_in, lead_out, rotation, gain, slip } = &arguments.faults;
    let has_faults =
        lead_in.or(*lead_out).is_some() || rotation.or(*gain).is_some() || !slip.is_empty();
    let is_named = CaptureFormat::of(&arguments.output) == Some(CaptureFormat::CF32);
    source.is_transmission
        || matches!(source.symbols, Symbols::Samples(..))
        || has_faults
        || arguments.llrs.capture_format().is_some()
        || arguments.air.is_used()
        || is_named && arguments.modulation.is_some()
        || arguments.samples && source.modulation != Modulation::Bpsk
}

pub fn run(mut source: Source, arguments: &Arguments) -> Outcome {
    let faults = &arguments.faults;
    if arguments.llrs.llr_scale.is_some() {
        warning!("--llr-scale has no effect: OUT gets samples, whose level --gain sets");
    }
    let named = arguments.llrs.as_capture_format().or(CaptureFormat::of(&arguments.output));
    let format = named.unwrap_or(CaptureFormat::CF32);
    require_room(format, source.modulation)?;
    let waveform = arguments.waveform.resolve()?;
    let samples = waveform.map_or(1.0, |waveform| waveform.samples());
    if source.is_adaptive && arguments.ebn0.is_some() {
        refuse!("an adaptive transmission has no one rate, and so no Eb/N0: give --esn0 or --plan");
    }
    let plan = arguments.plan.as_ref().map(|path| open_plan(path)).transpose()?;
    if plan.as_ref().is_some_and(|plan| !plan.has_line()) {
        refuse!("no line of --plan came in {PATIENCE:?}, so the noise is not known");
    }
    let sigma_at = |esn0_db: f64| (0.5 * samples / 10f64.powf(esn0_db / 10.0)).sqrt();
    let channel = arguments.channel(source.modulation, source.data_bits, samples)?;
    let impairments = arguments.air.resolve(samples)?;
    let signal = waveform.map_or(Modulation::PEAK, |waveform| waveform.peak(source.modulation));
    let most_sigma =
        plan.as_ref().map_or(channel.sigma(), |plan| sigma_at(plan.lowest_db(0..u64::MAX)));
    let peak = signal + impairments.dc.abs() + HEADROOM * most_sigma as f32;
    let peak = impairments.clip.map_or(peak, |level| level.min(peak));
    let air = Air::new(channel, impairments, arguments.seed)?;
    let inputs: Vec<&Path> = source
        .paths
        .iter()
        .map(PathBuf::as_path)
        .chain(arguments.code.file())
        .chain(arguments.plan.as_deref())
        .collect();
    let output = SampleOutput::create(&arguments.output, format, peak, &inputs)?;
    let (sine, cosine) = faults.rotation.unwrap_or(0.0).to_radians().sin_cos();
    let turn = [cosine, sine]
        .map(|part| (part * faults.gain.unwrap_or(1.0) * arguments.llrs.sign()) as f32);
    let mut capture = Capture { air, turn, output };
    let mut plan = plan.zip(arguments.plan.as_deref());
    // Sets the noise for the sample `start`, and gives the first sample that has another.
    let mut follow_plan = |air: &mut Air, start: u64| -> Outcome<u64> {
        let Some((plan, path)) = &mut plan else { return Ok(u64::MAX) };
        let symbol = (start as f64 / samples) as u64;
        plan.update(symbol).map_err(cannot("use the plan", input_name(path)))?;
        air.set_sigma(sigma_at(plan.lowest_db(symbol..symbol)));
        let next = plan.next_step(symbol).map(|next| (next as f64 * samples).ceil() as u64);
        Ok(next.unwrap_or(u64::MAX).max(start + 1))
    };
    follow_plan(&mut capture.air, 0)?;
    capture.noise(faults.lead_in.unwrap_or(0))?;
    let mut start = 0;
    loop {
        let symbols = source.read().map_err(cannot("read", input_name(&arguments.input)))?;
        if symbols.is_empty() {
            break;
        }
        let end = start + symbols.len() as u64;
        let mut rest = &symbols[..];
        // Each run lies between two places where a slip starts or ends, or where the plan has a step.
        while start < end {
            let dropped = |&(at, gained): &(u64, i64)| at..at + (-gained).max(0) as u64;
            let places = faults.slip.iter().map(dropped).flat_map(|span| [span.start, span.end]);
            let stop = places.filter(|&place| place > start).fold(end, u64::min);
            let stop = stop.min(follow_plan(&mut capture.air, start)?);
            let inserted = faults
                .slip
                .iter()
                .filter(|(at, _)| *at == start)
                .map(|&(_, gained)| gained.max(0) as u64);
            capture.noise(inserted.fold(0, u64::saturating_add))?;
            let run;
            (run, rest) = rest.split_at((stop - start) as usize);
            if !faults.slip.iter().any(|slip| dropped(slip).contains(&start)) {
                capture.send(run)?;
            }
            start = stop;
        }
        capture.output.flush()?;
    }
    capture.noise(faults.lead_out.unwrap_or(0).saturating_add(capture.air.delay() as u64))?;
    capture.output.close()
}

struct Capture {
    air: Air,
    /// What each sample is multiplied by.
    turn: [f32; 2],
    output: SampleOutput,
}

impl Capture {
    fn send(&mut self, symbols: &[[f32; 2]]) -> Outcome {
        let [cosine, sine] = self.turn;
        let mut written = Ok(());
        self.air.pass(symbols, &mut |samples| {
            samples
                .iter_mut()
                .for_each(|[i, q]| [*i, *q] = [*i * cosine - *q * sine, *i * sine + *q * cosine]);
            written = written.clone().and_then(|()| self.output.write(samples));
        });
        written
    }

    fn noise(&mut self, count: u64) -> Outcome {
        let mut runs = (0..count).step_by(CHUNK as usize).map(|done| (count - done).min(CHUNK));
        runs.try_for_each(|run| self.send(&vec![[0.0; 2]; run as usize]))
    }
}
