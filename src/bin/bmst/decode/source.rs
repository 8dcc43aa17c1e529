//! Turns a file's values into LLRs for the decoder.

use super::signs::{self, Level};
use crate::failure::{Failure, Outcome, cannot};
use crate::files::{input_name, is_live};
use crate::options::llrs::{LlrOptions, spelling, warn_of_header};
use crate::options::samples::SampleOptions;
use bmst::analysis::Signal;
use bmst::any_decoder::Llrs;
use bmst::config::CodeSpec;
use bmst::io::{Appearance, Element, LlrFormat, LlrReader};
use bmst::options::{Format, Precision};
use bmst::stream::LlrSource;
use std::path::Path;

pub struct Source {
    reader: LlrReader,
    name: String,
    /// Set if the file holds the very counts that the decoder takes.
    stored: Option<Precision>,
    counts: Vec<i16>,
    /// From a value in the file to an LLR.
    gain: f64,
    /// Set if the file starts with hard decisions, whose size says nothing of how sure they are.
    hard_llr: Option<f32>,
    /// Values that were read ahead, and how many of them are used up.
    ahead: Vec<f32>,
    used: usize,
    llrs: Vec<f32>,
    /// Watched only in samples.
    level: Option<Level>,
    /// How many values the survey keeps.
    start_size: usize,
    survey: Survey,
}

/// What is known of the input once it has been read.
#[derive(Default)]
pub struct Survey {
    pub signal: Option<Signal>,
    pub cut: Option<String>,
    /// Why it could not be read to its end.
    pub failure: Option<Failure>,
    /// Signs that the file is not what it was taken for, the strongest first.
    pub misreadings: Vec<String>,
    /// What else could be wrong with the file.
    pub suspicion: Option<String>,
    /// Where the level of samples moved far, and by what factor.
    pub level_step: Option<(u64, f64)>,
    /// The first LLRs, at any scale.
    pub start: Vec<f32>,
    /// The last [`END_SIZE`] of them.
    pub end: Vec<f32>,
}

/// Enough LLRs to tell a signal from noise.
const END_SIZE: usize = 4096;

/// The sub-blocks at a stream's start that are searched for an offset.
pub fn start_sub_blocks(link: &CodeSpec) -> usize {
    ((1 << 21) / link.code_bits()).clamp(8, 64).min(link.frame_sub_blocks() as usize)
}

fn skip(reader: &mut LlrReader, count: u64, name: &str) -> Outcome {
    const RUN: u64 = 1 << 16;
    let mut dropped = Vec::new();
    for done in (0..count).step_by(RUN as usize) {
        let run = (count - done).min(RUN) as usize;
        dropped.clear();
        reader.read(run, &mut dropped).map_err(cannot("read", name))?;
        if dropped.len() < run {
            refuse!(
                "--skip is {count}, but {name} has only {} values",
                done + dropped.len() as u64
            );
        }
    }
    Ok(())
}

fn keep_end<T: Copy + Into<f32>>(end: &mut Vec<f32>, values: &[T]) {
    let values = &values[values.len().saturating_sub(END_SIZE)..];
    end.drain(..(end.len() + values.len()).saturating_sub(END_SIZE));
    end.extend(values.iter().map(|&value| value.into()));
}

fn refuse_unsigned(values: &[f32], name: &str) -> Outcome {
    let is_bit = |value: &f32| *value == 0.0 || *value == 1.0;
    if values.len() > 16
        && values.contains(&0.0)
        && values.contains(&1.0)
        && values.iter().all(is_bit)
    {
        refuse!("{name} {HARD_BITS}");
    }
    if let Some(middle) = signs::offset_level(values) {
        refuse!(
            "{name} holds offset values, about {middle:.1}, and an LLR is positive for 0 and negative for 1. \
             Take the offset away or, for bytes about 128, give --format u8"
        );
    }
    Ok(())
}

