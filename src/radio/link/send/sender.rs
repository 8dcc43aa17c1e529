//! Data to the labels of symbols.

use super::pacer::{Forecast, Pacer};
use super::units::{Outlet, Output, Units};
use crate::codec::error::{Error, Result};
use crate::codec::workspace::{self, Workspace};
use crate::radio::link::signal::config::LinkConfig;
use crate::stream::WriterState;

/// Sends transmissions. See the [module's example](crate::link).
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

impl LinkConfig<'_> {
    const fn sender_regions(&self) -> [usize; 2] {
        [self.stream().encoder_bytes(), Units::bytes(self)]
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
    ///
    /// # Errors
    /// Those of [`Self::new`], or if the allocator has no room.
    pub fn owned(link: &LinkConfig<'a>) -> Result<Self> {
        Self::new(link, workspace::allocate(link.sender_bytes())?)
    }
}

impl<'a, W: Workspace> Sender<'a, W> {
    /// A sender in `workspace`, which needs [`LinkConfig::sender_bytes`].
    ///
    /// # Errors
    /// Those of [`LinkConfig::validate`], or if the workspace is too small.
    pub fn new(link: &LinkConfig<'a>, mut workspace: W) -> Result<Self> {
        link.validate()?;
        workspace::require(workspace.as_ref(), link.sender_bytes())?;
        let [stream, rest] = workspace::split(workspace.as_mut(), link.sender_regions());
        let stream = WriterState::new(&link.stream(), stream)?;
        let units = Units::new(link, Pacer::new(LinkConfig::LEAST_RATE), rest);
        Ok(Self { stream, units, taken: 0, workspace })
    }

    /// Sets the rate of an [adaptive](LinkConfig::adaptive) link: any number from 1/8, which it
    /// starts with, to 15/16. It holds from the next sub-block that has no data yet.
    ///
    /// # Errors
    /// If the link is not adaptive, or the rate is out of range.
    pub fn set_rate(&mut self, rate: f64) -> Result<()> {
        self.require_adaptive()?;
        if !(LinkConfig::LEAST_RATE..=LinkConfig::MOST_RATE).contains(&rate) {
            return Err(Error::Invalid { name: "rate", rule: "from 1/8 to 15/16" });
        }
        self.units.pacer.set_rate(rate);
        Ok(())
    }

    /// Sets the [highest rate](LinkConfig::rate_for) that this Es/N0 in dB carries. It keeps nothing
    /// in hand, so take your margin off first.
    ///
    /// # Errors
    /// If the link is not adaptive, or the value is not a number.
    pub fn set_esn0(&mut self, esn0_db: f64) -> Result<()> {
        if esn0_db.is_nan() {
            return Err(Error::Invalid { name: "esn0", rule: "a number" });
        }
        self.set_rate(self.units.link.rate_for(esn0_db))
    }

    fn require_adaptive(&self) -> Result<()> {
        let rule = "adaptive for its rate to change";
        self.units.link.name.map(drop).ok_or(Error::Invalid { name: "a link", rule })
    }

    /// Takes more data, and gives `output` the labels of each unit that it completes.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn push(&mut self, data: &[u8], output: &mut dyn FnMut(&[u8])) -> Result<()> {
        self.take(data, None, output)
    }

    /// Ends the transmission, and gives `output` all that is left of it. Then another can start. On
    /// an adaptive link that keeps the rate, and has the next name.
    ///
    /// # Errors
    /// None that a caller can cause.
    pub fn finish(&mut self, output: &mut dyn FnMut(&[u8])) -> Result<()> {
        self.end(None, output)
    }

    /// [`Self::push`] on an adaptive link, with each sub-block at the highest rate that `forecast`
    /// allows. The rate then falls in time for a fade, and does not rise too soon after it.
    ///
    /// # Errors
    /// If the link is not adaptive.
    pub fn push_planned(
        &mut self,
        data: &[u8],
        forecast: Forecast,
        output: &mut dyn FnMut(&[u8]),
    ) -> Result<()> {
        self.require_adaptive().and_then(|()| self.take(data, Some(forecast), output))
    }

    /// The same for [`Self::finish`].
    ///
    /// # Errors
    /// If the link is not adaptive.
    pub fn finish_planned(
        &mut self,
        forecast: Forecast,
        output: &mut dyn FnMut(&[u8]),
    ) -> Result<()> {
        self.require_adaptive().and_then(|()| self.end(Some(forecast), output))
    }

    fn take(&mut self, data: &[u8], forecast: Option<Forecast>, output: Output) -> Result<()> {
        let [stream, bytes] =
            workspace::split(self.workspace.as_mut(), self.units.link.sender_regions());
        self.taken += data.len() as u64;
        self.stream.push(
            stream,
            data,
            &mut Outlet { units: &mut self.units, bytes, forecast, output },
        )
    }

    fn end(&mut self, forecast: Option<Forecast>, output: Output) -> Result<()> {
        let link = self.units.link;
        let [stream, bytes] = workspace::split(self.workspace.as_mut(), link.sender_regions());
        self.units.announce_end(core::mem::take(&mut self.taken));
        self.stream
            .finish(stream, &mut Outlet { units: &mut self.units, bytes, forecast, output })?;
        self.units.close(bytes, output);
        let next = LinkConfig { name: link.name.map(|name| name.wrapping_add(1)), ..link };
        self.units = Units::new(&next, self.units.pacer, bytes);
        Ok(())
    }
}
