//! Light kernels that carry knowledge through checks, and keep no messages.

use super::arithmetic::Limits;
use super::cyclic::{Edge, MAX_DEGREE, Shifted, next_run};
use crate::llr::{Count, Format};
use crate::simd::{Kernel, Lanes, Row, Slot};

/// Folds a frozen layer's totals, doubt and all, into a row of working channels.
///
/// ```text
/// input = total - message;  to = ±min(|from|, |input|, limit), negative if exactly one is
/// ```
pub(crate) struct Fold<'a, T> {
    pub from: Row<'a, T>,
    pub to: Row<'a, T>,
    pub totals: Shifted<'a, T>,
    /// This check's own share of the totals.
    pub messages: Option<Row<'a, T>>,
    pub limit: i32,
    pub blocks: usize,
}

impl<T: Count> Kernel<T> for Fold<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let limit = lanes.splat(T::wrap(self.limit));
        self.totals.mirror(lanes, self.blocks);
        for (at, totals) in self.totals.runs(lanes, self.blocks) {
            let count = totals.len();
            let from = lanes.vectors(self.from, at, count);
            let to = lanes.vectors(self.to, at, count);
            let messages = lanes.vectors(self.messages.unwrap_or(self.from), at, count);
            for vector in 0..count {
                let llr = from[vector].get();
                let mut input = totals[vector].get();
                if self.messages.is_some() {
                    input = lanes.sub(input, messages[vector].get());
                }
                let magnitude = lanes.min_unsigned(lanes.magnitude(llr), lanes.magnitude(input));
                let magnitude = lanes.min_unsigned(magnitude, limit);
                to[vector].set(lanes.negate_where(magnitude, lanes.xor(llr, input)));
            }
        }
    }
}

/// Takes a decided layer out of a row of channel LLRs.
///
/// ```text
/// channel = if total < 0 { -channel } else { channel }
/// ```
pub(crate) struct Cancel<'a, T> {
    pub channel: Row<'a, T>,
    pub totals: Shifted<'a, T>,
    pub blocks: usize,
}

impl<T: Count> Kernel<T> for Cancel<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        self.totals.mirror(lanes, self.blocks);
        for (at, totals) in self.totals.runs(lanes, self.blocks) {
            for (llr, total) in lanes.vectors(self.channel, at, totals.len()).iter().zip(totals) {
                llr.set(lanes.negate_where(llr.get(), total.get()));
            }
        }
    }
}

/// Adds to one row of totals what a row of checks says of it, by the min-sum rule.
///
/// ```text
/// total += ±min(|channel|, |other inputs|), negative if an odd number of them are
/// ```
pub(crate) struct Polish<'a, T> {
    pub channel: Row<'a, T>,
    /// The checks' other inputs, which are only read.
    pub others: &'a [Edge<'a, T>],
    pub totals: Shifted<'a, T>,
    /// Holds what the checks say, in their own order.
    pub scratch: Row<'a, T>,
    pub blocks: usize,
    pub format: &'a Format,
}

impl<T: Count> Kernel<T> for Polish<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        for edge in self.others {
            edge.totals.mirror(lanes, self.blocks);
        }
        match if L::SPECIALISE { self.others.len() } else { MAX_DEGREE } {
            0 => self.pass::<L, 0>(lanes),
            1 => self.pass::<L, 1>(lanes),
            2 => self.pass::<L, 2>(lanes),
            3 => self.pass::<L, 3>(lanes),
            4 => self.pass::<L, 4>(lanes),
            5 => self.pass::<L, 5>(lanes),
            _ => self.pass::<L, MAX_DEGREE>(lanes),
        }
        let said = self.totals.undone(self.scratch, self.blocks);
        let limits = Limits::new(lanes, self.format);
        said.mirror(lanes, self.blocks);
        for (at, said) in said.runs(lanes, self.blocks) {
            for (total, llr) in lanes.vectors(self.totals.row, at, said.len()).iter().zip(said) {
                total.set(limits.total(lanes.add(total.get(), llr.get())));
            }
        }
    }
}

impl<T: Count> Polish<'_, T> {
    /// `ROOM` is the number of other inputs, or `MAX_DEGREE` for any number.
    #[inline(always)]
    fn pass<L: Lanes<T>, const ROOM: usize>(&self, lanes: L) {
        let others =
            &self.others[..if ROOM == MAX_DEGREE { self.others.len().min(ROOM) } else { ROOM }];
        let mut slots: [[&[Slot<L::Vector>]; 3]; ROOM] = [[&[]; 3]; ROOM];
        let mut at = 0;
        while at < self.blocks {
            let count = next_run(lanes, others, (at, self.blocks), &mut slots);
            let said = lanes.vectors(self.scratch, at, count);
            let channel = lanes.vectors(self.channel, at, count);
            for vector in 0..count {
                let mut parity = channel[vector].get();
                let mut weakest = lanes.magnitude(parity);
                for [totals, messages, _] in &slots[..others.len()] {
                    let input = lanes.sub(totals[vector].get(), messages[vector].get());
                    parity = lanes.xor(parity, input);
                    weakest = lanes.min_unsigned(weakest, lanes.magnitude(input));
                }
                said[vector].set(lanes.negate_where(weakest, parity));
            }
            at += count * L::WIDTH;
        }
    }
}
