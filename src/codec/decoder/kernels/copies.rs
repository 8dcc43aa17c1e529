//! The table of specialised kernels: which codes and degrees have a copy of their own, and from
//! which [level of unrolling](crate::simd::unrolling) on. All else runs the general loops.

use super::check::{ANY, BOX_PLUS, Batch, CheckLoop, Checks, MIN, SHORT};
use super::siso::{ANY_LENGTH, Butterfly, CodeRows, Hadamard, Looped, Parity, Unrolled};
use super::wires::MAX_DEGREE;
use crate::codec::simd::unrolling::{EVERY_CODE, EVERYTHING, MOST, NAMED_CODES, NOTHING, USUAL};
use crate::codec::simd::{Dispatch, Engine, Tracks};
use crate::codec::siso::Siso;
use crate::codec::siso::unrolled::{Fixed, Shortened};

type CodeKernel<T> = fn(&Engine, CodeRows<T>);
type CheckKernel<T> = fn(&Engine, Batch<T>);

/// The level from which `[n, k]` has a max-log SISO of its own. Where flash is scarce, only the codes
/// have one that the build names in `BMST_CODES`, such as "16,4 16,12".
const fn level_of(n: usize, k: usize) -> u8 {
    let mut rest = match option_env!("BMST_CODES") {
        Some(names) => names.as_bytes(),
        None => b"8,4",
    };
    let (mut before_comma, mut number) = (0, 0);
    loop {
        match rest {
            [digit @ b'0'..=b'9', ..] => number = 10 * number + (*digit - b'0') as usize,
            [b',', ..] => (before_comma, number) = (number, 0),
            _ if before_comma == n && number == k => return NAMED_CODES,
            _ => (before_comma, number) = (0, 0),
        }
        let [_, after @ ..] = rest else { break };
        rest = after;
    }
    if n == 8 && k == 4 { USUAL } else { EVERY_CODE }
}

/// The unrolled SISO for a component, which takes full-width words.
fn unrolled_siso<T: Dispatch>(rows: &CodeRows<T>, siso: Siso, level: u8) -> Option<CodeKernel<T>> {
    macro_rules! copy {
        (map $n:literal $k:literal) => {
            copy!(MOST, Unrolled::<T, Fixed<$n, $k>, $n, true>::new)
        };
        (shortened $n:literal $k:literal) => {
            copy!(level_of($n, $k), Unrolled::<T, Shortened<$n, $k>, $n, false>::new)
        };
        (parity $n:literal $k:literal) => {
            copy!(level_of($n, $k), Parity::<T, $n, { $n - $k }>)
        };
        (hadamard $n:literal $k:literal) => {
            copy!(level_of($n, $k), Hadamard::<T, $n, $k, false>)
        };
        ($least:expr, $kernel:expr) => {
            (level >= const { $least })
                .then_some(|engine, rows| engine.run_from::<{ $least }, _, _>($kernel(rows)))
        };
    }
    macro_rules! table {
        ($($siso:ident by $way:ident $([$n:literal: $($k:literal)*])*;)*) => {
            match (siso, rows.code.n, rows.code.k) {
                $($($((Siso::$siso, $n, $k) => copy!($way $n $k),)*)*)*
                _ => None,
            }
        };
    }
    table! {
        MaxLog by parity [2: 1] [4: 2 3] [8: 6 7] [16: 14 15];
        MaxLog by shortened [4: 1] [8: 1 2 3 4 5] [16: 1 2 3 4 5 6 7 8 9 10 11 12 13];
        Hadamard by hadamard [8: 1 2 3 4] [16: 1 2 3 4];
        Map by map [2: 1] [4: 1 2 3] [8: 1 2 3 4 5 6 7] [16: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15];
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
                (ALL, FULL, ..) if level >= NAMED_CODES => table!(NAMED_CODES, ALL, FULL, ANY, MAX_DEGREE),
                (FIRST, FULL, ..) if level >= USUAL => table!(USUAL, FIRST, FULL, ANY, MAX_DEGREE),
                (ALL, ..) => table!(NOTHING, ALL, NARROW, ANY, MAX_DEGREE),
                (FIRST, ..) => table!(NOTHING, FIRST, NARROW, ANY, MAX_DEGREE),
            }
        };
        ($least:ident, $edges:ident, $words:ident, $chain:ident, $degree:tt) => {
            |engine, batch| engine.run_from::<$least, _, _>(CheckLoop::<T, $degree, $chain, $words, $edges>(batch))
        };
    }
    table! {
        USUAL: ALL FULL BOX_PLUS [2];
        USUAL: ALL FULL SHORT [3 4 5];
        USUAL: FIRST FULL BOX_PLUS [1 2];
        USUAL: FIRST FULL SHORT [3 4];
        EVERY_CODE: ALL FULL MIN [2 3 4];
        EVERY_CODE: FIRST FULL MIN [2 3 4];
        MOST: ALL FULL BOX_PLUS [3 4 5 6];
        MOST: ALL FULL SHORT [6];
        EVERYTHING: ALL FULL BOX_PLUS [7 8 9];
        EVERYTHING: ALL FULL MIN [5 6 7 8];
        EVERYTHING: ALL FULL SHORT [7 8];
        EVERYTHING: FIRST FULL BOX_PLUS [3 4 5 6 7 8 9];
        EVERYTHING: FIRST FULL SHORT [5 6 7 8];
        EVERYTHING: FIRST FULL MIN [5 6 7 8];
        EVERYTHING: ALL NARROW BOX_PLUS [2];
        EVERYTHING: ALL NARROW SHORT [3 4];
        EVERYTHING: ALL NARROW MIN [3 4];
        EVERYTHING: FIRST NARROW BOX_PLUS [1 2];
        EVERYTHING: FIRST NARROW SHORT [3 4];
    }
}

pub(crate) fn update_checks<T: Dispatch>(engine: &Engine, checks: &Checks<T>, updates_all: bool) {
    let kernel = check_loop(checks, updates_all, T::unrolling(engine));
    let written = if updates_all { checks.ports.len() } else { 1 };
    let walk = &mut |tracks: &Tracks<T>, first| kernel(engine, Batch { checks, tracks, first });
    checks.wires.each_batch(checks.ports, written, walk);
}

pub(crate) fn update_code<T: Dispatch>(
    engine: &Engine,
    rows: CodeRows<T>,
    siso: Siso,
    sweeps: usize,
) {
    let (level, siso) = (T::unrolling(engine), siso.for_component(rows.code));
    match (siso, unrolled_siso(&rows, siso, level)) {
        (Siso::Butterfly, _) => engine.run(Butterfly(rows, sweeps)),
        (_, Some(kernel)) if !rows.format.is_narrow() => kernel(engine, rows),
        (_, Some(kernel)) if level >= MOST => rows.between_clamps(engine, kernel),
        (Siso::Hadamard, _) => engine.run(Hadamard::<T, ANY_LENGTH, 0, true>(rows)),
        _ => engine.run(Looped(rows, siso == Siso::Map)),
    }
}
