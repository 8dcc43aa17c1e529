//! Declares a choice, such as the schedule, from one table.
//!
//! The program's options and their help, the names in stored files, Python's keywords and the
//! numbers in C all follow from that table. A value's number in C is its place in `ALL`, so a new
//! value goes last.

/// Declares the enum that the library takes and, with the feature `formats`, the one that files
/// store. Each may start with values of its own, which the other takes for its default.
///
/// A value's first line of documentation is its summary, and must be plain text.
macro_rules! choice {
    (
        $(#[$meta:meta])* pub enum $choice:ident { $($own:tt)* }
        $(#[$stored_meta:meta])* pub enum $stored:ident { $($stored_own:tt)* }
        both { $($(#[doc = $doc:literal])+ $value:ident = $name:literal,)* }
    ) => {
        choice!(@one $(#[$meta])* #[derive(Eq)] $choice { $($own)* $($(#[doc = $doc])+ $value = $name,)* });

        #[cfg(feature = "formats")]
        choice!(@stored $(#[$stored_meta])* $stored { $($stored_own)* $($(#[doc = $doc])+ $value = $name,)* });

        #[cfg(feature = "formats")]
        impl From<$stored> for $choice {
            fn from(stored: $stored) -> Self {
                Self::from_name(stored.name()).unwrap_or_default()
            }
        }
    };
    (@one $(#[$meta:meta])* $choice:ident {
        $(#[doc = $summary:literal] $(#[$more:meta])* $value:ident = $name:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum $choice {
            $(#[doc = $summary] $(#[$more])* $value,)*
        }

        impl $choice {
            /// Every value. Later releases add theirs at the end.
            pub const ALL: &'static [Self] = &[$(Self::$value),*];

            /// Its name in options and stored files.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$value => $name,)* }
            }

            /// One sentence on what it is.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$value => $summary.trim_ascii(),)* }
            }

            /// The value that has this [name](Self::name), if there is one.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.name() == name)
            }
        }
    };
    (@stored $(#[$meta:meta])* $stored:ident { $($values:tt)* }) => {
        $crate::codec::choice::choice!(@one $(#[$meta])* $stored { $($values)* });

        impl core::fmt::Display for $stored {
            fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
                f.pad(self.name())
            }
        }

        impl serde::Serialize for $stored {
            fn serialize<S: serde::Serializer>(&self, to: S) -> core::result::Result<S::Ok, S::Error> {
                to.serialize_str(self.name())
            }
        }

        impl<'a> serde::Deserialize<'a> for $stored {
            fn deserialize<D: serde::Deserializer<'a>>(from: D) -> core::result::Result<Self, D::Error> {
                let name = String::deserialize(from)?;
                Self::from_name(&name).ok_or_else(|| {
                    let known: Vec<_> = Self::ALL.iter().map(|value| value.name()).collect();
                    serde::de::Error::custom(format!("`{name}` is none of {}", known.join(", ")))
                })
            }
        }
    };
}
pub(crate) use choice;
