//! The four byte lanes of ARM's DSP instructions, in one general register.

use super::lanes::{Baseline, gather_signs, vector_methods};
use super::unrolling::Family;
use super::{Correction, Lanes};
use core::arch::asm;

const ONES: u32 = 0x0101_0101;

#[derive(Clone, Copy)]
pub struct Dsp {
    /// The distances at which `f` drops below 1, 2, 3 and 4, in each lane. It never starts above 4.
    drops: [u32; 4],
    peak: u32,
}

impl Baseline for Dsp {
    #[inline(always)]
    fn new(correction: &Correction) -> Self {
        Self {
            drops: correction.drops.map(|drop| ONES * u32::from(drop)),
            peak: ONES * u32::from(correction.table[0]),
        }
    }
}

/// One instruction on two registers.
macro_rules! lanewise {
    ($instruction:literal, $a:expr, $b:expr) => {{
        let result: u32;
        // SAFETY: the build script enables this module only for CPUs with the instruction, which
        // touches nothing but these registers and the flags.
        unsafe {
            asm!(concat!($instruction, " {}, {}, {}"), lateout(reg) result, in(reg) $a, in(reg) $b, options(pure, nomem, nostack));
        }
        result
    }};
}

/// `$yes` in the lanes where `$a >= $b` by the subtraction `$compare`, else `$no`.
macro_rules! select {
    ($compare:literal, $a:expr, $b:expr => $yes:expr, $no:expr) => {{
        let result: u32;
        // SAFETY: as in `lanewise`. The flags pass between the two within one block.
        unsafe {
            asm!(
                concat!($compare, " {result}, {}, {}"),
                "sel {result}, {}, {}",
                in(reg) $a, in(reg) $b, in(reg) $yes, in(reg) $no,
                result = out(reg) result,
                options(pure, nomem, nostack),
            );
        }
        result
    }};
}

impl Lanes<i8> for Dsp {
    type Vector = u32;
    const FAMILY: Family = Family::Dsp;
    vector_methods! {
        add(self, a, b) => lanewise!("qadd8", a, b);
        sub(self, a, b) => lanewise!("qsub8", a, b);
        sub_wrapping(self, a, b) => lanewise!("usub8", a, b);
        min(self, a, b) => select!("ssub8", a, b => b, a);
        max(self, a, b) => select!("ssub8", a, b => a, b);
        add_unsigned(self, a, b) => lanewise!("uqadd8", a, b);
        sub_unsigned(self, a, b) => lanewise!("uqsub8", a, b);
        min_unsigned(self, a, b) => a - self.sub_unsigned(a, b);
        max_unsigned(self, a, b) => b + self.sub_unsigned(a, b);
        xor(self, a, b) => a ^ b;
        magnitude(self, a) => self.negate_where(a, a);
        negate_where(self, a, sign) => select!("ssub8", sign, 0u32 => a, self.sub_wrapping(0, a));
        select_equal(self, a, b, yes, no) => select!("usub8", 0u32, a ^ b => yes, no);
        correction(self, distance) => {
            let [first, second, third, fourth] = self.drops;
            let value = select!("usub8", distance, first => 0u32, ONES);
            let value = select!("usub8", distance, second => value, 2 * ONES);
            let value = select!("usub8", distance, third => value, 3 * ONES);
            select!("usub8", distance, fourth => value, 4 * ONES)
        };
        penalty(self, distance) => self.peak - self.correction(distance);
    }

    #[inline(always)]
    fn splat(self, value: i8) -> u32 {
        ONES * u32::from(value as u8)
    }

    #[inline(always)]
    fn negative_lanes(self, a: u32) -> u64 {
        gather_signs(a).into()
    }
}
