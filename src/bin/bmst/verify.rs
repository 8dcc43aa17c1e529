//! `bmst verify`: replays a golden set, or tests this CPU.

use crate::failure::{Failure, Outcome};
use bmst::Backend;
use bmst::formats::BackendName;
use bmst::vectors::GoldenSet;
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

fn replay(set: &GoldenSet) -> Outcome {
    for backend in [BackendName::Model].into_iter().chain(BackendName::available()) {
        say!("{}: {} words match on {backend}", set.name(), set.replay(backend)?)?;
    }
    Ok(())
}

fn self_test() -> Outcome {
    for backend in Backend::available() {
        let failed = |error| Failure::Data(format!("on {}, {error}", backend.name()));
        backend.self_test().map_err(failed)?;
    }
    GoldenSet::built_in().try_for_each(|set| replay(&set?))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Some(path) = &arguments.folder else { return self_test() };
    let set = GoldenSet::open(path)?;
    replay(&set)?;
    let Some(dump) = &arguments.dump else { return Ok(()) };
    let (words, names) = set.compare_dump(dump)?;
    say!("{}: {words} words match in {}", dump.display(), names.join(", "))
}
