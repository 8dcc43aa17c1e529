//! A program, and its text.

use crate::codec::error::{Error, Result};
use core::{fmt, str::FromStr};

/// What a step does to its layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Code,
    Check,
    MinSum,
    Newest,
    Oldest,
}

impl Action {
    pub const ALL: [Self; 5] = [Self::Code, Self::Check, Self::MinSum, Self::Newest, Self::Oldest];
    const LETTERS: [u8; 5] = *b"KCMNO";

    pub const fn letter(self) -> char {
        Self::LETTERS[self as usize] as char
    }
}

/// An action and a layer, in one byte so that settings stay small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Step(pub(super) u8);

impl Step {
    /// The one value that is no step. It stands between the rungs of a ladder.
    pub const BREAK: Self = Self(u8::MAX);

    /// For a layer up to [`Program::MAX_LAYER`].
    pub const fn new(action: Action, layer: usize) -> Self {
        Self((layer * Action::ALL.len() + action as usize) as u8)
    }

    pub const fn action(self) -> Action {
        Action::ALL[self.0 as usize % Action::ALL.len()]
    }

    pub const fn layer(self) -> usize {
        self.0 as usize / Action::ALL.len()
    }
}

/// The updates of one pass over the window, after which the oldest layer is decided.
///
/// Each step is a letter and a layer, counted from the oldest undecided one. `K` updates the code.
/// `C` updates the check by A-min\*, and `M` by offset min-sum. `N` and `O` update one edge of
/// it: the newest layer's, or the oldest's.
///
/// ```
/// use bmst::options::Program;
/// const SHORT: Program = match Program::new("C0 N1 K1 O1 K0") { Ok(it) => it, Err(_) => panic!() };
/// assert_eq!((SHORT.steps(), SHORT.depth()), (5, 1));
/// assert!(Program::new("C0 X1").unwrap_err().to_string().contains("step 2"));
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Program {
    steps: [Step; Self::MAX_STEPS],
    count: u8,
}

const fn is_separator(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b','
}

/// The error for step `number`, whose text `rest` starts with.
const fn malformed(number: usize, rest: &[u8], rule: &'static str) -> Error {
    let mut text = [0; 8];
    let mut at = 0;
    while at < text.len() && at < rest.len() && !is_separator(rest[at]) {
        text[at] = if rest[at].is_ascii_graphic() { rest[at] } else { b'?' };
        at += 1;
    }
    Error::Step { number, text, rule }
}

/// See [`Program::rounds`].
pub(crate) fn rounds_of(steps: &[Step]) -> usize {
    let is_shared = |pair: &&[Step]| {
        !matches!(pair[0].action(), Action::Code | Action::Oldest)
            && pair[1] == Step::new(Action::Code, pair[0].layer())
    };
    let decides = steps.last() != Some(&Step::new(Action::Code, 0));
    steps.len() - steps.windows(2).filter(is_shared).count() + usize::from(decides)
}

impl Program {
    /// The most steps.
    pub const MAX_STEPS: usize = 255;
    /// The deepest layer that a step can name.
    pub const MAX_LAYER: usize = 50;
    pub(crate) const EMPTY: Self = Self { steps: [Step(0); Self::MAX_STEPS], count: 0 };

    /// Reads steps such as `C0 N1 K1 O1 K0`. Spaces or commas between them are optional.
    ///
    /// # Errors
    /// If there is no step, more than 255, or a malformed one, which the error names.
    pub const fn new(text: &str) -> Result<Self> {
        Self::from_ascii(text.as_bytes())
    }

    pub(super) const fn from_ascii(mut rest: &[u8]) -> Result<Self> {
        let mut program = Self::EMPTY;
        while let [letter, after @ ..] = rest {
            let start = core::mem::replace(&mut rest, after);
            if is_separator(*letter) {
                continue;
            }
            let number = program.steps() + 1;
            let mut action = 0;
            while Action::LETTERS[action] != letter.to_ascii_uppercase() {
                action += 1;
                if action == Action::ALL.len() {
                    return Err(malformed(number, start, "start with K, C, M, N or O"));
                }
            }
            let mut layer = 0;
            while let [digit @ b'0'..=b'9', after @ ..] = rest
                && layer <= Self::MAX_LAYER
            {
                layer = 10 * layer + (*digit - b'0') as usize;
                rest = after;
            }
            let runs_on =
                matches!(rest, [next, ..] if !is_separator(*next) && !next.is_ascii_alphabetic());
            if rest.len() == after.len() || layer > Self::MAX_LAYER || runs_on {
                return Err(malformed(number, start, "end in a layer from 0 to 50"));
            } else if number > Self::MAX_STEPS {
                return Err(malformed(number, start, "go: a program has at most 255"));
            }
            program.push(Action::ALL[action], layer);
        }
        if program.count == 0 {
            return Err(Error::Invalid { name: "program", rule: "at least one step, such as K0" });
        }
        Ok(program)
    }

    /// How many steps it has.
    pub const fn steps(&self) -> usize {
        self.count as usize
    }

    /// The deepest layer that it names.
    pub const fn depth(&self) -> usize {
        let mut depth = 0;
        let mut rest = self.as_slice();
        while let [step, after @ ..] = rest {
            depth = if step.layer() > depth { step.layer() } else { depth };
            rest = after;
        }
        depth
    }

    /// The *rounds* that the RTL core takes for it, which all take the same clocks. Each step is
    /// one, but a `K` shares the round of a `C`, `M` or `N` on its layer just before it. The
    /// decision is one more, unless the last step is `K0`.
    pub fn rounds(&self) -> usize {
        rounds_of(self.as_slice())
    }

    pub(crate) const fn as_slice(&self) -> &[Step] {
        self.steps.split_at(self.steps()).0
    }

    /// Whether it has at most `most_steps`, and names no layer beyond `delay`.
    pub(crate) const fn fits(&self, most_steps: usize, delay: usize) -> bool {
        self.steps() <= most_steps && self.depth() <= delay
    }

    /// For a program that is not full.
    pub(crate) const fn push(&mut self, action: Action, layer: usize) {
        self.extend(&[Step::new(action, layer)]);
    }

    /// For steps that fit.
    pub(crate) const fn extend(&mut self, mut steps: &[Step]) {
        while let [step, rest @ ..] = steps {
            self.steps[self.count as usize] = *step;
            self.count += 1;
            steps = rest;
        }
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(text)
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.as_slice().iter().enumerate().try_for_each(|(at, step)| {
            write!(
                f,
                "{}{}{}",
                if at == 0 { "" } else { " " },
                step.action().letter(),
                step.layer()
            )
        })
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Program({self})")
    }
}
