//! The channel's input: packed bits, or the samples of a transmission in any format.

use crate::failure::{Failure, Outcome, cannot};
use crate::files::{input_name, open};
use crate::labels::{CHUNK, beacon_in, unpack};
use bmst::config::CodeSpec;
use bmst::io::{CaptureFile, CaptureFormat, CaptureReader, Reader};
use bmst::link::LinkConfig;
use bmst::modem::{Modulation, Waveform};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

/// Enough for a beacon's start in the longest form, which is text.
const LONG_HEAD: u64 = 8 * CHUNK;

pub enum Symbols {
    Packed(Reader),
    /// With the factor that brings them to a mean energy of 1.
    Samples(CaptureReader, f32),
}

/// The input, and what its first bytes say that it is.
pub struct Source {
    pub symbols: Symbols,
    pub modulation: Modulation,
    pub is_transmission: bool,
    pub is_adaptive: bool,
    /// The bits of data in a symbol.
    pub data_bits: f64,
    pub paths: Vec<PathBuf>,
}

fn size([i, q]: [f32; 2]) -> f32 {
    i.hypot(q)
}

/// The samples in `head`, with counts brought to a level of 1, and the level of any such counts.
fn levelled(
    file: &CaptureFile,
    head: &[u8],
    waveform: Option<Waveform>,
) -> Option<(Vec<[f32; 2]>, Option<f32>)> {
    /// Floats from `send` are smaller, and its integers larger.
    const LEAST_COUNT: f32 = 8.0;
    let mut reader = file.read(Box::new(Cursor::new(head.to_vec()))).ok()?;
    let mut samples = Vec::new();
    while let Ok(run @ [_, ..]) = reader.read() {
        samples.extend_from_slice(run);
    }
    samples = waveform.map(|waveform| waveform.symbols_of(&samples)).unwrap_or(samples);
    let start = samples.get(..LinkConfig::SIGNAL_START)?;
    let level = start.iter().copied().map(size).sum::<f32>() / start.len() as f32;
    let level = Some(level).filter(|&level| level > LEAST_COUNT);
    samples.as_flattened_mut().iter_mut().for_each(|part| *part /= level.unwrap_or(1.0));
    Some((samples, level))
}

/// Whether a beacon's first samples each lie on the pilot or on its opposite.
fn starts_with_pilots(samples: &[[f32; 2]], modulation: Modulation) -> bool {
    let [i, q] = modulation.pilot();
    let is_near = |&[re, im]: &[f32; 2]| size([re - i, im - q]).min(size([re + i, im + q])) < 0.25;
    samples.iter().take(256).all(is_near)
}

/// The raw formats that an input is tried in, if its name tells none. Others show in their first bytes.
const TRIED: [&str; 9] = ["ci8", "cu8", "ci16", "cf64", "f32", "i8", "u8", "i16", "ci32"];

/// Whether bytes that would be taken for code bits look like samples, in floats or in a waveform.
fn look_like_samples(head: &[u8]) -> bool {
    let floats = head.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).abs());
    let (usual, zeros) = (
        floats.clone().filter(|size| (1e-6..1e5).contains(size)).count(),
        floats.filter(|&size| size == 0.0).count(),
    );
    let is_smooth = |width: usize, flip: u8| {
        // The top byte of each I.
        let values = || {
            head.iter()
                .skip(width - 1)
                .step_by(2 * width)
                .map(|&byte| i64::from((byte ^ flip) as i8))
        };
        let mean = values().sum::<i64>() / values().count().max(1) as i64;
        let products = |lag: usize| {
            values().zip(values().skip(lag)).map(|(a, b)| (a - mean) * (b - mean)).sum::<i64>()
        };
        2 * products(1) > products(0) && 3 * products(64).abs() < products(0)
    };
    let are_floats = usual > zeros / 2 && 400 * (usual + zeros) > 99 * head.len();
    head.len() as u64 >= CHUNK
        && (are_floats || is_smooth(1, 0) || is_smooth(1, 128) || is_smooth(2, 0))
}

