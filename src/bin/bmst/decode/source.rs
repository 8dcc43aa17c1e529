//! Turns a file's values into sub-blocks for the decoder.

use super::signal::{SampleOptions, Signal};
use crate::any_decoder::Input;
use crate::failure::{Failure, Outcome, cannot};
use crate::files::llr_format::{Appearance, LlrFormat};
use crate::files::llr_reader::LlrReader;
use crate::files::numbers::Element;
use crate::files::streams::{input_name, open};
use crate::options::link::Link;
use crate::options::llrs::LlrOptions;
use crate::options::spelling;
use std::path::Path;

pub struct Source {
    reader: LlrReader,
    name: String,
    code_bits: usize,
    /// From a value in the file to an LLR.
    gain: f64,
    /// Values that were read ahead, and how many of them are used up.
    ahead: Vec<f32>,
    used: usize,
    llrs: Vec<f32>,
    summary: Summary,
}

/// What is known of the input once it has been read.
#[derive(Default)]
pub struct Summary {
    pub llrs: u64,
    nans: u64,
    pub signal: Option<Signal>,
    pub cut: Option<String>,
    /// Why it could not be read to its end.
    pub failure: Option<Failure>,
    /// Signs that the file is not what it was taken for, the strongest first.
    pub misreadings: Vec<String>,
    /// What else could be wrong with the file.
    pub suspicion: Option<String>,
}

const HARD_BITS: &str = "holds hard bits, 0 and 1, and the decoder needs LLRs: positive for 0, \
                         negative for 1, and larger when surer. Map a bit b to 4·(1 - 2b) at least";

/// What the file seems to be, where that is not what it is read as.
fn other_format(reader: &LlrReader) -> Option<String> {
    let is_raw_or_text = reader.format != LlrFormat::Npy;
    Some(match reader.appearance.filter(|_| is_raw_or_text)? {
        Appearance::Llrs(format) if format == reader.format => return None,
        Appearance::Llrs(format) => {
            let seen = spelling(&format);
            let taken = spelling(&reader.format);
            format!("the input is read as {taken}, but looks like {seen}: try --format {seen}")
        }
        Appearance::BigEndianFloats => "the input looks like big-endian floats, and raw formats are little-endian".into(),
        Appearance::HardBits => format!("the input {HARD_BITS}"),
        Appearance::PackedBits => "the input looks like packed hard bits, not LLRs: `bmst channel` makes LLRs of what `bmst encode` writes".into(),
    })
}

impl Source {
    /// Reads the first values, and warns of what looks wrong with them.
    pub fn open(
        path: &Path,
        options: &LlrOptions,
        samples: &SampleOptions,
        link: &Link,
    ) -> Outcome<Self> {
        let name = input_name(path);
        let code_bits = link.code_bits();
        let reader =
            LlrReader::new(open(path)?, options.format(path), options.format.is_none(), code_bits);
        let mut reader = reader.map_err(cannot("read", &name))?;
        let mut summary = Summary::default();
        let mut ahead = Vec::new();
        summary.misreadings.extend(other_format(&reader));
        if let Err(error) =
            reader.read(samples.survey_size().next_multiple_of(code_bits), &mut ahead)
        {
            let hint =
                summary.misreadings.first().map_or(String::new(), |hint| format!("; {hint}"));
            let failure = Failure::Usage(format!("cannot read {name}: {error}{hint}"));
            if ahead.len() <= 2 * code_bits {
                return Err(failure);
            }
            summary.failure = Some(failure);
        }
        if reader.warn_of_header(&name) && ahead.is_empty() {
            refuse!("cannot read {name}: it holds words, but no rows of numbers");
        }
        if ahead.len() > 16
            && ahead.contains(&1.0)
            && ahead.iter().all(|&value| value == 0.0 || value == 1.0)
            && ahead.contains(&0.0)
        {
            refuse!("{name} {HARD_BITS}");
        }

        let scale = options.scale(reader.element(), link.code);
        let scaled: Vec<f32> =
            ahead.iter().map(|&value| (f64::from(value) / scale) as f32).collect();
        summary.signal = Signal::measure(&scaled, link);
        let mut gain = options.sign() / scale;
        if samples.samples {
            gain *= samples.gain(summary.signal, link);
        }
        let is_integer = matches!(reader.format, LlrFormat::I8 | LlrFormat::I16);
        match summary.misreadings.first() {
            // Integers that fill their range can look like any other bytes.
            Some(_)
                if is_integer && reader.appearance != Some(Appearance::Llrs(LlrFormat::Text)) => {}
            Some(misreading) => warning!("{misreading}"),
            None if samples.samples => {}
            None => summary.check_scale(&ahead, reader.element(), scale),
        }
        Ok(Self { reader, name, code_bits, gain, ahead, used: 0, llrs: Vec::new(), summary })
    }

