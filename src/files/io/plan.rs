//! A plan: the Es/N0 to expect from each symbol on, as a text table.

use super::reading::{Reader, invalid, peek};
use super::table::Table;
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Mutex, mpsc};

const MOST_DB: f64 = 60.0;
const MOST_SYMBOL: f64 = 1e18;
/// A live plan forgets what is further back than the longest unit and its beacon.
const KEPT_SYMBOLS: u64 = 1 << 25;
/// So many lines of a live plan can wait to be taken.
const WAITING_LINES: usize = 1 << 16;

/// The first symbol that a line holds for, or `None` for now, and its Es/N0 in dB.
type Line = (Option<u64>, f64);

/// Es/N0 against time. Each line of its text is `SYMBOL ESN0`, or `ESN0` alone to hold from now.
///
/// The first line also holds for the symbols before it.
///
/// ```
/// let plan = bmst::io::Plan::read(Box::new("0 3.5\n1e6 -2\n".as_bytes()))?;
/// assert_eq!((plan.lowest_db(0..1_000_000), plan.lowest_db(5..1_000_001)), (3.5, -2.0));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Plan {
    /// It is never empty.
    steps: BTreeMap<u64, f64>,
    /// The lock is never waited for. It only lets threads share a plan.
    live: Option<Mutex<mpsc::Receiver<io::Result<Line>>>>,
}

/// What else a line could mean, that was read as `count` numbers with this symbol.
fn ambiguity(text: &str, count: usize, symbol: f64) -> Option<&'static str> {
    let text = text.trim().trim_start_matches('"');
    if count == 1 {
        return text.ends_with([',', ';', '|']).then_some("ends in an empty cell");
    }
    let rest = text.strip_prefix(&symbol.to_string())?;
    let digits = rest.strip_prefix([',', '.'])?;
    let run = digits.split(|c: char| !c.is_ascii_digit()).next()?;
    if run == "000" && (1.0..1000.0).contains(&symbol) {
        return Some("may have a mark for thousands in its symbol: write plain digits");
    }
    (run == digits && (1.0..=MOST_DB).contains(&symbol))
        .then_some("may be two numbers or one with a decimal comma: write a space or a point")
}

fn next_line(table: &mut Table) -> io::Result<Option<Line>> {
    let mut last_two = [0.0; 2];
    let count = table.row(|value| last_two = [last_two[1], value])?;
    let ([symbol, esn0_db], line) = (last_two, table.line);
    let fault = match count {
        0 => return Ok(None),
        3.. => format!("has {count} numbers, and must have SYMBOL ESN0, or ESN0 alone"),
        _ if !(-MOST_DB..=MOST_DB).contains(&esn0_db) => {
            format!("has an Es/N0 of {esn0_db}, which must be from -{MOST_DB} to {MOST_DB} dB")
        }
        _ if !(0.0..=MOST_SYMBOL).contains(&symbol) || symbol.fract() != 0.0 => {
            format!("has symbol {symbol}, which must be a whole number from 0")
        }
        _ => match ambiguity(&table.text(), count, symbol) {
            Some(doubt) => doubt.into(),
            None => return Ok(Some(((count == 2).then_some(symbol as u64), esn0_db))),
        },
    };
    Err(invalid(format!("line {line} {fault}")))
}

impl Plan {
    /// One Es/N0 throughout.
    pub fn constant(esn0_db: f64) -> Self {
        Self { steps: BTreeMap::from([(0, esn0_db)]), live: None }
    }

    fn from_first_line(reader: Reader) -> io::Result<(Self, Table)> {
        let mut table = Table::new(reader, true)?.with_pairs();
        let (symbol, esn0_db) =
            next_line(&mut table)?.ok_or_else(|| invalid("it has no line with an Es/N0"))?;
        Ok((Self { steps: BTreeMap::from([(symbol.unwrap_or(0), esn0_db)]), live: None }, table))
    }

    /// Reads a whole plan, whose symbols must be in order. Its "now" is symbol 0.
    ///
    /// # Errors
    /// If reading fails, or the plan is empty or has a malformed line.
    pub fn read(reader: Reader) -> io::Result<Self> {
        let (mut plan, mut table) = Self::from_first_line(reader)?;
        while let Some((symbol, esn0_db)) = next_line(&mut table)? {
            let latest = plan.steps.last_key_value().map_or(0, |(&latest, _)| latest);
            let symbol = symbol.unwrap_or(0);
            if symbol < latest {
                let line = table.line;
                return Err(invalid(format!(
                    "line {line} goes back from symbol {latest} to {symbol}"
                )));
            }
            plan.steps.insert(symbol, esn0_db);
        }
        Ok(plan)
    }

    /// Waits only for the first line. A thread reads the others, for [`Self::update`] to take.
    ///
    /// # Errors
    /// Those of [`Self::read`] in the first line, or if no thread can be started.
    pub fn follow(reader: Reader) -> io::Result<Self> {
        // The search for a byte order mark waits for three bytes, and a first line can have two.
        let (head, reader) = peek(reader, 2)?;
        let is_plain = head.iter().all(|byte| (1..128).contains(byte));
        let mark = if is_plain { "\u{feff}" } else { "" };
        let (plan, mut table) = Self::from_first_line(Box::new(mark.as_bytes().chain(reader)))?;
        let (hand_over, live) = mpsc::sync_channel(WAITING_LINES);
        std::thread::Builder::new().spawn(move || {
            while let Some(line) = next_line(&mut table).transpose() {
                let is_last = line.is_err();
                if hand_over.send(line).is_err() || is_last {
                    break;
                }
            }
        })?;
        Ok(Self { live: Some(Mutex::new(live)), ..plan })
    }

    /// Takes the lines that have come by symbol `now`. After a bad line, the plan stays as it was.
    ///
    /// # Errors
    /// If a line that has come could not be read, or is malformed.
    pub fn update(&mut self, now: u64) -> io::Result<()> {
        let Some(Ok(live)) = self.live.as_mut().map(Mutex::get_mut) else { return Ok(()) };
        for line in live.try_iter().take(WAITING_LINES) {
            let (symbol, esn0_db) = line?;
            self.steps.insert(symbol.unwrap_or(now), esn0_db);
        }
        while self.steps.keys().nth(1).is_some_and(|&second| second + KEPT_SYMBOLS < now) {
            self.steps.pop_first();
        }
        Ok(())
    }

    /// The lowest Es/N0 in dB among these symbols.
    pub fn lowest_db(&self, symbols: Range<u64>) -> f64 {
        let first = self.steps.range(..=symbols.start).next_back().or(self.steps.first_key_value());
        let later = self.steps.range(symbols.start..symbols.end.max(symbols.start));
        first.into_iter().chain(later).map(|(_, &esn0_db)| esn0_db).fold(f64::MAX, f64::min)
    }

    /// The first symbol after this one at which a line starts.
    pub fn next_step(&self, symbol: u64) -> Option<u64> {
        self.steps.range(symbol.checked_add(1)?..).next().map(|(&next, _)| next)
    }
}