impl Source {
    pub fn open(
        (path, format): (&Path, Option<CaptureFormat>),
        modulation: Option<Modulation>,
        waveform: Option<Waveform>,
        link: &CodeSpec,
    ) -> Outcome<Self> {
        let named = format.or(CaptureFormat::of(path));
        let mut file = CaptureFile::find(path, named)?;
        let name = input_name(file.samples());
        let mut rest = open(file.samples())?;
        let mut head = Vec::new();
        (&mut rest).take(CHUNK).read_to_end(&mut head).map_err(cannot("read", &name))?;
        let given = link.for_receiver();
        let mut found = beacon_in(&head, &given).map(|(_, link)| link);
        let mut level = None;
        if found.is_none() {
            let is_text = head.is_ascii() && head.contains(&b',');
            if is_text
                || waveform.is_some()
                || named.is_some_and(|format| format != CaptureFormat::CF32)
                || head.starts_with(b"\x93NUMPY")
            {
                (&mut rest)
                    .take(
                        LONG_HEAD * waveform.map_or(1, |waveform| waveform.samples().ceil() as u64),
                    )
                    .read_to_end(&mut head)
                    .map_err(cannot("read", &name))?;
            }
            let others = TRIED.iter().filter(|_| named.is_none());
            let others = others.filter_map(|name| CaptureFile::find(path, name.parse().ok()).ok());
            let heard = |(tried, is_guess): (CaptureFile, bool)| {
                let (samples, level) = levelled(&tried, &head, waveform)?;
                let link = LinkConfig::of_signal(&samples, &given)?;
                // A beacon shows through a format that is nearly right, too.
                let is_clean =
                    link.is_ok_and(|link| starts_with_pilots(&samples, link.modulation()));
                (!is_guess || is_clean).then_some((Some(link), Some(level), tried))
            };
            let mut tried =
                [(file.clone(), false)].into_iter().chain(others.map(|file| (file, true)));
            (found, level, file) = tried.find_map(heard).unwrap_or((None, None, file));
        }
        if waveform.is_some() && level.is_none() {
            refuse!("{name} is not what `bmst send` makes with this --sps and --rolloff");
        }
        let sent = found.transpose().map_err(|refusal| Failure::Usage(format!(
            "{name} is a transmission whose rate is unknown, as {refusal}: give the sender's code options"
        )))?;
        let own = sent.map(|sent| sent.modulation());
        if let Some(own) = own.filter(|own| modulation.is_some_and(|modulation| modulation != *own))
        {
            refuse!("{name} is a transmission in {}, which --modulation contradicts", own.name());
        }
        let is_named =
            format.is_some() || modulation.is_some() && named == Some(CaptureFormat::CF32);
        if sent.is_none() && !is_named && look_like_samples(&head) {
            warning!(
                "{name} looks like samples, and is taken for code bits. For what `bmst send` made, give its --sps, and --input-format"
            );
        }
        let modulation = own.or(modulation).unwrap_or_default();
        let bytes: Reader = Box::new(Cursor::new(head).chain(rest));
        let symbols = match level
            .map(|level| level.map_or(1.0, |level| size(modulation.pilot()) / level))
            .or(is_named.then_some(1.0))
        {
            Some(gain) => Symbols::Samples(file.read(bytes).map_err(cannot("read", &name))?, gain),
            None => Symbols::Packed(bytes),
        };
        let bare_bits = link.rate() * modulation.bits() as f64;
        let data_bits = sent.map_or(Ok(bare_bits), |sent| sent.efficiency())?;
        let paths = file.paths().map(PathBuf::from).collect();
        let is_adaptive = sent.is_some_and(|sent| sent.name().is_some());
        Ok(Self {
            symbols,
            modulation,
            is_transmission: sent.is_some(),
            is_adaptive,
            data_bits,
            paths,
        })
    }

    /// The next symbols, or none at the end.
    pub fn read(&mut self) -> io::Result<Vec<[f32; 2]>> {
        match &mut self.symbols {
            Symbols::Packed(reader) => {
                let mut bytes = Vec::new();
                reader.take(CHUNK).read_to_end(&mut bytes)?;
                Ok(unpack(&bytes, self.modulation))
            }
            Symbols::Samples(reader, gain) => {
                // Runs of one length keep the noise the same however the input arrives.
                let mut run = vec![[0.0; 2]; LinkConfig::SIGNAL_START];
                let mut filled = 0;
                while let count @ 1.. = reader.read_into(&mut run[filled..])? {
                    filled += count;
                }
                Ok(run[..filled].iter().map(|sample| sample.map(|part| part * *gain)).collect())
            }
        }
    }
}
