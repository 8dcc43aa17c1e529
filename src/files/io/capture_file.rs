//! Finds a capture on disk, which in SigMF is two files.

use super::capture::CaptureReader;
use super::fault::{Outcome, cannot};
use super::reading::Reader;
use super::sample_type::CaptureFormat;
use super::sigmf::{self, Sigmf};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// Where a capture's samples are, and how to read them.
#[derive(Clone, Debug)]
pub struct CaptureFile {
    /// The file of samples, and then any of metadata.
    paths: Vec<PathBuf>,
    format: Option<CaptureFormat>,
    sigmf: Option<Sigmf>,
}

impl CaptureFile {
    /// The capture that `path` names, in `format` or else in that of its extension. The path `-`
    /// is left for the caller to open.
    ///
    /// # Errors
    /// If a SigMF recording's metadata cannot be read or used.
    pub fn find(path: &Path, format: Option<CaptureFormat>) -> Outcome<Self> {
        let format = format.or(CaptureFormat::of(path));
        if format != Some(CaptureFormat::Sigmf)
            || path == "-"
            || sigmf::is_archive(path) && path.exists()
        {
            return Ok(Self { paths: vec![path.into()], format, sigmf: None });
        }
        let metadata = sigmf::sibling(path, sigmf::METADATA);
        let read = File::open(&metadata).and_then(|file| Sigmf::read(Box::new(file), &metadata));
        let sigmf = read.map_err(cannot("read", metadata.display()))?;
        Ok(Self { paths: vec![sigmf.dataset.clone(), metadata], format, sigmf: Some(sigmf) })
    }

    /// The file that holds the samples.
    pub fn samples(&self) -> &Path {
        &self.paths[0]
    }

    /// All its files.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.paths.iter().map(PathBuf::as_path)
    }

    /// Reads `data`, which is the content of [`Self::samples`].
    ///
    /// # Errors
    /// Those of [`CaptureReader::new`].
    pub fn read(&self, data: Reader) -> io::Result<CaptureReader> {
        match &self.sigmf {
            Some(sigmf) => Ok(CaptureReader::raw(sigmf.samples_in(data)?, sigmf.sample)),
            None => CaptureReader::new(data, self.format),
        }
    }
}
