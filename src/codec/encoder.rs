//! The streaming encoder, 64 blocks to a machine word.

use crate::codec::bits::{BitWriter, read_bit};
use crate::codec::code::{Code, basic_encode};
use crate::codec::error::{Error, Result, has_length};
use crate::codec::outer::Outer;
use crate::codec::params::{Params, Shape};
use crate::codec::simd::widest;
use crate::codec::workspace::{self, Workspace, typed};

/// Encodes a frame one sub-block at a time. Bits are packed, most significant first.
///
/// ```
/// use bmst::{Code, Encoder, Params};
/// let params = Params::new(Code::new(8, 4)?, 2).with_blocks(2);
/// let mut workspace = [0; 1024];
/// let mut encoder = Encoder::new(&params, &mut workspace[..])?;
/// // Information bit 0 of block 0 drives the all-ones row.
/// assert_eq!(encoder.push(&[0b1000_0000])?, [0b1010_1010; 2]);
/// let mut tail = 0;
/// while encoder.finish().is_some() {
///     tail += 1;
/// }
/// assert_eq!(tail, 2);
/// # Ok::<(), bmst::Error>(())
/// ```
pub struct Encoder<W> {
    workspace: W,
    state: EncoderState,
}
brief_debug!(Encoder<W>);

/// All that an encoder holds outside its workspace.
#[derive(Clone, Copy)]
pub(crate) struct EncoderState {
    shape: Shape,
    code: Code,
    /// The ring slot of the newest `v`.
    newest: usize,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Idle,
    /// With the index of the next sub-block.
    Data {
        next: u64,
    },
    Tail {
        left: usize,
    },
}

/// Words for a row of `v` held twice over, so that a cyclic shift is a plain read.
const fn doubled_words(shape: &Shape) -> usize {
    2 * shape.blocks.div_ceil(64) + 1
}

/// Words for one `v`: doubled rows for shifts, or packed bits for tables.
const fn slot_words(shape: &Shape) -> usize {
    if shape.cyclic { shape.rows * doubled_words(shape) } else { shape.code_bits().div_ceil(64) }
}

workspace::regions!(Regions {
    wiring,
    /// The last `m + 1` layers.
    ring,
    sums,
    output,
    /// The information bits under an outer code.
    protected,
});

const fn regions(shape: &Shape) -> Regions {
    Regions {
        wiring: shape.wiring_bytes(),
        ring: (8 * slot_words(shape)).saturating_mul(shape.memory + 1),
        sums: 8 * shape.rows * shape.blocks.div_ceil(64),
        output: shape.code_bits().div_ceil(8),
        protected: shape.outer_bytes(),
    }
}

impl Params<'_> {
    /// The bytes that [`Encoder::new`] needs, or 0 where it would refuse a size.
    pub const fn encoder_bytes(&self) -> usize {
        match self.shape() {
            Ok(shape) => regions(&shape).bytes(),
            Err(_) => 0,
        }
    }
}

#[cfg(feature = "std")]
impl Encoder<Vec<u8>> {
    /// An encoder that owns its workspace.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(params: &Params) -> Result<Self> {
        Self::new(params, workspace::allocate(params.encoder_bytes())?)
    }
}

impl<W: Workspace> Encoder<W> {
    /// An encoder in `workspace`, which needs [`Params::encoder_bytes`].
    ///
    /// # Errors
    /// If a parameter is out of range, or the workspace is too small.
    pub fn new(params: &Params, mut workspace: W) -> Result<Self> {
        let state = EncoderState::prepare(params, workspace.as_mut())?;
        Ok(Self { workspace, state })
    }

    /// Changes any parameter between frames, if the workspace is large enough.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if a frame is in progress.
    pub fn reconfigure(&mut self, params: &Params) -> Result<()> {
        if self.state.phase != Phase::Idle {
            return Err(Error::InsideFrame);
        }
        EncoderState::prepare(params, self.workspace.as_mut()).map(|state| self.state = state)
    }

