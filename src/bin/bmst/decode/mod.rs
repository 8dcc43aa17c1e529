//! `bmst decode`: LLRs to the original file.

mod frame;
mod parallel;
mod report;
mod signal;
mod sink;
mod source;

use crate::any_decoder::AnyDecoder;
use crate::failure::Outcome;
use crate::files::streams::{Output, refuse_overwrite};
use crate::options::decoder::DecoderOptions;
use crate::options::link::CodeOptions;
use crate::options::llrs::LlrOptions;
use signal::SampleOptions;
use sink::Sink;
use source::Source;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// One LLR for each code bit: ln P(0)/P(1)
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The data, with whatever could be decoded of damaged parts
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The stream has no length and no CRCs
    #[arg(long)]
    raw: bool,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    llrs: LlrOptions,
    #[command(flatten)]
    samples: SampleOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.code.resolve(arguments.decoder.paper)?;
    let receiver = arguments.decoder.resolve(&link)?;
    let mut decoder = AnyDecoder::new(&link, &receiver)?;
    let inputs = || arguments.code.file().into_iter().chain([&*arguments.input]);
    refuse_overwrite(&arguments.output, inputs())?;
    let mut source = Source::open(&arguments.input, &arguments.llrs, &arguments.samples, &link)?;
    let mut sink = Sink::new(Output::create(&arguments.output, inputs())?, &link, arguments.raw);

    let frame_bytes =
        (link.frame_sub_blocks() as usize).saturating_mul(decoder.input().bytes() + 256);
    let threads = receiver.threads_that_fit(
        &link,
        arguments.decoder.threads.map_or(1, usize::from),
        frame_bytes,
    );
    if threads > 1 {
        parallel::decode(&decoder, &link, threads, &mut source, &mut sink)?;
    } else {
        let mut input = decoder.input();
        loop {
            let mut frame =
                frame::Frame::new(&mut decoder, &link, |bits, settled| sink.push(bits, settled));
            while frame.wants_more() {
                let count = source.next(&mut input)?;
                frame.push(&input, count)?;
            }
            let ending = frame.finish()?;
            sink.end_frame(ending);
            if ending.is_last {
                break;
            }
        }
    }
    report::conclude(&link, arguments.llrs.invert, source.close(), sink.close()?)
}
