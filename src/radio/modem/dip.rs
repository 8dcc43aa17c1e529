//! Finds a dip of the signal that lies between two markers, from the data's own samples.

use super::Modulation;
use super::complex::{Complex, Sample, complex, inverse};

/// A run must differ from its markers by so many deviations, and its noise by this factor.
const SIGNIFICANCE: f32 = 5.0;
const LEAST_FACTOR: f32 = 1.4;

/// The means of the energy, and of the squared distance to the nearest point of a square constellation.
fn means(modulation: Modulation, samples: &[Sample], undo: Complex) -> [f32; 2] {
    const LANES: usize = 8;
    let (level, top) = (modulation.level(), ((1 << modulation.bits().div_ceil(2)) - 1) as f32);
    let distance = |part: f32| {
        let size = part.abs() / level;
        let nearest = (2 * (0.5 * size.min(top)) as i32 + 1) as f32;
        (size - nearest) * (size - nearest) * level * level
    };
    // BPSK hears only the noise along its own axis.
    let across = f32::from(u8::from(modulation != Modulation::Bpsk));
    let (mut energies, mut distances) = ([0.0; LANES], [0.0; LANES]);
    for run in samples.as_chunks::<LANES>().0 {
        for lane in 0..LANES {
            let Complex { re, im } = complex(run[lane]) * undo;
            energies[lane] += re * re + across * im * im;
            distances[lane] += distance(re) + distance(im);
        }
    }
    [energies, distances]
        .map(|sums| sums.iter().sum::<f32>() / (samples.len() / LANES * LANES).max(1) as f32)
}

/// The gain and N0 over Es of a run of data. They are those that its markers show, each on so many
/// `chips`, unless the run is clearly worse. LLRs that are too sure there would undo the whole unit.
pub(crate) fn corrected(
    modulation: Modulation,
    samples: &[Sample],
    (gain, noise): (Complex, f32),
    chips: usize,
) -> (Complex, f32) {
    let [energy, distance] = means(modulation, samples, inverse(gain));
    let (count, is_qam) = (samples.len() as f32, modulation.bits() > 3);
    let heard = if modulation == Modulation::Bpsk { 0.5 } else { 1.0 };
    // The energy varies with the noise, with the points of QAM, and with the markers' own error.
    let variance = noise * (noise + 2.0) + if is_qam { 0.4 } else { 0.0 };
    let doubt = SIGNIFICANCE * libm::sqrtf(variance / count + 2.0 * noise / chips as f32) + 0.05;
    if energy < 1.0 - doubt {
        // There is less than the signal alone would give, so that has faded.
        let left = (energy - heard * noise).max(0.25 * energy).max(1e-4);
        return (gain * libm::sqrtf(left), noise / left);
    }
    let by_energy = if energy > 1.0 + heard * noise + doubt { (energy - 1.0) / heard } else { 0.0 };
    let by_distance = if is_qam && count >= 128.0 { distance } else { 0.0 };
    let own = by_energy.max(by_distance);
    (gain, if own > LEAST_FACTOR * noise { own } else { noise })
}
