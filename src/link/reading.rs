//! From a unit's samples to its LLRs, by what the markers around it show.

use super::config::LinkConfig;
use super::marker::Marker;
use crate::llr::{Format, Precision};
use crate::modem::calibration::Calibration;
use crate::modem::carrier::{Measurement, Motion};
use crate::modem::complex::{Complex, Sample};
use crate::modem::demapper::Demapper;
use crate::modem::oscillator::phasor;
use crate::modem::phase::Path;
use crate::simd::widest;

/// Gain and phase are taken to be constant over this many symbols, or half while the phase is followed.
pub(super) const SEGMENT: usize = 512;
/// Es/N0 is the mean over about this many markers, unless it moves by a factor of 2.
const SMOOTHING: f32 = 8.0;
/// One dB.
const LEVEL_STEP: f32 = 1.26;
/// The chips of a marker that its LLRs are checked on.
const CHECKED: usize = 256;

/// A unit as it was heard.
pub(super) struct Unit<'a> {
    /// From its marker's start on, which is sample `first`.
    pub samples: &'a [Sample],
    pub first: u64,
    /// Where the next marker is among them, unless that was hidden.
    pub next: Option<usize>,
    pub markers: [&'a Marker; 2],
    /// While the carrier is followed: its phase at both markers, and how it got from one to the other.
    pub path: Option<([Measurement; 2], Motion)>,
}

impl Unit<'_> {
    pub fn has_jump(&self, link: &LinkConfig) -> bool {
        let [before, after] = self.markers;
        let Some((ends, motion)) = self.path else { return after.jumps_from(before, link) };
        // Only what the carrier's motion does not explain counts.
        // BPSK and QPSK lose less to a step of up to 80° than to an erasure.
        let step = if link.modulation.bits() <= 2 { motion.step / 2.0 } else { motion.step };
        let gain = after.gain * phasor(ends[0].value - ends[1].value + step);
        Marker { gain, ..*after }.jumps_from(before, link)
    }
}

/// What is learnt from one unit to the next.
#[derive(Default)]
pub(super) struct Reader {
    /// N0 over Es, how many markers that is the mean of, and what was last reported.
    noise: f32,
    heard: f32,
    reported: f32,
    calibration: Calibration,
}

fn scale(link: &LinkConfig) -> f32 {
    Format::new(Precision::I8, link.params.code()).scale()
}

impl Reader {
    fn demapper(&self, link: &LinkConfig, marker: &Marker, gain: Complex, trust: f32) -> Demapper {
        Demapper::new(
            link.modulation,
            [gain.re, gain.im],
            marker.conjugate,
            self.noise.recip(),
            scale(link) * trust,
        )
    }

    /// Learns from a unit's markers. Gives Es/N0 if that is worth reporting.
    pub fn measure(
        &mut self,
        link: &LinkConfig,
        unit: &Unit,
        sync: &[u8],
        counts: &mut [i16],
    ) -> Option<f32> {
        let [before, after] = unit.markers;
        let noise = (before.noise + after.noise) / (before.gain.norm_sqr() + after.gain.norm_sqr());
        let is_near = |a: f32, b: f32, factor: f32| a < factor * b && b < factor * a;
        self.heard =
            if is_near(noise, self.noise, 2.0) { (self.heard + 1.0).min(SMOOTHING) } else { 1.0 };
        self.noise += (noise - self.noise) / self.heard;
        if self.calibration.is_new() {
            self.calibrate(link, before, unit.samples, sync, counts);
        }
        unit.next
            .into_iter()
            .for_each(|next| self.calibrate(link, after, &unit.samples[next..], sync, counts));
        // One marker alone is too rough to report a small move by.
        let step = if self.heard < SMOOTHING { 2.0 } else { LEVEL_STEP };
        (!is_near(self.noise, self.reported, step)).then(|| {
            self.reported = self.noise;
            self.noise.recip()
        })
    }

