//! KISS, the framing of packet radio tools. A frame lies between two FEND bytes, and starts with a
//! byte that holds a port and a command.

use super::reading::invalid;
use crate::stream::packets::PacketConfig;
use std::io::{self, BufRead, BufReader, Read};

const FEND: u8 = 0xC0;
/// An escape, and what follows it in place of FEND and of itself.
const FESC: u8 = 0xDB;
const TFEND: u8 = 0xDC;
const TFESC: u8 = 0xDD;
/// The low bits of a frame's first byte are its command, which is 0 for data.
const COMMAND: u8 = 0x0F;

/// A packet as a KISS data frame of port 0.
pub fn kiss_frame(packet: &[u8]) -> Vec<u8> {
    let mut frame = Vec::with_capacity(packet.len() + 8);
    frame.extend([FEND, 0]);
    for &byte in packet {
        match byte {
            FEND => frame.extend([FESC, TFEND]),
            FESC => frame.extend([FESC, TFESC]),
            plain => frame.push(plain),
        }
    }
    frame.push(FEND);
    frame
}

/// Gives the packets in the data frames of any port, each as soon as its frame ends. It skips other
/// commands and empty frames. An error names its place, and ends the packets.
pub struct KissReader<R> {
    input: BufReader<R>,
    /// The bytes and the packets that have been read.
    bytes: u64,
    packets: u64,
    has_failed: bool,
}
brief_debug!(KissReader<R>);

impl<R: Read> KissReader<R> {
    /// Reads from `input`, which needs no buffer of its own.
    pub fn new(input: R) -> Self {
        Self { input: BufReader::new(input), bytes: 0, packets: 0, has_failed: false }
    }

    fn packet(&mut self) -> io::Result<Option<Vec<u8>>> {
        /// Even if every byte is escaped, a frame that is longer holds too long a packet.
        const LONGEST: u64 = 2 * (PacketConfig::MAX_PACKET as u64 + 2);
        loop {
            let (start, number, mut frame) = (self.bytes, self.packets + 1, Vec::new());
            let fault =
                |at: u64, cause: &str| invalid(format!("at byte {at}, packet {number} {cause}"));
            // Some tools leave out the FEND before their first frame, which is then one of data.
            if start == 0 && !matches!(self.input.fill_buf()?, [] | [FEND | 0, ..]) {
                return Err(invalid("at byte 0, it does not start with 0xC0, as KISS does"));
            }
            self.bytes += (&mut self.input).take(LONGEST).read_until(FEND, &mut frame)? as u64;
            if frame.is_empty() {
                return Ok(None);
            }
            let is_ended = frame.pop_if(|last| *last == FEND).is_some();
            if !is_ended && (frame.len() as u64) < LONGEST {
                return Err(fault(start, "is cut: the input ends before its closing 0xC0"));
            }
            let too_long = || fault(start, "is too long: a packet has at most 65535 bytes");
            let mut packet = unescaped(&frame).map_err(|at| match is_ended {
                true => {
                    fault(start + at as u64, "has the escape 0xDB without 0xDC or 0xDD after it")
                }
                false => too_long(),
            })?;
            if packet.len() > 1 + PacketConfig::MAX_PACKET {
                return Err(too_long());
            } else if packet.len() > 1 && packet.remove(0) & COMMAND == 0 {
                self.packets = number;
                return Ok(Some(packet));
            }
        }
    }
}

/// The bytes that a frame stands for, or the place of a bad escape.
fn unescaped(frame: &[u8]) -> Result<Vec<u8>, usize> {
    let mut plain = Vec::with_capacity(frame.len());
    let mut bytes = frame.iter().enumerate();
    while let Some((at, &byte)) = bytes.next() {
        plain.push(match (byte == FESC).then(|| bytes.next()) {
            None => byte,
            Some(Some((_, &TFEND))) => FEND,
            Some(Some((_, &TFESC))) => FESC,
            Some(_) => return Err(at),
        });
    }
    Ok(plain)
}

impl<R: Read> Iterator for KissReader<R> {
    type Item = io::Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        self.packet().inspect_err(|_| self.has_failed = true).transpose()
    }
}
