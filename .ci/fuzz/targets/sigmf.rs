//! Any bytes as SigMF metadata. It can name no file outside its own folder.
#![no_main]

use bmst::io::Sigmf;
use std::path::Path;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(sigmf) = Sigmf::read(bmst_fuzz::reader(data), Path::new("folder/x.sigmf-meta")) {
        assert_eq!(sigmf.dataset.parent(), Some(Path::new("folder")));
    }
});
