//! Packets over a modem, as `bmst encode --packets` and `bmst decode --packets` carry them.
#![allow(non_camel_case_types)]

use crate::config::{Resolved, all_zero, available, bmst_config, or};
use crate::decoder::format_in;
use crate::error::{BMST_ERROR_LENGTH, Fault, Outcome, guarded};
use crate::pointers::{Handle, Placed, Tag, output, slice, text};
use crate::stream::{bmst_bytes_callback, with_output};
use bmst::options::Precision;
use bmst::stream::packets::{PacketConfig, PacketReceiver, PacketSender};
use core::ffi::{c_char, c_void};

type Sender = PacketSender<&'static mut [u8]>;
type Receiver = PacketReceiver<i8, &'static mut [u8]>;

impl Handle for Sender {
    const TAG: Tag = Tag::PacketSender;
}

impl Handle for Receiver {
    const TAG: Tag = Tag::PacketReceiver;
}

/// What a packet sender takes besides its workspace. It is the same on every target, with room to grow.
pub const BMST_PACKET_SENDER_OVERHEAD: usize = 512;
/// The same for a packet receiver.
pub const BMST_PACKET_RECEIVER_OVERHEAD: usize = 2048;
const _: () = assert!(Placed::<Sender>::OVERHEAD <= BMST_PACKET_SENDER_OVERHEAD);
const _: () = assert!(Placed::<Receiver>::OVERHEAD <= BMST_PACKET_RECEIVER_OVERHEAD);

/// A sender of packets, which lives in the memory given to `bmst_packet_sender_init`.
#[derive(Debug)]
pub struct bmst_packet_sender;
/// A receiver of packets, which lives in the memory given to `bmst_packet_receiver_init`.
#[derive(Debug)]
pub struct bmst_packet_receiver;

/// A link that carries packets. In any field but `codec`, zero means the default.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_packet_config {
    /// The code and the decoder, with a preset or `outer`, at precision 8.
    pub codec: bmst_config,
    /// Sub-blocks of data per frame, L. The default is 1000, or 125 under `BMST_PRESET_SMALL`.
    pub length: u32,
    /// The sub-blocks that each one is spread over, up to 256, against short fades.
    pub spread: u32,
    /// The longest packet that this end has room for. The default is the limit, 65535.
    pub max_packet: u32,
    /// The sender's name, of which the low 16 bits count. Give another after each restart, such as a
    /// count of boots. The default is a checksum of the first packet.
    pub name: u32,
    /// Must be zero.
    pub reserved: [u32; 8],
}

/// What a receiver has had, and what it has not.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bmst_packet_counts {
    /// The packets given.
    pub packets: u64,
    /// The packets sent after the first of those, and not given. A loss shows once a later sub-block is verified.
    pub lost_packets: u64,
    /// The packets sent before the first of those.
    pub missed_packets: u64,
    /// The packets that were longer than `max_packet`. They count as lost too.
    pub oversize_packets: u64,
    /// The sub-blocks of LLRs taken.
    pub sub_blocks: u64,
    /// The sub-blocks of data that the outer code verified.
    pub verified_sub_blocks: u64,
    /// Those that it failed. The rest of a failed frame is not tried, and does not count here.
    pub failed_sub_blocks: u64,
    /// The verified sub-blocks that came a second time.
    pub repeated_sub_blocks: u64,
    /// The verified sub-blocks that are not packets of a version that this release reads.
    pub foreign_sub_blocks: u64,
    /// The transmissions that gave packets, and then stopped without their last sub-block.
    pub cut_transmissions: u64,
    /// The most node updates that one sub-block took.
    pub most_updates: u64,
    /// For later releases.
    pub reserved: [u64; 5],
}

/// # Safety
/// `config` and the pointers in it keep the crate's contract while the result lives.
unsafe fn resolve<'a>(config: *const bmst_packet_config) -> Outcome<PacketConfig<'a>> {
    // SAFETY: passed on from the caller.
    let config = unsafe { &slice(config, 1)?[0] };
    // SAFETY: as above.
    let Resolved { params, settings, format, .. } = unsafe { Resolved::new(&config.codec)? };
    all_zero(&config.reserved)?;
    format_in(Some(format), Precision::I8)?;
    let packets = PacketConfig::new(params, settings)
        .with_length(config.codec.length(config.length.into())?)
        .with_spread(or(config.spread, 1))
        .with_max_packet(or(config.max_packet, PacketConfig::MAX_PACKET));
    packets.validate()?;
    Ok(if config.name > 0 { packets.with_name(config.name as u16) } else { packets })
}

/// Sets the memory that `bmst_packet_sender_init` and `bmst_packet_receiver_init` need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_get_sizes(
    config: *const bmst_packet_config,
    sender_bytes: *mut usize,
    receiver_bytes: *mut usize,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let config = resolve(config)?;
        let receiver = config.receiver_bytes(Precision::I8);
        output(sender_bytes, 1, config.sender_bytes().saturating_add(BMST_PACKET_SENDER_OVERHEAD))?;
        output(receiver_bytes, 1, receiver.saturating_add(BMST_PACKET_RECEIVER_OVERHEAD)).map(drop)
    })
}

/// Builds a sender in `bytes` bytes of `memory`, and sets `*sender`. Spare memory makes its queue longer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_sender_init(
    config: *const bmst_packet_config,
    memory: *mut c_void,
    bytes: usize,
    sender: *mut *mut bmst_packet_sender,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let config = resolve(config)?;
        let build = |workspace| Ok(Sender::new(&config, workspace)?);
        Placed::create(sender, memory, bytes, config.sender_bytes(), build)
    })
}

