//! The stored names of choices.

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
