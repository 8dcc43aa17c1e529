//! The signal that each preset was measured to need. `docs/error-rates.md` has the runs.

use super::Preset;
use crate::codec::code::Code;

/// For each preset in turn: the Es/N0 of each `K` from 1, where `N` is 8 and where it is 16.
#[rustfmt::skip]
const HUNDREDTHS_DB: [([i16; 7], [i16; 15]); 3] = [
    ([-974, -609, -387, -248, -49, 113, 301], [-1264, -921, -777, -644, -528, -421, -332, -208, -167, -83, -6, 76, 166, 263, 399]),
    ([-996, -660, -439, -263, -101, 60, 247], [-1309, -996, -801, -657, -539, -439, -347, -263, -181, -100, -24, 57, 144, 246, 381]),
    ([-782, -419, -292, -196, 6, 153, 305], [-1123, -792, -673, -574, -482, -367, -275, -196, -120, -39, 32, 105, 200, 302, 432]),
];

impl Preset {
    /// The Es/N0 of a code bit from which `code` made no error under this preset, in hundredths of
    /// a dB. That is the Es/N0 of a BPSK symbol, and 3.01 dB less than that of a QPSK symbol.
    ///
    /// A control loop takes the highest rate whose need, with a margin, is below its signal. It is
    /// `None` but for the 22 codes of length 8 and 16.
    ///
    /// ```
    /// use bmst::{Code, options::Preset};
    /// let (signal, margin) = (150, 50); // 1.5 dB, and 0.5 dB in hand
    /// let codes = (1..16).filter_map(|k| Code::new(16, k).ok());
    /// let best = codes.filter(|&code| Preset::Small.needed_esn0(code) <= Some(signal - margin)).last();
    /// assert_eq!(best, Code::new(16, 11).ok());
    /// ```
    pub const fn needed_esn0(self, code: Code) -> Option<i32> {
        let (short, long) = &HUNDREDTHS_DB[self as usize];
        match (code.component_count(), code.rows()) {
            (1, 8) => Some(short[code.info_rows() - 1] as i32),
            (1, 16) => Some(long[code.info_rows() - 1] as i32),
            _ => None,
        }
    }
}
