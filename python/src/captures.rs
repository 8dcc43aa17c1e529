//! Files of samples, in the program's formats.

use crate::errors::{Growing, refused};
use bmst::io::{CaptureFile, CaptureFormat, CaptureWriter};
use numpy::{Complex32, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Bad content is a `ValueError`, and anything else an `OSError`.
fn failed(path: &Path) -> impl Fn(io::Error) -> PyErr {
    move |error| {
        let message = format!("{}: {error}", path.display());
        if error.kind() == ErrorKind::InvalidData {
            refused(message)
        } else {
            io::Error::new(error.kind(), message).into()
        }
    }
}

fn parsed(format: Option<&str>) -> PyResult<Option<CaptureFormat>> {
    format.map(str::parse).transpose().map_err(refused)
}

#[pyfunction]
pub fn read_capture<'py>(
    py: Python<'py>,
    path: PathBuf,
    format: Option<&str>,
) -> PyResult<Bound<'py, PyArray1<Complex32>>> {
    let file = CaptureFile::find(&path, parsed(format)?).map_err(refused)?;
    let mut samples = Growing::default();
    let read = py.detach(|| {
        let mut reader = file.read(Box::new(File::open(file.samples())?))?;
        while let run @ [_, ..] = reader.read()? {
            samples.extend(run.iter().map(|&[i, q]| Complex32::new(i, q)));
        }
        Ok(())
    });
    read.map_err(failed(file.samples()))?;
    Ok(PyArray1::from_vec(py, samples.finish()?))
}

/// `parts` holds I and Q in turn.
#[pyfunction]
pub fn write_capture(
    py: Python,
    path: PathBuf,
    parts: PyReadonlyArray1<f32>,
    format: Option<&str>,
) -> PyResult<()> {
    let format = parsed(format)?.or(CaptureFormat::of(&path)).unwrap_or(CaptureFormat::CF32);
    let parts = parts.as_slice()?;
    let (samples, _) = parts.as_chunks();
    if format.is_real() && samples.iter().any(|[_, q]| *q != 0.0) {
        return Err(refused(
            "that format is real, and the samples have Q: use a complex one, such as cf32",
        ));
    }
    let sizes = parts.iter().filter(|part| part.is_finite()).map(|part| part.abs());
    let peak = sizes.fold(f32::MIN_POSITIVE, f32::max);
    let written = py.detach(|| {
        let mut writer = CaptureWriter::create(&path, format, peak)?;
        samples.chunks(1 << 15).try_for_each(|run| writer.write(run))?;
        writer.finish()
    });
    written.map_err(failed(&path))
}
