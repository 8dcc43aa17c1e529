//! The sizes that follow from a configuration.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, bmst_config, preset};
use crate::error::{BMST_ERROR_PARAMETER, Fault, guarded};
use crate::pointers::{output, text};
use core::ffi::c_char;

/// What follows from a configuration.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bmst_sizes {
    /// Payload bits per sub-block: the information bits, less any outer code's parity.
    pub info_bits: usize,
    /// Code bits, and so LLRs, per sub-block.
    pub code_bits: usize,
    /// The memory that `bmst_encoder_init` needs, at any alignment.
    pub encoder_bytes: usize,
    /// The memory that `bmst_decoder_init` needs, at any alignment.
    pub decoder_bytes: usize,
    /// Sub-blocks from pushing one to getting its bits.
    pub latency: u32,
    /// Four times the counts per unit of LLR that the decoder expects.
    pub scale_quarters: u32,
}

/// Fills `sizes` for a configuration.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_get_sizes(config: *const bmst_config, sizes: *mut bmst_sizes) -> i32 {
    guarded(|| {
        // SAFETY: the crate's contract.
        let resolved = unsafe { Resolved::new(config)? };
        let Resolved { params, settings, format, .. } = &resolved;
        let found = bmst_sizes {
            info_bits: params.payload_bits(),
            code_bits: params.code_bits(),
            encoder_bytes: params.encoder_bytes().saturating_add(crate::encoder::OVERHEAD),
            decoder_bytes: resolved.decoder_workspace().saturating_add(crate::decoder::OVERHEAD),
            latency: settings.latency(params.memory()) as u32,
            scale_quarters: format.scale_quarters() as u32,
        };
        // SAFETY: the crate's contract.
        unsafe { output(sizes, 1, found).map(drop) }
    })
}

/// What an encoder and a decoder take besides their workspaces, where a pointer has 64 bits.
pub const BMST_ENCODER_OVERHEAD_64: usize = 103;
/// See `BMST_ENCODER_OVERHEAD_64`.
pub const BMST_DECODER_OVERHEAD_64: usize = 1231;
/// The same where it has 32. A CPU that aligns 64 bits to 4 bytes takes a few bytes less.
pub const BMST_ENCODER_OVERHEAD_32: usize = 79;
/// See `BMST_ENCODER_OVERHEAD_32`.
pub const BMST_DECODER_OVERHEAD_32: usize = 935;
const _: () = {
    let [encoder, decoder] = match size_of::<usize>() {
        8 => [BMST_ENCODER_OVERHEAD_64, BMST_DECODER_OVERHEAD_64],
        _ => [BMST_ENCODER_OVERHEAD_32, BMST_DECODER_OVERHEAD_32],
    };
    assert!(crate::encoder::OVERHEAD <= encoder && crate::decoder::OVERHEAD <= decoder);
};

/// Sets the Es/N0 of a code bit that `code` needs under a `BMST_PRESET_`, in hundredths of a dB. That
/// is the measured threshold, so add a margin. It knows the 22 codes of length 8 and 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_needed_esn0(
    preset_number: u32,
    code: *const c_char,
    hundredths_db: *mut i32,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let code = text(code)?.parse()?;
        let needed = preset(preset_number)?.and_then(|preset| preset.needed_esn0(code));
        let unknown = Fault::Own(BMST_ERROR_PARAMETER, "this preset and code were not measured");
        output(hundredths_db, 1, needed.ok_or(unknown)?).map(drop)
    })
}

/// This header's release: 10000 times the major number, 100 times the minor, and the patch.
pub const BMST_VERSION: u32 = 400;

/// The `BMST_VERSION` of the library that is linked.
#[unsafe(no_mangle)]
pub extern "C" fn bmst_version() -> u32 {
    BMST_VERSION
}
