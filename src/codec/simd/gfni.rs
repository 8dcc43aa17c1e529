//! Horner's rule on 16-bit symbols with GFNI, which multiplies each byte by a matrix of 8 by 8 bits.

use bytemuck::cast;
use core::arch::x86_64::*;

/// Proof that the CPU has GFNI and AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Gfni(());

cpufeatures::new!(has_gfni, "gfni", "avx2");

/// The low bytes of 16 symbols, and then their high bytes.
pub(crate) type Planes = [u8; 32];

/// A linear map of symbols, as the matrices from each half of [`Planes`] to itself and to the other.
#[derive(Clone, Copy)]
pub(crate) struct Map([[u64; 4]; 2]);

impl Map {
    /// The map that takes bit `i` to `images[i]`.
    pub const fn new(images: [u16; 16]) -> Self {
        let (mut matrices, mut entry) = ([[0; 4]; 2], 0);
        while entry < 256 {
            let (from, to) = (entry / 16, entry % 16);
            let bit = ((images[from] >> to & 1) as u64) << (8 * (7 - to % 8) + from % 8);
            let matrix = &mut matrices[(from / 8) ^ (to / 8)];
            matrix[to / 8 * 2] |= bit;
            matrix[to / 8 * 2 + 1] |= bit;
            entry += 1;
        }
        Self(matrices)
    }
}

impl Gfni {
    /// Where [`Self::add_steps`] wants the word of each bit of the symbols.
    pub const PLACES: [u8; 16] = [13, 9, 12, 8, 5, 1, 4, 0, 15, 11, 14, 10, 7, 3, 6, 2];

    #[inline(always)]
    pub fn detect() -> Option<Self> {
        has_gfni::get().then_some(Self(()))
    }

    /// Bit `i` of each of `words` belongs to symbol `i` of 64. For each 16 of them in turn, every sum
    /// goes through its map and has them added.
    #[inline(always)]
    pub fn add_steps(self, sums: &mut [Planes], maps: &[Map], words: &[u64; 16]) {
        // SAFETY: `self` exists only where `detect` found these features.
        unsafe { add_steps(sums, maps, words) }
    }

    /// Takes each sum through two more `steps`, and then adds its 16 symbols up into one of `totals`.
    /// On the way, the first half of the symbols that are left goes through each of its `folds` in turn.
    #[inline(always)]
    pub fn conclude(
        self,
        sums: &[Planes],
        (maps, folds): (&[Map], &[[Map; 4]]),
        steps: &[[u16; 16]; 2],
        totals: &mut [u16],
    ) {
        // SAFETY: `self` exists only where `detect` found these features.
        unsafe { conclude(sums, maps, folds, steps, totals) }
    }
}

#[target_feature(enable = "gfni,avx2")]
fn add_steps(sums: &mut [Planes], maps: &[Map], words: &[u64; 16]) {
    macro_rules! zip {
        ($low:ident $high:ident, $a:expr, $b:expr) => {
            [$low($a, $b), $high($a, $b)]
        };
    }
    // Three rounds gather byte `i` of eight words into one matrix, and its transpose is eight symbols' bytes.
    let [a, b, c, d]: [__m256i; 4] = cast(*words);
    let [a, b] = zip!(_mm256_unpacklo_epi8 _mm256_unpackhi_epi8, a, b);
    let [c, d] = zip!(_mm256_unpacklo_epi8 _mm256_unpackhi_epi8, c, d);
    let [a, b] = zip!(_mm256_unpacklo_epi16 _mm256_unpackhi_epi16, a, b);
    let [c, d] = zip!(_mm256_unpacklo_epi16 _mm256_unpackhi_epi16, c, d);
    let [first, second] = zip!(_mm256_unpacklo_epi32 _mm256_unpackhi_epi32, a, c);
    let [third, fourth] = zip!(_mm256_unpacklo_epi32 _mm256_unpackhi_epi32, b, d);
    let unit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    let mut steps = [first, second, third, fourth];
    for step in &mut steps {
        *step = _mm256_gf2p8affine_epi64_epi8::<0>(unit, *step);
    }
    for (stored, map) in sums.iter_mut().zip(maps) {
        let mut sum = cast(*stored);
        for step in steps {
            sum = map_and_add(sum, map, step);
        }
        *stored = cast(sum);
    }
}

#[inline]
#[target_feature(enable = "gfni,avx2")]
fn map_and_add(planes: __m256i, map: &Map, addend: __m256i) -> __m256i {
    let [own, other]: [__m256i; 2] = cast(map.0);
    let crossed = _mm256_permute4x64_epi64::<0b0100_1110>(planes);
    let straight = _mm256_xor_si256(_mm256_gf2p8affine_epi64_epi8::<0>(planes, own), addend);
    _mm256_xor_si256(straight, _mm256_gf2p8affine_epi64_epi8::<0>(crossed, other))
}

#[target_feature(enable = "gfni,avx2")]
fn conclude(
    sums: &[Planes],
    maps: &[Map],
    folds: &[[Map; 4]],
    steps: &[[u16; 16]; 2],
    totals: &mut [u16],
) {
    const LOW_BYTES_FIRST: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];
    let mut steps: [__m256i; 2] = cast(*steps);
    for step in &mut steps {
        let sorted = _mm256_shuffle_epi8(*step, cast([LOW_BYTES_FIRST; 2]));
        *step = _mm256_permute4x64_epi64::<0b1101_1000>(sorted);
    }
    for (number, total) in totals.iter_mut().enumerate() {
        let (map, fold) = (&maps[number], &folds[number]);
        let sum = map_and_add(map_and_add(cast(sums[number]), map, steps[0]), map, steps[1]);
        let sum = map_and_add(sum, &fold[0], _mm256_bsrli_epi128::<8>(sum));
        let sum = map_and_add(sum, &fold[1], _mm256_bsrli_epi128::<4>(sum));
        let sum = map_and_add(sum, &fold[2], _mm256_bsrli_epi128::<2>(sum));
        let bytes: Planes = cast(map_and_add(sum, &fold[3], _mm256_bsrli_epi128::<1>(sum)));
        *total = u16::from_le_bytes([bytes[0], bytes[16]]);
    }
}
