//! Takes impulses and a constant offset out of samples. It leaves those that have neither untouched.

use crate::codec::simd::widest;

/// A part this many times the level is an impulse. Gaussian noise gets there once in 1e8 samples.
const IMPULSE: f32 = 7.0;
/// More large samples than this, close together, are a new level.
const LONGEST_BURST: usize = 256;
/// A drop to below this share of the level is a gap, unless it lasts for so many samples.
const QUIET: f32 = 1.0 / 8.0;
const LONGEST_GAP: usize = 1 << 16;
/// The samples that the level and the offset are the mean of.
const LEVEL_SPAN: f32 = 2048.0;
const OFFSET_SPAN: f32 = 65536.0;
/// An offset counts from this many deviations of its estimate, and from this share of the level.
const SIGNIFICANT: f32 = 6.0;
const NOTICEABLE: f32 = 0.04;
/// Until there is an offset, only so many samples of a piece are measured.
const SURVEYED: usize = 256;

#[derive(Clone, Copy, Default)]
pub(crate) struct Conditioner {
    /// The mean of each sample's larger part, and the samples that it rests on.
    level: f32,
    levelled: f32,
    /// Large samples close together, and quiet ones in a row.
    burst: usize,
    gap: usize,
    offset: [f32; 2],
    averaged: f32,
    has_offset: bool,
}

fn size([re, im]: [f32; 2]) -> f32 {
    let [re, im] = [re.abs(), im.abs()];
    if re > im { re } else { im }
}

/// The largest part. Its bits order as it does, NaN last, and integers let the search be vectorised.
fn peak(samples: &[[f32; 2]]) -> f32 {
    let sizes = samples.as_flattened().iter().map(|part| part.abs().to_bits() as i32);
    f32::from_bits(widest(
        #[inline(always)]
        |_| sizes.fold(0, i32::max),
    ) as u32)
}

/// The means of I, of Q and of the size.
fn means(samples: &[[f32; 2]]) -> [f32; 3] {
    let share = (samples.len() as f32).recip();
    let mut sums = [[0.0; 4]; 3];
    let mut add = |lane: usize, sample: [f32; 2]| {
        let terms = [sample[0], sample[1], size(sample)];
        sums.iter_mut().zip(terms).for_each(|(sums, term)| sums[lane] += share * term);
    };
    let (runs, rest) = samples.as_chunks::<4>();
    runs.iter().for_each(|run| (0..4).for_each(|lane| add(lane, run[lane])));
    rest.iter().for_each(|&sample| add(0, sample));
    sums.map(|sums| sums.iter().sum())
}

fn subtract(samples: &mut [[f32; 2]], offset: [f32; 2]) {
    samples.iter_mut().for_each(|[re, im]| [*re, *im] = [*re - offset[0], *im - offset[1]]);
}

