//! Any bytes as KISS, and as a packet. What is read must survive being framed and read again.
#![no_main]

use bmst::io::{KissReader, kiss_frame};

fn packets(bytes: &[u8]) -> Vec<Vec<u8>> {
    KissReader::new(bytes).map_while(Result::ok).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut all = packets(data);
    assert!(all.iter().all(|packet| !packet.is_empty()));
    all.extend((!data.is_empty()).then(|| data.to_vec()));
    assert_eq!(packets(&all.iter().flat_map(|packet| kiss_frame(packet)).collect::<Vec<_>>()), all);
});
