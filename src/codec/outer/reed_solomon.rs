//! Syndromes, error places and error values of one word.
//!
//! Symbol `p` has the locator `x^(p div 16 + 4096·(p mod 16))`. So 16 neighbours make one *step* of
//! Horner's rule, whose multiplications are mere shifts.

use super::field::{LANES, Lanes, inverse, multiply, multiply_lanes, power, shift_and_add};
use super::layout::{MAX_PARITY, MAX_STRENGTH};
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

    fn locator(&self) -> u16 {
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
        multiply(multiply(low, middle), multiply(high, LANE_POWERS[1][self.lane]))
    }
}

/// Number `j` is the sum of each symbol times its locator to the power `j`. A word's are zero.
pub(super) struct Syndromes {
    values: [u16; MAX_PARITY],
    count: usize,
}

/// Syndromes in the making, lane by lane.
pub(super) struct Sums {
    sums: [Lanes; MAX_PARITY],
    count: usize,
}

impl Sums {
    /// `count` sums of these groups, which come from the word's end toward its start.
    #[cfg_attr(has_avx, inline(always))]
    pub fn of_groups(count: usize, groups: impl Iterator<Item = Group>, info: &[u8]) -> Self {
        #[cfg(has_avx)]
        if let Some(gfni) = Gfni::detect() {
            return Self::by_gfni(gfni, count, groups, info);
        }
        Self::by_shifts(count, groups, info)
    }

    #[cfg_attr(has_avx, inline(always))]
    fn by_shifts(count: usize, groups: impl Iterator<Item = Group>, info: &[u8]) -> Self {
        let mut sums = Self { sums: [[0; LANES]; MAX_PARITY], count };
        for group in groups {
            sums.add_steps(&group.symbols(info));
        }
        sums
    }

    #[cfg(has_avx)]
    #[inline(always)]
    fn by_gfni(gfni: Gfni, count: usize, groups: impl Iterator<Item = Group>, info: &[u8]) -> Self {
        /// Multiplication by each power of `x`.
        static MAPS: [Map; MAX_PARITY] = {
            let (mut maps, mut images) = ([Map::new([0; 16]); MAX_PARITY], [0; 16]);
            let mut index = 0;
            while index < 16 * MAX_PARITY {
                images[index % 16] = power(X, index / 16 + index % 16);
                if index % 16 == 15 {
                    maps[index / 16] = Map::new(images);
                }
                index += 1;
            }
            maps
        };
        let mut planes = [[0; 2 * LANES]; MAX_PARITY];
        for group in groups {
            gfni.add_steps(&mut planes[..count], &MAPS, &group.words(info, &Gfni::PLACES));
        }
        let mut sums = [[0; LANES]; MAX_PARITY];
        for (sum, bytes) in sums[..count].iter_mut().zip(&planes) {
            for (lane, sum) in sum.iter_mut().enumerate() {
                *sum = u16::from_le_bytes([bytes[lane], bytes[LANES + lane]]);
            }
        }
        Self { sums, count }
    }

    /// Takes the next steps, from the word's end toward its start.
    #[cfg_attr(has_avx, inline(always))]
    pub fn add_steps(&mut self, steps: &[Lanes]) {
        // Hidden from the compiler, which would else unroll the steps, and split them into single lanes.
        for &step in core::hint::black_box(steps) {
            shift_and_add(&mut self.sums[..self.count], step);
        }
    }

    #[cfg_attr(has_avx, inline(always))]
    pub fn syndromes(&self) -> Syndromes {
        let mut values = [0; MAX_PARITY];
        for ((value, sum), powers) in
            values[..self.count].iter_mut().zip(&self.sums).zip(&LANE_POWERS)
        {
            // Hidden from the compiler, which would else take many rows at once, and spend its time transposing them.
            *value = multiply_lanes(core::hint::black_box(sum), powers)
                .into_iter()
                .fold(0, |sum, term| sum ^ term);
        }
        Syndromes { values, count: self.count }
    }
}

