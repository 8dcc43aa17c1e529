//! From a unit's samples to its LLRs, by what the markers around it show.

use super::gain_step;
use crate::codec::simd::widest;
use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::marker::Marker;
use crate::radio::modem::calibration::Calibration;
use crate::radio::modem::carrier::Measurement;
use crate::radio::modem::complex::{Complex, Sample};
use crate::radio::modem::demapper::Demapper;
use crate::radio::modem::dip;
use crate::radio::modem::oscillator::phasor;
use crate::radio::modem::phase::Path;
use core::ops::Range;

/// Gain and phase are taken to be constant over this many symbols, or fewer while the phase is followed.
pub(super) const SEGMENT: usize = 512;
/// Es/N0 is the mean over about this many markers, unless it moves by this factor.
const SMOOTHING: (f32, f32) = (8.0, 2.0);
/// The same for an adaptive link, whose markers are longer and whose sender waits for the figure.
const ADAPTIVE_SMOOTHING: (f32, f32) = (4.0, 1.3);
/// One dB.
const LEVEL_STEP: f32 = 1.26;
/// The chips of a marker that its LLRs are checked on.
const CHECKED: usize = 256;

/// How the carrier's phase went through a unit.
pub(super) struct Phase {
    pub path: Path,
    /// The phase at both markers, and how much of the change between them was a surprise.
    pub ends: [Measurement; 2],
    pub step: f64,
    /// The symbols whose phase is not known.
    pub doubtful: Range<usize>,
}

/// A unit as it was heard.
pub(super) struct HeardUnit<'a> {
    /// From its marker's start on.
    samples: &'a [Sample],
    data: &'a [Sample],
    /// Where the next marker is among them, unless that was hidden.
    next: Option<usize>,
    markers: [&'a Marker; 2],
    /// `None` where the markers' gains alone describe the carrier.
    phase: Option<&'a Phase>,
    /// Where in the data the gain steps from the first marker's to the second's, if it does.
    gain_step: Option<usize>,
}

impl<'a> HeardUnit<'a> {
    pub fn new(
        link: &LinkConfig,
        samples: &'a [Sample],
        next: Option<usize>,
        markers: [&'a Marker; 2],
        phase: Option<&'a Phase>,
    ) -> Self {
        let data = &samples[link.marker_symbols()..][..link.data_symbols()];
        let gain_step = gain_step::find(data, markers, link.marker_symbols());
        Self { samples, data, next, markers, phase, gain_step }
    }

    /// Whether the channel changed in a way that neither the phase nor a step of the gain explains.
    pub fn has_jump(&self, link: &LinkConfig) -> bool {
        let [before, after] = self.markers;
        let turn = self.phase.map_or(0.0, |Phase { ends, step, .. }| {
            // BPSK and QPSK lose less to a step of up to 80° than to an erasure.
            ends[0].value - ends[1].value
                + if link.modulation.bits() <= 2 { step / 2.0 } else { *step }
        });
        let factor = self.gain_step.map_or(1.0, |_| before.amplitude() / after.amplitude());
        let (gain, noise) = (after.gain * phasor(turn) * factor, after.noise * factor * factor);
        Marker { gain, noise, ..*after }.jumps_from(before, link)
    }

    /// The marker whose gain and noise a symbol has, where the gain steps.
    fn side(&self, symbol: usize) -> Option<&Marker> {
        self.gain_step.map(|step| self.markers[usize::from(symbol >= step)])
    }

    /// The gain in the middle of these symbols of the data.
    fn gain(&self, symbols: &Range<usize>) -> Complex {
        let [before, after] = self.markers;
        let middle = (symbols.start + symbols.len() / 2) as f32;
        let share = middle / self.data.len() as f32;
        let side = self.side(symbols.start);
        let steady = before.amplitude() + (after.amplitude() - before.amplitude()) * share;
        match (self.phase, side) {
            (Some(phase), _) => {
                phasor(phase.path.at(middle)) * side.map_or(steady, Marker::amplitude)
            }
            (None, Some(marker)) => marker.gain,
            (None, None) => before.gain + (after.gain - before.gain) * share,
        }
    }

    /// The runs of the data's symbols over which the gain is taken to be constant.
    fn segments(&self) -> impl Iterator<Item = Range<usize>> {
        /// The most that the phase may turn in one.
        const MOST_TURN: f64 = 0.02;
        let (mut start, count) = (0, self.data.len());
        core::iter::from_fn(move || {
            let mut length = SEGMENT;
            if let Some(Phase { path, .. }) = self.phase {
                length /= 2;
                let turn = (path.at((start + length) as f32) - path.at(start as f32)).abs();
                length = (length / (1 + (turn / MOST_TURN) as usize)).max(8);
            }
            let step = self.gain_step.filter(|&step| step > start).unwrap_or(count);
            let end = (start + length).min(step).min(count);
            Some(core::mem::replace(&mut start, end)..end).filter(|segment| !segment.is_empty())
        })
    }
}

/// What is learnt from one unit to the next.
#[derive(Default)]
pub(super) struct Reader {
    /// The decoder's counts for each unit of LLR.
    scale: f32,
    /// N0 over Es, how many markers that is the mean of, and what was last reported.
    noise: f32,
    heard: f32,
    reported: f32,
    /// N0 over Es as the LLRs of the unit at hand take it.
    assumed: f32,
    /// The sum of N0 over Es, over so many units.
    noise_sum: f64,
    units: u64,
    calibration: Calibration,
}

/// `noise` is N0 over Es.
fn demapper(link: &LinkConfig, marker: &Marker, gain: Complex, noise: f32, scale: f32) -> Demapper {
    Demapper::new(link.modulation, [gain.re, gain.im], marker.conjugate, noise.recip(), scale)
}

impl Reader {
    pub fn new(scale: f32) -> Self {
        Self { scale, ..Self::default() }
    }

