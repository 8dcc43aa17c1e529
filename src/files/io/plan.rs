//! A plan: the Es/N0 to expect from each symbol on, as a text table.

use super::plan_text::{Line, MOST_DB, PlanText};
use super::reading::{Reader, invalid};
use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

/// A live plan forgets what is further back than the longest unit and its beacon.
const KEPT_SYMBOLS: u64 = 1 << 25;
/// So many lines of a live plan can wait to be taken.
const WAITING_LINES: usize = 1 << 16;
const NO_LINE: &str = "it has no line with an Es/N0";

/// A line of a live plan, or `None` when its writer has gone.
type Arrival = io::Result<Option<Line>>;

/// The symbols at which lines came that hold from now, since their writer began.
#[derive(Clone, Copy, Debug)]
struct Beats {
    first: u64,
    last: u64,
    count: u64,
}

/// Es/N0 against time. Each line of its text is `SYMBOL ESN0`, or `ESN0` alone to hold from now.
///
/// The first line also holds for the symbols before it. Under a header that names the columns `symbol`
/// and `esn0`, those may stand anywhere among others.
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
    live: Option<Mutex<mpsc::Receiver<Arrival>>>,
    has_line: bool,
    beats: Option<Beats>,
}

/// Hands over the lines of each source in turn, for as long as anybody takes them.
fn pass_on(
    sources: impl Iterator<Item = io::Result<Reader>>,
    hand_over: &mpsc::SyncSender<Arrival>,
) -> Option<()> {
    for (source, turn) in sources.zip(0u64..) {
        let mut text = match source.and_then(PlanText::new) {
            Ok(text) => text,
            Err(error) => return hand_over.send(Err(error)).ok(),
        };
        let mut is_news = turn == 0;
        while let Some(line) = text.next_line().transpose() {
            let can_go_on =
                line.as_ref().err().is_none_or(|error| error.kind() == io::ErrorKind::InvalidData);
            hand_over.send(line.map(Some)).ok().filter(|()| can_go_on)?;
            is_news = true;
        }
        if is_news {
            hand_over.send(Ok(None)).ok()?;
        }
    }
    Some(())
}

impl Plan {
    /// One Es/N0 throughout.
    pub fn constant(esn0_db: f64) -> Self {
        Self::starting((None, esn0_db))
    }

    fn starting((symbol, esn0_db): Line) -> Self {
        let steps = BTreeMap::from([(symbol.unwrap_or(0), esn0_db)]);
        Self { steps, live: None, has_line: true, beats: None }
    }

    /// Reads a whole plan, whose symbols must be in order. Its "now" is symbol 0.
    ///
    /// # Errors
    /// If reading fails, or the plan is empty or has a malformed line.
    pub fn read(reader: Reader) -> io::Result<Self> {
        let mut text = PlanText::new(reader)?;
        let mut plan = Self::starting(text.next_line()?.ok_or_else(|| invalid(NO_LINE))?);
        while let Some((symbol, esn0_db)) = text.next_line()? {
            let latest = plan.steps.last_key_value().map_or(0, |(&latest, _)| latest);
            let symbol = symbol.unwrap_or(0);
            if symbol < latest {
                let line = text.line();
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
        Self::listen([Ok(reader)].into_iter(), Duration::MAX)
    }

    /// The same for several sources in turn, such as the writers of a named pipe. The thread opens them,
    /// and the first line is awaited only for `patience`. Until one comes, the plan has its lowest Es/N0.
    ///
    /// # Errors
    /// Those of [`Self::follow`].
    pub fn listen(
        sources: impl Iterator<Item = io::Result<Reader>> + Send + 'static,
        patience: Duration,
    ) -> io::Result<Self> {
        let (hand_over, live) = mpsc::sync_channel(WAITING_LINES);
        std::thread::Builder::new().spawn(move || pass_on(sources, &hand_over))?;
        let plan = match live.recv_timeout(patience) {
            Ok(first) => Self::starting(first?.ok_or_else(|| invalid(NO_LINE))?),
            Err(_) => Self { has_line: false, ..Self::constant(-MOST_DB) },
        };
        Ok(Self { live: Some(Mutex::new(live)), ..plan })
    }

    /// Whether any line has come.
    pub fn has_line(&self) -> bool {
        self.has_line
    }

    /// Takes the lines that have come by symbol `now`. A bad line changes nothing.
    ///
    /// # Errors
    /// If a line that has come could not be read, or is malformed.
    pub fn update(&mut self, now: u64) -> io::Result<()> {
        let Some(Ok(live)) = self.live.as_mut().map(Mutex::get_mut) else { return Ok(()) };
        for arrival in live.try_iter().take(WAITING_LINES) {
            let Some((symbol, esn0_db)) = arrival? else {
                self.beats = None;
                continue;
            };
            if !std::mem::replace(&mut self.has_line, true) {
                self.steps.clear();
            }
            self.steps.insert(symbol.unwrap_or(now), esn0_db);
            let Beats { first, last, count } =
                self.beats.unwrap_or(Beats { first: now, last: now, count: 0 });
            self.beats = symbol.is_none().then(|| Beats {
                first,
                last: now,
                count: count + u64::from(now > last),
            });
        }
        while self.steps.keys().nth(1).is_some_and(|&second| second + KEPT_SYMBOLS < now) {
            self.steps.pop_first();
        }
        Ok(())
    }

    /// Whether a steady run of lines, as of feedback, has stopped while its writer is still there. The
    /// silence up to symbol `now` must be longer than `least` symbols, and than four of the usual gaps.
    pub fn has_fallen_silent(&self, now: u64, least: u64) -> bool {
        const STEADY: u64 = 4;
        self.beats.is_some_and(|Beats { first, last, count }| {
            count >= STEADY
                && now.saturating_sub(last) > least.max(last.saturating_sub(first) / count * 4)
        })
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
