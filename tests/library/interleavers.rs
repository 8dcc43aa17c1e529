//! The interleaver generator, against a second one that follows `docs/formats.md` word for word.

use crate::support::code;
use bmst::Params;
use bmst::options::Interleaver;

struct Generator(u64);

impl Generator {
    fn start(seed: u64, i: usize) -> Self {
        Self(Self(seed).next().wrapping_add(i as u64))
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    }

    fn below(&mut self, x: usize) -> usize {
        (((self.next() >> 32) * x as u64) >> 32) as usize
    }

    fn shuffled(&mut self, length: usize) -> Vec<usize> {
        let mut items: Vec<usize> = (0..length).collect();
        (1..length).rev().for_each(|last| items.swap(last, self.below(last + 1)));
        items
    }
}

fn quasi_cyclic(seed: u64, rows: usize, blocks: usize, memory: usize) -> Vec<usize> {
    let mut source = vec![(0..rows).collect::<Vec<_>>()];
    let mut shift = vec![vec![0; rows]];
    for i in 1..=memory {
        let mut generator = Generator::start(seed, i);
        source.push(generator.shuffled(rows));
        shift.push(Vec::new());
        for r in 0..rows {
            let mut cost = vec![0u64; blocks];
            for g in 1..=i {
                for (e, q) in (g..=i).flat_map(|e| (0..shift[e].len()).map(move |q| (e, q))) {
                    let candidate =
                        (shift[i - g][r] + shift[e][q] + blocks - shift[e - g][q]) % blocks;
                    let is_same =
                        source[i - g][r] == source[e - g][q] && source[i][r] == source[e][q];
                    cost[candidate] += if is_same { 1 << 18 } else { 1 };
                }
            }
            let first = generator.below(blocks);
            let candidates = (0..blocks.min(256)).map(|x| (first + x) % blocks);
            shift[i].push(candidates.min_by_key(|&candidate| cost[candidate]).unwrap());
        }
    }
    let places =
        (1..=memory).flat_map(|i| (0..rows * blocks).map(move |at| (i, at / blocks, at % blocks)));
    places.map(|(i, r, b)| source[i][r] * blocks + (b + shift[i][r]) % blocks).collect()
}

#[test]
fn both_kinds_equal_the_second_generators() {
    for (text, memory) in [("2,1", 64), ("8,4", 11), ("16,3", 12), ("16,8+16,8+16,8+16,9", 3)] {
        for (blocks, seed) in [(1, 0), (3, 1), (64, 7), (255, 2), (257, 0), (1250, u64::MAX)] {
            let params = Params::new(code(text), memory).with_blocks(blocks);
            let ours = |kind| {
                params
                    .with_interleaver(kind)
                    .permutations()
                    .unwrap()
                    .into_iter()
                    .map(|index| index as usize)
            };
            assert!(
                ours(Interleaver::QuasiCyclic(seed)).eq(quasi_cyclic(
                    seed,
                    params.code().rows(),
                    blocks,
                    memory
                )),
                "{params:?}"
            );
            let uniform =
                (1..=memory).flat_map(|i| Generator::start(seed, i).shuffled(params.code_bits()));
            assert!(ours(Interleaver::Random(seed)).eq(uniform), "{params:?}");
        }
    }
}
