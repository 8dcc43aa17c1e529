//! What describes a link, and where its beacons, markers and data lie.

use super::chips::{Golay, PREAMBLE, WORD};
use crate::codec::code::{Code, Interleaver};
use crate::codec::decoder::{Preset, Schedule};
use crate::codec::error::{Error, Result, in_range};
use crate::codec::params::{Params, threshold};
use crate::codec::simd::Backend;
use crate::radio::modem::Modulation;
use crate::stream::adaptive::Load;
use crate::stream::{StreamConfig, with_records};

/// The words in a header, in a marker, and in the marker of an adaptive link.
pub(crate) const HEADER_WORDS: usize = 32;
pub(crate) const MARKER_WORDS: usize = 2;
pub(crate) const ADAPTIVE_WORDS: usize = 8;
/// How often the weakest link repeats them, and its longest sync.
pub(crate) const MAX_REPEATS: usize = 10;
pub(crate) const MAX_SYNC: usize = 2048;
/// The energy that a sync and a word must have at the code's threshold, in thousandths of N0.
const SYNC_ENERGY: usize = 100_000;
const WORD_ENERGY: usize = 33_000;
/// The same for the markers of an adaptive link, at its lowest rate. They take less, since their
/// check can put a wrong word right, and since every rate pays for them.
const ADAPTIVE_SYNC_ENERGY: usize = 50_000;
const ADAPTIVE_WORD_ENERGY: usize = 13_000;
/// A frame has a beacon before every so many units.
const BEACON_PERIOD: u64 = 128;

/// A link: its code, which has an outer code, its frames, its modulation and its spreading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkConfig<'a> {
    pub(crate) params: Params<'a>,
    pub(crate) length: u64,
    pub(crate) modulation: Modulation,
    pub(crate) spread: usize,
    /// Only an adaptive link has one. Its `params` have the code of the lowest rate.
    pub(crate) name: Option<u32>,
}

impl<'a> LinkConfig<'a> {
    /// The largest `L` of a link.
    pub const MAX_LENGTH: u64 = 4096;
    /// The most sub-blocks that one can be spread over.
    pub const MAX_SPREAD: usize = crate::stream::spreading::MAX_SPREAD;

    /// BPSK with frames of the default length, and no spreading. Use [`Params::outer`].
    pub const fn new(params: Params<'a>) -> Self {
        let length = StreamConfig::DEFAULT_LENGTH;
        Self { params, length, modulation: Modulation::Bpsk, spread: 1, name: None }
    }

    /// Sets `L`, the sub-blocks of data in a frame.
    pub const fn with_length(self, length: u64) -> Self {
        Self { length, ..self }
    }

    /// Sets the modulation.
    pub const fn with_modulation(self, modulation: Modulation) -> Self {
        Self { modulation, ..self }
    }

    /// Spreads each sub-block over this many sent ones, for links with many short losses.
    pub const fn with_spread(self, spread: usize) -> Self {
        Self { spread, ..self }
    }

    /// Lowers `B` to suit a message of `bytes` bytes, whose tail would otherwise outweigh it.
    pub fn fitted_to(self, bytes: u64) -> Self {
        /// About what a sub-block costs whatever its size, in payload bits: its marker, its
        /// parity, and the worse threshold of a small one.
        const FIXED_COST: u64 = 800;
        // That cost on each sub-block, and a tail of whole ones, weigh least at their geometric mean.
        let tail = (self.params.memory() + self.spread).saturating_sub(1).max(1) as u64;
        let wanted = (with_records(bytes).saturating_mul(8 * FIXED_COST) / tail).isqrt();
        let sizes =
            (64..self.params.blocks()).step_by(64).map(|blocks| self.params.with_blocks(blocks));
        let is_enough =
            |params: &Params| params.payload_bits() as u64 >= wanted.min(8 * with_records(bytes));
        Self { params: sizes.into_iter().find(is_enough).unwrap_or(self.params), ..self }
    }

    /// Lowers `B` to suit a message of `bytes` bytes as `preset` has it. [`Preset::Limit`] takes the
    /// size that needs the least Eb/N0, with the tail counted, and [`Preset::Small`] keeps its one size.
    /// Otherwise it is [`Self::fitted_to`].
    pub fn fitted_under(self, preset: Option<Preset>, bytes: u64) -> Self {
        /// The usual sub-blocks need this much more energy than endless ones, in thousandths. It
        /// falls with the square root of their size. Whole numbers make every sender choose alike.
        const EXCESS: u128 = 100;
        match preset {
            Some(Preset::Small) => return self,
            Some(Preset::Limit) => {}
            _ => return self.fitted_to(bytes),
        }
        let usual = Params::outer(self.params.code()).blocks() as u128;
        let energy = |link: &Self| {
            let excess = (EXCESS * EXCESS * usual / link.params.blocks() as u128).isqrt();
            link.symbols(bytes).map_or(u128::MAX, |symbols| u128::from(symbols) * (1000 + excess))
        };
        let sizes = (64..self.params.blocks()).step_by(64);
        let links = sizes.map(|blocks| Self { params: self.params.with_blocks(blocks), ..self });
        links.chain([self]).rev().min_by_key(energy).unwrap_or(self)
    }

