//! `bmst plot`: stored results as SVG.

pub mod ber;
mod chart;
mod rate;
mod speed;

use crate::failure::Outcome;
use crate::files::streams::refuse_overwrite;
use crate::results::store::read_lines;
use crate::results::{record, speed as bench};
use serde::de::DeserializeOwned;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// BER against Eb/N0, from `simulate`
    Ber,
    /// Rate against required Eb/N0, from `simulate --required`
    Rate,
    /// Mbit/s against Eb/N0, from `bench --json`
    Speed,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// What to draw
    kind: Kind,
    /// Files of one JSON object a line
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The SVG to write
    #[arg(long, value_name = "FILE.svg")]
    output: PathBuf,
    /// The title
    #[arg(long)]
    title: Option<String>,
    /// Other decoders for a speed plot, as CSV with the columns name, ebn0_db and info_mbps
    #[arg(long, value_name = "FILE.csv")]
    peers: Option<PathBuf>,
}

fn read_all<T: DeserializeOwned>(files: &[PathBuf], format: (&str, u64)) -> Outcome<Vec<T>> {
    let mut all = Vec::new();
    for file in files {
        all.extend(read_lines(file, format)?.into_iter().map(|(_, parsed)| parsed));
    }
    Ok(all)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { files, output, peers, .. } = arguments;
    refuse_overwrite(output, files.iter().chain(peers).map(PathBuf::as_path))?;
    let title = arguments.title.as_deref();
    match arguments.kind {
        Kind::Ber => ber::draw(&read_all(files, record::FORMAT)?, title, output),
        Kind::Rate => rate::draw(&read_all(files, record::FORMAT)?, title, output),
        Kind::Speed => {
            speed::draw(&read_all(files, bench::FORMAT)?, peers.as_deref(), title, output)
        }
    }
}
