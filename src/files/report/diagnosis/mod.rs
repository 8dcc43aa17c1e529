//! Why a capture did not arrive whole. A cause is named only where the evidence shows it.

mod levels;
mod need;
mod spectrum;
mod survey;
mod symbol_rate;

use super::journal::{Entry, entry};
use crate::radio::link::{EndHeard, LinkEvent};
use crate::radio::modem::{Modulation, Waveform};
use crate::stream::{Cause, Event};
use levels::Levels;
use serde_json::json;
use spectrum::{Loudest, Spectrum};
use std::ops::Range;
use survey::{CARRIER_RANGE, Finding, Survey, off_the_middle};

/// Es/N0 and the need for it are each known to about this.
const DOUBT_DB: f64 = 0.15;
/// That of a few units is known to about this, at the worst of many.
const UNIT_DOUBT_DB: f64 = 0.6;
/// Distortion can defeat a code this far above its need, as it is not Gaussian.
const DISTORTION_REACH_DB: f64 = 4.0;

/// What is known of one transmission.
#[derive(Clone, Debug, Default)]
struct Transmission {
    modulation: Modulation,
    needed_db: f64,
    /// On an adaptive link, that for each `K`, and the unit that fell furthest short of it.
    adaptive_needs_db: Option<[f64; 16]>,
    shortfall: Option<Shortfall>,
    /// Its units at each `K`, and the sum of their Es/N0 in dB.
    units: [u32; 16],
    sum_db: f64,
    /// The sample at which it was found, and a hole that the power showed.
    start: u64,
    hole: Option<Range<u64>>,
    spread: usize,
    is_late: bool,
    /// The mean Es/N0, and the lowest that was reported.
    esn0_db: Option<f64>,
    lowest_db: Option<f64>,
    /// The carrier, as a share of the symbol rate.
    offset: f64,
    /// How often the markers were lost, and how often the phase jumped.
    gaps: u64,
    jumps: u64,
    has_last_marker: bool,
    is_damaged: bool,
    is_unconfirmed: bool,
}

impl Transmission {
    /// On an adaptive link: its commonest `K`, what that needs, and the mean of what its units had in hand.
    fn usual_rate(&self) -> Option<(usize, f64, f64)> {
        let needs = self.adaptive_needs_db?;
        let usual = (1..16).max_by_key(|&k| self.units[k]).filter(|&k| self.units[k] > 0)?;
        let needed: f64 =
            self.units.iter().zip(needs).map(|(&count, need)| f64::from(count) * need).sum();
        Some((
            usual,
            needs[usual],
            (self.sum_db - needed) / f64::from(self.units.iter().sum::<u32>()),
        ))
    }
}

#[derive(Clone, Copy, Debug)]
struct Shortfall {
    sample: u64,
    esn0_db: f64,
    needed_db: f64,
}

/// Gathers a capture's samples and a receiver's events, and says why data was lost.
///
/// ```
/// let mut evidence = bmst::report::Evidence::new(None, 0.0);
/// evidence.add_samples(&[[0.0; 2]; 100]);
/// assert_eq!(evidence.diagnosis().unwrap().json["cause"], "silence");
/// ```
#[derive(Clone, Debug)]
pub struct Evidence {
    waveform: Option<Waveform>,
    offset: f64,
    survey: Survey,
    loudest: Loudest,
    levels: Levels,
    has_heard: bool,
    has_missed: bool,
    current: Transmission,
    /// The first transmission that was not whole, and the highest Es/N0 of any.
    failed: Option<Transmission>,
    highest_db: f64,
}

impl Evidence {
    /// For a receiver with this waveform, which looks for the carrier at this offset.
    pub fn new(waveform: Option<Waveform>, offset: f64) -> Self {
        let (survey, loudest, levels, current) = Default::default();
        let (has_heard, has_missed, highest_db) = (false, false, f64::MIN);
        Self {
            waveform,
            offset,
            survey,
            loudest,
            levels,
            has_heard,
            has_missed,
            current,
            failed: None,
            highest_db,
        }
    }

    /// Takes the samples that the receiver is given.
    pub fn add_samples(&mut self, samples: &[[f32; 2]]) {
        self.loudest.add(samples);
        self.levels.add(samples);
        if !self.has_heard {
            self.survey.add(samples);
        }
    }

