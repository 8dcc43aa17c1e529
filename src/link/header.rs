//! A beacon: the preamble, and then a header that describes the link.

use super::chips::{PREAMBLE, WORD, WordReader, word_chips};
use super::config::{HEADER_WORDS, LinkConfig, MAX_REPEATS, ReceiverConfig};
use super::event::Refusal;
use super::marker::correlate;
use crate::bits::{BitWriter, read_word};
use crate::code::{Code, Interleaver};
use crate::error::Error;
use crate::modem::Modulation;
use crate::modem::complex::{Sample, complex};
use crate::params::Params;

const VERSION: u8 = 1;
const WORD_BITS: usize = 7;
const BYTES: usize = HEADER_WORDS * WORD_BITS / 8;
const CRC: usize = 4;
/// Each field's bits, from the header's first.
type Field = core::ops::Range<usize>;
const VERSION_BITS: Field = 0..8;
const MODULATION: Field = 8..12;
const CODE: Field = 12..20;
const STRENGTH: Field = 20..24;
const BLOCKS_LESS_1: Field = 24..44;
const MEMORY: Field = 44..52;
const LENGTH_LESS_1: Field = 52..64;
const SPREAD_LESS_1: Field = 64..72;
const INTERLEAVER_KIND: Field = 72..76;
const INTERLEAVER_SEED: Field = 76..140;
const SPARE: Field = 140..144;
const NEXT_UNIT: Field = 144..192;
/// The code of a product, which is too long for a header.
const PRODUCT: u64 = 0;

/// The samples from a beacon's start that hold its header's first `repeats` repetitions.
pub(super) const fn samples_for(repeats: usize) -> usize {
    PREAMBLE.length() + repeats * HEADER_WORDS * WORD
}

/// A header whose CRC holds.
#[derive(Clone, Copy)]
pub(super) struct Header([u8; BYTES]);

impl Header {
    pub fn new(link: &LinkConfig, unit: u64) -> Self {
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
        let mut put =
            |field: Field, value: u64| writer.push(value << (64 - field.len()), field.len());
        put(VERSION_BITS, VERSION.into());
        put(MODULATION, link.modulation as u64);
        put(CODE, packed_code);
        put(STRENGTH, params.outer_strength() as u64);
        put(BLOCKS_LESS_1, params.blocks() as u64 - 1);
        put(MEMORY, params.memory() as u64);
        put(LENGTH_LESS_1, link.length - 1);
        put(SPREAD_LESS_1, link.spread as u64 - 1);
        put(INTERLEAVER_KIND, kind);
        put(INTERLEAVER_SEED, seed);
        put(SPARE, 0);
        put(NEXT_UNIT, unit);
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
        let words = rest.as_chunks::<WORD>().0;
        let mut bytes = [0; BYTES];
        let mut writer = BitWriter::new(&mut bytes);
        for word in 0..HEADER_WORDS {
            let mut reader = WordReader::new();
            for (place, chips) in words.iter().enumerate().skip(word).step_by(HEADER_WORDS) {
                reader.add(place, chips.iter().map(|&sample| (complex(sample) * undo).re));
            }
            writer.push(u64::from(reader.value().0) << (64 - WORD_BITS), WORD_BITS);
        }
        writer.flush();
        let (content, crc) = bytes.split_at(BYTES - CRC);
        (crc == crc32fast::hash(content).to_be_bytes()).then_some(Self(bytes))
    }

    /// The link, which is valid, and the number of the unit that follows the beacon.
    pub fn link<'a>(&self, given: &ReceiverConfig<'a>) -> Result<(LinkConfig<'a>, u64), Refusal> {
        let get = |field: Field| read_word(&self.0, field.start) >> (64 - field.len());
        let version = get(VERSION_BITS);
        if version > VERSION.into() {
            return Err(Refusal::Version(version as u8));
        }
        let unknown = Refusal::Unusable(Error::Invalid {
            name: "a link's header",
            rule: "one that a sender can make",
        });
        let is_known = version > 0 && get(SPARE) == 0;
        let modulation = Modulation::ALL.get(get(MODULATION) as usize).filter(|_| is_known);
        let modulation = *modulation.ok_or(unknown)?;
        let code = match get(CODE) {
            PRODUCT => given.product.ok_or(Refusal::NeedsProduct)?,
            code => Code::new(1 << (code >> 4), code as usize & 15).map_err(Refusal::Unusable)?,
        };
        let interleaver = match get(INTERLEAVER_KIND) {
            0 => Interleaver::QuasiCyclic(get(INTERLEAVER_SEED)),
            1 => Interleaver::Random(get(INTERLEAVER_SEED)),
            2 => Interleaver::Table(given.table.ok_or(Refusal::NeedsTable)?),
            _ => return Err(unknown),
        };
        let params = Params::new(code, get(MEMORY) as usize)
            .with_blocks(get(BLOCKS_LESS_1) as usize + 1)
            .with_outer_strength(get(STRENGTH) as usize)
            .with_interleaver(interleaver);
        let spread = get(SPREAD_LESS_1) as usize + 1;
        let link = LinkConfig { params, length: get(LENGTH_LESS_1) + 1, modulation, spread };
        link.validate().map(|()| (link, get(NEXT_UNIT))).map_err(Refusal::Unusable)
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
pub(super) const MAX_BEACON: usize = samples_for(MAX_REPEATS);
