//! Error codes, and the guard that keeps a panic from crossing into C.

use core::ffi::c_char;

/// Success.
pub const BMST_OK: i32 = 0;
/// A pointer is null or misaligned, or two buffers overlap.
pub const BMST_ERROR_POINTER: i32 = -1;
/// A parameter is out of range. `bmst_config_check` says which.
pub const BMST_ERROR_PARAMETER: i32 = -2;
/// A buffer has the wrong length.
pub const BMST_ERROR_LENGTH: i32 = -3;
/// The memory is smaller than `bmst_get_sizes` asks for.
pub const BMST_ERROR_MEMORY: i32 = -4;
/// This CPU lacks the back end.
pub const BMST_ERROR_BACKEND: i32 = -5;
/// The call is out of turn in the frame.
pub const BMST_ERROR_ORDER: i32 = -6;
/// The frame ended before it held one sub-block of data and a tail.
pub const BMST_ERROR_FRAME_TOO_SHORT: i32 = -7;
/// The handle was not initialised, or its memory has moved.
pub const BMST_ERROR_HANDLE: i32 = -8;
/// The LLR type is not that of the decoder's precision.
pub const BMST_ERROR_PRECISION: i32 = -9;
/// A fault in the library or the CPU.
pub const BMST_ERROR_INTERNAL: i32 = -10;
/// The sender's queue has no room for the packet. Take a sub-block, and try again.
pub const BMST_ERROR_FULL: i32 = -11;

/// A static description of an error code. Never null.
#[unsafe(no_mangle)]
pub extern "C" fn bmst_error_message(error: i32) -> *const c_char {
    let message = match error {
        BMST_OK => c"success",
        BMST_ERROR_POINTER => c"a pointer is null or misaligned",
        BMST_ERROR_PARAMETER => c"a parameter is out of range: bmst_config_check says which",
        BMST_ERROR_LENGTH => {
            c"a buffer does not have the length of one sub-block, or of whole blocks"
        }
        BMST_ERROR_MEMORY => c"the memory is smaller than bmst_get_sizes asks for",
        BMST_ERROR_BACKEND => c"this CPU lacks the back end",
        BMST_ERROR_ORDER => c"a frame is in progress or ending: finish or reset it first",
        BMST_ERROR_FRAME_TOO_SHORT => c"the frame is shorter than one sub-block and its tail",
        BMST_ERROR_HANDLE => c"the handle was not initialised, or its memory has moved",
        BMST_ERROR_PRECISION => c"the LLR type is not that of the decoder's precision",
        BMST_ERROR_INTERNAL => c"a fault in the library or the CPU",
        BMST_ERROR_FULL => c"the queue is full: take a sub-block first",
        _ => c"unknown error code",
    };
    message.as_ptr()
}

pub(crate) enum Fault {
    Core(bmst::Error),
    /// An error code, and its cause in words.
    Own(i32, &'static str),
}

pub(crate) type Outcome<T = ()> = Result<T, Fault>;

impl From<bmst::Error> for Fault {
    fn from(error: bmst::Error) -> Self {
        Self::Core(error)
    }
}

impl Fault {
    pub fn code(&self) -> i32 {
        use bmst::Error;
        match self {
            Self::Own(code, _) => *code,
            Self::Core(Error::Length { .. }) => BMST_ERROR_LENGTH,
            Self::Core(Error::Workspace { .. }) => BMST_ERROR_MEMORY,
            Self::Core(Error::BackendUnavailable { .. }) => BMST_ERROR_BACKEND,
            Self::Core(Error::Finishing | Error::InsideFrame) => BMST_ERROR_ORDER,
            Self::Core(Error::FrameTooShort { .. }) => BMST_ERROR_FRAME_TOO_SHORT,
            Self::Core(Error::LaneFault { .. }) => BMST_ERROR_INTERNAL,
            Self::Core(Error::QueueFull) => BMST_ERROR_FULL,
            Self::Core(_) => BMST_ERROR_PARAMETER,
        }
    }
}

pub(crate) fn guarded(call: impl FnOnce() -> Outcome) -> i32 {
    let code = || call().map_or_else(|fault| fault.code(), |()| BMST_OK);
    #[cfg(feature = "std")]
    let code = || {
        std::panic::catch_unwind(core::panic::AssertUnwindSafe(code)).unwrap_or(BMST_ERROR_INTERNAL)
    };
    code()
}
