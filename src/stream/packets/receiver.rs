//! LLRs to packets: finds each frame, and decodes it for as long as that pays.

use super::config::{PacketConfig, check_code};
use super::reassembly::{PacketCounts, Reassembly};
use crate::codec::code::Code;
use crate::codec::decoder::Llr;
use crate::codec::decoder::streaming::{Input, State};
use crate::codec::error::{Result, in_range};
use crate::codec::llr::{Format, Precision};
use crate::codec::simd::widest;
use crate::codec::workspace::{self, Workspace, typed};
use crate::stream::fresh_start::start_significance;
use crate::stream::spreading::Spreading;
use core::marker::PhantomData;
use core::ops::Range;

/// The deviations by which a sub-block must look like a frame's first. Chance gives 5 once in three
/// million tries, which costs nothing while no frame is going well, and 7 once in 10^12.
const TO_START: u64 = 5;
const TO_INTERRUPT: u64 = 7;
/// The wave can outlive one failed sub-block, but after so many in a row the frame is given up.
const MOST_FAILURES: u32 = 2;

workspace::regions!(Regions {
    decoder,
    /// The LLRs of the last `D` sub-blocks.
    spreading,
    payload,
    packet,
});

impl PacketConfig<'_> {
    const fn receiver_regions(&self, precision: Precision) -> Regions {
        let bits = self.params.code_bits();
        Regions {
            decoder: self.params.decoder_bytes(precision, &self.settings),
            spreading: bits.saturating_mul(self.spread * precision.bits() / 8),
            payload: bits / 8,
            packet: self.max_packet,
        }
    }

    /// The bytes that [`PacketReceiver::new`] needs, or 0 where it would refuse a size.
    pub const fn receiver_bytes(&self, precision: Precision) -> usize {
        if self.validate().is_err() || self.params.decoder_bytes(precision, &self.settings) == 0 {
            return 0;
        }
        self.receiver_regions(precision).bytes()
    }
}

/// A frame that is being decoded.
#[derive(Clone, Copy)]
struct Attempt {
    /// The sub-blocks that are pushed and not yet decided.
    held: usize,
    /// The latest sub-blocks that failed in a row.
    failures: u32,
    /// Whether its start was seen, or its latest sub-block verified.
    is_trusted: bool,
}

/// The decoder, and where it stands among the frames.
struct Framing {
    decoder: State,
    code: Code,
    length: u64,
    /// The index in its frame of the next sub-block, if the frames keep their pace.
    expected: Option<u64>,
    attempt: Option<Attempt>,
    reassembly: Reassembly,
}

/// The memory that framing works in, and where packets go.
struct Work<'a> {
    decoder: &'a mut [u8],
    payload: &'a mut [u8],
    packet: &'a mut [u8],
    deliver: &'a mut dyn FnMut(&[u8]),
}

impl Framing {
    /// Takes one whole sub-block.
    fn take<T: Llr>(&mut self, llrs: &[T], work: &mut Work) {
        let significance = widest(
            #[inline(always)]
            |_| start_significance(llrs, self.code),
        );
        let is_trusted = self.attempt.is_some_and(|attempt| attempt.is_trusted);
        let is_seen = significance >= if is_trusted { TO_INTERRUPT } else { TO_START };
        // A start that is due is taken on trust, since a fade may have hidden its signs.
        if is_seen || self.expected == Some(0) {
            self.end_frame::<T>(work);
            self.attempt = Some(Attempt { held: 0, failures: 0, is_trusted: is_seen });
            self.expected = Some(0);
        }
        let frame = self.length + self.decoder.shape().memory as u64;
        self.expected = self.expected.map(|index| (index + 1) % frame);
        let Some(attempt) = &mut self.attempt else { return };
        attempt.held += 1;
        let mut input = Input::Llrs(llrs);
        while self.step(input, work) {
            input = Input::Poll;
        }
        if self.expected == Some(0) {
            self.end_frame::<T>(work);
        }
    }

