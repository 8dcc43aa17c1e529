//! The channel on symbols, with the faults of a real capture.

use super::arguments::{Arguments, Faults};
use crate::failure::{Outcome, cannot};
use crate::files::{Output, float_bytes, has_extension, input_name, open};
use bmst::Channel;
use bmst::config::CodeSpec;
use bmst::io::{CaptureFormat, Reader};
use bmst::link::LinkConfig;
use bmst::modem::Modulation;
use std::io::{Cursor, Read};
use std::path::Path;

/// Bytes read at a time: whole symbols in any form.
const CHUNK: u64 = 8 * LinkConfig::SIGNAL_START as u64;

/// The input, and what its first bytes say that it is.
pub struct Source {
    pub bytes: Reader,
    pub modulation: Modulation,
    /// Whether it holds complex floats, and not packed labels.
    is_complex: bool,
    is_transmission: bool,
    /// The bits of data in a symbol.
    data_bits: f64,
}

fn symbols_of(bytes: &[u8], is_complex: bool, modulation: Modulation) -> Vec<[f32; 2]> {
    if is_complex {
        let part = |bytes: &[u8; 8], at: usize| {
            f32::from_le_bytes([0, 1, 2, 3].map(|byte| bytes[at + byte]))
        };
        return bytes.as_chunks().0.iter().map(|bytes| [part(bytes, 0), part(bytes, 4)]).collect();
    }
    let bits = modulation.bits();
    let points: Vec<[f32; 2]> = (0..1 << bits).map(|label| modulation.point(label)).collect();
    let symbol = |at: usize| {
        let pair = [bytes[at / 8], bytes.get(at / 8 + 1).copied().unwrap_or(0)];
        points[usize::from(u16::from_be_bytes(pair) << (at % 8) >> (16 - bits))]
    };
    (0..8 * bytes.len()).step_by(bits).map(symbol).collect()
}

impl Source {
    pub fn open(path: &Path, modulation: Option<Modulation>, link: &CodeSpec) -> Outcome<Self> {
        let name = input_name(path);
        let mut rest = open(path)?;
        let mut head = Vec::new();
        (&mut rest).take(CHUNK).read_to_end(&mut head).map_err(cannot("read", &name))?;
        let given = link.for_receiver();
        let forms = Modulation::ALL
            .iter()
            .map(|&modulation| (false, modulation))
            .chain([(true, Modulation::Bpsk)]);
        let found = forms
            .filter_map(|(is_complex, tried)| {
                Some((
                    is_complex,
                    LinkConfig::of_signal(&symbols_of(&head, is_complex, tried), &given)?,
                ))
            })
            .next();
        let bytes = Box::new(Cursor::new(head).chain(rest));
        match found {
            Some((_, Err(refusal))) => refuse!(
                "{name} is a transmission whose rate is unknown, as {refusal}: give the sender's code options"
            ),
            Some((_, Ok(sent)))
                if modulation.is_some_and(|modulation| modulation != sent.modulation()) =>
            {
                refuse!(
                    "{name} is a transmission in {}, which --modulation contradicts",
                    sent.modulation().name()
                )
            }
            Some((is_complex, Ok(sent))) => Ok(Self {
                bytes,
                modulation: sent.modulation(),
                is_complex,
                is_transmission: true,
                data_bits: sent.efficiency()?,
            }),
            None => {
                let is_complex = modulation.is_some() && has_extension(path, "cf32");
                let modulation = modulation.unwrap_or_default();
                let data_bits = link.rate() * modulation.bits() as f64;
                Ok(Self { bytes, modulation, is_complex, is_transmission: false, data_bits })
            }
        }
    }

    /// Whether the output is a capture, and not the LLRs or BPSK samples that `decode` reads.
    pub fn wants_samples(&self, arguments: &Arguments) -> bool {
        let Faults { lead_in, lead_out, rotation, gain, slip } = &arguments.faults;
        let has_faults =
            lead_in.or(*lead_out).is_some() || rotation.or(*gain).is_some() || !slip.is_empty();
        let is_named = arguments.modulation.is_some() && has_extension(&arguments.output, "cf32");
        self.is_transmission
            || self.is_complex
            || has_faults
            || is_named
            || arguments.samples && self.modulation != Modulation::Bpsk
    }

    pub fn run(mut self, arguments: &Arguments) -> Outcome {
        let faults = &arguments.faults;
        let format = CaptureFormat::of(&arguments.output);
        let is_real = format == "f32".parse().ok() && self.modulation == Modulation::Bpsk;
        if !is_real && format.is_some() && format != "cf32".parse().ok() {
            refuse!(
                "a capture is written as .cf32 or, for BPSK, as .f32, and {} is neither",
                arguments.output.display()
            );
        }
        let (sine, cosine) = faults.rotation.unwrap_or(0.0).to_radians().sin_cos();
        let mut capture = Capture {
            channel: arguments.channel(self.modulation, self.data_bits)?,
            turn: [cosine, sine]
                .map(|part| (part * faults.gain.unwrap_or(1.0) * arguments.llrs.sign()) as f32),
            is_real,
            output: Output::create(
                &arguments.output,
                arguments.code.file().into_iter().chain([&*arguments.input]),
            )?,
        };
        capture.noise(faults.lead_in.unwrap_or(0))?;
        let mut start = 0;
        let mut bytes = Vec::new();
        while (&mut self.bytes)
            .take(CHUNK)
            .read_to_end(&mut bytes)
            .map_err(cannot("read", input_name(&arguments.input)))?
            > 0
        {
            let mut symbols =
                symbols_of(&std::mem::take(&mut bytes), self.is_complex, self.modulation);
            let end = start + symbols.len() as u64;
            let mut rest = &mut symbols[..];
            // Each run lies between two places where a slip starts or ends.
            while start < end {
                let dropped = |&(at, gained): &(u64, i64)| at..at + (-gained).max(0) as u64;
                let places =
                    faults.slip.iter().map(dropped).flat_map(|span| [span.start, span.end]);
                let stop = places.filter(|&place| place > start).fold(end, u64::min);
                let inserted = faults
                    .slip
                    .iter()
                    .filter(|(at, _)| *at == start)
                    .map(|&(_, gained)| gained.max(0) as u64);
                capture.noise(inserted.fold(0, u64::saturating_add))?;
                let run;
                (run, rest) = rest.split_at_mut((stop - start) as usize);
                if !faults.slip.iter().any(|slip| dropped(slip).contains(&start)) {
                    capture.send(run)?;
                }
                start = stop;
            }
        }
        capture.noise(faults.lead_out.unwrap_or(0))?;
        capture.output.close()
    }
}

struct Capture {
    channel: Channel,
    /// What each sample is multiplied by.
    turn: [f32; 2],
    is_real: bool,
    output: Output,
}

impl Capture {
    fn send(&mut self, symbols: &mut [[f32; 2]]) -> Outcome {
        let [cosine, sine] = self.turn;
        self.channel.add_noise(symbols);
        symbols
            .iter_mut()
            .for_each(|[i, q]| [*i, *q] = [*i * cosine - *q * sine, *i * sine + *q * cosine]);
        if self.is_real {
            return self
                .output
                .write(&float_bytes(&symbols.iter().map(|[i, _]| *i).collect::<Vec<_>>()));
        }
        self.output.write(&float_bytes(symbols.as_flattened()))
    }

    fn noise(&mut self, count: u64) -> Outcome {
        let mut runs = (0..count).step_by(CHUNK as usize).map(|done| (count - done).min(CHUNK));
        runs.try_for_each(|run| self.send(&mut vec![[0.0; 2]; run as usize]))
    }
}
