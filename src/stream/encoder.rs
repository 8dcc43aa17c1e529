//! Data in pieces of any size to packed code bits.

use super::adaptive::Load;
use super::config::StreamConfig;
use super::packing::BitQueue;
use super::records::{RECORD, RecordWriter};
use crate::codec::code::Code;
use crate::codec::encoder::EncoderState;
use crate::codec::error::Result;
use crate::codec::workspace::{self, Workspace};

/// Where a stream's code bits go.
pub(crate) trait Sink {
    /// Takes bytes of packed code bits, most significant first.
    fn take(&mut self, bits: &[u8]);

    /// The code of the sub-block that is about to start, if the sink chooses that.
    fn next_code(&mut self) -> Option<Code> {
        None
    }
}

impl<F: FnMut(&[u8])> Sink for F {
    fn take(&mut self, bits: &[u8]) {
        self(bits);
    }
}

type Output<'a> = &'a mut dyn Sink;

/// Encodes a stream. See the [module's example](super).
pub struct StreamEncoder<W> {
    workspace: W,
    state: WriterState,
}
brief_debug!(StreamEncoder<W>);

/// All that a stream's encoder holds outside its workspace. It must not grow: C programs keep it in
/// static memory, which they sized under an earlier release.
pub(crate) struct WriterState {
    records: Option<RecordWriter>,
    framer: Framer,
}

/// Cuts bits into sub-blocks and frames, and encodes them.
struct Framer {
    regions: Regions,
    encoder: EncoderState,
    /// The code of the next sub-block that starts.
    next_code: Code,
    load: Option<Load>,
    /// The bits of data that the sub-block at hand takes.
    room: usize,
    length: u64,
    in_frame: u64,
    code_bits: usize,
    data: BitQueue,
    sent: BitQueue,
}

workspace::regions!(Regions { encoder, queued, sent });

const fn writer_regions(framer: &Regions, has_records: bool) -> [usize; 2] {
    [framer.bytes(), if has_records { RECORD } else { 0 }]
}

impl StreamConfig<'_> {
    const fn framer_regions(&self) -> Regions {
        let queue = self.packed_bytes();
        Regions { encoder: self.params.encoder_bytes(), queued: queue, sent: queue }
    }

    const fn encoder_regions(&self) -> [usize; 2] {
        writer_regions(&self.framer_regions(), self.records)
    }

    /// The bytes that [`StreamEncoder::new`] needs, or 0 where it would refuse a size.
    pub const fn encoder_bytes(&self) -> usize {
        if self.params.encoder_bytes() == 0 {
            return 0;
        }
        workspace::total_bytes(&self.encoder_regions())
    }
}

#[cfg(feature = "std")]
impl StreamEncoder<Vec<u8>> {
    /// An encoder that owns its workspace.
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(config: &StreamConfig) -> Result<Self> {
        Self::new(config, workspace::allocate(config.encoder_bytes())?)
    }

    /// Adds the first `count` bits of `data` to a raw stream.
    pub(crate) fn push_bits(
        &mut self,
        data: &[u8],
        count: usize,
        mut output: &mut dyn FnMut(&[u8]),
    ) -> Result<()> {
        let [bytes, _] = workspace::split(&mut self.workspace, self.state.regions());
        self.state.framer.push(bytes, data, count, &mut output)
    }
}

impl<W: Workspace> StreamEncoder<W> {
    /// An encoder in `workspace`, which needs [`StreamConfig::encoder_bytes`].
    ///
    /// # Errors
    /// If a size is out of range, or the workspace is too small.
    pub fn new(config: &StreamConfig, mut workspace: W) -> Result<Self> {
        Ok(Self { state: WriterState::new(config, workspace.as_mut())?, workspace })
    }

    /// Uses `code`, which has as many rows, from the next sub-block that has no bits yet.
    ///
    /// Records hold up to 4096 bytes back, so switch rate in raw streams.
    ///
    /// # Errors
    /// If `code` has another length, or leaves the outer code no payload.
    pub fn set_code(&mut self, code: Code) -> Result<()> {
        let mut trial = self.state.framer.encoder;
        trial.set_code(code).map(|()| self.state.framer.next_code = code)
    }