    /// Uses `code`, which has as many rows, from the next sub-block on, even inside a frame.
    ///
    /// # Errors
    /// If `code` has another length, or leaves the outer code no payload.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        self.state.set_code(code)
    }

    /// The bits that the next push takes, under the code in use.
    pub fn payload_bits(&self) -> usize {
        self.state.payload_bits()
    }

    /// Drops the frame in progress.
    pub fn reset(&mut self) {
        self.state.reset(self.workspace.as_mut());
    }

    /// Encodes one sub-block of [`Self::payload_bits`] bits, which fill whole bytes but for the last.
    ///
    /// # Errors
    /// If `info` has the wrong length, or [`Self::finish`] has begun and not yet given `None`.
    pub fn push(&mut self, info: &[u8]) -> Result<&[u8]> {
        self.state.push(self.workspace.as_mut(), info)
    }

    /// Gives the next sub-block of the tail. After `None`, the next frame can start.
    pub fn finish(&mut self) -> Option<&[u8]> {
        self.state.finish(self.workspace.as_mut())
    }
}

impl EncoderState {
    /// Checks everything, and only then puts the interleavers in `bytes`.
    pub fn prepare(params: &Params, bytes: &mut [u8]) -> Result<Self> {
        params.validate()?;
        workspace::require(bytes, params.encoder_bytes())?;
        let shape = params.shape()?;
        let wiring = regions(&shape).split(bytes).wiring;
        params.interleaver().store(shape.rows, shape.blocks, typed(wiring));
        let mut state = Self { shape, code: params.code(), newest: 0, phase: Phase::Idle };
        state.reset(bytes);
        Ok(state)
    }

    pub fn set_code(&mut self, code: Code) -> Result<()> {
        self.shape.accepts(code).map(|()| self.code = code)
    }

    /// The bits that the next push takes.
    pub fn payload_bits(&self) -> usize {
        self.shape.payload_bits(self.code)
    }

    pub fn reset(&mut self, bytes: &mut [u8]) {
        let ring = regions(&self.shape).split(bytes).ring;
        ring.fill(0);
        self.newest = 0;
        self.phase = Phase::Idle;
    }

    pub fn push<'a>(&mut self, bytes: &'a mut [u8], info: &[u8]) -> Result<&'a [u8]> {
        let outer = self.shape.outer(self.code);
        let bits = self.shape.payload_bits_under(self.code, outer);
        has_length("information bytes", info.len(), bits.div_ceil(8))?;
        let index = match self.phase {
            Phase::Idle => 0,
            Phase::Data { next } => next,
            Phase::Tail { .. } => return Err(Error::Finishing),
        };
        self.phase = Phase::Data { next: index + 1 };
        Ok(self.encode_under(outer, bytes, Some((index, info))))
    }

    #[cfg(feature = "stream")]
    pub fn wiring<'a>(&self, bytes: &'a mut [u8]) -> crate::codec::code::Wiring<'a> {
        let wiring = regions(&self.shape).split(bytes).wiring;
        self.shape.wiring(typed(wiring))
    }

    pub fn finish<'a>(&mut self, bytes: &'a mut [u8]) -> Option<&'a [u8]> {
        let left = match self.phase {
            Phase::Idle => 0,
            Phase::Data { .. } => self.shape.memory,
            Phase::Tail { left } => left,
        };
        if left == 0 {
            self.reset(bytes);
            return None;
        }
        self.phase = Phase::Tail { left: left - 1 };
        Some(self.encode(bytes, None))
    }

    /// Adds a layer to the last `m`: the payload of the sub-block with this index, or else zeros.
    pub fn encode<'a>(&mut self, bytes: &'a mut [u8], payload: Option<(u64, &[u8])>) -> &'a [u8] {
        self.encode_under(self.shape.outer(self.code), bytes, payload)
    }

    /// The same for a caller that has the outer code at hand, which is slow to work out.
    fn encode_under<'a>(
        &mut self,
        outer: Option<Outer>,
        bytes: &'a mut [u8],
        payload: Option<(u64, &[u8])>,
    ) -> &'a [u8] {
        widest(
            #[inline(always)]
            |_| self.add_layer(outer, bytes, payload),
        )
    }

    #[inline(always)]
    fn add_layer<'a>(
        &mut self,
        outer: Option<Outer>,
        bytes: &'a mut [u8],
        payload: Option<(u64, &[u8])>,
    ) -> &'a [u8] {
        let shape = self.shape;
        let Regions { wiring, ring, sums, output, protected } = regions(&shape).split(bytes);
        let info = match (payload, outer) {
            (Some((index, payload)), Some(outer)) => {
                outer.encode(payload, index, protected);
                protected
            }
            (Some((_, payload)), None) => payload,
            (None, _) => &[],
        };
        let wiring = shape.wiring(typed(wiring));
        let ring = typed::<u64>(ring);
        let sums = typed(sums);
        let words = shape.blocks.div_ceil(64);
        let slots = shape.memory + 1;
        let slot_words = slot_words(&shape);

        basic_encode(self.code, shape.blocks, info, sums);
        self.newest = (self.newest + 1) % slots;
        remember(&shape, sums, &mut ring[self.newest * slot_words..][..slot_words]);

        let mut writer = BitWriter::new(output);
        for (row, sum) in sums.chunks_exact_mut(words).enumerate() {
            for edge in 1..slots {
                let slot = self.newest + if edge > self.newest { slots } else { 0 } - edge;
                let past = &ring[slot * slot_words..][..slot_words];
                if let Some(table) = wiring.table(edge, row) {
                    add_permuted(sum, bytemuck::cast_slice(past), table);
                } else {
                    let (source, shift) = wiring.link(edge, row);
                    add_shifted(sum, &past[source * doubled_words(&shape)..], shift);
                }
            }
            writer.push_row(sum, shape.blocks);
        }
        writer.flush();
        output
    }
}

