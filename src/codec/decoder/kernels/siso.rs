//! The `C` node in fixed point: one component of the basic code, updated on the running totals.

use super::arithmetic::{LeastOfOthers, Limits, Llrs, costs_of, either_cost, llr_of, reduced};
use super::{hadamard, lane_by_lane};
use crate::codec::code::Component;
use crate::codec::llr::{Count, Format};
use crate::codec::simd::unrolling::{Family, MOST};
use crate::codec::simd::{
    Dispatch, Engine, FEW_GROUPS, Kernel, Lanes, MAX_LANES, Position, Room, Row, Slot, Tracks, Walk,
};
use crate::codec::siso::butterfly::{Beliefs, Butterflies};
use crate::codec::siso::trellis::{Levels, Trellis, Weights};
use crate::codec::siso::unrolled::StraightLine;
use core::hint::black_box;
use core::marker::PhantomData;

/// The rows of one component.
#[derive(Clone, Copy)]
pub(crate) struct CodeRows<'a, T> {
    /// Where each row's totals are read, and where they are written from block 0 on.
    pub totals: &'a Tracks<'a, T>,
    /// In the order of [`message_place`].
    pub messages: Row<'a, T>,
    /// Where the messages were never written: the zeros to read in place of each run.
    pub zeros: Option<Row<'a, T>>,
    pub format: &'a Format,
    pub code: Component,
    /// What max-log takes off its messages, in counts.
    pub offset: i32,
}

/// Messages lie in runs of 64 blocks, each with all its rows, so that they are read as one stream.
pub(crate) const fn message_place(rows: usize, row: usize, block: usize) -> usize {
    (block / MAX_LANES * rows + row) * MAX_LANES + block % MAX_LANES
}

impl<T: Dispatch> CodeRows<'_, T> {
    /// Runs a kernel for full-width words on short ones.
    pub(super) fn between_clamps(self, engine: &Engine, kernel: fn(&Engine, CodeRows<T>)) {
        engine.run_from::<MOST, _, _>(Clamp { rows: self, stage: Stage::Before });
        let mut room = [Room::EMPTY; 16];
        let in_place = self.totals.of_targets(&mut room);
        let rows = CodeRows { totals: &in_place, zeros: None, ..self };
        kernel(engine, rows);
        engine.run_from::<MOST, _, _>(Clamp { rows, stage: Stage::After });
    }
}

/// As a kernel's `N`: it serves codes of any length.
pub(super) const ANY_LENGTH: usize = FEW_GROUPS + 1;

/// Runs `$body` on the [`Ports`] of each vector, for a code of length `$n`. A closure would lose the back end's features.
macro_rules! each_vector {
    ($lanes:ident, $rows:ident, $n:tt, $narrow:tt, |$ports:ident| $body:expr) => {{
        let limits = Limits::new($lanes, $rows.format);
        let length = if $n == ANY_LENGTH { $rows.code.n } else { $n };
        let (old, mask) = $rows.zeros.map_or(($rows.messages, usize::MAX), |zeros| (zeros, 0));
        let span = (length - 1) * MAX_LANES / L::WIDTH + 1;
        let mut walk = Walk::<_, _, $n, 0>::new($rows.totals, length);
        while let Some(mut run) = walk.run() {
            while let Some(step) = run.step() {
                let first = message_place(length, 0, step.number() * L::WIDTH);
                let messages = $lanes.vectors($rows.messages, first, span);
                let mut $ports = Ports::<T, L, $narrow> {
                    lanes: $lanes,
                    limits,
                    step,
                    messages,
                    old: $lanes.vectors(old, first & mask, span),
                    inputs: [$lanes.splat(T::zeroed()); 16],
                };
                $ports.inputs = $ports.read_all(length);
                $body;
            }
        }
    }};
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Before,
    After,
}

/// The clamps of short words. The full-width kernel saturates only outside the narrow range, so
/// clamping before and after it gives the same result as clamping inside it.
///
/// ```text
/// before:  total = clamp(total - message);  message = 0
/// after:   input = total - message;  total = clamp(input + clamp(message));  message = total - input
/// ```
struct Clamp<'a, T> {
    rows: CodeRows<'a, T>,
    stage: Stage,
}

