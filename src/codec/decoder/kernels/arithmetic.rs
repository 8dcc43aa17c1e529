//! The few operations that the node kernels share.

use crate::codec::llr::{Count, Format};
use crate::codec::simd::Lanes;
use crate::codec::siso::butterfly::Beliefs;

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
    offset: [L::Vector; 2],
) -> L::Vector {
    lanes.sub_wrapping(message, lanes.clamp(message, offset))
}

/// The unsigned costs of a 0 and of a 1, for a bit with this LLR.
#[inline(always)]
pub(super) fn costs_of<T: Count, L: Lanes<T>>(lanes: L, llr: L::Vector) -> [L::Vector; 2] {
    let of_one = lanes.max(llr, lanes.splat(T::zeroed()));
    [lanes.sub_wrapping(of_one, llr), of_one]
}

/// The reverse, saturated.
#[inline(always)]
pub(super) fn llr_of<T: Count, L: Lanes<T>>(
    lanes: L,
    [of_zero, of_one]: [L::Vector; 2],
) -> L::Vector {
    // Flipping the top bits makes a signed subtraction saturate the unsigned difference.
    let top = lanes.splat(T::wrap(1 << (T::BITS - 1)));
    lanes.sub(lanes.xor(of_one, top), lanes.xor(of_zero, top))
}

/// The cost of either of two alternatives: `min(a, b)`, and if `exact` also `f(0) - f(|a - b|)`.
/// The `f(0)` keeps costs unsigned, and cancels in the end.
#[inline(always)]
pub(super) fn either_cost<T: Count, L: Lanes<T>>(
    lanes: L,
    a: L::Vector,
    b: L::Vector,
    exact: bool,
) -> L::Vector {
    let low = lanes.min_unsigned(a, b);
    if !exact {
        return low;
    }
    lanes.add_unsigned(low, lanes.penalty(lanes.sub_wrapping(lanes.max_unsigned(a, b), low)))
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
        self.lanes.clamp(value, self.total)
    }

    #[inline(always)]
    pub fn message(&self, value: L::Vector) -> L::Vector {
        self.lanes.clamp(value, self.message)
    }

    #[inline(always)]
    pub fn magnitude(&self, magnitude: L::Vector) -> L::Vector {
        self.lanes.min_unsigned(magnitude, self.message[1])
    }
}

/// Signed LLRs in the symmetric range of the totals.
#[derive(Clone, Copy)]
pub(super) struct Llrs<T: Count, L: Lanes<T>> {
    lanes: L,
    range: [L::Vector; 2],
}

impl<T: Count, L: Lanes<T>> Llrs<T, L> {
    #[inline(always)]
    pub fn new(lanes: L, format: &Format) -> Self {
        let limit = format.total_limit();
        Self { lanes, range: [lanes.splat(T::wrap(-limit)), lanes.splat(T::wrap(limit))] }
    }

    /// Brings a total into the range.
    #[inline(always)]
    pub fn admit(self, total: L::Vector) -> L::Vector {
        self.lanes.max(total, self.range[0])
    }
}

impl<T: Count, L: Lanes<T>> Beliefs for Llrs<T, L> {
    type Belief = L::Vector;

    #[inline(always)]
    fn unknown(self) -> L::Vector {
        self.lanes.splat(T::zeroed())
    }

    #[inline(always)]
    fn surely_zero(self) -> L::Vector {
        self.range[1]
    }

    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    fn agree(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.clamp(self.lanes.add(a, b), self.range)
    }

    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    fn parity(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        lanes.negate_where(box_plus(lanes, lanes.magnitude(a), lanes.magnitude(b)), lanes.xor(a, b))
    }
}
