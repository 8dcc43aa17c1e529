//! The decoding wave: how much of each layer is unknown, at several moments of one decode.

use super::chart::{Chart, Curve, Stroke};
use crate::failure::Outcome;
use bmst::any_decoder::Llrs;
use bmst::config::{BackendName, InterleaverKind};
use bmst::inspect::{Node, Quantity, Update};
use bmst::report::Record;
use bmst::{Channel, Encoder};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use std::path::Path;

/// A curve is drawn once each of these sub-blocks is decided.
const MOMENTS: [u64; 3] = [0, 8, 16];
/// A bit whose LLR is smaller counts as unknown.
const UNKNOWN_LLR: f64 = 2.0;

/// The percentage unknown of each layer that the decoder has touched, at each moment.
fn snapshots(Record { link, receiver, ebn0_db, seed, .. }: &Record) -> Outcome<Vec<Vec<f64>>> {
    // The model takes floats, and has the same bits as any back end.
    let mut decoder = receiver.on(BackendName::Model).decoder(link)?;
    let mut encoder = Encoder::owned(&link.params())?;
    let mut channel = Channel::new(*ebn0_db, link.rate(), *seed)?.with_modulation(link.modulation);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(!seed);
    let bound = UNKNOWN_LLR * receiver.words.map_or(1.0, |words| words.scale);
    let mut data = vec![0; link.payload_bits().div_ceil(8)];
    let mut llrs = vec![0.0; link.code_bits()];
    let mut totals = vec![0; link.code_bits()];
    let mut unknown = Vec::new();
    let mut snapshots = Vec::new();
    while snapshots.len() < MOMENTS.len() {
        random.fill_bytes(&mut data);
        channel.transmit(encoder.push(&data)?, &mut llrs)?;
        let mut watch = |update: &Update| {
            if update.node() == Node::Code && update.read(Quantity::Totals(0), &mut totals).is_ok()
            {
                let layer = update.layer() as usize;
                let weak = totals.iter().filter(|&&total| f64::from(total).abs() < bound).count();
                unknown.resize(unknown.len().max(layer + 1), 100.0);
                unknown[layer] = 100.0 * weak as f64 / totals.len() as f64;
            }
        };
        let decision = decoder.step_traced(Some(Llrs::F32(&llrs)), &mut watch)?;
        if decision.is_some_and(|decision| MOMENTS.contains(&decision.status().index())) {
            snapshots.push(unknown.clone());
        }
    }
    Ok(snapshots)
}

pub fn draw(records: &[Record], title: Option<&str>, path: &Path) -> Outcome {
    let Some(record) =
        records.first().filter(|record| record.link.interleaver != InterleaverKind::Table)
    else {
        refuse!("a wave plot needs a result of `bmst simulate`, with generated interleavers")
    };
    record.link.validate()?;
    let snapshots = snapshots(record)?;
    let last = snapshots.iter().map(Vec::len).max().unwrap_or(0) as f64 + 1.0;
    let curve = |(index, unknown): (usize, Vec<f64>)| Curve {
        label: Some(format!("as layer {} is decided", MOMENTS[index])),
        colour: Some(index),
        stroke: Stroke::Measured,
        points: (0..).map(f64::from).zip(unknown.into_iter().chain([100.0])).collect(),
    };
    let default = format!(
        "The wave in [{}], m={}, at {} dB",
        record.link.code, record.link.memory, record.ebn0_db
    );
    Chart {
        title: title.unwrap_or(&default),
        x_label: "layer",
        y_label: "bits still unknown (%)",
        x: -0.5..last,
        y: -2.0..102.0,
        decades: false,
        curves: snapshots.into_iter().enumerate().map(curve).collect(),
    }
    .save(path)
}
