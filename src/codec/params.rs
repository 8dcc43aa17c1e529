//! The parameters that both ends of a link must share.

use crate::codec::code::{Code, Interleaver, Wiring, check_permutations};
use crate::codec::error::{Error, Result, ensure, has_length, in_range};
use crate::codec::outer::{MAX_BLOCKS, MAX_STRENGTH, Outer};

pub(crate) const MAX_MEMORY: usize = 64;
/// The usual sub-blocks of data in a frame.
pub(crate) const DEFAULT_LENGTH: u64 = 1000;

/// A BMST-HT code: basic code, blocks per sub-block `B`, memory `m` and interleavers.
///
/// The frame length is not here: a frame ends when the caller finishes it.
///
/// ```
/// use bmst::{Code, Params};
/// use bmst::options::Interleaver;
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
    outer_strength: usize,
}

impl<'a> Params<'a> {
    /// The largest `B`.
    pub const MAX_BLOCKS: usize = MAX_BLOCKS;
    /// The largest `m`.
    pub const MAX_MEMORY: usize = MAX_MEMORY;

    /// The usual strength of the outer code.
    pub const DEFAULT_OUTER_STRENGTH: usize = 4;
    /// Its greatest strength.
    pub const MAX_OUTER_STRENGTH: usize = MAX_STRENGTH;

    /// The sizes that suit a link whose rate changes, with the code of its lowest rate.
    pub(crate) const ADAPTIVE: Params<'static> = match Code::new(16, 2) {
        Ok(code) => Params::new(code, 6).with_blocks(4096).with_outer_strength(6),
        Err(_) => panic!("[16,2] is a code"),
    };

    /// `code` with memory `memory`, about 10,000 bits a sub-block and `QuasiCyclic(0)`.
    pub const fn new(code: Code, memory: usize) -> Self {
        let blocks = 10_000usize.div_ceil(code.rows());
        Self { code, blocks, memory, interleaver: Interleaver::QuasiCyclic(0), outer_strength: 0 }
    }

    /// `code` under the outer code, with the strength, `B` and `m` that suit error-free links.
    ///
    /// ```
    /// let params = bmst::Params::outer(bmst::Code::new(8, 4)?);
    /// assert_eq!((params.blocks(), params.memory(), params.payload_bits()), (2560, 5, 10_096));
    /// # Ok::<(), bmst::Error>(())
    /// ```
    pub const fn outer(code: Code) -> Self {
        // About 10,000 information bits make the parity cheap, but low rates would get too long.
        let rows = code.rows();
        let bits = 10_240 * rows / code.info_rows();
        let bits = if bits < 20_480 {
            20_480
        } else if bits > 65_536 {
            65_536
        } else {
            bits
        };
        // Longer rows than this fall out of the cache.
        let blocks = if bits / rows < 4096 { bits / rows } else { 4096 };
        Self::new(code, outer_memory(code))
            .with_blocks(blocks.next_multiple_of(64))
            .with_outer_strength(Self::DEFAULT_OUTER_STRENGTH)
    }

    #[cfg(feature = "stream")]
    pub(crate) const fn with_code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    /// Sets `m`, from 0 to [`Self::MAX_MEMORY`].
    pub const fn with_memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    /// Adds an outer code that corrects this many wrong blocks in a sub-block, up to
    /// [`Self::MAX_OUTER_STRENGTH`]. With 0, there is none.
    pub const fn with_outer_strength(self, outer_strength: usize) -> Self {
        Self { outer_strength, ..self }
    }

    /// Sets `B`, from 1 to [`Self::MAX_BLOCKS`].
    pub const fn with_blocks(self, blocks: usize) -> Self {
        Self { blocks, ..self }
    }

    /// Sets the interleavers.
    pub const fn with_interleaver<'b>(self, interleaver: Interleaver<'b>) -> Params<'b> {
        let Self { code, blocks, memory, outer_strength, .. } = self;
        Params { code, blocks, memory, interleaver, outer_strength }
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

    /// The wrong blocks that the outer code corrects, or 0 without one.
    pub const fn outer_strength(&self) -> usize {
        self.outer_strength
    }

    /// The bits that one push of the encoder takes: the information bits, less any outer code's
    /// parity. 0 where a size would be refused.
    pub const fn payload_bits(&self) -> usize {
        match self.shape() {
            Ok(shape) => shape.payload_bits(self.code),
            Err(_) => 0,
        }
    }

    /// Payload bits per code bit. Eb/N0 is counted at this rate.
    pub const fn rate(&self) -> f64 {
        if self.outer_strength == 0 {
            return self.code.rate();
        }
        self.payload_bits() as f64 / self.code_bits() as f64
    }

    /// Information bits per sub-block, any outer code's parity among them.
    pub const fn info_bits(&self) -> usize {
        self.code.info_rows().saturating_mul(self.blocks)
    }

    /// Code bits per sub-block, `n`.
    pub const fn code_bits(&self) -> usize {
        self.code.rows().saturating_mul(self.blocks)
    }

    /// Checks every range and any table. Constructors call this.
    ///
    /// # Errors
    /// If a size is out of range, the outer code leaves no payload, or a table is short or no permutation.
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
    ///
    /// # Errors
    /// Those of [`Self::validate`], or if there would be more than 2^28 indices.
    #[cfg(feature = "std")]
    pub fn permutations(&self) -> Result<Vec<u32>> {
        self.validate()?;
        let shape = self.shape()?;
        let count = self.memory.saturating_mul(self.code_bits());
        in_range("memory × bits per sub-block", count, 0, 1 << 28)?;
        let mut words = vec![0; shape.wiring_bytes() / 4];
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
        ensure!(in_range("outer-strength", self.outer_strength, 0, MAX_STRENGTH));
        let Self { blocks, memory, .. } = *self;
        let shape = Shape {
            rows: self.code.rows(),
            blocks,
            memory,
            cyclic,
            strength: self.outer_strength as u8,
        };
        ensure!(shape.accepts(self.code));
        Ok(shape)
    }
}

