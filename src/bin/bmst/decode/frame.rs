//! Decodes one frame, which may be short, or cut anywhere.

use crate::any_decoder::{AnyDecoder, Input};
use crate::failure::Outcome;
use crate::options::link::Link;

/// The zeros that fill a stream's last byte.
const PADDING: u64 = 7;

/// Each sub-block's bits, and whether it settled.
pub type SubBlocks = Vec<(Vec<u8>, bool)>;

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// The tail is there, and agrees with the decisions.
    Terminated,
    /// The frame has the length of a whole one, but its tail disagrees.
    WrongTail,
    /// The stream stops where it cannot.
    Cut,
    /// The stream stops between two sub-blocks, and what comes last is no tail.
    NoTail,
}

#[derive(Clone, Copy)]
pub struct Ending {
    pub end: End,
    pub is_last: bool,
}

pub struct Frame<'a, F> {
    decoder: &'a mut AnyDecoder,
    link: &'a Link,
    /// Takes each sub-block's bits, and whether it settled.
    emit: F,
    pushed: u64,
    last_settled: Option<bool>,
    /// The last, incomplete sub-block of the stream and its LLRs, once that has come.
    rest: Option<(Input, usize)>,
}

impl<'a, F: FnMut(&[u8], bool) -> Outcome> Frame<'a, F> {
    pub fn new(decoder: &'a mut AnyDecoder, link: &'a Link, emit: F) -> Self {
        Self { decoder, link, emit, pushed: 0, last_settled: None, rest: None }
    }

    pub fn wants_more(&self) -> bool {
        self.rest.is_none() && self.pushed < self.link.frame_sub_blocks()
    }

    /// Takes a sub-block with `count` LLRs. Fewer than a whole one end the stream.
    pub fn push(&mut self, input: &Input, count: usize) -> Outcome {
        if count < self.link.code_bits() {
            self.rest = Some((input.clone(), count));
            return Ok(());
        }
        self.pushed += 1;
        let Some((bits, status)) = self.decoder.push(input)? else { return Ok(()) };
        self.last_settled = Some(status.settled());
        (self.emit)(bits, status.settled())
    }

    pub fn finish(mut self) -> Outcome<Ending> {
        let Some((rest, count)) = self.rest.take() else {
            while let Some((bits, status)) = self.decoder.finish()? {
                (self.emit)(bits, status.settled())?;
            }
            let end = if self.decoder.tail_matches() { End::Terminated } else { End::WrongTail };
            return Ok(Ending { end, is_last: false });
        };
        let (end, decided) = self.end_of_stream(&rest, count)?;
        decided.iter().try_for_each(|(bits, settled)| (self.emit)(bits, *settled))?;
        self.decoder.reset();
        Ok(Ending { end, is_last: true })
    }

    /// A last frame may be short or cut, and only decoding it both ways can tell which.
    fn end_of_stream(&mut self, rest: &Input, count: usize) -> Outcome<(End, SubBlocks)> {
        let memory = self.link.memory;
        if self.pushed * self.link.code_bits() as u64 + count as u64 <= PADDING {
            return Ok((End::Terminated, Vec::new()));
        }
        let mut as_short = None;
        if count as u64 <= PADDING && self.pushed > memory as u64 {
            let mut trial = self.decoder.clone();
            let decided = drain(&mut trial, [])?;
            if trial.tail_matches() && settled(&decided) == decided.len() {
                return Ok((End::Terminated, decided));
            }
            as_short = Some((trial.tail_matches(), decided));
        }
        // Erasures stand in for what is missing, up to where the frame must have ended. Beyond
        // the window's reach, the tail that `finish` assumes misleads no decision that is kept.
        let erasure = self.decoder.input();
        let arrived = self.pushed + u64::from(count > 0);
        let missing = (self.link.frame_sub_blocks() - arrived).min(2 * memory as u64 + 1);
        let inputs = (count > 0).then_some(rest).into_iter().chain((0..missing).map(|_| &erasure));
        let mut decided = drain(self.decoder, inputs)?;
        let invented = (arrived + missing - memory as u64).saturating_sub(arrived);
        decided.truncate(decided.len() - invented as usize);
        // Where the frame was lost before its end, nothing speaks for a cut.
        let was_lost = !self.last_settled.or(decided.first().map(|first| first.1)).unwrap_or(true);
        Ok(match as_short {
            // A decoder bends its last decisions to fit a false tail, but they do not settle.
            Some((true, short)) if settled(&short) >= settled(&decided[..short.len()]) => {
                (End::Terminated, short)
            }
            Some((false, short)) if was_lost => (End::WrongTail, short),
            Some(_) => (End::NoTail, decided),
            None => (End::Cut, decided),
        })
    }
}

fn settled(decided: &[(Vec<u8>, bool)]) -> usize {
    decided.iter().filter(|(_, settled)| *settled).count()
}

/// Pushes `inputs` and finishes the frame.
fn drain<'a>(
    decoder: &mut AnyDecoder,
    inputs: impl IntoIterator<Item = &'a Input>,
) -> Outcome<SubBlocks> {
    let mut decided = Vec::new();
    for input in inputs {
        decided
            .extend(decoder.push(input)?.map(|(bits, status)| (bits.to_vec(), status.settled())));
    }
    while let Some((bits, status)) = decoder.finish()? {
        decided.push((bits.to_vec(), status.settled()));
    }
    Ok(decided)
}
