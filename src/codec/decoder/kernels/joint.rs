//! The SISOs that have ports for the data bits too, on rows that the caller owns.

use super::arithmetic::{Limits, Llrs, costs_of, either_cost, llr_of, reduced};
use crate::codec::code::Component;
use crate::codec::llr::{Count, Format};
use crate::codec::simd::{Kernel, Lanes, MAX_LANES};
use crate::codec::siso::butterfly::{Beliefs, Butterflies};
use crate::codec::siso::joint::{DATA, JointTrellis, MOST_BRANCHES, MOST_STATES};

/// The rows of one component, each of `blocks` values. Those that were not given, or are not wanted, are empty.
pub(crate) struct Messages<'a, T> {
    pub code: Component,
    pub format: &'a Format,
    pub blocks: usize,
    pub llrs: &'a [T],
    pub prior: &'a [T],
    pub code_out: &'a mut [T],
    pub data_out: &'a mut [T],
}

/// A vector for each place of the joint trellis.
type Places<V> = [V; 2 * DATA];

impl<T: Count> Messages<'_, T> {
    /// The values of `rows` in row `row`, from block `first` on. Zeros stand for any that it lacks.
    #[inline(always)]
    fn read<L: Lanes<T>>(&self, lanes: L, rows: &[T], row: usize, first: usize) -> L::Vector {
        let values = rows.get(row * self.blocks + first..(row + 1) * self.blocks).unwrap_or(&[]);
        if values.len() >= L::WIDTH {
            return lanes.load(values);
        }
        let mut padded = [T::zeroed(); MAX_LANES];
        padded[..values.len()].copy_from_slice(values);
        lanes.load(&padded)
    }

    #[inline(always)]
    fn load<L: Lanes<T>>(&self, lanes: L, first: usize, inputs: &mut Places<L::Vector>) {
        let limits = Limits::new(lanes, self.format);
        for (row, input) in inputs[..self.code.n].iter_mut().enumerate() {
            *input = limits.total(self.read(lanes, self.llrs, row, first));
        }
        for bit in 0..self.code.k {
            inputs[DATA + self.code.active_row(bit)] =
                limits.total(self.read(lanes, self.prior, bit, first));
        }
    }

    /// Writes those outputs that are wanted.
    #[inline(always)]
    fn store<L: Lanes<T>>(&mut self, lanes: L, first: usize, outputs: &Places<L::Vector>) {
        let (limits, blocks) = (Limits::new(lanes, self.format), self.blocks);
        for (row, values) in self.code_out.chunks_mut(blocks).enumerate() {
            write(&mut values[first..], limits.message(outputs[row]));
        }
        for (bit, values) in self.data_out.chunks_mut(blocks).enumerate() {
            write(&mut values[first..], limits.message(outputs[DATA + self.code.active_row(bit)]));
        }
    }
}

/// Writes as much of a vector as there is room for.
#[inline(always)]
fn write<T: Count, V: bytemuck::Pod>(values: &mut [T], vector: V) {
    let (room, bytes) = (bytemuck::cast_slice_mut::<T, u8>(values), bytemuck::bytes_of(&vector));
    match room.get_mut(..bytes.len()) {
        Some(whole) => whole.copy_from_slice(bytes),
        None => room.copy_from_slice(&bytes[..room.len()]),
    }
}

/// MAP or max-log on the joint trellis. In a block whose a priori values are all 0, it leaves the code
/// bits' outputs as they are: the decoder's own SISO has made them.
pub(crate) struct Joint<'a, T> {
    pub rows: Messages<'a, T>,
    pub exact: bool,
    /// What it takes off its messages, in counts.
    pub offset: i32,
}

impl<T: Count> Kernel<T> for Joint<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { mut rows, exact, offset } = self;
        let trellis = JointTrellis::new(rows.code);
        let (zero, ones) = (lanes.splat(T::zeroed()), lanes.splat(T::wrap(-1)));
        let offset = [lanes.splat(T::wrap(-offset)), lanes.splat(T::wrap(offset))];
        let mut room = Room::<T, L>::new(lanes, exact);
        let (mut inputs, mut outputs) = ([zero; 2 * DATA], [zero; 2 * DATA]);
        for first in (0..rows.blocks).step_by(L::WIDTH) {
            rows.load(lanes, first, &mut inputs);
            let mut any_prior = zero;
            for &prior in &inputs[DATA..] {
                any_prior = lanes.max_unsigned(any_prior, prior);
            }
            let wants_code = !rows.code_out.is_empty()
                && lanes.negative_lanes(lanes.select_equal(any_prior, zero, zero, ones)) != 0;
            if !wants_code && rows.data_out.is_empty() {
                continue;
            }
            room.decode(&trellis, &inputs, wants_code, &mut outputs);
            for output in &mut outputs {
                *output = reduced(lanes, *output, offset);
            }
            for (row, output) in outputs[..rows.code.n].iter_mut().enumerate() {
                let kept = rows.read(lanes, rows.code_out, row, first);
                *output = lanes.select_equal(any_prior, zero, kept, *output);
            }
            rows.store(lanes, first, &outputs);
        }
    }
}