    /// Takes more data, and gives `output` the code bits of each sub-block that it completes.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn push(&mut self, data: &[u8], mut output: &mut dyn FnMut(&[u8])) -> Result<()> {
        self.state.push(self.workspace.as_mut(), data, &mut output)
    }

    /// Ends the stream, and gives `output` all that is left of it. Then another can start.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn finish(&mut self, mut output: &mut dyn FnMut(&[u8])) -> Result<()> {
        self.state.finish(self.workspace.as_mut(), &mut output)
    }
}

impl WriterState {
    pub fn new(config: &StreamConfig, bytes: &mut [u8]) -> Result<Self> {
        config.validate()?;
        workspace::require(bytes, config.encoder_bytes())?;
        let [bytes, _] = workspace::split(bytes, config.encoder_regions());
        let bytes = config.framer_regions().split(bytes).encoder;
        let framer = Framer {
            regions: config.framer_regions(),
            encoder: EncoderState::prepare(&config.params, bytes)?,
            next_code: config.params.code(),
            load: config.load,
            room: 0,
            length: config.length,
            in_frame: 0,
            code_bits: config.params.code_bits(),
            data: BitQueue::default(),
            sent: BitQueue::default(),
        };
        Ok(Self { records: config.records.then(RecordWriter::default), framer })
    }

    fn regions(&self) -> [usize; 2] {
        writer_regions(&self.framer.regions, self.records.is_some())
    }

    pub fn push(&mut self, bytes: &mut [u8], mut data: &[u8], output: Output) -> Result<()> {
        let [bytes, record] = workspace::split(bytes, self.regions());
        let Some(records) = &mut self.records else {
            // Pieces whose bits a 32-bit target can count.
            let mut pieces = data.chunks(1 << 20);
            return pieces
                .try_for_each(|data| self.framer.push(bytes, data, 8 * data.len(), output));
        };
        while let Some(full) = records.fill(record, &mut data) {
            self.framer.push(bytes, full, 8 * full.len(), output)?;
        }
        Ok(())
    }

    pub fn finish(&mut self, bytes: &mut [u8], output: Output) -> Result<()> {
        let [bytes, record] = workspace::split(bytes, self.regions());
        if let Some(records) = &mut self.records {
            let last = core::mem::take(records).seal(record);
            self.framer.push(bytes, last, 8 * last.len(), output)?;
        }
        if self.framer.data.count > 0 {
            self.framer.encode(bytes, output)?;
        }
        self.framer.end_frame(bytes, output);
        output.take(self.framer.sent.flush(self.framer.regions.split(bytes).sent));
        Ok(())
    }
}

impl Framer {
    fn push(&mut self, bytes: &mut [u8], data: &[u8], count: usize, output: Output) -> Result<()> {
        let mut at = 0;
        while at < count {
            if self.data.count == 0 {
                let code = output.next_code().unwrap_or(self.next_code);
                self.encoder.set_code(code)?;
                self.room = self.load.map_or(self.encoder.payload_bits(), |load| load.of(code));
            }
            let end = count.min(at + self.room - self.data.count);
            self.data.append(self.regions.split(bytes).queued, data, at..end);
            at = end;
            if self.data.count == self.room {
                self.encode(bytes, output)?;
            }
        }
        Ok(())
    }

    /// Encodes the queued data, filled up with zeros.
    fn encode(&mut self, bytes: &mut [u8], output: Output) -> Result<()> {
        let Regions { encoder, queued, sent } = self.regions.split(bytes);
        let data = self.data.take(queued, self.encoder.payload_bits().div_ceil(8));
        self.sent.join(sent, self.encoder.push(encoder, data)?, self.code_bits, |bits| {
            output.take(bits)
        });
        self.in_frame += 1;
        if self.in_frame == self.length {
            self.end_frame(bytes, output);
        }
        Ok(())
    }

    fn end_frame(&mut self, bytes: &mut [u8], output: Output) {
        let Regions { encoder, sent, .. } = self.regions.split(bytes);
        while let Some(tail) = self.encoder.finish(encoder) {
            self.sent.join(sent, tail, self.code_bits, |bits| output.take(bits));
        }
        self.in_frame = 0;
    }
}
