//! The `+` node: a layer's parity checks, updated on the running totals.

use super::arithmetic::{Limits, box_plus, short_box_plus};
use super::cyclic::{Edge, MAX_DEGREE, next_run};
use super::plane::Plane;
use super::wires::{Port, Wires};
use crate::decoder::tuning::Tuning;
use crate::llr::{Count, Format};
use crate::simd::{Dispatch, Engine, Kernel, Lanes, Row, Slot};

/// Updates every check of a layer over `ports`.
pub(crate) fn update<T: Dispatch>(
    engine: &Engine,
    tuning: &Tuning,
    wires: Wires<T>,
    channel: Plane<T>,
    ports: &[Port<T>],
    format: &Format,
) {
    let checks = Checks { wires, channel, ports, format, is_short: tuning.is_short(ports.len()) };
    engine.run(checks);
}

/// A-min*. With `is_short`, checks of three or more edges chain their stronger inputs by the short ⊞.
///
/// ```text
/// input = total - message;  others = |channel| ⊞ every |input| but the weakest
/// size  = others for the weakest input, and others ⊞ weakest for the rest
/// total = input ± size, minus if an odd number of the channel and the other inputs are negative
/// ```
struct Checks<'a, T> {
    wires: Wires<'a, T>,
    channel: Plane<'a, T>,
    ports: &'a [Port<'a, T>],
    format: &'a Format,
    is_short: bool,
}

impl<T: Count> Kernel<T> for Checks<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        /// The loop for this many edges, with or without the clamps of short words.
        macro_rules! rows {
            ($room:expr, $narrow:expr) => {
                if const { $room > 2 } && self.is_short {
                    self.rows::<L, { $room }, $narrow, true>(lanes)
                } else {
                    self.rows::<L, { $room }, $narrow, false>(lanes)
                }
            };
        }
        if const { !L::SPECIALISE } {
            return self.rows::<L, MAX_DEGREE, true, false>(lanes);
        }
        match (self.ports.len(), self.format.is_narrow()) {
            (1, false) => rows!(1, false),
            (2, false) => rows!(2, false),
            (3, false) => rows!(3, false),
            (4, false) => rows!(4, false),
            (5, false) => rows!(5, false),
            (6, false) => rows!(6, false),
            // Low rates go this deep, and never use the short ⊞.
            (7, false) if T::BITS == 8 && !self.is_short => self.rows::<L, 7, false, false>(lanes),
            (8, false) if T::BITS == 8 && !self.is_short => self.rows::<L, 8, false, false>(lanes),
            (9, false) if T::BITS == 8 && !self.is_short => self.rows::<L, 9, false, false>(lanes),
            (_, false) => self.rows::<L, MAX_DEGREE, false, false>(lanes),
            (1, true) => rows!(1, true),
            (2, true) => rows!(2, true),
            (3, true) => rows!(3, true),
            (4, true) => rows!(4, true),
            (_, true) => self.rows::<L, MAX_DEGREE, true, false>(lanes),
        }
    }
}

