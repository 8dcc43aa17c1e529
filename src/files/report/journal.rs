//! A radio receiver's events in words, and in the format `bmst-event`.

use crate::radio::link::{LinkConfig, LinkEvent};
use crate::stream::{Cause, Event};
use serde_json::{Value, json};
use std::ops::Range;

/// One event. `docs/receiver.md` lists the kinds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Such as `lock` or `lost`.
    pub kind: &'static str,
    /// What happened.
    pub text: String,
    /// The same as an object of the format `bmst-event`.
    pub json: Value,
}

pub(super) fn entry(kind: &'static str, text: String, fields: Value) -> Entry {
    let mut json = json!({ "format": "bmst-event", "version": 1, "event": kind });
    if let (Value::Object(all), Value::Object(own)) = (&mut json, fields) {
        all.extend(own);
    }
    Entry { kind, text, json }
}

/// Follows the events of one capture. It counts bytes through all transmissions.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    transmissions: u64,
    written: u64,
    /// Damage that may still grow.
    growing: Option<Range<u64>>,
    /// The first byte of this transmission that is unconfirmed.
    unconfirmed: Option<u64>,
}

impl Journal {
    /// The transmissions found so far.
    pub fn transmissions(&self) -> u64 {
        self.transmissions
    }

    /// The bytes of those that have ended.
    pub fn written(&self) -> u64 {
        self.written
    }

    /// What there is to tell, now that `event` has happened.
    pub fn note(&mut self, event: &LinkEvent) -> Vec<Entry> {
        match event {
            LinkEvent::Locked { sample, link, missed_bytes, late_bytes } => {
                self.locked(*sample, link, *missed_bytes, *late_bytes)
            }
            LinkEvent::Stream(Event::Damaged { bytes, cause: Cause::Unconfirmed, .. }) => {
                self.unconfirmed.get_or_insert(self.written + bytes.start);
                Vec::new()
            }
            LinkEvent::Stream(Event::Damaged { bytes, .. }) => self
                .damaged(self.written + bytes.start..self.written + bytes.end)
                .into_iter()
                .collect(),
            LinkEvent::Stream(Event::SubBlock(decision)) if decision.status().settled() => {
                self.growing.take().map(lost).into_iter().collect()
            }
            LinkEvent::Ended(summary) => {
                let intact = summary.is_intact();
                let verdict = if intact { "all verified" } else { "not all of them whole" };
                let text = format!("{} bytes, {verdict}", summary.bytes);
                self.written += summary.bytes;
                let end = entry("end", text, json!({ "bytes": summary.bytes, "intact": intact }));
                let doubt = self.unconfirmed.take().map(|start| unconfirmed(start..self.written));
                self.growing.take().map(lost).into_iter().chain(doubt).chain([end]).collect()
            }
            other => on_its_own(other).into_iter().collect(),
        }
    }

    fn locked(
        &mut self,
        sample: u64,
        link: &LinkConfig,
        missed_bytes: u64,
        late_bytes: u64,
    ) -> Vec<Entry> {
        self.transmissions += 1;
        let params = link.params();
        let code = params.code().to_string();
        let modulation = link.modulation().name();
        let rate =
            link.name().map_or(format!("code [{code}]"), |name| format!("adaptive, name {name}"));
        let text = format!(
            "at sample {sample}: {modulation}, {rate}, B={}, m={}, L={}, spread {}",
            params.blocks(),
            params.memory(),
            link.length(),
            link.spread()
        );
        let mut fields = json!({
            "sample": sample, "modulation": modulation, "code": code, "blocks": params.blocks(),
            "memory": params.memory(), "length": link.length(), "spread": link.spread(),
            "output_byte": self.written, "missed_bytes": missed_bytes,
        });
        link.name().into_iter().for_each(|name| fields["name"] = name.into());
        let mut entries = vec![entry("lock", text, fields)];
        if missed_bytes + late_bytes > 0 {
            let (number, start) = (self.transmissions, self.written);
            let skipped = (missed_bytes > 0).then(|| {
                format!("its first {missed_bytes} bytes were missed, and the rest starts at byte {start} of the output")
            });
            let late = (late_bytes > 0).then(|| {
                format!("about {late_bytes} bytes from byte {start} of the output were sent before the lock, and only keep their place. Output waits for the end of this frame")
            });
            let parts: Vec<_> = skipped.into_iter().chain(late).collect();
            let text = format!("transmission {number} was joined late: {}", parts.join("; "));
            entries.push(entry(
                "missed",
                text,
                json!({ "bytes": missed_bytes, "late_bytes": late_bytes }),
            ));
        }
        entries
    }