impl<T: Count> Kernel<T> for Clamp<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { rows, stage } = self;
        each_vector!(lanes, rows, ANY_LENGTH, true, |ports| for row in 0..rows.code.n {
            let kept = ports.message(row).get();
            ports.output(row, if stage == Stage::Before { lanes.splat(T::zeroed()) } else { kept });
        });
    }
}

/// One vector of blocks, seen as the inputs and outputs of the node.
struct Ports<'a, T: Count, L: Lanes<T>, const NARROW: bool> {
    lanes: L,
    limits: Limits<T, L>,
    /// The totals that are read, and those that are written.
    step: Position<'a, L::Vector, 0>,
    /// The messages from this vector's first on.
    messages: &'a [Slot<L::Vector>],
    old: &'a [Slot<L::Vector>],
    /// Each total without this node's last message.
    inputs: [L::Vector; 16],
}

impl<'a, T: Count, L: Lanes<T>, const NARROW: bool> Ports<'a, T, L, NARROW> {
    /// A loop that wrote to `self` would keep all its fields in memory, and so would not be unrolled.
    #[inline(always)]
    fn read_all(&self, length: usize) -> [L::Vector; 16] {
        let mut inputs = self.inputs;
        for (row, input) in inputs[..length].iter_mut().enumerate() {
            *input = self.read(row);
        }
        inputs
    }

    #[inline(always)]
    fn read(&self, row: usize) -> L::Vector {
        let input =
            self.lanes.sub(self.step.wrapping(row), self.old[row * MAX_LANES / L::WIDTH].get());
        if NARROW { self.limits.total(input) } else { input }
    }

    /// The input of a row that has had no output yet. With only 16 registers it is read again, since
    /// keeping it would take a store, and those are scarcer than loads.
    #[inline(always)]
    fn input(&self, row: usize) -> L::Vector {
        if const { matches!(L::FAMILY, Family::Avx2) } { self.read(row) } else { self.inputs[row] }
    }

    #[inline(always)]
    fn message(&self, row: usize) -> &'a Slot<L::Vector> {
        &self.messages[row * MAX_LANES / L::WIDTH]
    }

    /// Adds a new message to its input, and keeps what was really added.
    #[inline(always)]
    fn output(&self, row: usize, message: L::Vector) {
        let (lanes, input) = (self.lanes, self.input(row));
        let total = match NARROW {
            true => self.limits.total(lanes.add(input, self.limits.message(message))),
            false => lanes.add(input, message),
        };
        self.set_total(row, total);
    }

    /// Moves the totals of every `size`th of `length` rows, from row `first`, as near to `total` as a message can.
    #[inline(always)]
    fn tell_copies(&self, first: usize, size: usize, length: usize, total: L::Vector) {
        if !NARROW && size == length {
            // Only other copies can move a total further than a message holds.
            return self.set_total(first, total);
        }
        for copy in 0..length / size {
            let row = first + copy * size;
            self.output(row, self.lanes.sub(total, self.input(row)));
        }
    }

    #[inline(always)]
    fn set_total(&self, row: usize, total: L::Vector) {
        let message = self.lanes.sub_wrapping(total, self.input(row));
        self.step.target(row).set(total);
        self.message(row).set(message);
    }
}

/// Unsigned costs, `-ln P` up to a constant.
///
/// ```text
/// input = total - message;  a 0 costs max(-input, 0), and a 1 costs max(input, 0)
/// total = input + (cost of all words with a 1 - cost of all words with a 0 - input)
/// ```
struct Costs<'a, T: Count, L: Lanes<T>, const NARROW: bool> {
    ports: Ports<'a, T, L, NARROW>,
    exact: bool,
    /// Max-log overrates its messages, so they are moved this far toward zero.
    offset: [L::Vector; 2],
}

