//! MAP decoding of an HT-coset code on its recursive trellis, in any arithmetic.
//!
//! A block splits into even and odd bits, and each part again, down to single bits. A part's
//! state is what the rest of the block can tell about it: at most 3 bits. One pass up the tree
//! weighs each state from inside its part, and one pass down weighs it from outside.

use crate::codec::code::Component;

pub(crate) const MAX_STATES: usize = 8;

/// A block being decoded, and a way to weigh alternatives: as costs, or as probabilities.
pub(crate) trait Weights {
    type Weight: Copy;
    /// The weight of no evidence.
    fn neutral(&self) -> Self::Weight;
    fn both(&self, a: Self::Weight, b: Self::Weight) -> Self::Weight;
    fn either(&self, a: Self::Weight, b: Self::Weight) -> Self::Weight;
    /// The input weights of 0 and 1 for a bit.
    fn evidence(&self, position: usize) -> [Self::Weight; 2];
    /// Takes the posterior weights of 0 and 1 for a bit, whose evidence is not needed again.
    fn conclude(&self, position: usize, posterior: [Self::Weight; 2]);
}

type States<W> = [W; MAX_STATES];

/// How two parts, in states `left` and `left ^ difference`, join into one.
#[derive(Clone, Copy)]
pub(crate) struct Stage {
    pub state_bits: usize,
    /// The bits of `left` that the joined part hides. Its state starts with the others.
    pub hidden: usize,
    /// The bits in which the two may differ. The joined state ends with them.
    pub differ: usize,
}

/// The low bits of `value`, spread over the set bits of `mask`: `SPREAD[mask][value]`.
const SPREAD: [[u8; MAX_STATES]; MAX_STATES] = {
    let mut table = [[0; MAX_STATES]; MAX_STATES];
    let mut index = 0;
    while index < MAX_STATES * MAX_STATES {
        let mask = index / MAX_STATES;
        let value = index % MAX_STATES;
        let mut bit = 0;
        let mut used = 0;
        while bit < 3 {
            table[mask][value] |= ((mask >> bit & value >> used & 1) << bit) as u8;
            used += mask >> bit & 1;
            bit += 1;
        }
        index += 1;
    }
    table
};

#[inline(always)]
pub(crate) const fn spread(mask: usize, value: usize) -> usize {
    SPREAD[mask % MAX_STATES][value % MAX_STATES] as usize % MAX_STATES
}

/// The trellis of one code.
#[derive(Clone, Copy)]
pub(crate) struct Trellis {
    length: usize,
    pub stages: [Stage; 4],
    /// Stages up to the first that leaves a single state.
    pub depth: usize,
}

/// The inside weights of each part, by state.
pub(crate) struct Levels<W> {
    pairs: [States<W>; 8],
    quads: [States<W>; 4],
    halves: [States<W>; 2],
}

impl<W: Copy> Levels<W> {
    #[inline(always)]
    pub fn new(fill: W) -> Self {
        let states = [fill; MAX_STATES];
        Self { pairs: [states; 8], quads: [states; 4], halves: [states; 2] }
    }
}

/// The products of index bits whose coefficients make up a part's state.
struct Products {
    list: [usize; 3],
    count: usize,
}

impl Products {
    const fn push(&mut self, product: usize) {
        self.list[self.count] = product;
        self.count += 1;
    }

    /// Takes over those of `part` that the rest of the block still sees. Returns the others' bits.
    const fn add_visible(&mut self, part: &Self, active: u16, joining: usize) -> usize {
        let mut hidden = 0;
        let mut bit = 0;
        while bit < part.count {
            if active >> (part.list[bit] | (joining - 1)) & 1 == 1 {
                hidden |= 1 << bit;
            } else {
                self.push(part.list[bit]);
            }
            bit += 1;
        }
        hidden
    }

    /// Adds each of `part` times the joining bit, where that row is active. Returns their bits.
    const fn add_differences(&mut self, part: &Self, active: u16, joining: usize) -> usize {
        let mut differ = 0;
        let mut bit = 0;
        while bit < part.count {
            if active >> (part.list[bit] | joining) & 1 == 1 {
                differ |= 1 << bit;
                self.push(part.list[bit] | joining);
            }
            bit += 1;
        }
        differ
    }
}

