//! `bmst vectors`: writes a set.

use super::contents::{self, INFO, INTERLEAVERS, Inputs, LLRS, MAX_WORDS};
use super::manifest::{self, Digest, Manifest, Noise};
use super::stimulus;
use crate::any_decoder::AnyDecoder;
use crate::failure::{Outcome, cannot};
use crate::files::llr_reader::LlrReader;
use crate::files::streams::{Output, input_name, open, refuse_overwrite};
use crate::options::decoder::DecoderOptions;
use crate::options::link::{CodeOptions, InterleaverKind, Link};
use crate::options::llrs::LlrOptions;
use crate::options::values;
use crate::traffic::Traffic;
use bmst::{Format, Precision};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Sub-blocks of data in a set, unless `--length` is given.
const DEFAULT_LENGTH: u64 = 16;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write. Its frame has 16 sub-blocks of data, unless --length says otherwise
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Eb/N0 of the simulated frame
    #[arg(long, value_name = "DB", value_parser = values::decibels, allow_hyphen_values = true, required_unless_present = "llr_file")]
    ebn0: Option<f64>,
    /// The seed of data, noise and stimulus
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Take the first frame of this file, in place of a simulated one
    #[arg(long = "llrs", value_name = "FILE", conflicts_with = "ebn0")]
    llr_file: Option<PathBuf>,
    /// Add the messages and totals after each node update
    #[arg(long)]
    trace: bool,
    /// Add this many vectors for each stand-alone check node and SISO
    #[arg(long, value_name = "COUNT", value_parser = values::count)]
    units: Option<u64>,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    llrs: LlrOptions,
}

