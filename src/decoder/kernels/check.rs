//! The `+` node: a layer's parity checks, updated on the running totals.

use super::arithmetic::{Limits, box_plus, short_box_plus};
use super::plane::Plane;
use super::wires::{Port, Wires};
use crate::llr::{Count, Format};
use crate::params::MAX_MEMORY;
use crate::simd::{Cycle, Kernel, Lanes, Slot};

pub(crate) const MAX_DEGREE: usize = MAX_MEMORY + 1;

/// How the sizes of two inputs combine.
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

/// The same where only the first port hears anything: the channel chained with all other inputs.
pub(crate) struct OneEdge<'a, T>(pub Checks<'a, T>);

/// Runs the loop for the checks' degree and chain, where a copy is listed, and else the general one.
macro_rules! specialised {
    ($checks:expr, $lanes:ident, $all:literal, $($degrees:literal $chain:ident $narrow:literal $only_bytes:literal;)*) => {
        match ($checks.ports.len(), $checks.chain as u8, $checks.format.is_narrow()) {
            _ if const { !L::SPECIALISE } => $checks.run_rows::<L, MAX_DEGREE, ANY, true, $all>($lanes),
            $(($degrees, $chain, $narrow) if const { L::SPECIALISE && (T::BITS == 8 || !$only_bytes) } => {
                $checks.run_rows::<L, $degrees, $chain, $narrow, $all>($lanes)
            })*
            (_, _, false) if const { L::SPECIALISE } => $checks.run_rows::<L, MAX_DEGREE, ANY, false, $all>($lanes),
            _ => $checks.run_rows::<L, MAX_DEGREE, ANY, true, $all>($lanes),
        }
    };
}

impl<T: Count> Kernel<T> for Checks<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        // Degree, chain, whether the words are short, and whether the copy is for i8 alone. Low
        // rates go deepest, and never use the short ⊞.
        specialised!(self, lanes, true,
            2 BOX_PLUS false false; 3 BOX_PLUS false false; 4 BOX_PLUS false false;
            5 BOX_PLUS false false; 6 BOX_PLUS false false; 7 BOX_PLUS false true;
            8 BOX_PLUS false true; 9 BOX_PLUS false true;
            3 SHORT false false; 4 SHORT false false; 5 SHORT false false; 6 SHORT false false;
            2 MIN false true; 3 MIN false true; 4 MIN false true; 5 MIN false true;
            2 BOX_PLUS true true; 3 SHORT true true; 4 SHORT true true;
        )
    }
}

impl<T: Count> Kernel<T> for OneEdge<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        specialised!(self.0, lanes, false,
            1 BOX_PLUS false false; 2 BOX_PLUS false false; 3 BOX_PLUS false true;
            4 BOX_PLUS false true; 5 BOX_PLUS false true; 6 BOX_PLUS false true;
            3 SHORT false false; 4 SHORT false false; 5 SHORT false true;
            2 MIN false true; 3 MIN false true; 4 MIN false true; 5 MIN false true; 6 MIN false true;
        )
    }
}

/// What a row of checks sees over one edge.
#[derive(Clone, Copy)]
struct Edge<'a, V> {
    totals: Cycle<'a, V>,
    old: &'a [Slot<V>],
    new: &'a [Slot<V>],
    updated: &'a [Slot<V>],
}

/// One vector of checks, and the constants that it needs.
struct Node<T: Count, L: Lanes<T>, const NARROW: bool> {
    lanes: L,
    limits: Limits<T, L>,
    chain: u8,
    offset: L::Vector,
    at: usize,
}

impl<T: Count> Checks<'_, T> {
    /// `ROOM` is the degree, or `MAX_DEGREE` for any. `ALL` says whether all edges hear.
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
        let hearers = if ALL { degree } else { 1 };
        let Self { wires, ports, .. } = self;
        let ports = &ports[..degree];
        let blocks = wires.wiring.blocks;
        let count = blocks.div_ceil(L::WIDTH);
        let mut node = Node::<T, L, NARROW> {
            lanes,
            limits: Limits::new(lanes, self.format),
            chain: if CHAIN == ANY { self.chain as u8 } else { CHAIN },
            offset: lanes.splat(T::wrap(self.offset)),
            at: 0,
        };
        let zeros = lanes.vectors(wires.rows.row(0), 0, count);
        let totals = lanes.cycle(wires.rows.row(0), 0, blocks);
        let mut edges = [Edge { totals, old: zeros, new: zeros, updated: zeros }; ROOM];
        let mut inputs = [node.offset; ROOM];
        let mut left = [0; ROOM];
        for row in 0..wires.wiring.rows {
            for i in 0..degree {
                let Port { edge, totals, old, new } = ports[i];
                edges[i].totals = wires.source(totals, edge, row).cycle(lanes, blocks);
                edges[i].old = lanes.vectors(old.onward(row), 0, count);
                if i < hearers {
                    let updated;
                    (updated, left[i]) = wires.target(totals, edge, row);
                    edges[i].updated = lanes.vectors(updated, 0, count);
                    edges[i].new = lanes.vectors(new.onward(row), 0, count);
                }
            }
            let channel = lanes.vectors(self.channel.onward(row), 0, count);
            for (at, channel) in channel.iter().enumerate() {
                node.at = at;
                for i in 0..degree {
                    inputs[i] = node.input(&mut edges[i]);
                }
                if ALL {
                    node.tell_all(channel.get(), &inputs[..degree], &edges[..degree]);
                } else {
                    node.tell_first(channel.get(), &inputs[..degree], &edges[0]);
                }
            }
            for i in 0..hearers {
                wires.commit(ports[i].totals, ports[i].edge, row, left[i]);
            }
        }
    }
}

impl<T: Count, L: Lanes<T>, const NARROW: bool> Node<T, L, NARROW> {
    #[inline(always)]
    fn input(&self, edge: &mut Edge<L::Vector>) -> L::Vector {
        let input = self.lanes.sub(edge.totals.next(), edge.old[self.at].get());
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
    fn tell(&self, edge: &Edge<L::Vector>, input: L::Vector, size: L::Vector, sign: L::Vector) {
        let total = self.lanes.add(input, self.lanes.negate_where(size, sign));
        let total = if NARROW { self.limits.total(total) } else { total };
        edge.updated[self.at].set(total);
        // Keeping what was really added lets the next update take exactly that away.
        edge.new[self.at].set(self.lanes.sub_wrapping(total, input));
    }

    #[inline(always)]
    fn tell_first(&self, channel: L::Vector, inputs: &[L::Vector], edge: &Edge<L::Vector>) {
        let mut parity = channel;
        let mut size = self.lanes.magnitude(channel);
        for &input in &inputs[1..] {
            parity = self.lanes.xor(parity, input);
            size = self.chained(size, self.lanes.magnitude(input));
        }
        self.tell(edge, inputs[0], self.finished(size), parity);
    }

    #[inline(always)]
    fn tell_all(&self, channel: L::Vector, inputs: &[L::Vector], edges: &[Edge<L::Vector>]) {
        let lanes = self.lanes;
        // With two inputs, the exact value for each costs no more.
        if let [first, second] = *inputs {
            self.tell_first(channel, &[first, second], &edges[0]);
            return self.tell_first(channel, &[second, first], &edges[1]);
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
        for (&input, edge) in inputs.iter().zip(edges) {
            let size = lanes.select_equal(lanes.magnitude(input), weakest, others, shared);
            self.tell(edge, input, size, lanes.xor(parity, input));
        }
    }
}
