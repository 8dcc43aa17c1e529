//! Transmissions over a radio, as `bmst send` and `bmst receive` make and find them.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, all_zero, available, bmst_config, choose, or, preset};
use crate::error::{Outcome, guarded};
use crate::pointers::{Handle, NULL, Placed, Tag, output, slice, text};
use crate::stream::{bmst_bytes_callback, with_output};
use crate::stream_events::{blank, bmst_event, bmst_event_callback, translate};
use bmst::link::{LinkConfig, LinkEvent, ReceiverConfig, Refusal};
use bmst::modem::Modulation;
use core::ffi::{c_char, c_void};

type Sender = bmst::link::Sender<'static, &'static mut [u8]>;
type Receiver = bmst::link::Receiver<'static, &'static mut [u8]>;

impl Handle for Sender {
    const TAG: Tag = Tag::Sender;
}

impl Handle for Receiver {
    const TAG: Tag = Tag::Receiver;
}

/// One bit a symbol.
pub const BMST_MODULATION_BPSK: u32 = 0;
/// Two.
pub const BMST_MODULATION_QPSK: u32 = 1;
/// Three.
pub const BMST_MODULATION_8PSK: u32 = 2;
/// Four.
pub const BMST_MODULATION_16QAM: u32 = 3;
/// Six.
pub const BMST_MODULATION_64QAM: u32 = 4;

/// A transmission in the modulation `detail` starts at sample `first`. `count` bytes of it were missed.
pub const BMST_EVENT_LOCKED: u32 = 16;
/// Es/N0 is now `esn0_db`.
pub const BMST_EVENT_LEVEL: u32 = 17;
/// There is no marker at sample `first`, so the receiver is looking for the next.
pub const BMST_EVENT_SEARCHING: u32 = 18;
/// The markers are back at sample `first`, moved by `offset`. `count` sub-blocks are erased.
pub const BMST_EVENT_SLIP: u32 = 19;
/// Phase or gain jumped before sample `first`, so one sub-block is erased.
pub const BMST_EVENT_JUMP: u32 = 20;
/// The transmission is over, and `summary` says how it went.
pub const BMST_EVENT_ENDED: u32 = 21;
/// A transmission cannot be decoded. `detail` is a `BMST_REFUSAL_` value.
pub const BMST_EVENT_REFUSED: u32 = 22;
/// The `count` samples before sample `first` could hide the start of another transmission, so all
/// later bytes are reported with `BMST_CAUSE_UNCONFIRMED`.
pub const BMST_EVENT_SILENCE: u32 = 23;
/// Markers were heard in the `count` samples from sample `first`, but no beacon: a whole transmission was missed.
pub const BMST_EVENT_MISSED: u32 = 24;
/// A unit of an adaptive transmission ends at sample `first`. Its rate is `detail` sixteenths, or 0
/// in a tail. `esn0_db` is for `bmst_sender_set_esn0` at the other end.
pub const BMST_EVENT_RATE: u32 = 25;

/// Its header is of a newer version.
pub const BMST_REFUSAL_VERSION: u32 = 1;
/// It has a product code, and the receiver was given none.
pub const BMST_REFUSAL_NEEDS_PRODUCT: u32 = 2;
/// It has its own interleavers, and the receiver was given none.
pub const BMST_REFUSAL_NEEDS_TABLE: u32 = 3;
/// It asks for more than the limits or the receiver's memory allow.
pub const BMST_REFUSAL_UNUSABLE: u32 = 4;

/// A sender, which lives in the memory given to `bmst_sender_init`.
#[derive(Debug)]
pub struct bmst_sender;
/// A receiver, which lives in the memory given to `bmst_receiver_init`.
#[derive(Debug)]
pub struct bmst_receiver;

/// A link. In any field but `codec`, zero means the default.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_link_config {
    /// The code, with `outer` set. A sender goes on reading any `table`.
    pub codec: bmst_config,
    /// The size of the message, if it is known, so that a short one gets smaller sub-blocks.
    pub message_bytes: u64,
    /// Sub-blocks of data per frame, L: up to 4096. The default is 1000, or 125 under `BMST_PRESET_SMALL`.
    pub length: u32,
    /// A `BMST_MODULATION_` value.
    pub modulation: u32,
    /// The sent sub-blocks that each one is spread over, up to 256.
    pub spread: u32,
    /// Must be zero.
    pub reserved: [u32; 7],
    /// Non-zero lets the sender change its rate at any time. `codec.code` may then be null, and
    /// `blocks`, `memory` and `outer` have defaults of their own.
    pub adaptive: u32,
    /// The name of an adaptive transmission. Give each another, such as a random number.
    pub name: u32,
}