    /// The code.
    pub const fn params(&self) -> Params<'a> {
        self.params
    }

    /// `L`.
    pub const fn length(&self) -> u64 {
        self.length
    }

    /// The modulation.
    pub const fn modulation(&self) -> Modulation {
        self.modulation
    }

    /// The sent sub-blocks that each one is spread over.
    pub const fn spread(&self) -> usize {
        self.spread
    }

    /// Checks every range. Constructors call this.
    ///
    /// # Errors
    /// If a size is out of range, there is no outer code, or an adaptive link's seed is 65536 or more.
    pub fn validate(&self) -> Result<()> {
        if self.name.is_some()
            && (1..=Params::MAX_OUTER_STRENGTH).contains(&self.params.outer_strength())
        {
            Load::check(&self.params)?;
        }
        self.params.validate()?;
        if self.params.outer_strength() == 0 {
            return Err(Error::Invalid { name: "outer-strength", rule: "at least 1 on a link" });
        }
        let length = usize::try_from(self.length).unwrap_or(usize::MAX);
        in_range("length", length, 1, Self::MAX_LENGTH as usize)?;
        in_range("spread", self.spread, 1, Self::MAX_SPREAD)?;
        match (self.name, self.params.interleaver()) {
            (Some(_), Interleaver::QuasiCyclic(0x1_0000..) | Interleaver::Random(0x1_0000..)) => {
                Err(Error::Invalid {
                    name: "interleaver-seed",
                    rule: "below 65536 on an adaptive link",
                })
            }
            _ => Ok(()),
        }
    }

    /// The symbols that a message of `bytes` bytes takes, with everything counted. An adaptive link
    /// takes so many at its lowest rate.
    ///
    /// # Errors
    /// Those of [`Self::validate`].
    pub fn symbols(&self, bytes: u64) -> Result<u64> {
        self.validate()?;
        // One more marker follows the last unit.
        Ok(self.marker_start(self.units(bytes)).saturating_add(self.marker_symbols() as u64))
    }

    /// The symbols of a transmission before the marker of `unit`.
    pub(crate) fn marker_start(&self, unit: u64) -> u64 {
        let in_frame = |units: u64| units.div_ceil(BEACON_PERIOD);
        let frame = self.frame_units();
        let markers = unit.saturating_add(1);
        let second = u64::from(frame > 1 && unit > 0);
        let beacons = markers / frame * in_frame(frame) + in_frame(markers % frame) + second;
        let units = unit.saturating_mul((self.marker_symbols() + self.data_symbols()) as u64);
        beacons.saturating_mul(self.beacon_symbols() as u64).saturating_add(units)
    }

    /// Data bits per symbol on a long message, with everything counted.
    ///
    /// # Errors
    /// Those of [`Self::validate`].
    pub fn efficiency(&self) -> Result<f64> {
        const LONG: u64 = 1 << 40;
        Ok(8.0 * LONG as f64 / self.symbols(LONG)? as f64)
    }

    /// The units of a message: one for each sub-block, and those that empty the spreading.
    pub(crate) const fn units(&self, bytes: u64) -> u64 {
        let payload = match self.load() {
            Some(load) => load.of(self.params.code()),
            None => self.params.payload_bits(),
        };
        let data = with_records(bytes).saturating_mul(8).div_ceil(payload as u64);
        let tails = data.div_ceil(self.length).saturating_mul(self.params.memory() as u64);
        data.saturating_add(tails).saturating_add(self.spread as u64 - 1)
    }

    pub(crate) const fn stream(&self) -> StreamConfig<'a> {
        StreamConfig {
            load: self.load(),
            ..StreamConfig::new(self.params).with_length(self.length)
        }
    }

    /// What an adaptive link's sub-blocks carry.
    pub(crate) const fn load(&self) -> Option<Load> {
        let is_sized = self.params.shape().is_ok() && self.params.outer_strength() > 0;
        if self.name.is_some() && is_sized { Load::new(&self.params) } else { None }
    }

    pub(crate) const fn frame_units(&self) -> u64 {
        self.length + self.params.memory() as u64
    }

    /// The second unit has one too, in case the first is lost.
    pub(crate) const fn has_beacon(&self, unit: u64) -> bool {
        (unit % self.frame_units()).is_multiple_of(BEACON_PERIOD) || unit == 1
    }

    /// The least Es/N0 at which the link works, in thousandths.
    const fn threshold(&self) -> usize {
        threshold(self.params.code()) * self.modulation.bits()
    }

    pub(crate) const fn sync(&self) -> Golay {
        let energy = if self.name.is_some() { ADAPTIVE_SYNC_ENERGY } else { SYNC_ENERGY };
        let length = energy.div_ceil(self.threshold()).next_power_of_two();
        Golay::sync(if length < WORD { WORD } else { length })
    }

    /// How often a marker has its words.
    pub(crate) const fn marker_repeats(&self) -> usize {
        let energy = if self.name.is_some() { ADAPTIVE_WORD_ENERGY } else { WORD_ENERGY };
        energy.div_ceil(WORD * self.threshold())
    }

    /// How often a beacon has its header.
    pub(crate) const fn repeats(&self) -> usize {
        WORD_ENERGY.div_ceil(WORD * self.threshold())
    }

    pub(crate) const fn beacon_symbols(&self) -> usize {
        PREAMBLE.length() + self.repeats() * HEADER_WORDS * WORD
    }

    pub(crate) const fn marker_symbols(&self) -> usize {
        let words = if self.name.is_some() { ADAPTIVE_WORDS } else { MARKER_WORDS };
        self.sync().length() + self.marker_repeats() * words * WORD
    }

    pub(crate) const fn data_symbols(&self) -> usize {
        self.params.code_bits().div_ceil(self.modulation.bits())
    }

    /// The bits of a unit's data: a sub-block, and zeros to the end of its last symbol.
    pub(crate) const fn data_bits(&self) -> usize {
        self.data_symbols() * self.modulation.bits()
    }

    /// From the start of a unit's marker to that of the next.
    pub(crate) const fn stride(&self, unit: u64) -> u64 {
        let beacon = if self.has_beacon(unit + 1) { self.beacon_symbols() } else { 0 };
        (self.marker_symbols() + self.data_symbols() + beacon) as u64
    }
}

