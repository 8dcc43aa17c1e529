//! `bmst verify`: replays a golden set, or tests this CPU.

use crate::failure::{Failure, Outcome};
use bmst::config::BackendName;
use bmst::options::Backend;
use bmst::vectors::GoldenSet;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// A set from `bmst vectors` [default: self-test on the built-in sets]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// Also compare this folder, which holds any of the set's output files as you computed them
    #[arg(long, value_name = "DIR", requires = "folder")]
    dump: Option<PathBuf>,
}

/// A line for each back end.
fn replay(set: &GoldenSet) -> Outcome<Vec<String>> {
    let backends = [BackendName::Model].into_iter().chain(BackendName::available());
    backends
        .map(|backend| {
            Ok(format!("{}: {} words match on {backend}", set.name(), set.replay(backend)?))
        })
        .collect()
}

fn self_test() -> Outcome<Vec<String>> {
    for backend in Backend::available() {
        let failed = |error| Failure::Data(format!("on {}, {error}", backend.name()));
        backend.self_test().map_err(failed)?;
    }
    let sets = GoldenSet::built_in().map(|set| replay(&set?));
    Ok(sets.collect::<Outcome<Vec<_>>>()?.concat())
}

fn check(folder: &Path, dump: Option<&Path>) -> Outcome<Vec<String>> {
    let set = GoldenSet::open(folder)?;
    let mut lines = replay(&set)?;
    if let Some(dump) = dump {
        let (words, names) = set.compare_dump(dump)?;
        lines.push(format!("{}: {words} words match in {}", dump.display(), names.join(", ")));
    }
    Ok(lines)
}

/// Nothing is said to match until all does.
pub fn run(Arguments { folder, dump }: &Arguments) -> Outcome {
    let lines = folder.as_ref().map_or_else(self_test, |folder| check(folder, dump.as_deref()))?;
    say!("{}", lines.join("\n"))
}