/// Copies `rows` into a ring slot.
#[cfg_attr(has_avx, inline(always))]
fn remember(shape: &Shape, rows: &[u64], slot: &mut [u64]) {
    let rows = rows.chunks_exact(shape.blocks.div_ceil(64));
    if !shape.cyclic {
        let mut writer = BitWriter::new(bytemuck::cast_slice_mut(slot));
        rows.for_each(|row| writer.push_row(row, shape.blocks));
        return writer.flush();
    }
    let skip = shape.blocks / 64;
    let offset = shape.blocks % 64;
    for (row, doubled) in rows.zip(slot.chunks_exact_mut(doubled_words(shape))) {
        doubled[..row.len()].copy_from_slice(row);
        let last = row.get(skip).copied().unwrap_or(0);
        doubled[skip] = last | row[0] >> offset;
        let again = &mut doubled[skip + 1..];
        for ((word, high), low) in again.iter_mut().zip(row).zip(&row[1..]) {
            *word = high << (63 - offset) << 1 | low >> offset;
        }
        again[row.len() - 1] = row[row.len() - 1] << (63 - offset) << 1;
    }
}

#[cfg_attr(has_avx, inline(always))]
fn add_shifted(sum: &mut [u64], doubled: &[u64], shift: usize) {
    let (source, offset) = (&doubled[shift / 64..][..sum.len() + 1], shift % 64);
    if offset == 0 {
        return sum.iter_mut().zip(source).for_each(|(word, high)| *word ^= high);
    }
    // Rows are short, so they go in runs of one vector, which need no set-up.
    let (runs, rest) = sum.as_chunks_mut::<4>();
    let (highs, lows) = (source.as_chunks::<4>().0, source[1..].as_chunks::<4>().0);
    for ((run, high), low) in runs.iter_mut().zip(highs).zip(lows) {
        *run = core::array::from_fn(|at| run[at] ^ high[at] << offset ^ low[at] >> (64 - offset));
        // Without this, the compiler takes four runs at once, and spends its time transposing them.
        core::hint::black_box(());
    }
    for (word, pair) in rest.iter_mut().zip(source[4 * runs.len()..].windows(2)) {
        *word ^= pair[0] << offset | pair[1] >> (64 - offset);
    }
}

fn add_permuted(sum: &mut [u64], bits: &[u8], table: &[u32]) {
    for (word, indices) in sum.iter_mut().zip(table.chunks(64)) {
        let gathered =
            indices.iter().fold(0, |word, &at| word << 1 | u64::from(read_bit(bits, at as usize)));
        *word ^= gathered << (64 - indices.len());
    }
}