    /// Fills `input`, with erasures after the end of the stream, and returns how many LLRs came.
    pub fn next(&mut self, input: &mut Input) -> Outcome<usize> {
        let is_live = self.used == self.ahead.len() && self.summary.failure.is_none();
        let count = match self.as_stored(input).filter(|_| is_live) {
            Some(bytes) => {
                let read = self.reader.read_raw(bytes);
                self.note(read).unwrap_or(0)
            }
            None => self.convert(input)?,
        };
        input.erase_from(count);
        self.summary.llrs += count as u64;
        if count < self.code_bits && self.summary.failure.is_none() {
            // One more read finds whatever follows the values that a header promised.
            let read = self.reader.read(1, &mut self.llrs);
            self.note(read);
        }
        Ok(count)
    }

    /// The bytes of `input`, if the file holds the very counts that the decoder takes.
    fn as_stored<'a>(&self, input: &'a mut Input) -> Option<&'a mut [u8]> {
        let (element, format, bytes) = match input {
            Input::I8(counts, format) => (Element::I8, format, bytemuck::cast_slice_mut(counts)),
            Input::I16(counts, format) if cfg!(target_endian = "little") => {
                (Element::I16, format, bytemuck::cast_slice_mut(counts))
            }
            _ => return None,
        };
        let same_scale = (self.gain * f64::from(format.scale()) - 1.0).abs() < 1e-9;
        (same_scale && self.reader.element() == Some(element)).then_some(bytes)
    }

    fn convert(&mut self, input: &mut Input) -> Outcome<usize> {
        self.llrs.clear();
        let ahead = &self.ahead[self.used..];
        self.llrs.extend_from_slice(&ahead[..ahead.len().min(self.code_bits)]);
        self.used += self.llrs.len();
        if self.llrs.is_empty() && self.summary.failure.is_none() {
            let read = self.reader.read(self.code_bits, &mut self.llrs);
            self.note(read);
        }
        let count = self.llrs.len();
        if self.gain != 1.0 {
            self.llrs.iter_mut().for_each(|llr| *llr = (f64::from(*llr) * self.gain) as f32);
        }
        self.llrs.resize(self.code_bits, 0.0);
        self.summary.nans += input.set(&self.llrs)? as u64;
        Ok(count)
    }

    /// An error ends the stream. It is reported after what came before has been decoded.
    fn note<T>(&mut self, read: std::io::Result<T>) -> Option<T> {
        read.map_err(|error| self.summary.failure = Some(cannot("read", &self.name)(error))).ok()
    }

    pub fn close(self) -> Summary {
        let Summary { nans, llrs, .. } = self.summary;
        if nans > 0 {
            warning!("{nans} of {llrs} LLRs are NaN, and count as erasures");
        }
        Summary { cut: self.reader.cut, suspicion: self.reader.suspicion, ..self.summary }
    }
}

impl Summary {
    fn check_scale(&mut self, values: &[f32], element: Option<Element>, scale: f64) {
        let Some(signal) = self.signal else { return };
        if signal.is_hard {
            let remark =
                "all LLRs have one size. Hard decisions need about 2 dB more than soft ones";
            self.misreadings.push(remark.into());
        }
        let full_scale = if element == Some(Element::I8) { 127.0 } else { 32767.0 };
        let clipped = values.iter().filter(|value| value.abs() == full_scale).count();
        if 3 * clipped > values.len() {
            let share = 100 * clipped / values.len();
            self.misreadings.push(format!(
                "{share}% of the values are clipped: write them with a smaller --llr-scale"
            ));
        } else if let Some(gain) = signal.lacking_gain(values.len()) {
            let (fault, factor) = if gain > 1.0 { ("small", gain) } else { ("large", 1.0 / gain) };
            let better: f64 = format!("{:.1e}", scale / gain).parse().unwrap_or(scale);
            let remark = format!(
                "the LLRs look {factor:.1} times too {fault}: try --llr-scale {better}, or --samples if they are not LLRs"
            );
            warning!("{remark}");
            self.misreadings.push(remark);
        }
    }
}
