//! One transmission as it is received: from units between markers to the stream's decoder.

use super::ending::Ending;
use super::event::{EndHeard, LinkEvent};
use super::ledger::Ledger;
use super::listener::Listener;
use super::reading::{HeardUnit, Reader, SEGMENT};
use crate::codec::decoder::{Preset, Schedule, Settings, preset};
use crate::codec::error::Result;
use crate::codec::llr::Precision;
use crate::codec::resolver::{Choices, Defaults};
use crate::codec::workspace;
use crate::radio::link::signal::chips::scramble;
use crate::radio::link::signal::config::{LinkConfig, ReceiverConfig};
use crate::radio::link::signal::header::Position;
use crate::radio::link::signal::marker::Marker;
use crate::radio::link::signal::stamp::{MOST_LEFT, Stamp};
use crate::radio::modem::complex::Sample;
use crate::stream::adaptive::{ROWS, code_of};
use crate::stream::spreading::Spreading;
use crate::stream::{DecoderState, Doubt, Order, StreamConfig};

pub(super) struct Session<'a> {
    pub link: LinkConfig<'a>,
    regions: Regions,
    decoder: DecoderState,
    /// The first sub-block to decode, which starts a frame.
    first: u64,
    /// The next unit that the decoder needs.
    pub next: u64,
    /// The number of the marker after the last unit, once that is known.
    pub end: Option<u64>,
    /// Whether that marker has been heard.
    has_last: bool,
    ending: Option<Ending>,
    reader: Reader,
    /// Only an adaptive transmission has one.
    pub ledger: Option<Ledger>,
    /// Whether there has been a silence in which another transmission could have started.
    pub is_in_doubt: bool,
}

workspace::regions!(Regions {
    decoder,
    sync,
    scrambler,
    /// The LLRs of one segment, and of one unit.
    counts,
    unit,
    spreading,
    /// On an adaptive link, the `K` of each sub-block in `spreading`.
    rates,
    /// The LLRs of the units that an `Ending` holds back. It is empty if the workspace has no room.
    waiting,
});

const fn regions(link: &LinkConfig, stream: &StreamConfig) -> Regions {
    Regions {
        decoder: stream.decoder_bytes(),
        sync: link.sync().length(),
        scrambler: link.data_bits(),
        counts: SEGMENT * link.modulation.bits() * size_of::<i16>(),
        unit: link.data_bits(),
        spreading: link.params.code_bits().saturating_mul(if link.spread > 1 {
            link.spread
        } else {
            0
        }),
        rates: if link.name.is_some() { link.spread } else { 0 },
        waiting: 0,
    }
}

/// The decoder for `link`.
fn settings(link: &LinkConfig, given: &ReceiverConfig) -> Result<Settings> {
    let params = &link.params;
    let mut choices = Choices::new();
    choices.defaults = Defaults::STUDY;
    if link.name.is_some() {
        let usual = if given.preset.is_some() { Defaults::DELIVERY } else { choices.defaults };
        let schedule = given.schedule.unwrap_or(usual.schedule);
        return Ok(preset::adaptive(schedule, params.code(), params.memory()));
    }
    let suiting = |preset: Preset| preset.for_frames(params, link.length);
    // Any signal may be one of `fast`, but one of another preset needs that preset's decoder.
    let needed = Some(suiting(Preset::Fast)).filter(|&preset| preset != Preset::Fast);
    let needed = needed.filter(|_| given.schedule.is_none());
    choices.preset = given.preset.map(suiting).or(needed);
    choices.schedule = given.schedule;
    choices.settings(params)
}

impl<'a> Session<'a> {
    /// The bytes that a session needs for two-way decoding with this reach.
    pub const fn bytes(link: &LinkConfig, reach: u64) -> usize {
        let (mut most, mut schedules) = (0, Schedule::ALL);
        while let [schedule, rest @ ..] = schedules {
            if schedule.verifies_early() {
                let stream = link.stream().with_settings(Settings::new().with_schedule(*schedule));
                let bytes = regions(link, &stream.with_reach(reach)).bytes();
                most = if bytes > most { bytes } else { most };
            }
            schedules = rest;
        }
        most
    }

