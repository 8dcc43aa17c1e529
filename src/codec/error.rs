//! The library's one error type.

use core::fmt::{self, Write};

/// The result of every fallible call in this crate.
pub type Result<T> = core::result::Result<T, Error>;

/// Why a call was refused. A refused call changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A parameter lies outside its range.
    #[non_exhaustive]
    OutOfRange {
        /// A key for the parameter, which stays the same from release to release.
        name: &'static str,
        /// What was given.
        value: usize,
        /// The smallest value allowed.
        min: usize,
        /// The largest value allowed.
        max: usize,
    },
    /// A parameter is wrong in a way that no range describes.
    #[non_exhaustive]
    Invalid {
        /// A key for the parameter, which stays the same from release to release.
        name: &'static str,
        /// What it must be.
        rule: &'static str,
    },
    /// A slice has the wrong length.
    #[non_exhaustive]
    Length {
        /// What the slice holds.
        name: &'static str,
        /// Its length.
        actual: usize,
        /// The length it must have.
        expected: usize,
    },
    /// The workspace is smaller than its owner needs, which a call such as
    /// [`Params::decoder_bytes`](crate::Params::decoder_bytes) gives.
    #[non_exhaustive]
    Workspace {
        /// Its size in bytes.
        actual: usize,
        /// The size needed.
        needed: usize,
    },
    /// An interleaver table holds an index that is too large, or holds one twice.
    #[non_exhaustive]
    NotPermutation {
        /// Which interleaver, counted from 1.
        interleaver: usize,
        /// The offending index.
        index: u32,
        /// Whether it is repeated, as opposed to too large.
        repeated: bool,
    },
    /// This CPU, or this build, lacks the back end that was asked for.
    #[non_exhaustive]
    BackendUnavailable {
        /// The back end's name.
        name: &'static str,
    },
    /// A back end failed its self-test.
    #[non_exhaustive]
    LaneFault {
        /// The vector operation that gave a wrong result.
        operation: &'static str,
        /// What it was given.
        operands: [i32; 2],
    },
    /// The frame ended before it held one sub-block of data and a whole tail.
    #[non_exhaustive]
    FrameTooShort {
        /// The sub-blocks pushed.
        pushed: usize,
        /// The fewest that make a frame.
        needed: usize,
    },
    /// `finish` has begun, and must be called until it returns `None`.
    Finishing,
    /// The call is allowed only between frames.
    InsideFrame,
    /// A step of a program is malformed.
    #[non_exhaustive]
    Step {
        /// Which one, counted from 1.
        number: usize,
        /// Its first letters, and then zeros.
        text: [u8; 8],
        /// What it must do.
        rule: &'static str,
    },
    /// The allocator has no room for a workspace.
    #[non_exhaustive]
    OutOfMemory {
        /// The bytes asked for.
        needed: usize,
    },
    /// A choice does not go with the others.
    #[non_exhaustive]
    Needs {
        /// A key for the choice, which stays the same from release to release.
        name: &'static str,
        /// What it takes of the others.
        need: &'static str,
    },
    /// A sender's queue has no room for a packet. Take a sub-block, and try again.
    QueueFull,
}

/// Shows a parameter's key as Rust and C spell the parameter.
struct Identifier(&'static str);

impl fmt::Display for Identifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| f.write_char(if letter == '-' { '_' } else { letter }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::OutOfRange { name, value, min, max } => {
                write!(f, "{} is {value}, but must be from {min} to {max}", Identifier(name))
            }
            Self::Invalid { name, rule } => write!(f, "{} must be {rule}", Identifier(name)),
            Self::Needs { name, need } => write!(f, "{} needs {need}", Identifier(name)),
            Self::Length { name, actual, expected } => {
                write!(f, "got {actual} {name}, but expected {expected}")
            }
            Self::Workspace { actual, needed } => {
                write!(f, "the workspace has {actual} bytes, but needs {needed}")
            }
            Self::NotPermutation { interleaver, index, repeated } => {
                let fault = if repeated { "is repeated" } else { "is out of range" };
                write!(f, "index {index} {fault} in interleaver {interleaver}")
            }
            Self::BackendUnavailable { name } => {
                write!(f, "backend {name} is not available on this CPU")
            }
            Self::LaneFault { operation, operands: [a, b] } => {
                write!(f, "the vector operation {operation} is wrong for {a} and {b}")
            }
            Self::FrameTooShort { pushed, needed } => {
                write!(f, "the frame has {pushed} sub-blocks, but needs at least {needed}")
            }
            Self::OutOfMemory { needed } => {
                write!(f, "out of memory: {needed} bytes of RAM could not be had")
            }
            Self::Step { number, text, rule } => {
                write!(f, "step {number} of the program, `")?;
                text.iter()
                    .take_while(|&&byte| byte > 0)
                    .try_for_each(|&byte| f.write_char(byte.into()))?;
                write!(f, "`, must {rule}")
            }
            Self::QueueFull => f.write_str("the queue is full: take a sub-block first"),
            Self::Finishing => f.write_str("the frame is ending: call finish until it gives None"),
            Self::InsideFrame => f.write_str("a frame is in progress: finish or reset it first"),
        }
    }
}

impl core::error::Error for Error {}

pub(crate) const fn in_range(
    name: &'static str,
    value: usize,
    min: usize,
    max: usize,
) -> Result<()> {
    if value < min || value > max {
        Err(Error::OutOfRange { name, value, min, max })
    } else {
        Ok(())
    }
}

pub(crate) const fn has_length(name: &'static str, actual: usize, expected: usize) -> Result<()> {
    if actual == expected { Ok(()) } else { Err(Error::Length { name, actual, expected }) }
}

/// `?` for `const fn`.
macro_rules! ensure {
    ($check:expr) => {
        if let Err(error) = $check {
            return Err(error);
        }
    };
}
pub(crate) use ensure;
