//! Each code's trellis as straight-line code, written by the build script.

use super::trellis::Weights;

/// The `[N, K]` code, as a type.
pub(crate) struct Fixed<const N: usize, const K: usize>;

pub(crate) trait Unrolled {
    const LENGTH: usize;
    const INFO: usize;
    /// Does exactly what `Trellis::decode` does.
    fn decode<A: Weights>(block: &A);
}

include!(concat!(env!("OUT_DIR"), "/unrolled.rs"));

/// Evaluates `$fixed` with `$name` as the type of `$code` if it is listed, or else `$other`.
macro_rules! with_fixed_code {
    ($code:expr, all, $name:ident => $fixed:expr, _ => $other:expr) => {
        with_fixed_code!(
            $code, [2: 1; 4: 1 2 3; 8: 1 2 3 4 5 6 7; 16: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15;],
            $name => $fixed, _ => $other
        )
    };
    ($code:expr, [$($n:literal: $($k:literal)*;)*], $name:ident => $fixed:expr, _ => $other:expr) => {
        match ($code.n, $code.k) {
            $($(($n, $k) => {
                type $name = $crate::siso::unrolled::Fixed<$n, $k>;
                $fixed
            })*)*
            _ => $other,
        }
    };
}
pub(crate) use with_fixed_code;