fn quantise(format: Format, llrs: &[f32]) -> Outcome<Vec<i32>> {
    fn widened<T: bmst::Llr>(format: Format, llrs: &[f32]) -> Outcome<Vec<i32>> {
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

/// Reads one frame, and shortens `link` to it.
fn read_frame(path: &Path, options: &LlrOptions, link: &mut Link) -> Outcome<Vec<f32>> {
    let name = input_name(path);
    let code_bits = link.code_bits();
    let reader =
        LlrReader::new(open(path)?, options.format(path), options.format.is_none(), code_bits);
    let mut reader = reader.map_err(cannot("read", &name))?;
    let mut llrs = Vec::new();
    for count in 1..=link.frame_sub_blocks() as usize {
        reader.read(code_bits, &mut llrs).map_err(cannot("read", &name))?;
        if llrs.len() < count * code_bits || llrs.len() as u64 > MAX_WORDS {
            break;
        }
    }
    reader.warn_of_header(&name);
    let whole = llrs.len() / code_bits;
    if whole <= link.memory || llrs.len() % code_bits > 7 {
        refuse!(
            "{name} has {} LLRs, but a frame is {} or more whole sub-blocks of {code_bits}",
            llrs.len(),
            link.memory + 1
        );
    }
    link.length = (whole - link.memory) as u64;
    let gain = options.sign() / options.scale(reader.element(), link.code);
    Ok(llrs[..whole * code_bits].iter().map(|&llr| (f64::from(llr) * gain) as f32).collect())
}

fn make_inputs(manifest: &Manifest, mut llrs: Vec<f32>, seed: u64) -> Outcome<Inputs> {
    let link = &manifest.link;
    let mut inputs = Inputs::new();
    let format = contents::format_of(link, &manifest.receiver)?;
    if let Some(Noise { ebn0_db, seed }) = manifest.noise {
        let mut traffic = Traffic::new(link, ebn0_db, (seed, 0), link.length)?;
        while let Some(received) = traffic.send()? {
            llrs.extend_from_slice(received);
        }
        let info =
            (0..link.length).flat_map(|_| contents::unpack(traffic.expected(), link.info_bits()));
        inputs.insert(INFO.into(), info.collect());
    }
    inputs.insert(LLRS.into(), quantise(format, &llrs)?);
    if link.interleaver == InterleaverKind::Table {
        inputs.insert(INTERLEAVERS.into(), bytemuck::cast_slice(&link.table).to_vec());
    }
    for (unit, number) in contents::units(manifest)?.iter().zip(0..) {
        let words = stimulus::generate(
            &unit.probe.ranges(),
            format.scale().into(),
            manifest.units,
            seed ^ number << 48,
        );
        inputs.insert(unit.stimulus(), words);
    }
    Ok(inputs)
}

/// Makes the folder ready. An older set in it is replaced, and nothing else is touched.
fn clear<'a>(folder: &Path, names: impl Iterator<Item = &'a String>, sources: &[&Path]) -> Outcome {
    std::fs::create_dir_all(folder).map_err(cannot("create", folder.display()))?;
    let old = std::fs::read_to_string(folder.join(manifest::NAME))
        .ok()
        .and_then(|text| Manifest::parse(&text, "").ok());
    let old_names: Vec<String> = old
        .and_then(|old| contents::file_kinds(&old).ok())
        .map_or(Vec::new(), |kinds| kinds.into_keys().chain([manifest::NAME.into()]).collect());
    for name in names.map(String::as_str).chain([manifest::NAME]) {
        if folder.join(name).exists() && !old_names.iter().any(|old| old == name) {
            refuse!(
                "{} exists and belongs to no intact set: remove it, or choose another folder",
                folder.join(name).display()
            );
        }
    }
    let old_paths = || old_names.iter().map(|name| folder.join(name)).filter(|path| path.exists());
    old_paths().try_for_each(|path| refuse_overwrite(&path, sources.iter().copied()))?;
    old_paths()
        .try_for_each(|path| std::fs::remove_file(&path).map_err(cannot("replace", path.display())))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut link = arguments.code.resolve(false)?;
    let mut llrs = Vec::new();
    match &arguments.llr_file {
        Some(path) => llrs = read_frame(path, &arguments.llrs, &mut link)?,
        None => link.length = arguments.code.length.unwrap_or(DEFAULT_LENGTH),
    }
    let mut manifest = Manifest {
        receiver: arguments.decoder.resolve(&link)?,
        link,
        noise: arguments.ebn0.map(|ebn0_db| Noise { ebn0_db, seed: arguments.seed }),
        trace: arguments.trace,
        units: arguments.units.unwrap_or(0) as usize,
        files: BTreeMap::new(),
    };
    let kinds = contents::file_kinds(&manifest)?;
    let folder = &arguments.folder;
    AnyDecoder::new(&manifest.link, &manifest.receiver)?;
    let inputs = make_inputs(&manifest, llrs, arguments.seed)?;
    let sources: Vec<&Path> =
        arguments.llr_file.as_deref().into_iter().chain(arguments.code.file()).collect();
    clear(folder, kinds.keys(), &sources)?;

    let mut files = BTreeMap::new();
    for (name, kind) in &kinds {
        files.insert(
            name.as_str(),
            (kind.word, Output::create(&folder.join(name), [])?, Digest::new(kind.word.bits)),
        );
    }
    let mut write = |name: &str, values: &[i32], _: &dyn Fn(usize) -> String| {
        let Some((word, output, digest)) = files.get_mut(name) else {
            refuse!("{name} is not part of this set")
        };
        values.chunks(1 << 16).try_for_each(|values| {
            let words: Vec<u32> = values.iter().map(|&value| word.encode(value)).collect();
            let mut text = Vec::new();
            digest.add(&words);
            words.iter().for_each(|&each| word.write(each, &mut text));
            output.write(&text)
        })
    };
    inputs.iter().try_for_each(|(name, values)| write(name, values, &|_| String::new()))?;
    contents::replay(&manifest, &inputs, manifest.receiver.backend, &mut write)?;
    for (name, (_, output, digest)) in files {
        output.close()?;
        manifest.files.insert(name.into(), digest);
    }
    let mut output = Output::create(&folder.join(manifest::NAME), [])?;
    output.write(manifest.to_text()?.as_bytes())?;
    output.close()?;
    say!("wrote {} files to {}", kinds.len() + 1, folder.display())
}
