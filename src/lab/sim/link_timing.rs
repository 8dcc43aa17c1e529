//! The speed of the whole receiver, from samples in to bytes out.

use super::Channel;
use crate::codec::error::Result;
use crate::radio::link::{LinkConfig, LinkEvent, Receiver, ReceiverConfig, Sender};
use crate::radio::modem::oscillator::turn;
use crate::radio::modem::{Shaper, Waveform};
use crate::stream::Event;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use std::time::Instant;

/// With a waveform, the carrier is this far off, as a share of the symbol rate.
const OFFSET: f64 = 0.01;
const PIECE: usize = 1 << 14;

/// A transmission of random data with noise, held in memory.
pub(crate) struct Capture {
    data: Vec<u8>,
    samples: Vec<[f32; 2]>,
    waveform: Option<Waveform>,
}

impl Capture {
    pub fn new(
        link: &LinkConfig,
        waveform: Option<Waveform>,
        bytes: usize,
        ebn0_db: f64,
        seed: u64,
    ) -> Result<Self> {
        let mut data = vec![0; bytes];
        Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut data);
        let (mut sender, mut samples) = (Sender::owned(link)?, Vec::new());
        let mut keep = |labels: &[u8]| {
            samples.extend(labels.iter().map(|&label| link.modulation().point(label)))
        };
        sender.push(&data, &mut keep)?;
        sender.finish(&mut keep)?;
        let each = waveform.map_or(1.0, |waveform| waveform.samples());
        if let Some(mut shaper) = waveform.map(Shaper::new) {
            samples = shaper.push(&samples).to_vec();
            samples.extend(shaper.finish());
            turn(&mut samples, 0.0, OFFSET / each);
        }
        Channel::new(ebn0_db, link.efficiency()? / each, seed)?.add_noise(&mut samples);
        Ok(Self { data, samples, waveform })
    }

    pub fn bits(&self) -> u64 {
        8 * self.data.len() as u64
    }

    /// Gives the seconds that it takes, and the bits that are wrong or missing.
    pub fn receive(&self, config: &ReceiverConfig) -> Result<(f64, u64)> {
        let mut receiver =
            self.waveform.into_iter().fold(Receiver::owned(config)?, Receiver::with_waveform);
        let mut heard = Vec::with_capacity(self.data.len());
        let mut keep = |event: LinkEvent| {
            if let LinkEvent::Stream(Event::Bytes(bytes)) = event {
                heard.extend_from_slice(bytes);
            }
        };
        let clock = Instant::now();
        self.samples.chunks(PIECE).try_for_each(|piece| receiver.push_f32(piece, &mut keep))?;
        receiver.finish(&mut keep)?;
        let seconds = clock.elapsed().as_secs_f64();
        let wrong: u64 =
            heard.iter().zip(&self.data).map(|(a, b)| u64::from((a ^ b).count_ones())).sum();
        Ok((seconds, wrong + 8 * heard.len().abs_diff(self.data.len()) as u64))
    }
}
