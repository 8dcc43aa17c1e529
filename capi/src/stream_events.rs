//! What a stream's decoder reports, in C's terms.
#![allow(non_camel_case_types)]

use crate::decoder::{bmst_decided, describe, verdict_number};
use bmst::stream::{Cause, End, Event, Summary};
use core::ffi::c_void;
use core::ptr::null;

/// The next `count` bytes of data are at `bytes`. Damaged ones come too, and keep their place.
pub const BMST_EVENT_BYTES: u32 = 1;
/// `count` bytes from byte `first` cannot be trusted. `detail` is a `BMST_CAUSE_` value.
pub const BMST_EVENT_DAMAGED: u32 = 2;
/// `sub_block` has been decided, with the verdict `verdict`. `detail` is 1 if it was mended.
pub const BMST_EVENT_SUB_BLOCK: u32 = 3;
/// A frame has ended. `detail` is a `BMST_END_` value.
pub const BMST_EVENT_FRAME_END: u32 = 4;
/// Decoding from both ends has won back `count` sub-blocks, after one failed at index `first`.
pub const BMST_EVENT_MENDED: u32 = 5;
/// A stall is farther from its frame's end than the reach, so it stays unmended.
pub const BMST_EVENT_ONE_WAY: u32 = 6;

/// The bytes' record fails its CRC.
pub const BMST_CAUSE_CHECKSUM: u32 = 1;
/// In a raw stream: their sub-block did not settle.
pub const BMST_CAUSE_UNSETTLED: u32 = 2;
/// In a raw stream: their frame's tail disagrees.
pub const BMST_CAUSE_WRONG_TAIL: u32 = 3;
/// Their sub-block failed the outer code.
pub const BMST_CAUSE_UNVERIFIED: u32 = 4;
/// Nothing can confirm them: they were mended in a raw stream without the outer code, or follow a silence on a link.
pub const BMST_CAUSE_UNCONFIRMED: u32 = 5;

/// The tail is there, and agrees with the decisions.
pub const BMST_END_TERMINATED: u32 = 1;
/// The tail disagrees.
pub const BMST_END_WRONG_TAIL: u32 = 2;
/// The input ends inside a sub-block, or before its frame could hold data and a tail.
pub const BMST_END_CUT: u32 = 3;
/// The stream stops between two sub-blocks, and what comes last is no tail.
pub const BMST_END_NO_TAIL: u32 = 4;

/// Something that has become known. Its pointers are valid until the callback returns.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_event {
    /// A `BMST_EVENT_` value, which says what the other fields mean. Ignore any that you do not know.
    pub kind: u32,
    /// Tells events of one kind apart.
    pub detail: u32,
    /// The start of a range.
    pub first: u64,
    /// Its length.
    pub count: u64,
    /// Data, or null.
    pub bytes: *const u8,
    /// A sub-block, or null.
    pub sub_block: *const bmst_decided,
    /// A summary, or null.
    pub summary: *const bmst_summary,
    /// A signed length.
    pub offset: i64,
    /// As from `bmst_decoder_verdict`.
    pub verdict: i32,
    /// For older programs: `esn0_db` as a ratio in `BMST_EVENT_LEVEL`, and as it is in `BMST_EVENT_RATE`.
    pub level: f32,
    /// An Es/N0 in dB.
    pub esn0_db: f32,
    /// Zero.
    pub reserved: [u32; 7],
}

/// Takes an event. It must not use the decoder that calls it.
pub type bmst_event_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, event: *const bmst_event)>;

/// What became of a whole stream.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bmst_summary {
    /// The LLRs taken.
    pub llrs: u64,
    /// The bytes given.
    pub bytes: u64,
    /// The sub-blocks decided.
    pub sub_blocks: u64,
    /// How many of them did not settle.
    pub unsettled: u64,
    /// How the last frame ends: a `BMST_END_` value.
    pub end: u32,
    /// Whether the stream was whole, and nothing speaks against any byte of it.
    pub intact: bool,
    /// Whether the last record was seen.
    pub records_ended: bool,
    /// Whether more than padding follows it.
    pub surplus: bool,
    /// The version of a record that this release cannot read, or 0.
    pub newer_version: u8,
    /// Zero.
    pub reserved: [u64; 8],
}

fn end_number(end: End) -> u32 {
    match end {
        End::Terminated => BMST_END_TERMINATED,
        End::WrongTail => BMST_END_WRONG_TAIL,
        End::Cut => BMST_END_CUT,
        End::NoTail => BMST_END_NO_TAIL,
        _ => 0,
    }
}

fn cause_number(cause: Cause) -> u32 {
    match cause {
        Cause::Checksum => BMST_CAUSE_CHECKSUM,
        Cause::Unsettled => BMST_CAUSE_UNSETTLED,
        Cause::Unverified => BMST_CAUSE_UNVERIFIED,
        Cause::Unconfirmed => BMST_CAUSE_UNCONFIRMED,
        Cause::WrongTail => BMST_CAUSE_WRONG_TAIL,
        _ => 0,
    }
}

impl From<Summary> for bmst_summary {
    fn from(summary: Summary) -> Self {
        let records = summary.records.unwrap_or_default();
        Self {
            llrs: summary.llrs,
            bytes: summary.bytes,
            sub_blocks: summary.sub_blocks,
            unsettled: summary.unsettled,
            end: end_number(summary.end),
            intact: summary.is_intact(),
            records_ended: records.ended,
            surplus: records.surplus,
            newer_version: records.newer_version.unwrap_or(0),
            reserved: [0; 8],
        }
    }
}

pub(crate) const fn blank(kind: u32) -> bmst_event {
    bmst_event {
        kind,
        detail: 0,
        first: 0,
        count: 0,
        bytes: null(),
        sub_block: null(),
        summary: null(),
        offset: 0,
        verdict: 0,
        level: 0.0,
        esn0_db: 0.0,
        reserved: [0; 7],
    }
}

/// Gives `take` the event in C's terms.
pub(crate) fn translate(event: Event, take: impl FnOnce(&bmst_event)) {
    match event {
        Event::Bytes(bytes) => {
            take(&bmst_event {
                bytes: bytes.as_ptr(),
                count: bytes.len() as u64,
                ..blank(BMST_EVENT_BYTES)
            });
        }
        Event::Damaged { bytes, cause, .. } => take(&bmst_event {
            detail: cause_number(cause),
            first: bytes.start,
            count: bytes.end - bytes.start,
            ..blank(BMST_EVENT_DAMAGED)
        }),
        Event::SubBlock(decision) => {
            take(&bmst_event {
                sub_block: &describe(Some(decision)),
                detail: decision.status().mended().into(),
                verdict: verdict_number(decision.status().verdict()),
                ..blank(BMST_EVENT_SUB_BLOCK)
            });
        }
        Event::FrameEnd(end) => {
            take(&bmst_event { detail: end_number(end), ..blank(BMST_EVENT_FRAME_END) })
        }
        Event::Mended { first, count, .. } => {
            take(&bmst_event { first, count, ..blank(BMST_EVENT_MENDED) })
        }
        Event::OneWay => take(&blank(BMST_EVENT_ONE_WAY)),
        _ => {}
    }
}
