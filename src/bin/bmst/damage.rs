//! The damaged bytes of an output, by cause.

use bmst::Verdict;
use bmst::stream::{Cause, Event};
use std::fmt;
use std::ops::Range;

/// Ranges of bytes, joined where they touch. Only the first are kept.
#[derive(Clone, Default)]
pub struct Ranges {
    kept: Vec<Range<u64>>,
    more: u64,
    /// Where the last one ends.
    pub end: u64,
}

impl Ranges {
    const KEPT: usize = 20;

    pub fn add(&mut self, range: Range<u64>) {
        let touches = !self.kept.is_empty() && range.start <= self.end;
        self.end = range.end;
        let has_room = self.kept.len() < Self::KEPT;
        match self.kept.last_mut() {
            Some(last) if touches && self.more == 0 => last.end = range.end,
            _ if has_room => self.kept.push(range),
            _ => self.more += u64::from(!touches),
        }
    }
}

/// Counted from 0, and with both ends included.
impl fmt::Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let show = |range: &Range<u64>| {
            format!("{} to {}", range.start, range.end.max(range.start + 1) - 1)
        };
        f.write_str(&self.kept.iter().map(show).collect::<Vec<_>>().join(", "))?;
        if self.more > 0 { write!(f, " and {} more ranges", self.more) } else { Ok(()) }
    }
}

#[derive(Default)]
pub struct Damage {
    bytes: Vec<(Cause, Ranges)>,
    sub_blocks: u64,
    /// The sub-blocks that failed the outer code, counted through all frames.
    pub unverified: Ranges,
    is_past_reach: bool,
    /// Whether to tell of damage at once, since the input may never end.
    is_live: bool,
}

impl Damage {
    pub fn new(is_live: bool) -> Self {
        Self { is_live, ..Self::default() }
    }

    pub fn note(&mut self, event: &Event) {
        match event {
            Event::Damaged { bytes, cause, .. } => {
                let place =
                    self.bytes.iter().position(|(other, _)| other == cause).unwrap_or_else(|| {
                        self.bytes.push((*cause, Ranges::default()));
                        self.bytes.len() - 1
                    });
                let ranges = &mut self.bytes[place].1;
                if self.is_live && (ranges.kept.is_empty() || bytes.start > ranges.end) {
                    warning!("the output may be damaged from byte {}", bytes.start);
                }
                ranges.add(bytes.clone());
            }
            Event::SubBlock(decision) => {
                if decision.status().verdict() == Verdict::Failed {
                    self.unverified.add(self.sub_blocks..self.sub_blocks + 1);
                }
                self.sub_blocks += 1;
            }
            Event::OneWay if !std::mem::replace(&mut self.is_past_reach, true) => {
                warning!(
                    "a stall is too far from its frame's end to mend, so decoding goes one way there: raise --reach"
                );
            }
            _ => {}
        }
    }

    pub fn of(&self, cause: Cause) -> Option<&Ranges> {
        self.bytes.iter().find(|(other, _)| *other == cause).map(|(_, ranges)| ranges)
    }
}
