//! Rate against the Eb/N0 that a BER needs, beside the Shannon limit.

use super::chart::{Chart, Curve, Stroke, grouped, span};
use crate::failure::Outcome;
use bmst::analysis::shannon_limit_db;
use bmst::report::Record;
use std::path::Path;

#[derive(serde::Deserialize)]
pub struct Peer {
    name: String,
    ebn0_db: f64,
    rate: f64,
}

pub fn draw(records: &[Record], peers: Vec<Peer>, title: Option<&str>, path: &Path) -> Outcome {
    let labelled = records.iter().filter_map(
        |Record { link, receiver, search, ebn0_db, confirmation, .. }| {
            let decoder = if receiver.paper {
                "paper's decoder".into()
            } else {
                receiver.precision.to_string()
            };
            let label =
                format!("N={}, {decoder}, BER {:e}", link.code.rows(), search.as_ref()?.target_ber);
            Some((
                label,
                (confirmation.map_or(*ebn0_db, |confirmed| confirmed.ebn0_db), link.code.rate()),
            ))
        },
    );
    let theirs = peers.into_iter().map(|peer| (peer.name, (peer.ebn0_db, peer.rate)));
    let mut curves = Vec::new();
    for (index, (label, mut points)) in grouped(labelled.chain(theirs)).into_iter().enumerate() {
        points.sort_by(|a, b| a.1.total_cmp(&b.1));
        curves.push(Curve {
            label: Some(label),
            colour: Some(index),
            stroke: Stroke::Measured,
            points,
        });
    }
    if curves.is_empty() {
        refuse!("a rate plot needs results of `bmst simulate --required`");
    }
    let x =
        span(curves.iter().flat_map(|curve| &curve.points).map(|point| point.0).chain([-1.5]), 0.2);
    for (label, stroke, shift) in [
        ("Shannon limit of BPSK and QPSK", Stroke::Dashed, 0.0),
        ("1 dB from it", Stroke::Dotted, 1.0),
    ] {
        let rates = (1..100).map(|percent| f64::from(percent) / 100.0);
        let points = rates
            .map(|rate| Ok((shannon_limit_db(rate)? + shift, rate)))
            .collect::<Outcome<_>>()?;
        curves.push(Curve { points, ..Curve::key(label, stroke) });
    }
    let title = title.unwrap_or("Required Eb/N0 at each rate");
    Chart { title, x_label: "Eb/N0 (dB)", y_label: "rate", x, y: 0.0..1.0, decades: false, curves }
        .save(path)
}