    /// Gives the decoder one call, and returns whether another could decide more.
    fn step<T: Llr>(&mut self, input: Input<T>, work: &mut Work) -> bool {
        let Some(attempt) = &mut self.attempt else { return false };
        // The decoder refuses only calls out of turn, and none is made here.
        let Ok(Some(decided)) = T::step(&mut self.decoder, work.decoder, input, None) else {
            return false;
        };
        let (status, counts) = (decided.status(), &mut self.reassembly.counts);
        counts.most_updates = counts.most_updates.max(status.updates());
        let failures = if status.settled() { 0 } else { attempt.failures + 1 };
        *attempt = Attempt { held: attempt.held - 1, failures, is_trusted: status.settled() };
        let mut is_over = failures >= MOST_FAILURES;
        if status.settled() {
            let payload = &mut work.payload[..decided.bit_count() / 8];
            payload.copy_from_slice(&decided.bits()[..payload.len()]);
            is_over = self.reassembly.take(status.index(), payload, work.packet, work.deliver);
            // Then no frame is due either.
            self.expected = self.expected.filter(|_| !is_over);
        } else {
            counts.failed_sub_blocks += 1;
        }
        if is_over {
            self.abandon();
        }
        !is_over
    }

    /// Takes the last `m` sub-blocks for a tail, and decides those that are held before them.
    fn end_frame<T: Llr>(&mut self, work: &mut Work) {
        let memory = self.decoder.shape().memory;
        while self.attempt.is_some_and(|attempt| attempt.held > memory)
            && self.step::<T>(Input::End, work)
        {}
        self.abandon();
    }

    fn abandon(&mut self) {
        self.attempt = None;
        self.decoder.reset();
    }
}

/// Takes LLRs of type `T`, and gives whole packets. See the [module's example](super).
///
/// No packet is ever given twice or out of order. It decodes one way, so each sub-block costs one
/// push of a [`Decoder`](crate::Decoder) at the most, and between a failure and the next frame far less.
pub struct PacketReceiver<T, W> {
    workspace: W,
    regions: Regions,
    framing: Framing,
    spread: u64,
    /// The sub-blocks of LLRs that have come since the start, and the LLRs of the next one.
    units: u64,
    filled: usize,
    llr: PhantomData<T>,
}
brief_debug!(PacketReceiver<T, W>);

#[cfg(feature = "std")]
impl<T: Llr> PacketReceiver<T, Vec<u8>> {
    /// A receiver that owns its workspace.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(config: &PacketConfig) -> Result<Self> {
        Self::new(config, workspace::allocate(config.receiver_bytes(T::PRECISION))?)
    }
}

impl<T: Llr, W: Workspace> PacketReceiver<T, W> {
    /// A receiver in `workspace`, which needs [`PacketConfig::receiver_bytes`].
    ///
    /// # Errors
    /// Those of [`PacketConfig::validate`] and [`Decoder::new`](crate::Decoder::new).
    pub fn new(config: &PacketConfig, mut workspace: W) -> Result<Self> {
        config.validate()?;
        let PacketConfig { params, settings, length, .. } = config;
        settings.resolved(params)?;
        let regions = config.receiver_regions(T::PRECISION);
        workspace::require(workspace.as_ref(), regions.bytes())?;
        let bytes = regions.split(workspace.as_mut()).decoder;
        let framing = Framing {
            decoder: State::prepare(params, settings, T::PRECISION, bytes)?,
            code: params.code(),
            length: *length,
            expected: Some(0),
            attempt: None,
            reassembly: Reassembly::default(),
        };
        let spread = config.spread as u64;
        Ok(Self { workspace, regions, framing, spread, units: 0, filled: 0, llr: PhantomData })
    }

    /// The format that LLRs must be quantised to.
    pub fn format(&self) -> Format {
        self.framing.decoder.format()
    }

    /// What it has had and lost so far.
    pub fn counts(&self) -> PacketCounts {
        self.framing.reassembly.counts
    }

