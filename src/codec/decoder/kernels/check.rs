//! The `+` node: a layer's parity checks, updated on the running totals.

use super::arithmetic::{LeastOfOthers, Limits, box_plus, short_box_plus};
use super::plane::Plane;
use super::wires::{MAX_DEGREE, Port, Wires};
use crate::codec::llr::{Count, Format};
use crate::codec::simd::unrolling::Family;
use crate::codec::simd::{Kernel, Lanes, Position, Tracks, Walk};

/// How the magnitudes of two inputs combine: by ⊞, by ⊞ without its smaller term, or by their minimum.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Chain {
    BoxPlus,
    Short,
    Min,
}
pub(super) const BOX_PLUS: u8 = Chain::BoxPlus as u8;
pub(super) const SHORT: u8 = Chain::Short as u8;
pub(super) const MIN: u8 = Chain::Min as u8;
/// As a loop's parameter: whichever the checks have.
pub(super) const ANY: u8 = u8::MAX;

#[inline(always)]
fn chained<T: Count, L: Lanes<T>>(lanes: L, chain: u8, a: L::Vector, b: L::Vector) -> L::Vector {
    match chain {
        BOX_PLUS => box_plus(lanes, a, b),
        SHORT => short_box_plus(lanes, a, b),
        _ => lanes.min_unsigned(a, b),
    }
}

#[inline(never)]
fn chained_apart<T: Count, L: Lanes<T>>(
    lanes: &L,
    chain: u8,
    a: L::Vector,
    b: L::Vector,
) -> L::Vector {
    chained(*lanes, chain, a, b)
}

/// Every check of a layer, over `ports`.
///
/// ```text
/// input = total - message;  others = |channel| chained with every |input| but the weakest
/// size  = others for the weakest input, and others ⊞ weakest for the rest; by min-sum, less the offset
/// total = input ± size, minus if an odd number of the channel and the other inputs are negative
/// ```
pub(crate) struct Checks<'a, T> {
    pub wires: Wires<'a, T>,
    pub channel: Plane<'a, T>,
    pub ports: &'a [Port<'a, T>],
    pub format: &'a Format,
    pub chain: Chain,
    pub offset: i32,
}

/// Some rows of a layer's checks: the tracks of their totals, and the number of the first.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a, T> {
    pub checks: &'a Checks<'a, T>,
    pub tracks: &'a Tracks<'a, T>,
    pub first: usize,
}

/// One copy of the loop. `ROOM` is the degree, or `MAX_DEGREE` for any. `NARROW` clamps to short
/// words. `ALL` updates every edge, and else only the first is: it gets the channel chained with
/// all other inputs.
pub(super) struct CheckLoop<
    'a,
    T,
    const ROOM: usize,
    const CHAIN: u8,
    const NARROW: bool,
    const ALL: bool,
>(pub Batch<'a, T>);

impl<T: Count, const ROOM: usize, const CHAIN: u8, const NARROW: bool, const ALL: bool> Kernel<T>
    for CheckLoop<'_, T, ROOM, CHAIN, NARROW, ALL>
{
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        self.0.run_rows::<L, ROOM, CHAIN, NARROW, ALL>(lanes);
    }
}

/// Besides its totals, an edge has planes of old and new messages.
const OLD: usize = 0;
const NEW: usize = 1;

/// One vector of checks, and the constants that it needs.
struct Node<'a, T: Count, L: Lanes<T>, const NARROW: bool> {
    lanes: L,
    limits: Limits<T, L>,
    chain: u8,
    offset: L::Vector,
    step: Position<'a, L::Vector, 2>,
}

impl<T: Count> Batch<'_, T> {
    #[inline(always)]
    fn run_rows<
        L: Lanes<T>,
        const ROOM: usize,
        const CHAIN: u8,
        const NARROW: bool,
        const ALL: bool,
    >(
        &self,
        lanes: L,
    ) {
        let Self { checks, tracks, first } = *self;
        let degree = if ROOM == MAX_DEGREE { checks.ports.len().clamp(1, ROOM) } else { ROOM };
        let limits = Limits::new(lanes, checks.format);
        let chain = if CHAIN == ANY { checks.chain as u8 } else { CHAIN };
        let offset = lanes.splat(T::wrap(checks.offset));
        let mut walk = Walk::<T, L::Vector, ROOM, 2>::new(tracks, degree);
        for (edge, Port { old, new, .. }) in checks.ports[..degree].iter().enumerate() {
            walk.set_plain(edge, OLD, old.onward(first), old.pitch);
            if ALL || edge == 0 {
                walk.set_plain(edge, NEW, new.onward(first), new.pitch);
            }
        }
        walk.set_common(checks.channel.onward(first), checks.channel.pitch);
        let mut inputs = [offset; ROOM];
        while let Some(mut run) = walk.run() {
            while let Some(step) = run.step() {
                let node = Node::<T, L, NARROW> { lanes, limits, chain, offset, step };
                for (edge, input) in inputs[..degree].iter_mut().enumerate() {
                    *input = node.input(edge);
                }
                let channel = step.common();
                if const { ALL && CHAIN == MIN } {
                    node.tell_least_of_others(channel, &inputs);
                } else if ALL {
                    node.tell_all(channel, &inputs[..degree]);
                } else {
                    node.tell_first::<false>(channel, &inputs[..degree], 0);
                }
            }
        }
    }
}

