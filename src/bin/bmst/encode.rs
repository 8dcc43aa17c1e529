//! `bmst encode`: a file to packed code bits.

use crate::failure::{Outcome, cannot};
use crate::files::container::Packer;
use crate::files::packing::{Joiner, Splitter};
use crate::files::streams::{Output, Reader, input_name, open};
use crate::options::link::CodeOptions;
use bmst::Encoder;
use std::io::BufReader;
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
    let mut encoder = Encoder::owned(&link.params())?;
    let payload = BufReader::with_capacity(1 << 16, open(&arguments.input)?);
    let name = input_name(&arguments.input);
    let data: Reader =
        if arguments.raw { Box::new(payload) } else { Box::new(Packer::new(payload)) };
    let inputs = arguments.code.file().into_iter().chain([&*arguments.input]);
    let mut output = Output::create(&arguments.output, inputs)?;

    let mut splitter = Splitter::new(data);
    let mut joiner = Joiner::default();
    let info_bits = link.info_bits();
    let code_bits = link.code_bits();
    let mut in_frame = 0;
    loop {
        let info = splitter.next(info_bits).map_err(cannot("read", &name))?;
        if let Some(info) = info {
            output.write(joiner.push(encoder.push(info)?, code_bits))?;
            in_frame += 1;
        }
        if info.is_none() || in_frame == link.length {
            while let Some(tail) = encoder.finish() {
                output.write(joiner.push(tail, code_bits))?;
            }
            in_frame = 0;
        }
        if info.is_none() {
            output.write(joiner.finish().as_slice())?;
            return output.close();
        }
    }
}
