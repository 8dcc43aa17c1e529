//! Syndromes, error places and error values of one word.
//!
//! Symbol `p` has the locator `x^(p div 16 + 4096·(p mod 16))`. So 16 neighbours make one *step* of
//! Horner's rule, whose multiplications are mere shifts.

use super::field::{
    LANES, Lanes, Multiplier, combination, inverse, multiply, multiply_lanes, power, reduced,
    shift_and_add, with_multiplier,
};
use super::layout::{FIRST_DATA_STEP, MAX_PARITY, MAX_STRENGTH};
use super::symbols::Group;
#[cfg(has_avx)]
use crate::codec::simd::gfni::{Gfni, Map};

/// The element `x`.
const X: u16 = 2;

/// The powers of each lane's part of the locator. A step has its last symbol in lane 0.
const LANE_POWERS: [Lanes; MAX_PARITY] = {
    let mut powers = [[0; LANES]; MAX_PARITY];
    let mut index = 0;
    while index < MAX_PARITY * LANES {
        powers[index / LANES][index % LANES] =
            power(X, 4096 * (LANES - 1 - index % LANES) * (index / LANES));
        index += 1;
    }
    powers
};

/// Where a symbol is in its word.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub step: usize,
    pub lane: usize,
}

impl Place {
    fn of_symbol(symbol: usize) -> Self {
        Self { step: symbol / LANES, lane: LANES - 1 - symbol % LANES }
    }

    pub fn symbol(&self) -> usize {
        LANES * self.step + LANES - 1 - self.lane
    }

    #[inline(always)]
    fn locator(&self, by: impl Multiplier) -> u16 {
        /// `x` to the power of each value of a hexadecimal digit, for each digit of a step.
        const POWERS: [[u16; 16]; 3] = {
            let mut powers = [[0; 16]; 3];
            let mut index = 0;
            while index < 48 {
                powers[index / 16][index % 16] = power(X, (index % 16) << (4 * (index / 16)));
                index += 1;
            }
            powers
        };
        let [low, middle, high] =
            [0, 1, 2].map(|digit| POWERS[digit][self.step >> (4 * digit) & 15]);
        by.product(by.product(low, middle), by.product(high, LANE_POWERS[1][self.lane]))
    }
}

/// Number `j` is the sum of each symbol times its locator to the power `j`. A word's are zero.
pub(super) struct Syndromes {
    values: [u16; MAX_PARITY],
    count: usize,
}

/// The first steps of a word, which end with its parity symbols, the last first.
pub(super) type ParitySteps = [Lanes; FIRST_DATA_STEP];

impl Syndromes {
    /// The first `count`, of a word with these groups, which come from its end toward its start.
    #[cfg_attr(has_avx, inline(always))]
    pub fn new(
        count: usize,
        groups: impl Iterator<Item = Group>,
        info: &[u8],
        parity: &ParitySteps,
    ) -> Self {
        #[cfg(has_avx)]
        if let Some(gfni) = Gfni::detect() {
            return Self::by_gfni(gfni, count, groups, info, parity);
        }
        Self::by_shifts(count, groups, info, parity)
    }

    #[cfg_attr(has_avx, inline(always))]
    fn by_shifts(
        count: usize,
        groups: impl Iterator<Item = Group>,
        info: &[u8],
        parity: &ParitySteps,
    ) -> Self {
        let mut sums = [[0; LANES]; MAX_PARITY];
        for group in groups {
            add_steps(&mut sums[..count], &group.symbols(info));
        }
        add_steps(&mut sums[..count], parity);
        let mut values = [0; MAX_PARITY];
        for ((value, sum), powers) in values[..count].iter_mut().zip(&sums).zip(&LANE_POWERS) {
            *value = multiply_lanes(sum, powers).into_iter().fold(0, |sum, term| sum ^ term);
        }
        Self { values, count }
    }

    #[cfg(has_avx)]
    #[inline(always)]
    fn by_gfni(
        gfni: Gfni,
        count: usize,
        groups: impl Iterator<Item = Group>,
        info: &[u8],
        parity: &ParitySteps,
    ) -> Self {
        /// Multiplication by `x` to this power.
        const fn times(exponent: usize) -> Map {
            let (mut images, mut bit) = ([power(X, exponent); 16], 1);
            while bit < 16 {
                images[bit] = multiply(images[bit - 1], X);
                bit += 1;
            }
            Map::new(images)
        }
        /// For each syndrome: the factor of one step, and those of 8, 4, 2 and 1 lanes.
        static MAPS: ([Map; MAX_PARITY], [[Map; 4]; MAX_PARITY]) = {
            let (mut steps, mut folds, mut j) =
                ([times(0); MAX_PARITY], [[times(0); 4]; MAX_PARITY], 0);
            while j < MAX_PARITY {
                let lane = 4096 * j;
                (steps[j], folds[j]) =
                    (times(j), [times(8 * lane), times(4 * lane), times(2 * lane), times(lane)]);
                j += 1;
            }
            (steps, folds)
        };
        let (mut sums, mut values) = ([[0; 2 * LANES]; MAX_PARITY], [0; MAX_PARITY]);
        for group in groups {
            gfni.add_steps(&mut sums[..count], &MAPS.0, &group.words(info, &Gfni::PLACES));
        }
        gfni.conclude(&sums, (&MAPS.0, &MAPS.1), parity, &mut values[..count]);
        Self { values, count }
    }
}

