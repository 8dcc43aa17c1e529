//! The parameters that both ends of a link must share.

use crate::code::{Code, Interleaver, Wiring, check_permutations};
use crate::error::{Error, Result, ensure, has_length, in_range};

pub(crate) const MAX_MEMORY: usize = 64;
const MAX_BLOCKS: usize = 1 << 20;

/// A BMST-HT code: basic code, blocks per sub-block `B`, memory `m` and interleavers.
///
/// The frame length is not here: a frame ends when the caller finishes it.
///
/// ```
/// use bmst::{Code, Interleaver, Params};
/// let params = Params::new(Code::new(8, 4)?, 5).with_interleaver(Interleaver::QuasiCyclic(7));
/// assert_eq!((params.blocks(), params.info_bits(), params.code_bits()), (1250, 5000, 10000));
/// assert!(params.with_blocks(0).validate().is_err());
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Params<'a> {
    code: Code,
    blocks: usize,
    memory: usize,
    interleaver: Interleaver<'a>,
}

impl<'a> Params<'a> {
    /// The largest `B`.
    pub const MAX_BLOCKS: usize = MAX_BLOCKS;
    /// The largest `m`.
    pub const MAX_MEMORY: usize = MAX_MEMORY;

    /// `code` with memory `memory`, about 10,000 bits a sub-block and `QuasiCyclic(0)`.
    pub const fn new(code: Code, memory: usize) -> Self {
        let blocks = 10_000usize.div_ceil(code.rows());
        Self { code, blocks, memory, interleaver: Interleaver::QuasiCyclic(0) }
    }

    /// Sets `B`, from 1 to [`Self::MAX_BLOCKS`].
    pub const fn with_blocks(self, blocks: usize) -> Self {
        Self { blocks, ..self }
    }

    /// Sets the interleavers.
    pub const fn with_interleaver<'b>(self, interleaver: Interleaver<'b>) -> Params<'b> {
        Params { code: self.code, blocks: self.blocks, memory: self.memory, interleaver }
    }

    /// The basic code.
    pub const fn code(&self) -> Code {
        self.code
    }

    /// Blocks per sub-block, `B`.
    pub const fn blocks(&self) -> usize {
        self.blocks
    }

    /// The memory `m`, which is also the length of the tail.
    pub const fn memory(&self) -> usize {
        self.memory
    }

    /// The interleavers.
    pub const fn interleaver(&self) -> Interleaver<'a> {
        self.interleaver
    }

    /// Information bits per sub-block.
    pub const fn info_bits(&self) -> usize {
        self.code.info_rows().saturating_mul(self.blocks)
    }

    /// Code bits per sub-block, `n`.
    pub const fn code_bits(&self) -> usize {
        self.code.rows().saturating_mul(self.blocks)
    }

    /// Checks every range and any table. Constructors call this.
    pub fn validate(&self) -> Result<()> {
        self.shape()?;
        if let Interleaver::Table(tables) = self.interleaver {
            let needed = self.memory.saturating_mul(self.code_bits());
            has_length("interleaver indices", tables.len().min(needed), needed)?;
            check_permutations(&tables[..needed], self.code_bits())?;
        }
        Ok(())
    }

    /// `π_1` to `π_m` back to back, as [`Interleaver::Table`] takes them.
    #[cfg(feature = "std")]
    pub fn permutations(&self) -> Result<std::vec::Vec<u32>> {
        self.validate()?;
        let shape = self.shape()?;
        let count = self.memory.saturating_mul(self.code_bits());
        in_range("memory × bits per sub-block", count, 0, 1 << 28)?;
        let mut words = std::vec![0; shape.wiring_bytes() / 4];
        self.interleaver.store(shape.rows, shape.blocks, &mut words);
        if !shape.cyclic {
            return Ok(words);
        }
        let blocks = self.blocks as u32;
        let row = |link: &[u32]| {
            let source = link[0];
            let shift = link[1];
            (0..blocks).map(move |block| source * blocks + (block + shift) % blocks)
        };
        Ok(words.chunks_exact(2).flat_map(row).collect())
    }

    pub(crate) const fn shape(&self) -> Result<Shape> {
        ensure!(in_range("blocks", self.blocks, 1, MAX_BLOCKS));
        ensure!(in_range("memory", self.memory, 0, MAX_MEMORY));
        let cyclic = matches!(self.interleaver, Interleaver::QuasiCyclic(_));
        Ok(Shape { rows: self.code.rows(), blocks: self.blocks, memory: self.memory, cyclic })
    }
}

/// The sizes of valid [`Params`], which hold for a whole frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub rows: usize,
    pub blocks: usize,
    pub memory: usize,
    pub cyclic: bool,
}

impl Shape {
    pub const fn code_bits(&self) -> usize {
        self.rows * self.blocks
    }

    pub const fn wiring_bytes(&self) -> usize {
        (4 * self.memory * self.rows).saturating_mul(if self.cyclic { 2 } else { self.blocks })
    }

    pub fn wiring<'a>(&self, words: &'a [u32]) -> Wiring<'a> {
        Wiring { words, rows: self.rows, blocks: self.blocks, cyclic: self.cyclic }
    }

    /// Checks that `code` can take over inside a frame.
    pub fn accepts(&self, code: Code) -> Result<()> {
        if code.rows() == self.rows {
            return Ok(());
        }
        Err(Error::Invalid { name: "a new code", rule: "as long as the one it replaces" })
    }
}
