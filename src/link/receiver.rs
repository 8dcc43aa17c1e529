//! Takes samples, and hands them on to the search for transmissions.

use super::config::ReceiverConfig;
use super::event::LinkEvent;
use super::listener::{Direct, Listener};
use super::tracker::{Found, PIECE, State, Tracker};
use crate::error::Result;
use crate::simd::Engine;
use crate::workspace::{self, Workspace};

/// Receives transmissions. See the [module's example](super).
pub struct Receiver<'a, W> {
    workspace: W,
    tracker: Tracker<'a>,
}
brief_debug!(Receiver<'a, W>);

#[cfg(feature = "std")]
impl<'a> Receiver<'a, Vec<u8>> {
    /// A receiver that owns its workspace. It grows as a header needs, up to [`ReceiverConfig::OWNED_BYTES`].
    pub fn owned(config: &ReceiverConfig<'a>) -> Result<Self> {
        let config = ReceiverConfig { may_grow: true, ..*config };
        Self::new(&config, workspace::allocate(ReceiverConfig::LEAST_BYTES)?)
    }
}

impl<'a, W: Workspace> Receiver<'a, W> {
    /// A receiver in `workspace`. It refuses any link whose [`LinkConfig::receiver_bytes`] is
    /// larger, and gives what is left over to two-way decoding.
    pub fn new(config: &ReceiverConfig<'a>, workspace: W) -> Result<Self> {
        workspace::require(workspace.as_ref(), ReceiverConfig::LEAST_BYTES)?;
        Engine::new(config.backend, 16)?;
        Ok(Self { workspace, tracker: Tracker::new(config) })
    }

    /// Takes more samples, each I and Q, at any level. For real ones, make Q zero.
    pub fn push_i16(
        &mut self,
        samples: &[[i16; 2]],
        events: &mut dyn FnMut(LinkEvent),
    ) -> Result<()> {
        self.take_i16(samples, &mut Direct(events))
    }

    /// The same for floats, which it brings to the level of i16 by itself. Use one type throughout.
    pub fn push_f32(
        &mut self,
        samples: &[[f32; 2]],
        events: &mut dyn FnMut(LinkEvent),
    ) -> Result<()> {
        self.take_f32(samples, &mut Direct(events))
    }

    /// Says that no more samples follow, and ends any transmission. Then another capture can start.
    pub fn finish(&mut self, events: &mut dyn FnMut(LinkEvent)) -> Result<()> {
        self.end(&mut Direct(events))
    }

    fn take_i16(&mut self, samples: &[[i16; 2]], events: &mut dyn Listener<'a>) -> Result<()> {
        for piece in samples.chunks(PIECE) {
            let buffer = self.tracker.make_room(self.workspace.as_mut());
            self.tracker.samples.add(buffer, piece);
            self.tracker.run(&mut self.workspace, events)?;
        }
        Ok(())
    }

    pub(super) fn take_f32(
        &mut self,
        samples: &[[f32; 2]],
        events: &mut dyn Listener<'a>,
    ) -> Result<()> {
        for piece in samples.chunks(PIECE) {
            let buffer = self.tracker.make_room(self.workspace.as_mut());
            let factor = self.tracker.samples.add_floats(buffer, piece);
            if let State::Following(Found { marker, .. }) = &mut self.tracker.state {
                marker.gain *= factor;
                marker.noise *= factor * factor;
            }
            self.tracker.run(&mut self.workspace, events)?;
        }
        Ok(())
    }

    pub(super) fn end(&mut self, events: &mut dyn Listener<'a>) -> Result<()> {
        // Silence carries every search and every wait past the last real sample.
        self.tracker.last = self.tracker.samples.end();
        while self.tracker.needed_from() < self.tracker.last {
            self.take_i16(&[[0; 2]; PIECE], events)?;
        }
        self.tracker.close(self.workspace.as_mut(), events)?;
        self.tracker = Tracker::new(&self.tracker.given);
        Ok(())
    }
}
