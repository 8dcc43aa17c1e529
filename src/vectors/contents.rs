//! Which files a set has, and how its outputs follow from its inputs.

use super::manifest::Manifest;
use crate::any_decoder::Step;
use crate::formats::fault::Outcome;
use crate::formats::{BackendName, InterleaverKind, Link, Receiver, Word};
use crate::{Decision, Encoder, Format, Llrs, Node, Probe, Quantity, Update, Verdict};
use std::collections::BTreeMap;
use std::prelude::rust_2024::*;

pub const INFO: &str = "info.hex";
pub const LLRS: &str = "llrs.hex";
pub const INTERLEAVERS: &str = "interleavers.hex";
const CODE: &str = "code.hex";
const CORRECTION: &str = "correction.hex";
const DECISIONS: &str = "decisions.hex";
const ITERATIONS: &str = "iterations.hex";
const STATUS: &str = "status.hex";
const UPDATES: &str = "updates.hex";
const VERDICTS: &str = "verdicts.hex";
const TRACE: &str = "trace.hex";

/// The most words in one input file.
pub const MAX_WORDS: u64 = 1 << 26;

/// The values of each input file.
pub type Inputs = BTreeMap<String, Vec<i32>>;

/// Takes the next values of an output file, and a way to say what each of them is.
pub type Consumer<'a> = dyn FnMut(&str, &[i32], &dyn Fn(usize) -> String) -> Outcome + 'a;

pub struct FileKind {
    pub word: Word,
    /// For an input: its length, and what each run of words is.
    pub input: Option<(u64, &'static str, usize)>,
}

/// A node on its own.
pub struct Unit {
    name: String,
    pub probe: Probe,
}

impl Unit {
    pub fn stimulus(&self) -> String {
        format!("{}_stimulus.hex", self.name)
    }

