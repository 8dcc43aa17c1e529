//! The option groups that subcommands share.

pub mod decoder;
pub mod link;
pub mod llrs;
pub mod packets;
pub mod samples;
pub mod unused;
pub mod values;
pub mod waveform;
pub mod ways;

/// The command line of this run, without the path of the program.
pub fn command() -> String {
    let quoted = |word: std::ffi::OsString| {
        let word = word.to_string_lossy();
        if word.contains(' ') { format!("'{word}'") } else { word.into() }
    };
    ["bmst".into()]
        .into_iter()
        .chain(std::env::args_os().skip(1).map(quoted))
        .collect::<Vec<_>>()
        .join(" ")
}
