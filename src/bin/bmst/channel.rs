//! `bmst channel`: packed code bits to noisy LLRs.

use crate::failure::{Outcome, cannot};
use crate::files::{Output, input_name, open};
use crate::options::link::CodeOptions;
use crate::options::llrs::LlrOptions;
use crate::options::values;
use bmst::Channel;
use bmst::formats::{LlrFormat, Reader};
use std::io::{self, Read, Seek};
use std::path::PathBuf;

/// Bytes of code bits sent at a time.
const CHUNK: usize = 1024;

#[derive(clap::Args)]
pub struct Arguments {
    /// Code bits, as `encode` writes them
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// One LLR for each bit
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Eb/N0 at the code's nominal rate or, with --outer, for a payload bit
    #[arg(long, value_name = "DB", value_parser = values::decibels, allow_hyphen_values = true)]
    ebn0: f64,
    /// The seed of the noise
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Write the received samples, ±1 plus noise, in place of LLRs
    #[arg(long)]
    samples: bool,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    llrs: LlrOptions,
}

/// An array's header holds its length, so the input is counted first.
fn spool(mut input: Reader) -> io::Result<(u64, Reader)> {
    let mut copy = tempfile::tempfile()?;
    let length = io::copy(&mut input, &mut copy)?;
    copy.rewind()?;
    Ok((length, Box::new(copy)))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.code.resolve(false)?;
    let code = link.code;
    let mut channel = Channel::new(arguments.ebn0, link.rate(), arguments.seed)?;
    let format = arguments.llrs.format(&arguments.output);
    let per_llr = if arguments.samples { channel.sigma().powi(2) / 2.0 } else { 1.0 };
    let gain =
        (per_llr * arguments.llrs.scale(format.element(), code) * arguments.llrs.sign()) as f32;

    let mut input = open(&arguments.input)?;
    let name = input_name(&arguments.input);
    let inputs = arguments.code.file().into_iter().chain([&*arguments.input]);
    let mut output = Output::create(&arguments.output, inputs)?;
    if format == LlrFormat::Npy {
        let length;
        (length, input) = spool(input).map_err(cannot("make a temporary copy of", &name))?;
        output.write(&format.header(8 * length).map_err(cannot("describe", &name))?)?;
    }
    let mut bits = Vec::new();
    let mut bytes = Vec::new();
    let mut llrs = [0.0; 8 * CHUNK];
    loop {
        bits.clear();
        let count = (&mut input)
            .take(CHUNK as u64)
            .read_to_end(&mut bits)
            .map_err(cannot("read", &name))?;
        let llrs = &mut llrs[..8 * count];
        channel.transmit(&bits, llrs)?;
        bytes.clear();
        format.write(llrs.iter().map(|llr| llr * gain), &mut bytes);
        output.write(&bytes)?;
        if count < CHUNK {
            return output.close();
        }
    }
}
