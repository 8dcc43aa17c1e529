//! Takes decided layers out of the channel LLRs of the sub-blocks that they were added onto.
//!
//! A sub-block that has arrived is changed at once. For one that has not, the signs to change are
//! kept as *flips*: a bit for each LLR, in words of 64 with the first bit lowest. Each row starts a new word.

use super::decide::{lanes_below, signs_pitch};
use super::plane::Plane;
use super::rows::Totals;
use super::wires::Wires;
use crate::codec::llr::Count;
use crate::codec::simd::{Kernel, Lanes, MAX_LANES, Tracks, Walk};

/// The caller's LLRs are seldom in cache, so they are asked for this many ahead.
const AHEAD: usize = 1536;

/// Copies the caller's LLRs into a plane, clamped to `±limit`, with zeros in the padding. Any
/// `flips` are applied, and cleared.
pub(crate) struct Admit<'a, T> {
    pub llrs: &'a [T],
    pub channel: Plane<'a, T>,
    pub blocks: usize,
    pub limit: i32,
    pub flips: &'a mut [u64],
}

impl<T: Count> Kernel<T> for Admit<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { llrs, channel, blocks, limit, flips } = self;
        let range = [lanes.splat(T::wrap(-limit)), lanes.splat(T::wrap(limit))];
        let per_word = MAX_LANES / L::WIDTH;
        let mut words = flips.iter_mut();
        let mut slots =
            lanes.vectors(channel.cells, 0, channel.cells.len() / L::WIDTH).chunks_exact(per_word);
        for llrs in llrs.chunks_exact(blocks) {
            let (whole, rest) = llrs.as_chunks::<MAX_LANES>();
            let mut padded = [[T::zeroed(); MAX_LANES]];
            padded[0][..rest.len()].copy_from_slice(rest);
            for runs in [whole, &padded[..rest.len().min(1)]] {
                for (run, slots) in runs.iter().zip(&mut slots) {
                    lanes.prefetch(run.as_ptr().wrapping_add(AHEAD));
                    let word = words.next().map_or(0, core::mem::take);
                    for (at, (llrs, slot)) in run.chunks_exact(L::WIDTH).zip(slots).enumerate() {
                        let llrs = lanes.clamp(lanes.load(llrs), range);
                        slot.set(lanes.negate_flagged(llrs, word >> (at * L::WIDTH)));
                    }
                }
            }
        }
    }
}

/// Takes a decided layer out of the channel LLRs that it meets over one edge.
///
/// ```text
/// channel = if total < 0 { -channel } else { channel }
/// ```
pub(crate) struct Cancel<'a, T> {
    pub totals: &'a Tracks<'a, T>,
    /// From the row of the first track on.
    pub channel: Plane<'a, T>,
}

impl<T: Count> Kernel<T> for Cancel<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let mut walk = Walk::<T, L::Vector, 1, 1>::new(self.totals, 1);
        walk.set_plain(0, 0, self.channel.cells, self.channel.pitch);
        while let Some(mut run) = walk.run() {
            while let Some(step) = run.step() {
                let llr = step.plain(0, 0);
                llr.set(lanes.negate_where(llr.get(), step.wrapping(0)));
            }
        }
    }
}

/// Adds a decided layer's signs to the flips of the sub-blocks that meet it over the edges from
/// `first_edge` on.
pub(crate) struct Defer<'a, T> {
    pub wires: Wires<'a, T>,
    pub totals: Totals<'a>,
    pub first_edge: usize,
    /// The flips of `m` sub-blocks, as a ring in which the next to come has the place `next`.
    pub flips: &'a mut [u64],
    pub next: usize,
    /// The layer's signs, as `Decide` and `Align` left them.
    pub signs: &'a mut [u64],
}

/// XORs the bits of `from` from bit `start` on into `to`.
#[inline(always)]
fn add_shifted(to: &mut [u64], from: &[u64], start: usize) {
    let (from, shift) = (&from[start / 64..], start % 64);
    for ((to, low), high) in to.iter_mut().zip(from).zip(&from[1..]) {
        *to ^= low >> shift | high << 1 << (63 - shift);
    }
}

/// Appends a copy of the first `blocks` bits of `row`, so that a shifted read needs no wrapping.
/// The rest of their last word must be zero.
#[inline(always)]
fn repeat(row: &mut [u64], blocks: usize) {
    let (words, shift) = (blocks.div_ceil(64), blocks % 64);
    let (own, again) = row.split_at_mut(words);
    if shift == 0 {
        return again[..words].copy_from_slice(own);
    }
    for (at, word) in again[..words].iter_mut().enumerate() {
        *word = own[at] >> (64 - shift) | own.get(at + 1).map_or(0, |next| next << shift);
    }
    own[words - 1] |= own[0] << shift;
}

impl<T: Count> Kernel<T> for Defer<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { wires, totals, first_edge, flips, next, signs } = self;
        let blocks = wires.wiring.blocks;
        let words = blocks.div_ceil(64);
        let pitch = signs_pitch(words);
        for signs in signs.chunks_exact_mut(pitch) {
            repeat(signs, blocks);
        }
        let each = words * wires.wiring.rows;
        let memory = flips.len() / each;
        for (edge, place) in (first_edge..=memory).zip(next..) {
            let flips = &mut flips[place.min(place.wrapping_sub(memory)) * each..][..each];
            for (row, flips) in flips.chunks_exact_mut(words).enumerate() {
                if wires.wiring.table(edge, row).is_some() {
                    let gathered = wires.source(totals, edge, row).row;
                    for (word, flips) in flips.iter_mut().enumerate() {
                        *flips ^= lanes_below(lanes, gathered, (64 * word, blocks), None);
                    }
                    continue;
                }
                let (far_row, shift) = wires.wiring.link(edge, row);
                add_shifted(flips, &signs[far_row * pitch..][..pitch], shift);
            }
        }
    }
}