/// What a receiver cannot learn from the signal. All zeros suit the 22 codes with generated interleavers.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_receiver_config {
    /// The sender's product code, or null.
    pub product: *const c_char,
    /// The sender's own interleavers, or null. The receiver goes on reading them.
    pub table: *const u32,
    /// The indices in `table`.
    pub table_length: usize,
    /// A `BMST_BACKEND_` value.
    pub backend: u32,
    /// Non-zero switches two-way decoding off.
    pub one_way: u32,
    /// Must be zero.
    pub reserved: [u32; 5],
    /// A `BMST_PRESET_` value, whose decoder it then takes. A signal that needs another preset gets that.
    pub preset: u32,
    /// Non-zero searches for a carrier within 5.5% of the symbol rate, in place of 0.5%.
    pub wide_carrier: u32,
    /// Non-zero decodes under `BMST_SCHEDULE_SWIFT` in place of `BMST_SCHEDULE_LEAN`.
    pub swift: u32,
}

fn modulation(number: u32) -> Outcome<Modulation> {
    choose(Modulation::ALL, number, "modulation must be a BMST_MODULATION_ value")
}

/// # Safety
/// `config` keeps the crate's contract, and its table does for as long as the result lives.
unsafe fn resolve(config: *const bmst_link_config) -> Outcome<LinkConfig<'static>> {
    // SAFETY: passed on from the caller.
    let config = unsafe { &slice(config, 1)?[0] };
    all_zero(&config.reserved)?;
    let is_adaptive = config.adaptive != 0;
    let code = if is_adaptive { c"16,2".as_ptr() } else { config.codec.code };
    let codec = bmst_config { code, ..config.codec };
    // SAFETY: as above, and a copy points to what the caller's own does.
    let link = LinkConfig::new(unsafe { Resolved::with_sizes(&codec, is_adaptive)? }.params);
    let link = if is_adaptive { link.adaptive(config.name) } else { link };
    let link = link
        .with_length(codec.length(config.length.into())?)
        .with_modulation(modulation(config.modulation)?)
        .with_spread(or(config.spread, 1));
    link.validate()?;
    let may_fit =
        config.message_bytes > 0 && !is_adaptive && codec.blocks == 0 && codec.table.is_null();
    let preset = preset(config.codec.preset)?;
    Ok(if may_fit { link.fitted_under(preset, config.message_bytes) } else { link })
}

/// Sets the memory that `bmst_sender_init` needs, and that `bmst_receiver_init` needs for this link
/// if two-way decoding is to keep up to `reach` sub-blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_link_get_sizes(
    config: *const bmst_link_config,
    reach: u32,
    sender_bytes: *mut usize,
    receiver_bytes: *mut usize,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let link = resolve(config)?;
        output(sender_bytes, 1, link.sender_bytes().saturating_add(Placed::<Sender>::OVERHEAD))?;
        output(
            receiver_bytes,
            1,
            link.receiver_bytes(reach.into()).saturating_add(Placed::<Receiver>::OVERHEAD),
        )
        .map(drop)
    })
}

/// Sets `point[0]` and `point[1]` to the I and Q of a label, in a `BMST_MODULATION_`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_modulation_point(
    modulation_number: u32,
    label: u8,
    point: *mut f32,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        output(point.cast(), 1, modulation(modulation_number)?.point(label)).map(drop)
    })
}

/// Builds a sender in `bytes` bytes of `memory`, and sets `*sender`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_sender_init(
    config: *const bmst_link_config,
    memory: *mut c_void,
    bytes: usize,
    sender: *mut *mut bmst_sender,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let link = resolve(config)?;
        let build = |workspace| Ok(Sender::new(&link, workspace)?);
        Placed::create(sender, memory, bytes, link.sender_bytes(), build)
    })
}

/// Sets the rate of an adaptive sender: any number from 1/8, which it starts with, to 15/16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_sender_set_rate(sender: *mut bmst_sender, rate: f64) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| Ok(unsafe { Placed::<Sender>::open(sender.cast()) }?.set_rate(rate)?))
}

/// Sets the highest rate that this Es/N0 in dB carries. Take any margin off first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_sender_set_esn0(sender: *mut bmst_sender, esn0_db: f64) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| Ok(unsafe { Placed::<Sender>::open(sender.cast()) }?.set_esn0(esn0_db)?))
}

/// Takes `count` more bytes of data, and gives `callback` symbols: the label of each, in a byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_sender_push(
    sender: *mut bmst_sender,
    data: *const u8,
    count: usize,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(sender.cast(), callback, context, |sender: &mut Sender, out| {
            Ok(sender.push(slice(data, count)?, out)?)
        })
    }
}

/// Ends the transmission, and gives `callback` all that is left of it. Then another can start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_sender_finish(
    sender: *mut bmst_sender,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(sender.cast(), callback, context, |sender: &mut Sender, out| {
            Ok(sender.finish(out)?)
        })
    }
}