const HARD_BITS: &str = "holds hard bits, 0 and 1, and the decoder needs LLRs: positive for 0, \
                         negative for 1, and larger when surer. Map a bit b to 4·(1 - 2b) at least";

const ALL_ONE_SIZE: &str =
    "all LLRs have one size. Hard decisions need about 2 dB more than soft ones";

/// About the true LLR of a hard decision, a little above the threshold of a code of this rate.
fn hard_llr(rate: f64) -> f32 {
    (0.8 + 4.4 * rate) as f32
}

/// What the file seems to be, where that is not what it is read as.
fn other_format(reader: &LlrReader) -> Option<String> {
    let is_raw_or_text = reader.format != LlrFormat::Npy;
    Some(match reader.appearance.filter(|_| is_raw_or_text)? {
        Appearance::Llrs(format) if format == reader.format => return None,
        Appearance::Llrs(format) => {
            let seen = spelling(format);
            let taken = spelling(reader.format);
            format!("the input is read as {taken}, but looks like {seen}: try --format {seen}")
        }
        Appearance::BigEndianFloats => "the input looks like big-endian floats, and raw formats are little-endian".into(),
        Appearance::HardBits => format!("the input {HARD_BITS}"),
        Appearance::PackedBits => "the input looks like packed hard bits, not LLRs: `bmst channel` makes LLRs of what `bmst encode` writes".into(),
        _ => return None,
    })
}

impl Source {
    /// Reads the first values, and warns of what looks wrong with them. On a pipe it waits for at
    /// most `patience` sub-blocks.
    pub fn open(
        path: &Path,
        lead_in: u64,
        options: &LlrOptions,
        samples: &SampleOptions,
        link: &CodeSpec,
        format: Option<Format>,
        patience: u64,
    ) -> Outcome<Self> {
        let name = input_name(path);
        let code_bits = link.code_bits();
        let mut reader = options.open(path, code_bits)?;
        let mut survey = Survey::default();
        let mut ahead = Vec::new();
        survey.misreadings.extend(other_format(&reader));
        skip(&mut reader, lead_in, &name)?;
        let mut wanted = samples.survey_size().next_multiple_of(code_bits);
        if is_live(path) && !samples.are_measured() {
            wanted = wanted.min((patience as usize).saturating_mul(code_bits));
        }
        if let Err(error) = reader.read(wanted, &mut ahead) {
            let hint = survey.misreadings.first().map_or(String::new(), |hint| format!("; {hint}"));
            let failure = Failure::Usage(format!("cannot read {name}: {error}{hint}"));
            if ahead.len() <= 2 * code_bits {
                return Err(failure);
            }
            survey.failure = Some(failure);
        }
        if warn_of_header(&reader, &name) && ahead.is_empty() {
            refuse!("cannot read {name}: it holds words, but no rows of numbers");
        }
        refuse_unsigned(&ahead, &name)?;

        let scale = options.scale(reader.element(), link.code);
        let scaled: Vec<f32> =
            ahead.iter().map(|&value| (f64::from(value) / scale) as f32).collect();
        survey.signal = Signal::measure(&scaled, link.rate());
        let mut gain = options.sign() / scale;
        if samples.samples {
            gain *= samples.gain(survey.signal);
        }
        let is_hard = survey.signal.is_some_and(|signal| signal.is_hard());
        let is_scaled = options.llr_scale.is_some() || samples.samples;
        let hard_llr = (is_hard && !is_scaled).then(|| hard_llr(link.code.rate()));
        let is_integer = matches!(reader.format, LlrFormat::I8 | LlrFormat::U8 | LlrFormat::I16);
        match survey.misreadings.first() {
            // Integers that fill their range can look like any other bytes.
            Some(_)
                if is_integer && reader.appearance != Some(Appearance::Llrs(LlrFormat::Text)) => {}
            Some(misreading) => warning!("{misreading}"),
            None if samples.samples => {}
            None if hard_llr.is_some() => survey.misreadings.push(ALL_ONE_SIZE.into()),
            None => survey.check_scale(&ahead, reader.element(), scale),
        }
        if signs::are_complex(&ahead) {
            survey.misreadings.push(
                "the values look like complex samples, I and Q in turn. Give their real part after carrier recovery, or use `bmst send` and `bmst receive`".into(),
            );
        }
        let is_stored = |format: &Format| {
            let element =
                if format.precision() == Precision::I8 { Element::I8 } else { Element::I16 };
            let same_scale = (gain * f64::from(format.scale()) - 1.0).abs() < 1e-9;
            same_scale && reader.element() == Some(element) && cfg!(target_endian = "little")
        };
        let stored = format
            .filter(|format| is_stored(format) && hard_llr.is_none())
            .map(|format| format.precision());
        let counts = vec![0; code_bits];
        Ok(Self {
            reader,
            name,
            stored,
            counts,
            gain,
            hard_llr,
            ahead,
            used: 0,
            llrs: Vec::new(),
            level: samples.samples.then(Level::default),
            start_size: start_sub_blocks(link) * code_bits,
            survey,
        })
    }

