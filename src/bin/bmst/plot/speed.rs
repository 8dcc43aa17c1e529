//! Decoding speed against Eb/N0.

use super::chart::{Chart, Curve, Stroke, grouped, span};
use crate::failure::Outcome;
use bmst::report::Speed;
use std::path::Path;

#[derive(serde::Deserialize)]
pub struct Peer {
    name: String,
    ebn0_db: f64,
    info_mbps: f64,
}

/// What sets a run's curve apart from others, the most telling first.
fn traits(file: &str, run: &Speed) -> [String; 5] {
    let Speed { link, receiver, .. } = run;
    [
        run.cpu.clone(),
        format!("{} threads", run.threads.unwrap_or(1)),
        format!("{}, d={}", receiver.schedule, receiver.delay),
        format!("B={} m={}", link.blocks, link.memory),
        file.into(),
    ]
}

/// The code and the arithmetic, and whatever else tells this run from the others that share them.
fn label(file: &str, run: &Speed, all: &[(String, Speed)]) -> String {
    let name = |Speed { link, receiver, backend, .. }: &Speed| {
        let outer = if link.outer.is_some() { ", outer code" } else { "" };
        format!("bmst [{}], {} {backend}{outer}", link.code, receiver.precision)
    };
    let mut label = name(run);
    let mut alike: Vec<_> = all.iter().filter(|(_, other)| name(other) == label).collect();
    let has_two_cpus = all.iter().any(|(_, other)| other.cpu != run.cpu);
    for (index, own) in traits(file, run).into_iter().enumerate() {
        let trait_of = |(file, run): &(String, Speed)| traits(file, run)[index].clone();
        // Runs that meet at no Eb/N0 are parts of one curve.
        let clash = |one: &&(String, Speed)| {
            alike
                .iter()
                .any(|other| other.1.ebn0_db == one.1.ebn0_db && trait_of(other) != trait_of(one))
        };
        if index == 0 && has_two_cpus || alike.iter().any(clash) {
            alike.retain(|other| trait_of(other) == own);
            label = format!("{label}, {own}");
        }
    }
    label
}

/// Each run comes with the name of its file.
pub fn draw(
    runs: &[(String, Speed)],
    peers: Vec<Peer>,
    title: Option<&str>,
    path: &Path,
) -> Outcome {
    let (clean, failed): (Vec<_>, Vec<_>) = runs.iter().partition(|(_, run)| run.bit_errors == 0);
    if !failed.is_empty() {
        warning!("{} of {} runs made bit errors, and are left out", failed.len(), runs.len());
    }
    let ours =
        clean.iter().map(|(file, run)| (label(file, run, runs), (run.ebn0_db, run.info_mbps)));
    let theirs = peers.into_iter().map(|peer| (peer.name, (peer.ebn0_db, peer.info_mbps)));
    let mut curves = Vec::new();
    for (index, (label, mut points)) in grouped(ours.chain(theirs)).into_iter().enumerate() {
        // Repeated runs at one Eb/N0 show as their median.
        points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let points =
            points.chunk_by(|a, b| a.0 == b.0).map(|repeats| repeats[repeats.len() / 2]).collect();
        curves.push(Curve {
            label: Some(label),
            colour: Some(index),
            stroke: Stroke::Measured,
            points,
        });
    }
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let tried = runs.iter().map(|(_, run)| run.ebn0_db);
    let x = span(points().map(|point| point.0).chain(tried), 0.1);
    let y = 0.0..1.05 * points().map(|point| point.1).fold(1e-3, f64::max);
    let cpus = || runs.iter().map(|(_, run)| run.cpu.as_str());
    let only_cpu = cpus().next().filter(|first| cpus().all(|cpu| cpu == *first));
    let title = title.or(only_cpu).unwrap_or_default();
    Chart {
        title,
        x_label: "Eb/N0 (dB)",
        y_label: "information Mbit/s, one core",
        x,
        y,
        decades: false,
        curves,
    }
    .save(path)
}
