//! The `+` node: a layer's parity checks, updated on the running totals.

use super::arithmetic::{Limits, box_plus, short_box_plus};
use super::plane::Plane;
use super::wires::{Port, Wires};
use crate::llr::{Count, Format};
use crate::params::MAX_MEMORY;
use crate::simd::unrolling::{EVERYTHING, MOST, NOTHING, USUAL};
use crate::simd::{Dispatch, Engine, Kernel, Lanes, Step, Walk};

pub(crate) const MAX_DEGREE: usize = MAX_MEMORY + 1;

/// How the magnitudes of two inputs combine: by ⊞, by ⊞ without its smaller term, or by their minimum.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Chain {
    BoxPlus,
    Short,
    Min,
}
const BOX_PLUS: u8 = Chain::BoxPlus as u8;
const SHORT: u8 = Chain::Short as u8;
const MIN: u8 = Chain::Min as u8;
/// As a loop's parameter: whichever the checks have.
const ANY: u8 = u8::MAX;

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

/// One copy of the loop, which says whether these lanes have it.
///
/// `ROOM` is the degree, or `MAX_DEGREE` for any. `ALL` says whether all edges are updated, and `NEED` is
/// the least [`Lanes::UNROLLING`] at which the copy is worth its size.
struct Loop<
    'a,
    T,
    const ROOM: usize,
    const CHAIN: u8,
    const NARROW: bool,
    const ALL: bool,
    const NEED: u8,
>(&'a Checks<'a, T>);

impl<
    T: Count,
    const ROOM: usize,
    const CHAIN: u8,
    const NARROW: bool,
    const ALL: bool,
    const NEED: u8,
> Kernel<T> for Loop<'_, T, ROOM, CHAIN, NARROW, ALL, NEED>
{
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) -> bool {
        if const { L::UNROLLING < NEED } {
            return false;
        }
        self.0.run_rows::<L, ROOM, CHAIN, NARROW, ALL>(lanes);
        true
    }
}

/// Runs the copy for the checks' degree, chain and words, where one is listed, and else a general one.
macro_rules! specialised {
    ($checks:ident, $engine:ident, $all:literal, $($need:ident: $($degree:literal $chain:ident $narrow:literal),*;)*) => {{
        let is_narrow = $checks.format.is_narrow();
        let has_run = match ($checks.ports.len(), $checks.chain as u8, is_narrow) {
            $($(($degree, $chain, $narrow) => $engine.run(Loop::<T, $degree, $chain, $narrow, $all, $need>($checks)),)*)*
            _ => false,
        };
        if !has_run && (is_narrow || !$engine.run(Loop::<T, MAX_DEGREE, ANY, false, $all, USUAL>($checks))) {
            $engine.run(Loop::<T, MAX_DEGREE, ANY, true, $all, NOTHING>($checks));
        }
    }};
}

impl<T: Dispatch> Checks<'_, T> {
    pub fn update(&self, engine: &Engine) {
        // Low rates go deepest, and never use the short ⊞.
        specialised!(self, engine, true,
            USUAL: 2 BOX_PLUS false, 3 SHORT false, 4 SHORT false, 5 SHORT false;
            MOST: 3 BOX_PLUS false, 4 BOX_PLUS false, 5 BOX_PLUS false, 6 BOX_PLUS false, 6 SHORT false;
            EVERYTHING: 7 BOX_PLUS false, 8 BOX_PLUS false, 9 BOX_PLUS false,
                2 MIN false, 3 MIN false, 4 MIN false, 5 MIN false,
                2 BOX_PLUS true, 3 SHORT true, 4 SHORT true, 3 MIN true, 4 MIN true;
        )
    }

    /// The same where only the first port is updated. Its message is the channel chained with all other inputs.
    pub fn update_first(&self, engine: &Engine) {
        specialised!(self, engine, false,
            USUAL: 1 BOX_PLUS false, 2 BOX_PLUS false, 3 SHORT false, 4 SHORT false;
            EVERYTHING: 3 BOX_PLUS false, 4 BOX_PLUS false, 5 BOX_PLUS false, 6 BOX_PLUS false, 5 SHORT false,
                2 MIN false, 3 MIN false, 4 MIN false, 5 MIN false, 6 MIN false,
                1 BOX_PLUS true, 2 BOX_PLUS true, 3 SHORT true, 4 SHORT true;
        )
    }
}

