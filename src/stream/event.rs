//! What a stream's decoder reports.

use crate::any_decoder::AnyDecided;
use core::ops::Range;

/// Something that has become known. Events come in the order of the stream.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The next bytes of data. Damaged ones come too, so that every byte keeps its place.
    Bytes(&'a [u8]),
    /// These bytes, counted from the first one given, cannot be trusted.
    #[non_exhaustive]
    Damaged {
        /// Their places. Ranges may touch or overlap.
        bytes: Range<u64>,
        /// How it shows.
        cause: Cause,
    },
    /// A sub-block as it was decided, before its bits become bytes. It has no soft output.
    SubBlock(AnyDecided<'a>),
    /// The forward wave failed, and decoding from both ends has won sub-blocks back. They follow.
    #[non_exhaustive]
    Mended {
        /// The index in its frame of the first sub-block that failed.
        first: u64,
        /// How many were won back.
        count: u64,
    },
    /// A stall is farther from its frame's end than the reach, so it stays unmended.
    OneWay,
    /// All of a frame's sub-blocks have been given.
    FrameEnd(End),
    /// The LLRs of this frame's sub-block `index` look like the start of another stream. This never
    /// reaches a caller, who finds it in [`Records::surplus`].
    #[doc(hidden)]
    #[non_exhaustive]
    FreshStart { index: u64 },
}

/// Takes events as they happen.
pub(crate) type Events<'a> = &'a mut dyn FnMut(Event);

/// Why bytes cannot be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Their record fails its CRC.
    Checksum,
    /// Their sub-block failed the outer code.
    Unverified,
    /// They are most likely right, but nothing can confirm it. Either their sub-block was mended, in a
    /// raw stream without the outer code, or on a link they follow a [silence](crate::link::LinkEvent::Silence).
    Unconfirmed,
    /// In a raw stream: their sub-block did not settle.
    Unsettled,
    /// In a raw stream without the outer code: their frame's tail is missing, or contradicts the
    /// forward decoder.
    WrongTail,
}

/// How a frame ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The tail is there, and agrees with the decisions.
    #[default]
    Terminated,
    /// The frame has the length of a whole one, but its tail disagrees.
    WrongTail,
    /// The input ends inside a sub-block, or before its frame could hold data and a tail.
    Cut,
    /// The stream stops between two sub-blocks, and what comes last is no tail.
    NoTail,
}

/// What became of a whole stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The LLRs taken.
    pub llrs: u64,
    /// How many of them were NaN.
    pub nans: u64,
    /// The bytes given.
    pub bytes: u64,
    /// Whether any of them were reported as damaged.
    pub damaged: bool,
    /// The sub-blocks decided.
    pub sub_blocks: u64,
    /// How many of them did not settle.
    pub unsettled: u64,
    /// The number of the first of those, counted through all frames.
    pub first_unsettled: Option<u64>,
    /// Whether the last sub-block is one of those.
    pub ends_unsettled: bool,
    /// The sub-blocks that were mended.
    pub mended: u64,
    /// The frames whose tail disagrees.
    pub wrong_tails: u64,
    /// How the last frame ends.
    pub end: End,
    /// The first decoded bytes, before records are taken apart. They tell what the stream is.
    pub head: [u8; 4],
    /// `None` for a raw stream.
    pub records: Option<Records>,
}

/// What became of a stream's records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Records {
    /// How many passed their CRC.
    pub good: u64,
    /// Whether the last record was seen.
    pub ended: bool,
    /// Whether another message follows it, which was not given.
    pub surplus: bool,
    /// The LLRs after the tail of the last record's frame, if all of that tail came.
    pub excess: Option<u64>,
    /// The version of a record that this release cannot read. Nothing from there on was given.
    pub newer_version: Option<u8>,
}

impl Records {
    /// The bytes that every record starts with.
    pub const MAGIC: [u8; 4] = *b"BMST";
    /// The newest version of records that this release reads.
    pub const VERSION: u8 = 1;
}

impl Summary {
    /// Whether the stream was whole, and nothing speaks against any byte of it.
    pub fn is_intact(&self) -> bool {
        let is_whole =
            |records: Records| records.ended && !records.surplus && records.newer_version.is_none();
        !self.damaged && !self.is_cut() && self.records.is_none_or(is_whole)
    }

    /// Whether the stream stops before the end of a tail. Junk after a whole message does not count.
    pub fn is_cut(&self) -> bool {
        matches!(self.end, End::Cut | End::NoTail)
            && self.records.is_none_or(|records| records.excess.is_none())
    }
}
