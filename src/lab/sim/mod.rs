//! Error rates and speed, measured on random data over a simulated channel.
//!
//! ```
//! use bmst::sim::{Counts, Simulation, StopRule};
//! use bmst::{Code, Params, stream::StreamConfig};
//!
//! let config = StreamConfig::new(Params::new(Code::new(8, 4)?, 5));
//! let counts = Simulation::new(&config, 1).measure(3.0, Counts::default(), StopRule::new(100_000))?;
//! assert_eq!((counts.bits, counts.bit_errors), (100_000, 0));
//! # Ok::<(), bmst::Error>(())
//! ```

mod air;
mod batch;
mod budgets;
mod channel;
mod counts;
mod ladders;
#[cfg(feature = "formats")]
pub(crate) mod link_timing;
mod mutation;
mod noise;
mod point;
mod prices;
mod programs;
mod saturation;
mod search;
mod timing;
pub(crate) mod traffic;
mod trial;

pub use air::{Air, Impairments};
pub use batch::Batch;
pub use budgets::BudgetSearch;
pub use channel::Channel;
pub use counts::Counts;
pub use ladders::DecoderSearch;
pub use point::{Simulation, StopRule};
pub use programs::ProgramSearch;
pub use saturation::Saturation;
pub use timing::{Benchmark, Latency, Times, Timing};
