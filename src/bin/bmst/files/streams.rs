//! Opens inputs and outputs, and keeps an output from destroying an input.

use crate::failure::{Outcome, cannot};
use same_file::Handle;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// The largest JSON file that is read whole.
const MAX_SMALL_BYTES: u64 = 64 << 20;

/// On a slow live link, output does not wait longer than this for its buffer to fill.
const MAX_WAIT: Duration = Duration::from_millis(20);

pub type Reader = Box<dyn Read + Send>;

/// The error for content that a reader cannot take.
pub fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

fn is_standard(path: &Path) -> bool {
    path == "-"
}

pub fn input_name(path: &Path) -> String {
    if is_standard(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Outcome<Reader> {
    if is_standard(path) {
        return Ok(Box::new(io::stdin()));
    }
    if path.is_dir() {
        refuse!("cannot read {}: it is a folder", path.display());
    }
    Ok(Box::new(File::open(path).map_err(cannot("read", path.display()))?))
}

/// Reads until `buffer` is full or the input ends, and returns how much was read.
pub fn fill(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// Up to `count` first bytes, and a reader that still starts with them.
pub fn peek(mut reader: Reader, count: usize) -> io::Result<(Vec<u8>, Reader)> {
    let mut head = vec![0; count];
    let filled = fill(&mut reader, &mut head)?;
    head.truncate(filled);
    Ok((head.clone(), Box::new(io::Cursor::new(head).chain(reader))))
}

pub fn read_small(path: &Path) -> Outcome<String> {
    let mut text = String::new();
    let count = open(path)?
        .take(MAX_SMALL_BYTES)
        .read_to_string(&mut text)
        .map_err(cannot("read", path.display()))?;
    if count as u64 == MAX_SMALL_BYTES {
        refuse!("{} is larger than the limit of {} MiB", path.display(), MAX_SMALL_BYTES >> 20);
    }
    Ok(text.trim_start_matches('\u{feff}').into())
}

/// Gives `path` new content in one step.
pub fn replace(path: &Path, content: &[u8]) -> Outcome {
    let write = || {
        let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        new.write_all(content)?;
        new.as_file().set_permissions(path.metadata()?.permissions())?;
        new.as_file().sync_data()?;
        new.persist(path).map(drop).map_err(io::Error::from)
    };
    write().map_err(cannot("write", path.display()))
}

/// Only regular files count: a terminal or a device may well be both input and output.
fn identity(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    if is_standard(path) {
        return standard()
            .ok()
            .filter(|handle| handle.as_file().metadata().is_ok_and(|found| found.is_file()));
    }
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

pub fn refuse_overwrite<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome {
    let Some(target) = identity(output, Handle::stdout) else { return Ok(()) };
    for input in inputs {
        if identity(input, Handle::stdin).as_ref() == Some(&target) {
            refuse!(
                "the output is the same file as {}, which it would overwrite",
                input_name(input)
            );
        }
    }
    Ok(())
}

pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    name: String,
    flushed: Instant,
}

impl Output {
    pub fn create<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome<Self> {
        refuse_overwrite(path, inputs)?;
        let (writer, name): (Box<dyn Write + Send>, _) = if is_standard(path) {
            (Box::new(io::stdout()), "standard output".into())
        } else {
            (
                Box::new(File::create(path).map_err(cannot("write", path.display()))?),
                path.display().to_string(),
            )
        };
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 14, writer),
            name,
            flushed: Instant::now(),
        })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.writer.write_all(bytes).map_err(cannot("write", &self.name))?;
        if self.flushed.elapsed() > MAX_WAIT {
            self.flushed = Instant::now();
            self.writer.flush().map_err(cannot("write", &self.name))?;
        }
        Ok(())
    }

    /// Must be called: only this reports that the last bytes did not fit.
    pub fn close(mut self) -> Outcome {
        self.writer.flush().map_err(cannot("write", &self.name))
    }
}
