//! Interleavers from a seed. This is wire format: `docs/formats.md` specifies every step.

/// SplitMix64.
pub(crate) struct SplitMix(u64);

impl SplitMix {
    pub const fn starting_at(state: u64) -> Self {
        Self(state)
    }

    /// Started afresh for each interleaver.
    fn new(seed: u64, interleaver: usize) -> Self {
        Self(Self(seed).next().wrapping_add(interleaver as u64))
    }

    // Without 64-bit registers this is long, so a small chip keeps one copy.
    #[cfg_attr(not(has_wide), inline(never))]
    pub const fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    }

    fn below(&mut self, bound: usize) -> usize {
        (((self.next() >> 32) * bound as u64) >> 32) as usize
    }

    /// Fisher-Yates, from the top down.
    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// Fills `table` with the uniform permutation number `interleaver`.
pub(super) fn uniform(seed: u64, interleaver: usize, table: &mut [u32]) {
    table.iter_mut().zip(0..).for_each(|(entry, index)| *entry = index);
    SplitMix::new(seed, interleaver).shuffle(table);
}

/// How many shifts are weighed for each row.
const CANDIDATES: usize = 256;
/// A 4-cycle through two bits outweighs any number of cycles through two blocks.
const BIT_CYCLE_COST: u32 = 1 << 18;

/// Fills `links` with `[source row, shift]` for each row of each interleaver, the first first.
pub(super) fn quasi_cyclic(seed: u64, rows: usize, blocks: usize, links: &mut [[u32; 2]]) {
    for interleaver in 1..=links.len() / rows {
        let own = (interleaver - 1) * rows;
        let mut generator = SplitMix::new(seed, interleaver);
        (0..rows).for_each(|row| links[own + row] = [row as u32, 0]);
        generator.shuffle(&mut links[own..own + rows]);
        for row in 0..rows {
            let start = generator.below(blocks);
            links[own + row][1] = best_shift(links, rows, blocks, (interleaver, row), start) as u32;
        }
    }
}

/// The first shift from `start` on that closes the fewest 4-cycles with the links made so far.
fn best_shift(
    links: &[[u32; 2]],
    rows: usize,
    blocks: usize,
    (edge, row): (usize, usize),
    start: usize,
) -> usize {
    let link = |edge: usize, row: usize| match edge {
        0 => (row as u32, 0),
        _ => (links[(edge - 1) * rows + row][0], links[(edge - 1) * rows + row][1] as usize),
    };
    let mut costs = [0u32; CANDIDATES];
    let costs = &mut costs[..CANDIDATES.min(blocks)];
    // Two checks meet in two blocks when edges the same gap apart differ by the same shift.
    for gap in 1..=edge {
        let near = link(edge - gap, row);
        let far = link(edge, row);
        for other_edge in gap..=edge {
            for other_row in 0..if other_edge == edge { row } else { rows } {
                let other_near = link(other_edge - gap, other_row);
                let other_far = link(other_edge, other_row);
                let clash = near.1 + other_far.1 + 2 * blocks - other_near.1 - start;
                if let Some(cost) = costs.get_mut(clash % blocks) {
                    let same_bits = near.0 == other_near.0 && far.0 == other_far.0;
                    *cost += if same_bits { BIT_CYCLE_COST } else { 1 };
                }
            }
        }
    }
    let best = (0..costs.len()).min_by_key(|&offset| costs[offset]).unwrap_or(0);
    (start + best) % blocks
}
