//! `bmst send`: a file to the symbols of a transmission.

mod adaptive;
mod sink;

use crate::failure::{Failure, Outcome, as_options, cannot};
use crate::files::{Output, SampleOutput, each_piece, input_name, open, require_room, size_of};
use crate::options::link::CodeOptions;
use crate::options::values;
use crate::options::waveform::WaveformOptions;
use adaptive::{AdaptiveOptions, Pilot};
use bmst::io::{CaptureFormat, Reader};
use bmst::link::{LinkConfig, Sender};
use bmst::modem::{Modulation, Waveform};
use sink::Sink;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// A sender holds this many bytes back anyway, so waiting for them to learn the size costs nothing.
const SHORT_BURST: usize = 4096;
/// A radio sends zeros whenever it is kept waiting, so this much input is held back to send from
/// while the rest is awaited.
const BACKLOG: usize = 1 << 20;
/// Input that trickles on for this many idle times, and never fills the backlog, is sent as it stands.
const PATIENCE: u32 = 8;

/// The code's options differ a little on a link, which always has the outer code.
fn reword(option: clap::Arg) -> clap::Arg {
    match option.get_id().as_str() {
        "outer" => option.hide(true),
        "outer_strength" => option.help(
            "The wrong blocks in a sub-block that the outer code corrects, 1 to 8 [default: 4]",
        ),
        "blocks" => {
            option.help("Blocks per sub-block [default: by the code, and fewer for a short file]")
        }
        "memory" => option.help("Encoding memory [default: by the code]"),
        "length" => option
            .help("Sub-blocks of data per frame, 1 to 4096 [default: 1000, or 125 under small]"),
        _ => option,
    }
}

#[derive(clap::Args)]
#[command(mut_args(reword))]
pub struct Arguments {
    /// The data. If its size is known, a short file gets smaller sub-blocks
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Samples, if its extension is one that `receive` reads. Else each symbol's label, as packed bits
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// How bits become symbols
    #[arg(long, default_value = "bpsk", value_parser = values::modulation())]
    modulation: Modulation,
    #[command(flatten)]
    waveform: WaveformOptions,
    /// Spread each sub-block over this many sent ones, up to 256, against many short losses [default: 1, or 16 with --sps]
    #[arg(long, value_name = "D")]
    spread: Option<usize>,
    /// Write samples in this format, whatever OUT is called: cf32, ci16, ci8, cu8, wav, npy and more
    #[arg(long, value_name = "F")]
    format: Option<CaptureFormat>,
    /// End the transmission when no input has come for this long. More input starts another
    #[arg(long, value_name = "SECONDS", value_parser = values::positive)]
    idle: Option<f64>,
    /// End each transmission with silence, up to a multiple of N samples, for tools that drop a last buffer that is not full
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1 << 28))]
    pad: Option<u32>,
    /// Write complex symbols of mean energy 1, as cf32 unless OUT names another complex format
    #[arg(long)]
    symbols: bool,
    #[command(flatten)]
    adaptive: AdaptiveOptions,
    #[command(flatten)]
    code: CodeOptions,
}

fn open_sink(arguments: &Arguments, waveform: Option<Waveform>, inputs: &[&Path]) -> Outcome<Sink> {
    let Arguments { output, modulation, symbols, .. } = arguments;
    let named = CaptureFormat::of(output).filter(|format| !(*symbols && format.is_real()));
    let Some(format) = arguments
        .format
        .or(named)
        .or((*symbols || waveform.is_some()).then_some(CaptureFormat::CF32))
    else {
        if arguments.pad.is_some() {
            refuse!("--pad adds samples, and OUT gets labels: give --symbols, --sps or --format");
        }
        return Ok(Sink::labels(Output::create(output, inputs.iter().copied())?, *modulation));
    };
    require_room(format, *modulation)?;
    let peak = waveform.map_or(Modulation::PEAK, |waveform| waveform.peak(*modulation));
    let output = SampleOutput::create(output, format, peak, inputs)?;
    Ok(Sink::samples(output.padded_to(arguments.pad.unwrap_or(1).into()), *modulation, waveform))
}

/// Sends each burst of input as a transmission. `link_for` takes the burst's size, if that is known,
/// and its number.
fn send_bursts<'a>(
    input: Reader,
    name: String,
    idle: Duration,
    link_for: impl Fn(Option<u64>, u32) -> Outcome<LinkConfig<'a>>,
    pilot: &mut Pilot,
    sink: &mut Sink,
) -> Outcome {
    let (hand_over, pieces) = mpsc::sync_channel(1);
    let pass_on = move |data: &[u8]| hand_over.send(data.to_vec()).or(Err(Failure::ClosedPipe));
    let reader = std::thread::Builder::new().spawn(move || each_piece(input, &name, pass_on));
    let reader = reader.map_err(cannot("start", "a thread to read"))?;
    for (first, number) in pieces.iter().zip(0..) {
        let (began, mut bytes, mut held) = (Instant::now(), first.len(), VecDeque::from([first]));
        while bytes < BACKLOG && began.elapsed() / PATIENCE < idle {
            let Ok(piece) = pieces.recv_timeout(idle) else { break };
            bytes += piece.len();
            held.push_back(piece);
        }
        let size = (bytes < SHORT_BURST).then_some(bytes as u64);
        let mut sender = Sender::owned(&link_for(size, number)?)?;
        let mut last_input = (bytes >= BACKLOG).then(Instant::now);
        while let Some(data) = held.pop_front() {
            pilot.send(&mut sender, Some(&data), sink)?;
            let Some(since) = &mut last_input else { continue };
            let wait = idle.saturating_sub(if held.is_empty() { since.elapsed() } else { idle });
            if let Ok(piece) = pieces.recv_timeout(wait) {
                *since = Instant::now();
                held.push_back(piece);
            }
        }
        pilot.send(&mut sender, None, sink)?;
        sink.drain()?;
    }
    reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { input: path, modulation, .. } = arguments;
    let mut options = arguments.code.clone();
    let name = arguments.adaptive.name();
    (options.outer, options.adaptive) = (true, name.is_some());
    let mut link = options.resolve(false)?;
    link.modulation = *modulation;
    let mut radio = arguments.waveform.choices()?;
    (radio.spread, radio.preset) = (arguments.spread, options.preset);
    let waveform = radio.waveform()?;
    let link_for = |size: Option<u64>, number: u32| {
        let mut radio = radio;
        radio.name = name.map(|name| name.wrapping_add(number));
        radio.message_bytes = size.filter(|_| options.blocks.is_none());
        Ok(radio.link(&link).map_err(as_options(["blocks", "memory", "spread"]))?)
    };
    let size = size_of(path);
    let whole = link_for(size, 0)?;
    let mut pilot = arguments.adaptive.pilot(&whole)?;
    let input = open(path)?;
    let inputs = [options.file(), arguments.adaptive.plan.as_deref(), Some(path)];
    let inputs: Vec<&Path> = inputs.into_iter().flatten().collect();
    let mut sink = open_sink(arguments, waveform, &inputs)?;
    if let (Some(seconds), None) = (arguments.idle, size) {
        send_bursts(
            input,
            input_name(path),
            Duration::from_secs_f64(seconds),
            link_for,
            &mut pilot,
            &mut sink,
        )?;
    } else {
        let mut sender = Sender::owned(&whole)?;
        each_piece(input, &input_name(path), |data| {
            pilot.send(&mut sender, Some(data), &mut sink)
        })?;
        pilot.send(&mut sender, None, &mut sink)?;
    }
    sink.close()?;
    pilot.conclude()
}
