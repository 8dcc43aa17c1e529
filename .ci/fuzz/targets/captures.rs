//! Any bytes as a capture in any format. The first byte picks the format.
#![no_main]

use bmst::io::CaptureReader;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, file)) = data.split_first() else { return };
    let names = [
        "wav", "npy", "text", "none", "cf32", "ci16_be", "cu8", "rf64", "u16", "ci24", "i8", "wav",
    ];
    let format = names[usize::from(choice) % names.len()].parse().ok();
    let Ok(mut reader) = CaptureReader::new(bmst_fuzz::reader(file), format) else { return };
    let mut count = 0;
    let mut room = [[0.0; 2]; 61];
    while let Ok(more @ 1..) = reader.read_into(&mut room) {
        count += more;
        assert!(count <= file.len());
    }
});
