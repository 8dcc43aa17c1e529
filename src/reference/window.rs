//! The sliding window as plain arrays and permutation tables, over any arithmetic.

use super::graph::Graph;
use crate::codec::code::{Code, Component};
use crate::codec::decoder::Verdict;
use crate::codec::decoder::program::Action;
use crate::codec::decoder::trace::{Inspect, Node, Quantity};
use crate::codec::error::Result;
use crate::codec::params::{Params, Shape};
use core::ops::Range;
use std::collections::VecDeque;

/// The arithmetic of a reference decoder. A value is a belief about one bit.
pub(super) trait Rules {
    /// The belief that favours neither value.
    const UNKNOWN: f64;
    fn admit(&self, llr: f32) -> f64;
    /// A belief as the decoder reports it: an LLR, in counts if it has any.
    fn report(&self, value: f64) -> f64;
    fn flip(&self, value: f64) -> f64;
    /// A total that the outer code has found to have the wrong sign, put right.
    fn overrule(&self, total: f64) -> f64;
    /// Beliefs strictly between these two are weaker than the LLR `level`.
    fn weak_range(&self, level: usize) -> [f64; 2];
    fn add(&self, total: f64, message: f64) -> f64;
    fn remove(&self, total: f64, message: f64) -> f64;
    /// The belief about the sum of two bits, as freezing and polishing take it.
    fn fold(&self, channel: f64, input: f64) -> f64;
    /// Holds a working channel to the trust limit.
    fn trusted(&self, value: f64) -> f64;
    /// Replaces the inputs of a check by its messages.
    fn check(&self, channel: f64, values: &mut [f64]);
    /// A check's message to one edge, from the channel and the `others` of its inputs.
    fn one_edge(&self, channel: f64, others: &[f64]) -> f64;
    /// The same by offset min-sum.
    fn min_sum(&self, channel: f64, others: &[f64]) -> f64;
    /// Replaces the inputs of a block by the basic code's messages.
    fn code(&mut self, whole: Code, code: Component, is_exact: bool, values: &mut [f64]);
    fn errors_per_billion(&self, total: f64) -> f64;
    /// The soft output for a bit whose weakest total has this reported size.
    fn soft_size(&self, size: f64) -> f64;
}

#[derive(Clone)]
pub(super) struct Layer {
    pub code: Code,
    pub channel: Vec<f64>,
    pub working: Vec<f64>,
    pub totals: Vec<f64>,
    pub code_messages: Vec<f64>,
    /// By edge, then by check.
    pub check_messages: Vec<Vec<f64>>,
}

#[derive(Clone)]
pub(super) struct Plain<R> {
    pub rules: R,
    pub blocks: usize,
    shape: Shape,
    /// By edge: the identity, then each interleaver.
    pub tables: Vec<Vec<u32>>,
    pub layers: VecDeque<Layer>,
    /// The totals of the last `m` decided layers, the newest first.
    retired: VecDeque<Vec<f64>>,
    pub decided: Outcome,
}

/// The last decided sub-block.
#[derive(Clone)]
pub(super) struct Outcome {
    pub code: Code,
    pub bits: Vec<u8>,
    pub soft: Option<Vec<f64>>,
    pub corrections: u32,
}

impl<R: Rules> Plain<R> {
    pub fn new(rules: R, params: &Params, soft_output: bool) -> Result<Self> {
        let interleavers = params.permutations()?;
        let mut tables = vec![(0..params.code_bits() as u32).collect()];
        tables.extend(interleavers.chunks(params.code_bits()).map(<[u32]>::to_vec));
        let layers = VecDeque::new();
        let soft = soft_output.then(Vec::new);
        Ok(Self {
            rules,
            blocks: params.blocks(),
            shape: params.shape()?,
            tables,
            layers,
            retired: VecDeque::new(),
            decided: Outcome { code: params.code(), bits: Vec::new(), soft, corrections: 0 },
        })
    }

    /// Wires the window for a frame that is read from its tail.
    pub fn reverse(&mut self) {
        let last = &self.tables[self.tables.len() - 1];
        let mut undone = vec![0; last.len()];
        last.iter().zip(0..).for_each(|(&bit, check)| undone[bit as usize] = check);
        let after_undoing =
            |table: &Vec<u32>| undone.iter().map(|&check: &usize| table[check]).collect();
        self.tables = self.tables.iter().rev().map(after_undoing).collect();
    }

    /// Gives layer 0's totals the signs of the word that `info` encodes to.
    fn overrule(&mut self, info: &[u8]) {
        let Layer { code, totals, .. } = &mut self.layers[0];
        let mut first_bit = 0;
        for (first, part) in code.parts() {
            for (row, block) in
                (0..part.n).flat_map(|row| (0..self.blocks).map(move |block| (row, block)))
            {
                let drivers =
                    (0..part.k).filter(|&k| part.active_row(k) & row == part.active_row(k));
                let places = drivers.map(|k| (first_bit + k) * self.blocks + block);
                let is_one =
                    places.filter(|at| info[at / 8] >> (7 - at % 8) & 1 == 1).count() % 2 == 1;
                let total = &mut totals[(first + row) * self.blocks + block];
                if is_one != (*total < R::UNKNOWN) {
                    *total = self.rules.overrule(*total);
                }
            }
            first_bit += part.k;
        }
    }

