//! Which decoder of the basic code runs.

use crate::codec::choice::choice;
use crate::codec::code::Code;

choice! {
    /// The soft-in soft-out decoder (SISO) of the basic code.
    #[derive(Default)]
    pub enum Siso {
        /// The best trade of speed and gain for each code.
        #[default]
        Auto = "auto",
    }
    /// A [`Siso`] as files store it.
    pub enum SisoName {}
    both {
        /// Exact MAP on the code's trellis.
        Map = "map",
        /// The same trellis with minima for sums, and its output reduced to make up for that.
        MaxLog = "max-log",
        /// The paper's sweeps over the transform's butterflies.
        Butterfly = "butterfly",
    }
}

impl Siso {
    /// What runs on `code` when this is chosen: never [`Siso::Auto`].
    pub fn for_code(self, code: Code) -> Self {
        match self {
            Self::Auto if code.components().all(|part| part == (8, 4)) => Self::MaxLog,
            Self::Auto => Self::Map,
            chosen => chosen,
        }
    }

    /// The same, but with MAP for max-log if the update `is_exact`.
    pub(crate) fn in_use(self, code: Code, is_exact: bool) -> Self {
        match self.for_code(code) {
            Self::MaxLog if is_exact => Self::Map,
            chosen => chosen,
        }
    }
}
