//! The stored names of choices. Most are declared beside the choice itself.

pub use crate::codec::decoder::schedule::ScheduleName;
pub use crate::codec::simd::BackendName;
pub use crate::codec::siso::choice::SisoName;

use crate::codec::llr::Precision;

crate::codec::choice::choice! {
    @stored
    /// The number type.
    PrecisionName {
        /// 8-bit fixed point.
        I8 = "i8",
        /// 16-bit fixed point.
        I16 = "i16",
        /// No quantisation.
        Float = "float",
    }
}

impl PrecisionName {
    /// The precision, or `None` for float.
    pub(super) fn fixed_point(self) -> Option<Precision> {
        match self {
            Self::I8 => Some(Precision::I8),
            Self::I16 => Some(Precision::I16),
            Self::Float => None,
        }
    }
}
