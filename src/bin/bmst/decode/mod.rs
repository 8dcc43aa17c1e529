//! `bmst decode`: LLRs to the original file.

mod report;
mod signs;
mod source;

use crate::damage::Damage;
use crate::failure::{Outcome, remark};
use crate::files::{Output, is_live, refuse_overwrite};
use crate::options::decoder::{DecoderOptions, threads_that_fit};
use crate::options::link::CodeOptions;
use crate::options::llrs::LlrOptions;
use crate::options::samples::SampleOptions;
use crate::options::ways::WayOptions;
use bmst::analysis::find_offset;
use bmst::stream::{Event, decode_stream};
use source::{Source, start_sub_blocks};
use std::ops::ControlFlow;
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
    /// Drop this many values that come before the stream
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip: u64,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    ways: WayOptions,
    #[command(flatten)]
    llrs: LlrOptions,
    #[command(flatten)]
    samples: SampleOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.code.resolve(arguments.decoder.paper)?;
    let mut receiver = arguments.decoder.resolve_for_speed(&link, arguments.code.preset)?;
    arguments.ways.apply(&mut receiver, &link, true);
    let config = receiver.config(&link)?.with_records(!arguments.raw);
    let inputs = || arguments.code.file().into_iter().chain([&*arguments.input]);
    refuse_overwrite(&arguments.output, inputs())?;
    let format = receiver.decoder(&link)?.format();
    let Arguments { input, skip, llrs, samples, .. } = arguments;
    let mut source = Source::open(input, *skip, llrs, samples, &link, format)?;
    let mut output = Output::create(&arguments.output, inputs())?;

    let frame_bytes =
        (link.frame_sub_blocks() as usize).saturating_mul(receiver.sub_block_bytes(&link));
    let wanted = arguments.decoder.threads.map_or(1, usize::from);
    let threads =
        threads_that_fit(wanted, frame_bytes.saturating_add(receiver.stream_bytes(&link)));
    let is_live = is_live(&arguments.input);
    let mut damage = Damage::new(is_live);
    let mut first_decided = Vec::new();
    let first_count = start_sub_blocks(&link).min(link.length as usize);
    let mut written = Ok(());
    let summary = decode_stream(&config, threads, &mut source, &mut |event| {
        match event {
            Event::Bytes(bytes) if is_live => {
                written = output.write(bytes).and_then(|()| output.flush())
            }
            Event::Bytes(bytes) => written = output.write(bytes),
            Event::SubBlock(decision) if first_decided.len() < first_count => {
                first_decided.push(decision.bits().to_vec());
                damage.note(&event);
            }
            other => damage.note(&other),
        }
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    let Some(summary) = summary else { return written };
    output.close()?;
    if summary.mended > 0 {
        remark(
            "note",
            format_args!("{} sub-blocks were mended by decoding from both ends", summary.mended),
        );
    }
    if summary.nans > 0 {
        warning!("{} of {} LLRs are NaN, and count as erasures", summary.nans, summary.llrs);
    }
    let input = source.close();
    // Good records and the outer code need no such search.
    let is_unchecked =
        link.outer.is_none() && summary.records.is_none_or(|records| records.good == 0);
    let is_whole = first_decided.len() as u64 == summary.sub_blocks.min(link.length);
    match find_offset(&link.params(), &input.start, &first_decided, is_whole)? {
        Some(offset) if is_unchecked => Err(report::misaligned(offset, arguments.skip)),
        _ => report::conclude(&link, arguments.llrs.invert, input, &summary, &damage),
    }
}
