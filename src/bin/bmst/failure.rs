//! How a command fails, and how it talks to the user. Nothing here panics on a closed pipe.

use bmst::io::Fault;
use std::fmt::{Arguments, Display};
use std::io::{self, Write};
use std::process::ExitCode;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Clone, Debug)]
pub enum Failure {
    /// The data did not decode, or a check failed.
    Data(String),
    /// Bad arguments, unreadable input or unwritable output.
    Usage(String),
    Interrupted,
    /// Whoever read the output wants no more.
    ClosedPipe,
}

/// Returns a usage failure with this message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::failure::Failure::Usage(format!($($message)*)))
    };
}

macro_rules! warning {
    ($($message:tt)*) => {
        $crate::failure::remark("warning", format_args!($($message)*))
    };
}

/// Prints a line of results.
macro_rules! say {
    ($($line:tt)*) => {
        $crate::failure::say(format_args!($($line)*))
    };
}

pub fn remark(kind: &str, message: Arguments) {
    // With standard error gone, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

pub fn say(line: Arguments) -> Outcome {
    writeln!(io::stdout(), "{line}").map_err(cannot("write", "standard output"))
}

/// Turns an I/O error into "cannot `verb` `name`: cause".
pub fn cannot(verb: &str, name: impl Display) -> impl FnOnce(io::Error) -> Failure {
    move |error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Usage(format!("cannot {verb} {name}: {error}")),
    }
}

impl Failure {
    pub fn message(&self) -> &str {
        match self {
            Self::Data(message) | Self::Usage(message) => message,
            Self::Interrupted => "interrupted",
            Self::ClosedPipe => "the output is closed",
        }
    }

    pub fn report(self) -> ExitCode {
        let status = match self {
            Self::Data(_) => 1,
            Self::Usage(_) => 2,
            Self::Interrupted => 130,
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        remark("error", format_args!("{}", self.message()));
        ExitCode::from(status)
    }
}

/// Spells these choices as options, wherever a refusal names them.
pub fn as_options(names: [&'static str; 3]) -> impl Fn(Fault) -> Fault {
    move |fault| {
        let Fault::Unusable(message) = fault else { return fault };
        let spell = |text: String, name| text.replace(&format!(" {name}"), &format!(" --{name}"));
        Fault::Unusable(names.into_iter().fold(message, spell))
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Codec(error) => error.into(),
            Fault::Mismatch(message) => Self::Data(message),
            other => Self::Usage(other.to_string()),
        }
    }
}

/// The option that sets the library's parameter with this key.
fn option_for(key: &str) -> Option<&'static str> {
    const OPTIONS: &str = "--blocks --memory --length --delay --sweeps --iterations --max-updates \
        --total-bits --message-bits --channel-bits --scale --schedule --precision --code --rate \
        --ebn0 --target-ber --outer-strength --spread --outer-after --program --ladder --preset \
        --sps --rolloff --clock --impulses --offset";
    OPTIONS.split(' ').find(|option| option[2..] == *key)
}

impl From<bmst::Error> for Failure {
    fn from(error: bmst::Error) -> Self {
        let message = match error {
            bmst::Error::Needs { need: "the outer code", .. } => format!("{error}: add --outer"),
            _ => error.to_string(),
        };
        let option = match error {
            bmst::Error::OutOfRange { name, .. }
            | bmst::Error::Invalid { name, .. }
            | bmst::Error::Needs { name, .. } => option_for(name).zip(message.split_once(' ')),
            _ => None,
        };
        Self::Usage(
            option.map_or(message.clone(), |(option, (_, rest))| format!("{option} {rest}")),
        )
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::Usage(error.to_string())
    }
}
