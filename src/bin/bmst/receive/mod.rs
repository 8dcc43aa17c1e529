//! `bmst receive`: a capture to the files that were sent in it.

mod feedback;
mod input;
mod log;

use crate::failure::{Failure, Outcome, cannot};
use crate::files::{Output, input_name};
use crate::options::link::CodeOptions;
use crate::options::values;
use crate::options::waveform::WaveformOptions;
use bmst::io::{CaptureFile, CaptureFormat};
use bmst::link::{LinkEvent, Receiver, ThreadedReceiver};
use bmst::options::Preset;
use bmst::report::Evidence;
use bmst::stream::Event;
use feedback::Feedback;
use input::{Input, read_ahead};
use log::Log;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_args = hide_code_options)]
pub struct Arguments {
    /// A radio's samples with --sps. Else one sample for each symbol, or packed labels
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The data of each transmission in turn. Damaged bytes keep their place
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    waveform: WaveformOptions,
    /// Where to look for the carrier, as a share of the symbol rate: anywhere in the capture's band.
    /// It is found within 0.055 of this
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, allow_hyphen_values = true, value_parser = values::number)]
    offset: f64,
    /// cf32, ci16, ci8, cu8, f32, i16, wav, npy, sigmf, text and more [default: by extension, else cf32]
    #[arg(long, value_name = "F")]
    format: Option<CaptureFormat>,
    /// Write the Es/N0 of an adaptive transmission here, one line for each unit, as `send --plan` reads it
    #[arg(long, value_name = "FILE")]
    feedback: Option<PathBuf>,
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
        "preset" => option.help(
            "The decoder, unless the signal needs another preset's. small bounds the work, and goes one way [default: fast]",
        ),
        "rate" => option.help("The same by its rate"),
        "interleaver" => option
            .help("The sender's file of interleavers. Give its --code, --blocks and --memory too"),
        _ if option.get_help_heading() == Some("Code") => option.hide(true),
        _ => option,
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut options = arguments.code.clone();
    options.outer = true;
    let link = options.resolve(false)?;
    // With its own preset, a receiver of `small` would never mend.
    let preset = options.preset.filter(|&preset| !(preset == Preset::Small && arguments.two_way));
    let config = link.for_receiver().with_one_way(arguments.one_way);
    let config = config.with_preset(preset.unwrap_or(Preset::Fast));
    let waveform = arguments.waveform.resolve()?;
    let receiver = Receiver::owned(&config.with_wide_carrier(true))?;
    let receiver = waveform
        .into_iter()
        .fold(receiver, Receiver::with_waveform)
        .with_offset(arguments.offset)?;
    // In a closed loop no sample comes until the sender has had a line, so this goes first.
    let create = |path: &PathBuf| Feedback::create(path, &arguments.input);
    let feedback = arguments.feedback.as_ref().map(create).transpose()?;
    let file = CaptureFile::find(&arguments.input, arguments.format)?;
    let is_guess =
        arguments.format.or(CaptureFormat::of(&arguments.input)).is_none() && waveform.is_none();
    let (capture, bar) = Input::open(&file, is_guess, !arguments.json && !arguments.quiet)?;
    let mut output = Output::create(&arguments.output, file.paths().chain(options.file()))?;

    let mut log =
        Log::new(arguments.json, arguments.quiet, bar, Evidence::new(waveform, arguments.offset));
    let mut unreadable: Option<Failure> = None;
    let receive = |receiver: &mut ThreadedReceiver| {
        read_ahead(capture, |run| {
            // What came before an error is still decoded.
            let keep = |error| unreadable = Some(cannot("read", input_name(file.samples()))(error));
            let samples = run.map(|run| run.map_err(keep).unwrap_or_default());
            log.evidence.add_samples(samples.unwrap_or_default());
            output.write_from(|write| {
                let mut take = |event: LinkEvent| match event {
                    LinkEvent::Stream(Event::Bytes(bytes)) => write(bytes),
                    other => {
                        feedback.iter().for_each(|feedback| feedback.note(&other));
                        log.note(&other);
                    }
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
    ThreadedReceiver::scope(receiver, arguments.threads.into(), receive)?;
    unreadable.map_or(Ok(()), Err)?;
    let fed_back = feedback.map_or(Ok(()), Feedback::conclude);
    log.conclude().and(fed_back)
}