impl<T: Count, L: Lanes<T>, const NARROW: bool> Node<'_, T, L, NARROW> {
    #[inline(always)]
    fn input(&self, edge: usize) -> L::Vector {
        let input = self.lanes.sub(self.step.wrapping(edge), self.step.plain(edge, OLD).get());
        if NARROW { self.limits.total(input) } else { input }
    }

    /// On a microcontroller, the loop that clamps every edge runs only for short words. There it `IS_RARE`,
    /// and makes a call here, which saves flash.
    #[inline(always)]
    fn chained<const IS_RARE: bool>(&self, a: L::Vector, b: L::Vector) -> L::Vector {
        if const { IS_RARE && matches!(L::FAMILY, Family::Dsp) } {
            return chained_apart(&self.lanes, self.chain, a, b);
        }
        chained(self.lanes, self.chain, a, b)
    }

    /// A message's size, with min-sum's offset taken off, and cut to the word.
    #[inline(always)]
    fn finished(&self, size: L::Vector) -> L::Vector {
        let size =
            if self.chain == MIN { self.lanes.sub_unsigned(size, self.offset) } else { size };
        if NARROW { self.limits.magnitude(size) } else { size }
    }

    #[inline(always)]
    fn tell(&self, edge: usize, input: L::Vector, size: L::Vector, sign: L::Vector) {
        let total = self.lanes.add(input, self.lanes.negate_where(size, sign));
        let total = if NARROW { self.limits.total(total) } else { total };
        self.step.target(edge).set(total);
        // Keeping what was really added lets the next update take exactly that away.
        self.step.plain(edge, NEW).set(self.lanes.sub_wrapping(total, input));
    }

    #[inline(always)]
    fn tell_first<const IS_RARE: bool>(
        &self,
        channel: L::Vector,
        inputs: &[L::Vector],
        edge: usize,
    ) {
        let mut parity = channel;
        let mut size = self.lanes.magnitude(channel);
        for &input in &inputs[1..] {
            parity = self.lanes.xor(parity, input);
            size = self.chained::<IS_RARE>(size, self.lanes.magnitude(input));
        }
        self.tell(edge, inputs[0], self.finished(size), parity);
    }

    /// What [`Self::tell_all`] gives under min-sum, in fewer operations.
    #[inline(always)]
    fn tell_least_of_others<const DEGREE: usize>(
        &self,
        channel: L::Vector,
        inputs: &[L::Vector; DEGREE],
    ) {
        let mut others = LeastOfOthers::<T, L, DEGREE>::new(self.lanes, Some(channel));
        for (edge, &input) in inputs.iter().enumerate() {
            others.hear(edge, input);
        }
        for edge in (0..DEGREE).rev() {
            let (size, sign) = others.answer(edge, inputs[edge]);
            self.tell(edge, inputs[edge], self.finished(size), sign);
        }
    }

    #[inline(always)]
    fn tell_all(&self, channel: L::Vector, inputs: &[L::Vector]) {
        let lanes = self.lanes;
        // With two inputs, the exact value for each costs no more.
        if let [first, second] = *inputs {
            self.tell_first::<NARROW>(channel, &[first, second], 0);
            return self.tell_first::<NARROW>(channel, &[second, first], 1);
        }
        let mut parity = lanes.xor(channel, inputs[0]);
        let mut weakest = lanes.magnitude(inputs[0]);
        let mut others = lanes.magnitude(channel);
        for &input in &inputs[1..] {
            parity = lanes.xor(parity, input);
            others =
                self.chained::<NARROW>(others, lanes.max_unsigned(weakest, lanes.magnitude(input)));
            weakest = lanes.min_unsigned(weakest, lanes.magnitude(input));
        }
        let shared = match self.chain {
            MIN => lanes.min_unsigned(others, weakest),
            _ => box_plus(lanes, others, weakest),
        };
        let (others, shared) = (self.finished(others), self.finished(shared));
        for (edge, &input) in inputs.iter().enumerate() {
            let size = lanes.select_equal(lanes.magnitude(input), weakest, others, shared);
            self.tell(edge, input, size, lanes.xor(parity, input));
        }
    }
}
