//! The sizes that follow from a configuration.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, bmst_config};
use crate::error::guarded;
use crate::pointers::output;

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

/// This header's release: 10000 times the major number, 100 times the minor, and the patch.
pub const BMST_VERSION: u32 = 300;

/// The `BMST_VERSION` of the library that is linked.
#[unsafe(no_mangle)]
pub extern "C" fn bmst_version() -> u32 {
    BMST_VERSION
}