impl<T: Count, L: Lanes<T>, const NARROW: bool> Weights for Costs<'_, T, L, NARROW> {
    type Weight = L::Vector;

    #[inline(always)]
    fn neutral(&self) -> L::Vector {
        self.ports.lanes.splat(T::zeroed())
    }

    #[inline(always)]
    fn both(&self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.ports.lanes.add_unsigned(a, b)
    }

    #[inline(always)]
    fn either(&self, a: L::Vector, b: L::Vector) -> L::Vector {
        either_cost(self.ports.lanes, a, b, self.exact)
    }

    #[inline(always)]
    fn evidence(&self, position: usize) -> [L::Vector; 2] {
        costs_of(self.ports.lanes, self.ports.inputs[position])
    }

    #[inline(always)]
    fn conclude(&self, position: usize, [of_zero, of_one]: [L::Vector; 2]) {
        let lanes = self.ports.lanes;
        let input = self.ports.input(position);
        let mut message = lanes.sub(llr_of(lanes, [of_zero, of_one]), input);
        if !self.exact {
            message = reduced(lanes, message, self.offset);
        }
        self.ports.output(position, message);
    }
}

impl<T: Count> CodeRows<'_, T> {
    #[inline(always)]
    fn offsets<L: Lanes<T>>(&self, lanes: L) -> [L::Vector; 2] {
        [lanes.splat(T::wrap(-self.offset)), lanes.splat(T::wrap(self.offset))]
    }
}

/// The trellis decoder for one code of length `N`, in full-width words.
pub(super) struct Unrolled<'a, T, C, const N: usize, const EXACT: bool>(
    CodeRows<'a, T>,
    PhantomData<C>,
);

impl<'a, T, C, const N: usize, const EXACT: bool> Unrolled<'a, T, C, N, EXACT> {
    pub fn new(rows: CodeRows<'a, T>) -> Self {
        Self(rows, PhantomData)
    }
}

impl<T: Count, C: StraightLine, const N: usize, const EXACT: bool> Kernel<T>
    for Unrolled<'_, T, C, N, EXACT>
{
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let (rows, offset) = (self.0, self.0.offsets(lanes));
        if const { lane_by_lane::pays::<C>(L::FAMILY) && T::BITS == 8 && !EXACT } {
            let mut messages = lane_by_lane::Rows::default();
            return each_vector!(lanes, rows, N, false, |ports| {
                let inputs = bytemuck::cast_ref(&ports.inputs);
                lane_by_lane::max_log::<C>(inputs, &mut messages, rows.offset as i8);
                for (row, &message) in messages[..N].iter().enumerate() {
                    ports.output(row, bytemuck::cast(message));
                }
            });
        }
        each_vector!(lanes, rows, N, false, |ports| C::decode(&Costs {
            ports,
            exact: EXACT,
            offset
        }));
    }
}

/// Max-log on a code that is `CHECKS` interleaved parity checks of an even length, in full-width words.
///
/// It gives the trellis's bits. No cost that matters can saturate here, so it needs no costs.
///
/// ```text
/// posterior = input ± the least of the other |inputs|;  total = input, held within the offset of that
/// ```
pub(super) struct Parity<'a, T, const N: usize, const CHECKS: usize>(pub CodeRows<'a, T>);

impl<T: Count, const N: usize, const CHECKS: usize> Kernel<T> for Parity<'_, T, N, CHECKS> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let (rows, [_, offset]) = (self.0, self.0.offsets(lanes));
        each_vector!(lanes, rows, N, false, |ports| {
            // A loop over the checks would not be unrolled, and would keep every input in memory.
            const { assert!(CHECKS <= 2) };
            Self::update(&ports, 0, offset);
            if CHECKS == 2 {
                Self::update(&ports, 1, offset);
            }
        });
    }
}

