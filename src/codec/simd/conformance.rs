//! Holds each lane operation to its definition in plain integers. It needs no `std`, so that it
//! also runs on bare emulated CPUs.

use super::{Backend, Dispatch, Engine, Kernel, Lanes, MAX_LANES};
use crate::codec::error::{Error, Result};
use crate::codec::llr::Count;
use core::cell::Cell;

const NAMES: [&str; 18] = [
    "add",
    "sub",
    "sub_wrapping",
    "min",
    "max",
    "clamp",
    "add_unsigned",
    "sub_unsigned",
    "min_unsigned",
    "max_unsigned",
    "xor",
    "magnitude",
    "negate_where",
    "select_equal",
    "correction",
    "penalty",
    "negate_flagged",
    "negative_lanes",
];

/// Every operation on two rows of operands.
struct Apply<'a, T>(&'a [[Cell<T>; MAX_LANES]; 2], &'a [[Cell<T>; MAX_LANES]; NAMES.len()]);

impl<T: Count> Kernel<T> for Apply<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self([a, b], results) = self;
        let seven = lanes.splat(T::wrap(7));
        for at in (0..MAX_LANES).step_by(L::WIDTH) {
            let a = lanes.vectors(a, at, 1)[0].get();
            let b = lanes.vectors(b, at, 1)[0].get();
            let vectors = [
                lanes.add(a, b),
                lanes.sub(a, b),
                lanes.sub_wrapping(a, b),
                lanes.min(a, b),
                lanes.max(a, b),
                lanes.clamp(a, [lanes.min(b, seven), lanes.max(b, seven)]),
                lanes.add_unsigned(a, b),
                lanes.sub_unsigned(a, b),
                lanes.min_unsigned(a, b),
                lanes.max_unsigned(a, b),
                lanes.xor(a, b),
                lanes.magnitude(a),
                lanes.negate_where(a, b),
                lanes.select_equal(a, b, seven, a),
                lanes.correction(b),
                lanes.penalty(b),
                lanes.negate_flagged(a, lanes.negative_lanes(b)),
            ];
            for (row, vector) in results.iter().zip(vectors) {
                lanes.vectors(row, at, 1)[0].set(vector);
            }
            for lane in 0..L::WIDTH {
                results[vectors.len()][at + lane]
                    .set(T::wrap((lanes.negative_lanes(b) >> lane & 1) as i32));
            }
        }
    }
}

/// Fails at the first operation that is wrong on any of `pairs`.
fn check<T: Dispatch>(engine: &Engine, mut pairs: impl Iterator<Item = (i32, i32)>) -> Result<()> {
    let top = (1 << (T::BITS - 1)) - 1;
    let full = (1 << T::BITS) - 1;
    let f = |distance: i32| match T::BITS {
        8 => i32::from(engine.correction().table[distance.min(15) as usize]),
        _ => i32::from(engine.correction().quartic(distance as u16)),
    };
    let row = || [T::zeroed(); MAX_LANES].map(Cell::new);
    let operands = [row(), row()];
    let results = core::array::from_fn(|_| row());
    loop {
        let mut count = 0;
        for (a, b) in pairs.by_ref().take(MAX_LANES) {
            operands[0][count].set(T::wrap(a));
            operands[1][count].set(T::wrap(b));
            count += 1;
        }
        if count == 0 {
            return Ok(());
        }
        engine.run(Apply(&operands, &results));
        for lane in 0..count {
            let a: i32 = operands[0][lane].get().into();
            let b: i32 = operands[1][lane].get().into();
            let ua = a & full;
            let ub = b & full;
            let expected = [
                (a + b).clamp(-top - 1, top),
                (a - b).clamp(-top - 1, top),
                a - b,
                a.min(b),
                a.max(b),
                a.clamp(b.min(7), b.max(7)),
                (ua + ub).min(full),
                (ua - ub).max(0),
                ua.min(ub),
                ua.max(ub),
                a ^ b,
                a.abs(),
                if b < 0 { -a } else { a },
                if a == b { 7 } else { a },
                f(ub),
                f(0) - f(ub),
                if b < 0 { -a } else { a },
                i32::from(b < 0),
            ];
            if let Some(wrong) =
                (0..NAMES.len()).find(|&op| results[op][lane].get() != T::wrap(expected[op]))
            {
                return Err(Error::LaneFault { operation: NAMES[wrong], operands: [a, b] });
            }
        }
    }
}

impl Backend {
    /// Checks every lane operation of this back end on this CPU: in i8 on all 65,536 pairs, and in
    /// i16 on every value against a scrambled partner, and on all pairs of extremes.
    ///
    /// It suits a power-on self-test.
    ///
    /// ```
    /// bmst::options::Backend::Auto.self_test()?;
    /// # Ok::<(), bmst::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this CPU lacks the back end, or an operation gives a wrong result, which the error names.
    pub fn self_test(self) -> Result<()> {
        const EXTREMES: [i32; 9] = [-32768, -32767, -256, -1, 0, 1, 255, 32766, 32767];
        let all_i8 = (0..1 << 16).map(|pair| (pair >> 8, pair));
        let extremes = EXTREMES.into_iter().flat_map(|a| EXTREMES.map(|b| (a, b)));
        let some_i16 = (0..1 << 16).map(|b: i32| (b.wrapping_mul(40503), b)).chain(extremes);
        let coarse = Engine::new(self, 24)?;
        let fine = Engine::new(self, 256)?;
        check::<i8>(&coarse, all_i8).and_then(|()| check::<i16>(&fine, some_i16))
    }
}

#[test]
fn every_lane_operation_meets_its_definition() {
    for backend in Backend::available() {
        assert_eq!(backend.self_test(), Ok(()), "{backend:?}");
    }
}