    /// Information bit `k` of a block is the sum of the code bits whose row divides its own.
    fn read_bits(&mut self) {
        let Layer { code, totals, .. } = &self.layers[0];
        self.decided.code = *code;
        self.decided.bits = vec![0; (code.info_rows() * self.blocks).div_ceil(8)];
        self.decided.soft.iter_mut().for_each(Vec::clear);
        let rows = code
            .parts()
            .flat_map(|(first, part)| (0..part.k).map(move |k| (first, part.active_row(k))));
        let places = rows.flat_map(|row| (0..self.blocks).map(move |block| (row, block)));
        for (index, ((first, active), block)) in places.enumerate() {
            let behind = (0..=active)
                .filter(|row| row & active == *row)
                .map(|row| totals[(first + row) * self.blocks + block]);
            let is_one = behind.clone().filter(|&total| total < R::UNKNOWN).count() % 2 == 1;
            self.decided.bits[index / 8] |= u8::from(is_one) << (7 - index % 8);
            if let Some(soft) = &mut self.decided.soft {
                let size =
                    behind.map(|total| self.rules.report(total).abs()).fold(f64::MAX, f64::min);
                soft.push(self.rules.soft_size(size) * if is_one { -1.0 } else { 1.0 });
            }
        }
    }
}

fn cancel<R: Rules>(rules: &R, channel: &mut [f64], totals: &[f64], table: &[u32]) {
    for (llr, &bit) in channel.iter_mut().zip(table) {
        if totals[bit as usize] < R::UNKNOWN {
            *llr = rules.flip(*llr);
        }
    }
}

/// Adds a message to its input. Returns the new total, and what was really added.
pub(super) fn deliver(rules: &impl Rules, input: f64, message: f64) -> (f64, f64) {
    let total = rules.add(input, message);
    (total, rules.remove(total, input))
}

impl<R: Rules> Graph for Plain<R> {
    fn load(&mut self, code: Code, llrs: &[f32]) {
        let mut channel: Vec<f64> = llrs.iter().map(|&llr| self.rules.admit(llr)).collect();
        for (table, totals) in self.tables.iter().skip(self.layers.len() + 1).zip(&self.retired) {
            cancel(&self.rules, &mut channel, totals, table);
        }
        let unknown = vec![R::UNKNOWN; llrs.len()];
        self.layers.push_back(Layer {
            code,
            working: channel.clone(),
            channel,
            check_messages: vec![unknown.clone(); self.tables.len()],
            totals: unknown.clone(),
            code_messages: unknown,
        });
    }

    fn update_check(
        &mut self,
        action: Action,
        layer: usize,
        edges: Range<usize>,
        by_min_sum: bool,
    ) {
        let layers = self.layers.make_contiguous();
        let mut inputs = vec![0.0; edges.len()];
        let mut values = vec![0.0; edges.len()];
        let hearers = match action {
            Action::Newest => 0..1,
            Action::Oldest => edges.len() - 1..edges.len(),
            _ => 0..edges.len(),
        };
        for check in 0..self.tables[0].len() {
            for (input, edge) in inputs.iter_mut().zip(edges.clone()) {
                let total = layers[layer - edge].totals[self.tables[edge][check] as usize];
                *input = self.rules.remove(total, layers[layer].check_messages[edge][check]);
            }
            values.copy_from_slice(&inputs);
            let channel = layers[layer].working[check];
            let others = |index: usize| [&inputs[..index], &inputs[index + 1..]].concat();
            for index in hearers.clone() {
                match action {
                    _ if (by_min_sum || action == Action::MinSum) && edges.len() > 1 => {
                        values[index] = self.rules.min_sum(channel, &others(index))
                    }
                    Action::Newest | Action::Oldest => {
                        values[index] = self.rules.one_edge(channel, &others(index))
                    }
                    _ if index == 0 => self.rules.check(channel, &mut values),
                    _ => {}
                }
            }
            for (index, edge) in hearers.clone().zip(edges.start + hearers.start..) {
                let (total, added) = deliver(&self.rules, inputs[index], values[index]);
                layers[layer - edge].totals[self.tables[edge][check] as usize] = total;
                layers[layer].check_messages[edge][check] = added;
            }
        }
    }

    fn update_code(&mut self, layer: usize, is_exact: bool) {
        let Layer { code, totals, code_messages, .. } = &mut self.layers[layer];
        for (first, part) in code.parts() {
            for block in 0..self.blocks {
                let places = (first..first + part.n).map(|row| row * self.blocks + block);
                let mut inputs = [0.0; 16];
                for (input, at) in inputs.iter_mut().zip(places.clone()) {
                    *input = self.rules.remove(totals[at], code_messages[at]);
                }
                let mut values = inputs;
                self.rules.code(*code, part, is_exact, &mut values[..part.n]);
                for (row, at) in places.enumerate() {
                    (totals[at], code_messages[at]) =
                        deliver(&self.rules, inputs[row], values[row]);
                }
            }
        }
    }

