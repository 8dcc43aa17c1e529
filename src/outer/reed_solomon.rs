//! Syndromes, error places and error values of one word.
//!
//! Symbol `p` has the locator `x^(p div 16 + 4096·(p mod 16))`. So 16 neighbours make one *step* of
//! Horner's rule, whose multiplications are mere shifts.

use super::field::{LANES, Lanes, inverse, multiply, multiply_lanes, power, shift_and_add};
use super::layout::{MAX_PARITY, MAX_STRENGTH};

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
    pub fn of_symbol(symbol: usize) -> Self {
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
    #[cfg_attr(has_avx, inline(always))]
    pub fn new(count: usize) -> Self {
        Self { sums: [[0; LANES]; MAX_PARITY], count }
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
            *value = multiply_lanes(sum, powers).into_iter().fold(0, |sum, term| sum ^ term);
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