    /// Takes one of the receiver's events.
    pub fn note(&mut self, event: &LinkEvent) {
        let decibels = |ratio: f32| 10.0 * f64::from(ratio).log10();
        let current = &mut self.current;
        match *event {
            LinkEvent::Locked { sample, link, missed_bytes, late_bytes, .. } => {
                self.has_heard = true;
                *current = Transmission {
                    modulation: link.modulation(),
                    needed_db: need::needed_db(&link.params(), link.modulation()),
                    adaptive_needs_db: link.name().map(|_| {
                        std::array::from_fn(|info_rows| {
                            link.needed_esn0_db(info_rows as f64 / 16.0)
                        })
                    }),
                    start: (sample as f64
                        * self.waveform.map_or(1.0, |waveform| waveform.samples()))
                        as u64,
                    spread: link.spread(),
                    is_late: missed_bytes + late_bytes > 0,
                    offset: self.offset,
                    ..Transmission::default()
                };
            }
            LinkEvent::Refused(_) => self.has_heard = true,
            LinkEvent::Missed { .. } => self.has_missed = true,
            LinkEvent::Level(esn0) => {
                current.lowest_db = Some(current.lowest_db.unwrap_or(f64::MAX).min(decibels(esn0)))
            }
            LinkEvent::Rate { sample, rate, esn0_db } => {
                if rate > 0.0 {
                    let count = &mut current.units[(16.0 * rate) as usize % 16];
                    (*count, current.sum_db) =
                        (count.saturating_add(1), current.sum_db + f64::from(esn0_db));
                }
                // Neighbouring rates take turns, so the mean rate is only known to be above the next lower.
                let lower = (16.0 * rate - 1.0) as usize;
                let needed_db = current.adaptive_needs_db.map_or(0.0, |needs| needs[lower]);
                let most =
                    current.shortfall.map_or(UNIT_DOUBT_DB, |most| most.needed_db - most.esn0_db);
                if needed_db - f64::from(esn0_db) > most {
                    current.shortfall =
                        Some(Shortfall { sample, esn0_db: esn0_db.into(), needed_db });
                }
            }
            LinkEvent::Carrier { offset, .. } => current.offset = offset.into(),
            LinkEvent::Slip { .. } => current.gaps += 1,
            LinkEvent::Jump { .. } => current.jumps += 1,
            LinkEvent::Measured { esn0, end, .. } => {
                (current.esn0_db, current.has_last_marker) =
                    (esn0.map(decibels), end == EndHeard::ClosingMarker)
            }
            LinkEvent::Stream(Event::Damaged { cause: Cause::Unconfirmed, .. }) => {
                current.is_unconfirmed = true
            }
            LinkEvent::Stream(Event::Damaged { .. }) => current.is_damaged = true,
            LinkEvent::Ended(summary) => {
                self.highest_db = self.highest_db.max(current.esn0_db.unwrap_or(f64::MIN));
                if !summary.is_intact() || current.is_late {
                    current.hole = self.levels.hole_after(current.start);
                    self.failed.get_or_insert_with(|| current.clone());
                }
            }
            _ => {}
        }
    }

    /// Once the capture has ended: an entry of the kind `diagnosis`, unless all of it arrived or was refused.
    pub fn diagnosis(&self) -> Option<Entry> {
        let surveyed = || self.survey.finding(self.waveform, self.offset, self.loudest.spectrum());
        let (cause, text, mut fields) = match &self.failed {
            Some(failed) => self.of_failure(failed),
            // At the wrong sample rate, markers can pass for those of another code.
            None if self.has_missed && (self.has_heard || surveyed().0 != "sps") => {
                let text =
                    "the capture lacks the beacons at a transmission's start, or they were spoilt";
                ("no-beacon", text.into(), json!({}))
            }
            None if self.has_heard => return None,
            None => surveyed(),
        };
        (fields["cause"], fields["text"]) = (cause.into(), text.clone().into());
        Some(entry("diagnosis", text, fields))
    }

    /// The true carrier, if the receiver locked on one that is a whole symbol rate away. At one sample
    /// a symbol the two look alike, so the edge of a strong signal is enough for its beacon to be heard.
    fn aliased_carrier(&self, failed: &Transmission) -> Option<f64> {
        let samples = self.waveform?.samples();
        let distance = self.loudest.spectrum()?.band(samples.recip())? * samples - failed.offset;
        let whole = distance.round();
        (whole != 0.0 && (distance - whole).abs() < CARRIER_RANGE)
            .then(|| (100.0 * (failed.offset + whole)).round() / 100.0)
    }

