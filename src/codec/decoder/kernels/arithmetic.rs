//! The few operations that the node kernels share.

use crate::codec::llr::{Count, Format};
use crate::codec::simd::Lanes;

/// `a ⊞ b` on magnitudes: `min(a, b) + f(a + b) - f(|a - b|)`, not below zero.
#[inline(always)]
pub(super) fn box_plus<T: Count, L: Lanes<T>>(lanes: L, a: L::Vector, b: L::Vector) -> L::Vector {
    let low = lanes.min_unsigned(a, b);
    let distance = lanes.sub_wrapping(lanes.max_unsigned(a, b), low);
    let raised = lanes.add_unsigned(low, lanes.correction(lanes.add_unsigned(a, b)));
    lanes.sub_unsigned(raised, lanes.correction(distance))
}

/// `box_plus` without `f(a + b)`, which is small unless both are weak.
#[inline(always)]
pub(super) fn short_box_plus<T: Count, L: Lanes<T>>(
    lanes: L,
    a: L::Vector,
    b: L::Vector,
) -> L::Vector {
    let low = lanes.min_unsigned(a, b);
    lanes.sub_unsigned(low, lanes.correction(lanes.sub_wrapping(lanes.max_unsigned(a, b), low)))
}

/// Moves a message toward zero by an offset, which comes with both signs.
#[inline(always)]
pub(super) fn reduced<T: Count, L: Lanes<T>>(
    lanes: L,
    message: L::Vector,
    [low, high]: [L::Vector; 2],
) -> L::Vector {
    lanes.sub_wrapping(message, lanes.min(lanes.max(message, low), high))
}

/// For each input of a parity check, the least magnitude and the parity of all the others.
///
/// That least is the lesser of the least before an input and the least after it. So a caller gives
/// every input to `hear`, and then asks `answer` about each, from the last back to the first.
pub(super) struct LeastOfOthers<T: Count, L: Lanes<T>, const PLACES: usize> {
    lanes: L,
    before: [L::Vector; PLACES],
    heard: L::Vector,
    answered: L::Vector,
    parity: L::Vector,
}

impl<T: Count, L: Lanes<T>, const PLACES: usize> LeastOfOthers<T, L, PLACES> {
    /// A check that also has the input `channel`, which needs no answer.
    #[inline(always)]
    pub fn new(lanes: L, channel: Option<L::Vector>) -> Self {
        let largest = lanes.splat(T::wrap(-1));
        let (heard, parity) = match channel {
            Some(channel) => (lanes.magnitude(channel), channel),
            None => (largest, lanes.splat(T::zeroed())),
        };
        Self { lanes, before: [largest; PLACES], heard, answered: largest, parity }
    }

    #[inline(always)]
    pub fn hear(&mut self, place: usize, input: L::Vector) {
        self.before[place] = self.heard;
        self.heard = self.lanes.min_unsigned(self.heard, self.lanes.magnitude(input));
        self.parity = self.lanes.xor(self.parity, input);
    }

    /// The least magnitude of the others, and a value that has the sign of their parity.
    #[inline(always)]
    pub fn answer(&mut self, place: usize, input: L::Vector) -> (L::Vector, L::Vector) {
        let least = self.lanes.min_unsigned(self.before[place], self.answered);
        self.answered = self.lanes.min_unsigned(self.answered, self.lanes.magnitude(input));
        (least, self.lanes.xor(self.parity, input))
    }
}

/// Clamps to the word lengths of a format. Messages and totals are two's complement.
#[derive(Clone, Copy)]
pub(super) struct Limits<T: Count, L: Lanes<T>> {
    lanes: L,
    message: [L::Vector; 2],
    total: [L::Vector; 2],
}

impl<T: Count, L: Lanes<T>> Limits<T, L> {
    #[inline(always)]
    pub fn new(lanes: L, format: &Format) -> Self {
        let message = format.message_limit();
        let total = format.total_limit();
        Self {
            lanes,
            message: [lanes.splat(T::wrap(-message - 1)), lanes.splat(T::wrap(message))],
            total: [lanes.splat(T::wrap(-total - 1)), lanes.splat(T::wrap(total))],
        }
    }

    #[inline(always)]
    pub fn total(&self, value: L::Vector) -> L::Vector {
        self.lanes.min(self.lanes.max(value, self.total[0]), self.total[1])
    }

    #[inline(always)]
    pub fn message(&self, value: L::Vector) -> L::Vector {
        self.lanes.min(self.lanes.max(value, self.message[0]), self.message[1])
    }

    #[inline(always)]
    pub fn magnitude(&self, magnitude: L::Vector) -> L::Vector {
        self.lanes.min_unsigned(magnitude, self.message[1])
    }
}
