//! `bmst verify`: replays a set, and finds the first word that differs.

use super::contents::{self, FileKind, INTERLEAVERS, Inputs};
use super::folder::{BUILT_IN, Folder};
use super::manifest::{self, Digest, Manifest};
use crate::failure::{Failure, Outcome};
use crate::files::hex::{HexReader, Word};
use crate::options::receiver::BackendName;
use crate::options::spelling;
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A set from `bmst vectors` [default: self-test on the built-in sets]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// Also compare this folder, which holds any of the set's output files as you computed them
    #[arg(long, value_name = "DIR", requires = "folder")]
    dump: Option<PathBuf>,
}

struct Set {
    manifest: Manifest,
    kinds: BTreeMap<String, FileKind>,
    inputs: Inputs,
}

fn differs(
    place: &str,
    line: u64,
    what: &str,
    word: Word,
    [expected, actual]: [u32; 2],
) -> Failure {
    Failure::Data(format!(
        "{place}, line {line}: {what}: expected {}, actual {}",
        word.show(expected),
        word.show(actual)
    ))
}

/// Reads an input, and holds it to its digest, since nothing can compute it.
fn read_input(
    folder: Folder,
    name: &str,
    word: Word,
    (count, run_name, width): (u64, &str, usize),
    digest: Option<&Digest>,
) -> Outcome<Vec<i32>> {
    let place = folder.place(name);
    let mut reader = HexReader::new(folder.open(name)?);
    let mut words = Vec::new();
    while let Some(next) =
        reader.next().map_err(|error| Failure::Data(format!("{place}: {error}")))?
    {
        words.push(next);
        if reader.count > count {
            return Err(Failure::Data(format!("{place} has more than its {count} words")));
        }
    }
    if reader.count < count {
        return Err(Failure::Data(format!(
            "{place} is cut: it has {} of its {count} words",
            reader.count
        )));
    }
    if digest != Some(&Digest::of(word.bits, &words)) {
        let Some((at, former)) = digest.and_then(|digest| digest.single_change(&words)) else {
            return Err(Failure::Data(format!(
                "{place} differs from its digest in more than one word"
            )));
        };
        let mut reader = HexReader::new(folder.open(name)?);
        while reader.count <= at as u64 && matches!(reader.next(), Ok(Some(_))) {}
        let what = format!(
            "{run_name} {}, position {}",
            at / width + usize::from(name == INTERLEAVERS),
            at % width
        );
        return Err(differs(&place, reader.line, &what, word, [former, words[at]]));
    }
    Ok(words.into_iter().map(|each| word.decode(each)).collect())
}

impl Set {
    fn read(folder: Folder) -> Outcome<Self> {
        let mut manifest =
            Manifest::parse(&folder.read_text(manifest::NAME)?, &folder.place(manifest::NAME))?;
        manifest.link.validate()?;
        let kinds = contents::file_kinds(&manifest)?;
        let mut inputs = Inputs::new();
        for (name, kind) in &kinds {
            match kind.input {
                Some(input) => drop(inputs.insert(
                    name.clone(),
                    read_input(folder, name, kind.word, input, manifest.files.get(name))?,
                )),
                None => drop(folder.open(name)?),
            }
        }
        if let Some(table) = inputs.get(INTERLEAVERS) {
            manifest.link.table = bytemuck::cast_slice(table).into();
        }
        Ok(Self { manifest, kinds, inputs })
    }

    /// Holds the output files in `folder` to what `backend` computes. Returns the words compared.
    fn compare(&self, folder: Folder, backend: BackendName) -> Outcome<u64> {
        let mut readers = BTreeMap::new();
        for (name, kind) in
            self.kinds.iter().filter(|(name, kind)| kind.input.is_none() && folder.has(name))
        {
            readers.insert(name.as_str(), (kind.word, HexReader::new(folder.open(name)?)));
        }
        if readers.is_empty() {
            refuse!(
                "{} holds none of the set's output files, such as decisions.hex",
                folder.name()
            );
        }
        contents::replay(&self.manifest, &self.inputs, backend, &mut |name, values, what| {
            let Some((word, reader)) = readers.get_mut(name) else { return Ok(()) };
            for (at, expected) in values.iter().map(|&value| word.encode(value)).enumerate() {
                let place = || folder.place(name);
                match reader.next() {
                    Ok(Some(actual)) if actual == expected => {}
                    Ok(Some(actual)) => {
                        return Err(differs(
                            &place(),
                            reader.line,
                            &what(at),
                            *word,
                            [expected, actual],
                        ));
                    }
                    Ok(None) => {
                        return Err(Failure::Data(format!(
                            "{} is cut after {} words, before {}",
                            place(),
                            reader.count,
                            what(at)
                        )));
                    }
                    Err(error) => {
                        return Err(Failure::Data(format!(
                            "{}: {error}; expected {} for {}",
                            place(),
                            word.show(expected),
                            what(at)
                        )));
                    }
                }
            }
            Ok(())
        })?;
        let mut compared = 0;
        for (name, (_, mut reader)) in readers {
            let count = reader.count;
            if !matches!(reader.next(), Ok(None)) {
                return Err(Failure::Data(format!(
                    "{} has more than its {count} words",
                    folder.place(name)
                )));
            }
            compared += count;
        }
        Ok(compared)
    }
}

fn verify(folder: Folder) -> Outcome<Set> {
    let set = Set::read(folder)?;
    for backend in [BackendName::Model].into_iter().chain(BackendName::available()) {
        let name = spelling(&backend);
        let words = set.compare(folder, backend).map_err(|failure| match failure {
            Failure::Data(message) => Failure::Data(format!("{message} (replayed on {name})")),
            other => other,
        })?;
        say!("{}: {words} words match on {name}", folder.name())?;
    }
    Ok(set)
}

fn self_test() -> Outcome {
    for name in BackendName::available() {
        name.backend()
            .self_test()
            .map_err(|error| Failure::Data(format!("on {}, {error}", spelling(&name))))?;
    }
    BUILT_IN.into_iter().try_for_each(|folder| verify(folder).map(drop))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Some(path) = &arguments.folder else { return self_test() };
    let set = verify(Folder::Disk(path))?;
    let Some(dump) = arguments.dump.as_deref().map(Folder::Disk) else { return Ok(()) };
    let words = set.compare(dump, BackendName::Auto)?;
    let names: Vec<&str> = set
        .kinds
        .iter()
        .filter(|(name, kind)| kind.input.is_none() && dump.has(name))
        .map(|(name, _)| name.as_str())
        .collect();
    say!("{}: {words} words match in {}", dump.name(), names.join(", "))
}
