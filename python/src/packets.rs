//! The two ends of a link that carries packets.

use crate::config::Config;
use crate::decoder::LlrArray;
use crate::errors::{Growing, refused};
use bmst::any_decoder::{Arithmetic, Llrs};
use bmst::options::Precision;
use bmst::stream::packets::{self, PacketConfig};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::collections::{BTreeMap, VecDeque};

fn packet_config(config: &Config, spread: usize) -> PyResult<PacketConfig<'_>> {
    let settings = config.receiver.settings(&config.link).map_err(refused)?;
    Ok(config.link.for_packets(settings).with_spread(spread))
}

#[pyclass(module = "bmst._native")]
pub struct PacketSender {
    codec: packets::PacketSender<Vec<u8>>,
    /// The packets that the sender's own queue has no room for yet.
    waiting: VecDeque<Vec<u8>>,
}

impl PacketSender {
    fn top_up(&mut self) {
        while self.waiting.front().is_some_and(|packet| self.codec.push(packet).is_ok()) {
            self.waiting.pop_front();
        }
    }
}

#[pymethods]
impl PacketSender {
    #[new]
    fn new(config: &Config, spread: usize, name: Option<u16>) -> PyResult<Self> {
        let config = packet_config(config, spread)?;
        let config = name.map_or(config, |name| config.with_name(name));
        let codec = packets::PacketSender::owned(&config).map_err(refused)?;
        Ok(Self { codec, waiting: VecDeque::new() })
    }

    fn push(&mut self, packet: &[u8]) -> PyResult<()> {
        if !(1..=PacketConfig::MAX_PACKET).contains(&packet.len()) {
            return Err(refused(format!("a packet has 1 to 65535 bytes, not {}", packet.len())));
        }
        self.waiting.push_back(packet.into());
        self.top_up();
        Ok(())
    }

    #[getter]
    fn is_ready(&self) -> bool {
        self.codec.is_ready()
    }

    /// The next sub-block or, with `is_last`, all that are left. The bits are packed.
    fn take<'py>(&mut self, py: Python<'py>, is_last: bool) -> PyResult<Bound<'py, PyArray1<u8>>> {
        let mut sent = Growing::default();
        let mut is_due = !is_last;
        while is_due || is_last && !self.waiting.is_empty() {
            sent.extend(self.codec.next_sub_block().iter().copied());
            self.top_up();
            is_due = false;
        }
        while let Some(sub_block) = is_last.then(|| self.codec.finish()).flatten() {
            sent.extend(sub_block.iter().copied());
        }
        Ok(PyArray1::from_vec(py, sent.finish()?))
    }

    fn set_code(&mut self, code: &str) -> PyResult<()> {
        self.codec.set_code(code.parse().map_err(refused)?).map_err(refused)
    }
}

enum Typed {
    I8(packets::PacketReceiver<i8, Vec<u8>>),
    I16(packets::PacketReceiver<i16, Vec<u8>>),
}

macro_rules! either {
    ($typed:expr, $codec:ident => $body:expr) => {
        match $typed {
            Typed::I8($codec) => $body,
            Typed::I16($codec) => $body,
        }
    };
}

#[pyclass(module = "bmst._native")]
pub struct PacketReceiver(Typed);

#[pymethods]
impl PacketReceiver {
    #[new]
    fn new(config: &Config, spread: usize) -> PyResult<Self> {
        let packets = packet_config(config, spread)?;
        let typed = match config.receiver.arithmetic() {
            _ if config.receiver.reach.is_some() => return Err(refused("packets decode one way")),
            Arithmetic::Fixed(Precision::I8) => {
                packets::PacketReceiver::owned(&packets).map(Typed::I8)
            }
            Arithmetic::Fixed(_) => packets::PacketReceiver::owned(&packets).map(Typed::I16),
            _ => return Err(refused("packets need a fixed-point decoder, and not the model")),
        };
        typed.map(Self).map_err(refused)
    }

    /// Takes LLRs or, without any, ends the signal.
    fn push<'py>(
        &mut self,
        py: Python<'py>,
        llrs: Option<LlrArray>,
    ) -> PyResult<Vec<Bound<'py, PyBytes>>> {
        let llrs = llrs.as_ref().map(LlrArray::llrs).transpose()?;
        let mut packets: Vec<Vec<u8>> = Vec::new();
        py.detach(|| {
            let keep = &mut |packet: &[u8]| packets.push(packet.into());
            match (&mut self.0, llrs) {
                (Typed::I8(codec), Some(Llrs::I8(counts))) => codec.push(counts, keep),
                (Typed::I16(codec), Some(Llrs::I16(counts))) => codec.push(counts, keep),
                (typed, Some(Llrs::F32(llrs))) => {
                    either!(typed, codec => codec.push_f32(llrs, keep))
                }
                (typed, None) => either!(typed, codec => codec.finish(keep)),
                _ => return Err(refused("counts must have the decoder's own type")),
            }
            Ok(())
        })?;
        Ok(packets.iter().map(|packet| PyBytes::new(py, packet)).collect())
    }

    fn set_code(&mut self, code: &str) -> PyResult<()> {
        let code = code.parse().map_err(refused)?;
        either!(&mut self.0, codec => codec.set_code(code)).map_err(refused)
    }

    fn counts(&self) -> BTreeMap<&'static str, u64> {
        let counts = either!(&self.0, codec => codec.counts());
        macro_rules! by_name {
            ($($count:ident)*) => { [$((stringify!($count), u64::from(counts.$count))),*].into() };
        }
        by_name!(packets lost_packets missed_packets sub_blocks verified_sub_blocks failed_sub_blocks
            repeated_sub_blocks foreign_sub_blocks cut_transmissions most_updates)
    }
}
