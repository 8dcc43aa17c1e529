//! What both ends of a link must agree on.

use super::values::{self, listing};
use crate::failure::{Outcome, cannot};
use crate::files::{input_name, open};
use bmst::Code;
use bmst::config::{CodeChoices, CodeSpec};
use bmst::io::read_interleavers;
use bmst::options::Preset;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Code")]
pub struct CodeOptions {
    /// The basic code N,K, or a product such as 4,1+4,1+4,2
    #[arg(long, default_value = "8,4")]
    code: Code,
    /// Pick the basic code by its rate, such as 4/5
    #[arg(long, value_name = "K/N", value_parser = values::code_of_rate, conflicts_with = "code")]
    pub rate: Option<Code>,
    #[arg(long, value_parser = values::choice(Preset::ALL.iter().map(|&preset| (preset.name(), preset))), hide_possible_values = true)]
    #[arg(help = listing("Take the other defaults from a preset. Implies --outer", Preset::ALL.iter().map(|preset| (preset.name(), preset.summary()))))]
    pub preset: Option<Preset>,
    /// Add the outer code, for error-free links. It has its own defaults for B and m
    #[arg(long)]
    pub outer: bool,
    /// The wrong blocks in a sub-block that the outer code corrects, 1 to 8. Implies --outer [default: 4]
    #[arg(long, value_name = "T")]
    outer_strength: Option<usize>,
    /// Blocks per sub-block, 1 to 1048576 [default: enough for 10000 bits, or more with --outer]
    #[arg(long, value_name = "B")]
    pub blocks: Option<usize>,
    /// Encoding memory, 0 to 64 [default: the paper's]
    #[arg(long, value_name = "M")]
    pub memory: Option<usize>,
    /// Sub-blocks of data per frame, 1 to 1e9 [default: 1000, or 125 under small]
    #[arg(long, value_name = "L", value_parser = values::count)]
    pub length: Option<u64>,
    /// Row shifts (the default), uniform permutations, or a file of indices
    #[arg(long, value_name = "qc|random|FILE")]
    interleaver: Option<PathBuf>,
    /// The seed of generated interleavers
    #[arg(long, value_name = "S", default_value_t = 0)]
    interleaver_seed: u64,
    /// Set by `send`, for the defaults of an adaptive link.
    #[arg(skip)]
    pub adaptive: bool,
}

impl CodeOptions {
    pub fn code(&self) -> Code {
        self.rate
            .map_or(self.code, |code| self.preset.map_or(code, |preset| preset.best_like(code)))
    }

    pub fn has_outer(&self) -> bool {
        self.outer || self.outer_strength.is_some() || self.preset.is_some()
    }

    /// The file that the interleavers come from, if any.
    pub fn file(&self) -> Option<&Path> {
        self.interleaver.as_deref().filter(|path| !matches!(path.to_str(), Some("qc" | "random")))
    }

    /// With `paper`, interleavers are uniform unless chosen.
    pub fn choices(&self, paper: bool) -> CodeChoices {
        let mut choices = CodeChoices::default();
        choices.preset = self.preset;
        choices.adaptive = self.adaptive;
        choices.outer = self.outer;
        choices.outer_strength = self.outer_strength;
        choices.blocks = self.blocks;
        choices.memory = self.memory;
        choices.length = self.length;
        choices.random_interleavers =
            self.interleaver.as_deref().map_or(paper, |name| name == "random");
        choices.interleaver_seed = self.interleaver_seed;
        choices
    }

    pub fn resolve(&self, paper: bool) -> Outcome<CodeSpec> {
        let mut link = self.choices(paper).resolve(self.code())?;
        if let Some(path) = self.file() {
            link.check_table_size()?;
            link.set_table(read_table(path, &link)?);
        }
        if link.memory > 0 && link.code_bits() < 256 {
            warning!(
                "--blocks {} is tiny: expect a loss of several dB. Sub-blocks of thousands of bits work best",
                link.blocks
            );
        }
        Ok(link)
    }
}

fn read_table(path: &Path, link: &CodeSpec) -> Outcome<Vec<u32>> {
    let name = input_name(path);
    if !path.exists() && path != "-" {
        refuse!("--interleaver must be qc, random or a file, and there is no file {name}");
    }
    let memory = link.memory;
    let (tables, has_more) = read_interleavers(open(path)?, memory, link.code_bits())
        .map_err(cannot("use the interleavers in", &name))?;
    if has_more {
        warning!("{name} holds more than {memory} interleavers: only the first {memory} are used");
    }
    Ok(tables)
}