    fn damaged(&mut self, bytes: Range<u64>) -> Option<Entry> {
        match &mut self.growing {
            Some(range) if bytes.start <= range.end => {
                range.end = bytes.end;
                None
            }
            _ => self.growing.replace(bytes).map(lost),
        }
    }
}

fn lost(Range { start, end }: Range<u64>) -> Entry {
    let text = format!("bytes {start} to {} are damaged", end.max(start + 1) - 1);
    entry("lost", text, json!({ "first_byte": start, "bytes": end - start }))
}

fn unconfirmed(Range { start, end }: Range<u64>) -> Entry {
    let text = format!(
        "bytes {start} to {} are unconfirmed: they follow a silence that could hide the start of another transmission",
        end - 1
    );
    entry("unconfirmed", text, json!({ "first_byte": start, "bytes": end - start }))
}

/// The events that need no count of bytes.
fn on_its_own(event: &LinkEvent) -> Option<Entry> {
    Some(match event {
        LinkEvent::Level(esn0) => {
            let esn0_db = (100.0 * f64::from(*esn0).log10()).round() / 10.0;
            entry("level", format!("Es/N0 is {esn0_db:.1} dB"), json!({ "esn0_db": esn0_db }))
        }
        LinkEvent::Rate { sample, rate, esn0_db } => {
            let esn0_db = (100.0 * f64::from(*esn0_db)).round() / 100.0;
            let text = format!(
                "{}/16 before sample {sample}, at an Es/N0 of {esn0_db:.1} dB",
                16.0 * rate
            );
            entry("rate", text, json!({ "sample": sample, "rate": rate, "esn0_db": esn0_db }))
        }
        LinkEvent::Carrier { offset, clock_error } => {
            let offset = (1e7 * f64::from(*offset)).round() / 1e7;
            let clock_ppm = clock_error.map(|error| (1e6 * f64::from(error)).round());
            let clock =
                clock_ppm.map_or(String::new(), |ppm| format!(", and the clock by {ppm:+} ppm"));
            let text = format!("off by {:+.4}% of the symbol rate{clock}", 100.0 * offset);
            entry("carrier", text, json!({ "offset": offset, "clock_ppm": clock_ppm }))
        }
        LinkEvent::Searching { sample } => entry(
            "searching",
            format!("there is no marker at sample {sample}"),
            json!({ "sample": sample }),
        ),
        LinkEvent::Slip { sample, offset, erased } => {
            let text = format!(
                "the markers are back at sample {sample}, moved by {offset:+}; {erased} sub-blocks are erased"
            );
            entry("slip", text, json!({ "sample": sample, "offset": offset, "erased": erased }))
        }
        LinkEvent::Silence { sample, length } => {
            let text = format!(
                "the {length} samples before sample {sample} could hide the start of another transmission, so the bytes after them are unconfirmed"
            );
            entry("silence", text, json!({ "sample": sample, "samples": length }))
        }
        LinkEvent::Overheard { sample } => {
            let text = format!(
                "a transmission is heard from sample {sample}, but not its start: output waits for its next beacon"
            );
            entry("missed", text, json!({ "sample": sample, "waiting": true }))
        }
        LinkEvent::Missed { sample, length } => {
            let text = format!(
                "a transmission was missed: its markers were heard from sample {sample} to {}, but no beacon to describe them",
                sample + length
            );
            entry("missed", text, json!({ "sample": sample, "samples": length }))
        }
        LinkEvent::Jump { sample } => {
            let text =
                format!("phase or gain jumped before sample {sample}; 1 sub-block is erased");
            entry("jump", text, json!({ "sample": sample }))
        }
        LinkEvent::Stream(Event::Mended { count, .. }) => {
            let text = format!("{count} sub-blocks were decoded from both ends");
            entry("mended", text, json!({ "sub_blocks": count }))
        }
        LinkEvent::Stream(Event::OneWay) => {
            let text = "a hole is too far from its frame's end to mend in the memory at hand";
            entry("one-way", text.into(), json!({}))
        }
        LinkEvent::Refused(refusal) => {
            let text = format!("a transmission cannot be decoded: {refusal}");
            entry("refused", text, json!({ "cause": refusal.to_string() }))
        }
        _ => return None,
    })
}