impl<T: Count> Checks<'_, T> {
    /// `ROOM` is the degree. `MAX_DEGREE` stands for any degree, and for either ⊞.
    #[inline(always)]
    fn rows<L: Lanes<T>, const ROOM: usize, const NARROW: bool, const SHORT: bool>(
        &self,
        lanes: L,
    ) {
        let degree = if ROOM == MAX_DEGREE { self.ports.len().clamp(1, ROOM) } else { ROOM };
        let ports = &self.ports[..degree];
        let blocks = self.wires.wiring.blocks;
        let mut edges = [Edge::over(self.channel.cells); ROOM];
        let mut slots: [[&[Slot<L::Vector>]; 3]; ROOM] = [[&[]; 3]; ROOM];
        let mut inputs = [lanes.splat(T::zeroed()); ROOM];
        for row in 0..self.wires.wiring.rows {
            for i in 0..degree {
                let Port { edge, totals, messages } = ports[i];
                let totals = self.wires.far_row(totals, edge, row);
                let updated =
                    if totals.shift == 0 { totals.row } else { self.wires.scratch.row(edge) };
                totals.mirror(lanes, blocks);
                edges[i] = Edge { totals, messages: messages.onward(row), updated };
            }
            self.row::<L, ROOM, NARROW, SHORT>(
                lanes,
                self.channel.onward(row),
                &edges[..degree],
                &mut slots,
                &mut inputs,
            );
            for i in 0..degree {
                edges[i].copy_back(lanes, blocks);
                self.wires.return_row(ports[i].totals, ports[i].edge, row);
            }
        }
    }

    #[inline(always)]
    fn row<'a, L: Lanes<T>, const ROOM: usize, const NARROW: bool, const SHORT: bool>(
        &self,
        lanes: L,
        channel: Row<T>,
        edges: &[Edge<'a, T>],
        slots: &mut [[&'a [Slot<L::Vector>]; 3]; ROOM],
        inputs: &mut [L::Vector; ROOM],
    ) {
        let degree = edges.len().min(ROOM);
        let blocks = self.wires.wiring.blocks;
        let is_short = if ROOM == MAX_DEGREE { self.is_short } else { SHORT };
        let limits = Limits::new(lanes, self.format);
        let mut at = 0;
        while at < blocks {
            let count = next_run(lanes, edges, (at, blocks), slots);
            let channel = lanes.vectors(channel, at, count);
            for vector in 0..count {
                let mut parity = channel[vector].get();
                let channel_magnitude = lanes.magnitude(parity);
                let mut weakest = channel_magnitude;
                let mut others = channel_magnitude;
                for i in 0..degree {
                    let [totals, messages, _] = slots[i];
                    let input = lanes.sub(totals[vector].get(), messages[vector].get());
                    inputs[i] = if NARROW { limits.total(input) } else { input };
                    parity = lanes.xor(parity, inputs[i]);
                    let magnitude = lanes.magnitude(inputs[i]);
                    if i == 0 {
                        weakest = magnitude;
                    } else {
                        let stronger = lanes.max_unsigned(weakest, magnitude);
                        others = if is_short {
                            short_box_plus(lanes, others, stronger)
                        } else {
                            box_plus(lanes, others, stronger)
                        };
                        weakest = lanes.min_unsigned(weakest, magnitude);
                    }
                }
                // With two inputs, the exact value for the stronger one costs no more.
                let mut shared =
                    box_plus(lanes, if degree == 2 { channel_magnitude } else { others }, weakest);
                if NARROW {
                    (others, shared) = (limits.magnitude(others), limits.magnitude(shared));
                }
                for i in 0..degree {
                    let input = inputs[i];
                    let [_, messages, updated] = slots[i];
                    let magnitude =
                        lanes.select_equal(lanes.magnitude(input), weakest, others, shared);
                    let total =
                        lanes.add(input, lanes.negate_where(magnitude, lanes.xor(parity, input)));
                    let total = if NARROW { limits.total(total) } else { total };
                    updated[vector].set(total);
                    // Keeping what was really added lets the next update take exactly that away.
                    messages[vector].set(lanes.sub_wrapping(total, input));
                }
            }
            at += count * L::WIDTH;
        }
    }
}

/// A layer's first update, with the same result as [`update`] on zeros. Its own totals are still
/// unknown, so only they hear anything. Needs nothing cleared, and `ports[0]` to be edge 0.
///
/// ```text
/// total = message = ±(|channel| ⊞ every other |total|);  other messages = 0
/// ```
pub(crate) struct FirstChecks<'a, T> {
    pub wires: Wires<'a, T>,
    pub channel: Plane<'a, T>,
    pub ports: &'a [Port<'a, T>],
    pub format: &'a Format,
    pub is_short: bool,
}

impl<T: Count> Kernel<T> for FirstChecks<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        // The window sends no other lanes here, which keeps firmware small.
        if const { !L::SPECIALISE } {
            return;
        }
        let blocks = self.wires.wiring.blocks;
        let count = blocks.div_ceil(L::WIDTH);
        let limits = Limits::new(lanes, self.format);
        let zero = lanes.splat(T::zeroed());
        let (own, others) = self.ports.split_at(1);
        for row in 0..self.wires.wiring.rows {
            // The row of totals gathers the result, edge by edge. A size of 0 stays 0, so it needs no sign.
            let totals = lanes.vectors(own[0].totals.onward(row), 0, count);
            let messages = lanes.vectors(own[0].messages.onward(row), 0, count);
            let channel = lanes.vectors(self.channel.onward(row), 0, count);
            let mut source = channel;
            for port in others {
                let far = self.wires.far_row(port.totals, port.edge, row);
                far.mirror(lanes, blocks);
                for (at, inputs) in far.runs(lanes, blocks) {
                    let run = at / L::WIDTH..at / L::WIDTH + inputs.len();
                    let cleared = lanes.vectors(port.messages.onward(row), at, inputs.len());
                    for (((so_far, total), input), cleared) in
                        source[run.clone()].iter().zip(&totals[run]).zip(inputs).zip(cleared)
                    {
                        let [a, b] = [lanes.magnitude(so_far.get()), lanes.magnitude(input.get())];
                        let size = if self.is_short {
                            short_box_plus(lanes, a, b)
                        } else {
                            box_plus(lanes, a, b)
                        };
                        total.set(lanes.negate_where(size, lanes.xor(so_far.get(), input.get())));
                        cleared.set(zero);
                    }
                }
                source = totals;
            }
            for ((value, total), message) in source.iter().zip(totals).zip(messages) {
                let value =
                    lanes.negate_where(limits.magnitude(lanes.magnitude(value.get())), value.get());
                total.set(value);
                message.set(value);
            }
        }
    }
}
