//! Schedules as data: short lists of steps.

pub(crate) mod built_in;
mod ladder;
mod packing;
pub(crate) mod searched;
mod steps;
mod tables;

pub use ladder::Ladder;
pub(crate) use steps::Action;
pub use steps::Program;
#[cfg(feature = "std")]
pub(crate) use steps::Step;

/// Files store these as their text.
macro_rules! stored_as_text {
    ($($type:ty),*) => {$(
        #[cfg(feature = "formats")]
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        #[cfg(feature = "formats")]
        impl<'a> serde::Deserialize<'a> for $type {
            fn deserialize<D: serde::Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )*};
}
stored_as_text!(Program, Ladder);
#[cfg(feature = "std")]
pub(crate) use steps::rounds_of;
