//! `bmst channel`: code bits to noisy LLRs, or symbols to noisy samples.

mod air;
mod arguments;
mod source;
mod symbols;

pub use arguments::Arguments;

use crate::failure::{Outcome, cannot};
use crate::files::{Output, input_name};
use bmst::io::{LlrFormat, Reader};
use source::{Source, Symbols};
use std::io::{self, Read, Seek};

/// Bytes of code bits sent at a time.
const CHUNK: usize = 1024;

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
    let name = input_name(&arguments.input);
    let source = Source::open(
        (&arguments.input, arguments.input_format),
        arguments.modulation,
        arguments.waveform.resolve()?,
        &link,
    )?;
    let modulation = source.modulation;
    let is_capture = symbols::is_wanted(&source, arguments);
    let mut input = match source.symbols {
        Symbols::Packed(bytes) if !is_capture => bytes,
        _ => return symbols::run(source, arguments),
    };
    if arguments.plan.is_some() {
        refuse!("--plan needs a transmission from `bmst send`, and {name} is none");
    }
    let mut channel = arguments.channel(modulation, link.rate() * modulation.bits() as f64, 1.0)?;
    let format = arguments.llrs.format(&arguments.output);
    let per_llr = if arguments.samples { channel.sigma().powi(2) / 2.0 } else { 1.0 };
    let gain =
        (per_llr * arguments.llrs.scale(format.element(), code) * arguments.llrs.sign()) as f32;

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
        output.flush()?;
        if count < CHUNK {
            return output.close();
        }
    }
}
