//! The damaged bytes of an output, by cause.

use bmst::stream::Cause;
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
pub struct Damage(Vec<(Cause, Ranges)>);

impl Damage {
    pub fn add(&mut self, cause: Cause, bytes: Range<u64>) {
        let place = self.0.iter().position(|(other, _)| *other == cause).unwrap_or_else(|| {
            self.0.push((cause, Ranges::default()));
            self.0.len() - 1
        });
        self.0[place].1.add(bytes);
    }

    pub fn of(&self, cause: Cause) -> Option<&Ranges> {
        self.0.iter().find(|(other, _)| *other == cause).map(|(_, ranges)| ranges)
    }
}
