//! Sends transmissions, and gathers what a receiver hears.

use crate::support::{Heard, code};
use bmst::link::{LinkConfig, LinkEvent, Receiver, ReceiverConfig, Refusal, Sender};
use bmst::{Channel, Params, modem::Modulation};

pub type Samples = Vec<[f32; 2]>;

pub fn rate_half(modulation: Modulation) -> LinkConfig<'static> {
    LinkConfig::new(Params::outer(code("8,4"))).with_modulation(modulation)
}

pub fn send(link: &LinkConfig, data: &[u8]) -> Samples {
    let mut sender = Sender::owned(link).unwrap();
    let mut symbols = Vec::new();
    let mut keep =
        |labels: &[u8]| symbols.extend(labels.iter().map(|&label| link.modulation().point(label)));
    data.chunks(5000).for_each(|data| sender.push(data, &mut keep).unwrap());
    sender.finish(&mut keep).unwrap();
    assert_eq!(symbols.len() as u64, link.symbols(data.len() as u64).unwrap());
    symbols
}

/// Adds 5000 samples of noise at each end, and noise throughout.
pub fn noisy(symbols: &[[f32; 2]], esn0_db: f64) -> Samples {
    let mut samples = [&[[0.0; 2]; 5000], symbols, &[[0.0; 2]; 5000]].concat();
    Channel::new(esn0_db, 1.0, symbols.len() as u64).unwrap().add_noise(&mut samples);
    samples
}

/// The Es/N0 that gives this Eb/N0 on a long message.
pub fn esn0_db(link: &LinkConfig, ebn0_db: f64) -> f64 {
    ebn0_db + 10.0 * link.efficiency().unwrap().log10()
}

pub fn turn(samples: &mut [[f32; 2]], gain: f32, degrees: f32) {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    samples.iter_mut().for_each(|[i, q]| {
        [*i, *q] = [gain * (*i * cosine - *q * sine), gain * (*i * sine + *q * cosine)]
    });
}

#[derive(Default)]
pub struct Reception {
    pub transmissions: Vec<Heard>,
    pub missed: u64,
    pub slips: Vec<i64>,
    pub levels_db: Vec<f32>,
    /// The rate and Es/N0 of each unit of an adaptive link.
    pub rates: Vec<(f32, f32)>,
    pub refusals: Vec<Refusal>,
    /// The transmissions that had ended before the capture did.
    pub ended_early: usize,
}

impl Reception {
    pub fn take(&mut self, event: LinkEvent) {
        match event {
            LinkEvent::Locked { missed_bytes, .. } => {
                self.missed += missed_bytes;
                self.transmissions.push(Heard::default());
            }
            LinkEvent::Stream(event) => self.transmissions.last_mut().unwrap().take(event),
            LinkEvent::Ended(summary) => self.transmissions.last_mut().unwrap().summary = summary,
            LinkEvent::Slip { offset, .. } => self.slips.push(offset),
            LinkEvent::Level(ratio) => self.levels_db.push(10.0 * ratio.log10()),
            LinkEvent::Rate { rate, esn0_db, .. } => self.rates.push((rate, esn0_db)),
            LinkEvent::Refused(refusal) => self.refusals.push(refusal),
            _ => {}
        }
    }

    pub fn by(mut receiver: Receiver<Vec<u8>>, samples: &[[f32; 2]], piece: usize) -> Self {
        let mut all = Self::default();
        samples
            .chunks(piece)
            .for_each(|piece| receiver.push_f32(piece, &mut |event| all.take(event)).unwrap());
        all.ended_early = all
            .transmissions
            .iter()
            .filter(|heard| heard.summary.is_intact() && heard.summary.llrs > 0)
            .count();
        receiver.finish(&mut |event| all.take(event)).unwrap();
        all
    }

    pub fn of(samples: &[[f32; 2]]) -> Self {
        Self::by(Receiver::owned(&ReceiverConfig::new()).unwrap(), samples, 7777)
    }

    #[track_caller]
    pub fn assert_whole(&self, data: &[u8], case: &str) {
        let summaries: Vec<_> = self.transmissions.iter().map(|heard| heard.summary).collect();
        assert!(
            summaries.len() == 1 && summaries[0].is_intact() && self.missed == 0,
            "{case}: {summaries:?}"
        );
        assert!(self.transmissions[0].data == data, "{case}");
    }
}
