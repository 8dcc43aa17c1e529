//! What both ends of a link must agree on.

use super::{spelling, values};
use crate::failure::Outcome;
use crate::files::interleavers;
use bmst::analysis::{default_memory, shannon_limit_db};
use bmst::{Code, Interleaver, Params};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const MAX_LENGTH: u64 = 1_000_000_000;
const DEFAULT_LENGTH: u64 = 1000;
/// The most indices that interleaver tables may hold in all.
pub const MAX_INDICES: usize = 1 << 26;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Code")]
pub struct CodeOptions {
    /// The basic code N,K, or a product such as 4,1+4,1+4,2
    #[arg(long, default_value = "8,4")]
    code: Code,
    /// Pick the basic code by its rate, such as 4/5
    #[arg(long, value_name = "K/N", value_parser = values::code_of_rate, conflicts_with = "code")]
    rate: Option<Code>,
    /// Blocks per sub-block, 1 to 1048576 [default: enough for 10000 bits]
    #[arg(long, value_name = "B")]
    blocks: Option<usize>,
    /// Encoding memory, 0 to 64 [default: the paper's]
    #[arg(long, value_name = "M")]
    pub memory: Option<usize>,
    /// Sub-blocks of data per frame, 1 to 1e9 [default: 1000]
    #[arg(long, value_name = "L", value_parser = values::count)]
    pub length: Option<u64>,
    /// Row shifts (the default), uniform permutations, or a file of indices
    #[arg(long, value_name = "qc|random|FILE")]
    interleaver: Option<PathBuf>,
    /// The seed of generated interleavers
    #[arg(long, value_name = "S", default_value_t = 0)]
    interleaver_seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum InterleaverKind {
    Qc,
    Random,
    Table,
}

/// The code options with every default filled in. Results and golden vectors store this.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Link {
    #[serde(serialize_with = "write_code", deserialize_with = "read_code")]
    pub code: Code,
    pub blocks: usize,
    pub memory: usize,
    pub length: u64,
    pub interleaver: InterleaverKind,
    /// For a table, the CRC-32 of its indices as little-endian words.
    pub interleaver_seed: u64,
    #[serde(skip)]
    pub table: Arc<[u32]>,
}

fn write_code<S: serde::Serializer>(code: &Code, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(code)
}

fn read_code<'a, D: serde::Deserializer<'a>>(deserializer: D) -> Result<Code, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
}

impl CodeOptions {
    pub fn code(&self) -> Code {
        self.rate.unwrap_or(self.code)
    }

    /// The file that the interleavers come from, if any.
    pub fn file(&self) -> Option<&Path> {
        self.interleaver.as_deref().filter(|path| !matches!(path.to_str(), Some("qc" | "random")))
    }

    /// With `paper`, interleavers are uniform unless chosen.
    pub fn resolve(&self, paper: bool) -> Outcome<Link> {
        let code = self.code();
        let random = self.interleaver.as_deref().map_or(paper, |name| name == "random");
        let mut link = Link {
            code,
            blocks: self.blocks.unwrap_or(Params::new(code, 0).blocks()),
            memory: self.memory.unwrap_or_else(|| default_memory(code)),
            length: self.length.unwrap_or(DEFAULT_LENGTH),
            interleaver: if random { InterleaverKind::Random } else { InterleaverKind::Qc },
            interleaver_seed: self.interleaver_seed,
            table: Arc::default(),
        };
        link.validate()?;
        if let Some(path) = self.file() {
            link.check_table_size()?;
            link.table = interleavers::read(path, link.memory, link.code_bits())?.into();
            let mut crc = crc32fast::Hasher::new();
            link.table.iter().for_each(|index| crc.update(&index.to_le_bytes()));
            (link.interleaver, link.interleaver_seed) =
                (InterleaverKind::Table, crc.finalize().into());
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

impl Link {
    pub fn validate(&self) -> Outcome {
        Params::new(self.code, self.memory).with_blocks(self.blocks).validate()?;
        if !(1..=MAX_LENGTH).contains(&self.length) {
            refuse!("--length is {}, but must be from 1 to {MAX_LENGTH}", self.length);
        }
        if self.interleaver == InterleaverKind::Qc { Ok(()) } else { self.check_table_size() }
    }

    pub fn check_table_size(&self) -> Outcome {
        let indices = self.memory * self.code_bits();
        if indices > MAX_INDICES {
            refuse!(
                "the interleavers would hold {indices} indices, and the limit is {MAX_INDICES}: lower --blocks or --memory"
            );
        }
        Ok(())
    }

    pub fn params(&self) -> Params<'_> {
        let interleaver = match self.interleaver {
            InterleaverKind::Qc => Interleaver::QuasiCyclic(self.interleaver_seed),
            InterleaverKind::Random => Interleaver::Random(self.interleaver_seed),
            InterleaverKind::Table => Interleaver::Table(&self.table),
        };
        Params::new(self.code, self.memory).with_blocks(self.blocks).with_interleaver(interleaver)
    }

    pub fn info_bits(&self) -> usize {
        self.params().info_bits()
    }

    pub fn code_bits(&self) -> usize {
        self.params().code_bits()
    }

    /// Sub-blocks in a full frame, tail included.
    pub fn frame_sub_blocks(&self) -> u64 {
        self.length + self.memory as u64
    }

    /// What to add to Eb/N0 to get Es/N0.
    pub fn rate_db(&self) -> f64 {
        10.0 * self.code.rate().log10()
    }

    pub fn termination_loss_db(&self) -> f64 {
        10.0 * (self.frame_sub_blocks() as f64 / self.length as f64).log10()
    }

    pub fn limit_db(&self) -> f64 {
        // A code's rate always lies between 0 and 1.
        shannon_limit_db(self.code.rate()).unwrap_or_default()
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { code, blocks, memory, length, interleaver_seed, .. } = self;
        let kind = spelling(&self.interleaver);
        let source = if self.interleaver == InterleaverKind::Table { "CRC" } else { "seed" };
        write!(
            f,
            "code [{code}], rate {}/{}, B={blocks}, m={memory}, L={length}, {kind} interleavers ({source} {interleaver_seed})",
            code.info_rows(),
            code.rows(),
        )
    }
}
