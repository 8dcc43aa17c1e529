//! Plain arrays of bytes, of which the compiler makes vector code where stable Rust has no
//! intrinsics: NEON on ARMv7, Helium, and RISC-V vectors.

use super::lanes::{Baseline, gather_signs, vector_methods};
use super::unrolling::Family;
use super::{Correction, Lanes};

const WIDTH: usize = 16;

#[derive(Clone, Copy)]
pub struct Arrays {
    /// The distances at which `f` drops by one. It never starts above 4.
    drops: [u8; 4],
    peak: i8,
}

impl Baseline for Arrays {
    #[inline(always)]
    fn new(correction: &Correction) -> Self {
        Self { drops: correction.drops, peak: correction.table[0] as i8 }
    }
}

/// `$body` in each lane, where each vector's name stands for its value there.
macro_rules! lanewise {
    ($($vector:ident),* => $body:expr) => {{
        let mut result = [0; WIDTH];
        for lane in 0..WIDTH {
            $(let $vector = $vector[lane];)*
            result[lane] = $body as i8;
        }
        result
    }};
}

#[allow(clippy::needless_range_loop, reason = "a lane's number serves several arrays")]
impl Lanes<i8> for Arrays {
    type Vector = [i8; WIDTH];
    const FAMILY: Family = Family::Arrays;
    vector_methods! {
        add(self, a, b) => lanewise!(a, b => a.saturating_add(b));
        sub(self, a, b) => lanewise!(a, b => a.saturating_sub(b));
        sub_wrapping(self, a, b) => lanewise!(a, b => a.wrapping_sub(b));
        min(self, a, b) => lanewise!(a, b => a.min(b));
        max(self, a, b) => lanewise!(a, b => a.max(b));
        add_unsigned(self, a, b) => lanewise!(a, b => (a as u8).saturating_add(b as u8));
        sub_unsigned(self, a, b) => lanewise!(a, b => (a as u8).saturating_sub(b as u8));
        min_unsigned(self, a, b) => lanewise!(a, b => (a as u8).min(b as u8));
        max_unsigned(self, a, b) => lanewise!(a, b => (a as u8).max(b as u8));
        xor(self, a, b) => lanewise!(a, b => a ^ b);
        magnitude(self, a) => lanewise!(a => a.unsigned_abs());
        negate_where(self, a, sign) => lanewise!(a, sign => (a ^ sign >> 7).wrapping_sub(sign >> 7));
        select_equal(self, a, b, yes, no) => lanewise!(a, b, yes, no => if a == b { yes } else { no });
        correction(self, distance) => {
            let [a, b, c, d] = self.drops;
            let below = |distance: i8, drop: u8| u8::from((distance as u8) < drop);
            lanewise!(distance => below(distance, a) + below(distance, b) + below(distance, c) + below(distance, d))
        };
        penalty(self, distance) => self.sub_wrapping([self.peak; WIDTH], self.correction(distance));
    }

    #[inline(always)]
    fn splat(self, value: i8) -> [i8; WIDTH] {
        [value; WIDTH]
    }

    #[inline(always)]
    fn negative_lanes(self, a: [i8; WIDTH]) -> u64 {
        let [a, b, c, d] = bytemuck::cast::<_, [u32; 4]>(a).map(gather_signs);
        u64::from(a | b << 4 | c << 8 | d << 12)
    }
}
