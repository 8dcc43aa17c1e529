//! Prints points as a table, as CSV or as JSON.

use crate::failure::{Failure, Outcome};
use bmst::report::{Confirmation, Record};
use bmst::sim::Saturation;
use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub enum Style {
    Table,
    Csv,
    Json,
}

pub struct Output {
    style: Style,
    /// The heading that stands above the rows so far.
    heading: String,
}

impl Output {
    pub fn new(style: Style) -> Self {
        Self { style, heading: String::new() }
    }

    pub fn print(&mut self, record: &Record) -> Outcome {
        let (heading, row) = match self.style {
            Style::Json => return say!("{}", record.to_json()?),
            Style::Csv => csv_lines(record)?,
            Style::Table => (table_heading(record), table_row(record)),
        };
        if heading != self.heading {
            say!("{heading}")?;
            self.heading = heading;
        }
        say!("{row}")
    }
}

/// Parts of a text between commas, as comment lines that fit a terminal.
fn comment(text: &str) -> String {
    const WIDTH: usize = 100;
    let mut lines = vec![String::from("#")];
    for part in text.split_inclusive(", ").map(str::trim) {
        match lines.last_mut() {
            Some(line) if line.len() + part.len() < WIDTH => *line += &format!(" {part}"),
            _ => lines.push(format!("#   {part}")),
        }
    }
    lines.join("\n")
}

fn table_heading(record: &Record) -> String {
    let Record { link, receiver, seed, backend, .. } = record;
    let tuning: Vec<String> =
        receiver.tuning.iter().map(|(name, value)| format!("{name}={value}")).collect();
    let run = format!(
        "seed {seed}, on {backend}, Shannon limit {:.2} dB, termination loss {:.3} dB",
        link.limit_db(),
        link.termination_loss_db()
    );
    let comments =
        [link.to_string(), receiver.to_string(), tuning.join(", "), run].map(|text| comment(&text));
    format!(
        "{}\n\
         Eb/N0  Es/N0        data      wrong  bit error        95% interval       frames   wrong bits  Mbit/s\n\
         in dB  in dB        bits       bits       rate        of that rate  stalled/all  not flagged  a core",
        comments.join("\n")
    )
}

/// Lines on what only some runs have.
fn remarks(record: &Record) -> Vec<String> {
    let Record { link, receiver, counts, .. } = record;
    let mut remarks = Vec::new();
    // Corrections say nothing of the link where the outer code is tried early.
    if let Some(outer) =
        link.outer.filter(|_| !bmst::options::Schedule::from(receiver.schedule).verifies_early())
    {
        let law: Vec<String> =
            counts.wrong_symbols[..=outer.strength].iter().map(u64::to_string).collect();
        remarks.push(format!(
            "sub-blocks with 0 to {} wrong symbols: {}",
            outer.strength,
            law.join(" ")
        ));
    }
    if counts.mendings > 0 {
        remarks.push(format!(
            "{} sub-blocks mended after {} stalls",
            counts.mended_sub_blocks, counts.mendings
        ));
    }
    let is_short =
        receiver.words.is_some_and(|words| words.channel_bits.min(words.message_bits) < 8);
    if let Some(Saturation { channel, messages, totals, .. }) =
        record.saturation.filter(|_| is_short)
    {
        let [channel, messages, totals] = [channel, messages, totals].map(|share| 100.0 * share);
        remarks.push(format!("saturated: {channel:.1}% of the channel, {messages:.1}% of messages, {totals:.1}% of totals"));
    }
    if let Some(loss_db) = record.search.and_then(|search| search.loss_db) {
        remarks.push(format!("fixed point costs {loss_db:.2} dB"));
    }
    if let Some((search, confirmation)) = record.search.zip(record.confirmation) {
        let Confirmation { ebn0_db, seed, stall_low, stall_high, counts, .. } = confirmation;
        remarks.extend([
            format!("BER {:e} needs {ebn0_db:.2} dB, {:.2} dB from the limit", search.target_ber, ebn0_db - link.limit_db()),
            format!("  confirmed on the unused seed {seed}: {} errors in {} bits", counts.bit_errors, counts.bits),
            format!(
                "  {} of its {} frames stalled: a stall probability of {stall_low:.4} to {stall_high:.4}, at 95%",
                counts.stalls, counts.frames
            ),
        ]);
    }
    remarks
}

fn table_row(record: &Record) -> String {
    let counts = &record.counts;
    let [low, high] = counts.interval(record.link.code);
    let (ber, interval) = if counts.bit_errors == 0 {
        ("0".into(), format!("below {high:.1e}"))
    } else {
        (format!("{:.2e}", counts.ber()), format!("{low:.1e} to {high:.1e}"))
    };
    let row = format!(
        "{:5.2} {:6.2} {:11} {:10} {ber:>10} {interval:>19} {:>12} {:12} {:7.1}",
        record.ebn0_db,
        record.ebn0_db + record.link.rate_db(),
        counts.bits,
        counts.bit_errors,
        format!("{}/{}", counts.stalls, counts.frames),
        counts.undetected_bit_errors,
        counts.info_mbps(),
    );
    remarks(record).iter().fold(row, |text, remark| format!("{text}\n# {remark}"))
}

/// The heading and the row. Parts that a record may lack get their columns all the same.
fn csv_lines(record: &Record) -> Outcome<(String, String)> {
    const OPTIONAL: [(&str, &[&str]); 3] = [
        ("words", &["channel_bits", "message_bits", "total_bits", "scale"]),
        ("saturation", &["channel", "messages", "totals"]),
        ("search", &["target_ber", "loss_db"]),
    ];
    fn flatten(prefix: &str, value: &Value, cells: &mut Vec<(String, String)>) {
        for (key, value) in value.as_object().into_iter().flatten() {
            let name = format!("{prefix}{key}");
            match (value, OPTIONAL.iter().find(|(optional, _)| optional == key)) {
                (Value::Object(_), _) => flatten(&format!("{name}."), value, cells),
                (_, Some((_, parts))) => {
                    cells.extend(parts.iter().map(|part| (format!("{name}.{part}"), String::new())))
                }
                (Value::Null, _) => cells.push((name, String::new())),
                (Value::String(text), _) => cells.push((name, text.clone())),
                _ => cells.push((name, value.to_string())),
            }
        }
    }
    let line = |cells: Vec<String>| {
        let mut bytes = Vec::new();
        csv::Writer::from_writer(&mut bytes)
            .write_record(cells)
            .map_err(|error| Failure::Usage(error.to_string()))?;
        Outcome::Ok(String::from_utf8_lossy(&bytes).trim_end().to_owned())
    };
    // Counts that a file leaves out while they are zero get their columns in every row.
    let mut object = record.to_json()?;
    if let (Some(fields), true) =
        (object.as_object_mut(), record.link.outer.is_some() || record.receiver.reach.is_some())
    {
        let counts = &record.counts;
        for (key, value) in [
            ("mendings", json!(counts.mendings)),
            ("mended_sub_blocks", json!(counts.mended_sub_blocks)),
            ("wrong_symbols", json!(counts.wrong_symbols)),
        ] {
            fields.shift_remove(key);
            fields.insert(key.into(), value);
        }
    }
    let mut cells = Vec::new();
    flatten("", &object, &mut cells);
    let (names, values) = cells.into_iter().unzip();
    Ok((line(names)?, line(values)?))
}