    fn freeze(&mut self, layer: usize) {
        let totals = self.layers[layer].totals.clone();
        for (edge, table) in self.tables.iter().enumerate().skip(1) {
            let Layer { working, check_messages, .. } = &mut self.layers[layer + edge];
            for (check, &bit) in table.iter().enumerate() {
                let input = self.rules.remove(totals[bit as usize], check_messages[edge][check]);
                working[check] = self.rules.trusted(self.rules.fold(working[check], input));
            }
        }
    }

    fn polish(&mut self, live: Range<usize>, checks: usize) {
        let layers = self.layers.make_contiguous();
        layers[0].totals.fill(R::UNKNOWN);
        layers[0].code_messages.fill(R::UNKNOWN);
        for layer in 0..checks {
            for check in 0..self.tables[0].len() {
                let mut message = layers[layer].channel[check];
                for other in (1..=layer).filter(|&other| other < live.end) {
                    let edge = layer - other;
                    let mut input = layers[other].totals[self.tables[edge][check] as usize];
                    if live.contains(&other) {
                        input = self.rules.remove(input, layers[layer].check_messages[edge][check]);
                    }
                    message = self.rules.fold(message, input);
                }
                let total = &mut layers[0].totals[self.tables[layer][check] as usize];
                *total = self.rules.add(*total, message);
            }
        }
    }

    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize {
        let [low, high] = self.rules.weak_range(level);
        self.layers[layer].totals[..rows * self.blocks]
            .iter()
            .filter(|&&total| low < total && total < high)
            .count()
    }

    fn decide(&mut self, index: u64, feeds_back: bool) -> Verdict {
        self.read_bits();
        let Some(outer) = self.shape.outer(self.decided.code) else { return Verdict::Unchecked };
        let mut info = core::mem::take(&mut self.decided.bits);
        let corrected = outer.correct(&mut info, index);
        self.decided.corrections = corrected.symbols;
        if corrected.is_whole && feeds_back {
            self.overrule(&info);
            self.read_bits();
        }
        let is_payload = |at: &usize| at % self.blocks < outer.data_blocks;
        let places = (0..self.decided.code.info_rows() * self.blocks).filter(is_payload);
        self.decided.bits = vec![0; outer.payload_bits().div_ceil(8)];
        for (to, from) in places.clone().enumerate() {
            self.decided.bits[to / 8] |= (info[from / 8] >> (7 - from % 8) & 1) << (7 - to % 8);
        }
        if let Some(soft) = &mut self.decided.soft {
            let sign = |at: usize| if info[at / 8] >> (7 - at % 8) & 1 == 1 { -1.0 } else { 1.0 };
            *soft = places.map(|at| soft[at].copysign(sign(at))).collect();
        }
        if corrected.is_whole { Verdict::Verified(corrected.symbols) } else { Verdict::Failed }
    }

    fn distance(&self) -> usize {
        self.layers[0].code.distance()
    }

    fn errors_per_billion(&mut self) -> u32 {
        let totals = &self.layers[0].totals;
        let sum: f64 = totals.iter().map(|&total| self.rules.errors_per_billion(total)).sum();
        (sum / totals.len() as f64).floor() as u32
    }

    fn retire(&mut self, has_frozen: bool) {
        let Some(Layer { totals, .. }) = self.layers.pop_front() else { return };
        for (table, later) in self.tables[1..].iter().zip(&mut self.layers) {
            cancel(&self.rules, &mut later.channel, &totals, table);
            if !has_frozen {
                later.working.clone_from(&later.channel);
            }
        }
        self.retired.push_front(totals);
        self.retired.truncate(self.shape.memory);
    }

    fn looks_zero(&mut self, layer: usize) -> bool {
        let llrs = self.layers[layer].channel.iter().map(|&value| self.rules.report(value));
        8.0 * llrs.clone().sum::<f64>() >= llrs.map(f64::abs).sum()
    }

    fn clear(&mut self) {
        self.layers.clear();
        self.retired.clear();
    }
}

impl<R: Rules> Inspect for Plain<R> {
    fn inspect(&self, node: Node, layer: usize, quantity: Quantity, values: &mut [i16]) {
        let source = match (quantity, node) {
            (Quantity::Channel, _) => &self.layers[layer].working,
            (Quantity::Working(edge), _) => &self.layers[layer + edge].working,
            (Quantity::Messages(edge), Node::Check) => &self.layers[layer].check_messages[edge],
            (Quantity::Messages(_), _) => &self.layers[layer].code_messages,
            (Quantity::Totals(edge), _) => &self.layers[layer - edge].totals,
        };
        values
            .iter_mut()
            .zip(source)
            .for_each(|(value, &belief)| *value = self.rules.report(belief).round() as i16);
    }
}
