//! Follows a transmission's carrier: by its markers and beacons, and by its data where those mislead.

use super::event::LinkEvent;
use super::found::Found;
use super::ledger::Ledger;
use super::listener::Listener;
use super::reading::Phase;
use super::samples::Samples;
use crate::radio::link::signal::chips::PREAMBLE;
use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::header::{Header, Position};
use crate::radio::modem::carrier::{Carrier, Frequency, Measurement, Motion};
use crate::radio::modem::complex::Sample;
use crate::radio::modem::correction::{Correction, Node};
use crate::radio::modem::oscillator::Oscillator;
use crate::radio::modem::phase::Path;
use crate::radio::modem::tone::Tone;

/// Markers alone follow a carrier that turns by this much in a unit.
pub(super) const SLOW_TURN: f64 = 25.0 / 360.0;
/// The offset and the clock error are reported when they have moved by so much.
const REPORTED_STEPS: [f32; 2] = [1e-3, 20e-6];
/// After so many samples without a marker, the carrier is no longer taken to drift on.
const LONGEST_DRIFT: u64 = 1 << 21;
/// A phase holds if the data's agreement with it is at least this.
const AGREED: f32 = 0.65;

/// A unit's data, and the phases of the markers around it.
struct Between<'a> {
    data: &'a [Sample],
    /// The number of the data's first sample, from which `times` count.
    first: u64,
    tone: Tone,
    ends: [Measurement; 2],
    times: [f32; 2],
}

impl<'a> Between<'a> {
    fn new(link: &LinkConfig, samples: &'a [Sample], markers: [&Found; 2]) -> Self {
        let first = markers[0].at + link.marker_symbols() as u64;
        let ends = markers.map(|end| end.marker.phase(link, end.at));
        let [before, after] = markers.map(|end| end.marker);
        let noise = (before.noise + after.noise) / (before.gain.norm_sqr() + after.gain.norm_sqr());
        Self {
            data: &samples[link.marker_symbols()..][..link.data_symbols()],
            first,
            tone: Tone::new(link.modulation, 0.5 * (before.amplitude() + after.amplitude()), noise),
            ends,
            times: ends.map(|end| end.at.wrapping_sub(first) as i64 as f32),
        }
    }

    fn predicted(&self, motion: &Motion, time: f32) -> f64 {
        self.ends[0].value + f64::from(motion.at(time, self.times).0)
    }

    fn path(&self, motion: &Motion, correction: impl Fn(f32) -> f32) -> Path {
        let guess = |time| motion.at(time, self.times).0 + correction(time);
        Path::new(self.data, &self.tone, (self.ends, self.times), motion.wander as f32, guess)
    }

    /// The phase as the data has it, if that leads from marker to marker. `carrier` then goes on from there.
    fn search(&self, motion: &Motion, carrier: &mut Carrier) -> Option<Phase> {
        let correction = Correction::find(self.data, &self.tone, self.times, |time| {
            self.predicted(motion, time)
        })?;
        let path = self.path(motion, |time| correction.at(time));
        if self.tone.agreement(self.data, |time| path.at(time)) < AGREED {
            return None;
        }
        let nodes = correction.steady_nodes();
        let (first, last) = (nodes.first()?, nodes.last()?);
        let phase = |node: &Node| Measurement {
            at: self.first + node.time as u64,
            value: self.predicted(motion, node.time) + f64::from(node.turns),
            variance: self.ends[1].variance,
        };
        // A segment's frequency is good to about a twentieth of a turn over its length.
        let span = f64::from(nodes.get(1)?.time - first.time);
        let value = f64::from(motion.at(first.time, self.times).1 + first.frequency);
        let frequency =
            Frequency { at: phase(first).at, value, noise: 0.0025 / (span * span), span };
        let drift = (last.frequency - first.frequency) / (last.time - first.time);
        carrier.restart_from(nodes.iter().map(phase), frequency, drift.into());
        Some(Phase { path, ends: self.ends, step: 0.0, doubtful: correction.doubtful })
    }
}

/// The frequency of the beacon before `next`, if it has one. `samples` start with the marker before.
fn beacon_frequency(
    link: &LinkConfig,
    samples: &[Sample],
    [before, next]: [&Found; 2],
    sum: u64,
) -> Option<Frequency> {
    let start = link.has_beacon(next.unit).then(|| link.marker_symbols() + link.data_symbols())?;
    let measure = |length: usize| {
        let chips = Header::new(link, Position { unit: next.unit, sum }).beacon(link.repeats());
        Frequency::of(&samples[start..][..length], before.at + start as u64, chips)
    };
    // Under a strong drift, only a shorter run keeps to a line.
    measure(link.beacon_symbols()).or_else(|| measure(PREAMBLE.length()))
}

/// What is known of the carrier and the symbol clock. It steers the samples' oscillator.
#[derive(Default)]
pub(super) struct Steering {
    /// What is left of the carrier after that oscillator, while there is a transmission.
    carrier: Option<Carrier>,
    /// Whether to follow the phase as soon as it is seen to move.
    is_eager: bool,
    clock_error: Option<f32>,
    /// The offset and the clock error that were last reported.
    reported: Option<[f32; 2]>,
    /// The offset that was taken off the samples before they came here.
    tuned: f64,
}

impl Steering {
    pub fn new(tuned: f64) -> Self {
        Self { tuned, ..Self::default() }
    }

    pub fn tuned(&self) -> f64 {
        self.tuned
    }

    #[cfg(feature = "std")]
    pub fn tune(&mut self, offset: f64) {
        self.tuned = offset;
    }

