//! The basic code on its own: many short blocks in lock-step, soft in and soft out.
//!
//! This is the paper's Algorithm 4, for a turbo equaliser, an iterative demapper or another
//! concatenation. It needs no `std` and no heap.
//!
//! Blocks lie side by side: with `B` of them, bit `i` of block `b` is at `i·B + b`. The *extrinsic*
//! LLR of a bit is what all other bits of its block say of it. Add the bit's own input to decide it.
//!
//! ```
//! use bmst::basic::{SoftDecoder, encode};
//! use bmst::{Code, Settings};
//!
//! let code = Code::new(8, 4)?;
//! let data = [1, 0, /* bit 1 */ 0, 0, /* bit 2 */ 1, 1, /* bit 3 */ 0, 1]; // two blocks
//! let mut sent = [0; 16];
//! encode(code, &data, &mut sent)?;
//!
//! let mut llrs = sent.map(|bit| if bit == 0 { 8 } else { -8 });
//! llrs[5] = 0; // erased
//! let (mut of_code, mut of_data) = ([0; 16], [0; 8]);
//! let decoder = SoftDecoder::<i8>::new(code, &Settings::new())?;
//! decoder.decode(&llrs, None, Some(&mut of_code), Some(&mut of_data))?;
//! assert_eq!(of_code.map(|llr| u8::from(llr < 0)), sent);
//! assert_eq!(of_data.map(|llr| u8::from(llr < 0)), data);
//! # Ok::<(), bmst::Error>(())
//! ```

use crate::codec::code::{Code, transform};
use crate::codec::decoder::blocks::BlockSiso;
use crate::codec::decoder::{Llr, Settings};
use crate::codec::error::{Error, Result, has_length};
use crate::codec::llr::Format;
use crate::codec::simd::{Backend, Engine};
use core::marker::PhantomData;

/// The blocks in `length` values, of which each has `rows`.
fn blocks_in(name: &'static str, length: usize, rows: usize) -> Result<usize> {
    match length % rows {
        0 => Ok(length / rows),
        _ => Err(Error::Length { name, actual: length, expected: length.next_multiple_of(rows) }),
    }
}

/// Encodes `K` rows of data bits into `N` rows of code bits.
///
/// A byte holds one bit. All its eight bits are treated alike, so it may as well hold eight blocks.
///
/// # Errors
/// If `data` is not whole blocks, or `code_bits` has room for another count. Nothing is written then.
pub fn encode(code: Code, data: &[u8], code_bits: &mut [u8]) -> Result<()> {
    let blocks = blocks_in("data bits, K to a block", data.len(), code.info_rows())?;
    has_length("places for code bits", code_bits.len(), blocks.saturating_mul(code.rows()))?;
    code_bits.fill(0);
    let mut data = data.chunks(blocks.max(1));
    for (first, part) in code.parts() {
        let rows = &mut code_bits[first * blocks..][..part.n * blocks];
        for (bit, row) in (0..part.k).zip(&mut data) {
            rows[part.active_row(bit) * blocks..][..blocks].copy_from_slice(row);
        }
        transform(rows, blocks);
    }
    Ok(())
}

/// The soft-in soft-out decoder of a basic code, on LLRs of type `i8` or `i16`.
///
/// Every back end gives the same bits, and no block's result depends on another block.
#[derive(Clone, Copy, Debug)]
pub struct SoftDecoder<T> {
    siso: BlockSiso,
    llrs: PhantomData<T>,
}

impl<T: Llr> SoftDecoder<T> {
    /// Of `settings` it takes the SISO, its sweeps, the format, the back end and the threshold
    /// `max_log_offset`. The others concern a window, and there is none here.
    ///
    /// # Errors
    /// If a setting is out of range, the format is not one for `T`, or this CPU lacks the back end.
    pub fn new(code: Code, settings: &Settings) -> Result<Self> {
        let format = settings.format(T::PRECISION, code);
        format.is_for(T::BITS)?;
        settings.check_sweeps()?;
        let siso = BlockSiso {
            code,
            siso: settings.siso.for_code(code),
            sweeps: settings.sweeps,
            format,
            offset: settings.tuning(code, 0).offset_counts(&format),
            engine: Engine::new(settings.backend, format.scale_quarters())?,
        };
        Ok(Self { siso, llrs: PhantomData })
    }

    /// The format of all its LLRs, which also quantises them.
    pub fn format(&self) -> Format {
        self.siso.format
    }

    /// The back end in use.
    pub fn backend(&self) -> Backend {
        self.siso.engine.backend()
    }

    /// Takes `N` rows of LLRs of the code bits, and perhaps `K` rows of a priori LLRs of the data
    /// bits. It writes the extrinsic LLRs that are asked for, in rows of the same shapes.
    ///
    /// It is fastest with no `data` and no `prior`, or one of zeros: that is the window decoder's own
    /// kernel. Otherwise MAP and max-log run a larger trellis, with some 1,400 vectors on the stack.
    ///
    /// # Errors
    /// If `llrs` is not whole blocks, or another slice is for another count. Nothing is written then.
    pub fn decode(
        &self,
        llrs: &[T],
        prior: Option<&[T]>,
        code: Option<&mut [T]>,
        data: Option<&mut [T]>,
    ) -> Result<()> {
        let blocks = blocks_in("LLRs, N to a block", llrs.len(), self.siso.code.rows())?;
        let data_bits = blocks * self.siso.code.info_rows();
        for (name, given, expected) in [
            ("a priori LLRs", prior, data_bits),
            ("places for the code bits' LLRs", code.as_deref(), llrs.len()),
            ("places for the data bits' LLRs", data.as_deref(), data_bits),
        ] {
            has_length(name, given.map_or(expected, <[T]>::len), expected)?;
        }
        let outputs = [code, data].map(Option::unwrap_or_default);
        T::decode_blocks(&self.siso, [llrs, prior.unwrap_or_default()], outputs);
        Ok(())
    }
}
