//! What both ends of a link must agree on, as results and manifests store it.

use crate::codec::code::{Code, Interleaver};
use crate::codec::decoder::Settings;
use crate::codec::params::Params;
use crate::files::io::fault::Outcome;
use crate::lab::analysis::{default_memory, modulated_limit_db};
use crate::options::Preset;
use crate::radio::link::{LinkConfig, ReceiverConfig};
use crate::radio::modem::Modulation;
use crate::stream::StreamConfig;
use crate::stream::packets::PacketConfig;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;

/// The most indices that interleaver tables may hold in all.
const MAX_INDICES: usize = 1 << 26;

crate::codec::choice::choice! {
    @stored
    /// Where the interleavers come from.
    InterleaverKind {
        /// Row shifts, from the seed.
        Qc = "qc",
        /// Uniform permutations, from the seed.
        Random = "random",
        /// A file.
        Table = "table",
    }
}

/// An outer code, as it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OuterCode {
    /// That of its format in the signal.
    version: u64,
    /// The wrong blocks that it corrects in a sub-block.
    pub strength: usize,
}

const OUTER_VERSION: u64 = 1;

/// The code options with every default filled in. Results and golden vectors store this.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeSpec {
    /// The basic code.
    #[serde(serialize_with = "write_code", deserialize_with = "read_code")]
    pub code: Code,
    /// `B`.
    pub blocks: usize,
    /// `m`.
    pub memory: usize,
    /// `L`.
    pub length: u64,
    /// The kind of interleavers.
    pub interleaver: InterleaverKind,
    /// For a table, the CRC-32 of its indices as little-endian words.
    pub interleaver_seed: u64,
    /// The outer code, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outer: Option<OuterCode>,
    /// What a simulation sends.
    #[serde(default, skip_serializing_if = "is_bpsk")]
    pub modulation: Modulation,
    #[serde(skip)]
    pub(crate) table: Arc<[u32]>,
}

fn is_bpsk(modulation: &Modulation) -> bool {
    *modulation == Modulation::Bpsk
}

fn write_code<S: serde::Serializer>(code: &Code, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(code)
}

fn read_code<'a, D: serde::Deserializer<'a>>(deserializer: D) -> Result<Code, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
}

impl CodeSpec {
    /// The defaults for `code`.
    pub fn new(code: Code) -> Self {
        Self {
            code,
            blocks: Params::new(code, 0).blocks(),
            memory: default_memory(code),
            length: StreamConfig::DEFAULT_LENGTH,
            interleaver: InterleaverKind::Qc,
            interleaver_seed: 0,
            outer: None,
            modulation: Modulation::Bpsk,
            table: Arc::default(),
        }
    }

    /// The defaults for `code` under an outer code of this strength.
    pub fn with_outer(code: Code, strength: usize) -> Self {
        let params = Params::outer(code);
        let outer = Some(OuterCode { version: OUTER_VERSION, strength });
        Self { blocks: params.blocks(), memory: params.memory(), outer, ..Self::new(code) }
    }

    /// Uses these interleavers, as [`read_interleavers`](crate::io::read_interleavers) gives them.
    pub fn set_table(&mut self, table: Vec<u32>) {
        let mut crc = crc32fast::Hasher::new();
        table.iter().for_each(|index| crc.update(&index.to_le_bytes()));
        self.interleaver = InterleaverKind::Table;
        self.interleaver_seed = crc.finalize().into();
        self.table = table.into();
    }

    /// Checks every size.
    ///
    /// # Errors
    /// If a size is out of range, or the outer code is of a newer version.
    pub fn validate(&self) -> Outcome {
        if let Some(OuterCode { version, strength }) = self.outer {
            if version != OUTER_VERSION {
                refuse!(
                    "the outer code has version {version}, and this bmst knows {OUTER_VERSION}: use a newer bmst"
                );
            }
            crate::codec::error::in_range(
                "outer-strength",
                strength,
                1,
                Params::MAX_OUTER_STRENGTH,
            )?;
        }
        let params = self.params().with_interleaver(Interleaver::QuasiCyclic(0));
        StreamConfig::new(params).with_length(self.length).validate()?;
        if self.interleaver == InterleaverKind::Qc { Ok(()) } else { self.check_table_size() }
    }

