//! A beacon: the preamble, and then a header that describes the link.

use super::chips::{PREAMBLE, WORD, WORD_BITS, read_words, word_chips};
use super::config::{HEADER_WORDS, LinkConfig, MAX_REPEATS, ReceiverConfig};
use super::marker::correlate;
use super::refusal::Refusal;
use crate::codec::bits::{BitWriter, read_word};
use crate::codec::code::{Code, Interleaver};
use crate::codec::error::Error;
use crate::codec::params::Params;
use crate::radio::modem::Modulation;
use crate::radio::modem::complex::Sample;
use crate::stream::adaptive::code_of;

/// The versions of the signal: with one rate, and adaptive.
const PLAIN: u64 = 1;
const ADAPTIVE: u64 = 2;
const BYTES: usize = HEADER_WORDS * WORD_BITS / 8;
const CRC: usize = 4;
/// The first field, whose place no version changes.
const VERSION_BITS: usize = 8;

/// The fields after it.
#[derive(Clone, Copy)]
enum Field {
    Modulation,
    Code,
    Strength,
    BlocksLess1,
    Memory,
    LengthLess1,
    SpreadLess1,
    InterleaverKind,
    InterleaverSeed,
    Spare,
    Name,
    NextUnit,
    RateSum,
}
const FIELDS: usize = Field::RateSum as usize + 1;

/// The bits of each field, in that order. A version lacks those with none.
const fn widths(version: u64) -> [usize; FIELDS] {
    match version {
        PLAIN => [4, 8, 4, 20, 8, 12, 8, 4, 64, 4, 0, 48, 0],
        _ => [4, 0, 4, 20, 8, 12, 8, 4, 16, 0, 32, 36, 40],
    }
}

/// Where a beacon stands in its transmission.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// The number of the unit that follows it.
    pub unit: u64,
    /// On an adaptive link, the sum of `K` over all sub-blocks before that.
    pub sum: u64,
}

/// The code of a product, which is too long for a header.
const PRODUCT: u64 = 0;

/// The samples from a beacon's start that hold its header's first `repeats` repetitions.
pub(crate) const fn samples_for(repeats: usize) -> usize {
    PREAMBLE.length() + repeats * HEADER_WORDS * WORD
}

/// A header whose CRC holds.
#[derive(Clone, Copy)]
pub(crate) struct Header([u8; BYTES]);

impl Header {
    pub fn new(link: &LinkConfig, Position { unit, sum }: Position) -> Self {
        let params = &link.params;
        let code = params.code();
        let (kind, seed) = match params.interleaver() {
            Interleaver::QuasiCyclic(seed) => (0, seed),
            Interleaver::Random(seed) => (1, seed),
            Interleaver::Table(_) => (2, 0),
        };
        let packed_code =
            if code.component_count() == 1 { code.to_bytes()[0].into() } else { PRODUCT };
        let mut bytes = [0; BYTES];
        let mut writer = BitWriter::new(&mut bytes);
        let version = if link.name.is_some() { ADAPTIVE } else { PLAIN };
        let values: [u64; FIELDS] = [
            link.modulation as u64,
            packed_code,
            params.outer_strength() as u64,
            params.blocks() as u64 - 1,
            params.memory() as u64,
            link.length - 1,
            link.spread as u64 - 1,
            kind,
            seed,
            0,
            link.name.unwrap_or(0).into(),
            unit,
            sum,
        ];
        let fields =
            [(version, VERSION_BITS)].into_iter().chain(values.into_iter().zip(widths(version)));
        for (value, width) in fields.filter(|&(_, width)| width > 0) {
            writer.push(value << (64 - width), width);
        }
        writer.flush();
        let (content, crc) = bytes.split_at_mut(BYTES - CRC);
        crc.copy_from_slice(&crc32fast::hash(content).to_be_bytes());
        Self(bytes)
    }

    /// Whether each chip of the whole beacon is negative.
    pub fn beacon(self, repeats: usize) -> impl Iterator<Item = bool> {
        let value =
            move |word: usize| (read_word(&self.0, WORD_BITS * word) >> (64 - WORD_BITS)) as u8;
        let words = (0..repeats * HEADER_WORDS)
            .flat_map(move |place| word_chips(value(place % HEADER_WORDS), place));
        PREAMBLE.chips().chain(words)
    }