    /// The same under the schedule that was chosen, which may need more.
    pub fn bytes_under(link: &LinkConfig, given: &ReceiverConfig, reach: u64) -> usize {
        let own =
            |settings| regions(link, &link.stream().with_settings(settings).with_reach(reach));
        settings(link, given)
            .map_or(0, |settings| own(settings).bytes())
            .max(Self::bytes(link, reach))
    }

    /// The bytes beyond which more are of no use.
    pub fn most_bytes(link: &LinkConfig, given: &ReceiverConfig) -> usize {
        if given.is_one_way() {
            return Self::bytes_under(link, given, 0);
        }
        workspace::total_bytes(&[Self::bytes_under(link, given, link.length), Ending::bytes(link)])
    }

    /// Joins the frame that `beacon` is in. Also returns the bytes of data that it misses. `bytes`
    /// holds at least what [`Self::bytes_under`] asks for with no reach.
    pub fn open(
        link: &LinkConfig<'a>,
        given: &ReceiverConfig,
        beacon: Position,
        bytes: &mut [u8],
        events: &mut dyn Listener<'a>,
    ) -> Result<(Self, u64)> {
        let settings = settings(link, given)?;
        let stream = link.stream().with_settings(settings.with_backend(given.backend));
        let fits = |reach: &u64| {
            let own = || regions(link, &stream.with_reach(*reach)).bytes();
            !given.is_one_way() && Self::bytes(link, *reach) <= bytes.len() && own() <= bytes.len()
        };
        let reach = (1..=link.length).rev().find(fits);
        let stream = stream.with_reach(reach.unwrap_or(0));
        let mut regions = regions(link, &stream);
        let with_ending = Regions { waiting: Ending::bytes(link), ..regions };
        if reach.is_some() && link.name.is_none() && with_ending.bytes() <= bytes.len() {
            regions = with_ending;
        }
        let parts = regions.split(bytes);
        let mut decoder = DecoderState::new(&stream, parts.decoder)?;
        let chips = parts.sync.iter_mut().zip(link.sync().chips());
        chips.for_each(|(chip, negative)| *chip = negative.into());
        parts.scrambler.fill(0);
        scramble(parts.scrambler, link.name);
        let frame = beacon.unit / link.frame_units();
        let first = frame * link.frame_units();
        let ledger = link.name.map(|_| Ledger::new(link, first, beacon));
        let at_one_rate = (frame * link.length).saturating_mul(link.params.payload_bits() as u64);
        // A header can claim any unit. This cap keeps later sums from overflowing.
        let before = ledger.map_or(at_one_rate, |ledger| ledger.bits(link)).min(u64::MAX / 2);
        let missed = decoder.skip(parts.decoder, before);
        events.start(&stream, before)?;
        Ok((
            Self {
                link: *link,
                regions,
                decoder,
                first,
                next: first,
                end: None,
                has_last: false,
                ending: None,
                reader: Reader::new(settings.format(Precision::I8, link.params.code()).scale()),
                ledger,
                is_in_doubt: false,
            },
            missed,
        ))
    }

    /// About the bytes of the first frame that were sent before `beacon`, by which it was joined.
    pub fn late_bytes(&self, beacon: Position) -> u64 {
        let link = &self.link;
        let lost = (beacon.unit - self.first).min(link.length);
        let bits = self.ledger.map_or(lost * link.params.payload_bits() as u64, |ledger| {
            Ledger::bits_before(link, beacon).saturating_sub(ledger.bits(link))
        });
        // One lost unit is a hole, which can be mended.
        if beacon.unit > 1 { bits / 8 } else { 0 }
    }

    /// Reads the marker that `samples` start with.
    pub fn marker(
        &self,
        bytes: &mut [u8],
        samples: &[Sample],
        significance: f32,
    ) -> Option<Marker> {
        let sync = self.regions.split(bytes).sync;
        Marker::read(&self.link, sync, &samples[..self.link.marker_symbols()], significance)
    }