impl Trellis {
    /// Row `i` of `H_N` is the product of the index bits set in `i`. A state bit is the
    /// coefficient of such a product, among the index bits that vary within the part.
    pub const fn new(code: Component) -> Self {
        let active = code.active_mask();
        let mut stages = [Stage { state_bits: 0, hidden: 0, differ: 0 }; 4];
        // A single bit's state is its value: the coefficient of the empty product.
        let mut products = Products { list: [0; 3], count: 1 };
        let mut depth = 0;
        while products.count > 0 {
            let joining = code.n >> (depth + 1);
            let mut joined = Products { list: [0; 3], count: 0 };
            let hidden = joined.add_visible(&products, active, joining);
            let differ = joined.add_differences(&products, active, joining);
            stages[depth] = Stage { state_bits: products.count, hidden, differ };
            products = joined;
            depth += 1;
        }
        Self { length: code.n, stages, depth }
    }

    /// Decodes one block. It goes depth first, which keeps the fewest weights alive.
    ///
    /// Its steps must be inlined to inherit a back end's features, but microcontrollers lack the room.
    #[inline(always)]
    pub fn decode<A: Weights>(&self, block: &A, levels: &mut Levels<A::Weight>) {
        let n = self.length;
        let nothing = [block.neutral(); MAX_STATES];
        for root in 0..n >> self.depth {
            match self.depth {
                1 => self.down_pair(block, root, &nothing),
                2 => {
                    self.up_pairs(block, levels, root);
                    self.down_quad(block, levels, root, &nothing);
                }
                3 => {
                    self.up_quads(block, levels, root);
                    self.down_half(block, levels, root, &nothing);
                }
                _ => {
                    for half in 0..2 {
                        self.up_quads(block, levels, half);
                        let Levels { quads, halves, .. } = levels;
                        self.stages[2].join(
                            block,
                            &quads[half],
                            &quads[half + 2],
                            &mut halves[half],
                        );
                    }
                    for half in 0..2 {
                        let outside = levels.halves[1 - half];
                        self.down_half(block, levels, half, &outside);
                    }
                }
            }
        }
    }

    /// Weighs the two pairs of a quad. On each level, parts `i` and `i + count / 2` join.
    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    fn up_pairs<A: Weights>(&self, block: &A, levels: &mut Levels<A::Weight>, quad: usize) {
        for side in 0..2 {
            let pair = quad + side * self.length / 4;
            let left = block.evidence(pair);
            let right = block.evidence(pair + self.length / 2);
            self.stages[0].join(block, &left, &right, &mut levels.pairs[pair]);
        }
    }

    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    fn up_quads<A: Weights>(&self, block: &A, levels: &mut Levels<A::Weight>, half: usize) {
        for side in 0..2 {
            let quad = half + side * self.length / 8;
            self.up_pairs(block, levels, quad);
            let Levels { pairs, quads, .. } = levels;
            self.stages[1].join(
                block,
                &pairs[quad],
                &pairs[quad + self.length / 4],
                &mut quads[quad],
            );
        }
    }

    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    fn down_half<A: Weights>(
        &self,
        block: &A,
        levels: &Levels<A::Weight>,
        half: usize,
        outside: &States<A::Weight>,
    ) {
        let quads = [half, half + self.length / 8];
        let parts = self.stages[2].split(
            block,
            outside,
            [&levels.quads[quads[0]], &levels.quads[quads[1]]],
        );
        for side in 0..2 {
            self.down_quad(block, levels, quads[side], &parts[side]);
        }
    }

    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    fn down_quad<A: Weights>(
        &self,
        block: &A,
        levels: &Levels<A::Weight>,
        quad: usize,
        outside: &States<A::Weight>,
    ) {
        let pairs = [quad, quad + self.length / 4];
        let parts = self.stages[1].split(
            block,
            outside,
            [&levels.pairs[pairs[0]], &levels.pairs[pairs[1]]],
        );
        for side in 0..2 {
            self.down_pair(block, pairs[side], &parts[side]);
        }
    }

