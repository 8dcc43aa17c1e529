//! `bmst rom`: what the RTL core needs to run a golden set.

use crate::failure::{Outcome, cannot};
use bmst::config::{CodeSpec, DecoderSpec, InterleaverKind, PrecisionName, SisoName, Words};
use bmst::options::{Program, Schedule};
use bmst::vectors::GoldenSet;
use bmst::{Code, Params};
use std::path::PathBuf;

/// What the widths in the core allow.
const MOST_BLOCKS: usize = 32_768;
const MOST_MEMORY: usize = 16;

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder from `bmst vectors`
    #[arg(value_name = "SET")]
    set: PathBuf,
    /// The folder for program.hex, shifts.hex, and a file of parameters for each top that can run the set
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The checks that the core updates in a clock: 8, 16, 32 or 64
    #[arg(long, default_value_t = 16)]
    lanes: usize,
}

/// The program and the words, or why the core cannot run this decoder.
fn suits(link: &CodeSpec, decoder: &DecoderSpec, lanes: usize) -> Result<(Program, Words), String> {
    let needs = [
        (Code::new(8, link.code.info_rows()) == Ok(link.code), "a code from 8,1 to 8,7".into()),
        (link.interleaver == InterleaverKind::Qc, "qc interleavers".into()),
        (
            link.blocks.is_multiple_of(lanes) && link.blocks <= MOST_BLOCKS,
            format!("--blocks up to {MOST_BLOCKS}, a multiple of its {lanes} lanes"),
        ),
        ((1..=MOST_MEMORY).contains(&link.memory), format!("--memory from 1 to {MOST_MEMORY}")),
        (Schedule::from(decoder.schedule).runs_one_pass(), "--schedule fixed".into()),
        (link.outer.is_none() || decoder.outer_after, "--outer-after".into()),
        (decoder.precision == PrecisionName::I8, "--precision i8".into()),
        (decoder.siso == SisoName::MaxLog, "--siso max-log".into()),
    ];
    let lacking: Vec<String> =
        needs.into_iter().filter(|need| !need.0).map(|need| need.1).collect();
    decoder.program.zip(decoder.words).filter(|_| lacking.is_empty()).ok_or(lacking.join(", and "))
}

/// Each step's action, and in the low byte its layer.
fn program_rom(program: &Program) -> String {
    let word = |step: &str| {
        Some(format!("{}{:02x}\n", "KCMNO".find(&step[..1])?, step[1..].parse::<u8>().ok()?))
    };
    program.to_string().split(' ').filter_map(word).collect()
}

/// For each edge from 1 and each row: the source row, and in the low 16 bits the shift.
fn shifts_rom(link: &CodeSpec) -> Outcome<String> {
    let word = |first: &u32| {
        format!("{}{:04x}\n", *first as usize / link.blocks, *first as usize % link.blocks)
    };
    Ok(link.params().permutations()?.iter().step_by(link.blocks).map(word).collect())
}

pub fn run(Arguments { set, folder, lanes }: &Arguments) -> Outcome {
    if ![8, 16, 32, 64].contains(lanes) {
        refuse!("--lanes must be 8, 16, 32 or 64");
    }
    let (link, decoder) = GoldenSet::describe(set)?;
    let (program, words) = match suits(&link, &decoder, *lanes) {
        Ok(found) => found,
        Err(lacking) => refuse!("the core cannot run {}: it needs {lacking}", set.display()),
    };
    let tuning = decoder.settings(&link)?.tuning(link.code, link.memory);
    let tuned =
        |name: &str| tuning.entries().find(|entry| entry.0 == name).map_or(0, |entry| entry.1);
    let rates = GoldenSet::rates(set)?;
    let built = rates.iter().map(|info_rows| 1 << info_rows).reduce(|all, one| all | one);
    let built = built.unwrap_or(1 << link.code.info_rows());
    let half = Params::new(Code::new(8, 4)?, link.memory).with_blocks(link.blocks);
    let half = half.with_outer_strength(link.params().outer_strength());
    let parameters = [
        ("BLOCKS", link.blocks),
        ("MEMORY", link.memory),
        ("LANES", *lanes),
        ("TOTAL_BITS", words.total_bits),
        ("MESSAGE_BITS", words.message_bits),
        ("CHANNEL_BITS", words.channel_bits),
        ("SCALE_QUARTERS", (4.0 * words.scale) as usize),
        ("MAX_LOG_OFFSET", tuned("max_log_offset")),
        ("SHORT_BOX_PLUS", tuned("short_box_plus")),
        ("STEPS", program.steps()),
        ("DEPTH", program.depth()),
        ("STRENGTH", link.params().outer_strength()),
        ("PARITY", (half.info_bits() - half.payload_bits()) / 16),
        ("RATES", built),
    ];
    let listing = |has: &dyn Fn(&str) -> bool| -> String {
        let own = parameters.iter().filter(|(name, _)| has(name));
        own.map(|(name, value)| format!("{name}={value}\n")).collect()
    };
    let [wrapper, multirate] = ["RATES", "PARITY"].map(|lacks| listing(&|name| name != lacks));
    let only = |names: &[&str]| listing(&|name| names.contains(&name));
    let is_plain = rates.is_empty() && built == 1 << 4;
    let mut files = vec![
        ("program.hex", program_rom(&program)),
        ("shifts.hex", shifts_rom(&link)?),
        // The test bench takes these.
        ("parameters.txt", if is_plain { &wrapper } else { &multirate }.clone()),
        ("bmst_multirate_decoder.txt", multirate),
        ("bmst_multirate_encoder.txt", only(&["BLOCKS", "MEMORY", "STRENGTH", "RATES"])),
    ];
    for (name, text) in
        [("bmst_decoder.txt", wrapper), ("bmst_encoder.txt", only(&["BLOCKS", "MEMORY", "PARITY"]))]
    {
        if built == 1 << 4 {
            files.push((name, text));
        } else if folder.join(name).exists() {
            // It is another set's, and would not go with these ROMs.
            std::fs::remove_file(folder.join(name)).map_err(cannot("replace", name))?;
        }
    }
    std::fs::create_dir_all(folder).map_err(cannot("create", folder.display()))?;
    for (name, text) in files {
        let path = folder.join(name);
        std::fs::write(&path, text).map_err(cannot("write", path.display()))?;
    }
    Ok(())
}