/// What a receiver cannot learn from the signal. The defaults suit the 22 codes with generated
/// interleavers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReceiverConfig<'a> {
    pub(crate) product: Option<Code>,
    pub(crate) table: Option<&'a [u32]>,
    pub(crate) backend: Backend,
    pub(crate) one_way: bool,
    pub(crate) schedule: Option<Schedule>,
    pub(crate) preset: Option<Preset>,
    pub(crate) is_wide: bool,
    pub(crate) may_grow: bool,
}

impl Default for ReceiverConfig<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> ReceiverConfig<'a> {
    /// The most that a receiver takes which owns its workspace.
    pub const OWNED_BYTES: usize = 256 << 20;

    /// The defaults: the decoder of [`Defaults::STUDY`](crate::options::Defaults::STUDY), unless the
    /// signal [needs a preset's](Preset::for_signal). With [`Preset::Fast`] it is faster.
    pub const fn new() -> Self {
        Self {
            product: None,
            table: None,
            backend: Backend::Auto,
            one_way: false,
            schedule: None,
            preset: None,
            is_wide: false,
            may_grow: false,
        }
    }

    /// The basic code of a transmission that says it has a product code.
    pub const fn with_product(self, code: Code) -> Self {
        Self { product: Some(code), ..self }
    }

    /// The interleavers of a transmission that says it has its own.
    pub const fn with_table(self, table: &'a [u32]) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Forces a back end.
    pub const fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Decodes under [`Schedule::Swift`], or else under `Lean`.
    pub const fn with_swift(self, is_swift: bool) -> Self {
        self.with_schedule(if is_swift { Schedule::Swift } else { Schedule::Lean })
    }

    /// Takes the decoder of a preset, or that which [suits the signal](Preset::for_signal), with
    /// its own schedule. [`Preset::Small`] decodes one way.
    pub const fn with_preset(self, preset: Preset) -> Self {
        Self { preset: Some(preset), schedule: None, ..self }
    }

    /// Decodes under `schedule`. One that does not [verify early](Schedule::verifies_early) can need
    /// more than [`receiver_bytes`](LinkConfig::receiver_bytes), and a transmission is refused if that is lacking.
    pub const fn with_schedule(self, schedule: Schedule) -> Self {
        Self { schedule: Some(schedule), ..self }
    }

    /// Searches for a carrier within 5.5% of the symbol rate in place of 0.5%, which takes ten times
    /// the work while there is no signal. It also follows the phase as soon as that is seen to
    /// move, and not only once it moves too fast for the markers alone.
    pub const fn with_wide_carrier(self, is_wide: bool) -> Self {
        Self { is_wide, ..self }
    }

    /// Switches two-way decoding off. Otherwise it has whatever reach the workspace allows.
    pub const fn with_one_way(self, one_way: bool) -> Self {
        Self { one_way, ..self }
    }

    /// Mending would break the bound on the work of `Small`.
    pub(crate) fn is_one_way(&self) -> bool {
        self.one_way || self.preset == Some(Preset::Small)
    }
}
