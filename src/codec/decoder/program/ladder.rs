//! A ladder of programs, and its text.

use super::steps::{Program, Step};
use crate::codec::error::{Error, Result};
use core::{fmt, str::FromStr};

/// The first passes that [`Schedule::Swift`](crate::options::Schedule::Swift) chooses from: programs
/// from the cheapest up, each of which is a *rung*.
///
/// ```
/// let ladder: bmst::options::Ladder = "C0 K0; N1 K1 O1 K0".parse()?;
/// assert_eq!(ladder.rungs().map(|rung| rung.depth()).collect::<Vec<_>>(), [0, 1]);
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ladder(
    /// All steps, with a [`Step::BREAK`] between rungs. So a ladder fits where settings keep a program.
    pub(crate) Program,
);

/// Takes the first of a list of programs between semicolons.
const fn next_of(list: &mut &[u8]) -> Result<Program> {
    let mut end = 0;
    while end < list.len() && list[end] != b';' {
        end += 1;
    }
    let (text, rest) = list.split_at(end);
    *list = if let [_, rest @ ..] = rest { rest } else { rest };
    Program::from_ascii(text)
}

impl Ladder {
    /// Reads programs between semicolons. Steps and semicolons together may number 255.
    ///
    /// # Errors
    /// If a program is malformed or empty, or there are too many steps.
    pub const fn new(text: &str) -> Result<Self> {
        let (mut all, mut text) = (Program::EMPTY, text.as_bytes());
        loop {
            let rung = match next_of(&mut text) {
                Ok(rung) => rung,
                Err(error) => return Err(error),
            };
            if all.steps() + rung.steps() + !text.is_empty() as usize > Program::MAX_STEPS {
                return Err(Error::Invalid {
                    name: "ladder",
                    rule: "at most 255 steps and semicolons",
                });
            }
            all.extend(rung.as_slice());
            if text.is_empty() {
                return Ok(Self(all));
            }
            all.extend(&[Step::BREAK]);
        }
    }

    /// Its programs, the cheapest first.
    pub fn rungs(&self) -> impl Iterator<Item = Program> {
        (0..).map_while(|number| self.rung(number))
    }

    /// The rung of this number, counted from 0. The steps of a program are a ladder of one rung.
    pub(crate) const fn rung(&self, mut number: usize) -> Option<Program> {
        let (mut rung, mut rest) = (Program::EMPTY, self.0.as_slice());
        while let [step, after @ ..] = rest {
            match (*step, number) {
                (Step::BREAK, 0) => break,
                (Step::BREAK, _) => number -= 1,
                (_, 0) => rung.extend(&[*step]),
                _ => {}
            }
            rest = after;
        }
        if rung.steps() > 0 { Some(rung) } else { None }
    }

    /// Its cheapest program.
    pub(crate) const fn first_rung(&self) -> Program {
        match self.rung(0) {
            Some(rung) => rung,
            None => Program::EMPTY,
        }
    }
}

impl FromStr for Ladder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(text)
    }
}

impl fmt::Display for Ladder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut rungs = self.rungs().enumerate();
        rungs.try_for_each(|(at, rung)| write!(f, "{}{rung}", if at == 0 { "" } else { "; " }))
    }
}

impl fmt::Debug for Ladder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Ladder({self})")
    }
}
