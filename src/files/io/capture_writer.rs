//! Writes samples in any format that can be read.

use super::numbers::Element;
use super::reading::invalid;
use super::sample_type::{CaptureFormat, SampleType};
use super::{npy, sigmf, wav};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

enum Sink {
    /// Its header is written again at the end, when the length is known.
    File(BufWriter<File>),
    Pipe(BufWriter<Box<dyn Write + Send>>),
    /// A pipe whose header must be right, so that all waits in a temporary file.
    Spooled(BufWriter<File>, Box<dyn Write + Send>),
}

/// Writes a capture. WAV gets 16-bit integers, and npy and SigMF get complex floats.
///
/// An integer's full scale stands for the `peak` that the constructors take, and larger values clip.
pub struct CaptureWriter {
    sink: Sink,
    format: CaptureFormat,
    sample: SampleType,
    peak: f32,
    count: u64,
    bytes: Vec<u8>,
}
brief_debug!(CaptureWriter: format, count);

impl CaptureWriter {
    /// The files that [`Self::create`] would write.
    pub fn paths(path: &Path, format: CaptureFormat) -> Vec<PathBuf> {
        match format {
            CaptureFormat::Sigmf => {
                [sigmf::DATASET, sigmf::METADATA].map(|part| sigmf::sibling(path, part)).into()
            }
            _ => vec![path.into()],
        }
    }

    /// Starts a file or, in SigMF, a pair of them.
    ///
    /// # Errors
    /// If the file cannot be created, or the format cannot be written.
    pub fn create(path: &Path, format: CaptureFormat, peak: f32) -> io::Result<Self> {
        let is_zipped =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npz"));
        if is_zipped || sigmf::is_archive(path) {
            return Err(invalid("that is the name of an archive: use .npy, or .sigmf-data"));
        }
        let paths = Self::paths(path, format);
        let file = File::create(&paths[0])?;
        if let Some(metadata) = paths.get(1) {
            std::fs::write(metadata, sigmf::metadata_of_cf32())?;
        }
        if !file.metadata()?.is_file() {
            return Self::to_pipe(Box::new(file), format, peak);
        }
        Self::start(Sink::File(BufWriter::new(file)), format, peak)
    }

    /// Writes to something that cannot be rewound. An npy array then comes only at the end.
    ///
    /// # Errors
    /// If writing fails, or the format cannot be written to a pipe.
    pub fn to_pipe(
        pipe: Box<dyn Write + Send>,
        format: CaptureFormat,
        peak: f32,
    ) -> io::Result<Self> {
        let sink = match format {
            CaptureFormat::Sigmf => {
                return Err(invalid("SigMF is a pair of files, and needs a name"));
            }
            CaptureFormat::Npy => Sink::Spooled(BufWriter::new(tempfile::tempfile()?), pipe),
            _ => Sink::Pipe(BufWriter::new(pipe)),
        };
        Self::start(sink, format, peak)
    }

    fn start(sink: Sink, format: CaptureFormat, peak: f32) -> io::Result<Self> {
        let sample = match format {
            CaptureFormat::Raw(sample) => sample,
            CaptureFormat::Wav => SampleType::little_endian(Element::I16, true),
            _ => SampleType::little_endian(Element::F32, true),
        };
        let mut writer = Self { sink, format, sample, peak, count: 0, bytes: Vec::new() };
        let header = writer.header(None);
        writer.sink.output().write_all(&header).map(|()| writer)
    }

    fn header(&self, count: Option<u64>) -> Vec<u8> {
        match self.format {
            CaptureFormat::Wav => {
                wav::header(self.sample, count.map(|count| count * self.sample.size() as u64))
            }
            CaptureFormat::Npy => npy::complex_header(count.unwrap_or(0)),
            _ => Vec::new(),
        }
    }

    /// Adds samples, each I and Q. A real format drops Q.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&mut self, samples: &[[f32; 2]]) -> io::Result<()> {
        self.count += samples.len() as u64;
        let output = self.sink.output();
        if self.format == CaptureFormat::Text {
            return samples.iter().try_for_each(|[i, q]| writeln!(output, "{i:?},{q:?}"));
        } else if CaptureFormat::Raw(self.sample) == CaptureFormat::CF32
            && cfg!(target_endian = "little")
        {
            return output.write_all(bytemuck::cast_slice(samples));
        }
        let SampleType { element, is_offset, big_endian, .. } = self.sample;
        let size = element.size();
        let full_scale = 2f64.powi(8 * size as i32 - 1) - 1.0;
        let middle = if is_offset { 0.5 } else { 0.0 };
        self.bytes.clear();
        for &part in samples.iter().flat_map(|sample| &sample[..self.sample.parts()]) {
            let count = f64::from(part / self.peak).clamp(-1.0, 1.0) * full_scale - middle;
            let bits = match element {
                Element::F32 => part.to_bits().into(),
                Element::F64 => f64::from(part).to_bits(),
                _ => (count + 0.5f64.copysign(count)) as i64 as u64,
            };
            self.bytes.extend_from_slice(&bits.to_le_bytes()[..size]);
        }
        self.sample.exchange(&mut self.bytes, if big_endian { 0 } else { size - 1 });
        output.write_all(&self.bytes)
    }

    /// Passes on all that is written.
    ///
    /// # Errors
    /// If writing fails.
    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.output().flush()
    }

    /// Must be called: it completes the header, and reports that the last bytes did not fit.
    ///
    /// # Errors
    /// If writing fails.
    pub fn finish(mut self) -> io::Result<()> {
        let header = self.header(Some(self.count));
        if let Sink::File(file) | Sink::Spooled(file, _) = &mut self.sink {
            file.rewind()?;
            file.write_all(&header)?;
        }
        self.flush()?;
        let Sink::Spooled(file, pipe) = &mut self.sink else { return Ok(()) };
        file.rewind()?;
        io::copy(file.get_mut(), pipe).and_then(|_| pipe.flush())
    }
}

impl Sink {
    fn output(&mut self) -> &mut dyn Write {
        match self {
            Self::File(file) | Self::Spooled(file, _) => file,
            Self::Pipe(pipe) => pipe,
        }
    }
}
