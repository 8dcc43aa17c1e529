//! Refuses a command line that names one file twice, where the two uses would spoil each other.

use crate::failure::Outcome;
use clap::ArgMatches;
use std::path::{Path, PathBuf};

/// The arguments of any subcommand that name something to read, and to write.
const INPUTS: [(&str, &str); 7] = [
    ("plan", "--plan"),
    ("interleaver", "--interleaver"),
    ("llr_file", "--llrs"),
    ("peers", "--peers"),
    ("against", "--against"),
    ("files", "FILE"),
    ("input", "IN"),
];
const OUTPUTS: [(&str, &str); 4] =
    [("feedback", "--feedback"), ("results", "--results"), ("plot", "--plot"), ("output", "OUT")];

/// What a name leads to.
#[derive(PartialEq)]
enum Place {
    /// A pipe or a socket, by its device and number. Its bytes can be read only once.
    Stream(u64, u64),
    File(u64, u64),
    /// One that does not exist yet, or of which the system tells no more.
    Named(PathBuf),
}

struct Use {
    option: &'static str,
    place: Place,
    /// Whether it was given as `-`.
    is_standard: bool,
}

/// `None` for a device, such as a terminal, which may well serve twice. Nothing is opened here,
/// since opening a named pipe would wait for its other end.
fn place(path: &Path, is_output: bool) -> Option<Place> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let standard = if is_output { same_file::Handle::stdout } else { same_file::Handle::stdin };
        let found = match path == "-" {
            true => standard().and_then(|handle| handle.as_file().metadata()),
            false => path.metadata(),
        };
        match found {
            Ok(found) if found.is_file() => return Some(Place::File(found.dev(), found.ino())),
            Ok(found) if found.file_type().is_char_device() && path != "-" => return None,
            Ok(found) if !found.file_type().is_char_device() => {
                return Some(Place::Stream(found.dev(), found.ino()));
            }
            _ => {}
        }
    }
    Some(Place::Named(if path == "-" { path.into() } else { resolved(path) }))
}

/// The full name, after any links. They may lead to a file that is still to be made.
fn resolved(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(path.read_link().ok()?));
    let start = std::path::absolute(path).ok();
    let last = std::iter::successors(start, follow).take(MOST_LINKS).last().unwrap_or(path.into());
    let in_full = || Some(last.parent()?.canonicalize().ok()?.join(last.file_name()?));
    in_full().unwrap_or(last)
}

fn uses(matches: &ArgMatches, ids: &[(&str, &'static str)], is_output: bool) -> Vec<Use> {
    let paths = ids.iter().flat_map(|&(id, option)| {
        let given = matches.try_get_many::<PathBuf>(id).ok().flatten();
        given.into_iter().flatten().map(move |path| (option, path))
    });
    paths
        .filter_map(|(option, path)| {
            Some(Use { option, place: place(path, is_output)?, is_standard: path == "-" })
        })
        .collect()
}

pub fn refuse(command: &str, matches: &ArgMatches) -> Outcome {
    let (inputs, mut outputs) = (uses(matches, &INPUTS, false), uses(matches, &OUTPUTS, true));
    let results = matches.try_get_one::<PathBuf>("results").ok().flatten();
    // That subcommand has a better word for `--results -`.
    if command == "simulate" && results.is_none_or(|path| path != "-") {
        outputs.extend(place(Path::new("-"), true).map(|place| Use {
            option: "standard output",
            place,
            is_standard: true,
        }));
    }
    let twice = |all: &[Use], counts: fn(&Place) -> bool| {
        let pairs = (1..all.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
        let mut pairs = pairs.map(|pair| pair.map(|index| &all[index]));
        pairs
            .find(|[a, b]| a.place == b.place && counts(&a.place))
            .map(|pair| pair.map(|each| each.option))
    };
    if let Some([first, second]) = twice(&outputs, |_| true) {
        refuse!(
            "{first} and {second} are the same file, so their bytes would be mixed: they must differ"
        );
    }
    let mut standard: Vec<_> =
        inputs.iter().filter(|input| input.is_standard).map(|input| input.option).collect();
    standard.dedup();
    if let [first, second, ..] = standard[..] {
        refuse!("{first} and {second} cannot both be standard input");
    }
    if let Some([first, second]) = twice(&inputs, |place| matches!(place, Place::Stream(..))) {
        refuse!(
            "{first} and {second} are the same pipe, so each would take the other's bytes: they must differ"
        );
    }
    // A socket has two directions, so it may be both standard input and standard output.
    let is_standard_pair = |input: &Use, output: &Use| {
        input.is_standard && Some(&output.place) == place(Path::new("-"), true).as_ref()
    };
    for (input, output) in
        inputs.iter().flat_map(|input| outputs.iter().map(move |output| (input, output)))
    {
        if input.place == output.place
            && matches!(input.place, Place::Stream(..))
            && !is_standard_pair(input, output)
        {
            refuse!(
                "{} and {} are the same pipe, so it would read what it writes",
                input.option,
                output.option
            );
        }
    }
    Ok(())
}
