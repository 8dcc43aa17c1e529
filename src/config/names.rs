//! The stored names of choices.

use crate::{Backend, Schedule};
use serde::{Deserialize, Serialize};

/// Shows the variants of stored enums by their stored names.
macro_rules! show_as_stored {
    ($($name:ty),*) => {$(
        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                serde::Serialize::serialize(self, f)
            }
        }
    )*};
}
pub(super) use show_as_stored;

/// The number type.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PrecisionName {
    /// 8-bit fixed point.
    I8,
    /// 16-bit fixed point.
    I16,
    /// No quantisation.
    Float,
}

/// What computes a fixed-point decoder. It changes no bit, so files leave it out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BackendName {
    /// The fastest that this CPU has.
    #[default]
    Auto,
    /// The bit-true model.
    Model,
    /// See [`Backend::Scalar`].
    Scalar,
    /// See [`Backend::Wide`].
    Wide,
    /// See [`Backend::Avx2`].
    Avx2,
    /// See [`Backend::Avx512`].
    Avx512,
}

/// The decoder of the basic code.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SisoName {
    /// See [`Siso::Map`](crate::Siso::Map).
    Map,
    /// See [`Siso::MaxLog`](crate::Siso::MaxLog).
    MaxLog,
    /// See [`Siso::Butterfly`](crate::Siso::Butterfly).
    Butterfly,
}

/// The order of updates.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ScheduleName {
    /// See [`Schedule::Wave`].
    Wave,
    /// See [`Schedule::Sweep`].
    Sweep,
    /// See [`Schedule::FixedSweep`].
    FixedSweep,
    /// See [`Schedule::Lean`].
    Lean,
    /// See [`Schedule::Fixed`].
    Fixed,
    /// See [`Schedule::Swift`].
    Swift,
}

show_as_stored!(PrecisionName, BackendName, SisoName, ScheduleName);

impl BackendName {
    /// The kernels to run. The model has none, and gives [`Backend::Auto`].
    pub fn backend(self) -> Backend {
        match self {
            Self::Auto | Self::Model => Backend::Auto,
            Self::Scalar => Backend::Scalar,
            Self::Wide => Backend::Wide,
            Self::Avx2 => Backend::Avx2,
            Self::Avx512 => Backend::Avx512,
        }
    }

    /// The kernels that run on this CPU, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kernels = [Self::Scalar, Self::Wide, Self::Avx2, Self::Avx512];
        kernels.into_iter().filter(|name| Backend::available().any(|found| found == name.backend()))
    }
}

impl From<ScheduleName> for Schedule {
    fn from(name: ScheduleName) -> Self {
        match name {
            ScheduleName::Wave => Self::Wave,
            ScheduleName::Lean => Self::Lean,
            ScheduleName::Fixed => Self::Fixed,
            ScheduleName::Swift => Self::Swift,
            ScheduleName::Sweep => Self::Sweep,
            ScheduleName::FixedSweep => Self::FixedSweep,
        }
    }
}
