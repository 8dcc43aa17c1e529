//! What a link's receiver reports.

use crate::radio::link::signal::config::LinkConfig;
use crate::radio::link::signal::refusal::Refusal;
use crate::stream::{Event, Summary};

/// Something that has become known. Samples are counted from the first one pushed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum LinkEvent<'a> {
    /// A transmission was found.
    #[non_exhaustive]
    Locked {
        /// Where its beacon starts.
        sample: u64,
        /// What its header says.
        link: LinkConfig<'a>,
        /// The bytes of its data before the first that will be given: 0 unless it was joined late.
        missed_bytes: u64,
        /// Output starts with a frame. About so many of its first bytes were sent before the lock too.
        late_bytes: u64,
    },
    /// What the transmission's stream says. Bytes are counted from the first that it gives.
    Stream(Event<'a>),
    /// The signal's Es/N0, as a ratio: at first, and whenever it has moved by 1 dB.
    Level(f32),
    /// A marker is not where it should be, so the receiver is looking for the next.
    Searching {
        /// Where it should have been.
        sample: u64,
    },
    /// The markers were found again.
    #[non_exhaustive]
    Slip {
        /// Where the first one is.
        sample: u64,
        /// The samples that were inserted before it or, if negative, dropped.
        offset: i64,
        /// The sent sub-blocks that are taken as erased.
        erased: u64,
    },
    /// The phase, the gain or the conjugation jumped, so one sent sub-block is taken as erased.
    Jump {
        /// Where that sub-block ends.
        sample: u64,
    },
    /// The transmission is over, or will not come back.
    Ended(Summary),
    /// A transmission was found that cannot be decoded.
    Refused(Refusal),
    /// The markers were gone for so long that another transmission could have started and come as
    /// far. Nothing in the signal tells the two apart, so all later bytes are reported as unconfirmed.
    #[non_exhaustive]
    Silence {
        /// Where it ends.
        sample: u64,
        /// Its length in samples.
        length: u64,
    },
    /// The carrier is being followed: at first, and whenever it or the clock has moved.
    #[non_exhaustive]
    Carrier {
        /// Its offset, as a share of the symbol rate.
        offset: f32,
        /// With a waveform, the share by which symbols come faster than they should.
        clock_error: Option<f32>,
    },
    /// Markers are being heard with no beacon before them. The lock or [`Self::Missed`] will follow.
    #[non_exhaustive]
    Overheard {
        /// Where the first of them is.
        sample: u64,
    },
    /// Markers were heard with no beacon to describe them, so a whole transmission was missed.
    #[non_exhaustive]
    Missed {
        /// Where the first of them is.
        sample: u64,
        /// The samples from there to the last.
        length: u64,
    },
    /// A unit of an adaptive transmission has been heard. This comes for each, as soon as it ends.
    #[non_exhaustive]
    Rate {
        /// Where it ends.
        sample: u64,
        /// The rate of its newest sub-block, or 0 in a tail.
        rate: f32,
        /// Es/N0 over the last few units, for [`Sender::set_esn0`](crate::link::Sender::set_esn0) at the other end.
        esn0_db: f32,
    },
    /// What the markers showed of a transmission that is about to end.
    #[non_exhaustive]
    Measured {
        /// The mean Es/N0 as a ratio, unless no unit could be used.
        esn0: Option<f32>,
        /// How much of its end they showed.
        end: EndHeard,
        #[doc(hidden)]
        #[deprecated = "use `end`"]
        has_end: bool,
        #[doc(hidden)]
        #[deprecated = "use `end`"]
        has_last: bool,
    },
}

/// How much of a transmission's end was heard. Its last markers count down to the closing one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EndHeard {
    /// None of it, so the transmission's length is not known.
    Nothing,
    /// The countdown, which tells where the end is, but not the closing marker.
    Countdown,
    /// The closing marker.
    ClosingMarker,
}