    /// Learns from a unit's markers. Gives Es/N0 if that is worth reporting.
    pub fn measure(
        &mut self,
        link: &LinkConfig,
        unit: &HeardUnit,
        sync: &[u8],
        counts: &mut [i16],
    ) -> Option<f32> {
        let [before, after] = unit.markers;
        let noise = (before.noise + after.noise) / (before.gain.norm_sqr() + after.gain.norm_sqr());
        (self.noise_sum, self.units) = (self.noise_sum + f64::from(noise), self.units + 1);
        let is_near = |a: f32, b: f32, factor: f32| a < factor * b && b < factor * a;
        let (span, jump) = if link.name.is_some() { ADAPTIVE_SMOOTHING } else { SMOOTHING };
        self.heard =
            if is_near(noise, self.noise, jump) { (self.heard + 1.0).min(span) } else { 1.0 };
        self.noise += (noise - self.noise) / self.heard;
        let [first, second] = unit.markers.map(|marker| marker.noise / marker.gain.norm_sqr());
        self.assumed = match link.name {
            None => self.noise,
            Some(_) if is_near(first, second, jump * jump) => noise,
            // The noise stepped somewhere in this unit, and LLRs that are too sure do more harm.
            Some(_) => first.max(second),
        };
        if self.calibration.is_new() {
            self.calibrate(link, before, unit.samples, sync, counts);
        }
        unit.next
            .into_iter()
            .for_each(|next| self.calibrate(link, after, &unit.samples[next..], sync, counts));
        // One marker alone is too rough to report a small move by.
        let step = if self.heard < span { 2.0 } else { LEVEL_STEP };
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
        demapper(link, marker, marker.gain, self.assumed, self.scale).demap(pilots, counts);
        for bit in (0..bits).filter(|bit| label >> (bits - 1 - bit) & 1 == 1) {
            counts[bit..]
                .iter_mut()
                .step_by(bits)
                .for_each(|count| *count = count.saturating_neg());
        }
        self.calibration.hear(counts, self.scale);
    }

    /// Fills `llrs` with the unit's, unscrambled. `counts` has room for a segment's.
    pub fn read(
        &self,
        link: &LinkConfig,
        unit: &HeardUnit,
        scrambler: &[u8],
        counts: &mut [i16],
        llrs: &mut [u8],
    ) {
        let bits = link.modulation.bits();
        for symbols in unit.segments() {
            let places = bits * symbols.start..bits * symbols.end;
            let (gain, counts) = (unit.gain(&symbols), &mut counts[..places.len()]);
            let noise = unit
                .side(symbols.start)
                .map_or(self.assumed, |side| side.noise / side.gain.norm_sqr());
            let samples = &unit.data[symbols];
            // Only an adaptive sender can have chosen a rate that suits a dip.
            let (gain, noise) = match link.name {
                Some(_) => {
                    dip::corrected(link.modulation, samples, (gain, noise), link.marker_symbols())
                }
                None => (gain, noise),
            };
            demapper(link, unit.markers[0], gain, noise, self.scale * self.calibration.trust())
                .demap(samples, counts);
            if bits > 3 {
                erase_silence(samples, libm::sqrtf(gain.norm_sqr()), counts.chunks_exact_mut(bits));
            }
            let (sequence, llrs) = (&scrambler[places.clone()], &mut llrs[places]);
            widest(
                #[inline(always)]
                |_| unscramble(counts, sequence, llrs),
            );
        }
        if let Some(Phase { doubtful, .. }) = unit.phase {
            llrs.iter_mut()
                .take(bits * doubtful.end)
                .skip(bits * doubtful.start)
                .for_each(|llr| *llr = 0);
        }
    }

    /// Es/N0 in dB, over the last few units.
    pub fn esn0_db(&self) -> f32 {
        -10.0 * libm::log10f(self.noise)
    }

    /// The mean Es/N0 of all units so far, if there have been any.
    pub fn mean_esn0(&self) -> Option<f32> {
        (self.units > 0).then(|| (self.units as f64 / self.noise_sum) as f32)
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