/// Takes the sums of each lane through the next steps, from the word's end toward its start.
#[cfg_attr(has_avx, inline(always))]
fn add_steps(sums: &mut [Lanes], steps: &[Lanes]) {
    // Hidden from the compiler, which would else unroll the steps, and split them into single lanes.
    for &step in core::hint::black_box(steps) {
        shift_and_add(sums, step);
    }
}

/// The shortest recurrence that makes all the syndromes, and its length, by Berlekamp and Massey's
/// algorithm without inversions. `None` if it is longer than `strength`.
fn recurrence(syndromes: &Syndromes, strength: usize) -> Option<([u16; MAX_STRENGTH + 1], usize)> {
    with_multiplier!(|by| recurrence_by(by, syndromes, strength))
}

#[inline(always)]
fn recurrence_by(
    by: impl Multiplier,
    syndromes: &Syndromes,
    strength: usize,
) -> Option<([u16; MAX_STRENGTH + 1], usize)> {
    let mut current = [0; MAX_STRENGTH + 1];
    current[0] = 1;
    let mut length = 0;
    // The recurrence before the length last grew, the discrepancy that ended it, and the rounds since.
    let mut earlier = current;
    let mut earlier_discrepancy = 1;
    let mut age = 1;
    for round in 0..syndromes.count {
        let mut sum = 0;
        for (back, &coefficient) in current[..length + 1].iter().enumerate() {
            sum ^= by.unreduced(coefficient, syndromes.values[round - back]);
        }
        let discrepancy = reduced(sum);
        if discrepancy != 0 {
            let new_length = length.max(round + 1 - length);
            if new_length > strength {
                return None;
            }
            let before = current;
            for (back, coefficient) in current[..=new_length].iter_mut().enumerate() {
                let mend =
                    if back < age { 0 } else { by.unreduced(discrepancy, earlier[back - age]) };
                *coefficient = reduced(by.unreduced(*coefficient, earlier_discrepancy) ^ mend);
            }
            if new_length > length {
                length = new_length;
                earlier = before;
                earlier_discrepancy = discrepancy;
                age = 0;
            }
        }
        age += 1;
    }
    Some((current, length))
}

/// The places of up to `strength` errors within `steps` steps that explain the syndromes, and how
/// many there are.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn locate(
    syndromes: &Syndromes,
    strength: usize,
    steps: usize,
) -> Option<([Place; MAX_STRENGTH], usize)> {
    let mut places = [Place::default(); MAX_STRENGTH];
    if syndromes.values == [0; MAX_PARITY] {
        return Some((places, 0));
    }
    let (coefficients, count) = recurrence(syndromes, strength)?;
    // Chien's search: the locators are the roots of the recurrence, read backward.
    let mut terms = [[0; LANES]; MAX_STRENGTH + 1];
    for (exponent, term) in terms[..=count].iter_mut().enumerate() {
        *term = multiply_lanes(&LANE_POWERS[exponent], &[coefficients[count - exponent]; LANES]);
    }
    let mut found = 0;
    for step in 0..steps {
        let mut values = [0; LANES];
        for term in &terms[..=count] {
            values.iter_mut().zip(term).for_each(|(value, term)| *value ^= term);
        }
        shift_and_add(&mut terms[..=count], [0; LANES]);
        if values.iter().min() != Some(&0) {
            continue;
        }
        for lane in (0..LANES).filter(|&lane| values[lane] == 0) {
            places[found] = Place { step, lane };
            found += 1;
            if found == count {
                return Some((places, count));
            }
        }
    }
    None
}

/// The errors at `places` that make the first syndromes, as many as there are places.
pub(super) fn error_values(syndromes: &Syndromes, places: &[Place]) -> [u16; MAX_PARITY] {
    with_multiplier!(|by| error_values_by(by, syndromes, places))
}

