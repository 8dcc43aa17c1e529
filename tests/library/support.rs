//! Frames to decode, and a record of all that a decoder did with one.

use bmst::any_decoder::Llrs;
use bmst::inspect::{Node, Quantity, ReferenceDecoder, Update};
use bmst::options::Llr;
use bmst::stream::{Cause, End, Event, StreamConfig, StreamDecoder, StreamEncoder, Summary};
use bmst::{Channel, Code, Decided, Decoder, Encoder, Params, Settings, Status};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn code(text: &str) -> Code {
    text.parse().unwrap()
}

pub fn paper_codes() -> impl Iterator<Item = Code> {
    [8, 16].into_iter().flat_map(|n| (1..n).map(move |k| Code::new(n, k).unwrap()))
}

pub fn bit(bytes: &[u8], index: usize) -> u8 {
    bytes[index / 8] >> (7 - index % 8) & 1
}

pub fn random_bits(rng: &mut impl Rng, count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count.div_ceil(8)];
    rng.fill_bytes(&mut bytes);
    *bytes.last_mut().unwrap() &= 0xFF << (count.wrapping_neg() % 8);
    bytes
}

/// Random data, and what arrived for each sub-block, tail included.
pub struct Frame {
    pub info: Vec<Vec<u8>>,
    pub received: Vec<(Code, Vec<f32>)>,
}

impl Frame {
    pub fn new(params: &Params, length: usize, ebn0_db: f64, seed: u64) -> Self {
        Self::switching(params, &vec![params.code(); length], ebn0_db, seed)
    }

    pub fn switching(params: &Params, codes: &[Code], ebn0_db: f64, seed: u64) -> Self {
        let mut encoder = Encoder::owned(params).unwrap();
        let mut rng = rng(!seed);
        let mut channel = Channel::new(ebn0_db, params.rate(), seed).unwrap();
        let mut send = |bits: &[u8]| {
            let mut llrs = vec![0.0; params.code_bits()];
            channel.transmit(bits, &mut llrs).unwrap();
            llrs
        };
        let mut frame = Self { info: Vec::new(), received: Vec::new() };
        for &code in codes {
            let info = random_bits(
                &mut rng,
                Params::new(code, 0)
                    .with_blocks(params.blocks())
                    .with_outer_strength(params.outer_strength())
                    .payload_bits(),
            );
            encoder.set_code(code).unwrap();
            frame.received.push((code, send(encoder.push(&info).unwrap())));
            frame.info.push(info);
        }
        while let Some(tail) = encoder.finish() {
            frame.received.push((params.code(), send(tail)));
        }
        frame
    }

    pub fn map_llrs(mut self, change: impl Fn(f32) -> f32) -> Self {
        self.received.iter_mut().flat_map(|(_, llrs)| llrs).for_each(|llr| *llr = change(*llr));
        self
    }
}

#[derive(Debug, PartialEq)]
pub struct AnyDecided {
    pub bits: Vec<u8>,
    pub soft: Vec<f64>,
    pub code: Code,
    pub status: Status,
}

/// Sub-block, update number, node and layer, then the schedule's state and every value touched.
pub type Traced = ((u64, u32, Node, u64), Vec<i16>);

#[derive(Debug, Default, PartialEq)]
pub struct Record {
    pub updates: Vec<Traced>,
    pub decisions: Vec<AnyDecided>,
    pub tail_matches: bool,
}

impl Record {
    pub fn bits(&self) -> Vec<Vec<u8>> {
        self.decisions.iter().map(|decision| decision.bits.clone()).collect()
    }

    pub fn assert_equals(&self, expected: &Self, case: &str) {
        assert!(!expected.decisions.is_empty(), "{case}");
        for (ours, theirs) in self.updates.iter().zip(&expected.updates) {
            assert_eq!(ours, theirs, "{case}");
        }
        assert_eq!(self.updates.len(), expected.updates.len(), "{case}");
        assert_eq!(
            (&self.decisions, self.tail_matches),
            (&expected.decisions, expected.tail_matches),
            "{case}"
        );
    }
}

fn traced(update: &Update, code_bits: usize) -> Traced {
    let quantities =
        |edge| [Quantity::Messages(edge), Quantity::Totals(edge), Quantity::Working(edge)];
    let mut values: Vec<i16> = update.state().map(|value| value as i16).collect();
    let mut plane = vec![0; code_bits];
    let mut planes = 0;
    for quantity in update.edges().flat_map(quantities).chain([Quantity::Channel]) {
        if update.read(quantity, &mut plane).is_ok() {
            values.extend(&plane);
            planes += 1;
        }
    }
    let edges = update.edges().len();
    let expected = match update.node() {
        Node::Check => 2 * edges + 1,
        Node::Code => 2,
        _ => edges,
    };
    assert_eq!(planes, expected);
    ((update.sub_block(), update.number(), update.node(), update.layer()), values)
}

