//! `bmst decode`: LLRs to the original file.

mod packets;
mod report;
mod signs;
mod source;

use crate::damage::Damage;
use crate::failure::{Outcome, remark};
use crate::files::{Output, is_live, refuse_overwrite};
use crate::options::decoder::{DecoderOptions, threads_that_fit};
use crate::options::link::CodeOptions;
use crate::options::llrs::LlrOptions;
use crate::options::packets::PacketOptions;
use crate::options::samples::SampleOptions;
use crate::options::ways::WayOptions;
use bmst::analysis::find_offset;
use bmst::any_decoder::Arithmetic;
use bmst::config::{CodeSpec, DecoderSpec};
use bmst::options::Precision;
use bmst::stream::{Event, decode_stream};
use source::{Source, start_sub_blocks};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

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
    packets: PacketOptions,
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

impl Arguments {
    fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.code.file().into_iter().chain([&*self.input])
    }

    /// On a pipe, at most `patience` sub-blocks are waited for before decoding starts.
    fn source(&self, link: &CodeSpec, receiver: &DecoderSpec, patience: u64) -> Outcome<Source> {
        refuse_overwrite(&self.output, self.inputs())?;
        let format = receiver.decoder(link)?.format();
        Source::open(&self.input, self.skip, &self.llrs, &self.samples, link, format, patience)
    }
}

fn run_on_packets(arguments: &Arguments, link: &CodeSpec, receiver: &DecoderSpec) -> Outcome {
    if arguments.ways.wanted() == Some(true) || arguments.decoder.threads > Some(1) {
        refuse!(
            "--packets decodes one way on one thread: leave out --two-way, --reach and --threads"
        );
    }
    let Arithmetic::Fixed(precision) = receiver.arithmetic() else {
        refuse!(
            "--packets needs a fixed-point decoder: leave out --paper, --precision float and --backend model"
        );
    };
    let config = arguments.packets.config(link, receiver.settings(link)?);
    config.validate()?;
    let source = arguments.source(link, receiver, 1 + link.memory as u64)?;
    let create = || Output::create(&arguments.output, arguments.inputs());
    match precision {
        Precision::I8 => packets::run::<i8>(&config, source, create),
        _ => packets::run::<i16>(&config, source, create),
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.packets.code(&arguments.code).resolve(arguments.decoder.paper)?;
    let mut receiver = arguments.decoder.resolve_for_speed(&link, arguments.code.preset)?;
    if arguments.packets.packets {
        return run_on_packets(arguments, &link, &receiver);
    }
    arguments.ways.apply(&mut receiver, &link, arguments.code.preset, true)?;
    let config = receiver.config(&link)?.with_records(!arguments.raw);
    let mut source = arguments.source(&link, &receiver, link.frame_sub_blocks())?;
    let mut output = Output::create(&arguments.output, arguments.inputs())?;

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
