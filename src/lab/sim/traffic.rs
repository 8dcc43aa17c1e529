//! One frame of random data on its way through encoder and channel.

use super::Channel;
use crate::codec::encoder::Encoder;
use crate::codec::error::Result;
use crate::codec::params::Params;
use crate::radio::modem::Modulation;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

pub(crate) struct Traffic {
    encoder: Encoder<Vec<u8>>,
    channel: Channel,
    /// The data as it is sent, and again as it is checked, so that none need be kept.
    sender: Data,
    checker: Data,
    /// Sub-blocks of data still to send.
    pub left: u64,
    llrs: Vec<f32>,
}

#[derive(Clone)]
struct Data {
    generator: Xoshiro256PlusPlus,
    bytes: Vec<u8>,
    last_mask: u8,
}

impl Data {
    fn next(&mut self) -> &[u8] {
        self.generator.fill_bytes(&mut self.bytes);
        if let Some(last) = self.bytes.last_mut() {
            *last &= self.last_mask;
        }
        &self.bytes
    }
}

impl Traffic {
    /// Data and noise depend on `seed` and `frame` alone, so runs that differ otherwise compare well.
    pub fn new(
        params: &Params,
        ebn0_db: f64,
        (seed, frame): (u64, u64),
        length: u64,
    ) -> Result<Self> {
        let encoder = Encoder::owned(params)?;
        let base = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(base.wrapping_add(frame));
        let channel = Channel::new(ebn0_db, params.rate(), generator.next_u64())?;
        let info_bits = params.payload_bits();
        let last_mask = 0xFF << (info_bits.wrapping_neg() % 8);
        let sender = Data { generator, bytes: vec![0; info_bits.div_ceil(8)], last_mask };
        Ok(Self {
            encoder,
            channel,
            checker: sender.clone(),
            sender,
            left: length,
            llrs: vec![0.0; params.code_bits()],
        })
    }

    pub fn with_modulation(self, modulation: Modulation) -> Self {
        Self { channel: self.channel.with_modulation(modulation), ..self }
    }

    pub fn with_pooled_noise(mut self) -> Self {
        self.channel.is_pooled = true;
        self
    }

    /// Sends the next sub-block of data or tail, and gives its LLRs.
    pub fn send(&mut self) -> Result<Option<&[f32]>> {
        let code_bits = if self.left > 0 {
            self.left -= 1;
            self.encoder.push(self.sender.next())?
        } else {
            let Some(tail) = self.encoder.finish() else { return Ok(None) };
            tail
        };
        self.channel.transmit(code_bits, &mut self.llrs)?;
        Ok(Some(&self.llrs))
    }

    /// The data of the next sub-block that has not been checked yet.
    pub fn expected(&mut self) -> &[u8] {
        self.checker.next()
    }

    pub fn bytes_each(&self) -> usize {
        self.checker.bytes.len()
    }

    /// The wrong bits in the next decided sub-block.
    pub fn errors_in(&mut self, decided: &[u8]) -> u64 {
        let expected = self.expected();
        if expected == decided {
            return 0;
        }
        expected.iter().zip(decided).map(|(a, b)| u64::from((a ^ b).count_ones())).sum()
    }
}
