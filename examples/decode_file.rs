//! Decodes what `bmst encode` and `bmst channel` wrote under `--preset fast`,
//! from standard input to standard output.

use bmst::any_decoder::Llrs;
use bmst::stream::{Event, StreamConfig, StreamDecoder};
use bmst::{Code, options::Preset};
use std::io::{Read, Write, stdin, stdout};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let params = Preset::Fast.params(Code::new(8, 4)?);
    let config = StreamConfig::new(params).with_settings(Preset::Fast.settings(&params));
    let mut decoder = StreamDecoder::owned(&config)?;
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
