//! The chip's cycle counter.

/// The count of the CPU's cycles, which this also starts.
pub fn cycles() -> u32 {
    const DEMCR: *mut u32 = 0xE000_EDFC as *mut u32;
    const DWT_CTRL: *mut u32 = 0xE000_1000 as *mut u32;
    const DWT_CYCCNT: *const u32 = 0xE000_1004 as *const u32;
    // SAFETY: the architecture puts these registers here, and nothing else in the program uses them.
    unsafe {
        DEMCR.write_volatile(DEMCR.read_volatile() | 1 << 24);
        DWT_CTRL.write_volatile(DWT_CTRL.read_volatile() | 1);
        DWT_CYCCNT.read_volatile()
    }
}