/// Queues a packet of `count` bytes, from 1 to `max_packet`, or returns `BMST_ERROR_FULL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_sender_push(
    sender: *mut bmst_packet_sender,
    packet: *const u8,
    count: usize,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        match Placed::<Sender>::open(sender.cast())?.push(slice(packet, count)?) {
            Err(bmst::Error::OutOfRange { .. }) => {
                Err(Fault::Own(BMST_ERROR_LENGTH, "a packet is empty or too long"))
            }
            pushed => Ok(pushed?),
        }
    })
}

/// # Safety
/// All arguments keep the crate's contract.
unsafe fn give(
    sender: *mut bmst_packet_sender,
    bits: *mut *const u8,
    next: impl FnOnce(&mut Sender) -> Option<&[u8]>,
) -> i32 {
    // SAFETY: passed on from the caller.
    guarded(|| unsafe {
        let sender = Placed::open(sender.cast())?;
        let bits = output(bits, 1, core::ptr::null())?;
        bits[0] = next(sender).map_or(core::ptr::null(), <[u8]>::as_ptr);
        Ok(())
    })
}

/// Sets `*bits` to the `code_bits` bits of the next sub-block, packed most significant first. They
/// are idle fill where no packet waits, and are valid until the sender's next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_sender_next(
    sender: *mut bmst_packet_sender,
    bits: *mut *const u8,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { give(sender, bits, |sender| Some(sender.next_sub_block())) }
}

/// The same for a transmission that ends once the queue is empty. Call it until `*bits` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_sender_finish(
    sender: *mut bmst_packet_sender,
    bits: *mut *const u8,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe { give(sender, bits, Sender::finish) }
}

/// Uses `code`, which has as many rows, from the next sub-block on. It needs a `spread` of 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_sender_set_code(
    sender: *mut bmst_packet_sender,
    code: *const c_char,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        Ok(Placed::<Sender>::open(sender.cast())?.set_code(text(code)?.parse()?)?)
    })
}

/// Builds a receiver in `bytes` bytes of `memory`, and sets `*receiver`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_receiver_init(
    config: *const bmst_packet_config,
    memory: *mut c_void,
    bytes: usize,
    receiver: *mut *mut bmst_packet_receiver,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        available(slice(config, 1)?[0].codec.backend)?;
        let config = resolve(config)?;
        let build = |workspace| Ok(Receiver::new(&config, workspace)?);
        Placed::create(receiver, memory, bytes, config.receiver_bytes(Precision::I8), build)
    })
}

/// Takes any number of LLRs, at the scale that `bmst_get_sizes` gives, and gives `callback` each
/// packet that they complete. The first LLR of all must start a sub-block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_receiver_push_i8(
    receiver: *mut bmst_packet_receiver,
    llrs: *const i8,
    count: usize,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(receiver.cast(), callback, context, |receiver: &mut Receiver, deliver| {
            slice(llrs, count).map(|llrs| receiver.push(llrs, deliver))
        })
    }
}

/// The same for plain LLRs, ln P(0)/P(1). NaN is an erasure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_receiver_push_f32(
    receiver: *mut bmst_packet_receiver,
    llrs: *const f32,
    count: usize,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(receiver.cast(), callback, context, |receiver: &mut Receiver, deliver| {
            slice(llrs, count).map(|llrs| receiver.push_f32(llrs, deliver))
        })
    }
}

/// Takes the `count` bytes of a verified sub-block that another decoder has decided, such as one on
/// a second core. `index` is its place in its frame. Payloads and LLRs must come in the order sent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_receiver_push_payload(
    receiver: *mut bmst_packet_receiver,
    index: u64,
    payload: *const u8,
    count: usize,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(receiver.cast(), callback, context, |receiver: &mut Receiver, deliver| {
            Ok(receiver.push_payload(index, slice(payload, count)?, deliver)?)
        })
    }
}

/// Says that the signal has ended, and gives `callback` what is still held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_receiver_finish(
    receiver: *mut bmst_packet_receiver,
    callback: bmst_bytes_callback,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the crate's contract.
    unsafe {
        with_output(receiver.cast(), callback, context, |receiver: &mut Receiver, deliver| {
            receiver.finish(deliver);
            Ok(())
        })
    }
}

/// Uses `code`, which has as many rows, from the sub-block that is completed next. The scale stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_receiver_set_code(
    receiver: *mut bmst_packet_receiver,
    code: *const c_char,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        Ok(Placed::<Receiver>::open(receiver.cast())?.set_code(text(code)?.parse()?)?)
    })
}

/// Fills `counts`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_packet_receiver_counts(
    receiver: *mut bmst_packet_receiver,
    counts: *mut bmst_packet_counts,
) -> i32 {
    // SAFETY: the crate's contract.
    guarded(|| unsafe {
        let own = Placed::<Receiver>::open(receiver.cast())?.counts();
        let counts = &mut output(counts, 1, bmst_packet_counts::default())?[0];
        macro_rules! pass_on {
            ($($count:ident)*) => { $(counts.$count = own.$count;)* };
        }
        pass_on!(packets lost_packets missed_packets oversize_packets cut_transmissions sub_blocks);
        pass_on!(verified_sub_blocks failed_sub_blocks repeated_sub_blocks foreign_sub_blocks);
        counts.most_updates = own.most_updates.into();
        Ok(())
    })
}
