//! Decodes what `bmst encode | bmst channel` wrote, from standard input to standard output.

use bmst::any_decoder::Llrs;
use bmst::stream::{Event, StreamConfig, StreamDecoder};
use bmst::{Code, Params};
use std::io::{Read, Write, stdin, stdout};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut decoder = StreamDecoder::owned(&StreamConfig::new(Params::new(Code::new(8, 4)?, 5)))?;
    eprintln!("decoding on {}", decoder.backend_name());
    let mut written = Ok(());
    let mut take = |event: Event| match event {
        Event::Bytes(bytes) if written.is_ok() => written = stdout().write_all(bytes),
        Event::Damaged { bytes, cause, .. } => eprintln!("bytes {bytes:?} are damaged: {cause:?}"),
        _ => {}
    };
    let mut piece = Vec::new();
    while stdin().take(1 << 16).read_to_end(&mut piece)? > 0 {
        let llrs: Vec<f32> = piece.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        decoder.push(Llrs::F32(&llrs), &mut take)?;
        piece.clear();
    }
    let summary = decoder.finish(&mut take)?;
    written.and_then(|()| stdout().flush())?;
    if summary.is_intact() { Ok(()) } else { Err("the stream is damaged or cut".into()) }
}
