//! Opens inputs and outputs, and keeps an output from destroying an input.

use crate::failure::{Outcome, cannot};
use bmst::io::{CaptureFormat, CaptureWriter, Reader};
use bmst::modem::Modulation;
use same_file::Handle;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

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

/// The size of an input that is a regular file.
pub fn size_of(path: &Path) -> Option<u64> {
    let handle = identity(path, Handle::stdin)?;
    handle.as_file().metadata().ok().map(|metadata| metadata.len())
}

/// Whether reading may have to wait, as on a pipe.
pub fn is_live(path: &Path) -> bool {
    size_of(path).is_none()
}

/// Whether a name is that of a pipe or a device, which even opening may have to wait for. So this opens nothing.
pub fn is_special(path: &Path) -> bool {
    path != "-" && path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Gives `take` each piece of `input` as it arrives.
pub fn each_piece(
    mut input: Reader,
    name: &str,
    mut take: impl FnMut(&[u8]) -> Outcome,
) -> Outcome {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => take(&buffer[..count])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(cannot("read", name)(error)),
        }
    }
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
        Ok(Self { writer: BufWriter::with_capacity(1 << 14, writer), name })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.writer.write_all(bytes).map_err(cannot("write", &self.name))
    }

    /// Writes with no buffer in between, so that bytes which fail are not tried again.
    pub fn write_through(&mut self, bytes: &[u8]) -> Outcome {
        let writer = self.writer.get_mut();
        writer.write_all(bytes).and_then(|()| writer.flush()).map_err(cannot("write", &self.name))
    }

    /// Writes all that `produce` gives its callback, up to the first failure.
    pub fn write_from(
        &mut self,
        produce: impl FnOnce(&mut dyn FnMut(&[u8])) -> bmst::Result<()>,
    ) -> Outcome {
        let mut written = Ok(());
        produce(&mut |bytes| {
            if written.is_ok() {
                written = self.write(bytes);
            }
        })?;
        written
    }

    /// Passes on all that is written, before a wait for more input.
    pub fn flush(&mut self) -> Outcome {
        self.writer.flush().map_err(cannot("write", &self.name))
    }

    /// Must be called: only this reports that the last bytes did not fit.
    pub fn close(mut self) -> Outcome {
        self.flush()
    }
}

/// An output of samples.
pub struct SampleOutput {
    writer: CaptureWriter,
    name: String,
    count: u64,
    /// What `pad` makes the count of samples a multiple of.
    multiple: u64,
}

impl SampleOutput {
    /// `peak` is the value that an integer's full scale stands for.
    pub fn create(
        path: &Path,
        format: CaptureFormat,
        peak: f32,
        inputs: &[&Path],
    ) -> Outcome<Self> {
        for path in CaptureWriter::paths(path, format) {
            refuse_overwrite(&path, inputs.iter().copied())?;
        }
        let (writer, name) = if is_standard(path) {
            (CaptureWriter::to_pipe(Box::new(io::stdout()), format, peak), "standard output".into())
        } else {
            (CaptureWriter::create(path, format, peak), path.display().to_string())
        };
        Ok(Self { writer: writer.map_err(cannot("write", &name))?, name, count: 0, multiple: 1 })
    }

    pub fn padded_to(self, multiple: u64) -> Self {
        Self { multiple, ..self }
    }

    pub fn pad(&mut self) -> Outcome {
        let (silence, end) = ([[0.0; 2]; 1024], self.count.next_multiple_of(self.multiple));
        while self.count < end {
            self.write(&silence[..silence.len().min((end - self.count) as usize)])?;
        }
        Ok(())
    }

    pub fn write(&mut self, samples: &[[f32; 2]]) -> Outcome {
        self.count += samples.len() as u64;
        self.writer.write(samples).map_err(cannot("write", &self.name))
    }

    pub fn flush(&mut self) -> Outcome {
        self.writer.flush().map_err(cannot("write", &self.name))
    }

    pub fn close(self) -> Outcome {
        self.writer.finish().map_err(cannot("write", &self.name))
    }
}

/// Refuses a format that would drop half of each symbol.
pub fn require_room(format: CaptureFormat, modulation: Modulation) -> Outcome {
    if format.is_real() && modulation != Modulation::Bpsk {
        refuse!(
            "{} needs I and Q, and that format is real: use a complex one, such as cf32 or ci16",
            modulation.name()
        );
    }
    Ok(())
}
