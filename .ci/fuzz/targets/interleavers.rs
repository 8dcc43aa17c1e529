//! Whatever the interleaver reader accepts, the core must accept too.
#![no_main]

use bmst::options::Interleaver;
use bmst::{Code, Params};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, file)) = data.split_first() else { return };
    let memory = usize::from(choice % 4);
    let blocks = 1 + usize::from(choice / 4 % 4);
    if let Ok((tables, _)) =
        bmst::io::read_interleavers(bmst_fuzz::reader(file), memory, 2 * blocks)
    {
        let params = Params::new(Code::new(2, 1).unwrap(), memory).with_blocks(blocks);
        params.with_interleaver(Interleaver::Table(&tables)).validate().unwrap();
    }
});