    /// Learns from the stamp of a marker that has been confirmed, before `unit`. That of an adaptive
    /// link has a check, so it alone can tell the end.
    pub fn learn(&mut self, unit: u64, stamp: Stamp) {
        self.has_last = stamp.left() == Some(0);
        if let (Some(ledger), Some(unit)) = (&mut self.ledger, stamp.unit(unit)) {
            ledger.hear_marker(unit, stamp);
            self.end = self.end.or(stamp.left().map(|left| unit + left));
        }
    }

    /// Takes the next unit, which lies between two markers and ends at `sample`, and says whether
    /// it could be used.
    pub fn take(
        &mut self,
        bytes: &mut [u8],
        heard: HeardUnit,
        sample: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<bool> {
        if heard.has_jump(&self.link) {
            return self.erase_until(bytes, self.next + 1, events).map(|()| false);
        }
        let Regions { sync, scrambler, counts, unit, .. } = self.regions.split(bytes);
        let counts = workspace::typed(counts);
        let level = self.reader.measure(&self.link, &heard, sync, counts);
        level.into_iter().for_each(|esn0| events.tell(LinkEvent::Level(esn0)));
        self.reader.read(&self.link, &heard, scrambler, counts, unit);
        if let Some(mut ledger) = self.ledger {
            let rate = f32::from(ledger.take(&self.link, self.data_end())) / ROWS as f32;
            events.tell(LinkEvent::Rate { sample, rate, esn0_db: self.reader.esn0_db() });
        }
        self.pass_on(bytes, events).map(|()| true)
    }

    /// Tells of a marker that is not where the last confirmed one would have it. Each is a place and a unit.
    pub fn report_slip(
        &mut self,
        bytes: &mut [u8],
        last: (u64, u64),
        (at, unit): (u64, u64),
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        let link = &self.link;
        let elapsed = at.saturating_sub(last.0);
        let offset =
            elapsed.wrapping_sub(link.marker_start(unit) - link.marker_start(last.1)) as i64;
        events.tell(LinkEvent::Slip { sample: at, offset, erased: unit - last.1 });
        let length = elapsed.saturating_sub(link.marker_symbols() as u64);
        if length >= link.marker_start(unit) && !self.is_in_doubt && link.name.is_none() {
            self.is_in_doubt = true;
            events.order(
                Order::Doubt(Doubt::Stream),
                &mut self.decoder,
                self.regions.split(bytes).decoder,
            )?;
            events.tell(LinkEvent::Silence { sample: at, length });
        }
        Ok(())
    }

    /// Holds back all units from the next on. Markers near the end give their number only modulo 64,
    /// so after a slip there, the place of these units is known only once the end has come.
    pub fn await_end(&mut self, bytes: &mut [u8], sample: u64) {
        if self.regions.waiting > 0 && self.ending.is_none() {
            self.regions.split(bytes).waiting.fill(0);
            self.ending = Some(Ending { first: self.next, sample });
        }
    }

    /// Passes on the units that were held back, after any that turn out to be missing before them.
    fn release(&mut self, bytes: &mut [u8], events: &mut dyn Listener<'a>) -> Result<()> {
        let Some(ending) = self.ending.take() else { return Ok(()) };
        let Regions { decoder, waiting, .. } = self.regions.split(bytes);
        let find = |end| ending.unseen(&self.link, end, waiting, (&self.decoder, decoder));
        let unseen = self.end.map_or(Ok(0), find)?;
        if unseen > 0 {
            let dropped = self.link.marker_start(ending.first + unseen)
                - self.link.marker_start(ending.first);
            events.tell(LinkEvent::Slip {
                sample: ending.sample,
                offset: -(dropped as i64),
                erased: unseen,
            });
        }
        let held = ending.first..core::mem::replace(&mut self.next, ending.first);
        self.end = self.end.map(|end| end + unseen);
        self.erase_until(bytes, ending.first + unseen, events)?;
        for number in held {
            let Regions { unit, waiting, .. } = self.regions.split(bytes);
            ending.unit(waiting, number).iter().for_each(|llrs| unit.copy_from_slice(llrs));
            self.pass_on(bytes, events)?;
        }
        Ok(())
    }

    /// Takes the units before `unit` as lost.
    pub fn erase_until(
        &mut self,
        bytes: &mut [u8],
        unit: u64,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        if self.ending.is_some_and(|ending| unit >= ending.first + MOST_LEFT) {
            // The end has not come, so its marker misled.
            self.release(bytes, events)?;
        }
        while self.next < unit {
            self.regions.split(bytes).unit.fill(0);
            self.pass_on(bytes, events)?;
        }
        Ok(())
    }

    /// The sub-block from which there is no more data.
    fn data_end(&self) -> u64 {
        let after = (self.link.params.memory() + self.link.spread - 1) as u64;
        self.end.map_or(u64::MAX, |end| end.saturating_sub(after))
    }

    /// Undoes the spreading of the next unit's LLRs, and decodes the sub-block that they complete.
    fn pass_on(&mut self, bytes: &mut [u8], events: &mut dyn Listener<'a>) -> Result<()> {
        let Regions { decoder, unit, spreading, rates, waiting, .. } = self.regions.split(bytes);
        if let Some(ending) = self.ending {
            ending
                .unit(waiting, self.next)
                .iter_mut()
                .for_each(|place| place.copy_from_slice(unit));
            self.next += 1;
            return Ok(());
        }
        let (data_end, spread) = (self.data_end(), self.link.spread as u64);
        if let Some(ledger) = &mut self.ledger {
            let had_guessed = ledger.has_guessed;
            ledger.take(&self.link, data_end);
            rates[(self.next % spread) as usize] = ledger.latest();
            if ledger.has_guessed && !had_guessed {
                events.order(Order::Doubt(Doubt::Places), &mut self.decoder, decoder)?;
            }
        }
        let mut spreading = Spreading::open(spreading, self.link.params.code_bits());
        let is_spread = self.link.spread > 1;
        if is_spread {
            spreading.each_part(self.next, |places, part| part.copy_from_slice(&unit[places]));
        }
        self.next += 1;
        let complete = self.next.checked_sub(spread);
        let Some(number) = complete.filter(|&number| number >= self.first) else { return Ok(()) };
        let llrs = if is_spread { spreading.sub_block(number) } else { unit };
        let llrs = bytemuck::cast_slice(&llrs[..self.link.params.code_bits()]);
        let code = rates.get((number % spread) as usize).copied().map(code_of);
        events.order(Order::Push(llrs, code), &mut self.decoder, decoder)
    }

    /// Ends the transmission, with erasures for whatever is known to be missing.
    pub fn close(mut self, bytes: &mut [u8], events: &mut dyn Listener<'a>) -> Result<()> {
        self.release(bytes, events)?;
        #[allow(deprecated, reason = "released programs read those fields")]
        events.tell(LinkEvent::Measured {
            esn0: self.reader.mean_esn0(),
            end: match self.end {
                _ if self.has_last => EndHeard::ClosingMarker,
                Some(_) => EndHeard::Countdown,
                None => EndHeard::Nothing,
            },
            has_end: self.end.is_some(),
            has_last: self.has_last,
        });
        self.erase_until(
            bytes,
            self.end.unwrap_or(self.next + self.link.spread as u64 - 1),
            events,
        )?;
        let decoder = self.regions.split(bytes).decoder;
        let in_frame =
            self.next.saturating_sub(self.link.spread as u64 - 1) % self.link.frame_units();
        if self.end.is_some() && in_frame > self.link.params.memory() as u64 {
            events.order(Order::EndFrame, &mut self.decoder, decoder)?;
        }
        events.order(Order::Finish, &mut self.decoder, decoder)
    }
}
