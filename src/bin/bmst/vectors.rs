//! `bmst vectors`: writes a golden set.

use crate::failure::{Outcome, cannot};
use crate::files::{input_name, refuse_overwrite};
use crate::options::decoder::DecoderOptions;
use crate::options::link::CodeOptions;
use crate::options::llrs::{LlrOptions, warn_of_header};
use crate::options::values;
use bmst::config::CodeSpec;
use bmst::io::Fault;
use bmst::vectors::{Recipe, Source};
use std::path::{Path, PathBuf};

/// Sub-blocks of data in a set, unless `--length` is given.
const DEFAULT_LENGTH: u64 = 16;

#[derive(clap::Args)]
#[command(mut_arg("length", |length| length.help(
    "Sub-blocks of data in the frame [default: 16, or with --llrs all that the file has, up to 1000]"
)))]
pub struct Arguments {
    /// The folder to write
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Eb/N0 of the simulated frame
    #[arg(long, value_name = "DB", value_parser = values::decibels, allow_hyphen_values = true, required_unless_present = "llr_file")]
    ebn0: Option<f64>,
    /// The seed of data, noise and stimulus
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Take the first frame of this file, in place of a simulated one
    #[arg(long = "llrs", value_name = "FILE", conflicts_with = "ebn0")]
    llr_file: Option<PathBuf>,
    /// K for each sub-block in turn, repeated, such as 4,4,6,2. The code then sets only N and the
    /// defaults. Eb/N0 counts at the mean rate
    #[arg(long, value_name = "K,...", value_delimiter = ',')]
    rates: Vec<usize>,
    /// Add the messages and totals after each node update
    #[arg(long)]
    trace: bool,
    /// The same with each freeze, polish and decision, and the schedule's state
    #[arg(long)]
    full_trace: bool,
    /// Add the soft output, the tail check, and any outer code's words
    #[arg(long)]
    extras: bool,
    /// Add this many vectors for each stand-alone check node and SISO, and for a whole block
    #[arg(long, value_name = "COUNT", value_parser = values::count)]
    units: Option<u64>,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    llrs: LlrOptions,
}

/// Reads one frame, and shortens `link` to it.
fn read_frame(path: &Path, options: &LlrOptions, link: &mut CodeSpec) -> Outcome<Vec<f32>> {
    let name = input_name(path);
    let code_bits = link.code_bits();
    let mut reader = options.open(path, code_bits)?;
    let mut llrs = Vec::new();
    for count in 1..=link.frame_sub_blocks() as usize {
        reader.read(code_bits, &mut llrs).map_err(cannot("read", &name))?;
        if llrs.len() < count * code_bits || llrs.len() as u64 > Recipe::MAX_WORDS {
            break;
        }
    }
    warn_of_header(&reader, &name);
    let whole = llrs.len() / code_bits;
    if whole <= link.memory || llrs.len() % code_bits > 7 {
        refuse!(
            "{name} has {} LLRs, but a frame is {} or more whole sub-blocks of {code_bits}",
            llrs.len(),
            link.memory + 1
        );
    }
    link.length = (whole - link.memory) as u64;
    let gain = options.sign() / options.scale(reader.element(), link.code);
    Ok(llrs[..whole * code_bits].iter().map(|&llr| (f64::from(llr) * gain) as f32).collect())
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut link = arguments.code.resolve(false)?;
    let source = match (&arguments.llr_file, arguments.ebn0) {
        (Some(path), _) => Source::Given(read_frame(path, &arguments.llrs, &mut link)?),
        (None, ebn0_db) => {
            link.length = arguments.code.length.unwrap_or(DEFAULT_LENGTH);
            Source::Simulated(ebn0_db.unwrap_or_default())
        }
    };
    let receiver = arguments.decoder.resolve(&link, arguments.code.preset)?;
    let mut recipe = Recipe::new(link, receiver, source);
    recipe.seed = arguments.seed;
    recipe.rates.clone_from(&arguments.rates);
    recipe.trace = arguments.trace;
    recipe.full_trace = arguments.full_trace;
    recipe.extras = arguments.extras;
    recipe.units = arguments.units.unwrap_or(0) as usize;
    recipe.block_unit = true;
    let may_replace = |path: &Path| {
        let inputs = arguments.llr_file.as_deref().into_iter().chain(arguments.code.file());
        refuse_overwrite(path, inputs).map_err(|failure| Fault::Unusable(failure.message().into()))
    };
    let count = recipe.write(&arguments.folder, &may_replace)?;
    say!("wrote {count} files to {}", arguments.folder.display())
}
