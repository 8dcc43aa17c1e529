//! Any bytes as a capture in any format. The first byte picks the format.
#![no_main]

use bmst::io::CaptureReader;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, file)) = data.split_first() else { return };
    let names =
        ["wav", "npy", "wav", "npy", "cf32", "ci16_be", "cu8", "rf64", "u16", "ci32", "i8", "none"];
    let format = names[usize::from(choice) % names.len()].parse().ok();
    let Ok(mut reader) = CaptureReader::new(bmst_fuzz::reader(file), format) else { return };
    let mut count = 0;
    while let Ok(samples @ [_, ..]) = reader.read() {
        count += samples.len();
        assert!(count <= file.len());
    }
});