    /// Reads the beacon that `samples` start with, from as many repetitions as they hold.
    pub fn read(samples: &[Sample]) -> Option<Self> {
        let (preamble, rest) = samples.split_at_checked(PREAMBLE.length())?;
        let undo = correlate(preamble, PREAMBLE.chips()).conj();
        let mut bytes = [0; BYTES];
        let mut writer = BitWriter::new(&mut bytes);
        for word in read_words::<HEADER_WORDS>(rest, undo) {
            writer.push(u64::from(word.value) << (64 - WORD_BITS), WORD_BITS);
        }
        writer.flush();
        let (content, crc) = bytes.split_at(BYTES - CRC);
        (crc == crc32fast::hash(content).to_be_bytes()).then_some(Self(bytes))
    }

    /// The link, which is valid, and the beacon's place in it.
    pub fn link<'a>(
        &self,
        given: &ReceiverConfig<'a>,
    ) -> Result<(LinkConfig<'a>, Position), Refusal> {
        let version = u64::from(self.0[0]);
        if version > ADAPTIVE {
            return Err(Refusal::Version(version as u8));
        }
        let get = |field: Field| {
            let (widths, field) = (widths(version), field as usize);
            let start = VERSION_BITS + widths[..field].iter().sum::<usize>();
            read_word(&self.0, start).checked_shr(64 - widths[field] as u32).unwrap_or(0)
        };
        let unknown = Refusal::Unusable(Error::Invalid {
            name: "a link's header",
            rule: "one that a sender can make",
        });
        let is_known = version > 0 && get(Field::Spare) == 0;
        let modulation = Modulation::ALL.get(get(Field::Modulation) as usize).filter(|_| is_known);
        let modulation = *modulation.ok_or(unknown)?;
        let code = match get(Field::Code) {
            _ if version == ADAPTIVE => code_of(0),
            PRODUCT => given.product.ok_or(Refusal::NeedsProduct)?,
            code => Code::new(1 << (code >> 4), code as usize & 15).map_err(Refusal::Unusable)?,
        };
        let interleaver = match get(Field::InterleaverKind) {
            0 => Interleaver::QuasiCyclic(get(Field::InterleaverSeed)),
            1 => Interleaver::Random(get(Field::InterleaverSeed)),
            2 => Interleaver::Table(given.table.ok_or(Refusal::NeedsTable)?),
            _ => return Err(unknown),
        };
        let params = Params::new(code, get(Field::Memory) as usize)
            .with_blocks(get(Field::BlocksLess1) as usize + 1)
            .with_outer_strength(get(Field::Strength) as usize)
            .with_interleaver(interleaver);
        let spread = get(Field::SpreadLess1) as usize + 1;
        let name = (version == ADAPTIVE).then_some(get(Field::Name) as u32);
        let position = Position { unit: get(Field::NextUnit), sum: get(Field::RateSum) };
        let link =
            LinkConfig { params, length: get(Field::LengthLess1) + 1, modulation, spread, name };
        link.validate().map(|()| (link, position)).map_err(Refusal::Unusable)
    }
}

impl<'a> LinkConfig<'a> {
    /// The symbols that [`Self::of_signal`] looks at.
    pub const SIGNAL_START: usize = samples_for(1);

    /// The link of a signal that starts with `symbols`, as a sender gives them and before any
    /// noise. `None` if they start with no beacon.
    pub fn of_signal(
        symbols: &[[f32; 2]],
        given: &ReceiverConfig<'a>,
    ) -> Option<Result<Self, Refusal>> {
        let symbols: &[[f32; 2]; LinkConfig::SIGNAL_START] = symbols.first_chunk()?;
        let samples = symbols.map(|symbol| symbol.map(|part| (4096.0 * part) as i16));
        Header::read(&samples).map(|header| header.link(given).map(|(link, _)| link))
    }
}

/// The longest beacon.
pub(crate) const MAX_BEACON: usize = samples_for(MAX_REPEATS);