    /// The last step down, which shares the pair's branches between its two bits.
    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    fn down_pair<A: Weights>(&self, block: &A, pair: usize, outside: &States<A::Weight>) {
        let stage = self.stages[0];
        let partner = pair + self.length / 2;
        let left = block.evidence(pair);
        let right = block.evidence(partner);
        let mut branch = [[block.neutral(); 2]; 2];
        for value in 0..2 {
            for difference in 0..1 + stage.differ % 2 {
                let inside = block.both(left[value], right[value ^ difference]);
                branch[value][difference] =
                    block.both(inside, outside[stage.joined_state(value, difference)]);
            }
        }
        let [[zero_zero, zero_one], [one_one, one_zero]] = branch;
        for (position, [other_zero, other_one]) in
            [(pair, [zero_one, one_zero]), (partner, [one_zero, zero_one])]
        {
            let weights = match stage.differ {
                0 => [zero_zero, one_one],
                _ => [block.either(zero_zero, other_zero), block.either(one_one, other_one)],
            };
            block.conclude(position, weights);
        }
    }
}

/// Combines 1, 2 or 4 terms as a balanced tree.
#[cfg_attr(not(target_arch = "arm"), inline(always))]
fn any_of<A: Weights>(block: &A, terms: &[A::Weight; 4], count: usize) -> A::Weight {
    match count {
        1 => terms[0],
        2 => block.either(terms[0], terms[1]),
        _ => block.either(block.either(terms[0], terms[1]), block.either(terms[2], terms[3])),
    }
}

impl Stage {
    #[inline(always)]
    fn kept(self) -> usize {
        ((1 << self.state_bits) - 1) & !self.hidden
    }

    /// The state that `left` and difference number `difference` lead to.
    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    pub fn joined_state(self, left: usize, difference: usize) -> usize {
        let mut state = difference;
        for bit in (0..3).rev() {
            if self.kept() >> bit & 1 == 1 {
                state = state << 1 | left >> bit & 1;
            }
        }
        state % MAX_STATES
    }

    /// Weighs each joined state from inside.
    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    pub fn join<A: Weights>(
        self,
        block: &A,
        left: &[A::Weight],
        right: &[A::Weight],
        joined: &mut States<A::Weight>,
    ) {
        let kept_bits = self.kept().count_ones();
        let term_count = 1 << self.hidden.count_ones();
        for (state, weight) in
            joined[..1 << (kept_bits + self.differ.count_ones())].iter_mut().enumerate()
        {
            let difference = spread(self.differ, state >> kept_bits);
            let mut terms = [block.neutral(); 4];
            for (index, term) in terms[..term_count].iter_mut().enumerate() {
                let from = spread(self.kept(), state) | spread(self.hidden, index);
                *term = block.both(left[from], right[from ^ difference]);
            }
            *weight = any_of(block, &terms, term_count);
        }
    }

    /// The outside weights of two parts, from their inside weights and the joined part's outside.
    #[cfg_attr(not(target_arch = "arm"), inline(always))]
    pub fn split<A: Weights>(
        self,
        block: &A,
        outside: &States<A::Weight>,
        [left, right]: [&States<A::Weight>; 2],
    ) -> [States<A::Weight>; 2] {
        let term_count = 1 << self.differ.count_ones();
        let [mut of_left, mut of_right] = [[block.neutral(); MAX_STATES]; 2];
        for state in 0..1 << self.state_bits {
            let [mut as_left, mut as_right] = [[block.neutral(); 4]; 2];
            for index in 0..term_count {
                let other = state ^ spread(self.differ, index);
                as_left[index] = block.both(outside[self.joined_state(state, index)], right[other]);
                as_right[index] = block.both(outside[self.joined_state(other, index)], left[other]);
            }
            of_left[state] = any_of(block, &as_left, term_count);
            of_right[state] = any_of(block, &as_right, term_count);
        }
        [of_left, of_right]
    }
}