    #[cfg(feature = "std")]
    pub fn set_clock_error(&mut self, clock_error: f32) {
        self.clock_error = Some(clock_error);
    }

    /// Starts to follow the carrier of a new transmission, whose beacon has this frequency.
    pub fn start(&mut self, frequency: Frequency, held: &Samples, is_eager: bool) {
        (self.carrier, self.is_eager) = (Some(Carrier::new(frequency, held.offset())), is_eager);
    }

    pub fn stop(&mut self) {
        (self.carrier, self.reported) = (None, None);
    }

    /// Takes the frequency of a later beacon.
    pub fn observe(&mut self, frequency: Frequency) {
        self.carrier.iter_mut().for_each(|carrier| carrier.observe_frequency(frequency));
    }

    /// From sample `from` on, stops following a carrier that has gone.
    pub fn coast(&self, held: &mut Samples, buffer: &mut [Sample], from: u64) {
        let Some(oscillator) = held.oscillator else { return };
        if self.carrier.is_none() {
            held.retune(buffer, from, oscillator.negated());
            held.oscillator = None;
        } else if from > oscillator.at + LONGEST_DRIFT {
            let steadying =
                Oscillator { at: from, drift: -oscillator.drift, ..Oscillator::default() };
            held.retune(buffer, from, steadying);
        }
    }

    /// Tells the carrier's filter of the markers around a unit, and of any beacon in it. Gives how
    /// the phase went between them, if the markers' gains alone cannot describe that.
    pub fn track(
        &mut self,
        (link, ledger): (&LinkConfig, Option<Ledger>),
        (held, samples): (&Samples, &[Sample]),
        markers @ [before, after]: [&Found; 2],
        is_seamless: bool,
    ) -> Option<Phase> {
        let carrier = self.carrier.as_mut()?;
        let unit = Between::new(link, samples, markers);
        if !is_seamless {
            carrier.restart_phase(unit.ends[0]);
        }
        let sum = ledger.map_or(0, |ledger| ledger.sum_at(after.marker.stamp));
        beacon_frequency(link, samples, markers, sum)
            .into_iter()
            .for_each(|found| carrier.observe_frequency(found));
        let mut unmoved = *carrier;
        let motion = carrier.observe_phase(unit.ends[1], after.at - before.at);
        let has_turned = after.marker.is_level_with(&before.marker)
            && after.marker.jumps_from(&before.marker, link);
        let is_moving = motion.step == 0.0 && (has_turned || motion.turns.abs() > 0.5);
        let path = (held.oscillator.is_some() || is_moving).then(|| unit.path(&motion, |_| 0.0));
        let phase = |time| {
            path.as_ref().map_or_else(|| unit.predicted(&motion, time), |path| path.at(time))
        };
        if Correction::is_possible(&unit.tone, unit.data.len())
            && before.marker.conjugate == after.marker.conjugate
            && (motion.step > 0.0 || unit.tone.agreement(unit.data, phase) < AGREED)
            && let Some(found) = unit.search(&motion, &mut unmoved)
        {
            *carrier = unmoved;
            return Some(found);
        }
        path.map(|path| Phase { path, ends: unit.ends, step: motion.step, doubtful: 0..0 })
    }

    /// Takes the carrier to be that of the sync at `at`, if that has moved. Returns whether it has.
    pub fn retune_to_sync(
        &mut self,
        held: &mut Samples,
        buffer: &mut [Sample],
        link: &LinkConfig,
        at: u64,
    ) -> bool {
        /// Over N0, in half a sync. At the code's threshold that has 50.
        const LEAST_ENERGY: f32 = 30.0;
        let sync = &held.from(buffer, at)[..link.sync().length()];
        let moved = Frequency::of(sync, at, link.sync().chips()).filter(|found| {
            // A side lobe of a strong sync can look like one on another carrier, but is far weaker.
            let noise =
                2.0 * Measurement::variance_of_phase(LEAST_ENERGY) / (found.span * found.span);
            found.noise < noise && !found.is_zero(0.0)
        });
        let (Some(frequency), Some(carrier)) = (moved, &mut self.carrier) else { return false };
        carrier.observe_frequency(frequency);
        self.steer(held, buffer, at, link.stride(0), true);
        true
    }

    /// Hands what is known of the carrier to the oscillator, from sample `from` on, if that is
    /// running or there is cause to start it.
    pub fn steer(
        &mut self,
        held: &mut Samples,
        buffer: &mut [Sample],
        from: u64,
        stride: u64,
        is_needed: bool,
    ) {
        let Some(carrier) = &mut self.carrier else { return };
        let is_fast =
            carrier.offset().is_some_and(|offset| offset.abs() * stride as f64 > SLOW_TURN);
        let is_moving =
            carrier.offset().is_some() || carrier.is_restless() || self.clock_error.is_some();
        if held.oscillator.is_some() || is_needed || is_fast || self.is_eager && is_moving {
            held.retune(buffer, from, carrier.hand_over());
        }
    }

    pub fn report(&mut self, held: &Samples, events: &mut dyn Listener) {
        let now = [held.offset() as f32, self.clock_error.unwrap_or(0.0)];
        let has_moved = |before: [f32; 2]| {
            (0..2).any(|part| (now[part] - before[part]).abs() > REPORTED_STEPS[part])
        };
        if held.oscillator.is_some() && self.reported.is_none_or(has_moved) {
            self.reported = Some(now);
            events.tell(LinkEvent::Carrier {
                offset: now[0] + self.tuned as f32,
                clock_error: self.clock_error,
            });
        }
    }
}