/// About the Es/N0 of a code bit from which the wave runs, in thousandths. Defaults and the link's
/// markers follow from it, so it never changes.
pub(crate) const fn threshold(code: Code) -> usize {
    const BY_SIXTEENTHS: [usize; 16] =
        [52, 52, 107, 169, 237, 312, 394, 486, 593, 715, 855, 1026, 1238, 1515, 1911, 2604];
    BY_SIXTEENTHS[16 * code.info_rows() / code.rows()]
}

/// The memory that leaves the outer code about one wrong block in a hundred sub-blocks.
const fn outer_memory(code: Code) -> usize {
    /// What the distance times `m + 1` times Es/N0 must come to.
    const NEEDED: usize = 11_000;
    match code.paper_memory() {
        // The paper's 2 leaves [8,7] far from its threshold.
        Some(2) if code.rows() == 8 => 3,
        Some(memory) => memory,
        None => {
            let memory = NEEDED.div_ceil(code.distance() * threshold(code)) - 1;
            if memory < MAX_MEMORY { memory } else { MAX_MEMORY }
        }
    }
}

/// The sizes of valid [`Params`], which hold for a whole frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub rows: usize,
    pub blocks: usize,
    pub memory: usize,
    pub cyclic: bool,
    /// That of the outer code, or 0.
    pub strength: u8,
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

    /// The outer code of a sub-block with the accepted basic code `code`, if there is one.
    pub const fn outer(&self, code: Code) -> Option<Outer> {
        if self.strength == 0 {
            return None;
        }
        match Outer::new(code, self.blocks, self.strength as usize) {
            Ok(outer) => Some(outer),
            Err(_) => None,
        }
    }

    pub const fn payload_bits(&self, code: Code) -> usize {
        self.payload_bits_under(code, self.outer(code))
    }

    /// The same for a caller that has the outer code at hand, which is slow to work out.
    pub const fn payload_bits_under(&self, code: Code, outer: Option<Outer>) -> usize {
        match outer {
            Some(outer) => outer.payload_bits(),
            None => code.info_rows() * self.blocks,
        }
    }

    /// Room for a sub-block's information bits at any rate, where they differ from its payload.
    pub const fn outer_bytes(&self) -> usize {
        if self.strength == 0 { 0 } else { self.code_bits().div_ceil(8) }
    }

    /// Checks that `code` can take over inside a frame.
    pub const fn accepts(&self, code: Code) -> Result<()> {
        if code.rows() != self.rows {
            return Err(Error::Invalid {
                name: "a new code",
                rule: "as long as the one it replaces",
            });
        }
        if self.strength > 0 {
            ensure!(Outer::new(code, self.blocks, self.strength as usize));
        }
        Ok(())
    }
}

/// `Ord::min` for constants.
pub(crate) const fn least(a: usize, b: usize) -> usize {
    if a < b { a } else { b }
}

/// `Option::unwrap_or` for constants.
pub(crate) const fn or<T: Copy>(chosen: Option<T>, default: T) -> T {
    if let Some(chosen) = chosen { chosen } else { default }
}
