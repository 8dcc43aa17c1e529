//! Holds every lane operation of the DSP back end to its definition, as a power-on test would.

#![no_std]
#![no_main]

mod board;

use bmst::options::Backend;
use cortex_m_semihosting::{debug, hprintln};

#[cortex_m_rt::entry]
fn main() -> ! {
    board::switch_off_fpu();
    let passed = Backend::Dsp.self_test().is_ok() && board::stack_used().is_some();
    hprintln!("the DSP lanes {}", if passed { "pass" } else { "fail" });
    board::exit(if passed { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE })
}
