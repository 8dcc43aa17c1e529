//! Reports a receiver's events as they happen, and sums them up at the end.

use crate::damage::Ranges;
use crate::failure::{Failure, Outcome, remark};
use bmst::link::{LinkConfig, LinkEvent, Refusal};
use bmst::stream::{Event, Summary};
use indicatif::ProgressBar;
use serde_json::{Value, json};
use std::io::Write;
use std::ops::Range;

/// The faults that the last message lists. An endless capture can have any number.
const MOST_FAULTS: usize = 20;

pub struct Log {
    as_json: bool,
    quiet: bool,
    bar: ProgressBar,
    transmissions: u64,
    /// The bytes written before this transmission.
    written: u64,
    /// Damage that may still grow, and all of it.
    growing: Option<Range<u64>>,
    damage: Option<Ranges>,
    faults: Vec<String>,
    refusal: Option<String>,
}

impl Log {
    pub fn new(as_json: bool, quiet: bool, bar: ProgressBar) -> Self {
        Self {
            as_json,
            quiet,
            bar,
            transmissions: 0,
            written: 0,
            growing: None,
            damage: None,
            faults: Vec::new(),
            refusal: None,
        }
    }

    pub fn has_heard(&self) -> bool {
        self.transmissions > 0 || self.refusal.is_some()
    }

    fn report(&self, kind: &str, text: &str, fields: Value) {
        if self.as_json {
            let mut object = json!({ "format": "bmst-event", "version": 1, "event": kind });
            object
                .as_object_mut()
                .into_iter()
                .zip(fields.as_object().cloned())
                .for_each(|(all, own)| all.extend(own));
            // With standard error gone, there is nobody left to tell.
            let _ = writeln!(std::io::stderr(), "{object}");
        } else if !self.quiet {
            self.bar.suspend(|| remark(kind, format_args!("{text}")));
        }
    }

    fn fault(&mut self, fault: String) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(fault);
        }
    }

    pub fn note(&mut self, event: &LinkEvent) {
        match event {
            LinkEvent::Locked { sample, link, missed_bytes, .. } => {
                self.locked(*sample, link, *missed_bytes)
            }
            LinkEvent::Level(esn0) => {
                let esn0_db = (100.0 * f64::from(*esn0).log10()).round() / 10.0;
                self.report(
                    "level",
                    &format!("Es/N0 is {esn0_db:.1} dB"),
                    json!({ "esn0_db": esn0_db }),
                );
            }
            LinkEvent::Searching { sample } => {
                self.report(
                    "searching",
                    &format!("there is no marker at sample {sample}"),
                    json!({ "sample": sample }),
                );
            }
            LinkEvent::Slip { sample, offset, erased, .. } => {
                let text = format!(
                    "the markers are back at sample {sample}, moved by {offset:+}; {erased} sub-blocks are erased"
                );
                self.report(
                    "slip",
                    &text,
                    json!({ "sample": sample, "offset": offset, "erased": erased }),
                );
            }
            LinkEvent::Jump { sample } => {
                let text =
                    format!("phase or gain jumped before sample {sample}; 1 sub-block is erased");
                self.report("jump", &text, json!({ "sample": sample }));
            }
            LinkEvent::Stream(Event::Mended { count, .. }) => {
                self.report(
                    "mended",
                    &format!("{count} sub-blocks were decoded from both ends"),
                    json!({ "sub_blocks": count }),
                );
            }
            LinkEvent::Stream(Event::OneWay) => {
                self.report(
                    "one-way",
                    "a hole is too far from its frame's end to mend in the memory at hand",
                    json!({}),
                );
            }
            LinkEvent::Stream(Event::Damaged { bytes, .. }) => {
                self.damaged(self.written + bytes.start..self.written + bytes.end)
            }
            LinkEvent::Stream(Event::SubBlock(decision)) if decision.status().settled() => {
                self.end_damage()
            }
            LinkEvent::Ended(summary) => self.ended(summary),
            LinkEvent::Refused(refusal) => {
                let cure = match refusal {
                    Refusal::NeedsProduct => ": give the sender's --code or --rate",
                    Refusal::NeedsTable => {
                        ": give the sender's --interleaver, --code, --blocks and --memory"
                    }
                    _ => "",
                };
                let text = format!("a transmission cannot be decoded: {refusal}{cure}");
                self.report("refused", &text, json!({ "cause": refusal.to_string() }));
                self.refusal = Some(text);
            }
            _ => {}
        }
    }

    fn locked(&mut self, sample: u64, link: &LinkConfig, missed_bytes: u64) {
        self.transmissions += 1;
        let params = link.params();
        let (code, modulation) = (params.code().to_string(), link.modulation().name());
        let text = format!(
            "at sample {sample}: {modulation}, code [{code}], B={}, m={}, L={}, spread {}",
            params.blocks(),
            params.memory(),
            link.length(),
            link.spread()
        );
        let fields = json!({
            "sample": sample, "modulation": modulation, "code": code, "blocks": params.blocks(),
            "memory": params.memory(), "length": link.length(), "spread": link.spread(),
            "output_byte": self.written, "missed_bytes": missed_bytes,
        });
        self.report("lock", &text, fields);
        if missed_bytes > 0 {
            let text = format!(
                "transmission {} was joined late: its first {missed_bytes} bytes were missed, and the rest starts at byte {} of the output",
                self.transmissions, self.written
            );
            self.report("missed", &text, json!({ "bytes": missed_bytes }));
            self.fault(text);
        }
    }

    fn damaged(&mut self, bytes: Range<u64>) {
        self.damage.get_or_insert_default().add(bytes.clone());
        match &mut self.growing {
            Some(range) if bytes.start <= range.end => range.end = bytes.end,
            _ => {
                self.end_damage();
                self.growing = Some(bytes);
            }
        }
    }

    fn end_damage(&mut self) {
        if let Some(Range { start, end }) = self.growing.take() {
            let text = format!("bytes {start} to {} are damaged", end.max(start + 1) - 1);
            self.report("lost", &text, json!({ "first_byte": start, "bytes": end - start }));
        }
    }

    fn ended(&mut self, summary: &Summary) {
        self.end_damage();
        let intact = summary.is_intact();
        let text = format!(
            "{} bytes, {}",
            summary.bytes,
            if intact { "all verified" } else { "not all of them whole" }
        );
        self.report("end", &text, json!({ "bytes": summary.bytes, "intact": intact }));
        self.written += summary.bytes;
        if !intact && (!summary.damaged || summary.records.is_some_and(|records| !records.ended)) {
            self.fault(format!(
                "the end of transmission {} is missing, after byte {} of the output",
                self.transmissions, self.written
            ));
        }
    }

    pub fn conclude(self) -> Outcome {
        let damage = self
            .damage
            .map(|ranges| format!("bytes {ranges} of the {} written are damaged", self.written));
        let faults: Vec<String> =
            self.refusal.clone().into_iter().chain(damage).chain(self.faults).collect();
        match self.refusal {
            Some(_) => Err(Failure::Usage(faults.join("; "))),
            None if faults.is_empty() => Ok(()),
            None => Err(Failure::Data(faults.join("; "))),
        }
    }
}
