//! Any bytes as hex words. What is read must survive being written and read again.
#![no_main]

use bmst::io::{HexReader, Word};

fn words(text: &[u8]) -> Vec<u32> {
    let Ok(mut reader) = HexReader::new(bmst_fuzz::reader(text)) else { return Vec::new() };
    std::iter::from_fn(|| reader.word(Word::WIDEST).ok().flatten()).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let read = words(data);
    let mut text = Vec::new();
    read.iter().for_each(|&word| Word::WIDEST.write(word, &mut text));
    assert_eq!(words(&text), read);
});
