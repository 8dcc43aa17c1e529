//! Any bytes in any LLR format. The first byte picks the format and the sub-block size.
#![no_main]

use bmst::io::LlrFormat::{F32, F64, I8, I16, Npy, Text};
use bmst::io::LlrReader;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, file)) = data.split_first() else { return };
    let format = [Text, Npy, Text, Npy, F32, F64, I8, I16][usize::from(choice % 8)];
    let code_bits = 2 + 2 * usize::from(choice / 32);
    let Ok(mut reader) =
        LlrReader::new(bmst_fuzz::reader(file), format, choice & 8 == 0, code_bits)
    else {
        return;
    };
    let mut values = Vec::new();
    for count in 1.. {
        let result = reader.read(code_bits, &mut values);
        assert!(values.len() <= count * code_bits && values.len() <= file.len());
        if result.is_err() || values.len() < count * code_bits {
            break;
        }
    }
});
