//! What can be wrong with a file.

use std::fmt::{self, Display};
use std::io;

/// Why a file could not be used. Its text names the place and the cause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Fault {
    /// A check of its content failed.
    Mismatch(String),
    /// It cannot be read or written, or asks for what cannot be done.
    Unusable(String),
    /// The codec refuses one of its parameters.
    Codec(crate::Error),
}

pub(crate) type Outcome<T = ()> = Result<T, Fault>;

/// Returns [`Fault::Unusable`] with this message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::files::io::Fault::Unusable(format!($($message)*)))
    };
}

/// Turns an I/O error into "cannot `verb` `name`: cause".
pub(crate) fn cannot(verb: &str, name: impl Display) -> impl FnOnce(io::Error) -> Fault {
    move |error| Fault::Unusable(format!("cannot {verb} {name}: {error}"))
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Mismatch(message) | Self::Unusable(message) => f.write_str(message),
            Self::Codec(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Fault {}

impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Self {
        Self::Codec(error)
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        Self::Unusable(error.to_string())
    }
}
