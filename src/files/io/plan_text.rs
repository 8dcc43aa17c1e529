//! The lines of a plan's text. A header may say which columns hold the symbol and the Es/N0.

use super::reading::{Reader, invalid, peek};
use super::table::{Table, not_a_number, number};
use std::io::{self, Read};

pub(super) const MOST_DB: f64 = 60.0;
const MOST_SYMBOL: f64 = 1e18;
const MOST_COLUMNS: usize = 4096;

/// The first symbol that a line holds for, or `None` for now, and its Es/N0 in dB.
pub(super) type Line = (Option<u64>, f64);

/// What a header says.
#[derive(Clone, Copy)]
struct Columns {
    count: usize,
    symbol: Option<usize>,
    esn0: Option<usize>,
}

impl Columns {
    fn of(header: &[String]) -> Self {
        let plain = |name: &String| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        // Between blanks, a unit looks like a column of its own.
        let names: Vec<String> = header.iter().map(plain).filter(|name| name != "db").collect();
        let find = |words: &[&str]| {
            let is_word = |name: &String| words.contains(&name.trim_end_matches("db"));
            let has_word = |name: &String| words.iter().any(|word| name.contains(word));
            names.iter().position(is_word).or_else(|| names.iter().position(has_word))
        };
        let esn0 = find(&["esn0", "esno"]).or_else(|| find(&["snr"]));
        let symbol = find(&["symbol", "symbols", "sym"]).filter(|&place| Some(place) != esn0);
        Self { count: names.len(), symbol, esn0 }
    }

    /// The places of the symbol and the Es/N0 in a row of `count` fields, or why it has none.
    fn places(columns: Option<Self>, count: usize) -> Result<(Option<usize>, usize), String> {
        let columns = columns.unwrap_or(Self { count: 0, symbol: None, esn0: None });
        match (count, columns.symbol, columns.esn0) {
            (1, ..) => Ok((None, 0)),
            // Empty cells at a row's end are not counted.
            (_, Some(symbol), Some(esn0))
                if (symbol.max(esn0) + 1..=columns.count).contains(&count) =>
            {
                Ok((Some(symbol), esn0))
            }
            (2, Some(1), None) | (2, None, Some(0)) if columns.count == 2 => {
                Err("is under a header that must name both columns, as symbol and esn0".into())
            }
            (2, ..) => Ok((Some(0), 1)),
            (_, Some(_), Some(_)) => {
                Err(format!("has {count} values, and its header {}", columns.count))
            }
            _ => Err(format!(
                "has {count} numbers, and must have SYMBOL ESN0, or ESN0 alone, unless a header names the columns symbol and esn0"
            )),
        }
    }
}

pub(super) struct PlanText {
    table: Table,
    columns: Option<Columns>,
}

/// Whether a cell is one word beside its unit, and so no part of a sentence.
fn is_name(cell: &str) -> bool {
    let is_unit = |word: &str| word == "in" || word.trim_matches(['(', ')', '[', ']']) == "dB";
    cell.split_whitespace().filter(|word| !is_unit(word)).count() <= 1
}

/// Whether a symbol is written as 150.000 or 150,000.
fn may_have_thousands(text: &str) -> bool {
    let mut groups = text.split([',', '.']);
    groups.next().is_some_and(|first| (1..1000).contains(&first.parse().unwrap_or(0)))
        && groups.next().is_some_and(|second| second.split(' ').next() == Some("000"))
}

impl PlanText {
    pub fn new(reader: Reader) -> io::Result<Self> {
        // The search for a byte order mark waits for three bytes, and a live plan's first line can have two.
        let (head, reader) = peek(reader, 2)?;
        let mark = if head.iter().all(|byte| (1..128).contains(byte)) { "\u{feff}" } else { "" };
        let table = Table::new(Box::new(mark.as_bytes().chain(reader)), true)?.with_pairs();
        Ok(Self { table, columns: None })
    }

    /// The number of the line last read.
    pub fn line(&self) -> usize {
        self.table.line
    }

    /// What else the line could mean, that was read as these fields with this symbol.
    fn ambiguity(&self, fields: &[String], symbol: Option<&String>) -> Option<&'static str> {
        let text = self.table.text();
        let text = text.trim();
        let Some(symbol) = symbol else {
            return text.ends_with([',', ';', '|']).then_some("ends in an empty cell");
        };
        let is_headed = self.columns.is_some_and(|columns| columns.count == fields.len());
        if may_have_thousands(symbol) || !is_headed && may_have_thousands(text) {
            return Some("may have a mark for thousands in its symbol: write plain digits");
        }
        let (whole, digits) = text.split_once(',').filter(|_| !is_headed)?;
        let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
        (is_number && (1..=MOST_DB as u32).contains(&whole.parse().ok()?))
            .then_some("may be two numbers or one with a decimal comma: write a space or a point")
    }

    pub fn next_line(&mut self) -> io::Result<Option<Line>> {
        let mut fields = Vec::new();
        self.table.cells(|field, _| {
            fields.extend((fields.len() < MOST_COLUMNS).then(|| field.to_string()));
            Ok(())
        })?;
        if fields.is_empty() {
            return Ok(None);
        }
        // A title or a row of units may stand beside the header.
        let named = |columns: &Columns| columns.symbol.iter().chain(&columns.esn0).count();
        let plausible = std::mem::take(&mut self.table.headers).into_iter().filter_map(|header| {
            let columns = Columns::of(&header.names);
            let is_plain = header.is_sure || header.names.iter().all(|name| is_name(name));
            let names_both = is_plain && named(&columns) == 2;
            let evidence = [header.is_sure, names_both, columns.count == fields.len()];
            (evidence.into_iter().filter(|&holds| holds).count() > 1).then_some(columns)
        });
        self.columns = self.columns.or(plausible.max_by_key(named));
        let line = self.line();
        let refusal = |fault: &str| invalid(format!("line {line} {fault}"));
        let (symbol_at, esn0_at) =
            Columns::places(self.columns, fields.len()).map_err(|fault| refusal(&fault))?;
        let value =
            |at: usize| number(&fields[at]).ok_or_else(|| not_a_number(&fields[at], at + 1, line));
        let (symbol, esn0_db) = (symbol_at.map(value).transpose()?, value(esn0_at)?);
        if !(-MOST_DB..=MOST_DB).contains(&esn0_db) {
            return Err(refusal(&format!(
                "has an Es/N0 of {esn0_db}, which must be from -{MOST_DB} to {MOST_DB} dB"
            )));
        }
        if let Some(symbol) =
            symbol.filter(|symbol| !(0.0..=MOST_SYMBOL).contains(symbol) || symbol.fract() != 0.0)
        {
            return Err(refusal(&format!(
                "has symbol {symbol}, which must be a whole number from 0"
            )));
        }
        match self.ambiguity(&fields, symbol_at.map(|at| &fields[at])) {
            Some(doubt) => Err(refusal(doubt)),
            None => Ok(Some((symbol.map(|symbol| symbol as u64), esn0_db))),
        }
    }
}
