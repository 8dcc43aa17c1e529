//! Packets over a modem: whole and in order, with no heap, and with a sub-block whenever one is due.
//!
//! A [`PacketSender`] queues packets, and gives a sub-block of code bits each time the modem asks.
//! When no packet waits, that is idle fill. A [`PacketReceiver`] takes LLRs from any sub-block on,
//! finds the next frame, and gives each packet that arrives whole. `docs/formats.md` has every bit.
//!
//! ```
//! use bmst::options::{Precision, Preset};
//! use bmst::stream::packets::{PacketConfig, PacketReceiver, PacketSender};
//!
//! const CODE: bmst::Code = if let Ok(code) = bmst::Code::new(8, 4) { code } else { panic!() };
//! const LINK: PacketConfig = PacketConfig::of(Preset::Small, CODE).with_max_packet(1500);
//!
//! // Firmware keeps these in statics.
//! let (mut sending, mut receiving) =
//!     ([0; LINK.sender_bytes()], [0; LINK.receiver_bytes(Precision::I8)]);
//! let mut sender = PacketSender::new(&LINK, &mut sending)?;
//! let mut receiver = PacketReceiver::<i8, _>::new(&LINK, &mut receiving)?;
//!
//! sender.push(b"hello")?;
//! for _ in 0..4 {
//!     // Your radio goes here. It gives an LLR for each bit, at 4 counts to the unit.
//!     for byte in sender.next_sub_block() {
//!         let llrs: [i8; 8] = core::array::from_fn(|bit| if byte << bit < 128 { 16 } else { -16 });
//!         receiver.push(&llrs, &mut |packet| assert_eq!(packet, b"hello"));
//!     }
//! }
//! assert_eq!(receiver.counts().packets, 1);
//! # Ok::<(), bmst::Error>(())
//! ```

mod config;
mod format;
mod reassembly;
mod receiver;
mod sender;

pub use config::PacketConfig;
pub use reassembly::PacketCounts;
pub use receiver::PacketReceiver;
pub use sender::PacketSender;
