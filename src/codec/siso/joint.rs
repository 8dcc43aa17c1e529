//! The trellis of a block's code bits and data bits together.
//!
//! The tree of `trellis` hides the data bits, and a priori values on them tie its parts together.
//! So they get a plain trellis, with one section for each bit of either kind.

use crate::codec::code::Component;

/// A *place* is a code bit's position, or `DATA` and the row of `H_N` that a data bit drives.
pub(crate) const DATA: usize = 16;

/// The order of the sections, which a search found to need few states. A code skips the places that it lacks.
const ORDER: [u8; 32] = [
    0, 16, 4, 20, 2, 18, 22, 6, 8, 24, 17, 25, 1, 31, 9, 10, 26, 21, 5, 14, 12, 28, 30, 29, 13, 19,
    3, 27, 11, 23, 15, 7,
];

/// The most branches in one section, and the most states before all sections together.
pub(crate) const MOST_BRANCHES: usize = 128;
pub(crate) const MOST_STATES: usize = 887;

/// A state has a bit for each generator that has begun and not ended, the earliest lowest. A branch
/// is a state before the section, with one more bit on top if a generator begins here.
#[derive(Clone, Copy, Default)]
pub(crate) struct Section {
    pub place: u8,
    state_bits: u8,
    branch_bits: u8,
    /// The branch's bit whose generator ends here, or 0 if none does.
    ending: u8,
    /// The branch's bits whose generators have a 1 here.
    taps: u8,
}

impl Section {
    #[inline(always)]
    pub fn states(self) -> usize {
        1 << self.state_bits
    }

    #[inline(always)]
    pub fn branches(self) -> usize {
        1 << self.branch_bits
    }

    /// The value of this section's bit on a branch.
    #[inline(always)]
    pub fn value(self, branch: usize) -> usize {
        const PARITIES: u16 = 0x6996;
        let tapped = branch as u8 & self.taps;
        usize::from(PARITIES >> (tapped >> 4 ^ tapped & 15) & 1)
    }

    /// The state after a branch, and whether an earlier branch leads there too.
    #[inline(always)]
    pub fn target(self, branch: usize) -> (usize, bool) {
        let below = usize::from(self.ending).wrapping_sub(1);
        (branch & below | branch >> 1 & !below, branch & usize::from(self.ending) != 0)
    }
}

pub(crate) struct JointTrellis {
    sections: [Section; 32],
    length: usize,
}

impl JointTrellis {
    pub fn new(code: Component) -> Self {
        let active = usize::from(code.active_mask());
        let has =
            |place: usize| place < code.n || place >= DATA && active >> (place - DATA) & 1 == 1;
        let places = || ORDER.into_iter().map(usize::from).filter(|&place| has(place));
        // A word has a bit for each section. Each generator is kept under the section where it begins.
        let mut generators = [0u32; 32];
        for row in (0..code.k).map(|bit| code.active_row(bit)) {
            let is_set =
                |place| if place < DATA { place & row == row } else { place == DATA + row };
            let bits = places().zip(0..).map(|(place, at)| u32::from(is_set(place)) << at);
            let mut word: u32 = bits.sum();
            while generators[word.trailing_zeros() as usize] != 0 {
                word ^= generators[word.trailing_zeros() as usize];
            }
            generators[word.trailing_zeros() as usize] = word;
        }
        // The least word that begins at a section is also the shortest.
        for first in (0..32).rev() {
            let (word, later) = generators.split_at_mut(first + 1);
            let word = &mut word[first];
            while let Some(less) = later.iter().map(|other| *word ^ other).find(|less| less < word)
            {
                *word = less;
            }
        }
        let mut sections = [Section::default(); 32];
        for (at, (section, place)) in sections.iter_mut().zip(places()).enumerate() {
            section.place = place as u8;
            for rest in generators[..=at].iter().map(|word| word >> at).filter(|&rest| rest != 0) {
                section.taps |= (rest as u8 & 1) << section.branch_bits;
                section.ending |= u8::from(rest == 1) << section.branch_bits;
                section.branch_bits += 1;
            }
            section.state_bits = section.branch_bits - u8::from(generators[at] != 0);
        }
        Self { sections, length: code.n + code.k }
    }

    #[inline(always)]
    pub fn sections(&self) -> &[Section] {
        &self.sections[..self.length]
    }
}

#[test]
fn the_largest_trellis_just_fits_its_arrays() {
    let codes = [2, 4, 8, 16].into_iter().flat_map(|n| (1..n).map(move |k| Component { n, k }));
    let trellises: Vec<_> = codes.map(JointTrellis::new).collect();
    let all = || trellises.iter().map(|trellis| trellis.sections().iter().copied());
    assert_eq!(all().map(|each| each.map(Section::states).sum()).max(), Some(MOST_STATES));
    assert_eq!(all().flatten().map(Section::branches).max(), Some(MOST_BRANCHES));
}