fn decision<T: Copy>(decided: Decided<T>, widen: fn(T) -> f64) -> AnyDecided {
    let soft = decided.soft().iter().map(|&llr| widen(llr)).collect();
    AnyDecided {
        bits: decided.bits().to_vec(),
        soft,
        code: decided.code(),
        status: decided.status(),
    }
}

macro_rules! record {
    ($decoder:ident, $frame:ident, $trace:ident, $llrs:ident => $input:expr, $widen:expr) => {{
        let mut updates = Vec::new();
        let mut decisions = Vec::new();
        let mut listen = |update: &Update| {
            if $trace {
                updates.push(traced(update, $frame.received[0].1.len()));
            }
        };
        for (code, $llrs) in &$frame.received {
            $decoder.set_code(*code).unwrap();
            let input = $input;
            decisions.extend(
                $decoder
                    .push_traced(&input, &mut listen)
                    .unwrap()
                    .map(|decided| decision(decided, $widen)),
            );
            while let Some(decided) = $decoder.poll_traced(&mut listen).unwrap() {
                decisions.push(decision(decided, $widen));
            }
        }
        while let Some(decided) = $decoder.finish_traced(&mut listen).unwrap() {
            decisions.push(decision(decided, $widen));
        }
        Record { updates, decisions, tail_matches: $decoder.tail_matches() }
    }};
}

pub fn run<T: Llr, W: bmst::options::Workspace>(
    decoder: &mut Decoder<T, W>,
    frame: &Frame,
    trace: bool,
) -> Record {
    record!(decoder, frame, trace, llrs => {
        let mut counts = vec![T::zeroed(); llrs.len()];
        decoder.format().quantise(llrs, &mut counts).unwrap();
        counts
    }, |count: T| f64::from(Into::<i16>::into(count)))
}

pub fn run_reference(decoder: &mut ReferenceDecoder, frame: &Frame, trace: bool) -> Record {
    record!(decoder, frame, trace, llrs => llrs.clone(), |llr| llr)
}

pub fn decode(params: &Params, settings: &Settings, frame: &Frame) -> Record {
    run(&mut Decoder::<i8, _>::owned(params, settings).unwrap(), frame, false)
}

pub fn encode_stream(config: &StreamConfig, data: &[u8], piece: usize) -> Vec<u8> {
    let mut encoder = StreamEncoder::owned(config).unwrap();
    let mut sent = Vec::new();
    let mut keep = |bits: &[u8]| sent.extend_from_slice(bits);
    data.chunks(piece).for_each(|data| encoder.push(data, &mut keep).unwrap());
    encoder.finish(&mut keep).unwrap();
    sent
}

pub fn transmit(sent: &[u8], rate: f64, ebn0_db: f64, seed: u64) -> Vec<f32> {
    let mut llrs = vec![0.0; 8 * sent.len()];
    Channel::new(ebn0_db, rate, seed).unwrap().transmit(sent, &mut llrs).unwrap();
    llrs
}

/// All that a stream's decoder said.
#[derive(Debug, Default, PartialEq)]
pub struct Heard {
    pub data: Vec<u8>,
    pub damage: Vec<(std::ops::Range<u64>, Cause)>,
    pub statuses: Vec<Status>,
    pub ends: Vec<End>,
    pub others: Vec<String>,
    pub summary: Summary,
}

impl Heard {
    pub fn take(&mut self, event: Event) {
        match event {
            Event::Bytes(bytes) => self.data.extend_from_slice(bytes),
            Event::Damaged { bytes, cause, .. } => self.damage.push((bytes, cause)),
            Event::SubBlock(decision) => self.statuses.push(decision.status()),
            Event::FrameEnd(end) => self.ends.push(end),
            other => self.others.push(format!("{other:?}")),
        }
    }

    pub fn from(config: &StreamConfig, llrs: &[f32], piece: usize) -> Self {
        let mut decoder = StreamDecoder::owned(config).unwrap();
        let mut heard = Self::default();
        for llrs in llrs.chunks(piece) {
            decoder.push(Llrs::F32(llrs), &mut |event| heard.take(event)).unwrap();
        }
        heard.summary = decoder.finish(&mut |event| heard.take(event)).unwrap();
        heard
    }

    /// Every byte of `data` was given in its place, and is right or is named.
    #[track_caller]
    pub fn assert_names_all_damage(&self, data: &[u8]) {
        assert!(self.data.len() >= data.len(), "only {} of {} bytes", self.data.len(), data.len());
        for (at, _) in self.data.iter().zip(data).enumerate().filter(|(_, (a, b))| a != b) {
            assert!(self.damage.iter().any(|(bytes, _)| bytes.contains(&(at as u64))), "byte {at}");
        }
    }
}

#[test]
#[should_panic(expected = "only 0 of 4 bytes")]
fn empty_output_names_no_damage() {
    Heard::default().assert_names_all_damage(b"data");
}
