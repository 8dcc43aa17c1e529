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
pub(super) const fn next_of(list: &mut &str) -> Result<Program> {
    let mut end = 0;
    while end < list.len() && list.as_bytes()[end] != b';' {
        end += 1;
    }
    let (text, rest) = list.split_at(end);
    *list = rest.split_at(!rest.is_empty() as usize).1;
    Program::new(text)
}

impl Ladder {
    /// Reads programs between semicolons. Steps and semicolons together may number 255.
    pub const fn new(mut text: &str) -> Result<Self> {
        let mut all = Program::EMPTY;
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
        rungs_of(&self.0)
    }

    /// The deepest layer that the first rung names.
    pub(crate) const fn least_depth(&self) -> usize {
        let (mut depth, mut rest) = (0, self.0.as_slice());
        while let [step, after @ ..] = rest
            && !matches!(*step, Step::BREAK)
        {
            depth = if step.layer() > depth { step.layer() } else { depth };
            rest = after;
        }
        depth
    }
}

/// The rungs of a ladder's steps. A program is a ladder of one rung.
pub(super) fn rungs_of(steps: &Program) -> impl Iterator<Item = Program> {
    steps.as_slice().split(|step| *step == Step::BREAK).map(|steps| {
        let mut rung = Program::EMPTY;
        rung.extend(steps);
        rung
    })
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