#[inline(always)]
fn error_values_by(
    by: impl Multiplier,
    syndromes: &Syndromes,
    places: &[Place],
) -> [u16; MAX_PARITY] {
    let mut locators = [0; MAX_PARITY];
    // The product of `z - locator` over all places, its highest power first.
    let mut product = [0; MAX_PARITY + 1];
    product[0] = 1;
    for (index, place) in places.iter().enumerate() {
        locators[index] = place.locator(by);
        for at in (0..index + 1).rev() {
            product[at + 1] ^= by.product(product[at], locators[index]);
        }
    }
    // Without its own factor, the product is zero at every other place. So it picks one error out.
    let mut values = [0; MAX_PARITY];
    // Over a common denominator, one inversion serves all.
    let mut denominator = 1;
    for (index, &locator) in locators[..places.len()].iter().enumerate() {
        let mut coefficient = 0;
        let mut at_locator = 0;
        let mut value = 0;
        for (term, &syndrome) in product.iter().zip(syndromes.values[..places.len()].iter().rev()) {
            coefficient = by.product(coefficient, locator) ^ term;
            at_locator = by.product(at_locator, locator) ^ coefficient;
            value ^= by.product(coefficient, syndrome);
        }
        for earlier in &mut values[..index] {
            *earlier = by.product(*earlier, at_locator);
        }
        values[index] = by.product(value, denominator);
        denominator = by.product(denominator, at_locator);
    }
    let reciprocal = inverse(denominator);
    for value in &mut values[..places.len()] {
        *value = by.product(*value, reciprocal);
    }
    values
}

/// The errors in a word's first symbols, one for each syndrome, that make the syndromes.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn parity_values(syndromes: &Syndromes) -> [u16; MAX_PARITY] {
    let count = syndromes.count;
    // A chip without vectors would rather have the table's 7 kB.
    if !cfg!(has_wide) {
        let places: [Place; MAX_PARITY] = core::array::from_fn(Place::of_symbol);
        return error_values(syndromes, &places[..count]);
    }
    let mut values = [[0; LANES]; 2];
    for (step, values) in values[..count.div_ceil(LANES)].iter_mut().enumerate() {
        *values = combination(&INVERSES[first_inverse(count, step)..], &syndromes.values[..count]);
    }
    core::array::from_fn(|symbol| values.as_flattened()[symbol])
}

/// Where the rows for `count` syndromes and the errors of one step start in [`INVERSES`].
const fn first_inverse(count: usize, step: usize) -> usize {
    const fn rows_before(count: usize) -> usize {
        count * (count - 1) / 2
    }
    rows_before(count) + step * (rows_before(MAX_PARITY + 1) - rows_before(LANES + 1))
}

/// For each count of syndromes, a row for each of them: what it adds to each error of a step. A lane
/// holds the coefficients of the polynomial that is 1 at its own locator and 0 at the others.
static INVERSES: [Lanes; first_inverse(MAX_PARITY + 1, 1)] = {
    const fn locator(symbol: usize) -> u16 {
        multiply(LANE_POWERS[1][LANES - 1 - symbol % LANES], power(X, symbol / LANES))
    }
    let mut rows = [[0; LANES]; first_inverse(MAX_PARITY + 1, 1)];
    let mut symbol = 0;
    while symbol < MAX_PARITY {
        let own = locator(symbol);
        let (mut product, mut at_own) = ([0; MAX_PARITY + 1], 1);
        product[0] = 1;
        let mut count = 1;
        while count <= MAX_PARITY {
            let other = locator(count - 1);
            let mut degree = count;
            while count - 1 != symbol && degree > 0 {
                degree -= 1;
                product[degree + 1] ^= product[degree];
                product[degree] = multiply(product[degree], other);
            }
            at_own = multiply(at_own, if count - 1 == symbol { 1 } else { own ^ other });
            if count > symbol {
                let scale = power(at_own, u16::MAX as usize - 1);
                let mut degree = 0;
                while degree < count {
                    rows[first_inverse(count, symbol / LANES) + degree][symbol % LANES] =
                        multiply(product[degree], scale);
                    degree += 1;
                }
            }
            count += 1;
        }
        symbol += 1;
    }
    rows
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_gives_the_parity_that_solving_does() {
        let places: [Place; MAX_PARITY] = core::array::from_fn(Place::of_symbol);
        for count in 1..=MAX_PARITY {
            let values = core::array::from_fn(|index| power(0x1234, count + 7 * index));
            let syndromes = Syndromes { values, count };
            assert_eq!(parity_values(&syndromes), error_values(&syndromes, &places[..count]));
        }
    }

    #[test]
    fn every_way_gives_the_same_syndromes() {
        let info: [u8; 4000] = core::array::from_fn(|index| power(0x9E37, index) as u8);
        for (rows, blocks) in [(1, 2048), (4, 512), (5, 401), (14, 192)] {
            let groups = || {
                [64, 0].into_iter().map(|first_block| Group {
                    first_row: 1,
                    rows,
                    first_block,
                    blocks,
                    data_blocks: blocks - 9,
                })
            };
            let parity = [[0x5A5A; LANES], core::array::from_fn(|lane| power(7, lane))];
            let syndromes = Syndromes::new(MAX_PARITY, groups(), &info, &parity);
            assert_eq!(
                syndromes.values,
                Syndromes::by_shifts(MAX_PARITY, groups(), &info, &parity).values
            );
            assert!(!syndromes.values.contains(&0));
            let first = Syndromes { count: 2 * MAX_STRENGTH, ..syndromes };
            let plain = recurrence_by(super::super::field::Plain, &first, MAX_STRENGTH);
            assert_eq!(recurrence(&first, MAX_STRENGTH).unwrap(), plain.unwrap());
        }
    }
}
