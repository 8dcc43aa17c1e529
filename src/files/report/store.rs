//! A file of simulated points. It is replaced whole, so a kill never tears it.

use super::record::Record;
use crate::files::io::fault::{Outcome, cannot};
use serde_json::Value;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A results file, which runs may share and resume from.
#[derive(Clone, Debug)]
pub struct ResultsFile(PathBuf);

/// Gives `path` new content in one step.
fn replace(path: &Path, content: &[u8]) -> Outcome {
    let write = || {
        let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        new.write_all(content)?;
        new.as_file().set_permissions(path.metadata()?.permissions())?;
        new.as_file().sync_data()?;
        new.persist(path).map(drop).map_err(io::Error::from)
    };
    write().map_err(cannot("write", path.display()))
}

impl ResultsFile {
    /// Fails now, and not after the first frames, on a file that is foreign or cannot be written.
    ///
    /// # Errors
    /// If the file cannot be opened, or holds something else than results.
    pub fn open(path: &Path) -> Outcome<Self> {
        let file = File::options().append(true).create(true).open(path);
        let file = file.map_err(cannot("write", path.display()))?;
        if !file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            refuse!("results must go to a regular file, and {} is not one", path.display());
        }
        Self(path.into()).lines()?;
        Ok(Self(path.canonicalize().unwrap_or_else(|_| path.into())))
    }

    fn lines(&self) -> Outcome<Vec<(Value, Record)>> {
        let name = self.0.display().to_string();
        Record::read_lines(Box::new(File::open(&self.0).map_err(cannot("read", &name))?), &name)
    }

    /// What is stored for the same point as `record`.
    ///
    /// # Errors
    /// If the file cannot be read, or holds something else than results.
    pub fn find(&self, record: &Record) -> Outcome<Option<Record>> {
        let mut stored = self.lines()?.into_iter().map(|(_, stored)| stored);
        Ok(stored.find(|stored| stored.is_same_point(record)))
    }

    /// Waits for other runs that share the file. As that gets replaced, the lock is on its folder
    /// or, where a folder cannot be locked, as on Windows, on a file beside it.
    fn take_turn(&self) -> Option<File> {
        let locked = |file: io::Result<File>| file.ok().filter(|file| file.lock().is_ok());
        let beside = || {
            File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(self.0.with_added_extension("lock"))
        };
        self.0.parent().and_then(|folder| locked(File::open(folder))).or_else(|| locked(beside()))
    }

    /// Stores `record`, in place of any earlier one of the same point.
    ///
    /// # Errors
    /// If the file cannot be read or written.
    pub fn save(&self, record: &Record) -> Outcome {
        let _turn = self.take_turn();
        let mut lines = self.lines()?;
        let new = (record.to_json()?, record.clone());
        match lines.iter_mut().find(|(_, stored)| stored.is_same_point(record)) {
            Some(line) => *line = new,
            None => lines.push(new),
        }
        let text: String = lines.iter().map(|(line, _)| format!("{line}\n")).collect();
        replace(&self.0, text.as_bytes())
    }
}
