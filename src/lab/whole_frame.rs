//! One call for a whole frame, for when memory is no concern.

use crate::any_decoder::{Arithmetic, Llrs};
use crate::codec::decoder::{Llr, Settings, Status};
use crate::codec::error::{Error, Result};
use crate::codec::params::Params;
use crate::stream::{End, Event, StreamConfig, StreamDecoder, StreamEncoder};

/// A raw stream whose first frame ends only when it is told to.
fn endless<'a>(params: &Params<'a>) -> StreamConfig<'a> {
    StreamConfig::new(*params).with_records(false).with_length(StreamConfig::MAX_LENGTH)
}

/// Encodes `data` as one frame, tail included. Zeros fill the last sub-block and the last byte.
///
/// See the [crate's example](crate#a-whole-frame).
///
/// # Errors
/// If a parameter is out of range, or the allocator has no room.
pub fn encode_frame(params: &Params, data: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = StreamEncoder::owned(&endless(params))?;
    let length = (8 * data.len() as u64).div_ceil(params.payload_bits() as u64).max(1);
    endless(params).with_length(length).validate()?;
    let bits = (length + params.memory() as u64) * params.code_bits() as u64;
    let needed = usize::try_from(bits.div_ceil(8)).unwrap_or(usize::MAX);
    let mut frame = Vec::new();
    frame.try_reserve_exact(needed).map_err(|_| Error::OutOfMemory { needed })?;
    let mut keep = |bits: &[u8]| frame.extend_from_slice(bits);
    if data.is_empty() {
        // A frame has at least one sub-block.
        encoder.push_bits(&[0], 1, &mut keep)?;
    }
    encoder.push(data, &mut keep)?;
    encoder.finish(&mut keep)?;
    Ok(frame)
}

/// What [`decode_frame`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DecodedFrame {
    /// The payload bits of all sub-blocks, with the zeros that filled the last.
    pub data: Vec<u8>,
    /// How each sub-block went.
    pub statuses: Vec<Status>,
    /// Whether every sub-block settled, and the tail agrees.
    pub clean: bool,
}

/// Decodes one frame of LLRs in precision `T`. Up to 7 LLRs after the tail are ignored.
///
/// See the [crate's example](crate#a-whole-frame).
///
/// # Errors
/// Those of [`Decoder::new`](crate::Decoder::new), or if `llrs` is not whole sub-blocks with a tail.
pub fn decode_frame<T: Llr>(
    params: &Params,
    settings: &Settings,
    llrs: &[f32],
) -> Result<DecodedFrame> {
    let config = endless(params).with_settings(*settings);
    let mut decoder =
        StreamDecoder::owned(&config.with_arithmetic(Arithmetic::Fixed(T::PRECISION)))?;
    let code_bits = params.code_bits();
    if llrs.len() % code_bits > 7 {
        let expected = llrs.len().next_multiple_of(code_bits);
        return Err(Error::Length { name: "LLRs", actual: llrs.len(), expected });
    }
    let pushed = llrs.len() / code_bits;
    if pushed <= params.memory() {
        return Err(Error::FrameTooShort { pushed, needed: params.memory() + 1 });
    }
    let mut frame = DecodedFrame { data: Vec::new(), statuses: Vec::new(), clean: true };
    let mut keep = |event: Event| match event {
        Event::Bytes(bytes) => frame.data.extend_from_slice(bytes),
        Event::SubBlock(decision) => frame.statuses.push(decision.status()),
        Event::FrameEnd(End::Terminated) => {}
        _ => frame.clean = false,
    };
    decoder.push(Llrs::F32(&llrs[..pushed * code_bits]), &mut keep)?;
    decoder.end_frame(&mut keep)?;
    decoder.finish(&mut keep)?;
    Ok(frame)
}
