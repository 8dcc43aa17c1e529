//! Finds a beacon whose carrier is off, and reads it.
//!
//! The preamble is 16 parts of 64 chips, and each part alone stands an offset of half a percent. So
//! the parts' energies show the place and the rough frequency, and only then are they summed in phase.

use super::search::{self, PLACES, energy, filter};
use crate::radio::link::signal::chips::PREAMBLE;
use crate::radio::link::signal::config::MAX_REPEATS;
use crate::radio::link::signal::header::Header;
use crate::radio::modem::carrier::Frequency;
use crate::radio::modem::complex::{Complex, Sample, as_floats, complex, without_chip};
use crate::radio::modem::oscillator::{Oscillator, phasor, turn};

const PART_STAGES: u32 = 6;
const PART: usize = 1 << PART_STAGES;
const LENGTH: usize = PREAMBLE.length();
/// The rough frequencies are so far apart, and a wide search has so many on each side of 0.
const SPACING: f64 = 0.01;
const WIDE_STEPS: i32 = 5;
/// How far above noise the parts' energy must stand, the sum in phase at 0, and that at any frequency.
const ROUGH_SIGNIFICANCE: f32 = 2.6;
const SIGNIFICANCE: f32 = 20.0;
const FINE_SIGNIFICANCE: f32 = 26.0;
/// The most frequencies that a header is tried at, on each side of the preamble's.
const MOST_TRIES: f64 = 8.0;

/// How far from 0 a search finds a carrier.
pub(super) fn range(is_wide: bool) -> f64 {
    SPACING * (0.5 + if is_wide { f64::from(WIDE_STEPS) } else { 0.0 })
}

#[derive(Clone, Copy, Default)]
pub(super) struct Detection {
    pub place: usize,
    pub frequency: f64,
    strength: f32,
}

/// The detection's strength in phase, at the best frequency near its own.
fn sharpened(samples: &[Sample], rough: Detection, scratch: &mut [f32]) -> Detection {
    const GROUP: usize = 16;
    const STEP: f64 = 0.25 / LENGTH as f64;
    const STEPS: i32 = (0.75 * SPACING / STEP) as i32;
    let samples = &samples[rough.place..][..LENGTH];
    let floats = as_floats(samples, scratch);
    turn(floats, 0.0, -rough.frequency);
    let mut sums = [Complex::default(); LENGTH / GROUP];
    for ((at, &sample), is_negative) in floats.iter().enumerate().zip(PREAMBLE.chips()) {
        sums[at / GROUP] += without_chip(sample, is_negative);
    }
    let noise = samples.iter().copied().map(energy).sum::<u64>() as f32;
    let tried = (-STEPS..=STEPS).map(|steps| {
        let change = STEP * f64::from(steps);
        let undo = phasor(-change * GROUP as f64);
        let sum = sums.iter().rev().fold(Complex::default(), |sum, term| sum * undo + term);
        Detection { frequency: rough.frequency + change, strength: sum.norm_sqr() / noise, ..rough }
    });
    tried.max_by(|a, b| a.strength.total_cmp(&b.strength)).unwrap_or(rough)
}