    fn calibrate(
        &mut self,
        link: &LinkConfig,
        marker: &Marker,
        samples: &[Sample],
        sync: &[u8],
        counts: &mut [i16],
    ) {
        let pilots = &mut [[0; 2]; CHECKED][..sync.len().min(CHECKED)];
        for ((pilot, sample), &chip) in pilots.iter_mut().zip(samples).zip(sync) {
            *pilot = sample.map(|part| if chip == 1 { part.saturating_neg() } else { part });
        }
        let (bits, label) = (link.modulation.bits(), link.modulation.pilots()[0][0]);
        let counts = &mut counts[..pilots.len() * bits];
        self.demapper(link, marker, marker.gain, 1.0).demap(pilots, counts);
        for bit in (0..bits).filter(|bit| label >> (bits - 1 - bit) & 1 == 1) {
            counts[bit..]
                .iter_mut()
                .step_by(bits)
                .for_each(|count| *count = count.saturating_neg());
        }
        self.calibration.hear(counts, scale(link));
    }

    /// Fills `llrs` with the unit's, unscrambled. `counts` has room for a segment's.
    pub fn read(
        &self,
        link: &LinkConfig,
        unit: &Unit,
        scrambler: &[u8],
        counts: &mut [i16],
        llrs: &mut [u8],
    ) {
        let [before, after] = unit.markers;
        let data = &unit.samples[link.marker_symbols()..][..link.data_symbols()];
        let [first, last] = unit.markers.map(|marker| libm::sqrtf(marker.gain.norm_sqr()));
        let start = unit.first + link.marker_symbols() as u64;
        let path = unit.path.map(|(ends, motion)| {
            Path::new(data, start, link.modulation, 0.5 * (first + last), ends, motion)
        });
        let (bits, length) =
            (link.modulation.bits(), if path.is_some() { SEGMENT / 2 } else { SEGMENT });
        let outputs = llrs.chunks_mut(length * bits).zip(scrambler.chunks(length * bits));
        for ((samples, (llrs, sequence)), segment) in data.chunks(length).zip(outputs).zip(0..) {
            let middle = (length * segment + samples.len() / 2) as f32;
            let share = middle / data.len() as f32;
            let gain = match &path {
                Some(path) => path.at(middle) * (first + (last - first) * share),
                None => before.gain + (after.gain - before.gain) * share,
            };
            let counts = &mut counts[..llrs.len()];
            self.demapper(link, before, gain, self.calibration.trust()).demap(samples, counts);
            if bits > 3 {
                erase_silence(samples, first, counts.chunks_exact_mut(bits));
            }
            widest(
                #[inline(always)]
                |_| unscramble(counts, sequence, llrs),
            );
        }
    }
}

#[inline(always)]
fn unscramble(counts: &[i16], sequence: &[u8], llrs: &mut [u8]) {
    for ((llr, &count), &scrambled) in llrs.iter_mut().zip(counts).zip(sequence) {
        *llr = (count.clamp(-127, 127) as u8 ^ scrambled.wrapping_neg()).wrapping_add(scrambled);
    }
}

/// In QAM, a blanked sample or a run of drop-outs would pass for the innermost points.
fn erase_silence<'a>(
    samples: &[Sample],
    amplitude: f32,
    counts: impl Iterator<Item = &'a mut [i16]>,
) {
    const SHORTEST_RUN: usize = 4;
    let limit = (amplitude / 64.0) as u16;
    let size = |[re, im]: Sample| re.unsigned_abs().max(im.unsigned_abs());
    if samples.iter().fold(u16::MAX, |least, &sample| least.min(size(sample))) > limit {
        return;
    }
    let mut run = 0;
    for (&sample, counts) in samples.iter().zip(counts) {
        run = if size(sample) <= limit { run + 1 } else { 0 };
        if size(sample) == 0 || run >= SHORTEST_RUN {
            counts.fill(0);
        }
    }
}
