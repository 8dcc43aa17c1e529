//! Writes a set.

use super::contents::{self, INFO, INTERLEAVERS, Inputs, LLRS, MAX_WORDS};
use super::folder::Folder;
use super::manifest::{Digest, Manifest, Noise};
use super::replay::replay;
use super::stimulus;
use crate::files::config::{CodeSpec, DecoderSpec, InterleaverKind};
use crate::files::io::fault::{Outcome, cannot};
use crate::lab::sim::traffic::Traffic;
use crate::options::{Format, Precision};
use crate::{Channel, Encoder};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

/// Where a set's LLRs come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// Random data, at this Eb/N0.
    Simulated(f64),
    /// One whole frame of the caller's own, tail included.
    Given(Vec<f32>),
}

/// What a set is to hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recipe {
    /// The code, with the length of the one frame.
    pub link: CodeSpec,
    /// The decoder, in fixed point.
    pub receiver: DecoderSpec,
    /// The LLRs.
    pub source: Source,
    /// The seed of data, noise and stimulus.
    pub seed: u64,
    /// Whether to add the messages and totals after each node update.
    pub trace: bool,
    /// Whether the trace, which this implies, also has freezes, polishes, decisions and the schedule's state.
    pub full_trace: bool,
    /// Whether to add the soft output, the tail check and any outer code's words.
    pub extras: bool,
    /// Vectors for each stand-alone check node and SISO.
    pub units: usize,
    /// Whether the units include a whole block of the basic code, with its data bits.
    pub block_unit: bool,
    /// `K` for each sub-block in turn, repeated through the frame and its tail. If it is empty, all
    /// have the link's code. The noise is the same throughout, and Eb/N0 counts at the mean rate.
    pub rates: Vec<usize>,
}

fn quantise(format: Format, llrs: &[f32]) -> Outcome<Vec<i32>> {
    fn widened<T: crate::options::Llr>(format: Format, llrs: &[f32]) -> Outcome<Vec<i32>> {
        let mut counts = vec![T::zeroed(); llrs.len()];
        format.quantise(llrs, &mut counts)?;
        Ok(counts.into_iter().map(Into::into).collect())
    }
    if format.precision() == Precision::I8 {
        widened::<i8>(format, llrs)
    } else {
        widened::<i16>(format, llrs)
    }
}

/// Adds the LLRs of a frame of random data to `llrs`, and gives the data's bits.
fn send_at_each_rate(manifest: &Manifest, noise: Noise, llrs: &mut Vec<f32>) -> Outcome<Vec<i32>> {
    let link = &manifest.link;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(noise.seed);
    let rate = manifest.payload_bits() as f64 / (link.length as f64 * link.code_bits() as f64);
    let mut channel = Channel::new(noise.ebn0_db, rate, random.next_u64())?;
    let (mut encoder, mut info) = (Encoder::owned(&link.params())?, Vec::new());
    let mut heard = vec![0.0; link.code_bits()];
    for index in 0..link.frame_sub_blocks() {
        let own = manifest.link_at(index);
        let code_bits = if index < link.length {
            let mut payload = vec![0; own.payload_bits().div_ceil(8)];
            random.fill_bytes(&mut payload);
            info.extend(contents::unpack(&payload, own.payload_bits()));
            encoder.set_code(own.code)?;
            encoder.push(&payload)?
        } else {
            encoder.finish().unwrap_or_default()
        };
        channel.transmit(code_bits, &mut heard)?;
        llrs.extend_from_slice(&heard);
    }
    Ok(info)
}

fn make_inputs(manifest: &Manifest, mut llrs: Vec<f32>, seed: u64) -> Outcome<Inputs> {
    let link = &manifest.link;
    let mut inputs = Inputs::new();
    let format = contents::format_of(link, &manifest.receiver)?;
    if let Some(noise) = manifest.noise.filter(|_| !manifest.rates.is_empty()) {
        inputs.insert(INFO.into(), send_at_each_rate(manifest, noise, &mut llrs)?);
    } else if let Some(Noise { ebn0_db, seed }) = manifest.noise {
        let mut traffic = Traffic::new(&link.params(), ebn0_db, (seed, 0), link.length)?;
        while let Some(received) = traffic.send()? {
            llrs.extend_from_slice(received);
        }
        let info = (0..link.length)
            .flat_map(|_| contents::unpack(traffic.expected(), link.payload_bits()));
        inputs.insert(INFO.into(), info.collect());
    }
    inputs.insert(LLRS.into(), quantise(format, &llrs)?);
    if link.interleaver == InterleaverKind::Table {
        inputs.insert(INTERLEAVERS.into(), bytemuck::cast_slice(&link.table).to_vec());
    }
    for (unit, number) in contents::units(manifest)?.iter().zip(0..) {
        let words = stimulus::generate(
            &unit.probe,
            format.scale().into(),
            manifest.units,
            seed ^ number << 48,
        );
        inputs.insert(unit.stimulus(), words);
    }
    Ok(inputs)
}