impl<T: Count, const N: usize, const CHECKS: usize> Parity<'_, T, N, CHECKS> {
    #[inline(always)]
    fn update<L: Lanes<T>>(ports: &Ports<T, L, false>, check: usize, offset: L::Vector) {
        let lanes = ports.lanes;
        let mut others = LeastOfOthers::<T, L, N>::new(lanes, None);
        for index in 0..N / CHECKS {
            let row = index * CHECKS + check;
            others.hear(row, ports.input(row));
        }
        for index in 0..N / CHECKS {
            let row = N - (index + 1) * CHECKS + check;
            let input = ports.input(row);
            let (size, sign) = others.answer(row, input);
            let posterior = lanes.add(input, lanes.negate_where(size, sign));
            let range = [lanes.sub(posterior, offset), lanes.add(posterior, offset)];
            ports.set_total(row, lanes.clamp(input, range));
        }
    }
}

/// [Max-log by butterflies](hadamard) on the `[N, K]` code in full-width words. With [`ANY_LENGTH`] it
/// serves any code that allows it, and any word length.
pub(super) struct Hadamard<'a, T, const N: usize, const K: usize, const NARROW: bool>(
    pub CodeRows<'a, T>,
);

impl<T: Count, const N: usize, const K: usize, const NARROW: bool> Kernel<T>
    for Hadamard<'_, T, N, K, NARROW>
{
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let (rows, offset) = (self.0, self.0.offsets(lanes));
        let Component { n, k } = if N == ANY_LENGTH { rows.code } else { Component { n: N, k: K } };
        let (order, size) = (k - 1, 1 << (k - 1));
        each_vector!(lanes, rows, N, NARROW, |ports| {
            let mut sums = ports.inputs;
            hadamard::add_copies(lanes, &mut sums, n, order);
            if order < 2 {
                for (place, &sum) in sums[..size].iter().enumerate() {
                    ports.tell_copies(place, size, n, sum);
                }
                continue;
            }
            let (low, high) =
                (hadamard::up(lanes, &sums, order), hadamard::up(lanes, &sums[size / 2..], order));
            macro_rules! conclude {
                ($first:expr, $own:ident, $other:ident) => {
                    let extrinsics = hadamard::down(lanes, &$own, &$other, order);
                    for place in 0..size / 2 {
                        let message = reduced(lanes, extrinsics[place], offset);
                        let row = $first + place;
                        let sum = if N == size { ports.input(row) } else { sums[row] };
                        ports.tell_copies(row, size, n, lanes.add(sum, message));
                    }
                };
            }
            if N == ANY_LENGTH {
                // The general copy need not be fast. Hidden from the compiler, this stays one loop.
                for &(first, own, other) in
                    black_box(&[(size / 2, &high, &low), (0, &low, &high)][..])
                {
                    conclude!(first, own, other);
                }
            } else {
                conclude!(size / 2, high, low);
                conclude!(0, low, high);
            }
        });
    }
}

/// The trellis decoder for any code and word length, exact or not.
pub(super) struct Looped<'a, T>(pub CodeRows<'a, T>, pub bool);

impl<T: Count> Kernel<T> for Looped<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self(rows, exact) = self;
        let offset = rows.offsets(lanes);
        let trellis = Trellis::new(rows.code);
        let mut levels = Levels::new(lanes.splat(T::zeroed()));
        each_vector!(lanes, rows, ANY_LENGTH, true, |ports| trellis
            .decode(&Costs { ports, exact, offset }, &mut levels));
    }
}

/// The paper's decoder, with so many sweeps.
pub(super) struct Butterfly<'a, T>(pub CodeRows<'a, T>, pub usize);

impl<T: Count> Kernel<T> for Butterfly<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self(rows, sweeps) = self;
        let n = rows.code.n;
        let stages = rows.code.n.ilog2() as usize;
        let active = rows.code.active_mask();
        let llrs = Llrs::new(lanes, rows.format);
        let mut graph = Butterflies::new(llrs.unknown());
        each_vector!(lanes, rows, ANY_LENGTH, true, |ports| {
            for (row, belief) in graph.backward[stages][..n].iter_mut().enumerate() {
                *belief = llrs.admit(ports.inputs[row]);
            }
            graph.decode(llrs, rows.code, active, sweeps);
            for (row, &message) in graph.forward[stages][..n].iter().enumerate() {
                ports.output(row, message);
            }
        });
    }
}