/// The strongest detection among `places` places.
fn strongest(
    samples: &[Sample],
    places: usize,
    is_wide: bool,
    scratch: &mut [f32],
) -> Option<Detection> {
    let samples = &samples[..places + LENGTH - 1];
    let steps = if is_wide { WIDE_STEPS } else { 0 };
    // The best in each run of places as long as a part.
    let best = &mut [Detection::default(); PLACES / PART][..places.div_ceil(PART)];
    for frequency in (-steps..=steps).map(|step| SPACING * f64::from(step)) {
        turn(as_floats(samples, scratch), 0.0, -frequency);
        let (first, second, sums) = filter(PREAMBLE, PART_STAGES, samples.len(), scratch);
        for ((sum, &first), &second) in sums.iter_mut().zip(first).zip(&second[PART..]) {
            *sum = complex(first).norm_sqr() + complex(second).norm_sqr();
        }
        for (best, start) in best.iter_mut().zip((0..places).step_by(PART)) {
            let strengths = &mut [0.0; PART][..PART.min(places - start)];
            for pair in (0..LENGTH).step_by(2 * PART) {
                strengths
                    .iter_mut()
                    .zip(&sums[start + pair..])
                    .for_each(|(strength, sum)| *strength += sum);
            }
            for (place, &strength) in (start..).zip(&*strengths) {
                if strength > best.strength {
                    *best = Detection { place, frequency, strength };
                }
            }
        }
    }
    let mut energies = [0.0; (PLACES + LENGTH) / PART];
    energies
        .iter_mut()
        .zip(samples.chunks(PART))
        .for_each(|(sum, part)| *sum = part.iter().copied().map(energy).sum::<u64>() as f32);
    let noise = |place: usize| {
        energies[place / PART..][..=LENGTH / PART].iter().sum::<f32>() * (16.0 / 17.0)
    };
    let rough =
        best.iter().filter(|rough| rough.strength > ROUGH_SIGNIFICANCE * noise(rough.place));
    let fine = rough
        .map(|&rough| sharpened(samples, rough, scratch))
        .filter(|fine| fine.strength > FINE_SIGNIFICANCE);
    // Another beacon may follow within these places.
    fine.reduce(|best, next| {
        if next.place <= best.place + LENGTH && next.strength > best.strength { next } else { best }
    })
}

/// The first preamble that is seen from one of `places` places. It may lie up to its length further
/// on, since a strong signal's side lobes pass too.
pub(super) fn find(
    samples: &[Sample],
    places: usize,
    is_wide: bool,
    scratch: &mut [f32],
) -> Option<Detection> {
    let Some(first) = strongest(samples, places, is_wide, scratch) else {
        let place = search::best(PREAMBLE, samples, places, SIGNIFICANCE, scratch)?;
        return Some(Detection { place, ..Detection::default() });
    };
    let best = strongest(&samples[first.place..], LENGTH + 1, is_wide, scratch);
    Some(best.map_or(first, |best| Detection { place: first.place + best.place, ..best }))
}

/// Reads the header of a beacon that `samples` start with, and that has about this frequency. Also
/// measures that better. `first` is the number of the first sample.
pub(super) fn read(
    samples: &[Sample],
    first: u64,
    frequency: f64,
    room: &mut [Sample],
) -> Option<(Header, Frequency)> {
    let turned = &mut room[..samples.len()];
    let turn_to = |frequency: f64, turned: &mut [Sample]| {
        turned.copy_from_slice(&samples[..turned.len()]);
        Oscillator { frequency, ..Oscillator::default() }.remove(turned, 0);
    };
    turn_to(frequency, &mut turned[..LENGTH]);
    let measured = Frequency::of(&turned[..LENGTH], first, PREAMBLE.chips());
    let unmeasured = Frequency { at: first, value: 0.0, noise: 1e-7, span: LENGTH as f64 };
    let rough = measured.unwrap_or(unmeasured);
    let rough = Frequency { value: frequency + rough.value, ..rough };
    let (frequency, variance) = (rough.value, rough.variance());
    // A weak header is longer than the preamble can keep its phase for.
    let step = (6.0 * samples.len() as f64).recip();
    let tries = libm::round(3.0 * libm::sqrt(variance) / step).min(MOST_TRIES) as i32;
    let near = (0..=2 * tries).map(|number| {
        frequency + step * f64::from(if number % 2 == 0 { number / 2 } else { -1 - number / 2 })
    });
    let (header, frequency) = near.chain([0.0]).find_map(|frequency| {
        turn_to(frequency, turned);
        Some((Header::read(turned)?, frequency))
    })?;
    let measure = |from: usize| {
        let chips = header.beacon(MAX_REPEATS).skip(from);
        let fine = Frequency::of(&turned[from..], first + from as u64, chips)?;
        Some(Frequency { value: frequency + fine.value, ..fine })
    };
    // A step of the phase in the preamble looks like a frequency, so the header must then tell alone.
    let fine = measure(0).or_else(|| measured.is_none().then(|| measure(LENGTH)).flatten());
    Some((header, fine.unwrap_or(rough)))
}
