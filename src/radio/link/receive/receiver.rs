//! Takes samples, and hands them on to the search for transmissions.

use super::event::LinkEvent;
use super::intake::{PIECE, Piece};
use super::listener::{Direct, Listener};
use super::tracker::Tracker;
use crate::codec::error::Result;
use crate::codec::simd::Engine;
use crate::codec::workspace::{self, Workspace};
use crate::radio::link::signal::config::ReceiverConfig;
#[cfg(feature = "std")]
use crate::{
    radio::modem::Waveform, radio::modem::front_end::FrontEnd, radio::modem::mixer::Mixer,
};

/// Receives transmissions. See the [module's example](crate::link).
pub struct Receiver<'a, W> {
    workspace: W,
    tracker: Tracker<'a>,
    #[cfg(feature = "std")]
    front_end: Option<Box<FrontEnd>>,
    #[cfg(feature = "std")]
    mixer: Mixer,
}
brief_debug!(Receiver<'a, W>);

#[cfg(feature = "std")]
impl<'a> Receiver<'a, Vec<u8>> {
    /// A receiver that owns its workspace. It grows as a header needs, up to [`ReceiverConfig::OWNED_BYTES`].
    ///
    /// # Errors
    /// If this CPU lacks the back end, or the allocator has no room.
    pub fn owned(config: &ReceiverConfig<'a>) -> Result<Self> {
        let config = ReceiverConfig { may_grow: true, ..*config };
        Self::new(&config, workspace::allocate(ReceiverConfig::LEAST_BYTES)?)
    }
}

impl<'a, W: Workspace> Receiver<'a, W> {
    /// A receiver in `workspace`. It refuses any link whose [`receiver_bytes`](crate::link::LinkConfig::receiver_bytes) is
    /// larger, and gives what is left over to two-way decoding.
    ///
    /// # Errors
    /// If this CPU lacks the back end, or the workspace is below [`ReceiverConfig::LEAST_BYTES`].
    pub fn new(config: &ReceiverConfig<'a>, workspace: W) -> Result<Self> {
        workspace::require(workspace.as_ref(), ReceiverConfig::LEAST_BYTES)?;
        Engine::new(config.backend, 16)?;
        Ok(Self {
            workspace,
            tracker: Tracker::new(config, 0.0),
            #[cfg(feature = "std")]
            front_end: None,
            #[cfg(feature = "std")]
            mixer: Mixer::default(),
        })
    }

    /// Takes a radio's raw samples of this waveform, in place of one for each symbol. That implies
    /// [`ReceiverConfig::with_wide_carrier`], and takes up to 5 MB of heap. Events then count symbols.
    #[cfg(feature = "std")]
    pub fn with_waveform(mut self, waveform: Waveform) -> Self {
        self.tracker.widen();
        Self { front_end: Some(Box::new(FrontEnd::new(waveform))), ..self }
    }

    /// Searches around this carrier, as a share of the symbol rate, in place of 0. It can be anywhere in
    /// the capture's band, so give any waveform first. It also serves real samples on an audio carrier.
    ///
    /// # Errors
    /// If the offset lies outside the band.
    #[cfg(feature = "std")]
    pub fn with_offset(mut self, offset: f64) -> Result<Self> {
        if offset.is_nan() || offset.abs() > 0.5 * self.samples_per_symbol() {
            let rule = "within half the samples a symbol, on either side of 0";
            return Err(crate::Error::Invalid { name: "offset", rule });
        }
        self.tracker.tune(offset);
        Ok(self)
    }

    #[cfg(feature = "std")]
    fn samples_per_symbol(&self) -> f64 {
        self.front_end.as_ref().map_or(1.0, |front_end| front_end.waveform.samples())
    }

    /// Takes more samples, each I and Q, at any level. For real ones, make Q zero.
    ///
    /// # Errors
    /// None that a signal can cause: one that cannot be decoded is told as an event.
    pub fn push_i16(
        &mut self,
        samples: &[[i16; 2]],
        events: &mut dyn FnMut(LinkEvent),
    ) -> Result<()> {
        self.take_i16(samples, &mut Direct(events))
    }

    /// The same for floats, which it brings to the level of i16 by itself. Use one type throughout.
    ///
    /// # Errors
    /// Those of [`Self::push_i16`].
    pub fn push_f32(
        &mut self,
        samples: &[[f32; 2]],
        events: &mut dyn FnMut(LinkEvent),
    ) -> Result<()> {
        self.take_f32(samples, &mut Direct(events))
    }

    /// Says that no more samples follow, and ends any transmission. Then another capture can start.
    ///
    /// # Errors
    /// Those of [`Self::push_i16`].
    pub fn finish(&mut self, events: &mut dyn FnMut(LinkEvent)) -> Result<()> {
        self.end(&mut Direct(events))
    }

    pub(super) fn take_f32(
        &mut self,
        samples: &[[f32; 2]],
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        #[cfg(feature = "std")]
        if self.tracker.tuned() != 0.0 {
            let frequency = self.tracker.tuned() / self.samples_per_symbol();
            return samples.chunks(PIECE).try_for_each(|piece| {
                let mixed = self.mixer.mix(piece, frequency);
                self.take_centred(&mixed, events)
            });
        }
        self.take_centred(samples, events)
    }

    fn take_centred(&mut self, samples: &[[f32; 2]], events: &mut dyn Listener<'a>) -> Result<()> {
        #[cfg(feature = "std")]
        if self.front_end.is_some() {
            return self.demodulate(samples, false, events);
        }
        samples.chunks(PIECE).try_for_each(|piece| {
            self.tracker.take(&mut self.workspace, Piece::Floats(piece), events)
        })
    }

    fn take_i16(&mut self, samples: &[[i16; 2]], events: &mut dyn Listener<'a>) -> Result<()> {
        for piece in samples.chunks(PIECE) {
            #[cfg(feature = "std")]
            if self.front_end.is_some() || self.tracker.tuned() != 0.0 {
                self.take_f32(
                    &piece.iter().map(|sample| sample.map(f32::from)).collect::<Vec<_>>(),
                    events,
                )?;
                continue;
            }
            self.tracker.take(&mut self.workspace, Piece::Counts(piece), events)?;
        }
        Ok(())
    }

    #[cfg(feature = "std")]
    fn demodulate(
        &mut self,
        mut samples: &[[f32; 2]],
        is_end: bool,
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        let Self { workspace, tracker, front_end: Some(front_end), .. } = self else {
            return Ok(());
        };
        while front_end.fill(&mut samples) || is_end {
            let (symbols, clock_error) = front_end.run(tracker.offset(), is_end);
            tracker.set_clock_error(clock_error as f32);
            symbols
                .chunks(PIECE)
                .try_for_each(|piece| tracker.take(workspace, Piece::Floats(piece), events))?;
            if is_end {
                **front_end = FrontEnd::new(front_end.waveform);
                break;
            }
        }
        Ok(())
    }

    pub(super) fn end(&mut self, events: &mut dyn Listener<'a>) -> Result<()> {
        #[cfg(feature = "std")]
        self.demodulate(&[], true, events)?;
        self.tracker.finish(&mut self.workspace, events)
    }
}
