//! Reports a receiver's events as they happen, and sums them up at the end.

use crate::damage::Ranges;
use crate::failure::{Failure, Outcome, remark};
use bmst::link::{EndHeard, LinkEvent, Refusal};
use bmst::report::{Entry, Evidence, Journal};
use bmst::stream::{Cause, Event};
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
    pub evidence: Evidence,
    /// Whether the latest transmission's markers counted down to its end.
    has_end: bool,
    /// The last rate of an adaptive transmission that was shown in words.
    shown_rate: f32,
}

impl Log {
    pub fn new(as_json: bool, quiet: bool, bar: ProgressBar, evidence: Evidence) -> Self {
        let journal = Journal::default();
        Self {
            as_json,
            quiet,
            bar,
            journal,
            damage: None,
            faults: Vec::new(),
            refusal: None,
            evidence,
            has_end: false,
            shown_rate: 0.0,
        }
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
        self.evidence.note(event);
        if let LinkEvent::Rate { rate, .. } = *event
            && !self.as_json
        {
            // Each unit has one, and neighbouring rates take turns. A reader wants only the larger moves.
            if rate == 0.0 || (rate - self.shown_rate).abs() < 0.1 {
                return;
            }
            self.shown_rate = rate;
        }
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
            let is_verdict = !matches!(event, LinkEvent::Overheard { .. });
            if is_verdict && matches!(entry.kind, "missed" | "unconfirmed") {
                self.fault(entry.text);
            }
        }
        let written = self.journal.written();
        match event {
            LinkEvent::Measured { end, .. } => self.has_end = *end != EndHeard::Nothing,
            LinkEvent::Stream(Event::Damaged { bytes, cause, .. })
                if *cause != Cause::Unconfirmed =>
            {
                self.damage.get_or_insert_default().add(written + bytes.start..written + bytes.end);
            }
            LinkEvent::Ended(summary)
                if !(summary.is_intact() || self.has_end && summary.damaged) =>
            {
                self.fault(format!(
                    "the end of transmission {} is missing, after byte {written} of the output",
                    self.journal.transmissions()
                ))
            }
            _ => {}
        }
    }

    pub fn conclude(self) -> Outcome {
        let diagnosis = self.evidence.diagnosis();
        diagnosis.iter().filter(|_| self.as_json).for_each(|entry| self.report(entry));
        let written = self.journal.written();
        let damage = self
            .damage
            .map(|ranges| format!("bytes {ranges} of the {written} written are damaged"));
        let mut faults: Vec<String> =
            self.refusal.clone().into_iter().chain(damage).chain(self.faults).collect();
        if let Some(samples) = diagnosis.as_ref().and_then(|entry| entry.json["samples"].as_u64()) {
            faults = vec![format!("no transmission was found in {samples} samples")];
        }
        let cause =
            diagnosis.map_or(String::new(), |entry| format!("\nlikely cause: {}", entry.text));
        match self.refusal {
            Some(_) => Err(Failure::Usage(faults.join("; ") + &cause)),
            None if faults.is_empty() => Ok(()),
            None => Err(Failure::Data(faults.join("; ") + &cause)),
        }
    }
}
