//! `bmst receive`: a capture to the files that were sent in it.

mod log;
mod silence;

use crate::failure::{Failure, Outcome, cannot};
use crate::files::{Output, input_name, open, size_of};
use crate::options::link::CodeOptions;
use bmst::io::{CaptureFile, CaptureFormat, CaptureReader};
use bmst::link::{LinkEvent, ThreadedReceiver};
use bmst::stream::Event;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use log::Log;
use silence::Survey;
use std::io;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

/// A file of this size or more gets a progress bar.
const LONG_FILE: u64 = 32 << 20;

#[derive(clap::Args)]
#[command(mut_args = hide_code_options)]
pub struct Arguments {
    /// One sample for each symbol, after timing and carrier recovery
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The data of each transmission in turn. Damaged bytes keep their place
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// cf32, ci16, ci8, cu8, f32, i16, wav, npy, sigmf, text and more [default: by extension, else cf32]
    #[arg(long, value_name = "F")]
    format: Option<CaptureFormat>,
    /// Report events as JSON lines, on standard error
    #[arg(long)]
    json: bool,
    /// Report nothing but errors
    #[arg(long, conflicts_with = "json")]
    quiet: bool,
    /// Decode from both ends after a hole [the default]
    #[arg(long)]
    two_way: bool,
    /// Decode forward only: output never waits, and a hole loses the rest of its frame
    #[arg(long, conflicts_with = "two_way")]
    one_way: bool,
    /// Decode frames on this many threads. Bytes and events are the same
    #[arg(long, value_name = "T", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
    #[command(flatten)]
    code: CodeOptions,
}

/// The header gives the code. The options matter only for what it cannot hold.
fn hide_code_options(option: clap::Arg) -> clap::Arg {
    match option.get_id().as_str() {
        "code" => option
            .help("The sender's product code, which a header cannot name")
            .hide_default_value(true),
        "rate" => option.help("The same by its rate"),
        "interleaver" => option
            .help("The sender's file of interleavers. Give its --code, --blocks and --memory too"),
        _ if option.get_help_heading() == Some("Code") => option.hide(true),
        _ => option,
    }
}

/// Opens a capture, with a bar that follows it.
fn open_capture(file: &CaptureFile, is_shown: bool) -> Outcome<(CaptureReader, ProgressBar)> {
    let path = file.samples();
    let long = size_of(path).filter(|&size| size >= LONG_FILE && is_shown);
    let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left");
    let bar = long
        .map_or_else(ProgressBar::hidden, ProgressBar::new)
        .with_finish(ProgressFinish::AndClear);
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let reader = file.read(Box::new(bar.wrap_read(open(path)?)));
    Ok((reader.map_err(cannot("read", input_name(path)))?, bar))
}

/// Reads on another thread, since that costs as much as decoding, and gives `take` each run of
/// samples, or `None` when the input pauses. The last is empty, or an error. A few buffers go round between the two threads.
fn read_ahead(
    mut capture: CaptureReader,
    mut take: impl FnMut(Option<io::Result<&[[f32; 2]]>>) -> Outcome,
) -> Outcome {
    const RUNS_AHEAD: usize = 4;
    const PAUSE: Duration = Duration::from_millis(100);
    let (give_back, spent) = mpsc::channel();
    let (hand_over, filled) = mpsc::channel();
    let fresh = std::iter::repeat_n(vec![[0.0; 2]; CaptureReader::RUN], RUNS_AHEAD);
    let read = move || {
        for mut room in fresh.chain(spent) {
            let count = capture.read_into(&mut room);
            let is_last = !matches!(count, Ok(1..));
            if hand_over.send((room, count)).is_err() || is_last {
                break;
            }
        }
    };
    std::thread::Builder::new().spawn(read).map_err(cannot("start", "a thread to read"))?;
    loop {
        let (room, count) = match filled.recv_timeout(PAUSE) {
            Ok(run) => run,
            Err(_) => {
                take(None)?;
                let Ok(run) = filled.recv() else { return Ok(()) };
                run
            }
        };
        take(Some(count.map(|count| &room[..count])))?;
        // After the last run, the reader has gone.
        let _ = give_back.send(room);
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut options = arguments.code.clone();
    options.outer = true;
    let link = options.resolve(false)?;
    let config = link.for_receiver().with_one_way(arguments.one_way).with_swift(true);
    let file = CaptureFile::find(&arguments.input, arguments.format)?;
    let (capture, bar) = open_capture(&file, !arguments.json && !arguments.quiet)?;
    let mut output = Output::create(&arguments.output, file.paths().chain(options.file()))?;

    let mut log = Log::new(arguments.json, arguments.quiet, bar);
    let mut survey = Survey::default();
    let mut unreadable: Option<Failure> = None;
    let receive = |receiver: &mut ThreadedReceiver| {
        read_ahead(capture, |run| {
            // What came before an error is still decoded.
            let keep = |error| unreadable = Some(cannot("read", input_name(file.samples()))(error));
            let samples = run.map(|run| run.map_err(keep).unwrap_or_default());
            if !log.has_heard() {
                survey.add(samples.unwrap_or_default());
            }
            output.write_from(|write| {
                let mut take = |event: LinkEvent| match event {
                    LinkEvent::Stream(Event::Bytes(bytes)) => write(bytes),
                    other => log.note(&other),
                };
                match samples {
                    None => receiver.flush(&mut take),
                    Some([]) => receiver.finish(&mut take),
                    Some(samples) => receiver.push_f32(samples, &mut take),
                }
            })?;
            output.flush()
        })
    };
    ThreadedReceiver::scope(&config, arguments.threads.into(), receive)??;
    unreadable.map_or(Ok(()), Err)?;
    if log.has_heard() { log.conclude() } else { Err(Failure::Data(survey.verdict())) }
}
