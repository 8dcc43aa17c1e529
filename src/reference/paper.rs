//! The paper's decoder: a message on every edge, and `=` nodes that speak only when updated.

use super::float::{Float, bias};
use super::graph::Graph;
use super::window::{Plain, Rules};
use crate::codec::code::{Code, transform};
use crate::codec::decoder::Verdict;
use crate::codec::decoder::program::Action;
use crate::codec::decoder::trace::{Inspect, Node, Quantity};
use core::ops::Range;
use std::collections::VecDeque;

/// The iterations stop once the entropy estimate moves by less than this.
const ENTROPY_THRESHOLD: f64 = 1e-5;

#[derive(Clone)]
pub(super) struct Paper {
    pub window: Plain<Float>,
    /// What each layer's `=` node last sent: by layer, edge and bit.
    to_checks: VecDeque<Vec<Vec<f64>>>,
    entropy: f64,
}

impl Paper {
    pub fn new(window: Plain<Float>) -> Self {
        Self { window, to_checks: VecDeque::new(), entropy: 0.0 }
    }
}

impl Graph for Paper {
    fn load(&mut self, code: Code, llrs: &[f32]) {
        self.window.load(code, llrs);
        self.to_checks.push_back(vec![vec![Float::UNKNOWN; llrs.len()]; self.window.tables.len()]);
    }

    fn update_check(&mut self, _: Action, layer: usize, edges: Range<usize>, _: bool) {
        let Plain { rules, tables, layers, .. } = &mut self.window;
        let own = &mut layers[layer];
        let to_checks = self.to_checks.make_contiguous();
        let mut values = vec![0.0; edges.len()];
        for (check, &channel) in own.channel.iter().enumerate() {
            for (value, edge) in values.iter_mut().zip(edges.clone()) {
                *value = to_checks[layer - edge][edge][tables[edge][check] as usize];
            }
            rules.check(channel, &mut values);
            for (&value, edge) in values.iter().zip(edges.clone()) {
                own.check_messages[edge][check] = value;
            }
        }
    }

    /// The `=` node toward the basic code, the `C` node, and the `=` node toward the checks.
    fn update_code(&mut self, layer: usize, is_exact: bool) {
        let Plain { rules, tables, layers, .. } = &mut self.window;
        // Each edge's array holds what came in over it, until it is turned around below.
        let edges = &mut self.to_checks[layer];
        for (edge, incoming) in edges.iter_mut().enumerate() {
            let Some(checks) = layers.get(layer + edge) else {
                incoming.fill(Float::UNKNOWN);
                continue;
            };
            for (&bit, &message) in tables[edge].iter().zip(&checks.check_messages[edge]) {
                incoming[bit as usize] = message;
            }
        }
        let own = &mut layers[layer];
        own.totals.fill(Float::UNKNOWN);
        own.code_messages.fill(Float::UNKNOWN);
        for incoming in edges.iter() {
            own.totals
                .iter_mut()
                .zip(incoming)
                .for_each(|(total, &message)| *total = rules.add(*total, message));
        }
        self.window.update_code(layer, is_exact);
        for values in edges {
            for (value, &total) in values.iter_mut().zip(&self.window.layers[layer].totals) {
                *value = self.window.rules.remove(total, *value);
            }
        }
    }

    /// The paper decides on the messages to the information bits, and cancels their code word.
    /// The totals are given that word's signs, for `retire` to read.
    fn freeze(&mut self, layer: usize) {
        let Plain { rules, blocks, layers, .. } = &mut self.window;
        let own = &mut layers[layer];
        for (first, part) in own.code.parts() {
            for block in 0..*blocks {
                let places = (first..first + part.n).map(|row| row * *blocks + block);
                let inputs: Vec<f64> = places
                    .clone()
                    .map(|at| rules.remove(own.totals[at], own.code_messages[at]))
                    .collect();
                let Some(graph) = rules.butterflies(part, &inputs) else { return };
                let mut word = [0u64; 16];
                for row in (0..part.k).map(|bit| part.active_row(bit)) {
                    word[row] = u64::from(graph.backward[0][row] < Float::UNKNOWN);
                }
                transform(&mut word[..part.n], 1);
                for (at, bit) in places.zip(word) {
                    let size = own.totals[at].max(own.totals[at].recip()).max(1.0 + f64::EPSILON);
                    own.totals[at] = if bit == 1 { size.recip() } else { size };
                }
            }
        }
    }

    /// Only the wave polishes, and this decoder always sweeps.
    fn polish(&mut self, _: Range<usize>, _: usize) {}

    fn count_weak(&mut self, layer: usize, rows: usize, level: usize) -> usize {
        self.window.count_weak(layer, rows, level)
    }

    fn decide(&mut self, index: u64, feeds_back: bool) -> Verdict {
        self.window.decide(index, feeds_back)
    }

    fn distance(&self) -> usize {
        self.window.distance()
    }

    fn errors_per_billion(&mut self) -> u32 {
        self.window.errors_per_billion()
    }

    fn retire(&mut self, has_frozen: bool) {
        self.entropy = 0.0;
        self.to_checks.pop_front();
        self.window.retire(has_frozen);
    }

    fn looks_zero(&mut self, layer: usize) -> bool {
        self.window.looks_zero(layer)
    }

    fn clear(&mut self) {
        self.to_checks.clear();
        self.window.clear();
    }

    fn own_stop_rule(&mut self) -> Option<bool> {
        let channel = &self.window.layers[0].channel;
        let extrinsic = &self.to_checks[0][0];
        let likelihoods = channel.iter().zip(extrinsic).map(|(&a, &b)| 1.0 + bias(a) * bias(b));
        let entropy = -likelihoods.map(f64::log2).sum::<f64>() / channel.len() as f64;
        Some((entropy - core::mem::replace(&mut self.entropy, entropy)).abs() < ENTROPY_THRESHOLD)
    }
}

impl Inspect for Paper {
    fn inspect(&self, node: Node, layer: usize, quantity: Quantity, values: &mut [i16]) {
        self.window.inspect(node, layer, quantity, values);
    }
}
