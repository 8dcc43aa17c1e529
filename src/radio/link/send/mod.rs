//! From bytes to symbols: the sender, its units, and the pace of an adaptive rate.

mod pacer;
mod sender;
mod units;

pub use pacer::Forecast;
pub use sender::Sender;
