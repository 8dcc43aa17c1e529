//! Why a header cannot be followed.

use crate::codec::error::Error;
use core::fmt;

/// Why a transmission cannot be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// Its header has this version, which is newer than this release.
    Version(u8),
    /// It has a product code, and the receiver was given none.
    NeedsProduct,
    /// It has its own interleavers, and the receiver was given none.
    NeedsTable,
    /// It asks for more than the limits or the workspace allow.
    Unusable(Error),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Version(version) => {
                write!(f, "its header has version {version}, which needs a newer bmst")
            }
            Self::NeedsProduct => {
                f.write_str("it has a product code, which its header cannot name")
            }
            Self::NeedsTable => {
                f.write_str("it has interleavers of its own, which its header cannot hold")
            }
            Self::Unusable(error) => error.fmt(f),
        }
    }
}
