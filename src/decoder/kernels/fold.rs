//! Light kernels that carry knowledge through a layer's checks, and keep no messages.

use super::arithmetic::Limits;
use super::cyclic::{Edge, MAX_DEGREE, next_run};
use super::plane::Plane;
use super::wires::{Port, Wires};
use crate::llr::{Count, Format};
use crate::simd::{Kernel, Lanes, Slot};

/// Folds a frozen layer's totals, doubt and all, into the working channels that they meet over `edge`.
///
/// ```text
/// input = total - message;  to = ±min(|from|, |input|, limit), negative if exactly one is
/// ```
pub(crate) struct Fold<'a, T> {
    pub wires: Wires<'a, T>,
    pub edge: usize,
    pub from: Plane<'a, T>,
    pub to: Plane<'a, T>,
    pub totals: Plane<'a, T>,
    /// These checks' own share of the totals.
    pub messages: Option<Plane<'a, T>>,
    pub limit: i32,
}

impl<T: Count> Kernel<T> for Fold<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let limit = lanes.splat(T::wrap(self.limit));
        let blocks = self.wires.wiring.blocks;
        for row in 0..self.wires.wiring.rows {
            let totals = self.wires.far_row(self.totals, self.edge, row);
            totals.mirror(lanes, blocks);
            for (at, totals) in totals.runs(lanes, blocks) {
                let count = totals.len();
                let from = lanes.vectors(self.from.onward(row), at, count);
                let to = lanes.vectors(self.to.onward(row), at, count);
                let messages =
                    lanes.vectors(self.messages.unwrap_or(self.from).onward(row), at, count);
                for vector in 0..count {
                    let llr = from[vector].get();
                    let mut input = totals[vector].get();
                    if self.messages.is_some() {
                        input = lanes.sub(input, messages[vector].get());
                    }
                    let magnitude =
                        lanes.min_unsigned(lanes.magnitude(llr), lanes.magnitude(input));
                    let magnitude = lanes.min_unsigned(magnitude, limit);
                    to[vector].set(lanes.negate_where(magnitude, lanes.xor(llr, input)));
                }
            }
        }
    }
}

/// Takes a decided layer out of the channel LLRs that it meets over `edge`.
///
/// ```text
/// channel = if total < 0 { -channel } else { channel }
/// ```
pub(crate) struct Cancel<'a, T> {
    pub wires: Wires<'a, T>,
    pub edge: usize,
    pub channel: Plane<'a, T>,
    pub totals: Plane<'a, T>,
}

impl<T: Count> Kernel<T> for Cancel<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let blocks = self.wires.wiring.blocks;
        for row in 0..self.wires.wiring.rows {
            let totals = self.wires.far_row(self.totals, self.edge, row);
            totals.mirror(lanes, blocks);
            for (at, totals) in totals.runs(lanes, blocks) {
                for (llr, total) in
                    lanes.vectors(self.channel.onward(row), at, totals.len()).iter().zip(totals)
                {
                    llr.set(lanes.negate_where(llr.get(), total.get()));
                }
            }
        }
    }
}

/// Adds to a layer's totals what the checks that meet them over `edge` say, by the min-sum rule.
///
/// ```text
/// total += ±min(|channel|, |other inputs|), negative if an odd number of them are
/// ```
pub(crate) struct Polish<'a, T> {
    pub wires: Wires<'a, T>,
    pub edge: usize,
    pub channel: Plane<'a, T>,
    /// The checks' other inputs, which are only read.
    pub others: &'a [Port<'a, T>],
    pub totals: Plane<'a, T>,
    pub format: &'a Format,
}

impl<T: Count> Kernel<T> for Polish<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        if const { !L::SPECIALISE } {
            return self.rows::<L, MAX_DEGREE>(lanes);
        }
        match self.others.len() {
            0 => self.rows::<L, 0>(lanes),
            1 => self.rows::<L, 1>(lanes),
            2 => self.rows::<L, 2>(lanes),
            3 => self.rows::<L, 3>(lanes),
            4 => self.rows::<L, 4>(lanes),
            5 => self.rows::<L, 5>(lanes),
            _ => self.rows::<L, MAX_DEGREE>(lanes),
        }
    }
}

impl<T: Count> Polish<'_, T> {
    /// `ROOM` is the number of other inputs, or `MAX_DEGREE` for any number.
    #[inline(always)]
    fn rows<L: Lanes<T>, const ROOM: usize>(&self, lanes: L) {
        let degree = if ROOM == MAX_DEGREE { self.others.len().min(ROOM) } else { ROOM };
        let blocks = self.wires.wiring.blocks;
        let limits = Limits::new(lanes, self.format);
        // Holds what the checks say, in their own order.
        let scratch = self.wires.scratch.row(0);
        let mut edges = [Edge::over(scratch); ROOM];
        let mut slots: [[&[Slot<L::Vector>]; 3]; ROOM] = [[&[]; 3]; ROOM];
        for row in 0..self.wires.wiring.rows {
            for (view, port) in edges.iter_mut().zip(&self.others[..degree]) {
                view.totals = self.wires.far_row(port.totals, port.edge, row);
                view.messages = port.messages.onward(row);
                view.totals.mirror(lanes, blocks);
            }
            let mut at = 0;
            while at < blocks {
                let count = next_run(lanes, &edges[..degree], (at, blocks), &mut slots);
                let said = lanes.vectors(scratch, at, count);
                let channel = lanes.vectors(self.channel.onward(row), at, count);
                for vector in 0..count {
                    let mut parity = channel[vector].get();
                    let mut weakest = lanes.magnitude(parity);
                    for [totals, messages, _] in &slots[..degree] {
                        let input = lanes.sub(totals[vector].get(), messages[vector].get());
                        parity = lanes.xor(parity, input);
                        weakest = lanes.min_unsigned(weakest, lanes.magnitude(input));
                    }
                    said[vector].set(lanes.negate_where(weakest, parity));
                }
                at += count * L::WIDTH;
            }
            let totals = self.wires.far_row(self.totals, self.edge, row);
            let said = totals.undone(scratch, blocks);
            said.mirror(lanes, blocks);
            for (at, said) in said.runs(lanes, blocks) {
                for (total, llr) in lanes.vectors(totals.row, at, said.len()).iter().zip(said) {
                    total.set(limits.total(lanes.add(total.get(), llr.get())));
                }
            }
            self.wires.return_row(self.totals, self.edge, row);
        }
    }
}