/// Besides the totals that it reads, an edge has rows of old and new messages, and of new totals.
const OLD: usize = 0;
const NEW: usize = 1;
const UPDATED: usize = 2;

/// One vector of checks, and the constants that it needs.
struct Node<'a, T: Count, L: Lanes<T>, const NARROW: bool> {
    lanes: L,
    limits: Limits<T, L>,
    chain: u8,
    offset: L::Vector,
    step: Step<'a, L::Vector, 3>,
}

impl<T: Count> Checks<'_, T> {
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
        let degree = if ROOM == MAX_DEGREE { self.ports.len().clamp(1, ROOM) } else { ROOM };
        let updated_edges = if ALL { degree } else { 1 };
        let Self { wires, ports, .. } = self;
        let ports = &ports[..degree];
        let blocks = wires.wiring.blocks;
        let limits = Limits::new(lanes, self.format);
        let chain = if CHAIN == ANY { self.chain as u8 } else { CHAIN };
        let offset = lanes.splat(T::wrap(self.offset));
        let mut walk = Walk::<T, L::Vector, ROOM, 3>::new(wires.rows.row(0), degree, blocks);
        let mut inputs = [offset; ROOM];
        let mut left = [0; ROOM];
        for row in 0..wires.wiring.rows {
            for (i, &Port { edge, totals, old, new }) in ports.iter().enumerate() {
                let source = wires.source(totals, edge, row);
                walk.set_wrapping(i, source.row, source.start);
                walk.set_plain(i, OLD, old.onward(row));
                if i < updated_edges {
                    let updated;
                    (updated, left[i]) = wires.target(totals, edge, row);
                    walk.set_plain(i, UPDATED, updated);
                    walk.set_plain(i, NEW, new.onward(row));
                }
            }
            let channel = lanes.vectors(self.channel.onward(row), 0, blocks.div_ceil(L::WIDTH));
            while let Some(mut run) = walk.run() {
                while let Some(step) = run.step() {
                    let node = Node::<T, L, NARROW> { lanes, limits, chain, offset, step };
                    for (edge, input) in inputs[..degree].iter_mut().enumerate() {
                        *input = node.input(edge);
                    }
                    let channel = channel[step.number()].get();
                    if ALL {
                        node.tell_all(channel, &inputs[..degree]);
                    } else {
                        node.tell_first(channel, &inputs[..degree], 0);
                    }
                }
            }
            for i in 0..updated_edges {
                wires.commit(ports[i].totals, ports[i].edge, row, left[i]);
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

    #[inline(always)]
    fn chained(&self, a: L::Vector, b: L::Vector) -> L::Vector {
        match self.chain {
            BOX_PLUS => box_plus(self.lanes, a, b),
            SHORT => short_box_plus(self.lanes, a, b),
            _ => self.lanes.min_unsigned(a, b),
        }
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
        self.step.plain(edge, UPDATED).set(total);
        // Keeping what was really added lets the next update take exactly that away.
        self.step.plain(edge, NEW).set(self.lanes.sub_wrapping(total, input));
    }

    #[inline(always)]
    fn tell_first(&self, channel: L::Vector, inputs: &[L::Vector], edge: usize) {
        let mut parity = channel;
        let mut size = self.lanes.magnitude(channel);
        for &input in &inputs[1..] {
            parity = self.lanes.xor(parity, input);
            size = self.chained(size, self.lanes.magnitude(input));
        }
        self.tell(edge, inputs[0], self.finished(size), parity);
    }

    #[inline(always)]
    fn tell_all(&self, channel: L::Vector, inputs: &[L::Vector]) {
        let lanes = self.lanes;
        // With two inputs, the exact value for each costs no more.
        if let [first, second] = *inputs {
            self.tell_first(channel, &[first, second], 0);
            return self.tell_first(channel, &[second, first], 1);
        }
        let mut parity = lanes.xor(channel, inputs[0]);
        let mut weakest = lanes.magnitude(inputs[0]);
        let mut others = lanes.magnitude(channel);
        for &input in &inputs[1..] {
            parity = lanes.xor(parity, input);
            others = self.chained(others, lanes.max_unsigned(weakest, lanes.magnitude(input)));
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
