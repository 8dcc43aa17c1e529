//! `bmst plot`: stored results as SVG.

use crate::failure::{Failure, Outcome};
use crate::files::{input_name, open, refuse_overwrite};
use bmst::io::{Fault, Reader};
use bmst::report::{Record, Speed};
pub mod ber;
mod chart;
mod rate;
mod speed;
mod wave;

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// BER against Eb/N0, from `simulate`
    Ber,
    /// Rate against required Eb/N0, from `simulate --required`
    Rate,
    /// Mbit/s against Eb/N0, from `bench --json`
    Speed,
    /// The decoding wave, in a fresh decode at the first point of a file from `simulate`
    Wave,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// What to draw
    kind: Kind,
    /// Files of one JSON object a line
    #[arg(required_unless_present = "peers")]
    files: Vec<PathBuf>,
    /// The SVG to write
    #[arg(long, value_name = "FILE.svg")]
    output: PathBuf,
    /// The title
    #[arg(long)]
    title: Option<String>,
    /// Other curves, as CSV with the columns name, ebn0_db, and info_mbps or rate
    #[arg(long, value_name = "FILE.csv")]
    peers: Option<PathBuf>,
}

fn read_all<T>(
    files: &[PathBuf],
    read: fn(Reader, &str) -> Result<Vec<T>, Fault>,
) -> Outcome<Vec<T>> {
    let mut all = Vec::new();
    for file in files {
        all.extend(read(open(file)?, &input_name(file))?);
    }
    Ok(all)
}

fn read_peers<T: serde::de::DeserializeOwned>(path: Option<&Path>) -> Outcome<Vec<T>> {
    let Some(path) = path else { return Ok(Vec::new()) };
    let mut reader =
        csv::ReaderBuilder::new().comment(Some(b'#')).trim(csv::Trim::All).from_reader(open(path)?);
    let peers = reader.deserialize().collect::<Result<_, _>>();
    peers.map_err(|error| Failure::Usage(format!("cannot read {}: {error}", path.display())))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { files, output, peers, .. } = arguments;
    refuse_overwrite(output, files.iter().chain(peers).map(PathBuf::as_path))?;
    if peers.is_some() && matches!(arguments.kind, Kind::Ber | Kind::Wave) {
        refuse!("--peers can be drawn only in the plots rate and speed");
    }
    let title = arguments.title.as_deref();
    let records = || read_all(files, Record::read_all);
    let speeds = || {
        read_all(files, |reader, name| {
            Ok(Speed::read_all(reader, name)?.into_iter().map(|run| (name.into(), run)).collect())
        })
    };
    match arguments.kind {
        Kind::Ber => ber::draw(&records()?, title, output),
        Kind::Rate => rate::draw(&records()?, read_peers(peers.as_deref())?, title, output),
        Kind::Wave => wave::draw(&records()?, title, output),
        Kind::Speed => speed::draw(&speeds()?, read_peers(peers.as_deref())?, title, output),
    }
}
