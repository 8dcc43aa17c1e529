//! Vectors at any address.
//!
//! Where AArch64 demands strict alignment, the compiler moves them byte by byte. But `ld1` and `st1`
//! on byte elements meet that demand by themselves.

use bytemuck::Pod;
#[cfg(strict_neon)]
use core::arch::{aarch64::uint8x16_t, asm};
use core::cell::Cell;

/// The place of one vector in a row.
#[repr(transparent)]
pub struct Slot<V>(Cell<Unaligned<V>>);
brief_debug!(Slot<V>);

#[repr(C, packed)]
struct Unaligned<V>(V);

/// # Safety
/// A whole vector must be readable at `place`.
#[inline(always)]
pub(super) unsafe fn read<V: Pod>(place: *const V) -> V {
    #[cfg(strict_neon)]
    if size_of::<V>() == 16 {
        let value: uint8x16_t;
        // SAFETY: it reads those 16 bytes, and any bytes are a `V`.
        unsafe {
            asm!("ld1 {{{:v}.16b}}, [{}]", out(vreg) value, in(reg) place, options(pure, readonly, nostack, preserves_flags));
            return core::mem::transmute_copy(&value);
        }
    }
    // SAFETY: the caller's.
    unsafe { place.read_unaligned() }
}

impl<V: Pod> Slot<V> {
    #[inline(always)]
    pub fn get(&self) -> V {
        // SAFETY: the cell holds a vector.
        unsafe { read(self.0.as_ptr().cast()) }
    }

    #[inline(always)]
    pub fn set(&self, value: V) {
        #[cfg(strict_neon)]
        if size_of::<V>() == 16 {
            // SAFETY: a `V` is 16 plain bytes, and so is the cell that they are written to.
            return unsafe {
                let value: uint8x16_t = core::mem::transmute_copy(&value);
                asm!("st1 {{{:v}.16b}}, [{}]", in(vreg) value, in(reg) self.0.as_ptr(), options(nostack, preserves_flags))
            };
        }
        self.0.set(Unaligned(value));
    }
}
