//! Adaptive links, and the Es/N0 that each of their rates needs.

use super::config::LinkConfig;
use crate::codec::params::Params;
use crate::stream::adaptive::{INFO_ROWS, ROWS, code_of};

/// The Es/N0 that each `K` from 2 needs in each modulation, in hundredths of a dB.
///
/// For BPSK that is the Shannon limit and a measured gap: 0.45 dB for most rates, and more at both
/// ends. At `K = 2` it is 1.8 dB, below which the memory is too short for `K = 3` to take its turns.
/// Another modulation needs the Es/N0 at which its bits carry as much information, and what was
/// measured on top for the highest rates of 8PSK and the lowest of 64-QAM.
#[rustfmt::skip]
const NEEDED: [[i16; 14]; 5] = [
    [-841, -752, -621, -510, -413, -323, -237, -156, -78, 1, 83, 170, 274, 411],
    [-540, -451, -320, -209, -112, -22, 64, 145, 223, 302, 384, 471, 575, 712],
    [-285, -193, -49, 66, 174, 277, 378, 476, 574, 675, 779, 901, 1064, 1269],
    [-114, -18, 133, 255, 370, 479, 584, 686, 786, 886, 986, 1091, 1212, 1365],
    [166, 300, 477, 630, 763, 888, 1013, 1138, 1260, 1383, 1507, 1633, 1774, 1944],
];
/// That gap grows with the square root of how much shorter than usual the sub-blocks are.
const GAP_DB: f64 = 0.45;

impl LinkConfig<'_> {
    /// The lowest rate of an adaptive link.
    pub const LEAST_RATE: f64 = *INFO_ROWS.start() as f64 / ROWS as f64;
    /// Its highest.
    pub const MOST_RATE: f64 = *INFO_ROWS.end() as f64 / ROWS as f64;
    /// The sizes that suit an adaptive link.
    pub const ADAPTIVE_PARAMS: Params<'static> = Params::ADAPTIVE;

    /// Makes the link adaptive: its [`Sender`](crate::link::Sender) can change the rate at any time. Of the
    /// code, only the sizes and the interleavers then count. The signal has version 2.
    ///
    /// Give each transmission a `name` of its own, such as a random number. A receiver never takes
    /// part of one transmission for part of another with a different name.
    ///
    /// ```
    /// use bmst::link::{LinkConfig, Sender};
    /// let link = LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS).adaptive(0x5EED);
    /// let mut sender = Sender::owned(&link)?;
    /// sender.set_rate(0.4)?;
    /// sender.push(&[7; 20_000], &mut |labels| assert!(!labels.is_empty()))?;
    /// sender.set_esn0(2.5)?;
    /// # Ok::<(), bmst::Error>(())
    /// ```
    pub const fn adaptive(self, name: u32) -> Self {
        Self { params: self.params.with_code(code_of(0)), name: Some(name), ..self }
    }

    /// The name of an adaptive transmission, or `None` if the rate is fixed.
    pub const fn name(&self) -> Option<u32> {
        self.name
    }

    /// The Es/N0 in dB that each `K` from 2 needs.
    fn needs_db(&self) -> [f64; 14] {
        let shortness =
            (Params::ADAPTIVE.blocks() as f64 / self.params.blocks().max(1) as f64).max(1.0);
        let extra = GAP_DB * (libm::sqrt(shortness) - 1.0);
        NEEDED[self.modulation as usize].map(|hundredths| f64::from(hundredths) / 100.0 + extra)
    }

    /// The Es/N0 in dB that an adaptive link with these sizes and this modulation needs for `rate`,
    /// or for the nearest rate that it has.
    pub fn needed_esn0_db(&self, rate: f64) -> f64 {
        let needs = self.needs_db();
        let place =
            (rate.clamp(Self::LEAST_RATE, Self::MOST_RATE) - Self::LEAST_RATE) * ROWS as f64;
        let below = (place as usize).min(needs.len() - 2);
        needs[below] + (needs[below + 1] - needs[below]) * (place - below as f64)
    }

    /// The highest rate that `esn0_db` carries on such a link, or the lowest rate if it carries none.
    pub fn rate_for(&self, esn0_db: f64) -> f64 {
        let needs = self.needs_db();
        let share = |pair: &[f64]| ((esn0_db - pair[0]) / (pair[1] - pair[0])).clamp(0.0, 1.0);
        // `max` also turns a NaN into the lowest rate.
        Self::LEAST_RATE + needs.windows(2).map(share).sum::<f64>().max(0.0) / ROWS as f64
    }
}