    fn of_failure(&self, failed: &Transmission) -> Finding {
        let Transmission { needed_db, gaps, jumps, .. } = *failed;
        if let Some(carrier) = self.aliased_carrier(failed) {
            return ("offset", off_the_middle(carrier), json!({ "offset": carrier }));
        }
        let Some(esn0_db) = failed.esn0_db else {
            return ("no-markers", "a beacon was heard, but no markers after it".into(), json!({}));
        };
        if let Some(Shortfall { sample, esn0_db, needed_db }) =
            failed.shortfall.filter(|_| failed.is_damaged)
        {
            let text = format!(
                "before sample {sample} Es/N0 was {esn0_db:.1} dB, and the rate there needs at least {needed_db:.1} dB: correct the plan, or send with a larger --margin"
            );
            return (
                "fade",
                text,
                json!({ "esn0_db": tenths(esn0_db), "needed_db": tenths(needed_db) }),
            );
        }
        let usual = failed.usual_rate();
        let (needed_db, in_hand_db) =
            usual.map_or((needed_db, esn0_db - needed_db), |(_, need, in_hand)| (need, in_hand));
        let needs = match usual {
            Some((k, ..)) => format!("the rate in use, {k}/16, needs {needed_db:.2} dB"),
            None => format!("this code needs about {needed_db:.1} dB"),
        };
        // Near its threshold no code mends a hole, and the hole is then the cause.
        let hole = failed.hole.clone().unwrap_or_default();
        let has_hole = gaps + jumps > 0 || !hole.is_empty();
        let is_weak = failed.is_damaged && in_hand_db < if has_hole { -DOUBT_DB } else { DOUBT_DB };
        let mut fields = json!({ "esn0_db": tenths(esn0_db), "needed_db": tenths(needed_db) });
        let (cause, text) = match () {
            () if failed.is_damaged && self.is_distorted(failed, esn0_db) => (
                "distorted",
                format!("the signal is strong but distorted, by a tone, an echo, or I and Q out of step. That leaves an Es/N0 of {esn0_db:.1} dB, and {needs}. There is no equaliser"),
            ),
            () if is_weak && usual.is_some() => (
                "weak",
                format!("the signal is too weak: Es/N0 is {esn0_db:.1} dB, and {needs}. Send for a lower Es/N0, or with a larger --margin"),
            ),
            () if is_weak => {
                let cure = need::best_rate(esn0_db, failed.modulation).map_or("No rate works so low".into(), |(code, modulation)| {
                    (fields["code"], fields["modulation"]) = (code.to_string().into(), modulation.name().into());
                    format!("Rate {}/16 would do: send with --code {code} --modulation {}", code.info_rows(), modulation.name())
                });
                ("weak", format!("the signal is too weak: Es/N0 is {esn0_db:.1} dB, and {needs}. {cure}"))
            }
            () if failed.is_late => ("late", "the capture starts after the transmission did".into()),
            () if !failed.has_last_marker => ("cut", "the markers stop before the transmission's end: the capture is cut, or the signal was lost".into()),
            () if failed.is_unconfirmed && !failed.is_damaged => ("silence-within", "the signal was gone for longer than it had lasted".into()),
            () if gaps + jumps > 0 => {
                let cure = match failed.spread {
                    ..64 => ". Against short losses, send with --spread 64",
                    64..256 => ". Against short losses, send with --spread 256",
                    _ => "",
                };
                ("holes", format!("the signal is strong enough, but has holes: its markers were lost {gaps} time(s), and its phase jumped {jumps} time(s){cure}"))
            }
            () if failed.lowest_db.is_some_and(|lowest| lowest < needed_db - 1.0) => (
                "fade",
                format!("the signal faded to an Es/N0 of {:.1} dB, and {needs}", failed.lowest_db.unwrap_or_default()),
            ),
            () if !hole.is_empty() => (
                "holes",
                format!("the signal is strong enough, but has a hole of about {} samples from sample {}. Against short losses, send with a larger --spread", hole.end - hole.start, hole.start),
            ),
            () => ("unknown", format!("none is shown. The markers kept their places at an Es/N0 of {esn0_db:.1} dB, and {needs}")),
        };
        (cause, text, fields)
    }

    /// Whether the spectrum shows that much of what the markers took for noise is not noise.
    fn is_distorted(&self, failed: &Transmission, esn0_db: f64) -> bool {
        let width = self.waveform.map_or(1.0, |waveform| waveform.samples().recip());
        let rolloff = self.waveform.map_or(0.0, |waveform| waveform.rolloff());
        let shows = |spectrum: Spectrum| {
            let middle = failed.offset * width;
            let noise_share = (1.0 + 10f64.powf(esn0_db / 10.0)).recip();
            let height_db = spectrum.esn0(middle, width, rolloff).map(|esn0| 10.0 * esn0.log10());
            spectrum.unevenness(middle, width * (1.0 - rolloff).max(0.4)) > 0.35 * noise_share
                || height_db
                    .is_some_and(|height| height > esn0_db + 3.0 && height > failed.needed_db + 1.0)
        };
        // The spectrum is that of the loudest transmission.
        esn0_db < failed.needed_db + DISTORTION_REACH_DB
            && esn0_db > self.highest_db - 2.0
            && self.loudest.spectrum().is_some_and(shows)
    }
}

fn tenths(value: f64) -> f64 {
    (10.0 * value).round() / 10.0
}
