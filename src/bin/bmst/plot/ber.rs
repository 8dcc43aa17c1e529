//! BER against Eb/N0, with each curve's bound and Shannon limit.

use super::chart::{Chart, Curve, Stroke, grouped, span};
use crate::failure::Outcome;
use bmst::analysis::Spectrum;
use bmst::report::Record;
use std::path::Path;

/// The code, and whatever else sets a record apart from some other in `all`.
fn label(record: &Record, all: &[Record]) -> String {
    let traits = |Record { link, receiver, .. }: &Record| {
        let words = receiver.words.map(|words| {
            format!("{}/{}/{} bits", words.channel_bits, words.message_bits, words.total_bits)
        });
        let is_plain = !receiver.paper;
        [
            Some(if is_plain { receiver.precision.to_string() } else { "paper's decoder".into() }),
            is_plain.then(|| receiver.siso.to_string()),
            is_plain.then(|| receiver.schedule.to_string()),
            is_plain.then(|| link.interleaver.to_string()),
            words,
            Some(if link.outer.is_some() { "outer code" } else { "bare" }.into()),
            Some(link.modulation.name().into()),
            Some(format!("B={}", link.blocks)),
            Some(format!("L={}", link.length)),
            Some(format!("d={}", receiver.delay)),
            Some(receiver.max_updates.map_or("no cap".into(), |cap| format!("cap {cap}"))),
        ]
    };
    let Record { link, .. } = record;
    let mut label = format!("[{}] m={}", link.code, link.memory);
    let rivals: Vec<_> = all
        .iter()
        .filter(|other| (other.link.code, other.link.memory) == (link.code, link.memory))
        .map(traits)
        .collect();
    for (index, own) in traits(record).iter().enumerate() {
        if let Some(own) = own.as_ref().filter(|&own| {
            rivals.iter().filter_map(|other| other[index].as_ref()).any(|other| other != own)
        }) {
            label = format!("{label}, {own}");
        }
    }
    label
}

pub fn draw(records: &[Record], title: Option<&str>, path: &Path) -> Outcome {
    let shown = |record: &Record| match record.counts.bit_errors {
        0 => record.counts.interval(record.link.code)[1].log10(),
        _ => record.counts.ber().log10(),
    };
    let x = span(records.iter().flat_map(|record| [record.ebn0_db, record.link.limit_db()]), 0.1);
    let y = span(records.iter().map(shown).chain([-1.0, -5.0]), 0.0);
    let y = y.start.floor()..y.end.ceil();
    let mut curves = Vec::new();
    let mut bounded = Vec::new();
    let groups = grouped(records.iter().map(|record| (label(record, records), record)));
    for (index, (label, mut group)) in groups.into_iter().enumerate() {
        group.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
        let points = |with_errors: bool| {
            let chosen =
                group.iter().filter(|record| (record.counts.bit_errors > 0) == with_errors);
            chosen.map(|record| (record.ebn0_db, shown(record))).collect()
        };
        let curve = |label, stroke, points| Curve { label, colour: Some(index), stroke, points };
        curves.extend([
            curve(Some(label), Stroke::Measured, points(true)),
            curve(None, Stroke::Hollow, points(false)),
        ]);
        let link = &group[0].link;
        // The bound is that of a binary channel.
        if link.modulation.bits() <= 2 && !bounded.contains(&(link.code, link.memory)) {
            bounded.push((link.code, link.memory));
            let spectrum = Spectrum::new(link.code);
            let limit = link.limit_db();
            let end = (group[group.len() - 1].ebn0_db + 0.2).max(limit);
            let along = (0..=40).map(|step| limit + (end - limit) * f64::from(step) / 40.0);
            let bound = along
                .map(|db| {
                    (db, spectrum.genie_bound(link.memory, db - link.outer_loss_db()).log10())
                })
                .collect();
            curves.extend([
                curve(None, Stroke::Dashed, bound),
                curve(None, Stroke::Dotted, vec![(limit, y.start), (limit, y.end)]),
            ]);
        }
    }
    let is_basic = records.iter().all(|record| record.link.memory == 0);
    curves.push(Curve::key(
        if is_basic { "union bound" } else { "genie-aided bound" },
        Stroke::Dashed,
    ));
    curves.push(Curve::key("Shannon limit", Stroke::Dotted));
    if records.iter().any(|record| record.counts.bit_errors == 0) {
        curves.push(Curve::key("no errors: 95% bound", Stroke::Hollow));
    }
    let is_bpsk = records.iter().all(|record| record.link.modulation.bits() == 1);
    let title = title.unwrap_or(if is_bpsk {
        "Bit error rate, BPSK on AWGN"
    } else {
        "Bit error rate on AWGN"
    });
    Chart { title, x_label: "Eb/N0 (dB)", y_label: "BER", x, y, decades: true, curves }.save(path)
}
