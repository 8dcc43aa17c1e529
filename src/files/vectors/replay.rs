//! How a set's outputs follow from its inputs.

use super::contents::{
    CODE, CORRECTION, DECISIONS, INFO, INTERLEAVERS, ITERATIONS, Inputs, LLRS, OUTER_HEARD,
    OUTER_SENT, RATES, SCHEDULE, SOFT, STATUS, TAIL, TRACE, UPDATES, VERDICTS, format_of, units,
    unpack,
};
use super::manifest::Manifest;
use crate::any_decoder::{AnyDecided, AnyDecoder, Call, Llrs, Soft};
use crate::files::config::{BackendName, CodeSpec, InterleaverKind};
use crate::files::io::fault::Outcome;
use crate::inspect::{Node, Quantity, Update};
use crate::options::Interleaver;
use crate::{Encoder, Verdict};

/// Takes the next values of an output file, and a way to say what each of them is.
pub type Consumer<'a> = dyn FnMut(&str, &[i32], &dyn Fn(usize) -> String) -> Outcome + 'a;

fn position(link: &CodeSpec, index: usize) -> String {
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
    for index in (0..link.frame_sub_blocks()).filter(|_| !manifest.rates.is_empty()) {
        let info_rows = manifest.link_at(index).code.info_rows() as i32;
        consume(RATES, &[info_rows], &|_| format!("K of sub-block {index}"))?;
    }
    if let Some(info) = inputs.get(INFO) {
        encode(manifest, info, consume)?;
    }
    for unit in units(manifest)? {
        let stimulus: Vec<i16> = inputs[&unit.stimulus()].iter().map(|&word| word as i16).collect();
        let response = match backend {
            BackendName::Model => unit.probe.model(&stimulus)?,
            _ => unit.probe.run(backend.backend(), &stimulus)?,
        };
        let response: Vec<i32> = response.into_iter().map(i32::from).collect();
        consume(&unit.response(), &response, &|at| unit.describe(at))?;
    }
    decode(manifest, &inputs[LLRS], backend, consume)
}

fn encode(manifest: &Manifest, mut info: &[i32], consume: &mut Consumer) -> Outcome {
    let link = &manifest.link;
    // Without memory, an encoder sends each layer as it is.
    let mut layers = Encoder::owned(
        &link.params().with_memory(0).with_interleaver(Interleaver::QuasiCyclic(0)),
    )?;
    let mut encoder = Encoder::owned(&link.params())?;
    for index in 0..link.frame_sub_blocks() {
        let link = &manifest.link_at(index);
        let bits = info.split_off(..link.payload_bits());
        let byte = |bits: &[i32]| {
            bits.iter().zip((0..8).rev()).fold(0, |byte, (&bit, place)| byte | (bit as u8) << place)
        };
        let code = match bits.map(|bits| bits.chunks(8).map(byte).collect::<Vec<u8>>()) {
            Some(payload) => {
                layers.set_code(link.code)?;
                encoder.set_code(link.code)?;
                if manifest.extras && link.outer.is_some() {
                    outer_word(
                        link,
                        OUTER_SENT,
                        index,
                        &unpack(layers.push(&payload)?, link.code_bits()),
                        consume,
                    )?;
                }
                encoder.push(&payload)?
            }
            None => encoder.finish().unwrap_or_default(),
        };
        consume(CODE, &unpack(code, link.code_bits()), &|at| {
            format!("sub-block {index}, {}", position(link, at))
        })?;
    }
    Ok(())
}

/// Gives `file` the information bits behind a layer's code bits: the outer code's word.
fn outer_word(
    link: &CodeSpec,
    file: &str,
    index: u64,
    layer: &[i32],
    consume: &mut Consumer,
) -> Outcome<Vec<i32>> {
    let rows = link
        .code
        .parts()
        .flat_map(|(first, part)| (0..part.k).map(move |bit| (first, part.active_row(bit))));
    let bit = |(first, active): (usize, usize), block: usize| {
        let behind = (0..=active).filter(|row| row & active == *row);
        behind.fold(0, |sum, row| sum ^ layer[(first + row) * link.blocks + block])
    };
    let word: Vec<i32> =
        rows.flat_map(|row| (0..link.blocks).map(move |block| bit(row, block))).collect();
    consume(file, &word, &|at| format!("sub-block {index}, {}", position(link, at))).map(|()| word)
}

