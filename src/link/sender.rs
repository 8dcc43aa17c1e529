//! Data to the labels of symbols.

use super::chips::scrambler;
use super::config::LinkConfig;
use super::header::Header;
use super::spreading::Spreading;
use super::stamp::Stamp;
use crate::bits::read_bit;
use crate::error::Result;
use crate::stream::WriterState;
use crate::workspace::{self, Workspace};

type Output<'a> = &'a mut dyn FnMut(&[u8]);

/// Sends transmissions. See the [module's example](super).
///
/// It gives each symbol as its label, in a byte. [`Modulation::point`](crate::modem::Modulation::point)
/// maps them.
pub struct Sender<'a, W> {
    workspace: W,
    stream: WriterState,
    units: Units<'a>,
    /// The bytes of data so far.
    taken: u64,
}
brief_debug!(Sender<'a, W>: taken);

/// Makes units of the stream's bits.
struct Units<'a> {
    link: LinkConfig<'a>,
    /// The number of the next unit, and the bits that its newest sub-block has so far.
    next: u64,
    filled: usize,
    end: Option<u64>,
}

workspace::regions!(Regions { ring, sequence, unit });

impl LinkConfig<'_> {
    const fn unit_regions(&self) -> Regions {
        let ring = self.params.code_bits().saturating_mul(self.spread);
        Regions { ring, sequence: self.data_bits(), unit: self.data_bits() }
    }

    const fn sender_regions(&self) -> [usize; 2] {
        [self.stream().encoder_bytes(), self.unit_regions().bytes()]
    }

    /// The bytes that [`Sender::new`] needs, or 0 where it would refuse a size.
    pub const fn sender_bytes(&self) -> usize {
        if self.stream().encoder_bytes() == 0 || self.spread > Self::MAX_SPREAD {
            return 0;
        }
        workspace::total_bytes(&self.sender_regions())
    }
}

#[cfg(feature = "std")]
impl<'a> Sender<'a, Vec<u8>> {
    /// A sender that owns its workspace.
    pub fn owned(link: &LinkConfig<'a>) -> Result<Self> {
        Self::new(link, workspace::allocate(link.sender_bytes())?)
    }
}

impl<'a, W: Workspace> Sender<'a, W> {
    /// A sender in `workspace`, which needs [`LinkConfig::sender_bytes`].
    pub fn new(link: &LinkConfig<'a>, mut workspace: W) -> Result<Self> {
        link.validate()?;
        workspace::require(workspace.as_ref(), link.sender_bytes())?;
        let [stream, rest] = workspace::split(workspace.as_mut(), link.sender_regions());
        let stream = WriterState::new(&link.stream(), stream)?;
        Ok(Self { stream, units: Units::new(link, rest), taken: 0, workspace })
    }

    /// Takes more data, and gives `output` the labels of each unit that it completes.
    pub fn push(&mut self, data: &[u8], output: &mut dyn FnMut(&[u8])) -> Result<()> {
        let [stream, rest] =
            workspace::split(self.workspace.as_mut(), self.units.link.sender_regions());
        self.taken += data.len() as u64;
        self.stream.push(stream, data, &mut |bits| self.units.take(rest, bits, output))
    }

    /// Ends the transmission, and gives `output` all that is left of it. Then another can start.
    pub fn finish(&mut self, output: &mut dyn FnMut(&[u8])) -> Result<()> {
        let link = self.units.link;
        let [stream, rest] = workspace::split(self.workspace.as_mut(), link.sender_regions());
        let end = link.units(core::mem::take(&mut self.taken));
        self.units.end = Some(end);
        self.stream.finish(stream, &mut |bits| self.units.take(rest, bits, output))?;
        while self.units.next < end {
            let ring = link.unit_regions().split(rest).ring;
            Spreading::open(ring, link.params.code_bits()).sub_block(self.units.next).fill(0);
            self.units.send(rest, output);
        }
        self.units.mark(output);
        self.units = Units::new(&link, rest);
        Ok(())
    }
}

impl<'a> Units<'a> {
    fn new(link: &LinkConfig<'a>, bytes: &mut [u8]) -> Self {
        let Regions { ring, sequence, .. } = link.unit_regions().split(bytes);
        ring.fill(0);
        scrambler(sequence);
        Self { link: *link, next: 0, filled: 0, end: None }
    }

    fn take(&mut self, bytes: &mut [u8], packed: &[u8], output: Output) {
        let code_bits = self.link.params.code_bits();
        let mut at = 0;
        while at < 8 * packed.len() {
            let ring = self.link.unit_regions().split(bytes).ring;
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
        let Regions { ring, sequence, unit } = self.link.unit_regions().split(bytes);
        Spreading::open(ring, code_bits)
            .each_part(self.next, |places, part| unit[places].copy_from_slice(part));
        unit[code_bits..].fill(0);
        unit.iter_mut().zip(sequence).for_each(|(bit, scramble)| *bit ^= *scramble);
        let bits = self.link.modulation.bits();
        for symbol in 0..self.link.data_symbols() {
            unit[symbol] =
                unit[bits * symbol..][..bits].iter().fold(0, |label, bit| label << 1 | bit);
        }
        output(&unit[..self.link.data_symbols()]);
        self.next += 1;
    }

    /// Sends what comes before the next unit's data.
    fn mark(&self, output: Output) {
        let Self { link, next, end, .. } = self;
        let [straight, turned] = link.modulation.pilots();
        if link.has_beacon(*next) {
            send_chips(Header::new(link, *next).beacon(link.repeats()), straight, output);
        }
        send_chips(link.sync().chips(), straight, output);
        send_chips(Stamp::new(*next, *end).chips(link.repeats()), turned, output);
    }
}

/// `chips` come in whole words.
fn send_chips(chips: impl Iterator<Item = bool>, labels: [u8; 2], output: Output) {
    let mut word = [0; super::chips::WORD];
    for (negative, place) in chips.zip((0..word.len()).cycle()) {
        word[place] = labels[usize::from(negative)];
        if place + 1 == word.len() {
            output(&word);
        }
    }
}
