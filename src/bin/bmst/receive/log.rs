//! Reports a receiver's events as they happen, and sums them up at the end.

use crate::damage::Ranges;
use crate::failure::{Failure, Outcome, remark};
use bmst::link::{LinkEvent, Refusal};
use bmst::report::{Entry, Journal};
use bmst::stream::{Cause, Event, Summary};
use indicatif::ProgressBar;
use std::io::Write;

/// The faults that the last message lists. An endless capture can have any number.
const MOST_FAULTS: usize = 20;

pub struct Log {
    as_json: bool,
    quiet: bool,
    bar: ProgressBar,
    journal: Journal,
    damage: Option<Ranges>,
    faults: Vec<String>,
    refusal: Option<String>,
    /// That of the latest transmission.
    spread: usize,
}

fn lacks_end(summary: &Summary) -> bool {
    !summary.is_intact()
        && (!summary.damaged || summary.records.is_some_and(|records| !records.ended))
}

impl Log {
    pub fn new(as_json: bool, quiet: bool, bar: ProgressBar) -> Self {
        let journal = Journal::default();
        Self {
            as_json,
            quiet,
            bar,
            journal,
            damage: None,
            faults: Vec::new(),
            refusal: None,
            spread: 1,
        }
    }

    pub fn has_heard(&self) -> bool {
        self.journal.transmissions() > 0 || self.refusal.is_some()
    }

    fn report(&self, Entry { kind, text, json, .. }: &Entry) {
        if self.as_json {
            // With standard error gone, there is nobody left to tell.
            let _ = writeln!(std::io::stderr(), "{json}");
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
        for mut entry in self.journal.note(event) {
            if let LinkEvent::Refused(refusal) = event {
                entry.text += match refusal {
                    Refusal::NeedsProduct => ": give the sender's --code or --rate",
                    Refusal::NeedsTable => {
                        ": give the sender's --interleaver, --code, --blocks and --memory"
                    }
                    _ => "",
                };
                self.refusal = Some(entry.text.clone());
            }
            self.report(&entry);
            if matches!(entry.kind, "missed" | "unconfirmed") {
                self.fault(entry.text);
            }
        }
        let written = self.journal.written();
        match event {
            LinkEvent::Locked { link, .. } => self.spread = link.spread(),
            LinkEvent::Stream(Event::Damaged { bytes, cause, .. })
                if *cause != Cause::Unconfirmed =>
            {
                self.damage.get_or_insert_default().add(written + bytes.start..written + bytes.end);
            }
            LinkEvent::Ended(summary) if lacks_end(summary) => self.fault(format!(
                "the end of transmission {} is missing, after byte {written} of the output",
                self.journal.transmissions()
            )),
            _ => {}
        }
    }

    pub fn conclude(self) -> Outcome {
        let damage = self.damage.map(|ranges| {
            let cure = match self.spread {
                128.. => String::new(),
                spread => format!(
                    " (against slips and fades, send with --spread {})",
                    if spread < 64 { 64 } else { 256 }
                ),
            };
            format!("bytes {ranges} of the {} written are damaged{cure}", self.journal.written())
        });
        let faults: Vec<String> =
            self.refusal.clone().into_iter().chain(damage).chain(self.faults).collect();
        match self.refusal {
            Some(_) => Err(Failure::Usage(faults.join("; "))),
            None if faults.is_empty() => Ok(()),
            None => Err(Failure::Data(faults.join("; "))),
        }
    }
}
