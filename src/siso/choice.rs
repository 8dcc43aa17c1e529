//! Which decoder of the basic code runs.

use crate::code::Code;

/// The soft-in soft-out decoder of the basic code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Siso {
    /// The best trade of speed and gain for each code.
    #[default]
    Auto,
    /// Exact MAP on the code's trellis.
    Map,
    /// The same trellis with minima for sums, and its output reduced to make up for that.
    MaxLog,
    /// The paper's sweeps over the transform's butterflies.
    Butterfly,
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
}
