//! Replays a set, and finds the first word that differs.

use super::contents::{self, FileKind, INTERLEAVERS, Inputs};
use super::folder::{BUILT_IN, Folder};
use super::manifest::{Digest, Manifest};
use super::replay::replay;
use crate::files::config::{BackendName, CodeSpec, DecoderSpec};
use crate::files::io::fault::{Outcome, cannot};
use crate::files::io::{Fault, HexReader, Word};
use std::collections::BTreeMap;
use std::path::Path;

/// A set whose inputs have been read, and held to their digests.
pub struct GoldenSet<'a> {
    folder: Folder<'a>,
    manifest: Manifest,
    kinds: BTreeMap<String, FileKind>,
    inputs: Inputs,
}
brief_debug!(GoldenSet<'a>);

fn differs(place: &str, line: u64, what: &str, word: Word, [expected, actual]: [u32; 2]) -> Fault {
    Fault::Mismatch(format!(
        "{place}, line {line}: {what}: expected {}, actual {}",
        word.show(expected),
        word.show(actual)
    ))
}

fn words_of(folder: Folder, name: &str) -> Outcome<HexReader> {
    HexReader::new(folder.open(name)?).map_err(cannot("read", folder.place(name)))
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
    let mut reader = words_of(folder, name)?;
    let mut words = Vec::new();
    while let Some(next) =
        reader.word(word).map_err(|error| Fault::Mismatch(format!("{place}: {error}")))?
    {
        words.push(next);
        if reader.count > count {
            return Err(Fault::Mismatch(format!("{place} has more than its {count} words")));
        }
    }
    if reader.count < count {
        return Err(Fault::Mismatch(format!(
            "{place} is cut: it has {} of its {count} words",
            reader.count
        )));
    }
    if digest != Some(&Digest::of(word.bits, &words)) {
        let Some((at, former)) = digest.and_then(|digest| digest.single_change(&words)) else {
            return Err(Fault::Mismatch(format!(
                "{place} differs from its digest in more than one word"
            )));
        };
        let mut reader = words_of(folder, name)?;
        while reader.count <= at as u64 && matches!(reader.word(word), Ok(Some(_))) {}
        let what = format!(
            "{run_name} {}, position {}",
            at / width + usize::from(name == INTERLEAVERS),
            at % width
        );
        return Err(differs(&place, reader.line, &what, word, [former, words[at]]));
    }
    Ok(words.into_iter().map(|each| word.decode(each)).collect())
}

impl<'a> GoldenSet<'a> {
    /// The set in `folder`.
    ///
    /// # Errors
    /// If a file is missing or malformed, or differs from its manifest.
    pub fn open(folder: &'a Path) -> Outcome<Self> {
        Self::read(Folder::Disk(folder))
    }

    /// The small sets that the library carries, for a self-test.
    pub fn built_in() -> impl Iterator<Item = Outcome<Self>> {
        BUILT_IN.into_iter().map(Self::read)
    }

    /// The code and the decoder of the set in `folder`, from its manifest alone.
    ///
    /// # Errors
    /// If the manifest is missing, malformed or of a newer version.
    pub fn describe(folder: &Path) -> Outcome<(CodeSpec, DecoderSpec)> {
        let manifest = Manifest::read(Folder::Disk(folder))?;
        Ok((manifest.link, manifest.receiver))
    }

    /// `K` for each sub-block in turn of the set in `folder`, from its manifest alone. It is empty
    /// if the set has one rate.
    ///
    /// # Errors
    /// Those of [`Self::describe`], or if a rate does not suit the code.
    pub fn rates(folder: &Path) -> Outcome<Vec<usize>> {
        let manifest = Manifest::read(Folder::Disk(folder))?;
        manifest.check_rates().map(|()| manifest.rates)
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.folder.name()
    }

    /// Holds its outputs to what `backend` computes. Returns the words compared.
    ///
    /// # Errors
    /// If an output differs, whose place the error names, or this CPU lacks the back end.
    pub fn replay(&self, backend: BackendName) -> Outcome<u64> {
        self.compare(self.folder, backend).map_err(|fault| match fault {
            Fault::Mismatch(message) => {
                Fault::Mismatch(format!("{message} (replayed on {backend})"))
            }
            other => other,
        })
    }

    /// Compares a folder that holds any of the set's output files, as computed elsewhere.
    /// Returns the words compared, and the files that they were in.
    ///
    /// # Errors
    /// If a word differs, whose place the error names, or the dump cannot be read.
    pub fn compare_dump(&self, dump: &Path) -> Outcome<(u64, Vec<&str>)> {
        let dump = Folder::Disk(dump);
        let names = self.outputs_in(dump).map(|(name, _)| name.as_str()).collect();
        Ok((self.compare(dump, BackendName::Auto)?, names))
    }

    fn outputs_in(&self, folder: Folder) -> impl Iterator<Item = (&String, &FileKind)> {
        self.kinds.iter().filter(move |(name, kind)| kind.input.is_none() && folder.has(name))
    }

    fn read(folder: Folder<'a>) -> Outcome<Self> {
        let mut manifest = Manifest::read(folder)?;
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
        Ok(Self { folder, manifest, kinds, inputs })
    }

    /// Holds the output files in `folder` to what `backend` computes. Returns the words compared.
    fn compare(&self, folder: Folder, backend: BackendName) -> Outcome<u64> {
        let mut readers = BTreeMap::new();
        for (name, kind) in self.outputs_in(folder) {
            readers.insert(name.as_str(), (kind.word, words_of(folder, name)?));
        }
        if readers.is_empty() {
            refuse!(
                "{} holds none of the set's output files, such as decisions.hex",
                folder.name()
            );
        }
        replay(&self.manifest, &self.inputs, backend, &mut |name, values, what| {
            let Some((word, reader)) = readers.get_mut(name) else { return Ok(()) };
            for (at, expected) in values.iter().map(|&value| word.encode(value)).enumerate() {
                let place = || folder.place(name);
                match reader.word(*word) {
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
                        return Err(Fault::Mismatch(format!(
                            "{} is cut after {} words, before {}",
                            place(),
                            reader.count,
                            what(at)
                        )));
                    }
                    Err(error) => {
                        return Err(Fault::Mismatch(format!(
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
            if !matches!(reader.is_spent(), Ok(true)) {
                return Err(Fault::Mismatch(format!(
                    "{} has more than its {count} words",
                    folder.place(name)
                )));
            }
            compared += count;
        }
        Ok(compared)
    }
}
