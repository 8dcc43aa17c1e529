//! What the example needs of the chip: a stack gauge, the FPU switch and a way out.

use cortex_m_semihosting::debug::{self, ExitStatus};

unsafe extern "C" {
    static _stack_end: u32;
    static _stack_start: u32;
}

/// The most stack used so far, or `None` if it ran out.
pub fn stack_used() -> Option<usize> {
    let bottom = &raw const _stack_end;
    let top = &raw const _stack_start;
    let words = (top.addr() - bottom.addr()) / 4;
    // SAFETY: the linker script puts both symbols on words of RAM, with the stack between them.
    let is_fresh = |&word: &usize| unsafe { bottom.add(word).read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE;
    let unused = (0..words).take_while(is_fresh).count();
    (unused > 0).then_some(4 * (words - unused))
}

/// Makes any floating-point instruction a fault.
pub fn switch_off_fpu() {
    const CPACR: *mut u32 = 0xE000_ED88 as *mut u32;
    // SAFETY: every Cortex-M4 has this register, and nothing else in the program uses it.
    unsafe {
        CPACR.write_volatile(0);
        core::arch::asm!("dsb", "isb");
    }
}

pub fn exit(status: ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    exit(debug::EXIT_FAILURE)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(debug::EXIT_FAILURE)
}