    fn response(&self) -> String {
        format!("{}_response.hex", self.name)
    }
}

pub fn format_of(link: &Link, receiver: &Receiver) -> Outcome<Format> {
    let Some(format) = receiver.format(link.code)? else {
        refuse!("golden vectors are fixed point: choose the precision i8 or i16")
    };
    Ok(format)
}

/// A check of each degree that the decoder uses, and a SISO for each component.
pub fn units(manifest: &Manifest) -> Outcome<Vec<Unit>> {
    let Manifest { link, receiver, .. } = manifest;
    let params = link.params();
    let settings = receiver.settings(link)?;
    let precision = format_of(link, receiver)?.precision();
    let checks = (1..=link.memory + 1).map(|degree| {
        (format!("check{degree}"), Probe::check(&params, &settings, precision, degree))
    });
    let sisos = (0..link.code.components().count())
        .map(|part| (format!("siso{part}"), Probe::siso(&params, &settings, precision, part)));
    checks
        .chain(sisos)
        .filter(|_| manifest.units > 0)
        .map(|(name, probe)| Ok(Unit { name, probe: probe? }))
        .collect()
}

pub fn file_kinds(manifest: &Manifest) -> Outcome<BTreeMap<String, FileKind>> {
    let Manifest { link, receiver, .. } = manifest;
    let format = format_of(link, receiver)?;
    let info_bits = link.payload_bits();
    let code_bits = link.code_bits();
    let unsigned = |bits| Word { bits, signed: false };
    let signed = |bits| Word { bits, signed: true };
    let runs =
        |count: u64, name, width: usize| Some((count.saturating_mul(width as u64), name, width));
    let table = runs(link.memory as u64, "interleaver", code_bits)
        .filter(|_| link.interleaver == InterleaverKind::Table);
    let mut files = vec![
        (
            LLRS.into(),
            signed(format.channel_bits()),
            runs(link.frame_sub_blocks(), "sub-block", code_bits),
        ),
        (INTERLEAVERS.into(), unsigned((code_bits - 1).ilog2() as usize + 1), table),
        (CORRECTION.into(), unsigned(8), None),
        (DECISIONS.into(), unsigned(1), None),
        (ITERATIONS.into(), unsigned(16), None),
        (STATUS.into(), unsigned(32), None),
    ];
    if manifest.noise.is_some() {
        files.extend([
            (INFO.into(), unsigned(1), runs(link.length, "sub-block", info_bits)),
            (CODE.into(), unsigned(1), None),
        ]);
    }
    if link.outer.is_some() {
        files.push((VERDICTS.into(), unsigned(16), None));
    }
    if manifest.trace {
        files.extend([
            (UPDATES.into(), unsigned(32), None),
            (TRACE.into(), signed(format.total_bits()), None),
        ]);
    }
    for unit in units(manifest)? {
        let word = signed(format.total_bits());
        let stimulus = runs(manifest.units as u64, "vector", unit.probe.ranges().len());
        files.extend([(unit.stimulus(), word, stimulus), (unit.response(), word, None)]);
    }
    let words = files
        .iter()
        .filter_map(|(_, _, input)| input.map(|input| input.0))
        .fold(0, u64::saturating_add);
    if words > MAX_WORDS {
        refuse!(
            "the set's inputs would hold {words} words, and the limit is {MAX_WORDS}: use a shorter frame, fewer blocks or fewer units"
        );
    }
    link.check_table_size()?;
    Ok(files.into_iter().map(|(name, word, input)| (name, FileKind { word, input })).collect())
}

pub fn unpack(bytes: &[u8], count: usize) -> Vec<i32> {
    (0..count).map(|bit| i32::from(bytes[bit / 8] >> (7 - bit % 8) & 1)).collect()
}

fn position(link: &Link, index: usize) -> String {
    format!("position {index} (row {}, block {})", index / link.blocks, index % link.blocks)
}

/// Computes every output on `backend`, in the order that a decoder would.
pub fn replay(
    manifest: &Manifest,
    inputs: &Inputs,
    backend: BackendName,
    consume: &mut Consumer,
) -> Outcome {
    let link = &manifest.link;
    let corrections: Vec<i32> =
        format_of(link, &manifest.receiver)?.corrections()?.into_iter().map(i32::from).collect();
    consume(CORRECTION, &corrections, &|distance| format!("f({distance})"))?;
    if link.interleaver != InterleaverKind::Table {
        let tables = link.params().permutations()?;
        let length = link.code_bits();
        consume(INTERLEAVERS, bytemuck::cast_slice(&tables), &|at| {
            format!("interleaver {}, {}", at / length + 1, position(link, at % length))
        })?;
    }
    if let Some(info) = inputs.get(INFO) {
        encode(link, info, consume)?;
    }
    for unit in units(manifest)? {
        let stimulus: Vec<i16> = inputs[&unit.stimulus()].iter().map(|&word| word as i16).collect();
        let response = match backend {
            BackendName::Model => unit.probe.model(&stimulus)?,
            _ => unit.probe.run(backend.backend(), &stimulus)?,
        };
        let response: Vec<i32> = response.into_iter().map(i32::from).collect();
        let ports = unit.probe.ranges().len() / 2;
        consume(&unit.response(), &response, &|at| {
            format!(
                "vector {}, {} of port {}",
                at / (2 * ports),
                ["total", "message"][at / ports % 2],
                at % ports
            )
        })?;
    }
    decode(manifest, &inputs[LLRS], backend, consume)
}

fn encode(link: &Link, info: &[i32], consume: &mut Consumer) -> Outcome {
    let mut encoder = Encoder::owned(&link.params())?;
    let mut data = info.chunks(link.payload_bits());
    for index in 0..link.frame_sub_blocks() {
        let byte = |bits: &[i32]| {
            bits.iter().zip((0..8).rev()).fold(0, |byte, (&bit, place)| byte | (bit as u8) << place)
        };
        let code = match data.next() {
            Some(bits) => encoder.push(&bits.chunks(8).map(byte).collect::<Vec<u8>>())?,
            None => encoder.finish().unwrap_or_default(),
        };
        consume(CODE, &unpack(code, link.code_bits()), &|at| {
            format!("sub-block {index}, {}", position(link, at))
        })?;
    }
    Ok(())
}

fn decode(
    manifest: &Manifest,
    counts: &[i32],
    backend: BackendName,
    consume: &mut Consumer,
) -> Outcome {
    let link = &manifest.link;
    let mut decoder = manifest.receiver.on(backend).decoder(link)?;
    let scale = format_of(link, &manifest.receiver)?.scale();
    let mut input = decoder.buffer(link.code_bits());
    let mut sub_blocks = counts.chunks(link.code_bits());
    let mut may_poll = false;
    loop {
        let mut traced = Ok(());
        let mut trace = |update: &Update| {
            if manifest.trace && traced.is_ok() {
                traced = trace_update(link, update, consume);
            }
        };
        let step = if may_poll {
            Step::Poll
        } else if let Some(counts) = sub_blocks.next() {
            let llrs: Vec<f32> = counts.iter().map(|&count| count as f32 / scale).collect();
            input.store(0, Llrs::F32(&llrs))?;
            Step::Push(input.llrs())
        } else {
            Step::Finish
        };
        let decision = decoder.step(step, Some(&mut trace))?;
        traced?;
        may_poll = decision.is_some();
        match decision {
            Some(decision) => record_decision(link, decision, consume)?,
            None if matches!(step, Step::Finish) => return Ok(()),
            None => {}
        }
    }
}

fn record_decision(
    link: &Link,
    Decision { bits, status, .. }: Decision,
    consume: &mut Consumer,
) -> Outcome {
    let index = status.index();
    let blocks = link.payload_bits() / link.code.info_rows();
    consume(DECISIONS, &unpack(bits, link.payload_bits()), &|at| {
        format!("sub-block {index}, position {at} (row {}, block {})", at / blocks, at % blocks)
    })?;
    if link.outer.is_some() {
        let words = match status.verdict() {
            Verdict::Verified(corrections) => [1, corrections as i32],
            _ => [0, 0],
        };
        consume(VERDICTS, &words, &|at| {
            format!("sub-block {index}, {}", ["verified", "corrections"][at])
        })?;
    }
    consume(ITERATIONS, &[status.iterations() as i32], &|_| format!("sub-block {index}"))?;
    let words =
        [status.settled().into(), status.updates() as i32, status.errors_per_billion() as i32];
    consume(STATUS, &words, &|at| {
        format!("sub-block {index}, {}", ["settled", "updates", "errors per billion"][at])
    })
}

fn trace_update(link: &Link, update: &Update, consume: &mut Consumer) -> Outcome {
    let is_check = update.node() == Node::Check;
    let edges = update.edges();
    let layer = update.layer();
    let node = if is_check { "check" } else { "code" };
    let place = format!(
        "sub-block {}, update {}, {node} node of layer {layer}",
        update.sub_block(),
        update.number()
    );
    let header = [
        update.sub_block() as i32,
        i32::from(!is_check),
        layer as i32,
        edges.start as i32,
        edges.end as i32 - 1,
    ];
    consume(UPDATES, &header, &|at| {
        format!("{place}, {}", ["sub-block", "node", "layer", "first edge", "last edge"][at])
    })?;

    let channel = is_check.then(|| (Quantity::Channel, "working channel".to_owned()));
    let per_edge = edges.flat_map(|edge| {
        [
            (Quantity::Messages(edge), format!("messages of edge {edge}")),
            (Quantity::Totals(edge), format!("totals of layer {}", layer - edge as u64)),
        ]
    });
    let mut values = vec![0; link.code_bits()];
    for (quantity, name) in channel.into_iter().chain(per_edge) {
        update.read(quantity, &mut values)?;
        let values: Vec<i32> = values.iter().map(|&value| value.into()).collect();
        consume(TRACE, &values, &|at| format!("{place}, {name}, {}", position(link, at)))?;
    }
    Ok(())
}
