//! The table of specialised kernels: which codes and degrees have a copy of their own, and from
//! which [level of unrolling](crate::simd::unrolling) on. All else runs the general loops.

use super::check::{ANY, BOX_PLUS, CheckLoop, Checks, MAX_DEGREE, MIN, SHORT};
use super::siso::{Butterfly, CodeRows, Looped, Unrolled};
use crate::simd::unrolling::{EVERYTHING, MOST, NOTHING, ONE_CODE, USUAL};
use crate::simd::{Dispatch, Engine};
use crate::siso::Siso;
use crate::siso::unrolled::Fixed;

/// The way through the trellis of [8,4] in max-log. In ARM's array lanes the compiler finds the
/// vectors only in the longer one.
#[cfg(all(has_arrays, target_arch = "arm"))]
type HalfRate = Fixed<8, 4>;
#[cfg(not(all(has_arrays, target_arch = "arm")))]
use crate::siso::half_rate::HalfRate;

type CodeKernel<T> = fn(&Engine, CodeRows<T>);
type CheckKernel<T> = fn(&Engine, &Checks<T>);

/// The unrolled SISO for a component, which takes full-width words.
fn unrolled_siso<T: Dispatch>(rows: &CodeRows<T>, siso: Siso, level: u8) -> Option<CodeKernel<T>> {
    macro_rules! table {
        ($($least:ident: $siso:ident $([$n:literal: $($k:literal)*])* $($pair:literal $other:literal as $own:ty)?;)*) => {
            match (siso, rows.code.n, rows.code.k) {
                $($($((Siso::$siso, $n, $k) => table!($least, $siso, Fixed<$n, $k>),)*)*)*
                $($((Siso::$siso, $pair, $other) => table!($least, $siso, $own),)?)*
                _ => None,
            }
        };
        ($least:ident, $siso:ident, $trellis:ty) => {
            (level >= $least).then_some(|engine, rows| {
                const IS_EXACT: bool = matches!(Siso::$siso, Siso::Map);
                engine.run_from::<$least, _, _>(Unrolled::<T, $trellis, IS_EXACT>::new(rows))
            })
        };
    }
    table! {
        ONE_CODE: MaxLog 8 4 as HalfRate;
        MOST: MaxLog [8: 5 6 7];
        MOST: Map [2: 1] [4: 1 2 3] [8: 1 2 3 4 5 6 7] [16: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15];
    }
}

/// The loop for a layer's checks. With `updates_all` every edge is updated, and else the first.
fn check_loop<T: Dispatch>(checks: &Checks<T>, updates_all: bool, level: u8) -> CheckKernel<T> {
    const ALL: bool = true;
    const FIRST: bool = false;
    const NARROW: bool = true;
    const FULL: bool = false;
    macro_rules! table {
        ($($least:ident: $edges:ident $words:ident $chain:ident [$($own:literal)*];)*) => {
            match (updates_all, checks.format.is_narrow(), checks.chain as u8, checks.ports.len()) {
                $($(($edges, $words, $chain, $own) if level >= $least => table!($least, $edges, $words, $chain, $own),)*)*
                (ALL, FULL, ..) if level >= USUAL => table!(USUAL, ALL, FULL, ANY, MAX_DEGREE),
                (FIRST, FULL, ..) if level >= USUAL => table!(USUAL, FIRST, FULL, ANY, MAX_DEGREE),
                (ALL, ..) => table!(NOTHING, ALL, NARROW, ANY, MAX_DEGREE),
                (FIRST, ..) => table!(NOTHING, FIRST, NARROW, ANY, MAX_DEGREE),
            }
        };
        ($least:ident, $edges:ident, $words:ident, $chain:ident, $degree:tt) => {
            |engine, checks| engine.run_from::<$least, _, _>(CheckLoop::<T, $degree, $chain, $words, $edges>(checks))
        };
    }
    // Low rates go deepest, and never use the short ⊞.
    table! {
        USUAL: ALL FULL BOX_PLUS [2];
        USUAL: ALL FULL SHORT [3 4 5];
        USUAL: FIRST FULL BOX_PLUS [1 2];
        USUAL: FIRST FULL SHORT [3 4];
        MOST: ALL FULL BOX_PLUS [3 4 5 6];
        MOST: ALL FULL SHORT [6];
        EVERYTHING: ALL FULL BOX_PLUS [7 8 9];
        EVERYTHING: ALL FULL MIN [2 3 4 5];
        EVERYTHING: FIRST FULL BOX_PLUS [3 4 5 6];
        EVERYTHING: FIRST FULL SHORT [5];
        EVERYTHING: FIRST FULL MIN [2 3 4 5 6];
        EVERYTHING: ALL NARROW BOX_PLUS [2];
        EVERYTHING: ALL NARROW SHORT [3 4];
        EVERYTHING: ALL NARROW MIN [3 4];
        EVERYTHING: FIRST NARROW BOX_PLUS [1 2];
        EVERYTHING: FIRST NARROW SHORT [3 4];
    }
}

pub(crate) fn update_checks<T: Dispatch>(engine: &Engine, checks: &Checks<T>, updates_all: bool) {
    check_loop(checks, updates_all, T::unrolling(engine))(engine, checks)
}

pub(crate) fn update_code<T: Dispatch>(
    engine: &Engine,
    rows: CodeRows<T>,
    siso: Siso,
    sweeps: usize,
) {
    let level = T::unrolling(engine);
    match (siso, unrolled_siso(&rows, siso, level)) {
        (Siso::Butterfly, _) => engine.run(Butterfly(rows, sweeps)),
        (_, Some(kernel)) if !rows.format.is_narrow() => kernel(engine, rows),
        (_, Some(kernel)) if level >= MOST => rows.between_clamps(engine, kernel),
        _ => engine.run(Looped(rows, siso == Siso::Map)),
    }
}