/// The shortest recurrence that makes all the syndromes, and its length, by Berlekamp and Massey's
/// algorithm without inversions. `None` if it is longer than `strength`.
fn recurrence(syndromes: &Syndromes, strength: usize) -> Option<([u16; MAX_STRENGTH + 1], usize)> {
    let mut current = [0; MAX_STRENGTH + 1];
    current[0] = 1;
    let mut length = 0;
    // The recurrence before the length last grew, the discrepancy that ended it, and the rounds since.
    let mut earlier = current;
    let mut earlier_discrepancy = 1;
    let mut age = 1;
    for round in 0..syndromes.count {
        let terms =
            (0..=length).map(|back| multiply(current[back], syndromes.values[round - back]));
        let discrepancy = terms.fold(0, |sum, term| sum ^ term);
        if discrepancy != 0 {
            let new_length = length.max(round + 1 - length);
            if new_length > strength {
                return None;
            }
            let before = current;
            for (back, coefficient) in current[..=new_length].iter_mut().enumerate() {
                let mend = back.checked_sub(age).map_or(0, |at| multiply(discrepancy, earlier[at]));
                *coefficient = multiply(*coefficient, earlier_discrepancy) ^ mend;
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
    let mut locators = [0; MAX_PARITY];
    // The product of `z - locator` over all places, its highest power first.
    let mut product = [0; MAX_PARITY + 1];
    product[0] = 1;
    for (index, place) in places.iter().enumerate() {
        locators[index] = place.locator();
        (0..=index).rev().for_each(|at| product[at + 1] ^= multiply(product[at], locators[index]));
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
            coefficient = multiply(coefficient, locator) ^ term;
            at_locator = multiply(at_locator, locator) ^ coefficient;
            value ^= multiply(coefficient, syndrome);
        }
        values[..index].iter_mut().for_each(|earlier| *earlier = multiply(*earlier, at_locator));
        values[index] = multiply(value, denominator);
        denominator = multiply(denominator, at_locator);
    }
    let reciprocal = inverse(denominator);
    values[..places.len()].iter_mut().for_each(|value| *value = multiply(*value, reciprocal));
    values
}

/// The errors in a word's first symbols, one for each syndrome, that make the syndromes.
#[cfg_attr(has_avx, inline(always))]
pub(super) fn parity_values(syndromes: &Syndromes) -> [u16; MAX_PARITY] {
    let count = syndromes.count;
    // A chip without vectors would rather have the table's 4 kB.
    if !cfg!(has_wide) || count > LANES {
        let places: [Place; MAX_PARITY] = core::array::from_fn(Place::of_symbol);
        return error_values(syndromes, &places[..count]);
    }
    let mut values = [0; MAX_PARITY];
    for (row, &syndrome) in
        INVERSES[count * (count - 1) / 2..].iter().zip(&syndromes.values[..count])
    {
        let terms = multiply_lanes(row, &[syndrome; LANES]);
        values.iter_mut().zip(terms).for_each(|(value, term)| *value ^= term);
    }
    values
}

/// For each count of syndromes up to 16, a row for each of them: what it adds to each error. A lane
/// holds the coefficients of the polynomial that is 1 at its own locator and 0 at the others.
static INVERSES: [Lanes; LANES * (LANES + 1) / 2] = {
    let mut rows = [[0; LANES]; LANES * (LANES + 1) / 2];
    let mut lane = 0;
    while lane < LANES {
        let own = LANE_POWERS[1][LANES - 1 - lane];
        let (mut product, mut at_own) = ([0; LANES + 1], 1);
        product[0] = 1;
        let mut count = 1;
        while count <= LANES {
            let other = LANE_POWERS[1][LANES - count];
            let mut degree = count;
            while count - 1 != lane && degree > 0 {
                degree -= 1;
                product[degree + 1] ^= product[degree];
                product[degree] = multiply(product[degree], other);
            }
            at_own = multiply(at_own, if count - 1 == lane { 1 } else { own ^ other });
            if count > lane {
                let scale = power(at_own, u16::MAX as usize - 1);
                let mut degree = 0;
                while degree < count {
                    rows[count * (count - 1) / 2 + degree][lane] = multiply(product[degree], scale);
                    degree += 1;
                }
            }
            count += 1;
        }
        lane += 1;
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
    fn every_way_gives_the_same_sums() {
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
            let sums = Sums::of_groups(MAX_PARITY, groups(), &info).sums;
            assert_eq!(sums, Sums::by_shifts(MAX_PARITY, groups(), &info).sums);
            assert!(sums.iter().all(|sum| *sum != [0; LANES]));
        }
    }
}