/// Builds a receiver in `bytes` bytes of `memory`, and sets `*receiver`. It refuses any link that
/// needs more, and gives what is left over to two-way decoding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_receiver_init(
    config: *const bmst_receiver_config,
    memory: *mut c_void,
    bytes: usize,
    receiver: *mut *mut bmst_receiver,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let config = &slice(config, 1)?[0];
        all_zero(&config.reserved)?;
        let mut given = ReceiverConfig::new()
            .with_backend(available(config.backend)?)
            .with_wide_carrier(config.wide_carrier != 0)
            .with_one_way(config.one_way != 0);
        if config.swift != 0 {
            given = given.with_swift(true);
        }
        given = preset(config.preset)?.map_or(given, |preset| given.with_preset(preset));
        if !config.product.is_null() {
            given = given.with_product(text(config.product)?.parse()?);
        }
        if !config.table.is_null() {
            given = given.with_table(slice(config.table, config.table_length)?);
        }
        Placed::create(receiver, memory, bytes, ReceiverConfig::LEAST_BYTES, |workspace| {
            Ok(Receiver::new(&given, workspace)?)
        })
    })
}

fn translate_link(event: LinkEvent, take: impl FnOnce(&bmst_event)) {
    let at = |kind: u32, first: u64| bmst_event { first, ..blank(kind) };
    match event {
        LinkEvent::Stream(event) => translate(event, take),
        LinkEvent::Locked { sample, link, missed_bytes, .. } => {
            take(&bmst_event {
                detail: link.modulation() as u32,
                count: missed_bytes,
                ..at(BMST_EVENT_LOCKED, sample)
            });
        }
        LinkEvent::Level(level) => {
            let esn0_db = 10.0 * libm::log10f(level);
            take(&bmst_event { level, esn0_db, ..blank(BMST_EVENT_LEVEL) })
        }
        LinkEvent::Rate { sample, rate, esn0_db, .. } => take(&bmst_event {
            detail: (16.0 * rate) as u32,
            level: esn0_db,
            esn0_db,
            ..at(BMST_EVENT_RATE, sample)
        }),
        LinkEvent::Searching { sample } => take(&at(BMST_EVENT_SEARCHING, sample)),
        LinkEvent::Slip { sample, offset, erased, .. } => {
            take(&bmst_event { offset, count: erased, ..at(BMST_EVENT_SLIP, sample) })
        }
        LinkEvent::Silence { sample, length, .. } => {
            take(&bmst_event { count: length, ..at(BMST_EVENT_SILENCE, sample) })
        }
        LinkEvent::Missed { sample, length, .. } => {
            take(&bmst_event { count: length, ..at(BMST_EVENT_MISSED, sample) })
        }
        LinkEvent::Jump { sample } => take(&at(BMST_EVENT_JUMP, sample)),
        LinkEvent::Ended(summary) => {
            take(&bmst_event { summary: &summary.into(), ..blank(BMST_EVENT_ENDED) })
        }
        LinkEvent::Refused(refusal) => {
            let detail = match refusal {
                Refusal::Version(_) => BMST_REFUSAL_VERSION,
                Refusal::NeedsProduct => BMST_REFUSAL_NEEDS_PRODUCT,
                Refusal::NeedsTable => BMST_REFUSAL_NEEDS_TABLE,
                _ => BMST_REFUSAL_UNUSABLE,
            };
            take(&bmst_event { detail, ..blank(BMST_EVENT_REFUSED) });
        }
        _ => {}
    }
}

/// # Safety
/// All arguments keep the crate's contract.
unsafe fn receive(
    receiver: *mut bmst_receiver,
    callback: bmst_event_callback,
    context: *mut c_void,
    call: impl FnOnce(&mut Receiver, &mut dyn FnMut(LinkEvent)) -> Outcome,
) -> i32 {
    // SAFETY: passed on from the caller. Each event outlives its call of the callback.
    guarded(|| unsafe {
        let callback = callback.ok_or(NULL)?;
        call(Placed::open(receiver.cast())?, &mut |event| {
            translate_link(event, |event| callback(context, event))
        })
    })
}

/// Takes `count` more samples, each an I and then a Q, and gives `callback` what follows from them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_receiver_push_i16(
    receiver: *mut bmst_receiver,
    samples: *const i16,
    count: usize,
    callback: bmst_event_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        receive(receiver, callback, context, |receiver, events| {
            Ok(receiver.push_i16(slice(samples.cast(), count)?, events)?)
        })
    }
}

/// The same for floats, at any level. Use one type throughout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_receiver_push_f32(
    receiver: *mut bmst_receiver,
    samples: *const f32,
    count: usize,
    callback: bmst_event_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        receive(receiver, callback, context, |receiver, events| {
            Ok(receiver.push_f32(slice(samples.cast(), count)?, events)?)
        })
    }
}

/// Says that no more samples follow, and ends any transmission. Then another capture can start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_receiver_finish(
    receiver: *mut bmst_receiver,
    callback: bmst_event_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { receive(receiver, callback, context, |receiver, events| Ok(receiver.finish(events)?)) }
}
