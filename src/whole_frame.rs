//! One call for a whole frame, for when memory is no concern.

use crate::bits::{BitWriter, read_word};
use crate::code::Params;
use crate::decoder::{Decided, Decoder, Llr, Settings, Status};
use crate::encoder::Encoder;
use crate::error::{Error, Result};
use std::{vec, vec::Vec};

/// Encodes `data` as one frame, tail included. Zeros fill the last sub-block and the last byte.
///
/// See the [crate's example](crate#a-whole-frame).
pub fn encode_frame(params: &Params, data: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = Encoder::owned(params)?;
    let info_bits = params.info_bits();
    let code_bits = params.code_bits();
    let length = (8 * data.len()).div_ceil(info_bits).max(1);
    let mut frame = vec![0; ((length + params.memory()) * code_bits).div_ceil(8)];
    let mut writer = BitWriter::new(&mut frame);
    let mut info = vec![0; info_bits.div_ceil(8)];
    for start in (0..length).map(|index| index * info_bits) {
        for (word, bytes) in info.chunks_mut(8).enumerate() {
            bytes.copy_from_slice(&read_word(data, start + 64 * word).to_be_bytes()[..bytes.len()]);
        }
        writer.push_bytes(encoder.push(&info)?, code_bits);
    }
    while let Some(tail) = encoder.finish() {
        writer.push_bytes(tail, code_bits);
    }
    writer.flush();
    Ok(frame)
}

/// What [`decode_frame`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DecodedFrame {
    /// The information bits of all sub-blocks, with the zeros that filled the last.
    pub data: Vec<u8>,
    /// How each sub-block went.
    pub statuses: Vec<Status>,
    /// Whether every sub-block settled, and the tail agrees.
    pub clean: bool,
}

/// Decodes one frame of LLRs in precision `T`. Up to 7 LLRs after the tail are ignored.
///
/// See the [crate's example](crate#a-whole-frame).
pub fn decode_frame<T: Llr>(
    params: &Params,
    settings: &Settings,
    llrs: &[f32],
) -> Result<DecodedFrame> {
    let mut decoder = Decoder::<T, _>::owned(params, settings)?;
    let info_bits = params.info_bits();
    let code_bits = params.code_bits();
    if llrs.len() % code_bits > 7 {
        let expected = llrs.len().next_multiple_of(code_bits);
        return Err(Error::Length { name: "LLRs", actual: llrs.len(), expected });
    }
    let pushed = llrs.len() / code_bits;
    let needed = params.memory() + 1;
    if pushed < needed {
        return Err(Error::FrameTooShort { pushed, needed });
    }
    let mut data = vec![0; ((pushed - params.memory()) * info_bits).div_ceil(8)];
    let mut writer = BitWriter::new(&mut data);
    let mut statuses = Vec::new();
    let mut keep = |decided: Decided<T>| {
        writer.push_bytes(decided.bits(), info_bits);
        statuses.push(decided.status());
    };
    let mut counts = vec![T::zeroed(); code_bits];
    for sub_block in llrs.chunks_exact(code_bits) {
        decoder.format().quantise(sub_block, &mut counts)?;
        decoder.push(&counts)?.map(&mut keep);
    }
    while decoder.finish()?.map(&mut keep).is_some() {}
    writer.flush();
    let clean = decoder.tail_matches() && statuses.iter().all(Status::settled);
    Ok(DecodedFrame { data, statuses, clean })
}
