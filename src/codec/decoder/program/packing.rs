//! Steps in about half a byte each, so that the tables of programs take little flash.
//!
//! Most steps stay near the layer of the step before. Such a step is one *nibble*, or half a byte:
//! its place in [`USUAL`]. Any other is [`ESCAPE`], and then the two nibbles of its own byte.

use super::steps::Action::{Check, Code, MinSum, Newest, Oldest};
use super::steps::{Action, Program, Step};

/// The commonest actions, each with the change of layer that leads to it.
const USUAL: [(Action, i8); 14] = [
    (Code, -2),
    (Code, -1),
    (Code, 0),
    (Code, 1),
    (Check, -1),
    (Check, 0),
    (Check, 1),
    (Check, 2),
    (Check, 3),
    (MinSum, -1),
    (MinSum, 0),
    (Newest, 1),
    (Newest, 2),
    (Oldest, 0),
];
/// The break between two programs, after which layers count from 0 again.
const BREAK: u8 = 14;
/// It also fills the last byte, where no step can follow it.
const ESCAPE: u8 = 15;

/// The step that a nibble stands for after `layer`, unless it is [`ESCAPE`].
const fn usual_step(nibble: u8, layer: usize) -> Option<Step> {
    match nibble {
        ESCAPE => None,
        BREAK => Some(Step::BREAK),
        _ => {
            let (action, change) = USUAL[nibble as usize];
            match layer.checked_add_signed(change as isize) {
                Some(layer @ ..=Program::MAX_LAYER) => Some(Step::new(action, layer)),
                _ => None,
            }
        }
    }
}

const fn layer_after(step: Step) -> usize {
    if matches!(step, Step::BREAK) { 0 } else { step.layer() }
}

/// A packed list of steps, with room for the worst case.
pub(super) struct Packed {
    bytes: [u8; 2 * Program::MAX_STEPS],
    nibbles: usize,
}

impl Packed {
    pub const fn new(mut steps: &[Step]) -> Self {
        let (mut packed, mut layer) = (Self { bytes: [0; _], nibbles: 0 }, 0);
        while let [step, rest @ ..] = steps {
            let mut nibble = 0;
            while nibble < ESCAPE
                && !matches!(usual_step(nibble, layer), Some(usual) if usual.0 == step.0)
            {
                nibble += 1;
            }
            packed.push(nibble);
            if nibble == ESCAPE {
                packed.push(step.0 >> 4);
                packed.push(step.0 & 15);
            }
            (layer, steps) = (layer_after(*step), rest);
        }
        if packed.nibbles % 2 == 1 {
            packed.push(ESCAPE);
        }
        packed
    }

    const fn push(&mut self, nibble: u8) {
        self.bytes[self.nibbles / 2] |= nibble << (4 * (self.nibbles % 2));
        self.nibbles += 1;
    }

    pub const fn bytes(&self) -> &[u8] {
        self.bytes.split_at(self.nibbles / 2).0
    }
}

/// The steps that [`Packed::bytes`] hold.
pub(super) const fn unpack(bytes: &[u8]) -> Program {
    const fn nibble(bytes: &[u8], at: usize) -> u8 {
        bytes[at / 2] >> (4 * (at % 2)) & 15
    }
    let (mut program, mut layer, mut at) = (Program::EMPTY, 0, 0);
    while at < 2 * bytes.len() {
        let (step, length) = match usual_step(nibble(bytes, at), layer) {
            Some(step) => (step, 1),
            None if at + 1 == 2 * bytes.len() => break,
            None => (Step(nibble(bytes, at + 1) << 4 | nibble(bytes, at + 2)), 3),
        };
        program.extend(&[step]);
        (layer, at) = (layer_after(step), at + length);
    }
    program
}

#[cfg(test)]
#[test]
fn any_two_steps_come_back() {
    for pair in 0..=u16::MAX {
        let steps = pair.to_le_bytes().map(Step);
        assert!(unpack(Packed::new(&steps).bytes()).as_slice() == steps, "{pair:#x}");
    }
    let longest = [Step::new(Oldest, 50), Step::new(Oldest, 0)].repeat(128);
    assert!(unpack(Packed::new(&longest[1..]).bytes()).as_slice() == &longest[1..]);
}
