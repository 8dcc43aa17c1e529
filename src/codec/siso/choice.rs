//! Which decoder of the basic code runs.

use crate::codec::choice::choice;
use crate::codec::code::{Code, Component};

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
        /// Max-log by Hadamard butterflies, on clamped inputs. It serves K up to 4, and leaves other codes to max-log.
        Hadamard = "hadamard",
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

    /// What this runs on one component of a code.
    pub(crate) const fn for_component(self, code: Component) -> Self {
        if matches!(self, Self::Hadamard) && !code.suits_hadamard() { Self::MaxLog } else { self }
    }

    /// [`Self::for_code`], but with MAP for max-log if the update `is_exact`.
    pub(crate) fn in_use(self, code: Code, is_exact: bool) -> Self {
        match self.for_code(code) {
            Self::MaxLog | Self::Hadamard if is_exact => Self::Map,
            chosen => chosen,
        }
    }
}