    /// Uses `code`, which has as many rows, from the sub-block that is completed next. The scale stays.
    ///
    /// # Errors
    /// If `code` has another length or leaves no room for packets, or if sub-blocks are spread.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        check_code(self.framing.decoder.shape(), self.spread as usize, code)?;
        self.framing.decoder.set_code(code).map(|()| self.framing.code = code)
    }

    /// Takes any number of LLRs, and gives `deliver` each packet that they complete. The first LLR
    /// of all must start a sub-block. Give zeros for those that never came.
    pub fn push(&mut self, llrs: &[T], deliver: &mut dyn FnMut(&[u8])) {
        let mut copy = |from: Range<usize>, to: &mut [T]| to.copy_from_slice(&llrs[from]);
        self.admit(llrs.len(), &mut copy, deliver);
    }

    /// The same for plain LLRs, `ln P(0)/P(1)`, which it quantises. NaN is an erasure.
    pub fn push_f32(&mut self, llrs: &[f32], deliver: &mut dyn FnMut(&[u8])) {
        let format = self.format();
        let mut quantise = |from: Range<usize>, to: &mut [T]| {
            // The format is the decoder's own, and the two lengths agree.
            let _ = widest(
                #[inline(always)]
                |_| format.quantise(&llrs[from], to),
            );
        };
        self.admit(llrs.len(), &mut quantise, deliver);
    }

    /// Takes the payload of a verified sub-block that another decoder has decided, such as one on
    /// a second core. `index` is its place in its frame. Payloads and LLRs must come in the order sent.
    ///
    /// # Errors
    /// If `payload` is longer than a sub-block.
    pub fn push_payload(
        &mut self,
        index: u64,
        payload: &[u8],
        deliver: &mut dyn FnMut(&[u8]),
    ) -> Result<()> {
        let Regions { payload: copy, packet, .. } = self.regions.split(self.workspace.as_mut());
        in_range("a payload's length", payload.len(), 0, copy.len())?;
        let whole =
            payload.len().min(self.framing.decoder.shape().payload_bits(self.framing.code) / 8);
        copy[..whole].copy_from_slice(&payload[..whole]);
        self.framing.reassembly.take(index, &mut copy[..whole], packet, deliver);
        Ok(())
    }

    /// Says that the signal has ended, and gives what is still held. The next LLR starts a sub-block.
    pub fn finish(&mut self, deliver: &mut dyn FnMut(&[u8])) {
        let Regions { decoder, payload, packet, .. } = self.regions.split(self.workspace.as_mut());
        self.framing.end_frame::<T>(&mut Work { decoder, payload, packet, deliver });
        self.framing.reassembly.close();
        (self.framing.expected, self.units, self.filled) = (Some(0), 0, 0);
    }

    /// Has `store` put `count` LLRs where they belong, and decodes each sub-block that they complete.
    fn admit(
        &mut self,
        count: usize,
        store: &mut dyn FnMut(Range<usize>, &mut [T]),
        deliver: &mut dyn FnMut(&[u8]),
    ) {
        let Regions { decoder, spreading, payload, packet } =
            self.regions.split(self.workspace.as_mut());
        let mut work = Work { decoder, payload, packet, deliver };
        let bits = self.framing.decoder.shape().code_bits();
        let mut spreading = Spreading::open(typed::<T>(spreading), bits);
        let mut done = 0;
        while done < count {
            let (start, end) = (self.filled, bits.min(self.filled + (count - done)));
            spreading.each_part(self.units, |places, part| {
                let (low, high) = (places.start.max(start), places.end.min(end));
                if low < high {
                    let to = &mut part[low - places.start..high - places.start];
                    store(done + low - start..done + high - start, to);
                }
            });
            (done, self.filled) = (done + end - start, end % bits);
            if end == bits {
                self.units += 1;
                self.framing.reassembly.counts.sub_blocks += 1;
                if let Some(complete) = self.units.checked_sub(self.spread) {
                    self.framing.take(spreading.sub_block(complete), &mut work);
                }
            }
        }
    }
}