/// The costs of the states of a trellis, for one vector of blocks.
struct Room<T: Count, L: Lanes<T>> {
    lanes: L,
    exact: bool,
    /// From the start, before each section in turn, and after the last.
    forward: [L::Vector; MOST_STATES + 1],
    /// To the end, on the two sides of one section.
    backward: [[L::Vector; MOST_BRANCHES]; 2],
    /// Of the paths through each branch of a section, by the value of its bit.
    paths: [[L::Vector; MOST_BRANCHES / 2]; 2],
}

impl<T: Count, L: Lanes<T>> Room<T, L> {
    #[inline(always)]
    fn new(lanes: L, exact: bool) -> Self {
        let zero = lanes.splat(T::zeroed());
        Self { lanes, exact, forward: [zero; _], backward: [[zero; _]; 2], paths: [[zero; _]; 2] }
    }

    /// The extrinsic LLRs of the data bits, and of the code bits if it `wants_code`.
    #[inline(always)]
    fn decode(
        &mut self,
        trellis: &JointTrellis,
        inputs: &Places<L::Vector>,
        wants_code: bool,
        outputs: &mut Places<L::Vector>,
    ) {
        let Self { lanes, exact, forward, backward: [after, before], paths } = self;
        let (lanes, exact, mut after, mut before) = (*lanes, *exact, after, before);
        let mut start = 0;
        for &section in trellis.sections() {
            let costs = costs_of(lanes, inputs[usize::from(section.place)]);
            let (from, to) = forward[start..].split_at_mut(section.states());
            for branch in 0..section.branches() {
                let cost = lanes
                    .add_unsigned(from[branch & (from.len() - 1)], costs[section.value(branch)]);
                let (state, is_second) = section.target(branch);
                to[state] =
                    if is_second { either_cost(lanes, to[state], cost, exact) } else { cost };
            }
            start += section.states();
        }
        after[0] = lanes.splat(T::zeroed());
        for &section in trellis.sections().iter().rev() {
            start -= section.states();
            let (place, from) = (usize::from(section.place), &forward[start..][..section.states()]);
            let (costs, is_wanted) = (costs_of(lanes, inputs[place]), wants_code || place >= DATA);
            let mut counts = [0; 2];
            for branch in 0..section.branches() {
                let (state, value) = (branch & (from.len() - 1), section.value(branch));
                let rest = after[section.target(branch).0];
                let cost = lanes.add_unsigned(rest, costs[value]);
                before[state] = if state == branch {
                    cost
                } else {
                    either_cost(lanes, before[state], cost, exact)
                };
                if is_wanted {
                    paths[value][counts[value]] = lanes.add_unsigned(from[state], rest);
                    counts[value] += 1;
                }
            }
            // Only a balanced tree gives each path the same count of `f(0)`.
            for level in (0..counts[0].max(1).ilog2()).rev() {
                for paths in paths.iter_mut() {
                    for pair in 0..1 << level {
                        paths[pair] =
                            either_cost(lanes, paths[2 * pair], paths[2 * pair + 1], exact);
                    }
                }
            }
            outputs[place] = llr_of(lanes, [paths[0][0], paths[1][0]]);
            core::mem::swap(&mut after, &mut before);
        }
    }
}

/// The paper's Algorithm 4, with so many sweeps.
pub(crate) struct JointButterfly<'a, T>(pub Messages<'a, T>, pub usize);

impl<T: Count> Kernel<T> for JointButterfly<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self(mut rows, sweeps) = self;
        let (code, llrs) = (rows.code, Llrs::new(lanes, rows.format));
        let (stages, active) = (code.n.ilog2() as usize, code.active_mask());
        let mut graph = Butterflies::new(llrs.unknown());
        let mut values = [llrs.unknown(); 2 * DATA];
        for first in (0..rows.blocks).step_by(L::WIDTH) {
            rows.load(lanes, first, &mut values);
            graph.start(llrs, code, active);
            for row in 0..code.n {
                graph.backward[stages][row] = llrs.admit(values[row]);
                if active >> row & 1 == 1 {
                    graph.forward[0][row] = llrs.admit(values[DATA + row]);
                }
            }
            graph.sweep(llrs, code, sweeps);
            values[..DATA].copy_from_slice(&graph.forward[stages]);
            values[DATA..].copy_from_slice(&graph.backward[0]);
            rows.store(lanes, first, &values);
        }
    }
}
