//! `bmst interleaver`: a code's permutations as text.

use crate::failure::Outcome;
use crate::files::Output;
use crate::options::link::CodeOptions;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// One line for each interleaver, of zero-based indices
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    code: CodeOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let link = arguments.code.resolve(false)?;
    link.check_table_size()?;
    let tables = link.params().permutations()?;
    let length = link.code_bits();
    let mut output = Output::create(&arguments.output, arguments.code.file())?;
    for (index, count) in tables.iter().zip(1..) {
        output
            .write(format!("{index}{}", if count % length == 0 { '\n' } else { ' ' }).as_bytes())?;
    }
    output.close()
}
