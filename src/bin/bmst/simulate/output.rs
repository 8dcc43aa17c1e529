//! Prints points as a table, as CSV or as JSON.

use crate::failure::{Failure, Outcome};
use bmst::formats::{Record, Search};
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

fn table_heading(record: &Record) -> String {
    let Record { link, receiver, seed, .. } = record;
    let tuning: Vec<String> =
        receiver.tuning.iter().map(|(name, value)| format!("{name}={value}")).collect();
    format!(
        "# {link}\n# {receiver}\n# {}\n# seed {seed}, Shannon limit {:.2} dB, termination loss {:.3} dB\n\
         Eb/N0  Es/N0      BER      95% interval         bits   errors  sub-block    frame  \
         stalls  undetected  Mbit/s  back end  saturated ch/msg/total",
        tuning.join(" "),
        link.limit_db(),
        link.termination_loss_db(),
    )
}

/// A line on what the outer code and two-way decoding did, where they are in use.
fn repairs(record: &Record) -> String {
    let Record { link, receiver, counts, .. } = record;
    let symbols = link.outer.map(|outer| {
        let law: Vec<String> =
            counts.wrong_symbols[..=outer.strength].iter().map(u64::to_string).collect();
        format!("sub-blocks with 0 to {} wrong symbols: {}", outer.strength, law.join(" "))
    });
    let mended = receiver.reach.map(|_| {
        format!("{} sub-blocks mended after {} stalls", counts.mended_sub_blocks, counts.mendings)
    });
    let parts: Vec<String> = symbols.into_iter().chain(mended).collect();
    if parts.is_empty() { String::new() } else { format!("\n#   {}", parts.join("; ")) }
}

fn table_row(record: &Record) -> String {
    let counts = &record.counts;
    let [low, high] = counts.interval(record.link.code);
    let interval = if counts.bit_errors == 0 {
        format!("below {high:.1e}")
    } else {
        format!("{low:.1e} to {high:.1e}")
    };
    let saturated =
        record.saturation.map_or("-".into(), |Saturation { channel, messages, totals, .. }| {
            format!("{:.1}/{:.1}/{:.1}%", 100.0 * channel, 100.0 * messages, 100.0 * totals)
        });
    let row = format!(
        "{:5.2} {:6.2} {:8.2e} {interval:>18} {:11} {:8} {:10.1e} {:8.1e} {:7} {:11} {:7.2}  {:8}  {saturated}",
        record.ebn0_db,
        record.ebn0_db + record.link.rate_db(),
        counts.ber(),
        counts.bits,
        counts.bit_errors,
        counts.sub_block_error_rate(),
        counts.frame_error_rate(),
        counts.stalls,
        counts.undetected_bit_errors,
        counts.info_mbps(),
        record.backend,
    );
    let row = row + &repairs(record);
    let Some(Search { target_ber, loss_db, .. }) = record.search else { return row };
    let loss = loss_db.map_or(String::new(), |loss| format!("; fixed point costs {loss:.2} dB"));
    let gap = record.ebn0_db - record.link.limit_db();
    format!(
        "{row}\n# BER {target_ber:e} needs {:.2} dB, {gap:.2} dB from the limit{loss}",
        record.ebn0_db
    )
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
