//! `bmst encode`: a file to packed code bits.

use crate::failure::Outcome;
use crate::files::{Output, each_piece, input_name, open};
use crate::options::link::CodeOptions;
use bmst::stream::StreamEncoder;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The data
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Code bits, packed most significant first
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Add no length and no CRCs
    #[arg(long)]
    raw: bool,
    /// Use random interleavers unless others are chosen, as `decode --paper` does
    #[arg(long)]
    paper: bool,
    #[command(flatten)]
    code: CodeOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.code.resolve(arguments.paper)?;
    let mut encoder = StreamEncoder::owned(&link.config().with_records(!arguments.raw))?;
    let input = open(&arguments.input)?;
    let inputs = arguments.code.file().into_iter().chain([&*arguments.input]);
    let mut output = Output::create(&arguments.output, inputs)?;
    each_piece(input, &input_name(&arguments.input), |data| {
        output.write_from(|write| encoder.push(data, write))?;
        output.flush()
    })?;
    output.write_from(|write| encoder.finish(write))?;
    output.close()
}
