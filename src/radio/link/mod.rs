//! A stream over a real radio. `docs/signal.md` specifies the signal.
//!
//! The sender adds markers and a header, scrambles, spreads, and maps bits to symbols. The receiver
//! takes one sample for each symbol or, with `std`, a radio's raw samples. It finds the signal, learns
//! its code, and follows its delay, carrier, gain and noise. Nothing else here needs a heap, or does I/O.
//!
//! ```
//! use bmst::link::{LinkConfig, LinkEvent, Receiver, ReceiverConfig, Sender};
//! use bmst::modem::Modulation;
//! use bmst::{Code, Params, stream::Event};
//!
//! let config = LinkConfig::new(Params::outer(Code::new(8, 4)?))
//!     .with_modulation(Modulation::Qpsk)
//!     .fitted_to(5);
//! let mut samples = vec![[0.0; 2]; 777]; // silence before the signal
//! let mut send = |labels: &[u8]| samples.extend(labels.iter().map(|&label| Modulation::Qpsk.point(label)));
//! let mut sender = Sender::owned(&config)?;
//! sender.push(b"hello", &mut send)?;
//! sender.finish(&mut send)?;
//!
//! let mut data = Vec::new();
//! let mut keep = |event: LinkEvent| {
//!     if let LinkEvent::Stream(Event::Bytes(bytes)) = event {
//!         data.extend_from_slice(bytes);
//!     }
//! };
//! let mut receiver = Receiver::owned(&ReceiverConfig::new())?;
//! receiver.push_f32(&samples, &mut keep)?;
//! receiver.finish(&mut keep)?;
//! assert_eq!(data, b"hello");
//! # Ok::<(), bmst::Error>(())
//! ```

mod receive;
mod send;
pub(crate) mod signal;

#[cfg(feature = "std")]
pub use receive::ThreadedReceiver;
pub use receive::{EndHeard, LinkEvent, Receiver};
pub use send::{Forecast, Sender};
pub use signal::config::{LinkConfig, ReceiverConfig};
pub use signal::refusal::Refusal;

#[doc(hidden)]
#[deprecated = "use `bmst::modem::Modulation`"]
pub use crate::radio::modem::Modulation;
