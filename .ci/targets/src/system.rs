//! Linux system calls with no library, so that a bare-metal build runs under `qemu-user`.

use crate::job::Job;
use core::arch::asm;

#[cfg(target_os = "linux")]
extern crate std;

const ARM: bool = cfg!(target_arch = "arm");
const READ: usize = if ARM { 3 } else { 63 };
const WRITE: usize = if ARM { 4 } else { 64 };
const EXIT: usize = if ARM { 1 } else { 93 };
/// How much of the stack is watched, in words.
const WATCHED: usize = 16 << 10;
const PAINT: u32 = 0xC0DE_FACE;

/// # Safety
/// The arguments must suit the call.
unsafe fn call(number: usize, mut first: usize, second: usize, third: usize) -> usize {
    // SAFETY: the caller's. In Thumb code r7 is the frame pointer, so it is put back.
    unsafe {
        #[cfg(target_arch = "arm")]
        asm!("push {{r7}}", "movs r7, r3", "svc 0", "pop {{r7}}", in("r3") number, inout("r0") first, in("r1") second, in("r2") third);
        #[cfg(target_arch = "aarch64")]
        asm!("svc 0", in("x8") number, inout("x0") first, in("x1") second, in("x2") third);
        #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
        asm!("ecall", in("a7") number, inout("a0") first, in("a1") second, in("a2") third);
    }
    first
}

/// Fills `bytes` from standard input, unless that ends.
pub fn read(mut bytes: &mut [u8]) -> Option<()> {
    while !bytes.is_empty() {
        // SAFETY: the buffer has that length.
        let count = unsafe { call(READ, 0, bytes.as_mut_ptr().expose_provenance(), bytes.len()) };
        bytes = bytes.get_mut(count..).filter(|_| count > 0)?;
    }
    Some(())
}

/// Writes to standard output, which is a file.
pub fn write(bytes: &[u8]) {
    // SAFETY: the buffer has that length.
    unsafe { call(WRITE, 1, bytes.as_ptr().expose_provenance(), bytes.len()) };
}

fn exit(status: usize) -> ! {
    loop {
        // SAFETY: it takes any number.
        unsafe { call(EXIT, status, 0, 0) };
    }
}

/// Runs the job, and then writes the bytes of stack that it took.
#[cfg_attr(target_os = "linux", unsafe(export_name = "main"))]
#[cfg_attr(not(target_os = "linux"), unsafe(export_name = "_start"))]
extern "C" fn start() -> ! {
    let here = 0u32;
    let bottom =
        core::ptr::with_exposed_provenance_mut::<u32>((&raw const here).addr() - 4 * WATCHED);
    // SAFETY: the emulator maps megabytes of stack, and the top of it, which is in use, is left out.
    (0..WATCHED - 128).for_each(|word| unsafe { bottom.add(word).write_volatile(PAINT) });
    let outcome = work();
    // SAFETY: as above.
    let unused = (0..WATCHED)
        .take_while(|&word| unsafe { bottom.add(word).read_volatile() } == PAINT)
        .count();
    write(&(4 * (WATCHED - unused) as u32).to_le_bytes());
    exit(outcome.is_none().into())
}

#[inline(never)]
fn work() -> Option<()> {
    static mut MEMORY: [u32; 4 << 20] = [0; 4 << 20];
    // SAFETY: this runs once.
    crate::run(Job::read(unsafe { (&raw mut MEMORY).as_mut() }?)?)
}

#[cfg(not(target_os = "linux"))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(2)
}