    /// Checks that the interleavers, as tables, stay within the limit on their size.
    ///
    /// # Errors
    /// If they do not.
    pub fn check_table_size(&self) -> Outcome {
        let indices = self.memory * self.code_bits();
        if indices > MAX_INDICES {
            refuse!(
                "the interleavers would hold {indices} indices, and the limit is {MAX_INDICES}: use fewer blocks or less memory"
            );
        }
        Ok(())
    }

    /// The same in the codec's terms.
    pub fn params(&self) -> Params<'_> {
        let interleaver = match self.interleaver {
            InterleaverKind::Qc => Interleaver::QuasiCyclic(self.interleaver_seed),
            InterleaverKind::Random => Interleaver::Random(self.interleaver_seed),
            InterleaverKind::Table => Interleaver::Table(&self.table),
        };
        Params::new(self.code, self.memory)
            .with_blocks(self.blocks)
            .with_interleaver(interleaver)
            .with_outer_strength(self.outer.map_or(0, |outer| outer.strength))
    }

    /// The stream, with a default decoder.
    pub fn config(&self) -> StreamConfig<'_> {
        StreamConfig::new(self.params()).with_length(self.length)
    }

    /// Packets in frames of this code, decoded with `settings`.
    pub fn for_packets(&self, settings: Settings) -> PacketConfig<'_> {
        PacketConfig::new(self.params(), settings).with_length(self.length)
    }

    /// The code over a radio, in this modulation.
    pub fn over_radio(&self) -> LinkConfig<'_> {
        LinkConfig::new(self.params()).with_length(self.length).with_modulation(self.modulation)
    }

    /// What a radio's receiver cannot learn of it from the header.
    pub fn for_receiver(&self) -> ReceiverConfig<'_> {
        let mut config = ReceiverConfig::new();
        if self.code.components().count() > 1 {
            config = config.with_product(self.code);
        }
        if self.interleaver == InterleaverKind::Table {
            config.with_table(&self.table)
        } else {
            config
        }
    }

    /// Whether it has the sub-blocks and the outer code of `preset`.
    pub fn is_like(&self, preset: Preset) -> bool {
        let (own, theirs) = (self.params(), preset.params(self.code));
        (own.blocks(), own.outer_strength()) == (theirs.blocks(), theirs.outer_strength())
    }

    /// Payload bits per sub-block.
    pub fn payload_bits(&self) -> usize {
        self.params().payload_bits()
    }

    /// Payload bits per code bit.
    pub fn rate(&self) -> f64 {
        self.params().rate()
    }

    /// What the outer code's parity costs.
    pub fn outer_loss_db(&self) -> f64 {
        10.0 * (self.code.rate() / self.rate()).log10()
    }

    /// Code bits per sub-block.
    pub fn code_bits(&self) -> usize {
        self.params().code_bits()
    }

    /// Sub-blocks in a full frame, tail included.
    pub fn frame_sub_blocks(&self) -> u64 {
        self.length + self.memory as u64
    }

    /// What to add to Eb/N0 to get Es/N0.
    pub fn rate_db(&self) -> f64 {
        10.0 * (self.rate() * self.modulation.bits() as f64).log10()
    }

    /// What the tail costs.
    pub fn termination_loss_db(&self) -> f64 {
        10.0 * (self.frame_sub_blocks() as f64 / self.length as f64).log10()
    }

    /// The Shannon limit at the basic code's rate, for this modulation.
    pub fn limit_db(&self) -> f64 {
        // A code's rate always lies between 0 and 1.
        modulated_limit_db(self.modulation, self.code.rate()).unwrap_or_default()
    }
}

impl fmt::Display for CodeSpec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { code, blocks, memory, length, interleaver_seed, .. } = self;
        let kind = self.interleaver;
        let source = if self.interleaver == InterleaverKind::Table { "CRC" } else { "seed" };
        write!(
            f,
            "code [{code}], rate {}/{}, B={blocks}, m={memory}, L={length}, {kind} interleavers ({source} {interleaver_seed})",
            code.info_rows(),
            code.rows(),
        )?;
        if !is_bpsk(&self.modulation) {
            write!(f, ", {}", self.modulation.name())?;
        }
        self.outer.map_or(Ok(()), |outer| write!(f, ", outer code of strength {}", outer.strength))
    }
}