fn decode(
    manifest: &Manifest,
    counts: &[i32],
    backend: BackendName,
    consume: &mut Consumer,
) -> Outcome {
    let link = &manifest.link;
    let receiver = manifest.receiver.on(backend);
    let settings = receiver.settings(link)?.with_soft_output(manifest.extras).with_full_trace(true);
    let mut decoder = AnyDecoder::owned(&link.params(), &settings, receiver.arithmetic())?;
    // The totals that the outer code saw last.
    let mut heard = vec![0; link.code_bits()];
    let scale = format_of(link, &manifest.receiver)?.scale();
    let mut input = decoder.buffer(link.code_bits());
    let mut sub_blocks = counts.chunks(link.code_bits()).zip(0..);
    let mut may_poll = false;
    loop {
        let mut traced = Ok(());
        let mut trace = |update: &Update| {
            if update.node() == Node::Decision && traced.is_ok() {
                traced = update.read(Quantity::Totals(0), &mut heard).map_err(Into::into);
            }
            let is_update = matches!(update.node(), Node::Check | Node::Code);
            if manifest.trace && (is_update || manifest.full_trace) && traced.is_ok() {
                traced = trace_update(manifest, update, consume);
            }
        };
        let step = if may_poll {
            Call::Poll
        } else if let Some((counts, index)) = sub_blocks.next() {
            decoder.set_code(manifest.link_at(index).code)?;
            let llrs: Vec<f32> = counts.iter().map(|&count| count as f32 / scale).collect();
            input.store(0, Llrs::F32(&llrs))?;
            Call::Push(input.llrs())
        } else {
            Call::Finish
        };
        let decision = decoder.step(step, Some(&mut trace))?;
        traced?;
        may_poll = decision.is_some();
        match decision {
            Some(decision) => {
                let link = &manifest.link_at(decision.status.index());
                let mut word = Vec::new();
                if manifest.extras && link.outer.is_some() {
                    let layer: Vec<i32> = heard.iter().map(|&total| i32::from(total < 0)).collect();
                    word = outer_word(link, OUTER_HEARD, decision.status.index(), &layer, consume)?;
                }
                let is_failed = decision.status.verdict() == Verdict::Failed;
                let uncorrected = (is_failed && !manifest.partial_corrections).then_some(&word[..]);
                record_decision(link, decision, uncorrected, consume)?;
            }
            None if matches!(step, Call::Finish) => break,
            None => {}
        }
    }
    if manifest.extras {
        consume(TAIL, &[decoder.tail_matches().into()], &|_| "the tail matches".into())?;
    }
    Ok(())
}

/// With the `uncorrected` word, the soft output takes its signs, and no correction counts.
fn record_decision(
    link: &CodeSpec,
    AnyDecided { bits, status, soft, .. }: AnyDecided,
    uncorrected: Option<&[i32]>,
    consume: &mut Consumer,
) -> Outcome {
    let index = status.index();
    let blocks = link.payload_bits() / link.code.info_rows();
    let place = |at| {
        format!("sub-block {index}, position {at} (row {}, block {})", at / blocks, at % blocks)
    };
    consume(DECISIONS, &unpack(bits, link.payload_bits()), &place)?;
    if let Some(soft) = soft {
        let mut counts: Vec<i32> = match soft {
            Soft::I8(counts) => counts.iter().copied().map(i32::from).collect(),
            Soft::I16(counts) => counts.iter().copied().map(i32::from).collect(),
            Soft::F64(counts) => counts.iter().map(|&count| count as i32).collect(),
        };
        let heard = uncorrected
            .into_iter()
            .flat_map(|word| word.chunks(link.blocks))
            .flat_map(|row| &row[..blocks]);
        counts.iter_mut().zip(heard).for_each(|(count, bit)| *count = count.abs() * (1 - 2 * bit));
        consume(SOFT, &counts, &place)?;
    }
    if link.outer.is_some() {
        let corrections = if uncorrected.is_some() { 0 } else { status.corrections() };
        let words = [status.settled().into(), corrections as i32];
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

fn trace_update(manifest: &Manifest, update: &Update, consume: &mut Consumer) -> Outcome {
    let link = &manifest.link;
    let edges = update.edges();
    let layer = update.layer();
    let (number, node) = match update.node() {
        Node::Check => match update.letter() {
            Some('M') => (5, "min-sum check node"),
            Some('N') => (6, "newest edge of the check node"),
            Some('O') => (7, "oldest edge of the check node"),
            _ => (0, "check node"),
        },
        Node::Code => (1, "code node"),
        Node::Freeze => (2, "freeze"),
        Node::Polish => (3, "polish"),
        Node::Decision => (4, "decision"),
    };
    let place = format!(
        "sub-block {}, update {}, {node} of layer {layer}",
        update.sub_block(),
        update.number()
    );
    let header =
        [update.sub_block() as i32, number, layer as i32, edges.start as i32, edges.end as i32 - 1];
    consume(UPDATES, &header, &|at| {
        format!("{place}, {}", ["sub-block", "node", "layer", "first edge", "last edge"][at])
    })?;

    if manifest.full_trace {
        consume(SCHEDULE, &update.state().collect::<Vec<_>>(), &|at| {
            format!("{place}, {}", Update::STATE[at])
        })?;
    }

    let channel =
        (update.node() == Node::Check).then(|| (Quantity::Channel, "working channel".to_owned()));
    let totals =
        |edge| (Quantity::Totals(edge), format!("totals of layer {}", layer - edge as u64));
    let per_edge = edges.flat_map(|edge| match update.node() {
        Node::Check | Node::Code => {
            vec![(Quantity::Messages(edge), format!("messages of edge {edge}")), totals(edge)]
        }
        Node::Freeze => vec![(
            Quantity::Working(edge),
            format!("working channel of layer {}", layer + edge as u64),
        )],
        Node::Polish | Node::Decision => vec![totals(edge)],
    });
    let mut values = vec![0; link.code_bits()];
    for (quantity, name) in channel.into_iter().chain(per_edge) {
        update.read(quantity, &mut values)?;
        let values: Vec<i32> = values.iter().map(|&value| value.into()).collect();
        consume(TRACE, &values, &|at| format!("{place}, {name}, {}", position(link, at)))?;
    }
    Ok(())
}