    fn read_counts(&mut self, precision: Precision, most: usize) -> Llrs<'_> {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.counts);
        let read = self.reader.read_raw(&mut bytes[..most * precision.bits() / 8]);
        let count = self.note(read).unwrap_or(0);
        let start = &mut self.survey.start;
        let room = self.start_size - start.len();
        if precision == Precision::I8 {
            let counts: &[i8] = &bytemuck::cast_slice(&self.counts)[..count];
            start.extend(counts.iter().take(room).copied().map(f32::from));
            keep_end(&mut self.survey.end, counts);
            return Llrs::I8(counts);
        }
        start.extend(self.counts[..count].iter().take(room).copied().map(f32::from));
        keep_end(&mut self.survey.end, &self.counts[..count]);
        Llrs::I16(&self.counts[..count])
    }

    /// An error ends the stream. It is reported after what came before has been decoded.
    fn note<T>(&mut self, read: std::io::Result<T>) -> Option<T> {
        read.map_err(|error| self.survey.failure = Some(cannot("read", &self.name)(error))).ok()
    }

    pub fn close(self) -> Survey {
        let level_step = self.level.and_then(|level| level.step);
        Survey { level_step, cut: self.reader.cut, suspicion: self.reader.suspicion, ..self.survey }
    }
}

impl LlrSource for Source {
    fn next(&mut self, most: usize) -> Llrs<'_> {
        let most = most.min(self.counts.len());
        let ahead = &self.ahead[self.used..];
        self.llrs.clear();
        self.llrs.extend_from_slice(&ahead[..ahead.len().min(most)]);
        self.used += self.llrs.len();
        if self.llrs.is_empty() && self.survey.failure.is_none() {
            if let Some(precision) = self.stored {
                return self.read_counts(precision, most);
            }
            let read = self.reader.read(most, &mut self.llrs);
            self.note(read);
        }
        if self.gain != 1.0 {
            self.llrs.iter_mut().for_each(|llr| *llr = (f64::from(*llr) * self.gain) as f32);
        }
        if let Some(size) = self.hard_llr.filter(|_| signs::have_one_size(&self.llrs)) {
            self.llrs
                .iter_mut()
                .filter(|llr| llr.abs() > 0.0)
                .for_each(|llr| *llr = size.copysign(*llr));
        }
        self.level.iter_mut().for_each(|level| level.add(&self.llrs));
        self.survey.start.extend(self.llrs.iter().take(self.start_size - self.survey.start.len()));
        keep_end(&mut self.survey.end, &self.llrs);
        Llrs::F32(&self.llrs)
    }
}

impl Survey {
    fn check_scale(&mut self, values: &[f32], element: Option<Element>, scale: f64) {
        let Some(signal) = self.signal else { return };
        if signal.is_hard() {
            self.misreadings.push(ALL_ONE_SIZE.into());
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