/// Makes the folder ready. An older set in it is replaced, and nothing else is touched.
fn clear<'a>(
    folder: &Path,
    names: impl Iterator<Item = &'a str>,
    may_replace: &dyn Fn(&Path) -> Outcome,
) -> Outcome {
    std::fs::create_dir_all(folder).map_err(cannot("create", folder.display()))?;
    let names_of = |old: Manifest| {
        let kinds = contents::file_kinds(&old).ok()?;
        Some(kinds.into_keys().chain(old.names().map(String::from)).collect::<Vec<_>>())
    };
    let old_names =
        Manifest::read(Folder::Disk(folder)).ok().and_then(names_of).unwrap_or_default();
    for name in names {
        if folder.join(name).exists() && !old_names.iter().any(|old| old == name) {
            refuse!(
                "{} exists and belongs to no intact set: remove it, or choose another folder",
                folder.join(name).display()
            );
        }
    }
    let old_paths = || old_names.iter().map(|name| folder.join(name)).filter(|path| path.exists());
    old_paths().try_for_each(|path| may_replace(&path))?;
    old_paths()
        .try_for_each(|path| std::fs::remove_file(&path).map_err(cannot("replace", path.display())))
}

impl Recipe {
    /// The most words that a set's inputs may hold.
    pub const MAX_WORDS: u64 = MAX_WORDS;

    /// A set with seed 1, and without trace or units.
    pub fn new(link: CodeSpec, receiver: DecoderSpec, source: Source) -> Self {
        Self {
            link,
            receiver,
            source,
            seed: 1,
            trace: false,
            full_trace: false,
            extras: false,
            units: 0,
            block_unit: false,
            rates: Vec::new(),
        }
    }

    /// Writes the set, and returns how many files it has.
    ///
    /// It replaces an older set in `folder`, if `may_replace` allows that for each of its files.
    ///
    /// # Errors
    /// If the recipe is refused, `may_replace` refuses a file, or writing fails.
    pub fn write(self, folder: &Path, may_replace: &dyn Fn(&Path) -> Outcome) -> Outcome<usize> {
        let Self {
            link,
            receiver,
            source,
            seed,
            trace,
            full_trace,
            extras,
            units,
            block_unit,
            rates,
        } = self;
        let trace = trace || full_trace;
        link.validate()?;
        let (noise, llrs) = match source {
            Source::Simulated(ebn0_db) => (Some(Noise { ebn0_db, seed }), Vec::new()),
            Source::Given(llrs) => (None, llrs),
        };
        let outer = link.params().shape()?.outer(link.code);
        let mut manifest = Manifest {
            partial_corrections: outer.is_some_and(|outer| outer.words > 1 || !rates.is_empty()),
            link,
            receiver,
            noise,
            trace,
            full_trace,
            extras,
            units,
            blocks: block_unit && units > 0,
            rates,
            files: BTreeMap::new(),
        };
        let kinds = contents::file_kinds(&manifest)?;
        if noise.is_none() {
            let expected = manifest.link.frame_sub_blocks() as usize * manifest.link.code_bits();
            crate::codec::error::has_length("LLRs", llrs.len(), expected)?;
        }
        manifest.receiver.decoder(&manifest.link)?;
        let inputs = make_inputs(&manifest, llrs, seed)?;
        let names: Vec<_> = manifest.names().collect();
        clear(folder, kinds.keys().map(String::as_str).chain(names.clone()), may_replace)?;

        let unwritable = |name: &str| cannot("write", folder.join(name).display().to_string());
        let mut files = BTreeMap::new();
        for (name, kind) in &kinds {
            let file = BufWriter::new(File::create(folder.join(name)).map_err(unwritable(name))?);
            files.insert(name.as_str(), (kind.word, file, Digest::new(kind.word.bits)));
        }
        let mut write = |name: &str, values: &[i32], _: &dyn Fn(usize) -> String| {
            let Some((word, file, digest)) = files.get_mut(name) else {
                refuse!("{name} is not part of this set")
            };
            values.chunks(1 << 16).try_for_each(|values| {
                let words: Vec<u32> = values.iter().map(|&value| word.encode(value)).collect();
                let mut text = Vec::new();
                digest.add(&words);
                words.iter().for_each(|&each| word.write(each, &mut text));
                file.write_all(&text).map_err(unwritable(name))
            })
        };
        inputs.iter().try_for_each(|(name, values)| write(name, values, &|_| String::new()))?;
        replay(&manifest, &inputs, manifest.receiver.backend, &mut write)?;
        for (name, (_, mut file, digest)) in files {
            file.flush().map_err(unwritable(name))?;
            manifest.files.insert(name.into(), digest);
        }
        for (name, text) in names.iter().zip(manifest.into_texts()?) {
            std::fs::write(folder.join(name), text).map_err(unwritable(name))?;
        }
        Ok(kinds.len() + names.len())
    }
}
