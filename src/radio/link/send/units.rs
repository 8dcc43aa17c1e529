//! Makes units of a stream's bits: beacons, markers, spreading and scrambling.

use super::pacer::{Forecast, Pacer};
use crate::codec::bits::read_bit;
use crate::codec::code::Code;
use crate::codec::workspace;
use crate::radio::link::signal::chips::{WORD, scramble};
use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::header::{Header, Position};
use crate::radio::link::signal::stamp::{Rates, Stamp};
use crate::stream::adaptive::code_of;
use crate::stream::spreading::Spreading;
use crate::stream::{Sink, with_records};

pub(super) type Output<'a> = &'a mut dyn FnMut(&[u8]);

/// Where a transmission stands.
pub(super) struct Units<'a> {
    pub link: LinkConfig<'a>,
    /// The number of the next unit, and the bits that its newest sub-block has so far.
    next: u64,
    filled: usize,
    end: Option<u64>,
    pub pacer: Pacer,
    /// On an adaptive link: the rates so far, and the `K` of the sub-block of data that is being filled.
    rates: Rates,
    filling: Option<u8>,
    /// The payload bits that have been given a sub-block, and those of the whole message once that has ended.
    placed: u64,
    total: Option<u64>,
}

workspace::regions!(Regions { ring, unit });

const fn regions(link: &LinkConfig) -> Regions {
    let ring = link.params.code_bits().saturating_mul(link.spread);
    Regions { ring, unit: link.data_bits() }
}

/// The units, with all that one call of the sender lends them.
pub(super) struct Outlet<'a, 'b, 'c, 'd> {
    pub units: &'b mut Units<'a>,
    pub bytes: &'b mut [u8],
    pub forecast: Option<Forecast<'c>>,
    pub output: Output<'d>,
}

impl Sink for Outlet<'_, '_, '_, '_> {
    fn take(&mut self, bits: &[u8]) {
        self.units.take(self.bytes, bits, self.output);
    }

    fn next_code(&mut self) -> Option<Code> {
        let units = &mut *self.units;
        let load = units.link.load()?;
        if let Some(forecast) = &mut self.forecast {
            units.pacer.plan(&units.link, units.next, forecast);
        }
        let code = code_of(*units.filling.insert(units.pacer.next()));
        units.placed += load.of(code) as u64;
        Some(code)
    }
}

impl<'a> Units<'a> {
    pub const fn bytes(link: &LinkConfig) -> usize {
        regions(link).bytes()
    }

    pub fn new(link: &LinkConfig<'a>, pacer: Pacer, bytes: &mut [u8]) -> Self {
        regions(link).split(bytes).ring.fill(0);
        let (rates, filling, placed, total) = Default::default();
        Self { link: *link, next: 0, filled: 0, end: None, pacer, rates, filling, placed, total }
    }

    /// Says that the message has `bytes` bytes, so that markers can count down to its end.
    pub fn announce_end(&mut self, bytes: u64) {
        self.total = Some(with_records(bytes).saturating_mul(8));
        // An adaptive link knows its end only once the last sub-block has its rate.
        self.end = self.link.name.is_none().then(|| self.link.units(bytes));
    }

    /// Empties the spreading, and sends the last marker.
    pub fn close(&mut self, bytes: &mut [u8], output: Output) {
        while self.end.is_some_and(|end| self.next < end) {
            let ring = regions(&self.link).split(bytes).ring;
            Spreading::open(ring, self.link.params.code_bits()).sub_block(self.next).fill(0);
            self.send(bytes, output);
        }
        self.mark(output);
    }

    fn take(&mut self, bytes: &mut [u8], packed: &[u8], output: Output) {
        let code_bits = self.link.params.code_bits();
        let mut at = 0;
        while at < 8 * packed.len() {
            let ring = regions(&self.link).split(bytes).ring;
            let count = (8 * packed.len() - at).min(code_bits - self.filled);
            let mut spreading = Spreading::open(ring, code_bits);
            let free = &mut spreading.sub_block(self.next)[self.filled..][..count];
            free.iter_mut().zip(at..).for_each(|(bit, at)| *bit = read_bit(packed, at).into());
            at += count;
            self.filled = (self.filled + count) % code_bits;
            if self.filled == 0 {
                self.send(bytes, output);
            }
        }
    }

    fn send(&mut self, bytes: &mut [u8], output: Output) {
        self.mark(output);
        let code_bits = self.link.params.code_bits();
        let Regions { ring, unit } = regions(&self.link).split(bytes);
        Spreading::open(ring, code_bits)
            .each_part(self.next, |places, part| unit[places].copy_from_slice(part));
        unit[code_bits..].fill(0);
        scramble(unit, self.link.name);
        let bits = self.link.modulation.bits();
        for symbol in 0..self.link.data_symbols() {
            unit[symbol] =
                unit[bits * symbol..][..bits].iter().fold(0, |label, bit| label << 1 | bit);
        }
        output(&unit[..self.link.data_symbols()]);
        self.next += 1;
    }

    /// Sends what comes before the next unit's data.
    fn mark(&mut self, output: Output) {
        let Self { link, next, .. } = *self;
        self.rates.push(self.filling.unwrap_or(0));
        if self.filling.take().is_some() && self.total.is_some_and(|total| self.placed >= total) {
            self.end = Some(next + (link.params.memory() + link.spread) as u64);
        }
        let [straight, turned] = link.modulation.pilots();
        if link.has_beacon(next) {
            let header = Header::new(&link, Position { unit: next, sum: self.rates.sum });
            send_chips(header.beacon(link.repeats()), straight, output);
        }
        let stamp = match link.name {
            Some(name) => Stamp::adaptive(name, next, self.end, &self.rates),
            None => Stamp::plain(next, self.end),
        };
        send_chips(link.sync().chips(), straight, output);
        send_chips(stamp.chips(link.marker_repeats()), turned, output);
    }
}

/// `chips` come in whole words.
fn send_chips(chips: impl Iterator<Item = bool>, labels: [u8; 2], output: Output) {
    let mut word = [0; WORD];
    for (negative, place) in chips.zip((0..word.len()).cycle()) {
        word[place] = labels[usize::from(negative)];
        if place + 1 == word.len() {
            output(&word);
        }
    }
}