impl Conditioner {
    /// Gives `piece`, or a mended copy of it in `room`, and its largest part. Impulses and values
    /// that are not finite become zeros.
    pub fn clean<'a>(
        &mut self,
        piece: &'a [[f32; 2]],
        room: &'a mut [[f32; 2]],
    ) -> (&'a [[f32; 2]], f32) {
        let room = &mut room[..piece.len()];
        if !self.has_offset {
            let top = peak(piece);
            let mut tried = *self;
            if top <= IMPULSE * self.level {
                tried.measure(&piece[..piece.len().min(SURVEYED)], piece.len());
                if !tried.has_offset {
                    *self = Self { burst: 0, ..tried };
                    return (piece, top);
                }
            }
        }
        room.copy_from_slice(piece);
        let removed = self.removed();
        subtract(room, removed);
        self.blank(room);
        self.measure(room, room.len());
        subtract(room, [0, 1].map(|part| self.removed()[part] - removed[part]));
        (room, peak(room))
    }

    fn removed(&self) -> [f32; 2] {
        if self.has_offset { self.offset } else { [0.0; 2] }
    }

    fn blank(&mut self, samples: &mut [[f32; 2]]) {
        if peak(samples) <= IMPULSE * self.level {
            self.burst = 0;
            return;
        }
        samples
            .as_flattened_mut()
            .iter_mut()
            .filter(|part| !part.is_finite())
            .for_each(|part| *part = 0.0);
        loop {
            let limit = IMPULSE * self.level;
            let Some(first) = samples.iter().position(|&sample| size(sample) > limit) else {
                return;
            };
            let large = samples.iter().map(|&sample| size(sample)).filter(|&size| size > limit);
            let (count, bits) = large
                .fold((0, 0), |(count, bits), size| (count + 1, bits + u64::from(size.to_bits())));
            self.burst = if 4 * count >= samples.len() - first { self.burst + count } else { 0 };
            if self.burst <= LONGEST_BURST && self.level > 0.0 {
                return samples
                    .iter_mut()
                    .filter(|sample| size(**sample) > limit)
                    .for_each(|sample| *sample = [0.0; 2]);
            }
            // The mean of their bits is about their geometric mean, which no impulse among them moves.
            self.level = (2.0 * f32::from_bits((bits / count as u64) as u32)).min(f32::MAX);
            (self.levelled, self.burst) = (LEVEL_SPAN, 0);
        }
    }

    /// Learns from `samples`, which stand for `count`.
    fn measure(&mut self, samples: &[[f32; 2]], count: usize) {
        let [re, im, level] = means(samples);
        self.gap = if level < QUIET * self.level { self.gap.saturating_add(count) } else { 0 };
        if level == 0.0 || samples.is_empty() || (1..LONGEST_GAP).contains(&self.gap) {
            return;
        }
        let measured = samples.len() as f32;
        self.levelled = (self.levelled + measured).min(LEVEL_SPAN.max(measured));
        self.level += (level - self.level) * (measured / self.levelled);
        let spread = self.level.max(level);
        let is_significant =
            |offset: [f32; 2], count: f32| size(offset) > SIGNIFICANT * spread / libm::sqrtf(count);
        let removed = self.removed();
        let change = [re + removed[0] - self.offset[0], im + removed[1] - self.offset[1]];
        // After a step, what was learnt no longer holds.
        let before = if is_significant(change, measured) { 0.0 } else { self.averaged };
        self.averaged = (before + measured).min(OFFSET_SPAN.max(measured));
        self.offset =
            [0, 1].map(|part| self.offset[part] + change[part] * (measured / self.averaged));
        self.has_offset =
            is_significant(self.offset, self.averaged) && size(self.offset) > NOTICEABLE * spread;
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::radio::modem::test_noise::noise;

    fn cleaned(samples: &[[f32; 2]]) -> Vec<[f32; 2]> {
        let (mut conditioner, mut room) = (Conditioner::default(), [[0.0; 2]; 1024]);
        samples
            .chunks(1024)
            .flat_map(|piece| conditioner.clean(piece, &mut room).0.to_vec())
            .collect()
    }

    #[test]
    fn only_impulses_go_whatever_their_size() {
        let mut samples = noise(50_000, 1);
        let mut expected = samples.clone();
        for (at, size) in [(3, 1e30), (5000, 40.0), (5001, f32::NAN), (20_000, f32::MAX)] {
            (samples[at], expected[at]) = ([size; 2], [0.0; 2]);
        }
        assert!(cleaned(&samples) == expected);
    }

    #[test]
    fn a_signal_that_starts_loudly_is_no_impulse() {
        let mut samples = noise(20_000, 2);
        samples[..5200].as_flattened_mut().iter_mut().for_each(|part| *part *= 1e-4);
        assert!(cleaned(&samples) == samples);
    }

    #[test]
    fn an_offset_goes_and_so_does_its_step() {
        let mut samples = noise(40_960, 3);
        subtract(&mut samples[..20_480], [3.0, -1.0]);
        subtract(&mut samples[20_480..], [1.0, 0.0]);
        for piece in cleaned(&samples).chunks(1024) {
            let [re, im, level] = means(piece);
            assert!(size([re, im]) < 0.2 && level > 1.0);
        }
    }
}
