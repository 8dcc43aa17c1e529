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

pub fn draw(runs: &[Speed], peers: Vec<Peer>, title: Option<&str>, path: &Path) -> Outcome {
    let ours = runs.iter().map(|run| {
        let label = format!("bmst [{}], {} {}", run.link.code, run.receiver.precision, run.backend);
        let label = if run.link.outer.is_some() { label + ", outer code" } else { label };
        (label, (run.ebn0_db, run.info_mbps))
    });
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
    let x = span(points().map(|point| point.0), 0.1);
    let y = 0.0..1.05 * span(points().map(|point| point.1), 0.0).end;
    let title = title.or(runs.first().map(|run| run.cpu.as_str())).unwrap_or_default();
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
