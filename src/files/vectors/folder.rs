//! Where a set's files are: on disk, or inside the program.

use crate::files::io::Reader;
use crate::files::io::fault::{Outcome, cannot};
use std::fs::File;
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy)]
pub enum Folder<'a> {
    Disk(&'a Path),
    BuiltIn(&'static str, &'static [(&'static str, &'static str)]),
}

macro_rules! built_in {
    ($set:literal) => {
        built_in!($set: "manifest.json" "info.hex" "code.hex" "llrs.hex" "interleavers.hex"
            "correction.hex" "decisions.hex" "iterations.hex" "status.hex")
    };
    ($set:literal: $($file:literal)*) => {
        Folder::BuiltIn($set, &[$(
            ($file, include_str!(concat!("../../../fixtures/golden/", $set, "/", $file)))
        ),*])
    };
}

pub const BUILT_IN: [Folder; 3] =
    [built_in!("rate-half"), built_in!("long-words"), built_in!("low-rate")];

impl Folder<'_> {
    pub fn name(&self) -> String {
        match self {
            Self::Disk(path) => path.display().to_string(),
            Self::BuiltIn(set, _) => format!("built-in {set}"),
        }
    }

    pub fn place(&self, file: &str) -> String {
        Path::new(&self.name()).join(file).display().to_string()
    }

    pub fn has(&self, file: &str) -> bool {
        match self {
            Self::Disk(path) => path.join(file).exists(),
            Self::BuiltIn(_, files) => files.iter().any(|(name, _)| *name == file),
        }
    }

    pub fn open(&self, file: &str) -> Outcome<Reader> {
        match self {
            _ if !self.has(file) => refuse!("{} is missing", self.place(file)),
            Self::Disk(path) => {
                let opened =
                    File::open(path.join(file)).map_err(cannot("read", self.place(file)))?;
                Ok(Box::new(opened))
            }
            Self::BuiltIn(_, files) => {
                let text =
                    files.iter().find(|(name, _)| *name == file).map_or("", |(_, text)| text);
                Ok(Box::new(text.as_bytes()))
            }
        }
    }

    /// A manifest is a few kilobytes, so whatever is past a megabyte is left unread.
    pub fn read_text(&self, file: &str) -> Outcome<String> {
        let mut text = String::new();
        self.open(file)?
            .take(1 << 20)
            .read_to_string(&mut text)
            .map_err(cannot("read", self.place(file)))?;
        Ok(text.trim_start_matches('\u{feff}').into())
    }
}
