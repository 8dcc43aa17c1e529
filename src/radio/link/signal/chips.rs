//! The known patterns in the signal. A *chip* is one pilot symbol, or its opposite.

use crate::codec::code::SplitMix;
use crate::radio::modem::complex::{Complex, Sample, complex};

/// A Golay sequence, which a filter with one stage for each doubling of its length can find.
#[derive(Clone, Copy)]
pub(crate) struct Golay {
    pub stages: u32,
    /// Whether the stages take the even bits of a chip's number first, and then the odd ones.
    evens_first: bool,
}

/// Starts a beacon, and is the same for every link.
pub(crate) const PREAMBLE: Golay = Golay { stages: 10, evens_first: false };

impl Golay {
    /// Starts a marker. Its order of stages keeps it unlike any part of the preamble.
    pub const fn sync(length: usize) -> Self {
        Self { stages: length.ilog2(), evens_first: true }
    }

    pub const fn length(self) -> usize {
        1 << self.stages
    }

    pub const fn delay(self, stage: u32) -> usize {
        let evens = self.stages.div_ceil(2);
        1 << match self.evens_first {
            false => stage,
            true if stage < evens => 2 * stage,
            true => 2 * (stage - evens) + 1,
        }
    }

    /// Whether each chip is negative: by the parity of the neighbouring stages that its number has.
    pub fn chips(self) -> impl Iterator<Item = bool> {
        let has = move |chip: usize, stage: u32| chip & self.delay(stage) != 0;
        (0..self.length()).map(move |chip| {
            (1..self.stages).filter(|&stage| has(chip, stage - 1) && has(chip, stage)).count() % 2
                == 1
        })
    }
}

/// Chips in a word, which is a row of the Hadamard matrix under a pseudo-random cover.
pub(crate) const WORD: usize = 64;
pub(crate) const WORD_BITS: usize = 7;

/// The cover of the word at `place` in its header or marker. Its bit `i` negates chip `i`.
const fn cover(place: usize) -> u64 {
    SplitMix::starting_at(place as u64).next()
}

/// Whether each chip is negative, in the word for `value`: six bits of row, and above them a sign.
pub(crate) fn word_chips(value: u8, place: usize) -> impl Iterator<Item = bool> {
    let cover = cover(place);
    (0..WORD as u8)
        .map(move |chip| ((value & (chip | 64)).count_ones() as u64 ^ cover >> chip) & 1 == 1)
}

/// A word as it was heard.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    /// The likeliest value, and the sum of the chips as that word has them.
    pub value: u8,
    pub sum: f32,
    /// The next likeliest, and by how much its sum is less.
    pub runner_up: u8,
    pub lead: f32,
}

/// Gathers the repetitions of one word, and finds its value.
struct WordReader([f32; WORD]);

impl WordReader {
    const fn new() -> Self {
        Self([0.0; WORD])
    }

    fn add(&mut self, place: usize, chips: impl Iterator<Item = f32>) {
        let cover = cover(place);
        for ((sum, chip), at) in self.0.iter_mut().zip(chips).zip(0..) {
            *sum += if cover >> at & 1 == 1 { -chip } else { chip };
        }
    }

    fn finish(mut self) -> Word {
        for span in [1, 2, 4, 8, 16, 32] {
            for pair in self.0.chunks_exact_mut(2 * span) {
                let (low, high) = pair.split_at_mut(span);
                low.iter_mut()
                    .zip(high)
                    .for_each(|(low, high)| [*low, *high] = [*low + *high, *low - *high]);
            }
        }
        let size = |row: usize| self.0[row].abs();
        let best_but = |other: usize| {
            let rows = (0..WORD).filter(|&row| row != other);
            rows.max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0)
        };
        let value = |row: usize| row as u8 | u8::from(self.0[row] < 0.0) << 6;
        let best = best_but(WORD);
        let next = best_but(best);
        Word {
            value: value(best),
            sum: size(best),
            runner_up: value(next),
            lead: size(best) - size(next),
        }
    }
}

/// Reads `COUNT` words from as many repetitions as `samples` hold. Multiplying by `undo` turns a chip to 1 or -1.
pub(crate) fn read_words<const COUNT: usize>(samples: &[Sample], undo: Complex) -> [Word; COUNT] {
    core::array::from_fn(|word| {
        let mut reader = WordReader::new();
        for (place, chips) in samples.chunks_exact(WORD).enumerate().skip(word).step_by(COUNT) {
            reader.add(place, chips.iter().map(|&sample| (complex(sample) * undo).re));
        }
        reader.finish()
    })
}

/// XORs the scrambler's sequence into `bits`, which has one bit to a byte. Every unit starts it afresh.
pub(crate) fn scramble(bits: &mut [u8], name: Option<u32>) {
    let state = u64::from_be_bytes(*b"scramble") ^ u64::from(name.unwrap_or(0));
    let mut generator = SplitMix::starting_at(state);
    for run in bits.chunks_mut(64) {
        let word = generator.next();
        run.iter_mut().zip(0..).for_each(|(bit, place)| *bit ^= (word >> place & 1) as u8);
    }
}
