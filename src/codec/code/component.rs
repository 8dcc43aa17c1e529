//! One HT-coset code. The build script reads this file too.

/// The rows of `H_16`, heaviest first. Those below `N` are the order for a shorter `N`.
const ROW_ORDER: [u8; 16] = [0, 1, 2, 4, 8, 3, 5, 6, 9, 10, 12, 7, 11, 13, 14, 15];

/// One `[N, K]` HT-coset code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Component {
    pub n: usize,
    pub k: usize,
}

impl Component {
    /// The row of `H_N` that information bit `bit` drives.
    pub const fn active_row(self, bit: usize) -> usize {
        let mut index = 0;
        let mut seen = 0;
        loop {
            let row = ROW_ORDER[index] as usize;
            if row < self.n {
                if seen == bit {
                    return row;
                }
                seen += 1;
            }
            index += 1;
        }
    }

    /// Whether it is a first-order Reed-Muller code of at most 8 bits, perhaps repeated: each word is
    /// then a row of a Hadamard matrix, or its complement. With 16 bits, a byte could hold its costs
    /// only for inputs within ±15, which are too small to decode with.
    #[allow(dead_code, reason = "the build script has no use for it")]
    pub const fn suits_hadamard(self) -> bool {
        self.k <= 4 && self.k <= self.n.ilog2() as usize + 1
    }

    /// Bit `i` is set if row `i` carries information.
    pub const fn active_mask(self) -> u16 {
        let mut mask = 0;
        let mut bit = 0;
        while bit < self.k {
            mask |= 1 << self.active_row(bit);
            bit += 1;
        }
        mask
    }
}
